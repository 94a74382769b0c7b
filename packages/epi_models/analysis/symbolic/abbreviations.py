"""Names for recurring sums, such as k1 = gamma + mu, which keep the algebra quick and its results readable."""

import itertools
from collections.abc import Iterator

import sympy as sp

from ...model.model import Formulas, Model
from ...model.rates import Combination, written
from ...model.structure import Structure
from .simplification import factored, is_zero, with_positive_symbols

LONGEST = 12  # operations: a longer coefficient in a result gets a name, so that each formula fits a line


def unused_names(model: Model, names: Iterator[str]) -> Iterator[sp.Symbol]:
    """Symbols for those of `names` that the model does not use."""
    taken = {symbol.name for symbol in (*model.states, *model.parameters, *model.definitions)}
    return (sp.Symbol(name) for name in names if name not in taken)


class Abbreviations:
    """Symbols for the compound parts of formulas that are rational in one `force`."""

    def __init__(self, parts: Structure, force: sp.Symbol) -> None:
        self.force, self.typical, self._signed = force, parts.rates.typical, parts.model.may_be_negative
        self._names = unused_names(parts.model, (f"k{index}" for index in itertools.count(1)))
        self._named: dict[sp.Expr, sp.Symbol] = {}  # these keep their symbols
        self._hidden: dict[sp.Expr, sp.Symbol] = {}  # such as 1 - p and exp(-mu*tau), which are written out again

    def combination(self, total: Combination) -> sp.Expr:
        """A sum whose coefficients are linear in the force, with only products of symbols beside the force."""
        shortened = {}
        for kernel, coefficient in total.items():
            constant, slope = coefficient.xreplace({self.force: sp.S.Zero}), coefficient.diff(self.force)
            shortened[kernel] = self._product(constant) + self.force * self._product(slope)
        return written(shortened)

    def _product(self, formula: sp.Expr) -> sp.Expr:
        product = sp.S.One
        for factor in sp.Mul.make_args(sp.factor_terms(formula)):
            base, power = factor.as_base_exp() if factor.as_base_exp()[1].is_Integer else (factor, 1)
            turned = base.is_Add and base.xreplace(self.typical).is_negative
            product *= (-self._symbol(-base) if turned else self._symbol(base)) ** power
        return product

    def _symbol(self, factor: sp.Expr) -> sp.Expr:
        if factor.is_Symbol or factor.is_Rational:
            return factor
        if factor.is_Add and not any(summand.is_Number for summand in factor.args):
            return self._name(factor)
        return self._hidden.setdefault(factor, sp.Dummy())

    def _name(self, formula: sp.Expr) -> sp.Symbol:
        if formula not in self._named:
            self._named[formula] = next(self._names)
        return self._named[formula]

    def result(self, formula: sp.Expr) -> sp.Expr:
        """A formula factored, each factor gathered by powers of the force, and each long coefficient named."""
        factors = (factor.as_base_exp() for factor in sp.Mul.make_args(factored(formula)))
        pairs = [(self._gathered(base) if base.is_Add else (1, base), power) for base, power in factors]
        return sp.Mul(*(sign**power for (sign, _), power in pairs), *(base**power for (_, base), power in pairs))

    def _gathered(self, polynomial: sp.Expr) -> tuple[int, sp.Expr]:
        """A sign, and what it multiplies: a polynomial whose lowest coefficient is positive at the typical values."""
        if not polynomial.is_polynomial(self.force):
            return 1, polynomial
        rising = sp.Poly(polynomial, self.force).all_coeffs()[::-1]
        sign = -1 if self.written_out(rising[0]).xreplace(self.typical).is_negative else 1
        coefficients = (sp.factor_terms(sign * coefficient) for coefficient in rising)
        short = (self._name(c) if sp.count_ops(c) > LONGEST else c for c in coefficients)
        return sign, sp.Add(*(coefficient * self.force**power for power, coefficient in enumerate(short)))

    def shown(self, formula: sp.Expr) -> sp.Expr:
        """A formula with the hidden parts written out."""
        return formula.xreplace({symbol: part for part, symbol in self._hidden.items()})

    def written_out(self, formula: sp.Expr) -> sp.Expr:
        """A formula in the model's own symbols and the force."""
        for part, symbol in reversed(self._named.items()):
            formula = formula.xreplace({symbol: part})
        return self.shown(formula)

    def needed_by(self, formulas: sp.Basic) -> Formulas:
        """The meaning of each name that the formulas use, themselves or through another name."""
        used = set(formulas.free_symbols)
        for part, symbol in reversed(self._named.items()):
            used |= part.free_symbols if symbol in used else set()
        return {symbol: self.shown(part) for part, symbol in self._named.items() if symbol in used}

    def vanishes(self, formula: sp.Expr) -> bool:
        """Whether a formula is 0 once it is written out, as k1 - mu - gamma may be."""
        return is_zero(self.written_out(formula))

    def has_one_sign(self, formula: sp.Expr) -> bool:
        """Whether a formula plainly cannot vanish while the force and the parameters are positive."""
        marked = with_positive_symbols(self.written_out(formula), self._signed)
        return bool(marked.is_positive or marked.is_negative)
