"""F and V of van den Driessche and Watmough (2002): their formulas, their conditions, and the radius of F V^-1."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import sympy as sp
from scipy.linalg import matrix_balance

from ...model.errors import ModelError
from ...model.printing import to_text
from ...model.rates import Term
from ...model.structure import Structure
from ..steady_states.linearisation import fastest_rate, rates_field
from .derivatives import slope
from .new_infections import Infections

WRONG_SIGN = 1e-12  # an entry below this share of the largest is rounding, whatever its sign
SINGULAR = 1e-13  # and so is an eigenvalue of V
INVOLVED = 1e-9  # a state is named if it has this share in an eigenvector
NO_DERIVATIVE = "the equations have no derivative at the disease-free state, so there is no R0"


def linearised(cases: Infections) -> tuple[sp.Matrix, sp.Matrix]:
    """F and V, with the uninfected states left as symbols: the slopes of the new infections, and of the transfers."""
    parts = cases.parts
    for state, terms in cases.terms.items():
        if parts.rates.at_values(parts.without_infection(terms)):
            raise ModelError(
                f"[new_infections] {state}: {to_text(cases.rates[state])} is not 0 when nobody is infected"
            )
    F = sp.Matrix([_slopes(parts, terms) for terms in cases.terms.values()])
    V = sp.Matrix([_transfers(parts, parts.rates.terms[state], terms) for state, terms in cases.terms.items()])
    if F.has(sp.zoo, sp.nan) or V.has(sp.zoo, sp.nan):
        raise ModelError(NO_DERIVATIVE)
    return F, V


def _slopes(parts: Structure, terms: Iterable[Term]) -> list[sp.Expr]:
    row: dict[sp.Symbol, list[sp.Expr]] = {state: [] for state in parts.model.infected}
    for term in terms:
        for state in term.kernel.free_symbols & parts.infected:
            row[state].append(term.coefficient * slope(parts, term.kernel, state))
    return [sp.Add(*summands) for summands in row.values()]


def _transfers(parts: Structure, rate: Sequence[Term], new: Sequence[Term]) -> list[sp.Expr]:
    """A row of V: the slopes of the new infections less the whole rate. What is in both cancels first."""
    only_new, only_rate = Counter(new) - Counter(rate), Counter(rate) - Counter(new)
    pairs = zip(_slopes(parts, only_new.elements()), _slopes(parts, only_rate.elements()), strict=True)
    entries = (gain - whole for gain, whole in pairs)
    return [min(entry, sp.expand_mul(entry), key=sp.count_ops) if entry != 0 else entry for entry in entries]


def zero_powers(matrix: sp.Matrix) -> set[sp.Pow]:
    """The factors 0^(p - 1) that a power such as I^p leaves in its slope."""
    return {power for power in matrix.atoms(sp.Pow) if power.base == 0}


def fault(infected: Sequence[sp.Symbol], F: np.ndarray, V: np.ndarray) -> str | None:
    """Why F and V do not define a threshold, if they do not."""
    if not (np.isfinite(F).all() and np.isfinite(V).all()):
        return "F or V is not finite at the disease-free state (a division by zero, or a power below 1?)"
    if (F < 0).any() or np.count_nonzero(V > 0) > np.count_nonzero(V.diagonal() > 0):
        F, V = _in_like_units(F, V)
    between = V - np.diag(V.diagonal())
    for name, wrong in (("F", WRONG_SIGN * np.abs(F).max() < -F), ("V", between > WRONG_SIGN * np.abs(V).max())):
        for i, j in np.argwhere(wrong):
            return wrong_sign(name, infected[i], infected[j])
    rounding = SINGULAR * np.abs(V.diagonal()).max()  # the diagonal holds rates per head, which have no other unit
    if np.linalg.eigvals(V).real.min() > rounding:
        return None
    return _never_ending(infected, _in_like_units(F, V)[1], rounding)


def _in_like_units(F: np.ndarray, V: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """F and V with each state in a unit that makes the entries alike in size, as germs are not beside people."""
    units = matrix_balance(np.abs(F) + np.abs(V), permute=False, separate=True)[1][0]
    return F * units / units[:, None], V * units / units[:, None]


def _never_ending(infected: Sequence[sp.Symbol], V: np.ndarray, rounding: float) -> str:
    values, vectors = np.linalg.eig(V)
    stuck = vectors[:, values.real <= max(rounding, values.real.min())]
    involved = list(itertools.compress(infected, np.abs(stuck).max(axis=1) > INVOLVED))
    if values.real.min() < -rounding:
        return (
            f"V is not an M-matrix: {', '.join(map(str, involved))} can grow with no new infection. "
            "Put that growth in [new_infections], and every other new infection too"
        )
    return no_outflow(involved, infected)


def wrong_sign(matrix: str, row: sp.Symbol, column: sp.Symbol) -> str:
    """The message for an entry of F that is negative, or one of V that is positive off the diagonal."""
    return (
        f"{matrix} has the wrong sign in row {row}, column {column}: more {column} would mean less {row}. "
        "Check the values, the signs in the equations, and [new_infections]"
    )


def require_derivative(parts: Structure, point: np.ndarray, values: np.ndarray) -> None:
    """Raise a ModelError unless the infected states' rates are close to linear there, as sqrt(I*W) is not."""
    infected = [parts.model.states.index(state) for state in parts.model.infected]
    if not np.isfinite(rates_field(parts).jacobian(point, values, infected, fastest_rate(parts))).all():
        raise ModelError(NO_DERIVATIVE)


def no_outflow(stuck: Sequence[sp.Symbol], infected: Sequence[sp.Symbol]) -> str:
    """The message for infected states that nothing leaves."""
    cause = f"V is singular: nothing ever leaves {', '.join(map(str, stuck))}"
    if len(stuck) == len(infected):  # as in the SI model
        return f"{cause} while cases are few, so one case goes on infecting for ever. R0 needs an outflow"
    return f"{cause}. Give it an outflow, or do not list it as infected"


def next_generation_matrix(F: np.ndarray, V: np.ndarray) -> np.ndarray:
    """F V^-1, among the states that new infections enter. The others add only eigenvalues of 0."""
    entered = F.any(axis=1)
    return np.linalg.solve(V.T, F[entered].T).T[:, entered]


def radius(F: np.ndarray, V: np.ndarray) -> float:
    """R0 as a number: the spectral radius of F V^-1.

    >>> radius(np.array([[0, 6.0], [0, 0]]), np.array([[1, 0], [-1, 2.0]]))  # SEIR
    3.0
    """
    return float(np.abs(np.linalg.eigvals(next_generation_matrix(F, V))).max(initial=0))
