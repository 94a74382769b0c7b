"""A report's sections as a LaTeX document, with its figures. Writing it needs no LaTeX."""

import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from epi_models.analysis.symbolic import Equation
from epi_models.model.printing import printable

from . import typesetting
from .blocks import Paragraph, Picture, Section, Table, Words, runs
from .latex_text import escaped, in_formulas

PREAMBLE = r"""% Compile with pdflatex. To use it as a chapter, load these packages and copy what follows \maketitle.
\documentclass[11pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage{lmodern,amsmath,amssymb,array,booktabs,longtable,graphicx,float}
\usepackage[margin=25mm]{geometry}
\allowdisplaybreaks
\setlength{\emergencystretch}{12em}
"""
FIGURES = ("flows", "bifurcation")
TABLE_WIDTH = 84  #: characters in a table's row. The columns of a wider one wrap
UNBROKEN = 18  #: a table of at most so many rows stays on one page


def figure_paths(path: Path) -> dict[str, Path]:
    """Where the figures go: beside the document, under names that TeX reads whatever the document's is."""
    stem = re.sub("[^A-Za-z0-9]+", "-", path.stem).strip("-") or "report"
    return {name: path.with_name(f"{stem}-{name}.pdf") for name in FIGURES}


def files(title: str, sections: Sequence[Section], path: Path) -> dict[Path, bytes]:
    """The figures' files, and last the document's."""
    places, written = figure_paths(path), {}
    lines = [
        PREAMBLE,
        rf"\title{{{escaped(printable(title))}}}",
        r"\author{}",
        r"\date{}",
        "",
        r"\begin{document}",
        r"\maketitle",
    ]
    for section in sections:
        lines += ["", rf"\section{{{escaped(section.title)}}}"] if section.title else []
        for block in runs(section.blocks):
            if isinstance(block, Picture):
                written[places[block.name]] = _pdf(block)
                lines.append(_figure(block, places[block.name]))
            else:
                lines.append(_latex(block))
    return written | {path: "\n".join([*lines, "", r"\end{document}", ""]).encode()}


def _words(text: Words) -> str:
    if isinstance(text, str):
        return escaped(text)
    return text.written(lambda value: f"${in_formulas(typesetting.inline(value))}$", escaped)


def _latex(block: Paragraph | Table | list[Equation]) -> str:
    match block:
        case list():
            return f"\\begin{{align*}}\n{in_formulas(typesetting.aligned(block))}\n\\end{{align*}}"
        case Table():
            return _table(block)
    label = [rf"\medskip\noindent\textbf{{{escaped(block.label)}}}"] if block.label else []
    return "\n".join([*([] if block.continues else [""]), *label, *map(_words, block.sentences)])


def _table(table: Table) -> str:
    rows = [list(map(_words, row)) for row in (table.header, *table.rows)]
    widths = [max(_cell_width(cell) for cell in column) for column in zip(*rows, strict=True)]
    header, *body = (" & ".join(row) + r" \\" for row in rows)
    caption, style = rf"\caption{{{_words(table.caption)}}}", r"\small\renewcommand{\arraystretch}{1.3}"
    if len(rows) <= UNBROKEN and sum(widths) <= _room(widths):
        lines = [r"\begin{table}[H]", rf"\centering{style}", caption, r"\smallskip"]
        lines += [rf"\begin{{tabular}}{{@{{}}{'l' * len(widths)}@{{}}}}", r"\toprule", header, r"\midrule", *body]
        return "\n".join(["", *lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])
    lines = [rf"\begin{{longtable}}{{@{{}}{_columns(widths)}@{{}}}}", rf"{caption} \\"]
    lines += [r"\toprule", header, r"\midrule\endfirsthead", r"\toprule", header, r"\midrule\endhead"]
    return "\n".join(["", f"{{{style}", *lines, r"\bottomrule\endfoot", *body, r"\end{longtable}", "}", ""])


def _room(widths: list[float]) -> float:
    return TABLE_WIDTH - 2.5 * (len(widths) - 1)


def _cell_width(cell: str) -> float:
    texts = cell.split("$")
    return sum(map(len, texts[::2])) + sum(typesetting.width(each.replace(r"\allowbreak", "")) for each in texts[1::2])


def _columns(widths: list[float]) -> str:
    """Columns of fixed widths, which need no second run. Where room is short, the widest give way and wrap."""
    wanted = [1.15 * each + 2 for each in widths]
    limit = max(wanted)
    while sum(min(each, limit) for each in wanted) > _room(widths) and limit > 1:
        limit -= 1
    sizes = (min(each, limit) / TABLE_WIDTH for each in wanted)
    return "".join(rf">{{\raggedright\arraybackslash}}p{{{size:.3f}\linewidth}}" for size in sizes)


def _figure(picture: Picture, path: Path) -> str:
    inches = picture.figure.get_size_inches()[0]
    size = rf"width={min(1, inches / 6.5):.2f}\linewidth,height=0.4\textheight,keepaspectratio"
    lines = [r"\begin{figure}[!ht]", r"\centering", rf"\includegraphics[{size}]{{{path.name}}}"]
    return "\n".join(["", *lines, rf"\caption{{{_words(picture.caption)}}}", r"\end{figure}", ""])


def _pdf(picture: Picture) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that the font lacks is drawn as a box
        picture.figure.savefig(buffer, format="pdf", metadata={"CreationDate": None})
    return buffer.getvalue()
