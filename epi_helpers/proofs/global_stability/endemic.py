"""Checks a Lyapunov function for a positive equilibrium. It uses nothing of the search that found it.

With Psi(y) = y - 1 - ln y, the certificate is a table with a row for each Psi of a monomial. If every column is
right, every weight positive and no row's total positive, then L' <= 0. LaSalle's step then shows that only the
equilibrium stays where L' = 0. The equilibrium is in symbols throughout, so this holds for all values that have one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from epi_models.model import Formulas, Model
from epi_models.model.certificates import Column, EndemicCertificate
from epi_models.model.populations import AT_REST, is_at_rest

from ..stability import along, volterra_term
from .reduced_system import ReducedSystem, require


@dataclass(frozen=True)
class Deduction:
    """What is known of a solution that stays where L' = 0."""

    constant: sp.Expr | None  #: the sum of states whose rate was set to 0; None for what L' = 0 says by itself
    ratios: Formulas  #: x/x* for some states, in terms of the other states' ratios, for which their symbols stand


@dataclass(frozen=True)
class EndemicProof:
    """An accepted certificate."""

    certificate: EndemicCertificate
    reduced: ReducedSystem
    function: sp.Expr
    positive: tuple[sp.Symbol, ...]  #: the states that must be positive at the start
    lasalle: tuple[Deduction, ...]


def check_endemic(model: Model, certificate: EndemicCertificate, state: Mapping[sp.Symbol, float]) -> EndemicProof:
    """Accept the certificate for the equilibrium `state`, or raise CheckFailed."""
    system, rest = certificate.system, certificate.rest
    require(set(rest) == {*system.core, *system.saturating} and len(set(rest.values())) == len(rest), "a star is amiss")
    require(is_at_rest(model, state) and all(state.get(x, 0) > 0 for x in system.core), "no positive equilibrium")
    point = {symbol: sp.Float(value) for symbol, value in state.items()}
    point |= {g: formula.xreplace(model.values).xreplace(point) for g, formula in system.saturating.items()}
    reduced = ReducedSystem(model, system, {star: point[symbol] for symbol, star in rest.items()})
    for total in system.totals:
        level = reduced.value(total.level)
        require(abs(total.members.xreplace(point) - level) <= AT_REST * level, "the equilibrium has another total")

    table = _Table(certificate, reduced)
    for column in certificate.columns:
        table.check_column(column)
    table.check_rows()
    table.check_level_sets()
    return EndemicProof(certificate, reduced, table.function(), tuple(table.positive), tuple(table.lasalle()))


