"""The members of a sweep: their parameters and starts, from the numbers and arrays that were given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..model import Model, ModelError, vectorised

Varied = Mapping[Any, ArrayLike | sp.Expr]  #: by name or by symbol: a number, or an array with one per member
Arrays = dict[sp.Symbol, np.ndarray]


@dataclass(frozen=True)
class Ensemble:
    """The members of a sweep. A value that they share is stored once."""

    model: Model  #: with the values that all members share
    count: int
    values: list[np.ndarray]  #: for each parameter, its value in each member
    starts: list[np.ndarray]  #: the same for each state
    refused: dict[int, str]  #: the members that have a value that cannot be used, each with the cause

    @classmethod
    def of(cls, model: Model, parameters: Varied, initial: Varied) -> "Ensemble":
        """The members that have these parameters and starts, and otherwise the model's."""
        varied, shared_values = _split(parameters, model.parameters, model.parameter)
        starts, shared_start = _split(initial, model.states, model.state)
        varied |= {holder: starts.pop(state) for state, holder in model.start_parameters.items() if state in starts}
        model = model.with_values(shared_values, shared_start | dict.fromkeys(starts, 0))
        if not set(model.unvalued) <= set(varied):
            model.require_values()
        model.start()  # raises if a state has none
        count = _common_length(varied | starts)
        values = [varied[p] if p in varied else np.array([float(value)]) for p, value in model.values.items()]
        starts = _default_starts(model, values) | starts
        return cls(
            model=model,
            count=count,
            values=[np.broadcast_to(row, count) for row in values],
            starts=[np.broadcast_to(starts[state], count) for state in model.states],
            refused=_unusable(starts | varied, count, model.may_be_negative),
        )

    def part(self, first: int, most: int) -> tuple[np.ndarray, np.ndarray]:
        """The starts and the parameters of some members, a column for each. A refused member starts at NaN."""
        members = range(first, min(first + most, self.count))
        starts, values = (
            np.array([row[first : members.stop] for row in rows]).reshape(len(rows), len(members))
            for rows in (self.starts, self.values)
        )
        starts[:, [member - first for member in self.refused if member in members]] = np.nan
        return starts, values


def _split(given: Varied, symbols: tuple[sp.Symbol, ...], find: Callable[[str], sp.Symbol]) -> tuple[Arrays, dict]:
    """The values that differ between members, and those that do not. `find` gives the symbol for a name."""
    arrays, shared = {}, {}
    for name, value in given.items():
        if isinstance(value, list | tuple | range) or np.ndim(value) > 0:
            arrays[name if name in symbols else find(name)] = _one_per_member(name, value)
        else:
            shared[name] = value.item() if isinstance(value, np.ndarray) else value
    return arrays, shared


def _one_per_member(name: str, value: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ModelError(f"{name}: expected a number or a list of numbers") from None
    if array.ndim != 1 or not array.size:
        raise ModelError(f"{name}: expected one value per member, found shape {array.shape}; flatten a grid")
    return array


def _common_length(arrays: Arrays) -> int:
    lengths = {str(name): len(array) for name, array in arrays.items()}
    if len(set(lengths.values()) - {1}) > 1:
        raise ModelError(f"the arrays differ in length: {lengths}")
    return max(lengths.values(), default=1)


@np.errstate(all="ignore")
def _default_starts(model: Model, values: list[np.ndarray]) -> Arrays:
    """The model's own starts, which may be formulas in the parameters."""
    formulas = sp.Matrix([model.initial[state] for state in model.states])
    return dict(
        zip(
            model.states, vectorised(formulas, (), model.parameters)((), values).reshape(len(formulas), -1), strict=True
        )
    )


def _unusable(arrays: Arrays, count: int, may_be_negative: tuple[sp.Symbol, ...]) -> dict[int, str]:
    """The members with a value that is not finite, or is negative and may not be."""
    causes = {}
    for name, array in arrays.items():
        row = np.broadcast_to(array, count)
        for member in np.flatnonzero(~np.isfinite(row) | ((row < 0) & (name not in may_be_negative))):
            causes[int(member)] = f"{name} = {row[member]:g} is negative or not finite"
    return causes
