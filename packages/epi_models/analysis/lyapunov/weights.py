"""The weights as formulas, from the rows that the linear programme brought to 0, and the total of each row."""

import dataclasses
from collections.abc import Iterator

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ...model.certificates import Column, EndemicCertificate, Row
from ...model.model import Formulas
from .programme import ZERO, Point, Solution, evaluate, with_names
from .quantities import LONGEST_FACTORED, Quantities, plain_sign
from .table import Table

LONGEST_CONDITION = (
    8  #: operations. A proof that needs a longer condition on the equilibrium would tell a reader nothing
)
LETTERS = {"square": "b", "concave": "c", "remainder": "d"}


class Attempt:
    """Turns one solution in numbers into a certificate in formulas."""

    def __init__(self, table: Table, solution: Solution, point: Point) -> None:
        self.table, self.solution, self.columns = table, solution, solution.columns
        self.tight = [monomial for monomial in solution.rows if solution.is_tight(monomial)]
        self.point = point
        self.quantities = self._fresh_names()
        self.conditional = False  #: whether a sign had to be assumed

    def _fresh_names(self) -> Quantities:
        quantities = self.table.form.quantities.copy()
        quantities.values |= {symbol: sp.Float(value) for symbol, value in self.point.items()}
        return quantities

    def certificate(self) -> EndemicCertificate | None:
        """None if a weight or a row has no plain sign."""
        weights = self._one_by_one()
        if weights is None:
            self.quantities = self._fresh_names()
            weights = self._all_at_once()
        if weights is None:
            return None
        columns = tuple(dataclasses.replace(column, weight=weights[i]) for i, column in enumerate(self.columns))
        rows = {}
        for monomial in self.solution.rows:
            if (row := self._row(monomial, columns)) is None:
                return None
            rows[monomial] = row
        return EndemicCertificate(self.table.form.system(self.quantities), self.table.rest, columns, rows)

    def _named(self, index: int, weight: sp.Expr) -> sp.Expr:
        """A name for a weight, unless it is short."""
        if sp.count_ops(weight) <= 1:
            return weight
        if same := [name for name, formula in self.quantities.names.items() if formula == weight]:
            return same[0]
        column = self.columns[index]
        names = self.quantities
        name = (
            names.symbol(f"a_{column.subject}") if column.kind == "volterra" else names.numbered(LETTERS[column.kind])
        )
        return names.define(name, weight)

    def _one_by_one(self) -> dict[int, sp.Expr] | None:
        """As a student would: each row with a single unknown weight gives it in terms of the earlier ones."""
        weights = {0: sp.S.One}
        while len(weights) < len(self.columns):
            index, weight = next(self._next_weights(weights), (None, None))
            if index is None:
                return None
            weights[index] = self._named(index, weight)
        return weights

    def _next_weights(self, weights: dict[int, sp.Expr]) -> Iterator[tuple[int, sp.Expr]]:
        """The positive weights that one more row gives. A state's own row comes first: it says what a case is worth."""
        steps = []
        for monomial in self.tight:
            entries = {i: c.entries[monomial] for i, c in enumerate(self.columns) if monomial in c.entries}
            if len(unknown := entries.keys() - weights.keys()) == 1 and len(entries) > 1:
                (index,) = unknown
                others = sp.Add(*(weights[i] * entry for i, entry in entries.items() if i != index))
                is_anothers = monomial.is_Symbol and monomial != self.columns[index].subject
                steps.append((is_anothers, index, sp.factor_terms(-others / entries[index])))
        for _, index, weight in sorted(steps, key=lambda step: (plain_sign(step[2]) is None, step[0])):
            if (shown := self.quantities.shown_sign(weight)) is not None and plain_sign(shown) == 1:
                yield index, shown

    def _all_at_once(self) -> dict[int, sp.Expr] | None:
        """Where groups infect each other. With each state's losses written as its gains, no difference is left."""
        chosen: list[sp.Expr] = []
        for monomial in sorted(self.tight, key=lambda m: (np.count_nonzero(self.solution.rows[m]), m.is_Symbol)):
            numbers = np.array([self.solution.rows[m] / abs(self.solution.rows[m]).max() for m in (*chosen, monomial)])
            chosen += [monomial] if np.linalg.matrix_rank(numbers, tol=ZERO) > len(chosen) else []
        if len(chosen) != len(self.columns) - 1:
            return None
        kernel = _kernel(sp.Matrix([[self._balanced_entry(column, m) for column in self.columns] for m in chosen]))
        if not kernel or kernel[0] == 0:
            return None
        # A sum of many terms in every denominator would be slow to check and hard to read.
        sums = (factor for factor in sp.Mul.make_args(kernel[0]) if sp.count_ops(factor) > LONGEST_CONDITION)
        first = kernel[0] / sp.Mul(*(f if f.xreplace(self.quantities.values) > 0 else -f for f in sums))
        weights = {}
        for index, entry in enumerate(kernel):
            if (weight := self._signed(entry / first, 1)) is None:
                return None
            weights[index] = self._named(index, weight)
        return weights

    def _balanced_entry(self, column: Column, monomial: sp.Expr) -> sp.Expr:
        is_own = column.kind == "volterra" and monomial == column.subject and monomial in self.table.form.infected
        return column.entries.get(monomial, sp.S.Zero) - (self.table.balances[monomial] if is_own else 0)

    def _signed(self, formula: sp.Expr, sign: int) -> sp.Expr | None:
        """The formula in a form that shows this sign, if need be under a short condition."""
        shown = self.quantities.shown_sign(formula)
        if shown is None and sp.count_ops(formula) > LONGEST_FACTORED:
            return None
        if shown is None:
            before = len(self.quantities.names)
            shown, self.conditional = self.quantities.signed(sp.factor(formula)), True
            if any(sp.count_ops(each) > LONGEST_CONDITION for each in list(self.quantities.meanings.values())[before:]):
                return None
        return shown if plain_sign(shown) == sign else None

    def _row(self, monomial: sp.Expr, columns: tuple[Column, ...]) -> Row | None:
        """The row's total: 0 or plainly negative, once the right balances are taken off."""
        entries = sp.Add(*(column.weight * column.entries.get(monomial, 0) for column in columns))
        options = [
            (entries - sp.Add(*(multiple * self.table.balances[x] for x, multiple in balances.items())), balances)
            for balances in self._balances(monomial, columns)
        ]
        if monomial in self.tight:
            return next((Row(sp.S.Zero, balances) for total, balances in options if self._vanishes(total)), None)
        for total, balances in options:
            if (shown := self.quantities.shown_sign(total)) is not None and plain_sign(shown) == -1:
                return Row(shown, balances)
        shown = self._signed(entries, -1)
        return None if shown is None else Row(shown, {})

    def _balances(self, monomial: sp.Expr, columns: tuple[Column, ...]) -> Iterator[Formulas]:
        """The multiples of the balances that may simplify a row: none, one state's, or those of all infected states."""
        weights = {column.subject: column.weight for column in columns if column.kind == "volterra"}
        infected = {x: weight for x, weight in weights.items() if x in self.table.form.infected}
        yield {}
        for group in [*({x: weight} for x, weight in weights.items() if monomial.has(x)), infected, weights]:
            yield group
            yield {x: -weight for x, weight in group.items()}

    def _vanishes(self, formula: sp.Expr) -> bool:
        """Whether it seems to be 0 for all values: it is at a point that is no equilibrium."""
        symbols = [symbol for symbol in self.point if symbol not in self.quantities.names]
        factors = np.random.default_rng(0).uniform(0.9, 1, len(symbols))
        moved = with_names({s: self.point[s] * f for s, f in zip(symbols, factors, strict=True)}, self.quantities)
        terms = [evaluate(term, moved) for term in sp.Add.make_args(sp.expand_mul(formula))]
        return abs(sum(terms)) <= ZERO * sum(map(abs, terms))


def _kernel(matrix: sp.Matrix) -> list[sp.Expr] | None:
    """The solution of matrix * w = 0, up to a factor. Rows with two entries go first, and minors do the rest."""
    for row in range(matrix.rows):
        present = [column for column in range(matrix.cols) if matrix[row, column] != 0]
        if len(present) == 2:
            kept, gone = present
            ratio = sp.factor_terms(-matrix[row, kept] / matrix[row, gone])
            smaller = matrix.copy()
            smaller[:, kept] += ratio * smaller[:, gone]
            smaller.row_del(row)
            smaller.col_del(gone)
            others = _kernel(smaller)
            return others and [*others[:gone], ratio * others[kept], *others[gone:]]
    if not matrix.rows:
        return [sp.S.One]
    whole = DomainMatrix.from_Matrix(matrix.applyfunc(sp.cancel))
    if whole.domain.is_FractionField:
        whole = whole.clear_denoms_rowwise(convert=True)[1]
    basis = whole.nullspace().to_Matrix()
    return [sp.factor_terms(entry) for entry in basis] if basis.rows == 1 else None