class _Table:
    """The certificate's table, in the ratios y = x/x*. Here a state's symbol stands for its ratio."""

    def __init__(self, certificate: EndemicCertificate, reduced: ReducedSystem) -> None:
        self.columns, self.rows, self.rest = certificate.columns, certificate.rows, certificate.rest
        self.system, self.reduced = certificate.system, reduced
        self.scaled = {x: star * x for x, star in self.rest.items()}
        self.ones = dict.fromkeys(self.rest, sp.S.One)
        self.logs = {x: sp.Dummy() for x in self.rest}
        self.rates = {x: self.system.rates[x].xreplace(self.scaled) for x in self.system.core}
        self.balances = {x: rate.xreplace(self.ones) for x, rate in self.rates.items()}  #: each is 0
        self.state_of = {g: min(f.free_symbols & self.rates.keys(), key=str) for g, f in self.system.saturating.items()}
        self.positive = [column.subject for column in self.columns if column.kind == "volterra"]
        #: what a Volterra term keeps away from 0 and infinity
        self.interior = {*self.positive, *(g for g, x in self.state_of.items() if x in self.positive)}

    def psi(self, monomial: sp.Expr) -> sp.Expr:
        """Psi of a product of powers of the ratios."""
        powers = {base: power for base, power in monomial.as_powers_dict().items() if base != 1}
        require(all(x in self.rest and sp.S(n).is_Integer for x, n in powers.items()), f"{monomial} is no monomial")
        return monomial - 1 - sum(power * self.logs[x] for x, power in powers.items())

    def deviation(self, total: sp.Expr) -> sp.Expr:
        """X - X*, for a sum X of core states."""
        terms = sp.Add.make_args(total)
        require(all(term in self.rates for term in terms), f"{total} is not a sum of states")
        return sp.Add(*(self.rest[x] * (x - 1) for x in terms))

    def slope(self, total: sp.Expr) -> sp.Expr:
        """X', with the balances taken off."""
        return along(total, {x: rate - self.balances[x] for x, rate in self.rates.items()})

    def check_column(self, column: Column) -> None:
        """Its weight is positive, and its entries add up to what its kind says."""
        x = column.subject
        if column.kind == "volterra":
            require(x in self.rates, f"{x} is not a state")
            whole = (1 - 1 / x) * self.rates[x] - self.balances[x] * self.logs[x]
        elif column.kind == "square":
            whole = self.deviation(x) * self.slope(x)
        elif column.kind == "concave":
            require(self.state_of.get(x) in self.interior, f"{x} is not a saturating term of a positive state")
            whole = self.psi(self.state_of[x]) - self.psi(x)
        else:
            self.psi(column.factor)
            require(column.factor.free_symbols <= self.interior, f"{column.factor} may not be positive")
            whole = column.factor * self.deviation(x) ** 2
        reduced = self.reduced
        require(reduced.is_constant([column.weight, *column.entries.values()]), f"the column of {x} is not constant")
        require(reduced.is_positive(column.weight), f"the weight of {x} is not positive")
        listed = sp.Add(*(entry * self.psi(monomial) for monomial, entry in column.entries.items()))
        require(reduced.vanishes(whole - listed), f"the column of {x} does not add up")

    def check_rows(self) -> None:
        """Each row adds up to its total, which is 0, or else negative with a monomial that stays positive."""
        reduced = self.reduced
        require(set(self.rows) == {m for column in self.columns for m in column.entries}, "a row is missing")
        for monomial, row in self.rows.items():
            entries = sp.Add(*(column.weight * column.entries.get(monomial, 0) for column in self.columns))
            zero = sp.Add(*(multiple * self.balances[x] for x, multiple in row.balances.items()))
            defined = all(reduced.is_positive(multiple**2) for multiple in row.balances.values())
            require(defined and reduced.vanishes(entries - zero - row.total), f"the row of {monomial} does not add up")
            negative = reduced.is_constant([row.total]) and reduced.is_positive(-row.total)
            require(row.total == 0 or negative, f"the row of {monomial} may be positive")
            require(row.total == 0 or monomial.free_symbols <= self.interior, f"{monomial} may not stay positive")

    def check_level_sets(self) -> None:
        """L is least at the equilibrium and its level sets are compact, and the rates are smooth on them."""
        others = [x for x in self.rates if x not in self.positive]
        squares = [column.subject for column in self.columns if column.kind == "square"]
        bounded = not others or (squares and sp.Matrix(squares).jacobian(others).rank() == len(others))
        require(bounded, "the function does not bound every state")
        for x, rate in self.rates.items():
            bottom = sp.denom(sp.together(rate))
            smooth = rate.is_rational_function(*self.rest) and self.reduced.is_positive(bottom)
            inside = (bottom.free_symbols & self.rest.keys()) | (rate.free_symbols & self.state_of.keys())
            require(smooth and inside <= self.interior, f"the rate of {x} may not be smooth")

    def function(self) -> sp.Expr:
        """L, in the states themselves."""
        parts = {
            "volterra": lambda x: volterra_term(x, self.rest[x]),
            "square": lambda total: (total - total.xreplace(self.rest)) ** 2 / 2,
        }
        return sp.Add(*(c.weight * parts[c.kind](c.subject) for c in self.columns if c.kind in parts))

    def lasalle(self) -> Iterator[Deduction]:
        """Where L' stays 0, each negative row and each remainder vanishes, and so does the rate of what is constant."""
        constant = [column.subject for column in self.columns if column.kind == "remainder"]
        equations = [monomial - 1 for monomial, row in self.rows.items() if row.total != 0]
        equations += map(self.deviation, constant)
        known = self._solved(equations, {})
        yield Deduction(None, known)
        used: list[sp.Expr] = []
        while any(known.get(x) != 1 for x in self.rates):
            waiting = [x for x in (*(x for x in self.rates if known.get(x) == 1), *constant) if x not in used]
            require(waiting, "LaSalle's step does not single out the equilibrium")
            used.append(waiting[0])
            equations.append(self.slope(waiting[0]))
            if (more := self._solved(equations, known)) != known:
                known = more
                yield Deduction(waiting[0], known)

    def _solved(self, equations: list[sp.Expr], known: Formulas) -> Formulas:
        """`known`, and each further ratio in which an equation is linear with a coefficient that is never 0."""
        tops = [sp.numer(sp.together(equation.xreplace(known))) for equation in equations]
        for top in sorted(tops, key=lambda top: len(top.free_symbols & self.rest.keys())):
            for x in reversed([x for x in self.rest if top.has(x)]):
                slope = sp.expand(top.diff(x))
                usable = not slope.has(x) and slope.free_symbols & self.rest.keys() <= self.interior
                if usable and slope != 0 and (self.reduced.is_positive(slope) or self.reduced.is_positive(-slope)):
                    step = {x: sp.cancel(-top.subs(x, 0) / slope)}
                    return self._solved(equations, {y: sp.cancel(f.xreplace(step)) for y, f in known.items()} | step)
        return known
