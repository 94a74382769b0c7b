"""`handout DIR`: a copy of the course for students, in which the checks work and no file holds a solution."""

import argparse
import copy
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from epi_models.files import paths
from epi_models.model import ModelError

from ..exercises.exercise import SEALED
from ..lessons.published import Cell, read_record, record_path
from . import notebooks

SOLUTION = re.compile(r"<details>\s*<summary>\s*Solution.*?</details>\s*", re.DOTALL)
CHECK = re.compile(r"^(\w+)\.check\(", re.MULTILINE)


def _tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def _sealed_key(cell: NotebookNode) -> tuple[str, str]:
    """The name of an answer cell's exercise, and the code that makes it from the key that its check left."""
    called = CHECK.search(cell.source)
    keys = [output.metadata[SEALED] for output in cell.outputs if SEALED in output.get("metadata", {})]
    if not (called and keys):
        raise ModelError("an answer cell has no result of its check: run all the notebook's cells and save it")
    arguments = "".join(f"    {name}={value!r},\n" for name, value in keys[-1].items())
    return called[1], f"{called[1]} = Exercise.sealed(\n{arguments})"


def _blank(cell: NotebookNode, exercise: str, published: Collection[Cell]) -> None:
    """Empty an answer cell in which a lecturer has worked, even if the answer is only half given or was never run."""
    edited = bool(published) and Cell.of(cell.source, cell.metadata.tags) not in published
    if edited or [output.get("metadata", {}).get("outcome") for output in cell.outputs] != ["unanswered"]:
        cell.source = f"answer = ...\n{exercise}.check(answer)"
    cell.outputs, cell.execution_count = [], None


def without_solutions(notebook: NotebookNode, published: Collection[Cell] = ()) -> NotebookNode:
    """A copy of an executed notebook with its solutions dropped, its answers blank and its keys sealed."""
    notebook, sealed = copy.deepcopy(notebook), {}
    for cell in _tagged(notebook, "answer"):
        name, sealed[name] = _sealed_key(cell)
        _blank(cell, name, published)
    for cell in _tagged(notebook, "key"):
        made = [code for name, code in sealed.items() if re.search(rf"^{name}\b", cell.source, re.MULTILINE)]
        cell.source, cell.outputs = "\n".join(["# What the exercises' checks compare with", *made]), []
    dropped = {id(cell) for cell in _tagged(notebook, "solution")}
    notebook.cells = [cell for cell in notebook.cells if id(cell) not in dropped]
    for cell in notebook.cells:
        cell.source = SOLUTION.sub("", cell.source)
    return notebook


def _groups() -> Iterator[dict[Path, bytes]]:
    """The handout's files by their place in it. Twins come together, since jupytext reads one from the other."""
    home = paths.home()
    for path in paths.papers().values():
        yield {path.relative_to(home): path.read_bytes()}
    for original in sorted((paths.shipped() / "notebooks").rglob("*.ipynb")):
        place = original.relative_to(paths.shipped())
        name = place.relative_to("notebooks").with_suffix("").as_posix()
        if not record_path(name).is_file() or ".ipynb_checkpoints" in place.parts:  # a reader's own, or a backup
            continue
        try:
            notebook = without_solutions(notebooks.read(name), read_record(name).cells)
        except ModelError as error:
            raise ModelError(f"{name}: {error}") from None
        script = jupytext.writes(notebook, fmt="py:percent")
        yield {place: f"{nbformat.writes(notebook)}\n".encode(), place.with_suffix(".py"): script.encode()}
    yield {Path(paths.HANDOUT_MARKER): b"The students' copy of Epi Companion. Open it with: epi-companion lab FOLDER\n"}


def run(options: argparse.Namespace) -> int:
    """Write the handout to `options.folder`, overwriting nothing."""
    folder, written, kept = Path(options.folder), 0, []
    for group in list(_groups()):
        if there := [place for place in group if os.path.lexists(folder / place)]:
            kept += there
            continue
        for place, content in group.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            (folder / place).write_bytes(content)
            written += 1
    print(f"Wrote {written} files to {folder}; left {len(kept)} as they were.")
    notebooks_kept = (folder / place for place in kept if place.parts[0] == "notebooks")
    if holding := [path.name for path in notebooks_kept if b"<summary>Solution" in path.read_bytes()]:
        raise ModelError(f"{folder} held solutions already, in {', '.join(holding)}; choose an empty folder")
    print(f"Students open it with: epi-companion lab {folder}")
    return 0
