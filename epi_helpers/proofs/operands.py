"""What an exact check accepts: exact formulas that are defined, with one symbol to a name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from epi_models.model.abbreviations import unabbreviated
from epi_models.model.errors import CheckFailed

from .algebra import divides_by_zero

#: A formula, or any nesting of lists and matrices of formulas.
Operand: TypeAlias = "sp.Expr | int | Fraction | sp.MatrixBase | Sequence[Operand]"

_INEXACT = (sp.Float, sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def exact_formula(value: object) -> sp.Expr:
    """`value` as a formula, unless it is text, is rounded or is nowhere defined."""
    if value is None:
        raise CheckFailed("there is no formula to check, as happens when a model has no R0")
    try:
        formula = sp.sympify(value, strict=True)  # strict: text is refused, not evaluated
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr) or not formula.is_commutative:
        raise CheckFailed(f"an exact check takes formulas in numbers and plain symbols, not {str(value)[:80]!r}")
    formula = unabbreviated(formula)  # the k1 of an automatic result is no free symbol
    if formula.has(*_INEXACT):
        raise CheckFailed(f"an exact check cannot use a floating-point or undefined value: {str(formula)[:80]}")
    if divides_by_zero(formula):
        raise CheckFailed(f"a division by zero: {str(formula)[:80]}")
    return formula


def _leaves(operand: Operand) -> Iterator[object]:
    if hasattr(operand, "_sympy_"):  # a formula that was typed as text
        operand = operand._sympy_()
    if isinstance(operand, list | tuple | sp.MatrixBase):
        for part in operand:
            yield from _leaves(part)
    else:
        yield operand


def entries(operand: Operand) -> list[sp.Expr]:
    """Every formula in the operand, row by row."""
    return [exact_formula(leaf) for leaf in _leaves(operand)]


def symbols_of(formulas: Iterable[sp.Basic]) -> set[sp.Symbol]:
    """The formulas' symbols. Two of one name are refused, since they print alike and sympy takes them as unequal."""
    named: dict[str, sp.Symbol] = {}
    for formula in formulas:
        for symbol in formula.free_symbols:
            if named.setdefault(symbol.name, symbol) != symbol:
                raise CheckFailed(f"two different symbols are named {symbol.name}; make it once and use that one")
    return set(named.values())


@dataclass(frozen=True)
class _Block:
    """A matrix, or a list of lists, among an operand's entries."""

    start: int
    rows: int
    columns: int
    is_matrix: bool

    def clashes_with(self, other: "_Block") -> bool:
        """Whether the two lay the same entries out differently. A list of lists may be read as a column."""
        same_entries = (self.start, self.rows * self.columns) == (other.start, other.rows * other.columns)
        both_wide = min(self.rows, self.columns, other.rows, other.columns) > 1
        return same_entries and self.rows != other.rows and (both_wide or (self.is_matrix and other.is_matrix))


def _blocks(operand: Operand, start: int = 0) -> Iterator[_Block]:
    if isinstance(operand, sp.MatrixBase):
        yield _Block(start, operand.rows, operand.cols, is_matrix=True)
    elif isinstance(operand, list | tuple):
        sizes = [len(list(_leaves(part))) for part in operand]
        if len(set(sizes)) == 1:
            yield _Block(start, len(sizes), sizes[0], is_matrix=False)
        for index, part in enumerate(operand):
            yield from _blocks(part, start + sum(sizes[:index]))


def paired(left: Operand, right: Operand) -> list[tuple[sp.Expr, sp.Expr]]:
    """The two sides, entry by entry. A right side of 0 stands for zero in every entry."""
    lefts = entries(left)
    rights = [sp.S.Zero] * len(lefts) if type(right) is int and right == 0 else entries(right)
    if len(lefts) != len(rights) or not lefts:
        raise CheckFailed(f"cannot compare {len(lefts)} entries with {len(rights)}")
    for one in _blocks(left):
        for other in filter(one.clashes_with, _blocks(right)):
            raise CheckFailed(f"cannot compare a {one.rows}×{one.columns} matrix with {other.rows}×{other.columns}")
    symbols_of([*lefts, *rights])
    return list(zip(lefts, rights, strict=True))
