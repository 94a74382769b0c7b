"""How the present run of a notebook differs from the published one."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from epi_models.model import Model
from epi_models.model.printing import number

from .published import NUMBER, Cell, Record, code_lines, described

#: The end of `q = `, or of `"q": `.
NAMED = re.compile(r"""(\w+)["']?\s*[=:]\s*["']?$""")


def _as_number(text: str | None) -> str | None:
    try:
        return number(Fraction(text or ""), 9)
    except (ValueError, ZeroDivisionError):
        return None


def model_changes(model: Model, published: Mapping[str, str]) -> Iterator[str]:
    """Each value or equation in which the model differs from the published one."""
    facts = described(model)
    for name, before in published.items():
        if facts.get(name) == before:
            continue
        now, was = _as_number(facts.get(name)), _as_number(before)
        if now is None or was is None:
            yield f"{name} is changed"
        elif now != was or Fraction(facts[name]) != Fraction(before):
            yield f"{name} = {now} (published: {was})"


def cell_changes(source: str, published: Cell) -> Iterator[str]:
    """Each number of a cell that is not the published one, with the name that it is given to, if any."""
    before = iter(published.numbers.split())
    for line in code_lines(source):
        for found in NUMBER.finditer(line):
            if (was := next(before, "")) != found[0]:
                named = NAMED.search(line[: found.start()])
                subject = f"in a cell, {named[1]} =" if named else "a number in a cell is"
                yield f"{subject} {found[0]} (published: {was})"


@dataclass
class Departures:
    """What has been changed or has failed since the lesson started. Cells are counted as in the record."""

    name: str
    record: Record
    namespace: Mapping[str, object]
    in_files: dict[str, list[str]] = field(default_factory=dict)  #: changes in each paper that a guide reads
    in_cells: dict[int, list[str]] = field(default_factory=dict)  #: for each cell that has run
    failed: set[int] = field(default_factory=set)
    current: int | None = None  #: the cell that is running, or None for one of the reader's own
    in_own_cell: bool = False  #: whether the notebook's results rest on the running cell, rewritten or not
    experiment: list[str] = field(default_factory=list)  #: changes in the running cell, if it is there to be changed
    _by_id: dict[str, int] = field(default_factory=dict)

    def _recognise(self, cell: Cell) -> int | None:
        alike = [index for index, each in enumerate(self.record.cells) if each.shape == cell.shape]
        return min(
            alike, key=lambda i: (self.record.cells[i].numbers != cell.numbers, i in self.in_cells), default=None
        )

    def enter(self, source: str, cell_id: str | None = None) -> None:
        """Note that a cell is about to run. A front end's `cell_id` lets a rewritten cell be recognised too."""
        self.current, self.experiment = self._recognise(Cell.of(source)), []
        self.in_own_cell = False
        if self.current is not None:
            changes = list(cell_changes(source, self.record.cells[self.current]))
            if cell_id:
                self._by_id[cell_id] = self.current
            self._note(self.current, changes)
        elif cell_id in self._by_id:
            self._note(self._by_id[cell_id], ["the code of a cell is changed"])

    def _note(self, index: int, changes: list[str]) -> None:
        self.in_own_cell = not self.record.cells[index].free
        self.experiment, self.in_cells[index] = ([], changes) if self.in_own_cell else (changes, [])
        self.failed.discard(index)

    def fail(self) -> None:
        """Note that the running cell has stopped."""
        if self.current is not None and not self.record.cells[self.current].free:
            self.failed.add(self.current)

    def _unseen(self) -> Iterable[int]:
        """The cells between the first and the last that have run, which have not run as published."""
        between = range(min(self.in_cells, default=0), max(self.in_cells, default=0))
        return [index for index in between if index not in self.in_cells and not self.record.cells[index].free]

    def changes(self) -> list[str]:
        """Every difference from the published notebook, in words. They hold the reader's text."""
        model = self.namespace.get("model")
        found = list(model_changes(model, self.record.model)) if isinstance(model, Model) else []
        found += [f"in {paper}.toml, {change}" for paper, changes in self.in_files.items() for change in changes]
        found += [change for changes in self.in_cells.values() for change in changes]
        if self._unseen():
            found.append("a cell above was rewritten or skipped")
        return list(dict.fromkeys(found))

    def __bool__(self) -> bool:
        return bool(self.failed or self.changes())
