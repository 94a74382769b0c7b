"""Assignments as a list of numpy calls on rows that are allocated once.

`lambdify`'s code makes a temporary array for each operation, off the cache lines, which is slower.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import sympy as sp

from ..model import compiled

Assignment = tuple[sp.Symbol, sp.Expr]  #: a target and its formula, as in `sympy.cse`
CACHE_LINE = 8  #: in floats


class _Call(NamedTuple):
    """One numpy call. Its operands are symbols and numbers, and it writes to the last of them."""

    function: Callable[..., object]
    operands: Sequence[sp.Expr]


class _Link(NamedTuple):
    """A term of a sum or a factor of a product, with the operation that joins it to those before it."""

    operation: np.ufunc
    operand: sp.Expr


class Tape:
    """A sequence of assignments. `symbols` are all that need a row.

    >>> x, y = sp.symbols("x y")
    >>> tape = Tape([(y, 2 * x + 1)])
    >>> rows = {symbol: np.array([1.0, 2.0]) for symbol in tape.symbols}
    >>> tape.on(rows)()
    >>> rows[y]
    array([3., 5.])
    """

    def __init__(self, assignments: Iterable[Assignment]) -> None:
        calls = [call for target, formula in assignments for call in _calls(target, formula)]
        atoms = dict.fromkeys(atom for call in calls for atom in call.operands)
        self.symbols = [atom for atom in atoms if atom.is_Symbol]
        numbers = [atom for atom in atoms if not atom.is_Symbol]
        place = {atom: index for index, atom in enumerate([*self.symbols, *numbers])}
        self._numbers = [np.array(float(number)) for number in numbers]
        self._calls = [(call.function, itemgetter(*(place[atom] for atom in call.operands))) for call in calls]

    def on(self, rows: Mapping[sp.Symbol, np.ndarray]) -> Callable[[], None]:
        """A function that carries out the assignments on these rows."""
        arrays = [rows[symbol] for symbol in self.symbols] + self._numbers
        bound = [(function, pick(arrays)) for function, pick in self._calls]

        def run() -> None:
            for function, operands in bound:
                function(*operands)

        return run


def _calls(target: sp.Symbol, formula: sp.Expr, depth: int = 0) -> list[_Call]:
    """The calls for one assignment. Only the last writes to `target`, so the formula may read it.

    Partial results go to the spare rows from number `depth` on.
    """
    if _is_atom(formula):
        return [_Call(np.positive, (formula, target))]
    if formula.is_Add:
        return _chain(target, _terms(formula), depth)
    if formula.is_Mul or _is_reciprocal(formula):
        return _chain(target, _factors(formula), depth)
    return [_whole(target, formula)]


def _terms(total: sp.Expr) -> list[_Link]:
    """A sum as additions and then subtractions."""
    taken = [term for term in total.args if term.as_coeff_Mul()[0] == -1]
    added = [term for term in total.args if term not in taken] or [sp.S.Zero]
    return [_Link(np.add, term) for term in added] + [_Link(np.subtract, -term) for term in taken]


def _factors(product: sp.Expr) -> list[_Link]:
    """A product as multiplications and then divisions."""
    factors = sp.Mul.make_args(product)
    below = [factor.base for factor in factors if _is_reciprocal(factor)]
    above = [factor for factor in factors if not _is_reciprocal(factor)] or [sp.S.One]
    return [_Link(np.multiply, factor) for factor in above] + [_Link(np.divide, factor) for factor in below]


def _chain(target: sp.Symbol, links: list[_Link], depth: int) -> list[_Call]:
    """The calls that join the links from left to right."""
    calls, so_far = _operand(links[0].operand, depth)
    for position, link in enumerate(links[1:], start=2):
        preparation, operand = _operand(link.operand, depth + 1)
        result = target if position == len(links) else _spare(depth)
        calls += [*preparation, _Call(link.operation, (so_far, operand, result))]
        so_far = result
    return calls


def _operand(formula: sp.Expr, depth: int) -> tuple[list[_Call], sp.Expr]:
    """The calls that work a formula out, and where its value then is."""
    if _is_atom(formula):
        return [], formula
    return _calls(_spare(depth), formula, depth), _spare(depth)


def _whole(target: sp.Symbol, formula: sp.Expr) -> _Call:
    """Any other formula, such as a power or a switch, as one call to compiled code."""
    names = tuple(sorted(formula.free_symbols, key=str))
    function = compiled((formula,), names, ())
    return _Call(lambda *rows: np.copyto(rows[-1], function(rows[:-1], ())[0]), (*names, target))


def _is_atom(formula: sp.Expr) -> bool:
    return formula.is_Symbol or formula.is_number


def _is_reciprocal(formula: sp.Expr) -> bool:
    return formula.is_Pow and formula.exp == -1


def _spare(depth: int) -> sp.Symbol:
    return sp.Symbol(f"_spare{depth}")


def shared_parts(formulas: list[sp.Expr], fresh: Iterator[sp.Symbol]) -> tuple[list[Assignment], list[sp.Expr]]:
    """Assignments for what the formulas repeat, and the formulas in terms of them."""
    # A row cannot hold a condition, so each switch is taken out whole.
    switches: dict[sp.Expr, sp.Symbol] = {}
    for formula in formulas:
        walk = sp.preorder_traversal(formula)
        for node in walk:
            if node.is_Piecewise:
                switches.setdefault(node, next(fresh))
                walk.skip()
    repeated, rest = sp.cse([formula.xreplace(switches) for formula in formulas], symbols=fresh)
    return [(name, switch) for switch, name in switches.items()] + repeated, rest


def aligned(rows: int, columns: int) -> np.ndarray:
    """An empty array whose rows each start on a cache line."""
    width = columns + -columns % CACHE_LINE
    block = np.empty(rows * width + CACHE_LINE)
    first = -(block.ctypes.data // block.itemsize) % CACHE_LINE
    return block[first : first + rows * width].reshape(rows, width)[:, :columns]
