"""The numbers behind a condition that turned out false, which `holds` itself never sees."""

import ast
import contextlib
from collections.abc import Iterator

import numpy as np

from epi_models.model.printing import number

#: The checks that take a condition as their first argument.
CONDITION_CHECKS = {"holds", "breaks", "searched"}
_SIGNS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "=", ast.NotEq: "≠"}
#: Up to this many numbers are listed. More are given as a range.
LISTED = 4


def value_of(node: ast.expr, namespace: dict[str, object]) -> object:
    """The value of an expression in the notebook's own code."""
    return eval(compile(ast.Expression(node), "<cell>", "eval"), namespace)


def _in_words(value: object) -> str:
    numbers = np.ravel(np.array(value, dtype=float))
    if len(numbers) > LISTED:
        return f"values from {number(numbers.min(), 4)} to {number(numbers.max(), 4)}"
    listed = ", ".join(number(each, 4) for each in numbers)
    return listed if len(numbers) == 1 else f"({listed})"


def _reading(node: ast.AST, namespace: dict[str, object]) -> str | None:
    """A false comparison with its numbers put in, such as "1.35 < 1"."""
    match node:
        case ast.Compare(left=left, ops=operators, comparators=others):
            signs = [_SIGNS[type(operator)] for operator in operators]
        case ast.Call(func=ast.Attribute(attr="allclose" | "isclose"), args=[left, right, *_]):
            signs, others = ["≈"], [right]
        case _:
            return None
    if np.asarray(value_of(node, namespace)).all():
        return None
    first, *rest = (_in_words(value_of(side, namespace)) for side in (left, *others))
    return " ".join([first, *(f"{sign} {side}" for sign, side in zip(signs, rest, strict=True))])


def _readings(condition: ast.expr, namespace: dict[str, object]) -> Iterator[str]:
    for node in ast.walk(condition):
        with contextlib.suppress(Exception):  # it compares formulas, or a comprehension's variable: no number to show
            if reading := _reading(node, namespace):
                yield reading


def false_comparisons(statement: ast.stmt, namespace: dict[str, object]) -> list[str]:
    """The comparisons that fail in the first false condition of a statement's checks.

    >>> false_comparisons(ast.parse("holds(R0 > 0 and R0 < 1, '')").body[0], {"R0": 1.35})
    ['1.35 < 1']
    """
    for node in ast.walk(statement):
        match node:
            case ast.Call(func=ast.Name(id=check), args=[condition, *_]) if check in CONDITION_CHECKS:
                with contextlib.suppress(Exception):
                    if not value_of(condition, namespace):
                        return list(_readings(condition, namespace))
    return []
