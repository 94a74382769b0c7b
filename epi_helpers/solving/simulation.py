"""Solve a model once."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import ODEintWarning, odeint

from ..model.errors import IntegrationError, ModelError
from ..model.expressions import lookup
from ..model.model import Model, Values, compiled


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A solution. `run["S"]` is a state's values at `times`; a definition or a sympy formula works too."""

    model: Model
    times: np.ndarray
    states: np.ndarray  #: the first axis runs over the states, the last over the times
    parameters: Any

    def __getitem__(self, key: str | sp.Expr) -> np.ndarray:
        model = self.model
        if isinstance(key, str | sp.Symbol):
            key = sp.Symbol(lookup(str(key), map(str, (*model.states, *model.definitions, *model.parameters))))
        if key in model.equations:
            return self.states[model.states.index(key)]
        return model.function(key.xreplace(model.definitions))(self.states, self.parameters)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.model.name!r}, shape {self.states.shape[1:]})"


def checked_times(times: Any) -> np.ndarray:
    """`times` as an array of floats, if it can serve as output times."""
    try:
        array = np.array(times, dtype=float)
    except (TypeError, ValueError):
        raise ModelError("times must be a list of numbers") from None
    if array.ndim != 1 or not array.size or not np.isfinite(array).all() or (np.diff(array) <= 0).any():
        raise ModelError("times must be a list of finite, increasing numbers, such as np.linspace(0, 100, 101)")
    return array


def simulate(model: Model, times: Any, initial: Values | None = None, parameters: Values | None = None) -> Run:
    """Solve from `times[0]` with LSODA. `initial` and `parameters` default to the file's, name by name."""
    times, model = checked_times(times), model.with_values(parameters, initial)
    start, values = np.array([float(v) for v in model.start().values()]), model.floats
    rates = compiled(tuple(model.equations.values()), model.states, model.parameters)
    reached = times[0]

    def slope(y: np.ndarray, t: float) -> list[float]:
        nonlocal reached
        reached = t
        return rates(y, values)

    with np.errstate(all="ignore"), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ODEintWarning)
        if bad := [str(model.states[i]) for i in np.flatnonzero(~np.isfinite(slope(start, reached)))]:
            raise IntegrationError(f"the rate of {', '.join(bad)} is not finite at the start (a division by zero?)")
        size = start.max() or 1
        states = odeint(slope, start, times, rtol=1e-10, atol=1e-20 * size, mxstep=100_000).T
        # An infection can come back from any trough, and its depth times the next wave: follow it down.
        if not caught and ((np.abs(states[:, 1:]) < 1e-16 * size) & (states[:, 1:] != 0)).any():
            first = 1e-40 * (times[1] - times[0])
            deeper = odeint(slope, start, times, rtol=1e-10, atol=1e-140 * size, h0=first, mxstep=100_000).T
            states = states if caught else deeper
            caught.clear()
    # odeint only warns when it gives up, and reports success when the solution turns to NaN.
    for warning in caught:
        if warning.category is ODEintWarning:
            cause = str(warning.message).partition(" Run with")[0]
            raise IntegrationError(
                f"integration failed near t = {reached:.6g}; the solution may blow up there. {cause}"
            )
    if not np.isfinite(states).all():
        column, row = np.argwhere(~np.isfinite(states.T))[0]
        raise IntegrationError(f"{model.states[row]} is not finite by t = {times[column]:.6g}")
    return Run(model, times, states, values)
