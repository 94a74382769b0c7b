"""The course's files: where the originals are, and how a reader's copy is made.

Each notebook is a pair of twins. jupytext takes its cells from the .py and its outputs from the
.ipynb, and refuses to open a pair whose .ipynb is newer and has other cells. So twins are always
handled together, and the .py is written last.
"""

import io
import os
import subprocess
import tarfile
from pathlib import Path

import jupytext
import nbformat

from epi_models.files import paths
from epi_models.model.errors import ModelError

PARTS = ("notebooks", "data")
ORIGINALS = ".originals"  # the site's download has no git history, so it carries this second copy
DEFAULT_FOLDER = "epi-companion-notebooks"

Files = dict[Path, bytes]  # contents, by place in the course


def _belongs(place: Path) -> bool:
    """Whether a reader's copy needs this file. The published records are read from the installation."""
    hidden = any(part.startswith(".") or part == "__pycache__" for part in place.parts)
    return not hidden and place.parts[0] in PARTS and place.parts[:2] != ("data", "published")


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
    """The files as published, to restore those in `folder`. A source tree may itself have been edited."""
    shipped = paths.shipped()
    for root in (folder, shipped):
        if (root / ORIGINALS).is_dir():
            return _files_in(root / ORIGINALS)
    if (shipped / ".git").exists():
        return _committed(shipped)
    if folder.resolve() == shipped.resolve():
        raise ModelError(
            f"{folder} has neither a git history nor {ORIGINALS}, so it holds no originals: download it again"
        )
    return _files_in(shipped)


def is_course(folder: Path) -> bool:
    """Whether `folder` holds the course, or what a reader has left of it."""
    traces = [folder / paths.HANDOUT_MARKER, *(folder / "notebooks" / "guides").glob("start_here.*")]
    traces += [folder / "data" / path.name for path in (paths.shipped() / "data").glob("*.toml")]
    return any(trace.is_file() for trace in traces)


def around(place: Path) -> Path | None:
    """The course that `place` is in."""
    return next((folder for folder in (place, *place.parents) if is_course(folder)), None)


def is_handout(folder: Path) -> bool:
    """Whether `folder` is a students' copy, or lies in one."""
    return any((each / paths.HANDOUT_MARKER).exists() for each in (folder.resolve(), *folder.resolve().parents))


def same_text(one: bytes, other: bytes) -> bool:
    """Whether two files agree but for their line ends, which git and editors change on Windows."""
    return one.replace(b"\r\n", b"\n") == other.replace(b"\r\n", b"\n")


def from_script(script: bytes) -> nbformat.NotebookNode | None:
    """The notebook that a .py twin describes; None if it is damaged."""
    try:
        return jupytext.reads(script.decode("utf-8-sig"), fmt="py:percent")
    except Exception:  # jupytext passes on the errors of YAML, JSON and its own readers
        return None


def as_bytes(notebook: nbformat.NotebookNode) -> bytes:
    """The contents of an .ipynb file."""
    return f"{nbformat.writes(notebook)}\n".encode()


def write(path: Path, content: bytes) -> None:
    """Write a new file, and the folders above it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)


def _edited_twin(folder: Path, place: Path, files: Files) -> Path | None:
    """The other twin of `place`, if the reader has it and has changed it."""
    twin = place.with_suffix({".py": ".ipynb", ".ipynb": ".py"}.get(place.suffix, place.suffix))
    there = twin in files and (folder / twin).is_file()
    return folder / twin if there and not same_text((folder / twin).read_bytes(), files[twin]) else None


def copy_to(folder: Path) -> tuple[int, int]:
    """Copy the notebooks and data into `folder`, overwriting nothing. Returns how many were copied and kept.

    An original is never put beside an edited twin: it would hide the edits, or stop the pair from opening.
    A handout gets nothing, since the originals hold the solutions.
    """
    files = _files_in(paths.shipped())
    missing = [place for place in files if not os.path.lexists(folder / place)]
    wanted = [] if is_handout(folder) else [place for place in missing if not _edited_twin(folder, place, files)]
    for place in wanted:
        write(folder / place, files[place])
    return len(wanted), len(files) - len(missing)


def scripts(folder: Path) -> list[Path]:
    """The .py twins in `folder`, as against a reader's other Python files."""
    found = (path for path in sorted((folder / "notebooks").rglob("*.py")) if _belongs(path.relative_to(folder)))
    return [path for path in found if path.is_file() and b"formats: ipynb,py" in path.read_bytes()]


def rebuild_deleted(folder: Path) -> list[Path]:
    """Give each .py twin that has lost its .ipynb a new one, with the same cells. Returns those made."""
    made = []
    for script in scripts(folder):
        path = script.with_suffix(".ipynb")
        if not os.path.lexists(path) and (notebook := from_script(script.read_bytes())):
            write(path, as_bytes(notebook))
            os.utime(path, ns=(script.stat().st_atime_ns, script.stat().st_mtime_ns))
            made.append(path)
    return made
