"""Weights that leave no row of the table positive, in numbers: a linear programme.

The numbers only show which columns to use and which rows come to 0. A proof for all values is found most surely at
values of ordinary size with no accidental ties, so the programme is first solved at such values, made up for it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from scipy.optimize import linprog

from ...model.certificates import Column
from .quantities import Quantities
from .table import Table

Point = Mapping[sp.Symbol, float]

MADE_UP = 2  #: points that are tried before the model's own
SHRINK, JITTER = 0.1, 0.3  #: a made-up value starts at this power of the real one, times exp(JITTER * a normal draw)
NEWTON_STEPS, DIFFERENCE, BALANCED = 40, 1e-6, 1e-13
ZERO = 1e-9  #: a share of a row's terms, or of a scaled weight, below which it counts as 0


@dataclass(frozen=True)
class Solution:
    """The columns with a positive weight, and their weighted entries by row."""

    columns: list[Column]
    weights: np.ndarray
    rows: dict[sp.Expr, np.ndarray]

    def is_tight(self, monomial: sp.Expr) -> bool:
        """Whether the row comes to 0."""
        return bool(abs(self.rows[monomial].sum()) <= ZERO * abs(self.rows[monomial]).sum())


def evaluate(formula: sp.Expr, point: Point) -> float:
    """A formula in floating point. For sums and products this is far quicker than substituting."""
    if formula.is_Symbol:
        return point[formula]
    if formula.is_Add or formula.is_Mul:
        result = 0.0 if formula.is_Add else 1.0
        for part in formula.args:
            result = result + evaluate(part, point) if formula.is_Add else result * evaluate(part, point)
        return result
    if formula.is_Pow:
        return np.float64(evaluate(formula.base, point)) ** evaluate(formula.exp, point)
    return float(formula.xreplace({symbol: sp.Float(point[symbol]) for symbol in formula.free_symbols}))


def with_names(point: Point, quantities: Quantities) -> dict[sp.Symbol, float]:
    """The point with the value of each name."""
    values = dict(point)
    for name, formula in quantities.names.items():
        values[name] = evaluate(formula, values)
    return values


def points(table: Table, stars: Point) -> Iterator[dict[sp.Symbol, float]]:
    """Values of the parameters with an equilibrium: made-up ones, and last the model's own if `stars` gives it."""
    quantities = table.form.quantities
    own = {p: float(value) for p, value in quantities.values.items() if p not in quantities.names}
    own |= {star: stars.get(star, 1.0) for star in table.rest.values()}
    assumed = {p for name, meaning in quantities.meanings.items() if name.is_Dummy for p in meaning.free_symbols}
    free = [symbol for symbol in own if symbol not in quantities.fixed and symbol not in assumed]
    random = np.random.default_rng(0)
    for _ in range(MADE_UP if set(free) - set(table.rest.values()) or not stars else 0):
        start = SHRINK * np.log([own[symbol] for symbol in free]) + JITTER * random.normal(size=len(free))
        if (point := _balanced(table, own, free, start)) is not None:
            yield point
    if stars:
        yield with_names(own, quantities)


def _balanced(table: Table, held: Point, free: Sequence[sp.Symbol], logs: np.ndarray) -> dict[sp.Symbol, float] | None:
    """A point near `logs` at which each state's gains equal its losses: Newton's method, with the shortest steps."""

    def point(logs: np.ndarray) -> dict[sp.Symbol, float]:
        return with_names({**held, **dict(zip(free, np.exp(logs), strict=True))}, table.form.quantities)

    def imbalance(logs: np.ndarray) -> np.ndarray:
        values = point(logs)
        flows = [np.array([evaluate(flow, values) for flow in rate.values()]) for rate in table.flows.values()]
        return np.log([each[each > 0].sum() / -each[each < 0].sum() for each in flows])

    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            gap = imbalance(logs)
            if abs(gap).max() < BALANCED:
                return point(logs)
            slopes = np.array([imbalance(logs + step) - gap for step in DIFFERENCE * np.eye(len(logs))]).T / DIFFERENCE
            if not np.isfinite(slopes).all():
                return None
            step = np.linalg.lstsq(slopes, gap, rcond=DIFFERENCE)[0]
            logs = logs - step / max(1, abs(step).max())
    return None


def solve(columns: Sequence[Column], point: Point, positive: set[sp.Symbol]) -> Solution | None:
    """Weights with the first at 1 and the least use of columns that are not Volterra terms. None if there are none.

    A row may be negative only if its monomial is made of `positive` symbols. Any other must come to 0.
    """
    monomials = list(dict.fromkeys(monomial for column in columns for monomial in column.entries))
    table = np.array([[evaluate(c.entries[m], point) if m in c.entries else 0.0 for c in columns] for m in monomials])
    sizes = abs(table).max(axis=0)
    if not sizes.all():
        return None
    scaled = table / sizes
    scaled /= np.maximum(abs(scaled).max(axis=1, keepdims=True), np.finfo(float).tiny)
    loose = np.array([monomial.free_symbols <= positive for monomial in monomials])
    found = linprog(
        [ZERO**0.5 if column.kind == "volterra" else 1 for column in columns],
        A_ub=scaled[loose],
        b_ub=np.zeros(loose.sum()),
        A_eq=scaled[~loose],
        b_eq=np.zeros((~loose).sum()),
        bounds=[(1, 1)] + [(0, None)] * (len(columns) - 1),
        method="highs-ds",
    )
    if not found.success:
        return None
    used = found.x > ZERO
    if any(column.kind == "volterra" and not is_used for column, is_used in zip(columns, used, strict=True)):
        return None
    weights = (found.x * sizes[0] / sizes)[used]
    kept = [column for column, is_used in zip(columns, used, strict=True) if is_used]
    rows = {m: row * weights for m, row in zip(monomials, table[:, used], strict=True) if row.any()}
    return Solution(kept, weights, {m: row for m, row in rows.items() if any(m in c.entries for c in kept)})
