"""All that the browser needs to know of one explorer, as JSON. browser/outcome.js and explorer.js read it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from scipy.linalg import null_space

from epi_helpers import plots
from epi_helpers.display import about
from epi_models.model.model import Model
from epi_models.model.names import lettered
from epi_models.model.operations import as_number, written_out
from epi_models.solving.breakpoints import signals
from epi_models.solving.equations import Equations

from .controls import Preset, Slider
from .script import code, tree
from .still import Groups
from .threshold import Threshold

Json = dict[str, object]

LAW_TOLERANCE = 1e-11  #: a sum of rates of size 1 that stays below this is zero but for rounding


@dataclass(frozen=True)
class Contents:
    """What one explorer shows."""

    model: Model
    groups: Groups
    sliders: Sequence[Slider]
    presets: Sequence[Preset]
    opening: int  #: the preset that is the model itself
    thresholds: Sequence[Threshold]  #: one for each preset
    printed: Threshold | None
    r0_label: str
    peak: Sequence[sp.Symbol]  #: the states whose sum has its peak reported
    remarks: Sequence[str]


def describe(contents: Contents) -> str:
    """The description, as one line of JSON."""
    model, index = contents.model, contents.model.states.index
    distinct = list({id(threshold): threshold for threshold in contents.thresholds}.values())
    healthy = [state for state in model.states if state not in model.infected]
    description = {
        **_equations(model),
        "states": _states(model),
        "parameters": [{"name": p.name, "signed": p in model.may_be_negative} for p in model.parameters],
        "groups": _groups(model, contents.groups),
        "sliders": [_slider(model, slider) for slider in contents.sliders],
        "presets": [
            _preset(preset) | {"threshold": distinct.index(threshold)}
            for preset, threshold in zip(contents.presets, contents.thresholds, strict=True)
        ],
        "opening": contents.opening,
        "thresholds": [_recipe(model, threshold) for threshold in distinct],
        "printed": contents.printed and _recipe(model, contents.printed),
        "r0Label": contents.r0_label,
        "peak": list(map(index, contents.peak)),
        "plane": [index((healthy or model.states)[0]), index(contents.peak[-1])],
        "remarks": list(contents.remarks),
    }
    return json.dumps(description, separators=(",", ":"))


def usual_peak(model: Model) -> Sequence[sp.Symbol]:
    """The infected states that are counted as the uninfected are, which leaves out a reservoir."""
    units = {about(model, state)[1] for state in model.states if state not in model.infected}
    palette = plots.colours(model)

    def is_people(state: sp.Symbol) -> bool:
        unit = about(model, state)[1]
        return unit in units if unit else palette[state.name] != plots.RESERVOIR

    return list(filter(is_people, model.infected)) or model.infected or model.states[-1:]


def _equations(model: Model) -> Json:
    clocked, feedback = model.clocked(), _feedback(model)
    return {
        "timed": model.time is not None,
        "rates": code(clocked, clocked.equations.values()),
        "jacobian": code(clocked, clocked.jacobian()),
        "signals": [tree(model, signal) for signal in signals(Equations.of(model))],
        "feedback": list(map(model.states.index, feedback)),
        "laws": _laws(model, feedback) if model.time is None and feedback else [],
    }


def _feedback(model: Model) -> list[sp.Symbol]:
    """The states but for those that only accumulate, such as deaths, whatever the parameters' values."""
    kept = list(model.states)
    while idle := [s for s in kept if s not in model.infected and not any(model.equations[x].has(s) for x in kept)]:
        kept = [state for state in kept if state not in idle]
    return kept


def _laws(model: Model, states: Sequence[sp.Symbol]) -> list[list[float]]:
    """Orthonormal weights of the totals that are conserved whatever the parameters' values.

    They are the weights that cancel the rates at random states and parameters.
    """
    random, samples = np.random.default_rng(0), 20 + 3 * len(states)
    y, p = (random.uniform(0.1, 1, (len(names), samples)) for names in (model.states, model.parameters))
    with np.errstate(all="ignore"):
        rates = model.function(sp.Matrix([model.equations[state] for state in states]))(y, p)[:, 0].T
        rates /= np.abs(rates).max(axis=1, keepdims=True)
    usable = rates[np.isfinite(rates).all(axis=1)]
    if len(usable) < len(states):
        return []
    return (null_space(usable, LAW_TOLERANCE).T.round(14) + 0.0).tolist()


def _named(model: Model, symbol: sp.Symbol) -> Json:
    """A name with its meaning and unit, and as a letter and a subscript: lambda1 is λ and 1."""
    name = lettered(symbol.name)
    parts = (
        re.fullmatch(r"([^_]+)_(.+)", name) or re.fullmatch(r"(\D+)(\d+)", name) or re.fullmatch("([A-Z])([a-z])", name)
    )
    meaning, unit, _ = about(model, symbol)
    return {"name": symbol.name, "symbol": parts.groups() if parts else [name, ""], "meaning": meaning, "unit": unit}


def _states(model: Model) -> list[Json]:
    described = []
    for state, colour in zip(model.states, plots.colours(model).values(), strict=True):
        line = {"colour": colour, "dash": list(plots.dashes(model)[state.name])}
        described.append(_named(model, state) | line | {"infected": state in model.infected})
    return described


def _groups(model: Model, groups: Groups) -> list[Json]:
    """The infected first, since theirs is the chart that always shows."""
    return [
        {
            "kind": kind,
            "title": title,
            "unit": plots.units(model, group),
            "states": list(map(model.states.index, group)),
        }
        for kind, (title, group) in zip(("infected", "uninfected"), reversed(list(groups.items())), strict=False)
    ]


def _slider(model: Model, slider: Slider) -> Json:
    ends = {"min": slider.low, "max": slider.high, "floor": slider.floor, "note": slider.note}
    return _named(model, slider.parameter) | ends | {"index": model.parameters.index(slider.parameter)}


def _preset(preset: Preset) -> Json:
    model = preset.model
    start = code(model, (model.initial[state] for state in model.states))
    return {"label": preset.label, "values": model.floats.tolist(), "days": preset.days, "start": start}


def _recipe(model: Model, threshold: Threshold) -> Json | None:
    """How browser/r0.js is to compute R0."""
    generation, valid = threshold.generation, {"valid": code(model, [as_number(threshold.valid)])}
    if threshold.formula is not None:
        return {**valid, "formula": code(model, [threshold.formula])}
    if generation is None:
        return None
    free = generation.disease_free
    parts = {
        "free": [free.state[state] for state in model.states],
        "F": generation.F_general,
        "V": generation.V_general,
    }
    if not free.closed_form:
        parts["conditions"] = free.conditions
    codes = {key: code(model, (written_out(f, threshold.meanings) for f in part)) for key, part in parts.items()}
    return {**valid, **codes, "unknown": [i for i, state in enumerate(model.states) if state not in model.infected]}
