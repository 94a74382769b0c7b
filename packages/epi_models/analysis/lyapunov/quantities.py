"""Positive names for a model's coefficients, so that the sign of a formula can be read off its terms."""

from __future__ import annotations

import copy
import itertools

import sympy as sp

from ...model.model import Formulas, Model
from ...model.names import spelled

LONGEST_FACTORED = 50  #: operations. On more, `factor` can take minutes


def plain_sign(formula: sp.Expr) -> int | None:
    """1, -1 or 0 if the formula shows that sign while its symbols are positive, and else None.

    >>> a, b = sp.symbols("a b")
    >>> plain_sign(-a * (a + b) - 1), plain_sign(a - b)
    (-1, None)
    """
    if formula.is_number:
        return 0 if formula == 0 else 1 if formula.is_positive else -1 if formula.is_negative else None
    if formula.is_Symbol or isinstance(formula, sp.exp):
        return 1
    if formula.is_Pow:
        sign = plain_sign(formula.base)
        return sign ** abs(int(formula.exp)) if sign and formula.exp.is_Integer else 1 if sign == 1 else None
    signs = [plain_sign(part) for part in formula.args]
    if None in signs or not (formula.is_Add or formula.is_Mul):
        return None
    if formula.is_Mul:
        return (-1) ** signs.count(-1)
    return signs[0] if len(set(signs)) == 1 else None


class Quantities:
    """The names made so far, in order. A Dummy, as for 1 - p, is for the algebra only and is shown written out."""

    def __init__(self, model: Model, fixed: Formulas, notation: Formulas) -> None:
        self.fixed = fixed
        self.values = dict(model.values)  #: where signs are read; each new name is added
        self.names: dict[sp.Symbol, sp.Expr] = {}
        self.meanings: dict[sp.Symbol, sp.Expr] = {}  #: the same, with no name inside
        self.rewriting: dict[sp.Symbol, sp.Expr] = {}
        self._notation = notation
        self._known: dict[sp.Expr, sp.Symbol] = {}
        self._taken = {_key(str(s)) for s in (*model.states, *model.values, *model.definitions, *notation)}

    def copy(self) -> Quantities:
        """A copy, to which one attempt can add names of its own."""
        other = copy.copy(self)
        vars(other).update({key: copy.copy(value) for key, value in vars(self).items()})
        return other

    def symbol(self, *wishes: str) -> sp.Symbol:
        """A new symbol, with the first of these names that is free, or else the last with a number."""
        stem, _, tail = wishes[-1].partition("_")
        numbered = (f"{stem}{n}_{tail}".rstrip("_") for n in itertools.count(1))
        name = next(name for name in itertools.chain(wishes, numbered) if _key(name) not in self._taken)
        self._taken.add(_key(name))
        return sp.Symbol(name)

    def numbered(self, letter: str) -> sp.Symbol:
        """The first free one of k1, k2, and so on."""
        return self.symbol(next(name for n in itertools.count(1) if _key(name := f"{letter}{n}") not in self._taken))

    def in_use(self, formula: sp.Expr, start: str = "") -> sp.Symbol | None:
        """The name that the reader already has for this formula, if one begins with `start`."""
        free = (name for name in self._notation if name.name.startswith(start) and name not in self.names)
        return next(
            (name for name in free if self._notation[name].xreplace(self.fixed).expand() == formula.expand()), None
        )

    def define(self, name: sp.Symbol, formula: sp.Expr) -> sp.Symbol:
        """Let `name` stand for a positive formula."""
        self.names[name], self.meanings[name] = formula, self.written_out(formula)
        self.values[name] = formula.xreplace(self.values)
        return name

    def written_out(self, formula: sp.Expr) -> sp.Expr:
        """The formula without these names."""
        return formula.xreplace(self.meanings)

    def exit_rate(self, coefficient: sp.Expr) -> sp.Expr:
        """The coefficient of a state in its own rate. A sum of losses becomes -k."""
        loss = sp.expand(-coefficient)
        if not (loss.is_Add and loss.free_symbols and loss.xreplace(self.values) > 0):
            return self.signed(coefficient)
        if loss not in self._known:
            name = self.in_use(loss) or self.numbered("k")
            self._known[loss] = self.define(name, self.signed(-coefficient))
        return -self._known[loss]

    def signed(self, formula: sp.Expr) -> sp.Expr:
        """An equal formula that shows its sign. A factor that does not is named, and so assumed to keep its sign."""
        if plain_sign(formula) is not None:
            return formula
        if formula.is_Mul:
            return sp.Mul(*map(self.signed, formula.args))
        if formula.is_Pow and formula.exp.is_Integer:
            return self.signed(formula.base) ** formula.exp
        if (shown := self.shown_sign(formula)) is not None:
            return shown
        if formula.is_Add and len({term.xreplace(self.values) > 0 for term in formula.args}) == 1:
            return sp.Add(*map(self.signed, formula.args))
        if not (factored := sp.factor(formula)).is_Add and formula.is_Add:
            return self.signed(factored)
        sign = 1 if formula.xreplace(self.values) > 0 else -1
        return sign * self._assumed(sign * formula)

    def shown_sign(self, formula: sp.Expr) -> sp.Expr | None:
        """An equal formula that shows its sign with no further assumption, or None."""
        if plain_sign(formula) is not None:
            return formula
        opened = formula
        for name in reversed(self.names):
            opened = opened if name.is_Dummy else opened.xreplace({name: self.names[name]})
        for form in dict.fromkeys([formula, opened, self.written_out(formula)]):
            if sp.count_ops(form) > LONGEST_FACTORED:
                break
            powers = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(form)))
            renamed = sp.Mul(*(self._renamed(base) ** exponent for base, exponent in powers))
            if plain_sign(renamed) is not None:
                return renamed
        return None

    def _renamed(self, factor: sp.Expr) -> sp.Expr:
        plain = sp.expand(self.written_out(factor))
        return self._known[plain] if plain in self._known else -self._known[-plain] if -plain in self._known else factor

    def _assumed(self, formula: sp.Expr) -> sp.Symbol:
        """A name for a difference that is positive at these values."""
        name = self._known[sp.expand(self.written_out(formula))] = self.define(sp.Dummy(), formula)
        losses, gains = sp.sift(sp.Add.make_args(formula), lambda term: plain_sign(term) == -1, binary=True)
        whole, shares = sp.Add(*gains), [-loss for loss in losses]
        if whole.is_number and all(share.is_Symbol and share not in self.names for share in shares):
            if len(shares) > 1 or self.rewriting.keys().isdisjoint(shares):  # as in 1 - p - q
                self.rewriting |= {share: whole * share / (name + sum(shares)) for share in shares}
        elif whole.is_Symbol and whole not in self.names:  # as in theta - omega
            self.rewriting.setdefault(whole, name + sum(shares))
        return name


def _key(name: str) -> str:
    """What two names share if they would be read or printed alike."""
    return spelled(name).replace("_", "")
