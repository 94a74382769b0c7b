"""R0 by the next-generation matrix (van den Driessche and Watmough 2002).

1. Read the equations into terms (`model.structure`), and pick those that are new infections (`new_infections`).
2. Find the equilibrium without infection (`disease_free`).
3. F holds the slopes of the new infections there, and V those of all other transfers (`matrices.linearised`).
4. R0 is the spectral radius of F V^-1: `matrices.radius` for the number, `r0_formula` for the formula.

`numerical_r0` compiles the state, F and V, so that step 4 is quick at any values of the parameters.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.errors import ModelError
from ...model.model import Formulas, Model, Values
from ...model.structure import structure
from ..steady_states import closed_populations
from ..steady_states.disease_free import DiseaseFree, disease_free_state
from ..time_limit import within
from . import matrices
from .new_infections import infections
from .numerical_r0 import NumericalR0
from .r0_formula import may_have_formula, r0_formula

FORMULA_SECONDS = 2.0  # after that, the number serves
DIFFERENCE = 1e-5  # the relative step for elasticities: its square, and rounding over it, are both near 1e-10
DIGITS = 8  # of an elasticity, which that leaves safe
JUMP = 0.1  # R0 that changes by this share over such a step has no slope, as at the exponent 1 of I^p
MOST_ANALYSES = 12  # how often one sweep may look afresh for the disease-free state that attracts


def next_generation(model: Model) -> NextGeneration:
    """R0 by the next-generation matrix.

    Parameters
    ----------
    model
        With values, a list of infected states, and rates that do not depend on time.

    Returns
    -------
    The split into new infections and transfers, linearised at the disease-free state. It holds `r0`, its `formula`,
    `F` and `V`.

    Raises
    ------
    ModelError
        If there is no R0. The message names the cause and the way out.

    Notes
    -----
    F and V are derivatives as each infected state rises from 0. So ``min(r*I, cap)``, ``abs(I)`` and ``I^p`` with
    p >= 1 have an R0, and ``sqrt(I)`` or a jump has none.

    There is a formula where F V^-1 has rank one, is 2 x 2, passes from host to vector in turn, has equal column or
    row sums, or falls into such blocks, and if it is found within two seconds of processor time. The formula and the
    elasticities belong to the disease-free state at the model's own values. They assume that a tie which holds there,
    such as births equal to deaths, still does.

    References
    ----------
    van den Driessche and Watmough (2002), Mathematical Biosciences 180.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> sir = read_toml('''
    ...     infected = ["I"]
    ...     equations = {S = "-b*S*I", I = "b*S*I - g*I", R = "g*I"}
    ...     parameters = {b = 0.003, g = 1}
    ...     initial = {S = 999, I = 1}''')
    >>> threshold = next_generation(sir)
    >>> threshold.formula, round(threshold.r0, 9)
    (1000*b/g, 3.0)
    """
    threshold = _split_and_linearise(model)
    threshold.disease_free.warn()
    return threshold


def _split_and_linearise(model: Model) -> NextGeneration:
    """Steps 1 to 3. It gives no warning, so it serves also at values that the user did not choose."""
    model.require_autonomous()
    parts = structure(model)  # the equations, read into terms
    cases = infections(parts)  # the terms that are new infections
    free = disease_free_state(model)  # where they are linearised
    F, V = matrices.linearised(cases)
    threshold = NextGeneration(parts.model, dict(cases.rates), free, F, V)
    _require_conditions(threshold)
    return threshold


def r0_from_start(model: Model) -> float | None:
    """`NextGeneration.r0_from_start` for a model that has susceptibles at its start, though none at rest."""
    parts = structure(model)
    F, V = (parts.model.function(matrix) for matrix in matrices.linearised(infections(parts)))
    return _at_start(parts.model, lambda point, values: (F(point, values), V(point, values)))


def _at_start(model: Model, matrices_at: Callable[..., tuple[np.ndarray, np.ndarray]]) -> float | None:
    try:
        if not any(model.start().values()):
            return None
    except ModelError:  # it is missing, in whole or in part, or negative
        return None
    start = closed_populations.start_without_infection(infections(structure(model)))
    point = np.array([float(start[state].xreplace(model.values)) for state in model.states])
    with np.errstate(all="ignore"):
        F, V = matrices_at(point, model.floats)
    return None if matrices.fault(model.infected, F, V) else matrices.radius(F, V)


def _require_conditions(threshold: NextGeneration) -> None:
    """Raise a ModelError unless F and V have the signs that make R0 a threshold, and the rates have a derivative."""
    model = threshold.model
    point, F, V = threshold.followed.numbers(model.floats)
    if cause := matrices.fault(model.infected, F, V):
        raise ModelError(cause)
    matrices.require_derivative(structure(model), point, model.floats)


@dataclass(frozen=True, eq=False, repr=False)
class NextGeneration:
    """The split into new infections and transfers, linearised at the disease-free equilibrium."""

    model: Model
    new_infections: Formulas
    disease_free: DiseaseFree
    F_general: sp.Matrix  #: F before the uninfected states are given their disease-free values
    V_general: sp.Matrix

    @property
    def F(self) -> sp.Matrix:
        """Entry (i, j): new infections in state i per unit of state j."""
        return self.F_general.xreplace(self._powers).xreplace(self.disease_free.state)

    @property
    def V(self) -> sp.Matrix:
        """Transfers out of and between the infected states."""
        return self.V_general.xreplace(self._powers).xreplace(self.disease_free.state)

    @functools.cached_property
    def _powers(self) -> Formulas:
        """What the slope of a power such as I^p is at the model's own exponent."""
        found = matrices.zero_powers(self.F_general) | matrices.zero_powers(self.V_general)
        return {power: power.xreplace(self.model.values) for power in found}

    @functools.cached_property
    def followed(self) -> NumericalR0:
        """This disease-free state, F and V at other values, whether or not the state attracts there."""
        return NumericalR0(structure(self.model), self.disease_free, self.F_general, self.V_general)

    @functools.cached_property
    def r0(self) -> float:
        """The spectral radius of F V^-1 at the model's values."""
        return self.followed.radius(self.model.floats)

    @functools.cached_property
    def formula(self) -> sp.Expr | None:
        """R0 in closed form, or None if there is none or it takes too long to find.

        It is R0 at this disease-free state, and for the model's own exponent in a power such as I^p.
        """
        K = matrices.next_generation_matrix(*self.followed.numbers(self.model.floats)[1:])
        if not self.disease_free.closed_form or not may_have_formula(K):
            return None
        F, V = self.F_general.xreplace(self._powers), self.V_general.xreplace(self._powers)
        typical = structure(self.model).rates.typical
        return within(FORMULA_SECONDS, lambda: r0_formula(F, V, self.disease_free.state, typical))

    def r0_from_start(self) -> float | None:
        """The same radius at the model's start, its first cases put back. None without a start, or a meaning there.

        It differs from R0 where the start is far from rest, as before a vaccination campaign.
        """
        return _at_start(self.model, self.followed.matrices_at)

    def r0_at(self, parameters: Values) -> np.ndarray:
        """R0 at other values.

        Parameters
        ----------
        parameters
            By name, numbers or arrays that broadcast together. The others keep the model's values.

        Returns
        -------
        An array of the broadcast shape. R0 is taken at the disease-free state that attracts at those values, and is
        NaN where none is found. One call looks for such a state afresh at most 12 times.
        """
        values = np.array(self.model.broadcast(parameters))
        members = values.reshape(len(values), -1)
        found = np.full(members.shape[1], np.nan)
        for threshold, governed in self._regimes(members):
            found[governed] = threshold._r0_here(members[:, governed])
        return found.reshape(values.shape[1:])[()]

    def _r0_here(self, members: np.ndarray) -> np.ndarray:
        """R0 at this disease-free state for each column of values: by its formula, where that holds for all."""
        if self.formula is None or self._powers:
            return self.followed.radii(members)
        return self.model.over(self.formula, dict(zip(self.model.parameters, members, strict=True)))

    def numbers(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The disease-free state that attracts at one array of parameter values, and F and V there; or else NaN."""
        threshold = self._governing(values)
        return threshold.followed.numbers(values) if threshold else self._nothing()

    def radius(self, values: np.ndarray) -> float:
        """R0 at one array of parameter values; NaN where they break the conditions that give it meaning."""
        threshold = self._governing(values)
        return threshold.followed.radius(values) if threshold else np.nan

    def _nothing(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        shape = self.F_general.shape
        return np.full(len(self.model.states), np.nan), np.full(shape, np.nan), np.full(shape, np.nan)

    def _governing(self, values: np.ndarray) -> NextGeneration | None:
        return next((threshold for threshold, _ in self._regimes(np.asarray(values, float)[:, None])), None)

    def _regimes(self, members: np.ndarray) -> Iterator[tuple[NextGeneration, np.ndarray]]:
        """Each disease-free state that attracts for some of the members (columns), with the indices of those.

        Where this one gives out, as when a predator invades, the model is analysed afresh at one such member.
        A state that repels already at the model's own values is kept: `conditions` says that it fails.
        """
        exists, repels = self.followed.standing(members)
        kept = exists & (~repels | (self.disease_free.growth > 0))
        if kept.any():
            yield self, np.flatnonzero(kept)
        left = np.random.default_rng(0).permutation(np.flatnonzero(~kept))  # so that no region uses up the analyses
        for _ in range(MOST_ANALYSES):
            if not left.size:
                return
            other = self._afresh(members[:, left[0]])
            governed = other.followed.holds(members[:, left]) if other else np.zeros(len(left), bool)
            if other and governed.any():
                yield other, left[governed]
            left = left[1:][~governed[1:]]

    def _afresh(self, values: np.ndarray) -> NextGeneration | None:
        model = self.model
        changed = {p: new for p, old, new in zip(model.parameters, model.floats, values, strict=True) if new != old}
        try:
            return _split_and_linearise(model.with_values(changed))
        except ModelError:
            return None

    def elasticities(self) -> dict[str, float]:
        """The normalised sensitivity of R0 to each parameter, by central differences.

        Returns
        -------
        By name, (p / R0) dR0/dp: the per cent change in R0 for one per cent more of p, to 8 decimals. A parameter at
        which R0 jumps is left out.
        """
        values = self.model.floats[:, None]
        steps = DIFFERENCE * np.diag(values[:, 0])
        rises, falls = self.followed.radii(values + steps) - self.r0, self.r0 - self.followed.radii(values - steps)
        result = {}
        for parameter, sides in zip(self.model.parameters, np.column_stack([rises, falls]), strict=True):
            sides = sides[np.isfinite(sides)]  # one-sided at the edge of a range, as for a share of 1
            change = sides.mean() / self.r0 if sides.size and self.r0 else 0.0
            if abs(change) < JUMP:
                result[str(parameter)] = round(float(change) / DIFFERENCE, DIGITS) + 0.0
        return result

    def conditions(self) -> dict[str, bool]:
        """The theorem's hypotheses as checked at the model's values. The first three always hold here."""
        model = self.model
        sound = matrices.fault(model.infected, *self.followed.numbers(model.floats)[1:]) is None
        return {
            "no infection arises while the infected states are empty": not any(
                structure(model).infection_free[state] for state in model.infected
            ),
            "F has no negative entry": sound,
            "V is a non-singular M-matrix: every infection ends": sound,
            "the disease-free state attracts while there is no infection (conserved totals apart)": bool(
                self.disease_free.growth < 0
            ),
        }
