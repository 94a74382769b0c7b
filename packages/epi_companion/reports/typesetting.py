"""Formulas as LaTeX that fits a page, for the report and the notebook alike.

TeX breaks no displayed line, fraction or tall bracket by itself. So a formula that is too wide is cut into pieces
between its terms and factors, and the pieces are set in lines. Widths are estimates, in characters.
"""

import re
from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.core.alphabets import greeks
from sympy.printing.latex import LatexPrinter

from epi_helpers.display import tex
from epi_models.analysis.symbolic import Equation
from epi_models.model.names import spelled

from .blocks import InOrder

LINE = 68  #: characters in a displayed line
INLINE = 20  #: in a piece of a formula that stands in a sentence or a table's cell
SIGNS = {"=": "=", "==": "=", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "!=": r"\ne"}
THIN = r"\,"
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_SILENT = re.compile(r"\\(math\w+|text\w*|operatorname|begin|end|[bB]ig[lr]?|[,!])")
_WIDE = {"+": 2.2, "-": 2.2, "=": 2.4, r"\le": 2.4, r"\ge": 2.4, "<": 2.4, ">": 2.4, "(": 0.8, ")": 0.8, "&": 2}
_WIDE |= {r"\left": 0.3, r"\right": 0.3}


def width(latex: str) -> float:
    r"""About how many characters wide a formula is set.

    >>> width(r"\frac{a b c}{d}") < width("a b c d")
    True
    """
    return _group_width(iter(_TOKEN.findall(latex)))


def _group_width(tokens: Iterator[str], *, single: bool = False) -> float:
    """The width up to the closing brace, or of a `single` argument."""
    total = 0.0
    for token in tokens:
        if token == "}":
            break
        if token == "{":
            total += _group_width(tokens)
        elif token == r"\frac":
            total += max(_group_width(tokens, single=True), _group_width(tokens, single=True)) + 0.5
        elif token in "^_":
            total += 0.75 * _group_width(tokens, single=True)
        elif not _SILENT.fullmatch(token):
            total += _WIDE.get(token, 1.45 if token.isupper() else 1.05)
        if single:
            break
    return total


def _name(name: str) -> str:
    """A name that reads as one thing: a letter with its subscripts, or else a word with some space round it."""
    if "{" in name:  # LaTeX of our own, since no model's name has a brace
        return name
    if name.endswith("_star") and name != "_star":
        return f"{{{_name(name.removesuffix('_star')).removesuffix(THIN)}}}^*"
    name = spelled(name)
    stem, *subscripts = re.split(r"_|(?<=[^\d_])(?=\d+(?:_|$))", name)
    if not (stem and all(subscripts)):
        stem, subscripts = name.replace("_", r"\_"), []
    if re.fullmatch("[A-Z][a-z]", stem) and not _is_greek(stem):
        stem, subscripts = stem[0], [stem[1], *subscripts]
    below = ",".join(tex(sp.Symbol(each)) if _is_greek(each) else each for each in subscripts)
    below = f"_{{{below}}}" if below else ""
    if len(stem) == 1 or _is_greek(stem):
        return tex(sp.Symbol(stem)) + below
    return rf"{THIN}\mathit{{{stem}}}{below}{THIN}"


def _is_greek(name: str) -> bool:
    return name[:1].lower() + name[1:] in greeks or name in ("varphi", "vartheta", "varepsilon", "varrho", "ell")


