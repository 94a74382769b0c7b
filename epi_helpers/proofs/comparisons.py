"""sympy's `!=` compares form, not value: (x + 1)**2 != x**2 + 2*x + 1 is True.

A check is handed only that True. So to refuse it, the check has to read the line that called it.
"""

import ast
import inspect
import linecache
from types import FrameType

import sympy as sp


def _call_in(frame: FrameType) -> ast.expr | None:
    """The call that the frame is making, where its source can be had."""
    place = inspect.getframeinfo(frame, context=0).positions
    if place is None or place.lineno is None:
        return None
    lines = linecache.getlines(frame.f_code.co_filename)[place.lineno - 1 : place.end_lineno]
    if not any("!=" in line for line in lines):
        return None
    typed = [line.encode() for line in lines]  # the offsets count bytes
    typed[-1] = typed[-1][: place.end_col_offset]
    try:
        return ast.parse(b"".join(typed)[place.col_offset :], mode="eval").body
    except SyntaxError:
        return None


def _is_formula(node: ast.expr, names: dict[str, object]) -> bool:
    """Whether the node is plain arithmetic on a formula. Names are looked up, and nothing is run."""
    match node:
        case ast.Name(name):
            value = names.get(name)
            return isinstance(value, sp.Expr | sp.MatrixBase) and not isinstance(value, sp.Number)
        case ast.BinOp(left, _, right):
            return _is_formula(left, names) or _is_formula(right, names)
        case ast.UnaryOp(_, operand):
            return _is_formula(operand, names)
    return False


def compares_forms(frame: FrameType) -> bool:
    """Whether the call that the frame is making has a `!=` with a formula on one side."""
    call = _call_in(frame)
    return call is not None and any(
        _is_formula(side, frame.f_globals | dict(frame.f_locals))
        for node in ast.walk(call)
        if isinstance(node, ast.Compare) and any(isinstance(sign, ast.NotEq) for sign in node.ops)
        for side in (node.left, *node.comparators)
    )
