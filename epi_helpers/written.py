"""A formula typed as text, so that it is typeset in the order and with the brackets that it was typed with.

sympy sorts terms and cancels them at once, which is no way to show a derivation. Here one reading of the text gives
both the LaTeX and the value, so what is shown is what is checked. The text is parsed, never evaluated.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from epi_models.model import CheckFailed

from .display import tex
from .proofs.algebra import Psi

_OPERATIONS: dict[type, Callable] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FUNCTIONS: dict[str, Callable] = {
    "log": sp.log,
    "exp": sp.exp,
    "sqrt": sp.sqrt,
    "Psi": Psi,
    "det": operator.methodcaller("det", method="berkowitz"),  # the default takes seconds on five rows
}
#: Stand-ins for what Python's grammar does not allow in a name: a prime, and the bare word lambda.
_PRIME, _KEYWORD = "__prime", "__keyword"


@dataclass(frozen=True)
class Written:
    """A formula as it was typed. `show`, `table` and the checks all take it."""

    value: sp.Expr | sp.ImmutableMatrix
    terms: tuple[str, ...]  #: the LaTeX of each term, with its sign

    def _latex(self, printer: object = None) -> str:
        return " ".join(self.terms)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex()}$"

    def _sympy_(self) -> sp.Expr:
        return self.value

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.value.free_symbols


def written(text: str) -> Written:
    """Read a formula, and keep the form in which it was typed.

    Parameters
    ----------
    text
        Python's arithmetic, with `log`, `exp`, `sqrt`, `Psi` and `det`, and a matrix as a list of rows. A name is
        the plain symbol of that name: `k_1`, `S_star`, `lambda`, or `S'` for a derivative. Decimals are exact.

    Returns
    -------
    The formula's `value`, with its LaTeX.

    Examples
    --------
    >>> line = written("b*(S - I) + b*I")
    >>> print(tex(line), "=", line.value.expand())
    b \\left(S - I\\right) + b I = S*b
    """
    source = re.sub(r"\blambda\b", f"lambda{_KEYWORD}", " ".join(text.split())).replace("'", _PRIME)
    try:
        tree = ast.parse(source, mode="eval").body
        return Written(_value(tree, source), tuple(_Typesetter(source).terms(tree)))
    except (SyntaxError, AttributeError, TypeError, ValueError) as error:
        raise CheckFailed(f"cannot read the formula {text[:80]!r}: {getattr(error, 'msg', error)}") from None


def _value(node: ast.expr, source: str) -> sp.Expr:
    match node:
        case ast.Name(name):
            return sp.Symbol(name.replace(_KEYWORD, "").replace(_PRIME, "'"))
        case ast.Constant(int() | float()):
            return sp.Rational(ast.get_source_segment(source, node))
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, source)
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_value(left, source), _value(right, source))
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_value(argument, source))
        case ast.List(rows):
            return sp.ImmutableMatrix([[_value(entry, source) for entry in _entries(row)] for row in rows])
    raise ValueError(f"{ast.unparse(node)} is not plain arithmetic (a power is **, and a product needs its *)")


def _entries(row: ast.expr) -> list[ast.expr]:
    return row.elts if isinstance(row, ast.List) else [row]


def _is(node: ast.expr, *operations: type) -> bool:
    return isinstance(node, ast.BinOp | ast.UnaryOp) and isinstance(node.op, operations)


def _in_brackets(latex: str) -> str:
    return rf"\left({latex}\right)"


class _Typesetter:
    """LaTeX for a syntax tree that `_value` has accepted."""

    def __init__(self, source: str) -> None:
        self.source = source

    def has_brackets(self, node: ast.expr) -> bool:
        """Whether the node was typed in round brackets, which the tree does not record."""
        typed = self.source.encode()  # the offsets count bytes
        before, after = typed[: node.col_offset].rstrip(), typed[node.end_col_offset :].lstrip()
        return before.endswith(b"(") and after.startswith(b")")

    def terms(self, node: ast.expr) -> list[str]:
        if not (isinstance(node, ast.BinOp) and _is(node, ast.Add, ast.Sub)):
            return [self.term(node)]
        is_group = _is(node.left, ast.Add, ast.Sub) and self.has_brackets(node.left)
        earlier = [self.term(node.left)] if is_group else self.terms(node.left)
        return [*earlier, f"{'+' if _is(node, ast.Add) else '-'} {self.factor(node.right)}"]

    def whole(self, node: ast.expr) -> str:
        return " ".join(self.terms(node))

    def factor(self, node: ast.expr) -> str:
        """A term that follows a sign or another factor, and so may not start with a minus."""
        latex = self.term(node)
        return _in_brackets(latex) if latex.startswith("-") else latex

    def leading(self, node: ast.expr) -> str:
        return self.factor(node) if self.has_brackets(node) else self.term(node)

    def term(self, node: ast.expr) -> str:
        match node:
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                return _in_brackets(self.whole(node))
            case ast.BinOp(left, ast.Mult(), right):
                return self.product(self.leading(left), self.factor(right))
            case ast.BinOp(top, ast.Div(), bottom):
                above = self.whole(top)
                sign = "-" if above.startswith("-") and not _is(top, ast.Add, ast.Sub) else ""
                return rf"{sign}\frac{{{above.removeprefix(sign)}}}{{{self.whole(bottom)}}}"
            case ast.BinOp(base, _, exponent):
                return f"{self.base(base)}^{{{self.whole(exponent)}}}"
            case ast.UnaryOp(_, operand):
                return f"-{self.factor(operand)}"
            case ast.Call(ast.Name(name), [argument]):
                return self.call(name, argument)
            case ast.List(rows):
                return self.matrix(rows, "pmatrix")
            case ast.Name(name):
                return tex(sp.Symbol(name.replace(_KEYWORD, "").replace(_PRIME, ""))) + "'" * name.count(_PRIME)
        return re.sub(r"[eE]\+?(.*)", r" \times 10^{\1}", ast.get_source_segment(self.source, node) or "")

    def base(self, node: ast.expr) -> str:
        """What a power stands on. A star or a prime is a superscript already."""
        latex = self.whole(node)
        is_plain = isinstance(node, ast.Name | ast.Constant) and not re.search(r"[\^']", latex)
        return latex if is_plain or isinstance(node, ast.List) else _in_brackets(latex)

    def product(self, left: str, right: str) -> str:
        """Two factors side by side, with a dot where they could be misread: 2 3, or two fractions."""
        clash = re.match(r"\{*\d", right) or (right.startswith(r"\frac") and (r"\frac" in left or left[-1].isdigit()))
        return rf"{left} \cdot {right}" if clash else f"{left} {right}"

    def call(self, name: str, argument: ast.expr) -> str:
        if name == "det" and isinstance(argument, ast.List):
            return self.matrix(argument.elts, "vmatrix")
        if name == "sqrt":
            return rf"\sqrt{{{self.whole(argument)}}}"
        return rf"\{'ln' if name == 'log' else name}{{{_in_brackets(self.whole(argument))}}}"

    def matrix(self, rows: list[ast.expr], kind: str) -> str:
        body = r" \\ ".join(" & ".join(map(self.whole, _entries(row))) for row in rows)
        return rf"\begin{{{kind}}} {body} \end{{{kind}}}"
