"""R0 as a formula: the spectral radius of F V^-1, for the shapes of matrix that have a usable closed form.

Entry (j, i) of V^-1 is the time that a case which begins in state i will spend in state j. Row i of F says how fast
each state infects. So a product of the two counts the new cases by one route, and a person adds those up.
"""

import itertools

import numpy as np
import sympy as sp
from scipy.linalg import matrix_balance
from scipy.sparse.csgraph import connected_components

from ...model.model import Formulas
from ..simplification import (
    bracketed,
    gains_less_losses,
    is_plainly_not_zero,
    oriented,
    tidy,
    unbracketed,
    vanishes,
)

ROUNDING = 1e-12  # an entry below this share of the largest is 0, and two sums that agree to it are equal
FAR_FROM_RANK_ONE = 1e-6  # a second singular value above this share of the first is not rounding
LARGEST_LOOP = 5  # states: the determinant of more has too many terms to multiply out


def may_have_formula(K: np.ndarray) -> bool:
    """False if three or more groups all infect each other, and themselves, in no fixed proportion and not alike.

    R0 is then a root of a polynomial of high degree, and no time need be spent on it.
    """
    if not K.size or any(np.ptp(sums) <= ROUNDING * sums.max() for sums in (K.sum(axis=0), K.sum(axis=1))):
        return True
    K = matrix_balance(K, permute=False)[0]  # so that the units of the states do not matter
    count, labels = connected_components(ROUNDING * K.max() < K, connection="strong")
    for block in (K[np.ix_(labels == label, labels == label)] for label in range(count)):
        sizes = np.linalg.svd(block, compute_uv=False)
        if len(block) > 2 and block.trace() > ROUNDING * sizes[0] and sizes[1] > FAR_FROM_RANK_ONE * sizes[0]:
            return False
    return True


class Offspring:
    """Who causes how many new cases. Each sum in F and V is a `Bracket` in these formulas, so it stays as it is."""

    def __init__(self, F: sp.Matrix, V: sp.Matrix, typical: Formulas) -> None:
        F, V = (M.applyfunc(lambda entry: bracketed(tidy(entry) if entry.is_Add else entry, typical)) for M in (F, V))
        #: the states that new infections enter. The others add only eigenvalues of 0.
        self.entries = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
        self._rates, self._times = F[self.entries, :], _times_in_states(V, self.entries)
        #: F V^-1 among the `entries`
        self.matrix = (self._rates * self._times).applyfunc(tidy) if self.entries else sp.zeros(1)

    def by_state(self) -> dict[int, sp.Expr] | None:
        """The cases that each state causes, if those add up to R0. They do where F has rank one."""
        if not _has_rank_one(self._rates):
            return None
        cases = {j: sp.factor_terms((self._times[j, :] * self._rates[:, j])[0]) for j in range(self._rates.cols)}
        return {j: number for j, number in cases.items() if number != 0}


def _times_in_states(V: sp.Matrix, entries: list[int]) -> sp.Matrix:
    """These columns of V^-1, stage by stage. States that feed each other in a loop are solved together."""
    times, starts = sp.zeros(V.rows, len(entries)), sp.eye(V.rows)[:, entries]
    for block in V.strongly_connected_components():
        loop, arriving = V.extract(block, block), starts[block, :] - V[block, :] * times
        if len(block) == 1 or len(block) > LARGEST_LOOP:
            solved = loop.LUsolve(arriving)
        else:
            adjugate = loop.adjugate().applyfunc(lambda entry: gains_less_losses(sp.expand(entry)))
            solved = adjugate * arriving / gains_less_losses(sp.expand(loop.det(method="berkowitz")))
        for row, state in enumerate(block):
            times[state, :] = solved[row, :].applyfunc(sp.factor_terms)
    return times


def r0_formula(F: sp.Matrix, V: sp.Matrix, state: Formulas, typical: Formulas) -> sp.Expr | None:
    """The spectral radius of F V^-1 at the disease-free `state`, or None if it has no closed form.

    Each difference in it is written the way round that is positive at the `typical` values.
    """
    # The susceptibles stay symbols until the end, since their formulas would slow every step.
    empty = {s: value for s, value in state.items() if value == 0}
    K = Offspring(F.xreplace(empty), V.xreplace(empty), typical).matrix
    if (common := common_sum(unbracketed(K).xreplace(state))) is not None:
        return oriented(common, typical)
    if (r0 := spectral_radius(K)) is None:
        return None
    r0 = unbracketed(tidy(r0) if r0.is_rational_function() else r0)
    totals = (node for node in r0.atoms(sp.Add) if all(term.has(*state) for term in node.args))
    return r0.xreplace({node: oriented(tidy(node.xreplace(state)), typical) for node in totals} | dict(state))


def common_sum(K: sp.Matrix) -> sp.Expr | None:
    """The sum that all columns, or all rows, of a non-negative matrix have. That is its spectral radius.

    It is R0 where a case causes as many others wherever it begins, as among commuters between like towns.
    """
    for lines in (K.T, K) if K.rows > 1 else ():
        first, *others = (sp.Add(*line) for line in lines.tolist())
        if all(vanishes(other - first) for other in others):
            return sp.factor(first)
    return None


def spectral_radius(K: sp.Matrix, powers: tuple[int, ...] = (2, 3)) -> sp.Expr | None:
    """The spectral radius of a non-negative matrix, or None if its shape gives no closed form."""
    blocks = K.strongly_connected_components()
    if len(blocks) > 1:  # strains, or groups that do not infect each other both ways
        return _largest([spectral_radius(K.extract(block, block), powers) for block in blocks])
    if _has_rank_one(K):
        return K.trace()
    for n in powers:  # host and vector take turns, so a power of K falls into blocks
        power = sp.prod([K] * (n - 1), start=K)  # K**n would multiply the entries out
        if len(blocks := power.strongly_connected_components()) > 1:
            block = min(blocks, key=len)
            inner = spectral_radius(power.extract(block, block), ())
            return None if inner is None else sp.Pow(tidy(inner), sp.Rational(1, n), evaluate=False)
    if K.rows == 2:
        return (K.trace() + sp.sqrt((K[0, 0] - K[1, 1]) ** 2 + 4 * K[0, 1] * K[1, 0])) / 2
    return None


def _largest(radii: list[sp.Expr | None]) -> sp.Expr | None:
    if None in radii:
        return None
    distinct = list(dict.fromkeys(radius for radius in radii if radius != 0))
    return sp.Max(*distinct, evaluate=False) if len(distinct) > 1 else sp.Add(*distinct)


def _has_rank_one(matrix: sp.Matrix) -> bool:
    """Whether every 2 by 2 minor through one non-zero entry vanishes."""
    M = unbracketed(matrix)
    cells = list(itertools.product(range(M.rows), range(M.cols)))
    row, column = next((cell for cell in cells if M[cell] != 0), (0, 0))
    minors = [M[i, j] * M[row, column] - M[i, column] * M[row, j] for i, j in cells]
    return not any(map(is_plainly_not_zero, minors)) and all(map(vanishes, minors))
