"""Solve a model once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..model import Model, ModelError, Values, vectorised
from ..model.errors import unknown
from ..model.operations import as_number, written_out
from ..model.parser import parse
from . import lsoda
from .equations import Equations
from .negative_states import warn_if_negative


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A solution. `run["S"]` is a state's values at `times`.

    A definition works too, and so does a formula, as text or in sympy: `run["beta*S*I if t > 30 else 0"]`.
    A condition gives 1 where it holds and 0 elsewhere.
    """

    model: Model
    times: np.ndarray
    states: np.ndarray  #: the first axis runs over the states, the last over the times
    parameters: np.ndarray | Sequence[np.ndarray]  #: each parameter's value, in the model's order

    def __getitem__(self, key: str | sp.Basic) -> np.ndarray:
        model, formula = self.model, self._formula(key)
        if formula in model.equations:
            return self.states[model.states.index(formula)]
        function = vectorised(formula, (*model.states, model.clock), model.parameters)
        with np.errstate(all="ignore" if formula.has(sp.Piecewise) else None):  # every branch is worked out
            return function((*self.states, self.times), self.parameters)

    def _formula(self, key: str | sp.Basic) -> sp.Expr:
        """What `key` stands for, in the states, the parameters and time."""
        model = self.model
        symbols = {str(symbol): symbol for symbol in (*model.states, *model.parameters, model.clock)}
        meanings = symbols | {str(name): formula for name, formula in model.definitions.items()}
        if isinstance(key, str | sp.Symbol):
            return as_number(meanings[str(key)] if str(key) in meanings else parse(str(key), meanings))
        if not isinstance(key, sp.Basic | sp.MatrixBase):
            raise ModelError(
                f"expected a name or a formula, found {str(key)[:40]!r}; index the result, as in run['S'][0]"
            )
        if strangers := sorted(set(map(str, key.free_symbols)) - set(meanings)):
            raise ModelError(unknown("name", strangers[0], meanings))
        if isinstance(key, sp.MatrixBase):
            return sp.ImmutableMatrix(key.applyfunc(self._formula))
        return as_number(written_out(key, {symbol: meanings[str(symbol)] for symbol in key.free_symbols}))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.model.name!r}, shape {self.states.shape[1:]})"


def checked_times(times: ArrayLike) -> np.ndarray:
    """`times` as an array of floats, if it can serve as output times."""
    try:
        array = np.array(times, dtype=float)
    except (TypeError, ValueError):
        raise ModelError("times must be a list of numbers") from None
    if array.ndim != 1 or not array.size or not np.isfinite(array).all() or (np.diff(array) <= 0).any():
        raise ModelError("times must be a list of finite, increasing numbers, such as np.linspace(0, 100, 101)")
    return array


def simulate(model: Model, times: ArrayLike, initial: Values | None = None, parameters: Values | None = None) -> Run:
    """Solve the equations once, with LSODA.

    Parameters
    ----------
    model
        It needs a value for each parameter, and a start.
    times : shape (times,)
        Increasing times at which to report. The start is at ``times[0]``.
    initial, parameters
        Numbers by name, in place of the file's. By default there are none.

    Returns
    -------
    A `Run`. ``run["S"]`` has shape (times,), and ``run.states`` (states, times).

    Raises
    ------
    IntegrationError
        If the solution blows up, or is not finite.

    Warns
    -----
    ModelWarning
        If the model has infected states, and a state is below 0 at one of the `times`.

    Notes
    -----
    Each step is held to a relative error of 1e-10, and an absolute one of 1e-20 of the largest start, which leaves
    about eight digits at the end of a run. An infection that sinks lower is followed down to 1e-136 of that start,
    with a warning if it could rise again from deeper.

    Where the rates depend on time, the solver stops at each switch and each pulse, however short.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> decay = read_toml('equations = {I = "-g*I"}\\nparameters = {g = 0.1}')
    >>> simulate(decay, [0, 10], initial={"I": 100})["I"].round(4)
    array([100.    ,  36.7879])
    """
    times, model = checked_times(times), model.with_values(parameters, initial)
    values = model.floats
    start = np.array([float(value) for value in model.start().values()])
    states = lsoda.solve(Equations.of(model), times, start, values)
    warn_if_negative(model, times, states[:, None], list(values[:, None]))
    return Run(model, times, states, values)
