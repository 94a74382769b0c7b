"""The [explore] table of a model file, which sets up the explorer. docs/explorer.md describes it."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from ..model.errors import ModelError, located, unknown
from ..model.model import Model
from ..model.names import lookup
from ..model.values import exact

KEYS = ("days", "sliders", "log", "presets", "peak", "r0_scenario")
PRESET_KEYS = ("scenario", "values", "days")


@dataclass(frozen=True)
class ListedPreset:
    """One of the table's presets: a scenario, or else the model itself, with some more values changed."""

    scenario: str | None = None
    values: Mapping[str, object] | None = None  #: of parameters, and of starts
    days: float | None = None


@dataclass(frozen=True)
class ExploreTable:
    """What the table says. None stands for a key that it leaves out."""

    days: float | None
    sliders: Mapping[str, tuple[float, float]] | None
    log: tuple[sp.Symbol, ...] | None
    presets: Mapping[str, ListedPreset] | None
    peak: tuple[sp.Symbol, ...] | None
    r0_scenario: str | None


def check_explore(model: Model) -> None:
    """Raise a ModelError if [explore] is no table. A fault within it stops the explorer alone, not the analysis."""
    if not isinstance(model.notes.get("explore", {}), dict):
        raise ModelError("explore must be a table: write [explore] on a line of its own")


def read_explore(model: Model) -> ExploreTable:
    """The model's [explore] table, or a ModelError that names the key at fault."""
    table = model.notes.get("explore", {})
    for key in table:
        if key not in KEYS and set(difflib.get_close_matches(key, KEYS, cutoff=0.8)) - set(table):
            raise ModelError(f"[explore]: {unknown('key', key, KEYS)}")
    readers = {
        "days": days_of,
        "sliders": lambda given: {name: _range(model, name, ends) for name, ends in _table(given).items()},
        "log": lambda given: tuple(map(model.parameter, _names(given))),
        "presets": lambda given: _presets(model, given),
        "peak": lambda given: tuple(map(model.state, _names(given))),
        "r0_scenario": lambda given: _scenario(model, given),
    }
    read: dict = dict.fromkeys(KEYS)
    for key in filter(table.__contains__, KEYS):
        with located(f"[explore] {key}"):
            read[key] = readers[key](table[key])
    return ExploreTable(**read)


def days_of(given: object) -> float:
    """The length of a run."""
    if not (days := float(exact(given))):
        raise ModelError("the days must be more than 0")
    return days


def _table(given: object) -> dict:
    if not isinstance(given, dict):
        raise ModelError(f"expected a table such as {{ name = ... }}, found {str(given)[:40]!r}")
    return given


def _names(given: object) -> list[str]:
    if not isinstance(given, list):
        raise ModelError(f'expected a list of names such as ["a", "b"], found {str(given)[:40]!r}')
    return list(map(str, given))


def _scenario(model: Model, given: object) -> str:
    return lookup(str(given), model.notes.get("scenarios", {}), "scenario")


def _range(model: Model, name: str, ends: object) -> tuple[float, float]:
    model.parameter(name)
    with located(name):
        if not isinstance(ends, list) or len(ends) != 2:
            raise ModelError("expected the two ends of its range, as in [0, 1]")
        low, high = (float(exact(end, signed=True)) for end in ends)
        if low > high:
            raise ModelError(f"the range runs backwards, from {low:g} to {high:g}")
    return low, high


def _presets(model: Model, given: object) -> dict[str, ListedPreset]:
    entries = {name: name for name in _names(given)} if isinstance(given, list) else _table(given)
    presets = {}
    for label, entry in entries.items():
        with located(label):
            presets[label] = _preset(model, {"scenario": entry} if isinstance(entry, str) else _table(entry))
    return presets


def _preset(model: Model, entry: dict) -> ListedPreset:
    for key in entry:
        lookup(key, PRESET_KEYS, "key")
    values = _table(entry.get("values", {}))
    for name, value in values.items():
        lookup(name, map(str, (*model.states, *model.parameters)))
        with located(name):
            exact(value, signed=True)
    scenario = _scenario(model, entry["scenario"]) if "scenario" in entry else None
    return ListedPreset(scenario, values, days_of(entry["days"]) if "days" in entry else None)
