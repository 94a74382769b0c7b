"""The signs that formulas take for granted, and the signs that follow from them exactly.

A polynomial in positive symbols is positive if all its coefficients are. To use a condition x < u as well, put
u*x/(1 + x) for x: as the new x runs over the positive numbers, the old one runs from 0 to u.
"""

from collections.abc import Iterable, Iterator

import sympy as sp
from sympy.polys.rings import PolyElement

from ...model.abbreviations import unabbreviated
from ...model.model import Formulas
from ...model.printing import to_text
from ...model.structure import Structure
from ..simplification import bracket, whole_power, with_positive_symbols

#: How a sentence of the working says what `Signs.of` does.
MULTIPLIED_OUT = "Multiplied out in the parameters, and in any differences that are assumed positive"


class Signs:
    """Decides signs where every symbol is positive, and so are the model's shares and the `assumed` formulas.

    Parameters that may be negative have no sign. States count as positive.
    """

    def __init__(self, parts: Structure, assumed: Iterable[sp.Expr] = ()) -> None:
        self._signed = frozenset(parts.model.may_be_negative)
        self.assumed = list(dict.fromkeys([*shares(parts), *assumed]))
        self._limits: dict[sp.Symbol, sp.Expr] = {}  # none holds a symbol that is limited after it
        decays = (each for rate in parts.model.equations.values() for each in rate.atoms(sp.exp))
        known = [1 - each for each in decays if with_positive_symbols(each.exp, self._signed).is_negative]
        for difference in sorted(
            [*self.assumed, *known], key=lambda each: (not each.as_coeff_Add()[0], -len(each.args))
        ):
            self._limits |= self._upper_limits(self._rational(difference))

    def of(self, formula: sp.Expr) -> int | None:
        """1, -1 or 0 if the formula has that sign at all allowed values. None if that is not shown."""
        sign: int | None = 1
        for base, power in map(whole_power, sp.Mul.make_args(sp.together(self._rational(unabbreviated(formula))))):
            factor = self._of_polynomial(base)
            if factor == 0:
                return 0 if power > 0 else None
            sign = None if factor is None or sign is None else sign * factor ** abs(int(power))
        return sign

    def _rational(self, formula: sp.Expr) -> sp.Expr:
        """A formula with a symbol for each part that is plainly positive and is not rational, such as exp(-mu*T)."""
        roots = (power for power in formula.atoms(sp.Pow) if not power.exp.is_Integer)
        parts = (*formula.atoms(sp.exp, sp.Min, sp.Max, sp.NumberSymbol), *roots)
        return formula.xreplace({p: bracket(p) for p in parts if with_positive_symbols(p, self._signed).is_positive})

    def _upper_limits(self, difference: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        """What a positive difference says of one symbol in each loss: for 1 - p - q, that q < 1 and p < 1 - q.

        Empty if it cannot be put so. A sign is then sought for more values than need be, which is safe.
        """
        losses, gains = sp.sift(sp.Add.make_args(difference), lambda term: term.could_extract_minus_sign(), binary=True)
        terms = [*gains, *(-loss for loss in losses)]
        is_plain = not any(term.has(sp.Add, sp.Function) for term in terms)
        if not gains or not is_plain or difference.free_symbols & self._signed:
            return {}
        used = set(self._limits).union(*(limit.free_symbols for limit in self._limits.values()))
        limits, left = {}, sp.Add(*gains)
        for loss in losses:
            free = [x for x in sp.Mul.make_args(loss) if x.is_Symbol and x not in used and difference.count(x) == 1]
            if not free:
                return {}
            symbol = min(free, key=str)
            limits[symbol], left = left * symbol / -loss, left + loss
            used |= loss.free_symbols
        return limits

    def _of_polynomial(self, formula: sp.Expr) -> int | None:
        if formula.is_Number:
            return int(sp.sign(formula)) if formula.is_finite else None
        if formula.is_Symbol:
            return None if formula in self._signed else 1
        symbols = formula.free_symbols.union(self._limits, *(limit.free_symbols for limit in self._limits.values()))
        ring = sp.ring(sorted(symbols, key=str), sp.QQ)[0]
        try:
            polynomial = ring.from_expr(formula)
        except ValueError:  # it holds a function with no known sign
            return None
        if not polynomial:
            return 0
        if any(polynomial.degree(ring(symbol)) for symbol in symbols & self._signed):
            return None
        for symbol, limit in reversed(self._limits.items()):
            polynomial = _below(polynomial, ring(symbol), *map(ring.from_expr, sp.fraction(sp.together(limit))))
        signs = {1 if coefficient > 0 else -1 for coefficient in polynomial.values()}
        return signs.pop() if len(signs) == 1 else None


def _below(polynomial: PolyElement, x: PolyElement, top: PolyElement, bottom: PolyElement) -> PolyElement:
    """The polynomial with (top/bottom)*x/(1 + x) for x, and its positive denominator cleared."""
    degree = polynomial.degree(x)
    top, bottom = top * x, bottom * (1 + x)
    terms = (polynomial.coeff_wrt(x, n) * top**n * bottom ** (degree - n) for n in range(degree + 1))
    return sum(terms, polynomial.ring.zero)


def shares(parts: Structure) -> list[sp.Expr]:
    """The differences that multiply a term, such as 1 - p, each turned the way in which it was read as positive."""
    coefficients = (term.coefficient for terms in parts.rates.terms.values() for term in terms)
    sums = (base for c in coefficients for f in sp.Mul.make_args(c) if (base := f.as_base_exp()[0]).is_Add)
    turned = (each if parts.rates.is_positive(each) else -each for each in sums)
    return _in_doubt(parts, turned, [])


def with_shares(formula: sp.Expr, differences: list[sp.Expr]) -> sp.Expr:
    """A formula in which each multiple of one of these differences is written as one.

    >>> d, p, w = sp.symbols("d p w")
    >>> with_shares(1 / (d - d*p + w), [1 - p])
    1/(d*(1 - p) + w)
    """

    def regrouped(*summands: sp.Expr) -> sp.Expr:
        terms = set(summands)
        for difference in differences:
            for multiple in (term / difference.args[0] for term in summands):
                pieces = {multiple * piece for piece in difference.args}
                if pieces <= terms and not multiple.is_Number and not multiple.could_extract_minus_sign():
                    terms = terms - pieces | {multiple * difference}
        return sp.Add(*terms)

    return formula.replace(sp.Add, regrouped) if differences else formula


def needed_signs(parts: Structure, F: sp.Matrix, V: sp.Matrix, state: Formulas) -> list[sp.Expr]:
    """What must be positive, beyond the parameters and the shares, for F, V and the state to have their signs."""
    transfers = (entry if i == j else -entry for (i, j), entry in V.todok().items())
    return _in_doubt(parts, map(unabbreviated, [*F, *transfers, *state.values()]), shares(parts))


def sign_assumptions(parts: Structure, signs: Signs) -> Iterator[str]:
    """What `signs` takes for granted, in words."""
    signed = ", ".join(map(str, parts.model.may_be_negative))
    yield f"every parameter but {signed} is positive" if signed else "every parameter is positive"
    yield from (f"{to_text(each)} > 0" for each in signs.assumed)


def _in_doubt(parts: Structure, formulas: Iterable[sp.Expr], granted: list[sp.Expr]) -> list[sp.Expr]:
    """Those not plainly non-negative for positive parameters and `granted` shares, less their plain factors."""

    def is_plain(formula: sp.Expr) -> bool:
        marked = with_shares(formula, granted).xreplace({share: sp.Dummy() for share in granted})
        return bool(with_positive_symbols(marked, parts.model.may_be_negative).is_nonnegative)

    products = (sp.factor_terms(formula) for formula in dict.fromkeys(formulas) if not is_plain(formula))
    cores = (sp.Mul(*(f for f in sp.Mul.make_args(product) if not is_plain(f))) for product in products)
    return [core for core in dict.fromkeys(cores) if not is_plain(core)]
