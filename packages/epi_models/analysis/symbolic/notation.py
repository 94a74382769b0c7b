"""The names that one model's formulas share: k1, k2, ... for exit rates, and c1, c2, ... for other long sums."""

import sympy as sp

from ...model.abbreviations import Abbreviation, Names, unabbreviated
from ...model.rates import collected
from ...model.structure import Structure
from ..simplification import Bracket, bracketed, unbracketed

LONGEST = 12  # operations: a longer coefficient gets a name, so that each formula fits a line


class Notation:
    """Keeps the algebra quick and its results readable, by one symbol for each recurring sum."""

    def __init__(self, parts: Structure) -> None:
        self.parts, self.typical, self.names = parts, parts.rates.typical, Names(parts.model)
        self._named: dict[sp.Expr, Abbreviation] = {}
        rates = self.names.series("k", "h", "kappa")
        #: for each state that is left in several ways, the sum of those rates per head
        self.exit_rates: dict[sp.Symbol, Abbreviation] = {}
        for state in parts.live:
            if (rate := self._exit_rate(state)).is_Add:
                if rate not in self._named:
                    self._named[rate] = self.names.abbreviation(rate, next(rates))
                self.exit_rates[state] = self._named[rate]
        self._series = self.names.series("c", "b", "u")

    def _exit_rate(self, state: sp.Symbol) -> sp.Expr:
        losses = ((-term.coefficient, term.kernel) for term in self.parts.rates.terms[state] if not term.gain)
        return collected(losses).get(state, sp.S.Zero)

    def abbreviated(self, formula: sp.Expr) -> sp.Expr:
        """A formula with the exit rates by their names, and the model's own definitions by theirs."""
        own = {f: Abbreviation(name.name, f) for name, f in self.parts.model.definitions.items() if f.is_Add}
        return formula.xreplace(own | {name.meaning: name for name in self.exit_rates.values()})

    def with_exit_rate(self, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
        """A sum that holds the exit rate of `state`, with that rate by its name if it is then shorter."""
        if (name := self.exit_rates.get(state)) is None:
            return formula
        return min(formula, name + sp.expand(formula - name.meaning), key=sp.count_ops)

    def product(self, formula: sp.Expr) -> sp.Expr:
        """A coefficient as a product of symbols. An exit rate has its name, and any other sum is a `Bracket`."""
        for sign in (1, -1):
            if sign * formula in self._named:
                return sign * self._named[sign * formula]
        product = bracketed(sp.factor_terms(formula), self.typical)
        return product.xreplace({each: self._named.get(each.meaning, each) for each in product.atoms(Bracket)})

    def short(self, formula: sp.Expr) -> sp.Expr:
        """A formula, or a name for it if it is long. One such as k1 - g is written out if that is shorter."""
        if sp.count_ops(formula) <= LONGEST // 2:
            expanded = sp.factor_terms(sp.expand(unabbreviated(formula)))
            return min(formula, expanded, key=sp.count_ops)
        meaning = unbracketed(formula)
        if sp.count_ops(formula) > LONGEST and meaning not in self._named:
            self._named[meaning] = self.names.abbreviation(meaning, next(self._series))
        return self._named.get(meaning, formula)

    def typical_sign(self, formula: sp.Expr) -> int:
        """-1 if a formula in the parameters is negative at their typical values, and else 1."""
        return -1 if unabbreviated(formula).xreplace(self.typical).is_negative else 1