class _Printer(LatexPrinter):
    """Sets a model's own names, whatever they are. Rates stand before capitals, which are mostly states."""

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return _name(symbol.name)

    def _print_MatrixSymbol(self, matrix: sp.MatrixSymbol) -> str:
        return rf"\mathbf{{{matrix.name}}}"

    def _print_Derivative(self, rate: sp.Derivative) -> str:
        inner, time = self._print(rate.expr), self._print(rate.variables[0])
        return (
            rf"\frac{{d{inner}}}{{d{time}}}" if rate.expr.is_Symbol else rf"\frac{{d}}{{d{time}}}\left({inner}\right)"
        )

    def _print_Float(self, number: sp.Float) -> str:
        return super()._print_Float(number).replace(r".0 \cdot", r" \cdot").replace(r"\cdot", r"\times")

    def _as_ordered_terms(self, total: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return _terms(total)

    def _print_Mul(self, product: sp.Expr) -> str:
        if product.could_extract_minus_sign():
            return f"-{self._product(-product)}" if (-product).is_Add else f"-{self._print(-product)}"
        top, bottom = sp.fraction(product, exact=True)
        if bottom == 1:
            return self._product(product)
        above, below = (self._product(part) if part.is_Mul else self._print(part) for part in (top, bottom))
        return rf"\frac{{{above}}}{{{below}}}"

    def _product(self, product: sp.Expr) -> str:
        factors = sorted(sp.Mul.make_args(product), key=_place)
        first, *later = (rf"\left({self._print(f)}\right)" if f.is_Add else self._print(f) for f in factors)
        return " ".join([first, *(rf"\cdot {latex}" if latex[0].isdigit() else latex for latex in later)])


def _place(factor: sp.Expr) -> tuple[bool | str, ...]:
    names = (spelled(symbol.name) for symbol in factor.free_symbols)
    capitals = any(name[0].isupper() and not _is_greek(re.split(r"[\d_]", name)[0]) for name in names)
    return (
        not factor.is_number,
        factor.is_Function,
        capitals,
        factor.is_Add,
        not str(factor).startswith("S"),
        str(factor),
    )


def _terms(total: sp.Expr) -> list[sp.Expr]:
    """Gains before losses, and the short ones first, unless the sum was put in order."""
    if isinstance(total, InOrder):
        return list(total.args)
    return sorted(total.args, key=lambda term: (term.could_extract_minus_sign(), bool(term.args), str(term)))


def whole(value: sp.Basic | sp.MatrixBase) -> str:
    """A formula in one piece."""
    return _Printer({"ln_notation": True, "mat_delim": "("}).doprint(value)


def pieces(value: sp.Basic | sp.MatrixBase, room: float) -> list[str]:
    """A formula in pieces no wider than `room`, as far as it can be cut. A line may end after any of them."""
    if isinstance(value, sp.Rel):
        return [*pieces(value.lhs, room), *_after(SIGNS[value.rel_op], pieces(value.rhs, room))]
    latex = whole(value)
    if width(latex) <= room or not isinstance(value, sp.Expr) or value.is_Atom:
        return [latex]
    if value.is_Add:
        signed = ((term, term.could_extract_minus_sign()) for term in _terms(value))
        terms = [_after("-", _factor(-t, room)) if is_loss else _after("+", pieces(t, room)) for t, is_loss in signed]
        first, *later = (piece for term in terms for piece in term)
        return [first.removeprefix("+ "), *later]
    if value.could_extract_minus_sign():
        return _after("-", _factor(-value, room))
    top, bottom = sp.fraction(value, exact=True)
    if bottom != 1:
        below = pieces(bottom, room)
        return [*_factor(top, room), *_after(r"\big/", below if bottom.is_Atom else _bracketed(below))]
    if value.is_Mul:
        factors = [_factor(factor, room) for factor in sorted(value.args, key=_place)]
        return [*factors[0], *(piece for factor in factors[1:] for piece in _after(r"\cdot", factor))]
    if value.is_Pow:
        *opening, last = _bracketed(pieces(value.base, room))
        return [*opening, f"{last}^{{{whole(value.exp)}}}"]
    if value.is_Function or isinstance(value, sp.Min | sp.Max):
        return _function(value, room)
    return [latex]


def _function(value: sp.Expr, room: float) -> list[str]:
    if not all(isinstance(argument, sp.Expr) for argument in value.args):
        return [whole(value)]
    name = type(value).__name__
    first, *later = (pieces(argument, room) for argument in value.args)
    inside = [*first, *(piece for argument in later for piece in _after(",", argument))]
    return _after(r"\Psi" if name == "Psi" else rf"\operatorname{{{name.lower()}}}", _bracketed(inside))


def _factor(value: sp.Expr, room: float) -> list[str]:
    return _bracketed(pieces(value, room)) if value.is_Add else pieces(value, room)


def _after(sign: str, cut: list[str]) -> list[str]:
    return [f"{sign} {cut[0]}", *cut[1:]]


def _bracketed(cut: list[str]) -> list[str]:
    *opening, last = _after(r"\bigl(", cut)
    return [*opening, rf"{last} \bigr)"]


def inline(value: sp.Basic | sp.MatrixBase) -> str:
    """A formula for a sentence, without its dollar signs. A derivative gets a prime."""
    if isinstance(value, sp.Derivative):
        return f"{{{whole(value.expr)}}}'" if value.expr.is_Symbol else f"({inline(value.expr)})'"
    if isinstance(value, sp.Rel):  # TeX may break after the sign by itself
        return f"{inline(value.lhs)} {SIGNS[value.rel_op]} {inline(value.rhs)}"
    return r" \allowbreak ".join(pieces(value, INLINE))


def aligned(equations: Sequence[Equation]) -> str:
    """The body of an `align*` or an `aligned`. Short definitions stand side by side."""
    equations = [each for equation in equations for each in _without_wide_matrices(equation)]
    simple = all(e.signs == ("=",) and e.sides[0].is_Symbol for e in equations) and len(equations) > 1
    if simple:
        cells = [f"{whole(left)} &= {whole(right)}" for left, right in (e.sides for e in equations)]
        across = min(3, int(LINE // (max(map(width, cells)) + 3)))
        if across > 1:
            return ", \\\\\n".join(", & ".join(cells[i : i + across]) for i in range(0, len(cells), across))
    lefts = [width(whole(e.sides[0])) for e in equations if e.signs]
    margin = max((each for each in lefts if each <= LINE / 3), default=0)
    return " \\\\\n".join(line for equation in equations for line in _lines(equation, LINE - margin))


def _lines(equation: Equation, room: float) -> Iterator[str]:
    """An equation aligned at its first sign, or at its start if its left side is long."""
    first, *later = equation.sides
    cut = [
        p for sign, side in zip(equation.signs, later, strict=True) for p in _after(SIGNS[sign], pieces(side, room - 6))
    ]
    left = whole(first)
    if not later or width(left) > LINE / 3:
        left, cut = "", [*pieces(first, room - 6), *cut]
    line = cut[0]
    for piece in cut[1:]:
        if width(f"{line} {piece}") > room:
            yield f"{left} &{line}"
            left, line = "", r"\quad {}"
        line = f"{line} {piece}"
    yield f"{left} &{line}"


def _without_wide_matrices(equation: Equation) -> list[Equation]:
    """The equation, or if its matrix would not fit, one for each entry that is not 0."""
    name, matrix = equation.sides[0], equation.sides[-1]
    if not isinstance(matrix, sp.MatrixBase) or not matrix:
        return [equation]
    if sum(2 + max(width(whole(entry)) for entry in matrix.col(j)) for j in range(matrix.cols)) <= LINE - 8:
        return [equation]
    entries = sorted(matrix.todok().items())
    listed = [Equation((sp.Symbol(rf"{{{whole(name)}}}_{{{i + 1},{j + 1}}}"), entry)) for (i, j), entry in entries]
    return (
        [*listed, Equation((sp.Symbol(r"{\text{other entries}}"), sp.S.Zero))] if len(entries) < len(matrix) else listed
    )
