"""The columns of the table, whose rows are the terms Psi(m/m*) for monomials m of the states.

In the ratios y = x/x*, the slope of each part of L is a sum of monomials that vanishes twice at y = 1. In such a sum
each monomial m may be read as Psi(m) = m - 1 - ln m, since the constants and the logarithms cancel.
A state's symbol stands for its ratio here.

References
----------
Li, Xiao, Zhang and Yang (2012), Nonlinear Analysis: Real World Applications, doi:10.1016/j.nonrwa.2011.12.022.
Shuai and van den Driessche (2013), SIAM Journal on Applied Mathematics 73, 1513-1532.
"""

import itertools
from collections.abc import Iterable, Iterator

import sympy as sp

from ...model.certificates import Column
from ...model.model import Formulas
from ...model.rates import Combination, collected
from .reduction import Form

ONE = sp.S.One
MOST_SQUARED = 5  #: states, for squares to be tried: every sum of them is a column


def _product(left: Combination, right: Combination) -> Combination:
    return collected((a * b, m * n) for m, a in left.items() for n, b in right.items())


def _entries(polynomial: Combination) -> Combination:
    return {monomial: entry for monomial, entry in polynomial.items() if monomial != 1}


class Table:
    """The columns that a form offers, about the equilibrium whose symbols are `rest`."""

    def __init__(self, form: Form, rest: Formulas) -> None:
        self.form, self.rest = form, rest
        #: each rate as a sum of monomials in the ratios. Its coefficients are the flows at the equilibrium
        self.flows = {x: {k: c * k.xreplace(rest) for k, c in form.rates[x].items()} for x in form.core}
        self.balances = {x: sp.Add(*flows.values()) for x, flows in self.flows.items()}

    def stages(self) -> Iterator[list[Column]]:
        """The sets of columns to try, the plainest first."""
        form = self.form
        volterra = {x: self._volterra(x) for x in form.core}
        concave = list(self._concave())
        yield [*volterra.values(), *concave]
        if crowding := list(self._crowding()):
            yield [*volterra.values(), *concave, *crowding]
        for columns in self._with_squares():
            yield [*(volterra[x] for x in form.infected), *concave, *crowding, *columns]

    def _volterra(self, state: sp.Symbol) -> Column:
        return Column("volterra", state, _entries(_product({ONE: ONE, 1 / state: -ONE}, self.flows[state])))

    def _concave(self) -> Iterator[Column]:
        """Psi(x) - Psi(g) is at least 0 for each saturating term g of a state x."""
        for g, formula in self.form.saturating.items():
            yield from (Column("concave", g, {x: ONE, g: -ONE}) for x in self.form.core if formula.has(x))

    def _crowding(self) -> Iterator[Column]:
        """A remainder for each loss of an infected state that is not simply in proportion to it."""
        for x in self.form.infected:
            for kernel, flow in self.flows[x].items():
                if kernel.has(x) and kernel != x and flow.could_extract_minus_sign():
                    yield self._remainder(x, kernel / x**2)

    def _with_squares(self) -> Iterator[list[Column]]:
        """Squares and remainders in place of the uninfected states' Volterra terms: the usual ones, and then all."""
        core = self.form.core
        uninfected = [x for x in core if x not in self.form.infected]
        if not uninfected or len(core) > MOST_SQUARED:
            return
        usual = [*core, sp.Add(*core)], [*core, sp.Add(*uninfected)]
        sums = [sp.Add(*some) for size in range(1, len(core) + 1) for some in itertools.combinations(core, size)]
        for squared, left in (usual, (sums, sums)):
            yield [*self._squares(squared), *(self._remainder(total, ONE) for total in dict.fromkeys(left))]

    def _deviation(self, total: sp.Expr) -> Combination:
        members = sp.Add.make_args(total)
        return {**{x: self.rest[x] for x in members}, ONE: -total.xreplace(self.rest)}

    def _remainder(self, total: sp.Expr, factor: sp.Expr) -> Column:
        square = _product(self._deviation(total), self._deviation(total))
        return Column("remainder", total, _entries(_product(square, {factor: ONE})), factor)

    def _squares(self, sums: Iterable[sp.Expr]) -> Iterator[Column]:
        """A square in L for each of the sums whose rate is linear."""
        written_out = self.form.quantities.written_out
        for total in sums:
            change = collected((flow, m) for x in sp.Add.make_args(total) for m, flow in self.flows[x].items())
            change = {
                monomial: flow for monomial, flow in _entries(change).items() if sp.expand(written_out(flow)) != 0
            }
            if change and all(monomial in self.flows for monomial in change):
                change[ONE] = -sp.Add(*change.values())
                yield Column("square", total, _entries(_product(self._deviation(total), change)))
