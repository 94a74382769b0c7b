"""The proof for the endemic state, as a student would write it: the function, the table, the signs, LaSalle."""

import itertools
import re
from collections.abc import Iterator, Sequence

import sympy as sp

from epi_helpers.proofs.global_stability import EndemicProof
from epi_models.analysis.symbolic import Sentence
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import Formulas
from epi_models.model.certificates import Column
from epi_models.model.rates import combination

from .blocks import Block, InOrder, Table, Words, equal, formula, paragraph
from .global_proof import STABLE, Writer, is_general, shown, times, with_values

Psi = sp.Function("Psi")
GRID = 56  #: characters, up to which the table has a column for each state. Otherwise each row lists its entries


class EndemicWriter(Writer):
    """Writes out an `EndemicProof`."""

    accepted: EndemicProof

    def __init__(self, proof: EndemicProof, defined: Formulas) -> None:
        super().__init__(proof, defined)
        self.columns, self.rows, self.rest = proof.certificate.columns, proof.certificate.rows, proof.certificate.rest
        self.y = self.names.new("y", "z", "u", "v")
        self.ratios = {x: self.names.new(f"{self.y}_{x}") for x in self.rest}

    def of_kind(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns if column.kind in kinds]

    def psi(self, monomial: sp.Expr) -> sp.Expr:
        return Psi(monomial.xreplace(self.ratios))

    def deviation(self, total: sp.Expr) -> sp.Expr:
        return total - total.xreplace(self.rest)

    def theorem(self) -> Iterator[Block]:
        opening = "If there is a positive equilibrium, it" if is_general(self.accepted) else "The positive equilibrium"
        others = " and no state negative" * (len(self.accepted.positive) < len(self.reduced.model.states))
        text = f"{opening} {STABLE} with {{}} positive{others}."
        yield paragraph(*self.hypotheses(), say(text, self.accepted.positive), *self.closed_totals(), label="Theorem.")

    def proof(self) -> Iterator[Block]:
        yield from self.reduction()
        yield from self._function()
        yield from self._with_squares() if self.of_kind("square") else self._with_table()
        yield paragraph(*self._lasalle(), *self.ending(), *self._boundary(), label="LaSalle's step.")

    def _part(self, column: Column, weight: sp.Expr = sp.S.One) -> sp.Expr:
        x = column.subject
        if column.kind == "volterra":
            return weight * self.rest[x] * self.psi(x)
        if column.kind == "concave":
            (state,) = self.system.saturating[x].free_symbols & self.ratios.keys()
            return times(weight, self.psi(state) - self.psi(x))
        size = sp.S.Half if column.kind == "square" else column.factor.xreplace(self.ratios)
        return weight * size * self.deviation(x) ** 2

    def _function(self) -> Iterator[Block]:
        x, y = self.accepted.positive[0], self.y
        text = (
            "A star marks a value at the equilibrium. Write {} and so on, and {}, which is positive except at {}. Take"
        )
        opening = say(
            text, equal(self.ratios[x], x / self.rest[x]), equal(Psi(y), y - 1 - sp.log(y)), equal(y, sp.S.One)
        )
        yield paragraph(opening, label="The function.")
        yield self.line(self.L, "=", InOrder(*(self._part(c, c.weight) for c in self.of_kind("volterra", "square"))))
        yield from self.where(*(column.weight for column in self.of_kind("volterra", "square")))
        yield Sentence(
            "Each weight is positive. So the function is least at the equilibrium, and its level sets are compact."
        )

    def _with_table(self) -> Iterator[Block]:
        f, x = self.names.new("f", "q", "F"), self.accepted.positive[0]
        star = sp.Symbol(f"{f}_star")
        text = (
            "The terms of each rate add up to 0 at the equilibrium. So a gain {} in the rate of {} adds {} to the "
            "slope of {}, and a loss takes that much away. The same holds for each other state."
        )
        share = times(star, InOrder(Psi(f / star), -Psi(f / (star * self.ratios[x]))))
        sentences = [say(text, f, x, share, self.rest[x] * self.psi(x)), *self._concavity()]
        if extra := [self._part(column, column.weight) for column in self.of_kind("concave", "remainder")]:
            text = "Add {} to the slope as well. That is never negative, so {} is at most the table's sum."
            sentences.append(say(text, [shown(self.accepted, each) for each in extra], self.rate(self.L)))
        yield paragraph(*sentences, "The table collects equal terms, with the weights.", label="The table.")
        yield from self.where(*extra, word="Here")
        yield self._table(say("The terms of {}" + (", with what was added." if extra else "."), self.rate(self.L)))
        yield paragraph("The totals follow from the definitions of the weights and exit rates.", label="The signs.")
        yield from self._balances()
        yield say("No total is positive, so {}.", self.rate(self.L) <= 0)

    def _balances(self) -> Iterator[Block]:
        """The equilibrium's equations that a row needs, and the multiple of each that its entries hold."""
        needed = {monomial: row for monomial, row in self.rows.items() if row.balances}
        states = [x for x in self.system.core if any(x in row.balances for row in needed.values())]
        names = {x: self.names.new(f"B_{x}", f"Z_{x}") for x in states}
        if names:
            yield Sentence("They also need the rates at the equilibrium, which are 0:")
        for x, name in names.items():
            yield self.line(name, "=", self.system.rates[x].xreplace(self.rest))
        for monomial, row in needed.items():
            whole = InOrder(*filter(None, [row.total, *(c * names[x] for x, c in row.balances.items())]))
            yield say("The entries of {} add up to {}.", self.psi(monomial), shown(self.accepted, whole))

    def _concavity(self) -> Iterator[Words]:
        for g in (column.subject for column in self.of_kind("concave")):
            (x,) = self.system.saturating[g].free_symbols & self.ratios.keys()
            text = "Since {} rises from 0 and is concave, {} lies between 1 and {}, and {}."
            yield say(text, g, self.ratios[g], self.ratios[x], sp.Le(self.psi(g), self.psi(x), evaluate=False))

    def _table(self, caption: Words) -> Table:
        def entry(column: Column, monomial: sp.Expr) -> sp.Expr:
            return shown(self.accepted, column.weight * column.entries[monomial])

        labels = [c.subject if c.kind != "remainder" else self.deviation(c.subject) ** 2 for c in self.columns]
        longest = (max(len(re.sub(r"_star|\*", "", str(entry(c, m)))) for m in c.entries) for c in self.columns)
        is_grid = sum(length + 4 for length in longest) <= GRID
        rows: list[list[Words]] = []
        for monomial in sorted(self.rows, key=lambda m: (self.rows[m].total != 0, sp.count_ops(m))):
            cells = [formula(entry(c, monomial)) if monomial in c.entries else "" for c in self.columns]
            if not is_grid:
                pairs = [
                    (x, entry(c, monomial)) for x, c in zip(labels, self.columns, strict=True) if monomial in c.entries
                ]
                cells = [Sentence("; ".join(["{}: {}"] * len(pairs)), tuple(itertools.chain(*pairs)))]
            rows.append([formula(self.psi(monomial)), *cells, formula(shown(self.accepted, self.rows[monomial].total))])
        middle = list(map(formula, labels)) if is_grid else ["Coefficient, by the state that it comes from"]
        return Table(["Term", *middle, "Total"], rows, caption)

    def _with_squares(self) -> Iterator[Block]:
        yield paragraph("With the equilibrium's equations taken off, the parts have the slopes", label="The signs.")
        slopes = {self._part(column): self._slope(column) for column in self.of_kind("volterra", "square")}
        yield from (self.line(self.rate(part), "=", slope) for part, slope in slopes.items())
        yield from self._concavity()
        yield Sentence("With the weights, the mixed products cancel or complete a square:")
        terms = [-self._part(column, column.weight) for column in self.of_kind("remainder", "concave")]
        terms += [row.total * self.psi(monomial) for monomial, row in self.rows.items() if row.total != 0]
        yield self.line(self.rate(self.L), "=", InOrder(*terms))
        yield from self.where(*terms)
        yield say("No term is positive, so {}.", self.rate(self.L) <= 0)

    def _slope(self, column: Column) -> sp.Expr:
        """(X - X*) times the change since the equilibrium in X', or for a Volterra term in X'/X."""
        total = column.subject
        rate = sp.Add(*(self.system.rates[x] for x in sp.Add.make_args(total)))
        changes = []
        for kernel, coefficient in combination(rate, frozenset(self.rest)).items():
            kernel = kernel / total if column.kind == "volterra" else kernel
            plain = sp.expand(self.reduced.written_out(coefficient))
            if kernel != 1 and plain != 0:
                changes.append(times(plain if coefficient.is_Add else coefficient, self.deviation(kernel)))
        return times(sp.S.One, self.deviation(total), InOrder(*changes))

    def _lasalle(self) -> Iterator[Words]:
        known: Formulas = {}
        for step in self.accepted.lasalle:
            facts = self._facts({x: value for x, value in step.ratios.items() if known.get(x) != value})
            if step.constant is None:
                yield say(
                    "On a solution that keeps {}, each negative term vanishes, so {}.",
                    equal(self.rate(self.L), sp.S.Zero),
                    facts,
                )
            else:
                yield say(
                    "Then {} is constant, and {} gives {}.",
                    step.constant,
                    equal(self.rate(step.constant), sp.S.Zero),
                    facts,
                )
            known = step.ratios
        yield "So the equilibrium is the only such solution, and LaSalle's invariance principle gives the theorem."

    def _facts(self, ratios: Formulas) -> Sequence[sp.Rel]:
        """x = x* where a ratio is 1, and else the ratio in terms of others."""
        ordered = sorted((x for x in self.rest if x in ratios), key=lambda x: ratios[x] != 1)
        return [
            equal(x, self.rest[x])
            if ratios[x] == 1
            else equal(self.ratios[x], shown(self.accepted, ratios[x]).xreplace(self.ratios))
            for x in ordered
        ]

    def _boundary(self) -> Iterator[Words]:
        """Which starts on the boundary move inside at once."""
        infected = [x for x in self.accepted.positive if x in self.reduced.model.infected]
        if len(self.accepted.positive) > 1 and infected and all(self._spreads(x) for x in infected):
            text = "A start with no negative state is covered too if it has {}, since all are positive at once."
            some = Sentence(" or ".join(["{}"] * len(infected)), tuple(x > 0 for x in infected))
            yield Sentence(text.format(some.text), some.formulas)

    def _spreads(self, first: sp.Symbol) -> bool:
        """Whether every state has only losses that vanish with it, and a gain that `first` leads to."""
        gains = {}
        for x in self.system.core:
            terms = combination(self.system.rates[x], frozenset(self.rest)).items()
            needs = [(k.xreplace(self.system.saturating), self.reduced.is_positive(c)) for k, c in terms]
            if any(not is_gain and kernel.subs(x, 0) != 0 for kernel, is_gain in needs):
                return False
            gains[x] = [kernel.free_symbols & self.rest.keys() for kernel, is_gain in needs if is_gain]
        positive = {first}
        while more := {x for x in gains.keys() - positive if any(needed <= positive for needed in gains[x])}:
            positive |= more
        return positive == gains.keys()

    def at_these_values(self) -> Iterator[Words]:
        named = [c.weight for c in self.of_kind("volterra", "square") if c.weight in self.system.names]
        if weights := {name: float(self.reduced.value(name)) for name in named if not name.is_Dummy}:
            yield with_values("There {}.", weights)
