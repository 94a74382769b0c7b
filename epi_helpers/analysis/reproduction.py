"""R0 by the next-generation matrix (van den Driessche and Watmough 2002)."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import root

from ..model.errors import ModelError
from ..model.expressions import to_text
from ..model.model import Formulas, Model, Values, vectorised
from .deadline import within
from .disease_free import DiseaseFree, disease_free_state
from .infections import new_infections


def _radius(K: sp.Matrix, powers: tuple[int, ...] = (2, 3)) -> sp.Expr | None:
    """The spectral radius of a non-negative matrix, for the shapes that have a usable closed form."""
    blocks = K.strongly_connected_components()
    if len(blocks) > 1:  # strains, or groups that do not infect each other both ways
        radii = [_radius(K.extract(block, block), powers) for block in blocks]
        if None in radii:
            return None
        distinct = list(dict.fromkeys(r for r in radii if r is not None and r != 0))
        return sp.Max(*distinct, evaluate=False) if len(distinct) > 1 else sum(distinct, sp.S.Zero)
    pairs = list(itertools.combinations(range(K.rows), 2))
    minors = [K[i, k] * K[j, l] - K[i, l] * K[j, k] for i, j in pairs for k, l in pairs]
    probe = {s: sp.Rational(sp.prime(i + 5), 997) for i, s in enumerate(sorted(K.free_symbols, key=str))}
    if all(m.xreplace(probe) == 0 for m in minors) and all(m == 0 or sp.cancel(m) == 0 for m in minors):
        return K.trace()  # rank one
    for n in powers:  # host and vector take turns, so a power of K falls into blocks
        power = sp.prod([K] * (n - 1), start=K)  # K**n would multiply the entries out
        if len(blocks := power.strongly_connected_components()) > 1:
            block = min(blocks, key=len)
            inner = _radius(power.extract(block, block), ())
            return None if inner is None else sp.Pow(_tidy(inner), sp.Rational(1, n), evaluate=False)
    if K.rows == 2:
        return (K.trace() + sp.sqrt((K[0, 0] - K[1, 1]) ** 2 + 4 * K[0, 1] * K[1, 0])) / 2
    return None


def _tidy(formula: sp.Expr) -> sp.Expr:
    small = sp.count_ops(formula) < 50 and len(formula.free_symbols) <= 12  # beyond that, `factor` takes seconds
    return min([sp.factor_terms(formula), *([sp.factor(formula)] if small else [])], key=sp.count_ops)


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
        return self.F_general.xreplace(self.disease_free.state)

    @property
    def V(self) -> sp.Matrix:
        """Transfers out of and between the infected states."""
        return self.V_general.xreplace(self.disease_free.state)

    def numbers(self, values: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The disease-free state, F and V at one array of parameter values."""
        model, free = self.model, self.disease_free
        point = vectorised(sp.Matrix(list(free.state.values())), (), model.parameters)((), values)[:, 0]
        if not free.closed_form:
            healthy, conditions = [s not in model.infected for s in model.states], sp.Matrix(free.conditions)

            def residual(guess: np.ndarray) -> np.ndarray:
                point[healthy] = guess
                return model.function(conditions)(point, values)[:, 0]

            solution = root(residual, point[healthy], tol=1e-12)
            point[healthy] = solution.x if solution.status != 2 and solution.status < 4 else np.nan
        return point, model.function(self.F_general)(point, values), model.function(self.V_general)(point, values)

    def radius(self, values: Any) -> float:
        """R0 at one array of parameter values; NaN where they break the conditions that give it meaning."""
        with np.errstate(all="ignore"):
            point, F, V = self.numbers(values)
        if (point < -1e-9 * np.abs(point).max()).any() or _fault(self.model.infected, F, V):
            return np.nan
        return float(np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max())

    @functools.cached_property
    def r0(self) -> float:
        """The spectral radius of F V^-1 at the model's values."""
        return self.radius(self.model.floats)

    def r0_at(self, parameters: Values) -> np.ndarray:
        """R0 with some parameters replaced by numbers or arrays."""
        if self.formula is None:
            return np.apply_along_axis(self.radius, 0, np.array(self.model.broadcast(parameters)))
        return self.model.over(self.formula, parameters)

    @functools.cached_property
    def formula(self) -> sp.Expr | None:
        """R0 in closed form, or None if there is none or it takes too long to find."""

        def derive() -> sp.Expr | None:
            # The susceptibles stay symbols until the end, since their formulas would slow every step.
            state = self.disease_free.state
            empty = {s: value for s, value in state.items() if value == 0}
            F, V = self.F_general.xreplace(empty), self.V_general.xreplace(empty)
            # Only the rows of F that are not zero carry an eigenvalue, and they need no full inverse.
            rows = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
            K = V.T.LUsolve(F[rows, :].T).T[:, rows] if rows else sp.zeros(1)
            if (radius := _radius(K.applyfunc(_tidy))) is None:
                return None
            totals = (node for node in radius.atoms(sp.Add) if node.free_symbols <= set(state))
            radius = radius.xreplace({node: _tidy(node.xreplace(state)) for node in (*totals, *state)})
            return _tidy(radius) if radius.is_rational_function() else radius

        return within(2, derive) if self.disease_free.closed_form else None

    def elasticities(self) -> dict[str, float]:
        """(p / R0) dR0/dp for each parameter, by central differences."""
        values, result = self.model.floats, {}
        for parameter, step in zip(self.model.parameters, 1e-5 * np.diag(values), strict=True):
            sides = np.array([self.radius(values + step) - self.r0, self.r0 - self.radius(values - step)])
            sides = sides[np.isfinite(sides)]  # one-sided at the edge of a range, as for a share of 1
            result[str(parameter)] = round(sides.mean() / 1e-5 / self.r0, 8) + 0.0 if sides.size and self.r0 else 0.0
        return result

    def conditions(self) -> dict[str, bool]:
        """The theorem's hypotheses as checked at the model's values. The first three always hold here."""
        sound = _fault(self.model.infected, *self.numbers(self.model.floats)[1:]) is None
        return {
            "no infection arises while the infected states are empty": all(
                self.model.equations[s].xreplace(self.disease_free.state).xreplace(self.model.values) == 0
                for s in self.model.infected
            ),
            "F has no negative entry": sound,
            "V is a non-singular M-matrix: every infection ends": sound,
            "the disease-free state attracts while there is no infection (conserved totals apart)": bool(
                self.disease_free.growth < 0
            ),
        }


