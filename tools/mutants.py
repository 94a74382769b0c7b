"""Small wrong versions of a typed formula: a sign flipped, a term dropped, or a symbol swapped for another."""

import ast
import copy
import random
from collections.abc import Collection, Iterator, Sequence

_ARITHMETIC = ast.BinOp | ast.UnaryOp


def _is_sum(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _negated(node: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.USub(), node)


def _changes_of_a_sum(node: ast.BinOp) -> Iterator[ast.expr]:
    adds = isinstance(node.op, ast.Add)
    yield ast.BinOp(node.left, ast.Sub() if adds else ast.Add(), node.right)
    yield node.left
    if not _is_sum(node.left):  # the first term of the sum
        yield ast.BinOp(_negated(node.left), node.op, node.right)
        yield node.right if adds else _negated(node.right)


def _changes(node: ast.AST, parent: ast.AST | None, swappable: Collection[str], other: str) -> Iterator[ast.expr]:
    if isinstance(node, ast.BinOp) and _is_sum(node):
        yield from _changes_of_a_sum(node)
    elif isinstance(node, _ARITHMETIC) and not isinstance(parent, _ARITHMETIC):  # a formula of one term
        yield _negated(node)
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in swappable:
        yield ast.Name(other, ast.Load())


def _replaced(tree: ast.expr, old: ast.AST, new: ast.expr) -> str:
    return ast.unparse(copy.deepcopy(tree, memo={id(old): new}))


def mutants(formula: str, swappable: Collection[str], symbols: Sequence[str]) -> list[str]:
    """Each term's sign flipped, each term dropped, and each use of a `swappable` name given one of the `symbols`.

    The formula is parsed and never run. Which symbol takes a name's place is seeded by the formula.

    >>> mutants("a - b", {"a"}, ["a", "c"])
    ['a + b', 'a', '-a - b', '-b', 'c - b']
    """
    tree, draw = ast.parse(formula, mode="eval").body, random.Random(formula)
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    found = []
    for node in ast.walk(tree):
        other = draw.choice([symbol for symbol in symbols if symbol != getattr(node, "id", None)])
        found += [_replaced(tree, node, new) for new in _changes(node, parents.get(node), swappable, other)]
    return list(dict.fromkeys(found))
