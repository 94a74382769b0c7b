"""The exact algebra under the checks: is a formula zero, is it positive, is it non-zero at a point?"""

import functools
import math
import operator
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.evalf import PrecisionExhausted
from sympy.polys.rings import PolyElement, PolyRing

from epi_models.model.errors import CheckFailed

#: Digits that sympy must be sure of before a number's sign is trusted. Any is enough; this is a wide margin.
SURE_DIGITS = 30


@dataclass(frozen=True)
class Ratio:
    """A polynomial over a product of irreducible ones, each with its power.

    Keeping the denominator factored spares the gcds on which `cancel` and `simplify` spend minutes.
    """

    top: PolyElement
    bottom: Counter[PolyElement]


def _product(factors: Counter[PolyElement], ring: PolyRing) -> PolyElement:
    return math.prod((factor**power for factor, power in factors.items()), start=ring.one)


def _sum(parts: list[Ratio], ring: PolyRing) -> Ratio:
    common = functools.reduce(operator.or_, (part.bottom for part in parts))
    return Ratio(sum(part.top * _product(common - part.bottom, ring) for part in parts), common)


def _power(base: Ratio, exponent: int, ring: PolyRing) -> Ratio:
    if exponent < 0:
        if not base.top:
            raise CheckFailed("a division by zero")
        constant, factors = base.top.factor_list()
        base = Ratio(_product(base.bottom, ring) / constant, Counter(dict(factors)))
    powers = {factor: count * abs(exponent) for factor, count in base.bottom.items()}
    return Ratio(base.top ** abs(exponent), Counter(powers))


def as_ratio(formula: sp.Expr) -> Ratio | None:
    """The formula multiplied out, or None if it is not a ratio of polynomials with rational coefficients."""
    ring = sp.ring([*sorted(formula.free_symbols, key=str), sp.Dummy()], sp.QQ)[0]  # a ring needs one symbol at least

    @functools.cache
    def convert(node: sp.Expr) -> Ratio:
        if node.is_Add:
            return _sum([convert(term) for term in node.args], ring)
        if node.is_Mul:
            parts = [convert(factor) for factor in node.args]
            return Ratio(math.prod(part.top for part in parts), sum((part.bottom for part in parts), Counter()))
        if node.is_Pow and node.exp.is_Integer:
            return _power(convert(node.base), int(node.exp), ring)
        return Ratio(ring.from_expr(node), Counter())

    try:
        return convert(formula)
    except ValueError:
        return None


def is_zero(formula: sp.Expr) -> bool:
    """Whether the formula was shown to vanish wherever it is defined. One that is not rational rests on `simplify`."""
    ratio = as_ratio(formula)
    return bool(sp.simplify(formula) == 0) if ratio is None else not ratio.top


def _never_vanishes(polynomial: PolyElement) -> bool:
    """Whether a term is left when the symbols that are declared non-negative, and so may be zero, are zero."""
    may_be_zero = [i for i, s in enumerate(polynomial.ring.symbols) if s.is_nonnegative and not s.is_positive]
    return any(not any(powers[i] for i in may_be_zero) for powers in polynomial)


def has_positive_coefficients(formula: sp.Expr, strict: bool = True) -> bool:
    """The sign certificate: a ratio of polynomials with positive coefficients is positive when its symbols are.

    >>> x, y = sp.symbols("x y")
    >>> has_positive_coefficients(1 - x / (x + y)), has_positive_coefficients(x - y)
    (True, False)
    """
    ratio = as_ratio(formula)
    if ratio is None or any(symbol.is_positive is False for symbol in formula.free_symbols):
        return False
    top = ratio.top
    for factor in ratio.bottom.elements():
        if all(coefficient < 0 for coefficient in factor.values()):
            top = -top
        elif any(coefficient < 0 for coefficient in factor.values()):  # its sign is unknown, so it has to cancel
            top, remainder = top.div(factor)
            if remainder:
                return False
    return all(coefficient > 0 for coefficient in top.values()) and (not strict or _never_vanishes(top))


def sure_sign(value: sp.Expr) -> int | None:
    """The sign of a real number. None if it is not one, or cannot be told from zero."""
    if not value.is_Rational:
        try:
            value = value.evalf(SURE_DIGITS, strict=True)
        except PrecisionExhausted:
            return None
    return int(sp.sign(value)) if value.is_Number and value.is_finite else None


def _allowed_value(symbol: sp.Symbol, prime: int, size: sp.Rational) -> sp.Rational | None:
    """A value that meets what was declared of the symbol, such as being negative or whole."""
    choices = map(sp.Rational, (prime * size, -prime * size, prime, -prime, 2 * prime, -2 * prime, 0))
    return next((value for value in choices if check_assumptions(value, against=symbol)), None)


def probes(symbols: Collection[sp.Symbol]) -> Iterator[dict[sp.Symbol, sp.Rational]]:
    """A few fixed rational points, small and large, whose coordinates are unlike and unevenly spaced."""
    for shift, size in enumerate((sp.Rational(1, 211), sp.Rational(3, 2), sp.Rational(-1, 223))):
        ordered = enumerate(sorted(symbols, key=str, reverse=shift == 1))
        point = {
            symbol: _allowed_value(symbol, sp.prime(3 + index + shift * index**2), size) for index, symbol in ordered
        }
        if None not in point.values():
            yield point


def _real_value(formula: sp.Expr, point: dict[sp.Symbol, sp.Rational]) -> sp.Expr | None:
    """The formula at the point, if it and each root and logarithm in it are real numbers there."""
    roots = [power for power in formula.atoms(sp.Pow) if not power.exp.is_Integer]
    values = [part.xreplace(point) for part in (formula, *roots, *formula.atoms(sp.log))]
    return values[0] if all(value.is_number and value.is_real for value in values) else None


def differ_somewhere(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> bool:
    """Whether, at some point, the two formulas of some pair are unequal real numbers."""
    for left, right in pairs:
        for point in probes(left.free_symbols | right.free_symbols):
            one, other = _real_value(left, point), _real_value(right, point)
            if one is not None and other is not None and sure_sign(one - other):
                return True
    return False


@functools.lru_cache(maxsize=4096)
def _vanishes(denominator: sp.Expr) -> bool:
    """A non-zero value at one point settles it, which is far quicker than multiplying out."""
    return not differ_somewhere([(denominator, sp.S.Zero)]) and is_zero(denominator)


def divides_by_zero(formula: sp.Expr) -> bool:
    """Whether a denominator is zero for all values, as in 1/((x + 1)**2 - x**2 - 2*x - 1)."""
    denominators = (power.base for power in formula.atoms(sp.Pow) if power.exp.is_negative)
    return any(_vanishes(each) for each in denominators if not each.is_Atom)
