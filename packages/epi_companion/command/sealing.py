"""A lecturer's notebook as students get it: first without the lecturer's working, then without the solutions."""

import copy
import re
from collections.abc import Collection
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from epi_models.model.errors import ModelError

from ..exercises import SEALED
from ..lessons.published import Cell
from ..lessons.slips import CHECK as EXERCISE_CHECK

TAG = "handout"  # a lecturer's mark on a cell that students are to get as it stands
FOR_WORKING = {"answer", "try-it", "solution"}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
OUR_ID = re.compile(r"cell-\d+")  # as tools.refresh numbers the cells. JupyterLab gives a new cell a random id.
SOLUTION = re.compile(r"<details[^>]*>\s*<summary>\s*Solution.*?</details>\s*", re.DOTALL)
CHECK = re.compile(r"\b(\w+)\.check\(")


def _tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", ()))


def _tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if tag in _tags(cell)]


def opening(cell: NotebookNode) -> str:
    """Enough of a cell to find it by."""
    return repr(cell.source.strip().partition("\n")[0][:60])


@dataclass
class Cleaned:
    """A notebook with no outputs and no working, and what became of the lecturer's changes."""

    notebook: NotebookNode
    left_out: int = 0  #: cells that were added, or that are there to be worked in
    carried: list[NotebookNode] = field(default_factory=list)  #: edited cells, which students get


def _exercise(cell: NotebookNode) -> str:
    if called := CHECK.search(cell.source):
        return called[1]
    raise ModelError(f"the answer cell that begins {opening(cell)} has lost the line that checks it")


def _for_students(cell: NotebookNode, ours: NotebookNode | None, recorded: Collection[Cell]) -> NotebookNode | None:
    """What students get for a cell, if anything. `ours` is the published cell, where that is to hand."""
    tags = _tags(cell)
    if TAG in tags:
        return cell
    if ours and _tags(ours) & FOR_WORKING:
        return ours
    if ours:
        return NotebookNode(cell, metadata=ours.metadata) if cell.cell_type == ours.cell_type else cell
    if "answer" in tags and Cell.of(cell.source, tags) not in recorded:
        return NotebookNode(cell, source=f"answer = ...\n{_exercise(cell)}.check(answer)")
    if "try-it" in tags and Cell.of(cell.source, tags) not in recorded:
        return None
    return cell if OUR_ID.fullmatch(cell.get("id", "")) or tags & {"key", "answer"} else None


def _paired(notebook: NotebookNode, original: NotebookNode | None) -> list[tuple[NotebookNode, NotebookNode | None]]:
    """Each cell, with the published one that it began as. A cell that was cut and pasted is known by its text."""
    by_id = {cell.id: cell for cell in original.cells} if original else {}
    present = {cell.get("id") for cell in notebook.cells}
    moved = {cell.source: cell for cell in by_id.values() if cell.id not in present}
    return [(cell, by_id.get(cell.get("id")) or moved.pop(cell.source, None)) for cell in notebook.cells]


def without_working(notebook: NotebookNode, original: NotebookNode | None, recorded: Collection[Cell]) -> Cleaned:
    """Drop the cells that a lecturer added, and put back those that are there to be worked in.

    `original` is the published notebook that this one is a copy of. Where that is not to hand, `recorded` still
    tells which code cells are as some release published them.
    """
    cleaned = Cleaned(new_notebook(metadata={"kernelspec": KERNEL}))
    for index, (cell, ours) in enumerate(_paired(notebook, original)):
        given = copy.deepcopy(_for_students(cell, ours, recorded))
        if cell.source.strip() and (given is None or given.source != cell.source):
            cleaned.left_out += 1
        if given is None:
            continue
        if TAG in _tags(given) or (ours and given.source != ours.source):
            cleaned.carried.append(given)
        if given.cell_type == "code":
            _require_no_answer(given)
            given.outputs, given.execution_count = [], None
        given.setdefault("id", f"own-{index}")
        cleaned.notebook.cells.append(given)
    return cleaned


def _require_no_answer(cell: NotebookNode) -> None:
    if EXERCISE_CHECK.search(cell.source) and not _tags(cell) & {"answer", TAG}:
        raise ModelError(f"the cell that begins {opening(cell)} checks an answer: take your working out of it")


def _sealed_key(cell: NotebookNode) -> str:
    """The code that makes an answer cell's exercise again, from the key that its check left."""
    name = _exercise(cell)
    results = [output.metadata for output in cell.outputs if SEALED in output.get("metadata", {})]
    if not results:
        raise ModelError(f"the key to {name} cannot be worked out with these values; run the notebook to see why")
    if results[-1].outcome != "unanswered":
        raise ModelError(f"the cell that checks {name} holds an answer: put `...` in its place")
    arguments = "".join(f"    {field}={value!r},\n" for field, value in results[-1][SEALED].items())
    return f"{name} = Exercise.sealed(\n{arguments})"


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """A copy of a notebook that has run with its answers blank, with its solutions dropped and its keys sealed."""
    notebook = copy.deepcopy(notebook)
    answers, keys = _tagged(notebook, "answer"), _tagged(notebook, "key")
    sealed = dict.fromkeys(map(_sealed_key, answers))
    for cell in answers:
        cell.outputs, cell.execution_count = [], None
    for cell in keys[:1]:
        cell.source, cell.outputs = "\n".join(["# What the exercises' checks compare with", *sealed]), []
    dropped = {id(cell) for cell in [*_tagged(notebook, "solution"), *keys[1:]]}
    notebook.cells = [cell for cell in notebook.cells if id(cell) not in dropped]
    for cell in notebook.cells:
        cell.source = SOLUTION.sub("", cell.source)
    return notebook
