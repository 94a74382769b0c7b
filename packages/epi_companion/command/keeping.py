"""The copies that `fresh` keeps of a reader's files."""

import itertools
from pathlib import Path

import nbformat

from epi_models.files import paths

from . import course, writing

FOLDER = "kept"  # outside notebooks/ and data/, where a copy would be taken for part of the course
TIED = "epi_companion_kept"  # in a notebook's metadata, so that a cell which the reader deleted does not come back
#: The path leads to the same file from kept/ and from notebooks/, so the notebook may be moved back.
FIRST_CELL = f"""\
# This copy runs with the model file that was kept with it, for as long as that is in {FOLDER}/.
# To use the one in data/ instead, delete this cell and restart the kernel.
%env {paths.KEPT_VARIABLE}=../{FOLDER}/"""


def _tie(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode | None:
    return next((cell for cell in notebook.cells if cell.source.startswith(FIRST_CELL)), None)


def with_values(content: bytes, model_file: str, *, again: bool = True) -> bytes:
    """The notebook with a first cell that makes it read this kept model file. A damaged one is returned as it is."""
    notebook = course.as_notebook(content)
    if notebook is None or (TIED in notebook.metadata and not again):
        return content
    cell, earlier = nbformat.v4.new_code_cell(FIRST_CELL + model_file), _tie(notebook)
    if notebook.nbformat_minor < 5:  # cells had no ids then
        del cell["id"]
    notebook.cells = [cell, *(each for each in notebook.cells if each is not earlier)]
    notebook.metadata[TIED] = True
    return course.as_bytes(notebook)


def _has_values(content: bytes, folder: Path) -> bool:
    """Whether the notebook was kept before, and still reads the model file that was kept then."""
    cell = (notebook := course.as_notebook(content)) and _tie(notebook)
    return bool(cell and (folder / cell.source.removeprefix(FIRST_CELL).strip()).is_file())


def keep(folder: Path, name: str, edited: dict[str, bytes]) -> list[Path]:
    """Write the edited files, given by their suffixes, as NAME-1 or under the next number that is free."""
    stem = next(f"{name}-{n}" for n in itertools.count(1) if not any(folder.glob(f"{name}-{n}[.-]*")))
    if edited.keys() == {".ipynb", ".toml"} and not _has_values(edited[".ipynb"], folder):
        edited = edited | {".ipynb": with_values(edited[".ipynb"], f"{stem}.toml")}
    copies = {folder / f"{stem}{suffix}": content for suffix, content in edited.items()}
    writing.make_folder(folder)
    writing.write_all_new(copies)
    return list(copies)
