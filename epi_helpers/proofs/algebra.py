"""The exact algebra under the checks: is a formula zero, is it positive, is it non-zero at a point?"""

import functools
import math
import operator
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.evalf import PrecisionExhausted
from sympy.polys.rings import PolyElement, PolyRing

from epi_models.model.errors import CheckFailed

#: Digits that sympy must be sure of before a number's sign is trusted. Any is enough; this is a wide margin.
SURE_DIGITS = 30
FACTORED_TERMS = 60
#: The functions that may be evaluated in rounded numbers. One that jumps makes a whole unit of a rounding error.
_CONTINUOUS = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.Abs)


class Psi(sp.Function):
    """Ψ(x) = x - 1 - ln x, which is positive for every positive x but 1."""

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if x == 1 else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 - 1 / self.args[0]


def without_psi(formula: sp.Expr) -> sp.Expr:
    """The formula with each Ψ written out."""
    return formula.replace(Psi, lambda x: x - 1 - sp.log(x))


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


def _logarithms_split(formula: sp.Expr) -> sp.Expr:
    """The formula with each ln(a*b/c) as ln|a| + ln|b| - ln|c|, and a symbol for each of those.

    That is exact wherever the logarithms are real. One is left alone if its argument is no ratio of polynomials, or
    cannot be positive beside an earlier one, as with ln(x - 1) and ln(1 - x).
    """
    names: dict[sp.Expr, sp.Dummy] = defaultdict(sp.Dummy)
    sign_of_product: dict[frozenset[sp.Expr], bool] = {frozenset(): True}

    def split(argument: sp.Expr) -> sp.Expr:
        ratio = as_ratio(argument)
        if ratio is None or not ratio.top:
            return sp.log(argument)
        constant, above = ratio.top.factor_list()
        powers = [*above, *((factor, -power) for factor, power in ratio.bottom.items())]
        size = sp.QQ.to_sympy(constant * math.prod(factor.LC**power for factor, power in powers))
        parts = [(factor.monic().as_expr(), power) for factor, power in powers]
        unsigned = frozenset(part for part, power in parts if power % 2 and not has_positive_coefficients(part))
        if sign_of_product.setdefault(unsigned, bool(size > 0)) != (size > 0):
            return sp.log(argument)
        return sp.Add(*(power * names[part] for part, power in [*parts, *sp.factorrat(abs(size)).items()]))

    return formula.replace(sp.log, split)


def is_zero(formula: sp.Expr) -> bool:
    """Whether the formula was shown to vanish wherever it is real. Roots and other functions rest on `simplify`."""
    formula = without_psi(formula)
    ratio = as_ratio(_logarithms_split(formula))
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


def unsigned_factors(formula: sp.Expr) -> list[sp.Expr]:
    """The factors with terms of both signs, which are what denies a certificate. A long formula is not factored."""
    ratio = as_ratio(formula)
    if ratio is None or len(ratio.top) > FACTORED_TERMS:
        return []
    factors = [*(factor for factor, _ in ratio.top.factor_list()[1]), *ratio.bottom]
    return [factor.as_expr() for factor in factors if min(factor.values()) < 0 < max(factor.values())]


def sure_sign(value: sp.Expr) -> int | None:
    """The sign of a real number. None if it is not one, or cannot be told from zero.

    sympy's own error bound does not reach inside every function, so it takes tanh of a rounding error for a number.
    Rounding errors change with the precision, so the digits must also come out the same at a far higher one.
    """
    if value.is_Rational:
        return int(sp.sign(value))
    if not all(isinstance(function, _CONTINUOUS) for function in value.atoms(sp.Function)):
        return None
    try:
        rough, fine = (value.evalf(digits, strict=True) for digits in (SURE_DIGITS, 10 * SURE_DIGITS))
    except PrecisionExhausted:
        return None
    if not all(each.is_Number and each.is_finite for each in (rough, fine)):
        return None
    return int(sp.sign(fine)) if abs(rough - fine) < abs(fine) / 10**10 else None


def _allowed_value(symbol: sp.Symbol, prime: int, size: sp.Rational) -> sp.Rational | None:
    """A value that meets what was declared of the symbol, such as being negative or whole."""
    choices = map(sp.Rational, (prime * size, -prime * size, prime, -prime, 2 * prime, -2 * prime, 0))
    return next((value for value in choices if check_assumptions(value, against=symbol)), None)


def probes(symbols: Collection[sp.Symbol]) -> Iterator[dict[sp.Symbol, sp.Rational]]:
    """A few fixed rational points, small and large, whose coordinates are unlike and unevenly spaced.

    They are positive unless a symbol is declared otherwise. At a negative rate, sqrt(a*b)/q is not sqrt(a*b/q**2).
    """
    for shift, size in enumerate((sp.Rational(1, 211), sp.Rational(3, 2), sp.Rational(1, 23))):
        ordered = enumerate(sorted(symbols, key=str, reverse=shift == 1))
        point = {
            symbol: _allowed_value(symbol, sp.prime(3 + index + shift * index**2), size) for index, symbol in ordered
        }
        if None not in point.values():
            yield point


def _real_value(formula: sp.Expr, point: dict[sp.Symbol, sp.Rational]) -> sp.Expr | None:
    """The formula at the point, if it and each root and logarithm in it are real numbers there."""
    roots = [power for power in formula.atoms(sp.Pow) if not power.exp.is_Integer]
    try:
        values = [part.xreplace(point) for part in (formula, *roots, *formula.atoms(sp.log))]
    except (TypeError, ValueError):  # a min, max or condition on numbers that sympy cannot compare
        return None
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
