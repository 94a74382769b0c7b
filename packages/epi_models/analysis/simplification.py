"""Steps on formulas that stay quick, and short, where sympy's general ones do not."""

from collections.abc import Callable, Collection

import sympy as sp
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError
from sympy.solvers.solveset import NonlinearError
from sympy.utilities.iterables import strongly_connected_components

from ..model.abbreviations import Abbreviation, unabbreviated
from ..model.model import Formulas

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
        turn = power.is_Integer and _is_negative_sum(base, typical)
        sign *= (-1) ** power if turn else 1
        factors.append((-base if turn else base) ** power)
    return sp.Mul(sign, *factors)


def _is_negative_sum(formula: sp.Expr, typical: Formulas) -> bool:
    if not formula.is_Add:
        return False
    only_losses = all(term.could_extract_minus_sign() for term in formula.args)
    return only_losses or bool(unabbreviated(formula).xreplace(typical).is_negative)


def compact(formula: sp.Expr, typical: Formulas) -> sp.Expr:
    """A sum as a product where that is shorter, with its differences turned as by `oriented`."""
    if not formula.is_Add:
        return oriented(formula, typical)
    return min(formula, oriented(tidy(formula), typical), key=sp.count_ops)


class Bracket(Abbreviation):
    """A sum such as 1 - p, or a function's value, that the algebra must leave whole."""


def bracket(formula: sp.Expr) -> Bracket:
    """The one symbol that stands for `formula`."""
    return Bracket(f"({formula})", formula)


def bracketed(product: sp.Expr, typical: Formulas) -> sp.Expr:
    """A product with a symbol for each factor that is no symbol or number, turned as by `oriented`."""
    result = sp.S.One
    for base, power in map(whole_power, sp.Mul.make_args(product)):
        turn = -1 if _is_negative_sum(base, typical) else 1
        result *= (base if base.is_Symbol or base.is_Rational else turn * bracket(turn * base)) ** power
    return result


def whole_power(factor: sp.Expr) -> tuple[sp.Expr, int]:
    """A factor as a base and a whole exponent."""
    base, power = factor.as_base_exp()
    return (base, power) if power.is_Integer else (factor, 1)


def unbracketed(formula: sp.Expr) -> sp.Expr:
    """A formula with its brackets written out, and its other abbreviations kept."""
    return unabbreviated(formula, Bracket)


def gains_less_losses(formula: sp.Expr) -> sp.Expr:
    """A sum as its positive terms less its negative ones, each with its common factors taken out.

    >>> a, b, c, k = sp.symbols("a b c k")
    >>> gains_less_losses(k**2 - a*b - a*c)
    -a*(b + c) + k**2
    """
    losses, gains = sp.sift(sp.Add.make_args(formula), lambda term: term.could_extract_minus_sign(), binary=True)
    return sp.factor_terms(sp.factor_terms(sp.Add(*gains)) - sp.factor_terms(-sp.Add(*losses)))


def solve_in_turn(
    equations: Formulas, shorten: Callable[[sp.Expr], sp.Expr] = factored
) -> dict[sp.Symbol, sp.Expr] | None:
    """Solve each unknown's equation, a block at a time. None unless each block is linear given those before it.

    >>> S, V, a, b = sp.symbols("S V a b")
    >>> solve_in_turn({V: S**2 - V, S: a - b*S})
    {S: a/b, V: a**2/b**2}
    """
    solution: dict[sp.Symbol, sp.Expr] = {}
    for block in blocks_in_turn(equations):
        try:
            matrix, right = sp.linear_eq_to_matrix([equations[x] for x in block], block)
        except NonlinearError:
            return None
        if (values := _solve_linear(matrix, right)) is None:
            return None
        solution |= {x: shorten(value.xreplace(solution)) for x, value in zip(block, values, strict=True)}
    return None if any(value.has(sp.nan, sp.zoo) for value in solution.values()) else solution


def blocks_in_turn(equations: Formulas) -> list[list[sp.Symbol]]:
    """The unknowns in blocks, such that the equations of each use only its own unknowns and earlier ones."""
    uses = [(x, y) for x, equation in equations.items() for y in equations if y in equation.free_symbols]
    return strongly_connected_components((list(equations), uses))


def _solve_linear(matrix: sp.Matrix, right: sp.Matrix) -> sp.Matrix | None:
    """By elimination without fractions, which divides only once. None if the matrix is singular."""
    if matrix.rows == 1:
        return None if matrix[0] == 0 else right / matrix[0]
    try:
        numerators, denominator = matrix.to_DM().inv_den()
    except DMNonInvertibleMatrixError:
        return None
    return numerators.to_Matrix() * right / numerators.domain.to_sympy(denominator)


def vanishes(formula: sp.Expr) -> bool:
    """Whether a rational function is 0 identically."""
    return formula == 0 or (not is_plainly_not_zero(formula) and sp.cancel(formula) == 0)


def is_plainly_not_zero(formula: sp.Expr) -> bool:
    """Whether a formula is not 0 at one point, which is quick to see."""
    symbols = sorted(formula.free_symbols, key=str)
    return formula.xreplace({s: sp.Rational(101 + i * i, 997) for i, s in enumerate(symbols)}).is_zero is False


def with_positive_symbols(formula: sp.Expr, signed: Collection[sp.Symbol]) -> sp.Expr:
    """A formula in which sympy knows every symbol to be positive, but for those that are `signed`."""
    return formula.xreplace({symbol: sp.Dummy(positive=True) for symbol in formula.free_symbols - set(signed)})