def _fault(infected: tuple[sp.Symbol, ...], F: np.ndarray, V: np.ndarray) -> str | None:
    """Why F and V do not define a threshold, if they do not."""
    if not (np.isfinite(F).all() and np.isfinite(V).all()):
        return "F or V is not finite at the disease-free state (a division by zero?)"
    for name, bad in (("F", 1e-12 * np.abs(F).max() < -F), ("V", V - np.diag(np.diag(V)) > 1e-12 * np.abs(V).max())):
        for i, j in np.argwhere(bad):
            return (
                f"{name} has the wrong sign in row {infected[i]}, column {infected[j]}: more {infected[j]} would mean "
                f"less {infected[i]}. Check the values, the signs in the equations, and [new_infections]"
            )
    values, vectors = np.linalg.eig(V)
    if (stuck := values.real <= 1e-13 * np.abs(V).max()).any():
        names = ", ".join(str(infected[i]) for i in np.flatnonzero(np.abs(vectors[:, stuck]).max(axis=1) > 1e-9))
        if values.real.min() < -1e-13 * np.abs(V).max():
            return f"V is not an M-matrix: {names} can grow with no new infection. Put that growth in [new_infections]"
        return f"V is singular: nothing ever leaves {names}. Give it an outflow, or do not list it as infected"
    return None


def next_generation(model: Model) -> NextGeneration:
    """Split the infected equations and linearise them. Raises ModelError, with the cause, if there is no R0."""
    model = model.settled()
    split, free = new_infections(model), disease_free_state(model)
    nobody = dict.fromkeys(model.infected, sp.S.Zero)
    for state, rate in split.items():
        if rate.xreplace(nobody).xreplace(model.values) != 0:
            raise ModelError(f"[new_infections] {state}: {to_text(rate)} is not 0 when nobody is infected")
    gains = sp.Matrix(list(split.values()))
    transfers = gains - sp.Matrix([model.equations[state] for state in model.infected])
    F, V = (part.jacobian(model.infected).xreplace(nobody) for part in (gains, transfers))
    if F.has(sp.zoo, sp.nan) or V.has(sp.zoo, sp.nan):
        raise ModelError("the equations have no derivative at the disease-free state, so there is no R0")
    result = NextGeneration(model, split, free, F, within(1, lambda: V.applyfunc(_cancelled)) or V)
    with np.errstate(all="ignore"):
        if fault := _fault(model.infected, *result.numbers(model.floats)[1:]):
            raise ModelError(fault)
    return result


def _cancelled(entry: sp.Expr) -> sp.Expr:
    """An entry of V without the infection terms that cancel in it."""
    return min(entry, sp.expand_mul(entry), key=sp.count_ops)
