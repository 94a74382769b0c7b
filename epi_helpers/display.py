"""Formulas and tables, as Markdown that JupyterLab and the site both render."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import sympy as sp
from IPython.display import Markdown, display
from sympy.core.alphabets import greeks
from sympy.printing.latex import LatexPrinter, modifier_dict

from epi_models.model.model import Model
from epi_models.model.printing import number

#: What can be typeset: a formula, a matrix, a number, LaTeX as text, or a list of those.
Shown: TypeAlias = "sp.Basic | sp.MatrixBase | complex | str | Sequence[Shown]"
#: The key in an output's metadata that marks it as a notice, so that no such run is published.
NOTICE = "epi_companion_notice"
GREY = "888888"
#: By a box's last class. A colour only repeats what the box's first words say.
BOX_COLOURS = {
    "confirmed": "009e73",
    "corrected": "e69f00",
    "repaired": "0072b2",
    "refuted": "d55e00",
    "open": "cc79a7",
    "right": "009e73",
    "wrong": "d55e00",
    "unreadable": "56b4e9",
    "notice": "e69f00",
}


class _Printer(LatexPrinter):
    """Formulas in a textbook's order: gains before losses, and rates before the states that they multiply."""

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return sorted(expr.args, key=lambda t: (t.could_extract_minus_sign(), len(t.args) > 1, self._print(t)))

    def _print_Mul(self, expr: sp.Expr) -> str:
        def rank(factor: sp.Expr) -> tuple[bool, ...]:
            states = any(re.fullmatch("[A-Z]([sa]|_[A-Z])?(.star)?", s.name) for s in factor.free_symbols)
            return not factor.is_number, factor.is_Function, states, factor.is_Add != states, str(factor)[0] != "S"

        def product(part: sp.Expr) -> str:
            factors = sorted(part.as_ordered_factors(), key=rank)
            return " ".join(
                rf"\left({self._print(f)}\right)" if f.is_Add and part.is_Mul else self._print(f) for f in factors
            )

        if expr.could_extract_minus_sign():
            return rf"-\left({self._print(-expr)}\right)" if (-expr).is_Add else f"-{self._print(-expr)}"
        top, bottom = sp.fraction(expr, exact=True)
        return product(top) if bottom == 1 else rf"\frac{{{product(top)}}}{{{product(bottom)}}}"


def _is_misread(name: str) -> bool:
    """Whether sympy would drop part of a name. It takes "local" for a calligraphic "lo", and _x for a subscript."""
    pieces = name.split("_")
    stems = (piece[: -len(ending)] for piece in pieces for ending in modifier_dict if piece.lower().endswith(ending))
    return not (pieces[0] and pieces[-1]) or any(len(stem) > 1 and stem.lower() not in greeks for stem in stems)


def _word(name: str) -> str:
    escaped = name.replace("_", r"\_")
    return rf"\mathit{{{escaped}}}"


def tex(value: Shown) -> str:
    """LaTeX for a formula, in a textbook's order. Is gets its subscript, and S_star its star.

    Parameters
    ----------
    value
        A formula, a matrix, a number, or a list of those. A string is taken to be LaTeX already.

    Returns
    -------
    The LaTeX, without dollar signs.
    """
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return r"\left(" + r",\; ".join(map(tex, value)) + r"\right)"
    if isinstance(value, float | complex):
        return number(value)
    symbols = getattr(value, "free_symbols", ())
    names = {s: f"{s.name[0]}_{s.name[1]}" for s in symbols if re.fullmatch("(?!Pi|Xi|Mu|Nu)[A-Z][a-z]", s.name)}
    names |= {s: _word(s.name) for s in symbols if s.name.isidentifier() and _is_misread(s.name)}
    names |= {s: r"\varepsilon" for s in symbols if s.name == "epsilon"}
    names |= {s: f"{{{tex(sp.Symbol(s.name[:-5]))}}}^*" for s in symbols if s.name.endswith("_star")}
    return _Printer({"symbol_names": names, "ln_notation": True, "mat_delim": "("}).doprint(value)


