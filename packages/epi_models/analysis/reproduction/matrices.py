"""F and V of van den Driessche and Watmough (2002): their formulas, their conditions, and the radius of F V^-1."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import sympy as sp
from scipy.sparse.csgraph import connected_components

from ...model.errors import ModelError
from ...model.model import Formulas
from ...model.printing import to_text
from ...model.rates import Term
from ...model.structure import Structure
from ..symbolic.simplification import spectral_radius, tidy
from .derivatives import slope
from .new_infections import Infections

WRONG_SIGN = 1e-12  # an entry below this share of the largest is rounding, whatever its sign
SINGULAR = 1e-13  # and so is an eigenvalue of V
INVOLVED = 1e-9  # a state is named if it has this share in an eigenvector
FAR_FROM_RANK_ONE = 1e-6  # a second singular value above this share of the first is not rounding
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
    between = V - np.diag(np.diag(V))
    for name, wrong in (("F", WRONG_SIGN * np.abs(F).max() < -F), ("V", between > WRONG_SIGN * np.abs(V).max())):
        for i, j in np.argwhere(wrong):
            return (
                f"{name} has the wrong sign in row {infected[i]}, column {infected[j]}: more {infected[j]} would mean "
                f"less {infected[i]}. Check the values, the signs in the equations, and [new_infections]"
            )
    rounding = SINGULAR * np.abs(V).max()
    return None if np.linalg.eigvals(V).real.min() > rounding else _never_ending(infected, V, rounding)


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


def may_have_formula(K: np.ndarray) -> bool:
    """False if three or more groups all infect each other, and themselves, in no fixed proportion.

    R0 is then a root of a polynomial of high degree, and no time need be spent on it.
    """
    count, labels = connected_components(WRONG_SIGN * K.max(initial=0) < K, connection="strong")
    for block in (K[np.ix_(labels == label, labels == label)] for label in range(count)):
        sizes = np.linalg.svd(block, compute_uv=False)
        if len(block) > 2 and block.trace() > WRONG_SIGN * sizes[0] and sizes[1] > FAR_FROM_RANK_ONE * sizes[0]:
            return False
    return True


def r0_formula(F: sp.Matrix, V: sp.Matrix, state: Formulas) -> sp.Expr | None:
    """The spectral radius of F V^-1 at the disease-free `state`, or None if it has no closed form."""
    # The susceptibles stay symbols until the end, since their formulas would slow every step.
    empty = {s: value for s, value in state.items() if value == 0}
    F, V = F.xreplace(empty), V.xreplace(empty)
    # Only the rows of F that are not zero carry an eigenvalue, and they need no full inverse.
    rows = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
    K = V.T.LUsolve(F[rows, :].T).T[:, rows] if rows else sp.zeros(1)
    if (r0 := spectral_radius(K.applyfunc(tidy))) is None:
        return None
    totals = (node for node in r0.atoms(sp.Add) if node.free_symbols <= set(state))
    r0 = r0.xreplace({node: tidy(node.xreplace(state)) for node in (*totals, *state)})
    return tidy(r0) if r0.is_rational_function() else r0
