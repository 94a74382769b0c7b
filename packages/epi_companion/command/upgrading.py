"""Bring up to date a reader's folder or a handout that 15e5099 or 70a6982 made, losing nothing.

There each notebook was paired with a .py twin, from which jupytext took its cells. An .ipynb now stands alone.
"""

import itertools
import os
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

from epi_models.files import paths
from epi_models.model.errors import ModelError

from . import course, keeping, writing

#: Our pairs have all of these, in the .ipynb and in the twin. A pair that a reader set up is left alone.
PAIRING = (b"ipynb,py:percent", b"cell_markers", b"-jupytext.text_representation")


def _is_paired(content: bytes) -> bool:
    return all(sign in content for sign in PAIRING)


def unpaired(content: bytes) -> bytes:
    """An .ipynb file that names no twin. Any other file, or a damaged one, is returned as it is."""
    notebook = course.as_notebook(content) if _is_paired(content) else None
    if notebook is None or "formats" not in notebook.metadata.get("jupytext", {}):
        return content
    del notebook.metadata["jupytext"]
    return course.as_bytes(notebook)


def _from_twin(twin: bytes) -> NotebookNode | None:
    import jupytext  # slow to load, and needed once in a folder's life

    try:
        notebook = jupytext.reads(twin.decode("utf-8-sig"), fmt="py:percent")
    except Exception:  # jupytext passes on the errors of YAML, JSON and its own readers
        return None
    return notebook if notebook.metadata.pop("jupytext", {}).get("formats") else None


def _agree(notebook: NotebookNode, scripted: NotebookNode) -> bool:
    """Whether the twin holds nothing that the notebook lacks.

    A twin can merge or split the cells that were saved in it, so the notebook is also compared as its twin would be.
    """
    import jupytext

    def cells(each: NotebookNode | None) -> list[tuple[str, str]]:
        return [(cell.cell_type, cell.source.strip()) for cell in each.cells] if each else []

    return cells(scripted) in (cells(notebook), cells(_from_twin(jupytext.writes(notebook, "py:percent").encode())))


def _free_name(twin: Path) -> Path:
    endings = itertools.chain([""], (f"-{n}" for n in itertools.count(2)))
    names = (twin.with_name(f"{twin.stem}-from-py{ending}.ipynb") for ending in endings)
    return next(name for name in names if not os.path.lexists(name))


def _retire(twin: Path, shown: str) -> Iterator[str]:
    """Remove a twin, once a notebook holds all its cells."""
    path, scripted = twin.with_suffix(".ipynb"), _from_twin(twin.read_bytes())
    if scripted is None:
        yield f"{shown} cannot be read as a notebook, so it is left as it is. {path.name} no longer depends on it."
        return
    if not os.path.lexists(path):
        writing.write_new(path, course.as_bytes(scripted))
        yield f"{path.name} was missing, and is rebuilt from your {shown}."
    elif not ((notebook := course.as_notebook(path.read_bytes())) and _agree(notebook, scripted)):
        writing.write_new(other := _free_name(twin), course.as_bytes(scripted))
        yield f"{shown} and {path.name} differ, so both are kept: the cells of {twin.name} are now in {other.name}."
    twin.unlink()


def _places(folder: Path, suffix: str) -> list[Path]:
    """The files that may be ours. Save As put a pair wherever the reader chose."""
    patterns = (f"*{suffix}", f"*/*{suffix}", f"notebooks/**/*{suffix}")
    found = {path.relative_to(folder) for pattern in patterns for path in folder.glob(pattern) if path.is_file()}
    return sorted(place for place in found if not any(part.startswith(".") for part in place.parts))


def _upgrade(folder: Path, place: Path) -> Iterator[str]:
    path = folder / place
    content = path.read_bytes()
    if place.suffix == ".py":
        is_source = (folder / "pyproject.toml").exists() and paths.is_published(place.stem)
        if _is_paired(content.partition(b"# %%")[0]) and not is_source:
            yield from _retire(path, place.as_posix())
        return
    upgraded = unpaired(content)
    if place.parent.name == keeping.FOLDER and path.with_suffix(".toml").is_file():
        upgraded = keeping.with_values(upgraded, f"{place.stem}.toml", again=False)
    if upgraded != content:
        writing.overwrite(path, upgraded)


def upgrade(folder: Path) -> Iterator[str]:
    """Part each notebook from its twin, and tie each kept one to its values. Yields what the reader should be told.

    Each step is whole and can be repeated, so an upgrade that is cut short goes on at the next call.
    """
    if not course.is_course(folder):
        return
    for place in [*_places(folder, ".py"), *_places(folder, ".ipynb")]:
        try:
            yield from _upgrade(folder, place)
        except (ModelError, OSError) as error:  # in a folder that is only for reading, say
            yield f"{place.as_posix()} is left as it is: {error}"