def plain(text: object) -> str:
    """A model file's text, escaped so that it stays text in Markdown.

    MathJax looks for formulas in the finished page, but never across an element. So each $ and backslash gets its own.
    """
    escaped = re.sub(r"[\\`*_{}\[\]<>|$&#!~]", lambda m: f"&#{ord(m[0])};", " ".join(str(text).split()))
    return re.sub("&#36;|&#92;", r"<span>\g<0></span>", escaped)


def _box_style(classes: str) -> str:
    """A claim has a bar, an exercise's reply a tinted frame, and a notice a dashed one."""
    kind, *_ = words = classes.split()
    red, green, blue = bytes.fromhex(BOX_COLOURS.get(words[-1], GREY))
    colour, tint = f"rgb({red},{green},{blue})", f"background-color:rgba({red},{green},{blue},0.14)"
    if kind == "claim":
        return f"border-left:5px solid {colour}"
    return f"border:2px {'dashed' if kind == 'notice' else 'solid'} {colour};{tint};padding:10px 14px"


def boxed(paragraphs: Iterable[str], classes: str, anchor: str | None = None) -> str:
    """Markdown set apart in a box. Its style is written on it, since JupyterLab drops style sheets from outputs."""
    body = "\n\n".join(paragraphs)
    place = f' id="{anchor}"' if anchor else ""
    return f'<div class="{classes}"{place}><blockquote style="{_box_style(classes)}">\n\n{body}\n\n</blockquote></div>'


def show_notice(paragraphs: Sequence[str]) -> None:
    """Show paragraphs of Markdown as a notice."""
    data = {"text/markdown": boxed(paragraphs, "notice"), "text/plain": "\n".join(paragraphs)}
    display(data, metadata={NOTICE: True}, raw=True)


def show(equations: Mapping[Shown, Shown] | None = None, **named: Shown) -> Markdown:
    """Displayed equations. Nothing is checked.

    Parameters
    ----------
    equations
        Each right side, by its left side. Both are what `tex` takes.
    named
        The same, with the keyword typeset as a symbol.

    Examples
    --------
    >>> show(S_star=sp.Rational(1, 2)).data.split("\\n")[1]
    '{S}^* = \\\\frac{1}{2}'
    """
    sides = [*(equations or {}).items(), *((sp.Symbol(name), value) for name, value in named.items())]
    return Markdown("\n\n".join(f"$$\n{tex(left)} = {tex(right)}\n$$" for left, right in sides))


def show_rates(rates: Mapping[sp.Symbol, sp.Expr]) -> Markdown:
    """Differential equations, aligned.

    Parameters
    ----------
    rates
        Each state's derivative, such as `model.equations`.
    """
    rows = (rf"{{{tex(state)}}}' &= {tex(rate)}" for state, rate in rates.items())
    return Markdown("$$\n\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}\n$$")


def table(header: Sequence[Shown], rows: Iterable[Iterable[Shown]], digits: int = 5) -> Markdown:
    """A table, in which text is Markdown and formulas are typeset.

    Parameters
    ----------
    header, rows
        The cells.
    digits
        The significant digits to which a number is rounded.
    """

    def cell(value: Shown) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Sequence) or getattr(value, "free_symbols", None):
            formula = tex(value)
            return rf"$\displaystyle {formula}$" if r"\frac" in formula else f"${formula}$"
        return number(value, digits).replace("-", "−")

    lines = [[*map(cell, header)], ["---"] * len(header), *([*map(cell, row)] for row in rows)]
    return Markdown("\n".join("| " + " | ".join(line) + " |" for line in lines))


def about(model: Model, symbol: sp.Symbol | str) -> list[str]:
    """The meaning, unit and source that the file gives for a symbol; blank where it gives none."""
    return [*map(str, model.notes.get("about", {}).get(str(symbol), ())), "", "", ""][:3]


def symbols_table(model: Model) -> Markdown:
    """Each state with its starting value, and each parameter with its value.

    Parameters
    ----------
    model
        The meanings, units and sources are those in its file's [about] table.
    """
    rows = []
    for symbol, value in {**(model.start() if model.initial else {}), **model.values}.items():
        meaning, unit, source = map(plain, about(model, symbol))
        label = f"${tex(symbol)}(0)$" if symbol in model.equations else symbol
        rows.append([label, meaning, f"{number(value)} {re.sub('^1(?= ?/)', '', unit)}", source])
    return table(["Symbol", "Meaning", "Value", "Source"], rows)
