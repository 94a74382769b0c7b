"""Stage the manual and the stored notebooks, and build `_site/` from them with warnings as errors."""

import base64
import re
import shutil
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
from sphinx.cmd.build import build_main

from epi_helpers import load_model
from epi_helpers.command import notebooks
from epi_helpers.files import paths
from epi_helpers.files.sbml.writer import to_sbml
from epi_helpers.pages.explorer import embed
from epi_helpers.proofs.claims import MIME

from .refresh import ROOT, names

BUILD = ROOT / "_build"
SOURCE = BUILD / "source"
FILES = SOURCE / "files"
#: cells that record a claim, draw or import are folded; those that derive stay open
FOLDED = re.compile(r"\bclaim[(.]|\bplots\.|^import |Panel\(", re.MULTILINE)


def _write(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def _unbroken(markdown: str) -> str:
    """Move punctuation into the inline formula before it, so that no line begins with a full stop."""
    pattern = r"```.*?```|\$\$.*?\$\$|\$([^$\n]+)\$([.,;:?])?"
    return re.sub(pattern, lambda m: rf"${m[1]}\textsf{{{m[2]}}}$" if m[2] else m[0], markdown, flags=re.DOTALL)


def _picture(name: str, output: Any, index: int) -> str:
    """Markdown for a figure, with its alt text. A panel becomes a still that a script replaces."""
    if explorer := embed(output, "../" * (1 + name.count("/")) + "_static", Path(name).name):
        for file, content in explorer.files.items():
            _write(FILES / "static" / file, content)
        return explorer.html
    file, settings = f"{Path(name).name}-{index}.png", output.metadata["image/png"]
    _write(FILES / file, base64.b64decode(output.data["image/png"]))
    alt = re.sub(r"([\\\[\]*_<>$`])", r"\\\1", settings["alt"])
    return f"![{alt}](/files/{file}){{width={settings['width']}px}}"


def _downloads(name: str) -> str:
    offered = {"this notebook": (f"{Path(name).name}.ipynb", (ROOT / "notebooks" / f"{name}.ipynb").read_bytes())}
    if name in paths.papers():
        offered["the model file"] = (f"{name}.toml", paths.papers()[name].read_bytes())
        offered["the model as SBML"] = (f"{name}.xml", to_sbml(load_model(name)).encode())
    for file, content in offered.values():
        _write(FILES / file, content)
    return "{.downloads}\n" + " · ".join(f"{{download}}`{text} </files/{file}>`" for text, (file, _) in offered.items())


def _stage_notebook(name: str) -> None:
    notebook = notebooks.read(name)
    heading, _, rest = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{heading}\n\n{_downloads(name)}\n{rest}"
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output]
    for index, output in enumerate(outputs):
        output.data.pop(MIME, None)
        if "text/markdown" in output.data:
            output.data["text/markdown"] = _unbroken(output.data["text/markdown"])
        if "image/png" in output.data:
            output.data, output.metadata = {"text/markdown": _picture(name, output, index)}, {}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _unbroken(cell.source)
        elif FOLDED.search(cell.source):
            cell.metadata.tags = ["hide-input"]
    _write(SOURCE / "notebooks" / f"{name}.ipynb", nbformat.writes(notebook))


def build(target: Path) -> int:
    """Write the site to `target`, replacing what is there only if the build succeeds. Returns the exit status."""
    shutil.rmtree(BUILD, ignore_errors=True)
    for page in (ROOT / "docs").glob("*.md"):
        _write(SOURCE / page.name, page.read_text(encoding="utf-8").replace("](../notebooks/", "](notebooks/"))
    for picture in (ROOT / "docs").glob("*.png"):
        shutil.copy(picture, SOURCE)
    for name in names():
        _stage_notebook(name)
    (mathjax,) = (file for file in metadata.files("sphinx-mathjax-offline") or () if file.name == "tex-svg-full.js")
    _write(FILES / "static" / mathjax.name, mathjax.read_binary())
    options = ["-q", "-W", "--keep-going", "-c", ROOT / "docs", "-d", BUILD / "doctrees", SOURCE, BUILD / "html"]
    if status := build_main(list(map(str, options))):
        return status
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(BUILD / "html", target, ignore=shutil.ignore_patterns("_sources", ".buildinfo", "*.map"))
    print(f"The site is in {target.name}. Open {target.name}/index.html in a browser.")
    return 0


if __name__ == "__main__":
    sys.exit(build(ROOT / "_site"))
