"""A report's blocks for a notebook."""

import itertools
from collections.abc import Sequence

from IPython.display import Markdown, display

from epi_helpers.display import plain, table
from epi_models.analysis.symbolic import Equation

from . import plain_text, typesetting
from .blocks import Block, Paragraph, Picture, Table, Words, runs


def show_blocks(blocks: Sequence[Block]) -> None:
    """Show the blocks, with one output for the text between two pictures."""
    for is_picture, group in itertools.groupby(runs(blocks), key=lambda block: isinstance(block, Picture)):
        if not is_picture:
            display(Markdown("\n\n".join(map(_markdown, group))))
            continue
        from epi_helpers.plots.pictures import show_figure

        for picture in (block for block in group if isinstance(block, Picture)):
            show_figure(picture.figure, plain_text.words(picture.caption))
            display(Markdown(f'<div class="figure-caption">\n\n{_words(picture.caption)}\n\n</div>'))


def _words(text: Words) -> str:
    if isinstance(text, str):
        return plain(text)
    return text.written(lambda value: "$" + typesetting.inline(value).replace(r" \allowbreak", "") + "$", _escaped)


def _escaped(text: str) -> str:
    """As `plain`, but the spaces round a formula stay."""
    return " ".join(map(plain, text.split(" ")))


def _markdown(block: Paragraph | Table | Picture | list[Equation]) -> str:
    match block:
        case list():
            return f"$$\n\\begin{{aligned}}\n{typesetting.aligned(block)}\n\\end{{aligned}}\n$$"
        case Paragraph():
            return " ".join([*([f"**{block.label}**"] if block.label else []), *map(_words, block.sentences)])
        case Table():
            rows = ([_words(cell).replace("|", r"\vert ") for cell in row] for row in block.rows)
            return table(list(map(_words, block.header)), rows).data
    raise TypeError(block)
