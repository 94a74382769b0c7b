"""`handout DIR`: a copy of the course for students, in which the checks work and no file holds a solution."""

import argparse
import importlib.metadata
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from epi_helpers.display import NOTICE
from epi_models.model.errors import CheckFailed, ModelError

from ..lessons.published import read_record, released_record
from . import course, edition, keeping, notebooks, sealing, terminal
from .course import Files

README = Path(__file__).with_name("handout_readme.md")
MARKER_TEXT = b"This folder is the students' copy of Epi Companion. Keep this file: it keeps the solutions out.\n"


@dataclass(frozen=True)
class Lesson:
    """One notebook's part of a handout."""

    files: Files  #: its model file, if it has one, and then the notebook
    notes: list[str]  #: what the lecturer should know about it


def run(options: argparse.Namespace) -> int:
    """Write the handout to `options.folder`, overwriting nothing."""
    folder, source = Path(options.folder), course.in_use()
    _require_no_solutions(folder, source)
    published = _published(source)
    names = [name for name in notebooks.lessons() if (source / "notebooks" / f"{name}.ipynb").exists()]
    if not names:
        raise ModelError(f"{source} holds none of the course's notebooks")
    lessons = notebooks.side_by_side(lambda name: _lesson(name, source, published), names)
    notes = [f"  {name}: {note}" for name, lesson in zip(names, lessons, strict=True) for note in lesson.notes]
    notes += [f"  {name}: not in your course, so left out" for name in notebooks.lessons() if name not in names]
    described = f"your lecturer's own edition of the course (`{source.name}`)" if notes else "the published course"
    written = _write(folder, lessons, _readme(described, names))
    print(f"Made from the course in {source}{':' if notes else ', which is as published.'}", *notes, sep="\n")
    print(f"Wrote {written} files to {folder}. Its README.md tells students how to open it.")
    return 0


def _course_files(folder: Path) -> list[Path]:
    """The places of all that `folder` holds where a course keeps its files."""
    found = (path for part in (*course.PARTS, keeping.FOLDER) for path in sorted((folder / part).rglob("*")))
    return [path.relative_to(folder) for path in found if path.is_file()]


def _require_no_solutions(folder: Path, source: Path) -> None:
    """Refuse a folder that is unsafe to give out. Marking a lecturer's own course as a handout would spoil that too."""
    if source.is_relative_to(folder.resolve()):
        raise ModelError(f"{folder} holds the course that the handout is to be made from; choose an empty folder")
    holding = [place.name for place in _course_files(folder) if b"<summary>Solution" in (folder / place).read_bytes()]
    if holding:
        raise ModelError(f"{folder} held solutions already, in {', '.join(holding)}; choose an empty folder")


def _published(source: Path) -> Files:
    """The originals, which show what a lecturer has changed. A handout can be made without them, more slowly."""
    try:
        return course.originals(source)
    except ModelError:
        return {}


def _code(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in notebooks.code_cells(notebook)]


def _lesson(name: str, source: Path, published: Files) -> Lesson:
    """The lecturer's own outputs are never used: they may show working, or date from other values."""
    place, model = Path("notebooks", f"{name}.ipynb"), course.model_place(name)
    values = {model: (source / model).read_bytes()} if (source / model).exists() else {}
    stored = notebooks.read(name, source)
    original = course.as_notebook(published[place]) if place in published else stored
    original = original if original and edition.is_copy_of(stored, original) else None
    same_values = edition.ran_with(stored, values.get(model))
    try:
        cleaned = sealing.without_working(stored, original, read_record(name).cells + released_record(name).cells)
        notebook = cleaned.notebook
        if original and original is not stored and same_values and _code(notebook) == _code(original):
            for cell, ours in zip(notebooks.code_cells(notebook), notebooks.code_cells(original), strict=True):
                cell.outputs, cell.execution_count = ours.outputs, ours.execution_count
        else:
            sys.stderr.write(f"{name}: running, so that its keys and figures fit your course\n")
            notebooks.execute(name, notebook, strict=False, home=source)
        content = course.as_bytes(sealing.without_solutions(notebooks.for_storing(notebook)))
    except (CheckFailed, ModelError) as error:
        raise type(error)(f"no handout was written. In {source / place}, {error}") from None
    notes = list(_notes(cleaned))
    if original is None:
        notes.append("it is not of this edition, so edits to our text and derivations go out unlisted: read it first")
    elif not same_values:
        notes.append(f"the keys and figures follow your {model.as_posix()}; the text still quotes the paper's values")
    return Lesson(values | {place: content}, notes)


def _notes(cleaned: sealing.Cleaned) -> Iterator[str]:
    for cell in cleaned.carried:
        yield f"students get your version of the cell that begins {sealing.opening(cell)}"
    if cleaned.left_out:
        yield f"your work in {cleaned.left_out} of its cells is left out; to give a cell out, tag it {sealing.TAG}"
    outputs = (output for cell in notebooks.code_cells(cleaned.notebook) for output in cell.outputs)
    if notices := sum(NOTICE in output.get("metadata", {}) for output in outputs):
        yield f"with your changes, a notice shows in {notices} of its outputs"


def _readme(described: str, names: list[str]) -> bytes:
    start = "guides/start_here" if "guides/start_here" in names else names[0]
    return (
        README.read_text(encoding="utf-8")
        .format(
            source=described,
            version=importlib.metadata.version("epi-companion"),
            first=f"Begin with `notebooks/{start}.ipynb`.",
            example=Path(start).name,
        )
        .encode()
    )


def _write(folder: Path, lessons: list[Lesson], readme: bytes) -> int:
    """The marker goes first, so that `lab` never fills a handout that was cut short with our solutions."""

    def others(files: Files) -> list[Path]:
        there = (place for place in files if (folder / place).exists())
        return [place for place in there if not course.same_text((folder / place).read_bytes(), files[place])]

    files = {Path(course.HANDOUT_MARKER): MARKER_TEXT, Path("README.md"): readme}
    left = others({Path("README.md"): readme})
    for lesson in lessons:  # a notebook's keys fit its own model file, so the two are written or left together
        twice = {course.ORIGINALS / place: content for place, content in lesson.files.items()} | lesson.files
        left += (differing := others(twice))
        files |= {} if differing else twice
    left += [place for place in _course_files(folder) if place not in files and not place.name.startswith(".")]
    shown = ", ".join(dict.fromkeys(place.name for place in left))
    if left and not course.is_handout(folder):
        raise ModelError(f"{folder} holds work of its own, in {shown}; choose an empty folder")
    written = course.add_missing(folder, files)
    if left:
        terminal.complain(
            f"warning: {folder} was a handout already, and its own {shown} are left as they were. "
            "For a copy that is safe to give out, choose an empty folder."
        )
    return sum(not place.parts[0].startswith(".") for place in written)
