"""What a section of a report is made of, beside the sentences and equations of `epi_models.analysis.symbolic`.

A section is written once, as these. `plain_text`, `markdown` and `latex` each set it in their own way.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import sympy as sp

from epi_models.analysis.symbolic import Equation, Sentence
from epi_models.model.printing import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: A plain string is text from anywhere, a model file included. It is never read as markup.
Words: TypeAlias = Sentence | str


class InOrder(sp.Add):
    """A sum in which nothing is collected, and whose terms are typeset as they stand."""

    def __new__(cls, *terms: sp.Expr, **_: object) -> sp.Expr:
        return super().__new__(cls, *terms, evaluate=False)


@dataclass(frozen=True)
class Paragraph:
    """Sentences that start a new paragraph, after a label such as "Theorem." if there is one."""

    label: str
    sentences: Sequence[Words]
    continues: bool = False  #: whether it only goes on after a displayed formula


@dataclass(frozen=True)
class Table:
    """A table with a caption."""

    header: Sequence[Words]
    rows: Sequence[Sequence[Words]]
    caption: Words


@dataclass(frozen=True)
class Picture:
    """A figure with a caption. `name` goes into its file's name."""

    name: str
    figure: Figure
    caption: Words


Block: TypeAlias = Words | Equation | Paragraph | Table | Picture


@dataclass(frozen=True)
class Section:
    """A titled run of blocks. A notebook shows it typeset."""

    title: str
    blocks: Sequence[Block]

    def _ipython_display_(self) -> None:
        from .markdown import show_blocks

        show_blocks(self.blocks)


def paragraph(*sentences: Words, label: str = "") -> Paragraph:
    """A new paragraph."""
    return Paragraph(label, sentences)


def formula(value: sp.Basic) -> Sentence:
    """A formula by itself, as in a table's cell."""
    return Sentence("{}", (value,))


def rounded(value: float | sp.Expr, digits: int = 5) -> sp.Expr:
    """A number that prints with a few significant digits."""
    text = number(float(value), digits)
    return sp.Integer(text) if text.lstrip("-").isdigit() else sp.Float(text, digits)


def equal(left: sp.Basic, right: sp.Basic) -> sp.Rel:
    """left = right, for a sentence."""
    return sp.Eq(left, right, evaluate=False)


def with_reason(opening: str, reason: str) -> Words:
    """A sentence that ends in a reason, which is plain text. An R0 in it is typeset."""
    text = f"{opening} {reason.removesuffix('.')}.".strip()
    if "{}" in text:
        return text
    marked, count = re.subn(r"\bR0\b", "{}", text)
    return Sentence(marked, (sp.Symbol("R0"),) * count)


def runs(blocks: Sequence[Block]) -> list[Paragraph | Table | Picture | list[Equation]]:
    """The blocks with neighbouring equations in one list, and each loose sentence in the paragraph before it."""
    joined: list[Paragraph | Table | Picture | list[Equation]] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if isinstance(block, Equation) and isinstance(last, list):
            last.append(block)
        elif isinstance(block, Sentence | str) and isinstance(last, Paragraph):
            joined[-1] = dataclasses.replace(last, sentences=[*last.sentences, block])
        elif isinstance(block, Sentence | str):
            joined.append(Paragraph("", [block], continues=True))
        else:
            joined.append([block] if isinstance(block, Equation) else block)
    return joined
