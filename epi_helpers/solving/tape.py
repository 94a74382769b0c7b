"""Assignments as a list of numpy calls on rows that are allocated once.

`lambdify`'s code makes a temporary array for each operation, off the cache lines, which is slower.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
import sympy as sp

from ..model.model import compiled

Call = tuple[Callable[..., Any], Sequence[Any]]


@functools.cache
def _spare(depth: int) -> sp.Dummy:
    return sp.Dummy(f"spare{depth}")


def _calls(target: sp.Symbol, formula: sp.Expr, depth: int = 0) -> list[Call]:
    """Only the last call writes to `target`, so the formula may read it."""
    if formula.is_Symbol or formula.is_number:
        return [(np.positive, (formula, target))]
    direct: np.ufunc
    inverse: np.ufunc
    if formula.is_Add:
        direct, inverse, neutral = np.add, np.subtract, sp.S.Zero
        parts = [(True, -term) if term.as_coeff_Mul()[0] == -1 else (False, term) for term in formula.args]
    elif formula.is_Mul or (formula.is_Pow and formula.exp == -1):
        direct, inverse, neutral = np.multiply, np.divide, sp.S.One
        parts = [(True, f.base) if f.is_Pow and f.exp == -1 else (False, f) for f in sp.Mul.make_args(formula)]
    else:
        names = tuple(sorted(formula.free_symbols, key=str))
        function = compiled((formula,), names, ())
        return [(lambda out, *rows: np.copyto(out, function(rows, ())[0]), (target, *names))]
    parts.sort(key=lambda part: part[0])
    if parts[0][0]:
        parts.insert(0, (False, neutral))
    calls: list[Call] = []
    for index, (inverted, part) in enumerate(parts):
        if not (part.is_Symbol or part.is_number):
            calls += _calls(held := _spare(depth + bool(index)), part, depth + bool(index))
            part = held
        if index == 0:
            total = part
        else:
            out = target if index == len(parts) - 1 else _spare(depth)
            calls.append((inverse if inverted else direct, (total, part, out)))
            total = out
    return calls


def shared_parts(formulas: list[sp.Expr], fresh: Iterator[sp.Symbol]) -> tuple[list[Any], list[sp.Expr]]:
    """Assignments for what the formulas repeat, and the formulas in terms of them. A row cannot hold a condition."""
    if any(formula.has(sp.Piecewise) for formula in formulas):
        return [], formulas
    return sp.cse(formulas, symbols=fresh)


def aligned(rows: int, columns: int) -> np.ndarray:
    """An empty array whose rows each start on a cache line."""
    width = -(-columns // 8) * 8
    block = np.empty(rows * width + 8)
    return block[-block.ctypes.data // 8 % 8 :][: rows * width].reshape(rows, width)[:, :columns]


class Tape:
    """A sequence of (symbol, formula) assignments. `symbols` are all that need a row."""

    def __init__(self, assignments: Iterable[tuple[sp.Symbol, sp.Expr]]) -> None:
        calls = [call for target, formula in assignments for call in _calls(target, formula)]
        self._atoms = list(dict.fromkeys(x for _, operands in calls for x in operands))
        place = {x: index for index, x in enumerate(self._atoms)}
        self._calls = [(function, itemgetter(*map(place.get, operands))) for function, operands in calls]
        self.symbols = [x for x in self._atoms if x.is_Symbol]

    def on(self, rows: dict[sp.Symbol, np.ndarray]) -> Callable[[], None]:
        """A function that carries out the assignments on these rows."""
        arrays = [rows[x] if x.is_Symbol else np.array(float(x)) for x in self._atoms]
        bound = [(function, pick(arrays)) for function, pick in self._calls]

        def run() -> None:
            for function, operands in bound:
                function(*operands)

        return run
