"""One disease-free state, with F, V and R0 there, followed in numbers as the parameters move.

Arrays of values have a row for each parameter, and may have a column for each member of a sweep.
"""

import functools

import numpy as np
import sympy as sp
from scipy.optimize import root

from ...model.structure import Structure
from ..steady_states.disease_free import DiseaseFree, rates_without_infection, unknowns
from ..steady_states.linearisation import Field
from . import matrices

ROUNDING = 1e-9  # a state, or a growth rate, below this share of the largest is zero
AT_REST = 1e-6  # a rate below this share of what moves it is zero; loose, as a formula may cancel many digits
ROOT_TOLERANCE = 1e-12  # leaves seven digits to the differences that give elasticities
ROOT_FOUND = (1, 3)  # MINPACK's statuses for "converged" and "cannot improve"


class NumericalR0:
    """The state is followed wherever its equations lead. `holds` says whether it is then still the one that counts."""

    def __init__(self, parts: Structure, free: DiseaseFree, F: sp.Matrix, V: sp.Matrix) -> None:
        self._parts, self._free, self._model = parts, free, parts.model
        self._rows = [self._model.states.index(state) for state in unknowns(parts)]
        self._state = self._field(list(free.state.values()))
        # Most entries are zero, and are neither compiled nor evaluated.
        entries = F.col_join(V).todok()
        self._places = tuple(np.array(list(entries), int).reshape(-1, 2).T)
        self._entries = self._field(list(entries.values()))

    def _field(self, formulas: list[sp.Expr]) -> Field:
        return Field(formulas, self._model.states, self._model.parameters)

    def state(self, values: np.ndarray) -> np.ndarray:
        """Every state's value; NaN where the state is lost."""
        point = self._state(np.zeros((len(self._model.states), *values.shape[1:])), values)
        if not self._free.closed_form:
            for member in np.ndindex(values.shape[1:]):
                point[self._rows, *member] = self._solved(point[:, *member], values[:, *member])
        return point

    @functools.cached_property
    def _conditions(self) -> Field:
        return self._field(list(self._free.conditions))

    def _solved(self, start: np.ndarray, values: np.ndarray) -> np.ndarray:
        point = start.copy()

        def residual(guess: np.ndarray) -> np.ndarray:
            point[self._rows] = guess
            return self._conditions(point, values)

        def slopes(guess: np.ndarray) -> np.ndarray:
            point[self._rows] = guess
            return self._conditions.slopes(point, values)[:, self._rows]

        solution = root(residual, start[self._rows], jac=slopes, tol=ROOT_TOLERANCE)
        arrived = solution.status in ROOT_FOUND or _is_small(solution.fun, slopes(solution.x), solution.x, ROUNDING)
        return solution.x if arrived else np.full(len(self._rows), np.nan)

    def numbers(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The state, F and V."""
        values = np.asarray(values, float)
        point = self.state(values)
        return point, *self.matrices_at(point, values)

    def matrices_at(self, point: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """F and V with the uninfected states as in `point`."""
        size = len(self._model.infected)
        both = np.zeros((2 * size, size, *values.shape[1:]))
        both[self._places] = self._entries(point, values)
        return both[:size], both[size:]

    def radii(self, values: np.ndarray) -> np.ndarray:
        """R0 for each member; NaN where the values break the conditions that give it meaning."""
        point, F, V = self.numbers(values)
        found, feasible = np.full(point.shape[1:], np.nan), _is_feasible(point)
        for member in np.ndindex(found.shape):
            pair = F[..., *member], V[..., *member]
            if feasible[member] and not matrices.fault(self._model.infected, *pair):
                found[member] = matrices.radius(*pair)
        return found

    def radius(self, values: np.ndarray) -> float:
        """R0 at one array of values."""
        return float(self.radii(values))

    @functools.cached_property
    def _rates(self) -> Field:
        return self._field(list(rates_without_infection(self._parts).values()))

    def standing(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each member: whether the state is a feasible equilibrium, and whether it repels without infection."""
        point = self.state(values)
        slopes = self._rates.slopes(point, values)[:, self._rows]
        exists = _is_feasible(point) & _is_small(self._rates(point, values), slopes, point[self._rows], AT_REST)
        finite = np.nan_to_num(slopes, posinf=0, neginf=0)
        eigenvalues = np.linalg.eigvals(np.moveaxis(finite, (0, 1), (-2, -1)))
        return exists, eigenvalues.real.max(axis=-1, initial=0) > ROUNDING * np.abs(eigenvalues).max(axis=-1, initial=0)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """For each member, whether the state is a feasible equilibrium that does not repel without infection."""
        exists, repels = self.standing(values)
        return exists & ~repels


def _is_feasible(point: np.ndarray) -> np.ndarray:
    return (point >= -ROUNDING * np.abs(point).max(axis=0)).all(axis=0)


def _is_small(rates: np.ndarray, slopes: np.ndarray, point: np.ndarray, share: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        return (np.abs(rates) <= share * np.abs(slopes * point).sum(axis=1)).all(axis=0)
