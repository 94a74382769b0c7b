"""The course's files: where the originals are, and how a reader's copy is made."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from epi_models.files import paths
from epi_models.model.errors import ModelError

from . import writing

PARTS = ("notebooks", "data")
ORIGINALS = ".originals"  # a handout and the site's download have no git history, so they carry this second copy
DEFAULT_FOLDER = "epi-companion-notebooks"
HANDOUT_MARKER = ".handout"  # at the root of a students' copy, into which no solution may be brought
HANDOUT_TITLE = b"# Epi Companion: the students' copy"  # the first line of a handout's README

Files = dict[Path, bytes]  # contents, by place in the course


def _belongs(place: Path) -> bool:
    """Whether a reader's copy needs this file. Sources are for maintainers, and records stay in the installation."""
    hidden = any(part.startswith(".") or part == "__pycache__" for part in place.parts)
    return not hidden and place.suffix != ".py" and place.parts[:2] != ("data", "published")


def _files_in(root: Path) -> Files:
    places = sorted(path.relative_to(root) for part in PARTS for path in (root / part).rglob("*") if path.is_file())
    return {place: (root / place).read_bytes() for place in places if _belongs(place)}


def _committed(clone: Path) -> Files:
    try:
        archive = subprocess.run(["git", "archive", "--format=tar", "HEAD", *PARTS], cwd=clone, capture_output=True)
    except OSError:
        raise ModelError(f"the originals are in the git history of {clone}, but git cannot be run") from None
    if archive.returncode:
        raise ModelError(f"git cannot read the originals in {clone}: {archive.stderr.decode(errors='replace').strip()}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        opened = {Path(member.name): tar.extractfile(member) for member in tar if member.isfile()}
        return {place: file.read() for place, file in opened.items() if file and _belongs(place)}


def originals(folder: Path) -> Files:
    """The files as `folder` first had them. A source tree may itself have been edited."""
    shipped = paths.shipped()
    for root in (folder, shipped):
        if (root / ORIGINALS).is_dir():
            return _files_in(root / ORIGINALS)
    if (shipped / ".git").exists():
        return _committed(shipped)
    if folder.resolve() == shipped.resolve() and shipped != paths.BUNDLED:
        raise ModelError(
            f"{folder} has neither a git history nor {ORIGINALS}, so it holds no originals: download it again"
        )
    return _files_in(shipped)


def model_place(name: str) -> Path:
    """Where a notebook's model file is in a course, if it has one."""
    return Path("data", f"{Path(name).name}.toml")


def _is_marked(folder: Path) -> bool:
    """The README counts too, since a hidden file is easily lost when a folder is passed on."""
    readme = folder / "README.md"
    if os.path.exists(folder / HANDOUT_MARKER):
        return True
    return os.path.isfile(readme) and os.access(readme, os.R_OK) and readme.read_bytes().startswith(HANDOUT_TITLE)


def is_handout(folder: Path) -> bool:
    """Whether `folder` is a students' copy, or lies in one."""
    return any(map(_is_marked, (folder.resolve(), *folder.resolve().parents)))


def is_course(folder: Path) -> bool:
    """Whether `folder` holds the course, or what a reader has left of it."""
    traces = [*(folder / "notebooks" / "guides").glob("start_here.*")]
    traces += [folder / model_place(name) for name in paths.published_models()]
    return _is_marked(folder) or any(map(os.path.isfile, traces))


def around(place: Path) -> Path | None:
    """The course that `place` is in."""
    return next((folder for folder in (place, *place.parents) if is_course(folder)), None)


def in_use() -> Path:
    """The course that JupyterLab serves; else the one around or below the working directory; else the installed one."""
    if served := os.environ.get(paths.HOME_VARIABLE):
        return named(served)
    return around(Path.cwd() / DEFAULT_FOLDER) or paths.shipped()


def named(given: str) -> Path:
    """The course at or around a folder that a reader names."""
    path = Path(given).resolve()
    if path.is_dir() and (folder := around(path)):
        return folder
    raise ModelError(f"{given} holds no copy of the course; `epi-companion lab DIR` makes one")


def same_text(one: bytes, other: bytes) -> bool:
    """Whether two files agree but for their line ends, which git and editors change on Windows."""
    return one.replace(b"\r\n", b"\n") == other.replace(b"\r\n", b"\n")


def as_notebook(content: bytes) -> NotebookNode | None:
    """The notebook in an .ipynb file; None if it is damaged."""
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        return notebook if all("source" in cell for cell in notebook.cells) else None
    except Exception:  # nbformat has many ways to say that a file is no notebook
        return None


def as_bytes(notebook: NotebookNode) -> bytes:
    """The contents of an .ipynb file."""
    return f"{nbformat.writes(notebook)}\n".encode()


def add_missing(folder: Path, files: Files) -> list[Path]:
    """Write those of the files that `folder` lacks, in order. Returns their places."""
    missing = [place for place in files if not os.path.lexists(folder / place)]
    for place in missing:
        writing.make_folder((folder / place).parent)
        writing.write_new(folder / place, files[place])
    return missing


def copy_to(folder: Path) -> tuple[int, int]:
    """Copy the notebooks and data into `folder`, overwriting nothing. Returns how many were copied and kept.

    A handout gets only its own originals, since ours hold the solutions.
    """
    files = _files_in(folder / ORIGINALS if is_handout(folder) else paths.shipped())
    copied = add_missing(folder, files)
    return len(copied), len(files) - len(copied)
