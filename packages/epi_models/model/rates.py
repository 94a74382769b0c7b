"""A model's rates, read once into terms: a coefficient, times a kernel that holds the states."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from .errors import located
from .limits import require_few_terms
from .model import Formulas, Model
from .terms import terms

Combination = dict[sp.Expr, sp.Expr]  #: a sum, as the coefficient of each kernel

NUDGE = sp.Rational(1, 10**9)  # stands for a value of 0 when signs are read, so that a rate switched off keeps its sign
MODELS_KEPT = 32  # how many models' readings are remembered: more than one report uses


@dataclass(frozen=True)
class Term:
    """One summand of a rate. In -beta*S*I/N the coefficient is -beta/N and the kernel is S*I."""

    coefficient: sp.Expr
    kernel: sp.Expr
    gain: bool  #: whether the coefficient is positive

    @property
    def formula(self) -> sp.Expr:
        """The term, written out."""
        return self.coefficient * self.kernel

    @property
    def factors(self) -> set[sp.Expr]:
        """What the term is proportional to, or to a power of."""
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(self.kernel))
        return {part for base, exponent in powers if not exponent.is_negative for part in sp.Mul.make_args(base)}

    @property
    def drivers(self) -> set[sp.Symbol]:
        """The symbols of the kernel that are not only in its denominator."""
        return {symbol for factor in self.factors for symbol in factor.free_symbols} | {
            symbol for power in self.kernel.atoms(sp.exp) for symbol in power.free_symbols
        }


def separated(product: sp.Expr, states: frozenset[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    """A product as its coefficient and its kernel."""
    constant, varying = sp.sift(sp.Mul.make_args(product), lambda f: states.isdisjoint(f.free_symbols), binary=True)
    return sp.Mul(*constant), sp.Mul(*varying)


def collected(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> Combination:
    """Pairs of a coefficient and a kernel, added up by kernel. Those that cancel are left out."""
    total: Combination = {}
    for coefficient, kernel in pairs:
        total[kernel] = total.get(kernel, sp.S.Zero) + coefficient
    return {kernel: coefficient for kernel, coefficient in total.items() if coefficient != 0 and kernel != 0}


def combination(formula: sp.Expr, states: frozenset[sp.Symbol]) -> Combination:
    """A formula, multiplied out and added up by kernel.

    >>> S, I, b, g = sp.symbols("S I b g")
    >>> combination(I*(b*S - g - 1), frozenset({S, I})) == {S*I: b, I: -g - 1}
    True
    """
    return collected(separated(term, states) for term in terms(formula, states & formula.free_symbols))


def as_formula(total: Combination) -> sp.Expr:
    """A combination as one formula."""
    return sp.Add(*(coefficient * kernel for kernel, coefficient in total.items()))


def typical_values(model: Model) -> Formulas:
    """The values at which signs are read: the model's own, nudged off zero.

    A parameter without a value, and time, get small unequal numbers, so that shares such as 1 - p - q are positive.
    """
    unknown = (*model.unvalued, model.clock)
    made_up = {symbol: sp.Rational(100, 1009 + 37 * index) for index, symbol in enumerate(unknown)}
    return {parameter: NUDGE if value == 0 else value for parameter, value in model.values.items()} | made_up


class Rates:
    """The terms of each state's rate."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.states = frozenset(model.states)
        self.typical = typical_values(model)
        self._read: dict[sp.Expr, tuple[Term, ...]] = {}
        self.terms = {state: self.read(rate) for state, rate in model.equations.items()}
        for state, summands in self.terms.items():
            with located(state):
                for term in summands:
                    require_few_terms(term.coefficient)

    def read(self, formula: sp.Expr) -> tuple[Term, ...]:
        """The terms of any formula in the model's symbols."""
        if formula not in self._read:
            if formula.is_Add and not self.states.isdisjoint(formula.free_symbols):
                self._read[formula] = tuple(term for part in formula.args for term in self.read(part))
            else:
                pairs = (separated(term, self.states) for term in terms(formula, self.states & formula.free_symbols))
                self._read[formula] = tuple(Term(c, kernel, self.is_positive(c)) for c, kernel in pairs)
        return self._read[formula]

    def is_positive(self, coefficient: sp.Expr) -> bool:
        """The sign at the typical values, or as written where that is 0, as for 1 - p at p = 1."""
        value = coefficient.xreplace(self.typical)
        return bool(value > 0) if value.is_real and value != 0 else not coefficient.could_extract_minus_sign()

    def at_values(self, pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> Combination:
        """Pairs of a coefficient and a kernel, at the model's values. Kernels may merge there, and terms vanish."""
        values, found = self.model.values, []
        for coefficient, kernel in pairs:
            parts = {kernel: sp.S.One}
            if not kernel.free_symbols <= self.states:
                parts = combination(kernel.xreplace(values), self.states)
            found += [(coefficient.xreplace(values) * number, part) for part, number in parts.items()]
        return collected(found)


@functools.lru_cache(maxsize=MODELS_KEPT)
def rates_of(model: Model) -> Rates:
    """The terms of a model in which each switch on parameters alone is settled. The two models share them."""
    if any(formula.has(sp.Piecewise) for formula in (*model.equations.values(), *model.definitions.values())):
        settled = model.settled()
        if (settled.equations, settled.values) != (model.equations, model.values):
            return rates_of(settled)
    return Rates(model)
