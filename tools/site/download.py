"""The whole course as one archive: a source tree that runs, and can build this site again, without git."""

import io
import os
import subprocess
import time
import zipfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from epi_companion.command.course import ORIGINALS, PARTS
from epi_helpers import ModelError

FOLDER = "epi-companion"
ARCHIVE = f"{FOLDER}.zip"
#: The download's list of its own files, which tells them from those that a reader adds.
CONTENTS = f"{ORIGINALS}/contents.txt"
#: What the project consists of, for a tree that has neither git nor that list.
PATTERNS = """
    .ci/run .gitattributes .gitignore .github/workflows/*.yml CITATION.cff LICENSE README.md
    conftest.py environment.yml hatch_build.py pyproject.toml requirements.lock run.py
    docs/*.md docs/*.png docs/conf.py docs/static/**/*.css docs/static/**/*.js
    epi_helpers/**/*.py epi_helpers/py.typed
    packages/**/*.py packages/**/*.pyi packages/**/*.js packages/**/*.css packages/**/*.json packages/*/py.typed
    packages/**/*.md packages/**/*.tex epi_helpers/**/*.pyi
    tests/**/*.py tests/**/*.json tests/**/*.zip tools/**/*.py
""".split()  # noqa: SIM905 (a list of thirty strings would be harder to read)

Course = dict[str, bytes]  # contents, by place in the tree


def _tracked(root: Path) -> list[str]:
    try:
        listing = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise ModelError(f"git cannot list the files of {root} for the download: {error}") from None
    return os.fsdecode(listing).split("\0")


def _project_files(root: Path) -> list[str]:
    """The places of the project's own files, as against a reader's, a tool's or an editor's."""
    if (root / ".git").exists():
        return _tracked(root)
    if (root / CONTENTS).is_file():
        return (root / CONTENTS).read_text(encoding="utf-8").splitlines()
    return by_pattern(root)


def by_pattern(root: Path) -> list[str]:
    """The files that match `PATTERNS`, outside hidden folders such as JupyterLab's checkpoints."""
    found = (path.relative_to(root).as_posix() for pattern in PATTERNS for path in root.glob(pattern))
    return [place for place in found if "/." not in place]


def lesson_files(name: str) -> list[str]:
    """A notebook, its source, its record, and its model file if it has one."""
    record = f"data/published/{PurePosixPath(name).name}.json"
    return [f"notebooks/{name}.ipynb", f"notebooks/{name}.py", f"data/{name}.toml", record]


def course(root: Path, lessons: Iterable[str]) -> Course:
    """The files of the project at `root`, with those of these lessons. A link may lead anywhere, and is left out."""
    places = {*_project_files(root), *(place for name in lessons for place in lesson_files(name))}
    paths = {place: root / place for place in sorted(places) if not place.startswith(ORIGINALS)}
    return {place: path.read_bytes() for place, path in paths.items() if path.is_file() and not path.is_symlink()}


def archive(files: Course) -> bytes:
    """A zip file of one folder, with a second copy of the notebooks and data for `fresh`."""
    originals = {f"{ORIGINALS}/{place}": files[place] for place in files if PurePosixPath(place).parts[0] in PARTS}
    contents = {CONTENTS: "".join(f"{place}\n" for place in files).encode()}
    buffer, now = io.BytesIO(), time.gmtime()[:6]
    with zipfile.ZipFile(buffer, "w") as zipped:
        for place, content in (files | originals | contents).items():
            entry = zipfile.ZipInfo(f"{FOLDER}/{place}", now)
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16  # a file's Unix mode
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
