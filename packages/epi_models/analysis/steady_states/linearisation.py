"""Jacobians and their eigenvalues, in numbers.

Derivatives are taken by the complex step: f(x + ih) = f(x) + ih f'(x) + O(h^2), so the imaginary part
over h is the slope, with nothing subtracted and so nothing lost to rounding. No formula is differentiated,
which would take most of the time of a large model. numpy orders complex numbers by their real parts
and then by their imaginary ones, so at the corner of a min or max the slope is that from above.
"""

import functools
from collections.abc import Sequence

import numpy as np
import sympy as sp

from ...model.compiling import compiled
from ...model.rates import MODELS_KEPT
from ...model.structure import Structure
from ...model.totals import Total

# Powers of two, so that both round alike.
STEP = 2.0**-660  # so small that h^2 vanishes, yet far enough from underflow to be multiplied by any rate
CHECK_STEP = 2.0**-330  # a slope that exists is the same at this step; that of sqrt(x) at 0 is not
NOTHING = 1e-40  # a slope below this is the trace that the step leaves of a higher power, such as x^1.5
SAME = 1e-6  # two slopes that agree to this share are one: rounding stays far below it
NOISE = 1e-11  # an eigenvalue's part below this share of the largest eigenvalue is rounding
CANCELLED = 1e-14  # and so is this share of a rate that has cancelled, as at R0 = 1: some fifty roundings
SPLIT = 1e-6  # rounding splits a double eigenvalue by its square root, so a pair this close to the real axis is real


Indices = list[int] | np.ndarray
Numbers = np.ndarray | tuple[()]  #: the parameters' values, if there are parameters


class Field:
    """Formulas as one function of the states and the parameters. Extra axes of the arguments come last."""

    def __init__(
        self, formulas: Sequence[sp.Expr], states: Sequence[sp.Symbol], parameters: Sequence[sp.Symbol] = ()
    ) -> None:
        self._function = compiled(tuple(map(_without_steps, formulas)), tuple(states), tuple(parameters))

    def __call__(self, point: np.ndarray, values: Numbers = ()) -> np.ndarray:
        with np.errstate(all="ignore"):
            entries = self._function(point, values)
        result = np.empty((len(entries), *point.shape[1:]), point.dtype)
        for row, entry in enumerate(entries):
            result[row] = entry
        return result

    def slopes(self, point: np.ndarray, values: Numbers = (), step: float = STEP) -> np.ndarray:
        """Entry (i, j): the slope of formula i as state j rises. Nothing checks that it exists."""
        axes = np.eye(len(point)).reshape(len(point), len(point), *[1] * (point.ndim - 1))
        with np.errstate(all="ignore"):
            return self(point[:, None] + 1j * step * axes, values).imag / step

    def axis_slopes(self, point: np.ndarray, values: Numbers, among: Indices) -> np.ndarray:
        """The slopes at one point, for the formulas and the states `among`, with NaN for each that is not finite."""
        fine, coarse = (self.slopes(point, values, step)[among][:, among] for step in (STEP, CHECK_STEP))
        vanishing = np.abs(fine) < SAME * np.abs(coarse)  # as that of x^1.5 at 0
        rounding = NOISE * np.abs(np.nan_to_num(coarse, posinf=0, neginf=0)).max(axis=1, keepdims=True, initial=0)
        agreeing = np.isfinite(fine) & np.isclose(fine, coarse, rtol=SAME, atol=rounding)
        return np.where(agreeing, fine, np.where(vanishing, 0, np.nan))

    def jacobian(
        self, point: np.ndarray, values: Numbers = (), among: Indices | None = None, fastest: float = 0.0
    ) -> np.ndarray:
        """The Jacobian at one point, where formula i is the rate of state i. NaN where they are not close to linear.

        Slopes along the axes can exist and mislead, as those of sqrt(x*y) or min(x, y) do at 0, and those at
        a corner or a jump. So they must also predict a step across the axes, against them where there is room.
        Rates per head as large as `fastest` may have cancelled, as they do near R0 = 1, and leave their rounding.
        """
        among = np.arange(len(point)) if among is None else np.array(among, int)
        matrix, way = self.axis_slopes(point, values, among), np.zeros(len(point))
        way[among] = np.sqrt(2 + among) * np.where(point > 0, -point, 1)[among]  # in no simple proportion
        here, there = self(point, values)[among], self(point + 1j * CHECK_STEP * way, values)[among]
        with np.errstate(all="ignore"):
            tolerance = SAME * np.abs(matrix) @ np.abs(way[among]) + NOISE * _largest(matrix * way[among]) + NOTHING
            tolerance += CANCELLED * fastest * np.abs(way[among])
            straight = np.abs(there.imag / CHECK_STEP - matrix @ way[among]) <= tolerance
            continuous = np.abs(there.real - here) <= tolerance
        matrix[~(straight & continuous)] = np.nan
        return matrix


def _largest(array: np.ndarray) -> float:
    return float(np.abs(array[np.isfinite(array)]).max(initial=0))


def _without_steps(formula: sp.Expr) -> sp.Expr:
    """numpy's Heaviside step takes no complex number, so a ramp too steep to tell from it stands in."""

    def ramp(x: sp.Expr, middle: sp.Expr = sp.S.Half) -> sp.Expr:
        return sp.Max(0, sp.Min(1, middle + x / CHECK_STEP, evaluate=False), evaluate=False)

    return formula.replace(sp.Heaviside, ramp) if formula.has(sp.Heaviside) else formula


@functools.lru_cache(maxsize=MODELS_KEPT)
def rates_field(parts: Structure) -> Field:
    """All the rates of a model, compiled once."""
    model = parts.model
    return Field(list(model.equations.values()), model.states, model.parameters)


@functools.lru_cache(maxsize=MODELS_KEPT)
def fastest_rate(parts: Structure) -> float:
    """The largest rate per head at which a state gains or loses, at the model's typical values."""
    own = (term for state, terms in parts.rates.terms.items() for term in terms if term.kernel == state)
    return max((abs(complex(term.coefficient.xreplace(parts.rates.typical))) for term in own), default=0.0)


def weights(totals: Sequence[Total], states: Sequence[sp.Symbol]) -> np.ndarray:
    """A row for each total, with the weight of each state in it."""
    rows = [[float(total.weights.get(state, 0)) for state in states] for total in totals]
    return np.array(rows).reshape(len(totals), len(states))


def spectrum(jacobian: np.ndarray, laws: np.ndarray, fastest: float = 0.0) -> np.ndarray:
    """The eigenvalues for disturbances that keep the totals `laws`, largest real part first.

    Rounding noise is set to zero, also where rates as large as `fastest` have cancelled.
    They are all NaN if the Jacobian is not finite.
    """
    pivots = [int(np.flatnonzero(law)[0]) for law in laws]
    free = [i for i in range(len(jacobian)) if i not in pivots]
    if not np.isfinite(jacobian).all():
        return np.full(len(free), complex(np.nan))
    found = np.linalg.eigvals((jacobian - jacobian[:, pivots] @ laws)[np.ix_(free, free)]).astype(complex)
    noise = max(NOISE * np.abs(found).max(initial=0), CANCELLED * fastest)
    turning = np.abs(found.imag) > noise + SPLIT * np.abs(found)
    return np.sort_complex(found.real * (np.abs(found.real) > noise) + 1j * found.imag * turning)[::-1]
