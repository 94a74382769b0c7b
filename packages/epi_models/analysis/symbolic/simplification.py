"""Steps on formulas that stay quick, and short, where sympy's general ones do not."""

import itertools
from collections.abc import Callable, Collection

import sympy as sp
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError
from sympy.solvers.solveset import NonlinearError
from sympy.utilities.iterables import strongly_connected_components

from ...model.model import Formulas

FACTORABLE_OPERATIONS, FACTORABLE_SYMBOLS = 50, 12  # beyond either, `factor` takes seconds


def tidy(formula: sp.Expr) -> sp.Expr:
    """The shorter of a formula with its common factors taken out, and the formula factored."""
    small = sp.count_ops(formula) < FACTORABLE_OPERATIONS and len(formula.free_symbols) <= FACTORABLE_SYMBOLS
    return min([sp.factor_terms(formula), *([sp.factor(formula)] if small else [])], key=sp.count_ops)


def factored(formula: sp.Expr) -> sp.Expr:
    """A formula over one denominator, and factored. A sum in many symbols only has its common factors taken out."""

    def split(base: sp.Expr) -> sp.Expr:
        return sp.factor(base) if len(base.free_symbols) <= FACTORABLE_SYMBOLS else sp.factor_terms(sp.expand(base))

    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.together(formula)))
    return sp.Mul(*((split(base) if base.is_Add else base) ** power for base, power in factors))


def oriented(product: sp.Expr, typical: Formulas) -> sp.Expr:
    """A product with each sum in it turned so as to be positive at the `typical` values: -a*(p - 1) is a*(1 - p)."""
    sign, factors = 1, []
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(product)):
        turn = base.is_Add and power.is_Integer and base.xreplace(typical).is_negative
        sign *= (-1) ** power if turn else 1
        factors.append((-base if turn else base) ** power)
    return sp.Mul(sign, *factors)


def solve_in_turn(
    equations: Formulas, shorten: Callable[[sp.Expr], sp.Expr] = factored
) -> dict[sp.Symbol, sp.Expr] | None:
    """Solve each unknown's equation, a block at a time. None unless each block is linear given those before it.

    >>> S, V, a, b = sp.symbols("S V a b")
    >>> solve_in_turn({V: S**2 - V, S: a - b*S})
    {S: a/b, V: a**2/b**2}
    """
    uses = [(x, y) for x, equation in equations.items() for y in equations if y in equation.free_symbols]
    solution: dict[sp.Symbol, sp.Expr] = {}
    for block in strongly_connected_components((list(equations), uses)):
        try:
            matrix, right = sp.linear_eq_to_matrix([equations[x] for x in block], block)
        except NonlinearError:
            return None
        if (values := _solve_linear(matrix, right)) is None:
            return None
        solution |= {x: shorten(value.xreplace(solution)) for x, value in zip(block, values, strict=True)}
    return None if any(value.has(sp.nan, sp.zoo) for value in solution.values()) else solution


def _solve_linear(matrix: sp.Matrix, right: sp.Matrix) -> sp.Matrix | None:
    """By elimination without fractions, which divides only once. None if the matrix is singular."""
    if matrix.rows == 1:
        return None if matrix[0] == 0 else right / matrix[0]
    try:
        numerators, denominator = matrix.to_DM().inv_den()
    except DMNonInvertibleMatrixError:
        return None
    return numerators.to_Matrix() * right / numerators.domain.to_sympy(denominator)


def spectral_radius(K: sp.Matrix, powers: tuple[int, ...] = (2, 3)) -> sp.Expr | None:
    """The spectral radius of a non-negative matrix, for the shapes that have a usable closed form."""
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


def _has_rank_one(K: sp.Matrix) -> bool:
    """Whether every 2 by 2 minor through one non-zero entry vanishes."""
    cells = list(itertools.product(range(K.rows), repeat=2))
    row, column = next((cell for cell in cells if K[cell] != 0), (0, 0))
    minors = [K[i, j] * K[row, column] - K[i, column] * K[row, j] for i, j in cells]
    return not any(map(_is_plainly_not_zero, minors)) and all(map(is_zero, minors))


def is_zero(formula: sp.Expr) -> bool:
    """Whether a rational function is 0 identically."""
    return formula == 0 or (not _is_plainly_not_zero(formula) and sp.cancel(formula) == 0)


def _is_plainly_not_zero(formula: sp.Expr) -> bool:
    """Whether a formula is not 0 at one point, which is quick to see."""
    symbols = sorted(formula.free_symbols, key=str)
    return formula.xreplace({s: sp.Rational(101 + i * i, 997) for i, s in enumerate(symbols)}).is_zero is False


def with_positive_symbols(formula: sp.Expr, signed: Collection[sp.Symbol]) -> sp.Expr:
    """A formula in which sympy knows every symbol to be positive, but for those that are `signed`."""
    return formula.xreplace({symbol: sp.Dummy(positive=True) for symbol in formula.free_symbols - set(signed)})
