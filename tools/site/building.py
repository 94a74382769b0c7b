"""Stage the manual and the stored notebooks, and build the site from them with warnings as errors."""

import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode
from sphinx.cmd.build import build_main

from epi_helpers import CheckFailed, ModelError

from ..refresh import ROOT
from ..stored import published
from . import download, finishing, lessons, links
from .lessons import Files

DOCS = ROOT / "docs"
#: In a page of the manual, `<!-- explorer: NOTEBOOK, PRESET -->` stands for that notebook's explorer.
EXPLORER = re.compile(r"^<!-- explorer: (\S+), (.+) -->$", re.MULTILINE)
#: What Sphinx writes and no page uses.
UNUSED = ("_sources", ".buildinfo", "*.map", "searchindex.js", "searchtools.js")


def lesson_names() -> list[str]:
    """The notebooks that the front page's menu lists. A reader's own notebooks beside them are not published."""
    return re.findall(r"<notebooks/(.+)>$", (DOCS / "index.md").read_text(encoding="utf-8"), re.MULTILINE)


def _manual_page(path: Path, notebooks: Mapping[str, NotebookNode], files: Files) -> bytes:
    text = links.for_site(path.read_text(encoding="utf-8").replace("](../notebooks/", "](notebooks/"))
    return EXPLORER.sub(lambda found: lessons.explorer_of(notebooks[found[1]], found[2], files), text).encode()


def stage(notebooks: Mapping[str, NotebookNode], course: download.Course) -> tuple[Files, Files]:
    """What Sphinx reads, and what goes into the site as it is."""
    sources: Files = {}
    files: Files = {download.ARCHIVE: download.archive(course)}
    for path in (ROOT / place for place in course if place.startswith("docs/") and place.count("/") == 1):
        if path.suffix == ".md":
            sources[path.name] = _manual_page(path, notebooks, files)
        elif path.suffix == ".png":
            sources[path.name] = path.read_bytes()
    for name, notebook in notebooks.items():
        sources[f"notebooks/{name}.ipynb"] = lessons.page(name, notebook, files)
    return sources, files


def _write(folder: Path, files: Files) -> None:
    for place, content in files.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        (folder / place).write_bytes(content)


def _render(work: Path) -> Path:
    """Build the site in a working folder, and return where it is."""
    notebooks = {name: published(name) for name in lesson_names()}
    sources, files = stage(notebooks, download.course(ROOT, notebooks))
    source, html = work / "source", work / "html"
    _write(source, sources)
    _write(html, files)
    if build_main(["-q", "-W", "--keep-going", "-c", str(DOCS), "-d", str(work / "doctrees"), str(source), str(html)]):
        raise CheckFailed("Sphinx gave the warnings above")
    finishing.finish(html)
    if broken := links.broken(html):
        raise CheckFailed("\n  ".join(["these links lead nowhere:", *broken]))
    return html


def _replace(target: Path, html: Path) -> None:
    """Copy beside the target and then rename, so that a full disk leaves the last site whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{target.name}-", dir=target.parent) as beside:
        new = shutil.copytree(html, Path(beside, "new"), ignore=shutil.ignore_patterns(*UNUSED))
        if target.exists():
            target.rename(Path(beside, "old"))
        new.rename(target)


def build(target: Path) -> int:
    """Write the site to `target`, replacing what is there only if the build succeeds. Returns the exit status."""
    try:
        with tempfile.TemporaryDirectory() as work:
            _replace(target, _render(Path(work)))
    except (CheckFailed, ModelError, OSError) as error:
        print(f"The site was not built: {error}", file=sys.stderr)
        return 1
    print(f"The site is in {target.name}. Open {target.name}/index.html in a browser.")
    return 0
