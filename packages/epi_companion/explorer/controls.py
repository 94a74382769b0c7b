"""The explorer's sliders, presets and days: as [explore] gives them, or else chosen from the model."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import sympy as sp

from epi_models.analysis.steady_states.disease_free import disease_free_state
from epi_models.files.explore_table import ExploreTable, ListedPreset, days_of
from epi_models.model.errors import ModelError, located
from epi_models.model.model import Model
from epi_models.model.printing import number
from epi_models.solving.simulation import simulate

GivenPresets = Mapping[str, Model | tuple[Model, float]]

MOST_SLIDERS = 6  #: of those that we choose: more do not fit on a screen with the chart
LOG_RATIO = 100  #: a linear track gives a value this far below its top a few pixels, so the track turns logarithmic
LOG_DECADES = 4  #: that a logarithmic track spans, if its range begins at zero
FIRST_CASES = sp.Rational(1, 1000)  #: of the largest disease-free state, in a start that we choose
FALLBACK_DAYS = 100
HORIZONS = (20, 200, 2000)  #: the lengths of run that are tried in turn, if we are to choose one
MANY_TURNS = 12  #: a run that turns this often is long enough, whether or not it settles
NOISE = 1e-7  #: of a state's top: a smaller change may be the solver's error
SETTLED = 0.03  #: a state has settled once it stays within this share of its range from where it ends


@dataclass(frozen=True)
class Slider:
    """The range of one parameter."""

    name: str  #: as the file spells it
    parameter: sp.Symbol
    low: float
    high: float
    floor: float | None  #: where its logarithmic scale begins; None if it is linear
    note: str = ""  #: for the reader, if the range is not the file's


@dataclass(frozen=True)
class Preset:
    """A setting that one button restores."""

    label: str
    model: Model
    days: float


def with_a_start(model: Model) -> Model:
    """The model itself if it has a start, or else with a few cases added to its disease-free state."""
    if model.initial:
        return model
    try:
        free = disease_free_state(model.at_time(0) if model.time is not None else model).state
    except ModelError:
        raise ModelError("the explorer needs a start: give it in [initial]") from None
    start = {state: value.xreplace(model.values) for state, value in free.items()}
    cases = FIRST_CASES * (max(start.values()) or 1)
    return dataclasses.replace(model, initial=start | {model.infected[0]: cases})


def choose_days(model: Model) -> float:
    """A round length of run that shows most of what happens."""
    unwatched = dataclasses.replace(model, infected=())  # so that a mere trial never warns of a state below 0
    for horizon in HORIZONS:
        times = np.linspace(0, horizon, 1001)
        try:
            states = simulate(unwatched, times).states
        except ModelError:
            return horizon / 10
        if _turns(states) >= MANY_TURNS:
            return horizon
    moving = np.abs(states - states[:, -1:]) > SETTLED * np.ptp(states, axis=1, keepdims=True)
    if not moving.any():
        return FALLBACK_DAYS
    last = times[moving.any(axis=0)][-1]
    return min(horizon, float(f"{1.5 * max(last, times[1]):.1g}"))


def _turns(states: np.ndarray) -> int:
    """How often the busiest state turns, not counting the solver's noise."""
    slopes = [np.diff(curve)[np.abs(np.diff(curve)) > NOISE * curve.max()] for curve in states]
    return max(int(np.count_nonzero(np.diff(np.sign(slope)))) for slope in slopes)


def choose_sliders(model: Model, table: ExploreTable) -> list[Slider]:
    """The table's sliders, or else some for the parameters nearest to the infection."""
    ranges = _usual_ranges(model) if table.sliders is None else table.sliders
    return [_slider(model, name, ends, table.log) for name, ends in ranges.items()]


def _usual_ranges(model: Model) -> dict[str, tuple[float, float]]:
    used = [parameter for parameter in model.parameters if model.rhs.has(parameter)]
    used.sort(key=lambda parameter: not any(model.equations[state].has(parameter) for state in model.infected))
    return {str(parameter): _usual_range(model, parameter) for parameter in used[:MOST_SLIDERS]}


def _usual_range(model: Model, parameter: sp.Symbol) -> tuple[float, float]:
    """From zero to about three times the value; but a share stops at 1, and a divisor short of zero."""
    value = float(model.values[parameter])
    reach = float(f"{3 * abs(value):.1g}") or 1.0
    if value < 0:
        return -reach, reach
    is_share = value <= 1 and any(total in (1 - parameter, parameter - 1) for total in model.rhs.atoms(sp.Add))
    divides = any(power.base == parameter and power.exp.is_negative for power in model.rhs.atoms(sp.Pow))
    return float(f"{value / 5:.1g}") if divides else 0.0, 1.0 if is_share else reach


def _slider(model: Model, name: str, ends: tuple[float, float], log: tuple[sp.Symbol, ...] | None) -> Slider:
    parameter = model.parameter(name)
    value, note = float(model.values[parameter]), ""
    low, high = min(ends[0], value), max(ends[1], value)
    if (low, high) != ends:
        note = f"Widened from {number(ends[0])} to {number(ends[1])}, to hold the model's {number(value)}."
    if low == high:
        high += abs(high) or 1
    crowded = any(0 < LOG_RATIO * small <= high for small in (low, value))
    if low < 0 or not (crowded if log is None else parameter in log):
        return Slider(name, parameter, low, high, None, note)
    floor = low or min(high / 10**LOG_DECADES, value / 10 or math.inf)
    return Slider(name, parameter, low, high, floor, note)


def choose_presets(model: Model, table: ExploreTable, days: float, given: GivenPresets) -> tuple[list[Preset], int]:
    """The table's presets (by default, every scenario) and then those given, with the index of the model's own."""
    listed = table.presets
    if listed is None:
        listed = {name.replace("_", " "): ListedPreset(name) for name in model.notes.get("scenarios", {})}
    added = [_given_preset(model, str(label), entry, days) for label, entry in given.items()]
    kept = [preset for label, entry in listed.items() if (preset := _listed_preset(model, label, entry, days))]
    kept = [old for old in kept if not any(old.label == new.label or _same(old, new) for new in added)]
    presets, own = [*kept, *added], Preset("Starting values", model, days)
    if not any(_same(own, preset) for preset in presets):
        presets.insert(0, own)
    return presets, next(index for index, preset in enumerate(presets) if _same(own, preset))


def _same(a: Preset, b: Preset) -> bool:
    return (a.model.values, a.model.initial, a.days) == (b.model.values, b.model.initial, b.days)


def _listed_preset(model: Model, label: str, entry: ListedPreset, days: float) -> Preset | None:
    """None if the preset makes no sense with values that the reader has changed."""
    values = entry.values or {}
    starts = {name: value for name, value in values.items() if sp.Symbol(name) in model.equations}
    try:
        base = model.scenario(entry.scenario) if entry.scenario else model
        changed = base.with_values({name: value for name, value in values.items() if name not in starts}, starts)
    except ModelError:
        return None
    return Preset(label, changed, entry.days or days)


def _given_preset(model: Model, label: str, entry: Model | tuple[Model, float], days: float) -> Preset:
    with located(f"the preset {label!r}"):
        other, length = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, days)
        if not isinstance(other, Model):
            raise ModelError("expected a model, such as model.with_values(...), or (model, days)")
        if (other.states, other.parameters, other.rhs) != (model.states, model.parameters, model.rhs):
            raise ModelError("it has other equations than the panel's model; a preset may only change values")
        return Preset(label, dataclasses.replace(other, initial={**model.initial, **other.initial}), days_of(length))
