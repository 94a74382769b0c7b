"""The record of a notebook as published: its model's values, and the numbers in each of its cells.

A reader edits the notebook and the model file in place, so neither can say what it held before.
`tools.refresh` writes the records to data/published/.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from epi_models.files import paths
from epi_models.model import Model

#: A number in code or in a string, but not the digit of a name such as R0.
NUMBER = re.compile(r"(?<![\w.])-?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
#: Cells with these tags are there to be changed, and no claim rests on them.
FREE_TAGS = {"try-it", "answer", "key"}
RELEASED = Path(__file__).with_name("released_records.json")


def code_lines(source: str) -> list[str]:
    """A cell's lines, less those that are blank or only a comment."""
    lines = (line.strip() for line in source.splitlines())
    return [line for line in lines if line and not line.startswith("#")]


@dataclass(frozen=True)
class Cell:
    """A code cell, in a form that is still recognised after its numbers have been changed."""

    shape: str  #: a digest of the code without its numbers and spaces
    numbers: str  #: those numbers, with a space between each two
    free: bool = False

    @classmethod
    def of(cls, source: str, tags: Iterable[str] = ()) -> "Cell":
        """The cell with this source.

        >>> one, other = Cell.of("q = 0.05"), Cell.of("q = 0.08")
        >>> one.shape == other.shape, one.numbers, other.numbers
        (True, '0.05', '0.08')
        """
        code = "\n".join(code_lines(source))
        shape = hashlib.sha256("".join(NUMBER.sub("0", code).split()).encode()).hexdigest()[:12]
        return cls(shape, " ".join(NUMBER.findall(code)), bool(FREE_TAGS.intersection(tags)))


def described(model: Model) -> dict[str, str]:
    """All that a notebook's results depend on in a model, as text under the name that a notice gives it."""
    facts = {str(parameter): str(value) for parameter, value in model.values.items()}
    facts |= {f"{state}(0)": str(value) for state, value in model.initial.items()}
    facts |= {f"the equation of {state}": str(rate) for state, rate in model.equations.items()}
    facts["the list of infected states"] = str(model.infected)
    for name, changes in model.notes.get("scenarios", {}).items():
        facts |= {f"{key} in the scenario {name}": str(value) for key, value in changes.items()}
    return facts


@dataclass(frozen=True)
class Record:
    """One notebook as published. A guide has no model."""

    model: dict[str, str] = field(default_factory=dict)
    cells: tuple[Cell, ...] = ()

    def as_json(self) -> str:
        """The text of the record's file."""
        return json.dumps(asdict(self), indent=1) + "\n"


def record_path(name: str) -> Path:
    """Where the record of a notebook, such as ega2022 or guides/start_here, is kept."""
    return paths.shipped() / "data" / "published" / f"{Path(name).name}.json"


def _record(stored: Mapping[str, Any]) -> Record:
    return Record(stored["model"], tuple(Cell(**cell) for cell in stored["cells"]))


def read_record(name: str) -> Record:
    """A notebook's record, which is empty if the notebook is not one of ours."""
    path = record_path(name)
    return _record(json.loads(path.read_text(encoding="utf-8"))) if path.is_file() else Record()


def released_record(name: str) -> Record:
    """The record of a notebook as 70a6982 published it. A reader's folder holds the notebook, but not its record."""
    stored = json.loads(RELEASED.read_text(encoding="utf-8")).get(Path(name).name)
    return _record(stored) if stored else Record()
