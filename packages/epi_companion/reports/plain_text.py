"""A report's blocks for a terminal. A displayed formula stays on one line, so that it can be copied."""

import textwrap
from collections.abc import Iterator, Sequence

import sympy as sp

from epi_models.analysis.symbolic import Equation
from epi_models.model.printing import to_text

from .blocks import Block, Paragraph, Picture, Table, Words, runs

WIDTH = 100


def as_text(blocks: Sequence[Block]) -> str:
    """The blocks, without their pictures."""
    return "\n".join(line for block in runs(blocks) for line in _lines(block)).strip("\n")


def _formula(value: sp.Basic) -> str:
    if isinstance(value, sp.Rel):
        return f"{_formula(value.lhs)} {value.rel_op.replace('==', '=')} {_formula(value.rhs)}"
    if isinstance(value, sp.Derivative):
        return f"{to_text(value.expr)}'" if value.expr.is_Symbol else f"({to_text(value.expr)})'"
    return to_text(value.xreplace({n: sp.Symbol(f"{float(n):.6g}") for n in value.atoms(sp.Float) if n > 0}))


def words(text: Words) -> str:
    """A sentence with its formulas as a model file would have them."""
    return text if isinstance(text, str) else text.written(_formula)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="  ", break_long_words=False)


def _lines(block: Paragraph | Table | Picture | list[Equation]) -> Iterator[str]:
    match block:
        case list():
            yield from (f"      {equation.written(_formula)}" for equation in block)
        case Paragraph():
            yield from [] if block.continues else [""]
            yield _wrapped(" ".join(filter(None, [block.label, *map(words, block.sentences)])))
        case Table():
            yield from ("", *_table([list(map(words, row)) for row in (block.header, *block.rows)]))


def _table(rows: list[list[str]]) -> Iterator[str]:
    """Columns under a rule. A cell that is too long to line up with the others pushes its row out."""
    usual = WIDTH // 2
    widths = [max(len(cell) for cell in (*column, "") if len(cell) <= usual) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        yield "    " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
