"""The names that a stopped cell did not get to set. They keep any earlier value, and no tick may rest on that.

A cell's code is only read here, never run.
"""

import ast
from collections.abc import Collection, Iterable, Iterator, Sequence, Set

_OWN_SCOPE = ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def assigned(node: ast.AST) -> Iterator[str]:
    """The notebook's names that a statement sets.

    >>> list(assigned(ast.parse("a, b = [x for x in c]")))
    ['a', 'b']
    """
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.alias):
        yield node.asname or node.name
    elif not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from assigned(child)


def assigned_by(statements: Iterable[ast.stmt]) -> set[str]:
    """The names that any of the statements sets."""
    return {name for statement in statements for name in assigned(statement)}


def used(statement: ast.stmt) -> set[str]:
    """The notebook's names whose values a statement needs.

    >>> sorted(used(ast.parse("total = total + sum(x for x in xs)").body[0]))
    ['sum', 'total', 'xs']
    """
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    own = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    own |= {node.arg for node in ast.walk(statement) if isinstance(node, ast.arg)}
    if isinstance(statement, ast.Assign | ast.AugAssign):
        own -= set(assigned(statement))
    is_update = isinstance(statement, ast.AugAssign)
    return {name.id for name in names if is_update or isinstance(name.ctx, ast.Load)} - own


def claimed(statement: ast.stmt) -> Iterator[str]:
    """The refs of the claims that a statement records."""
    for node in ast.walk(statement):
        match node:
            case ast.Call(func=ast.Name(id="claim"), args=[ast.Constant(value=str(ref)), *_]):
                yield ref


def shows_scorecard(statements: Iterable[ast.stmt]) -> bool:
    """Whether one of the statements is the call of `claim.scorecard`."""
    return any(ast.unparse(statement).startswith("claim.scorecard(") for statement in statements)


def follow(
    stale: Set[str], cell: Sequence[ast.stmt], unfinished: Collection[ast.stmt] = ()
) -> tuple[set[str], set[str]]:
    """The stale names that a cell uses, and those that are stale after it. What is made from one is one too.

    >>> needed, after = follow({"a", "b"}, ast.parse("a = 1; c = a + b").body)
    >>> needed, sorted(after)
    ({'b'}, ['b', 'c'])
    """
    needed: set[str] = set()
    after = set(stale)
    for statement in cell:
        inherited = used(statement) & after
        needed |= inherited & stale
        if inherited or statement in unfinished:
            after.update(assigned(statement))
        else:
            after.difference_update(assigned(statement))
    return needed, after
