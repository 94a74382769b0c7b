"""Going on after a statement of a cell has failed, and leaving no value from an earlier run in its place."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import TracebackType

from IPython.display import display

from epi_helpers.proofs.evidence import FALSE_HERE, Shortfall, unmet

from .readings import false_comparisons, value_of

Namespace = dict[str, object]
_OWN_SCOPE = ast.FunctionDef | ast.ClassDef | ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def assigned(node: ast.AST) -> Iterator[str]:
    """The notebook's names that a statement sets.

    >>> list(assigned(ast.parse("a, b = [x for x in c]")))
    ['a', 'b']
    """
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from assigned(child)


def claimed(statement: ast.stmt) -> Iterator[str]:
    """The refs of the claims that a statement records."""
    for node in ast.walk(statement):
        match node:
            case ast.Call(func=ast.Name(id="claim"), args=[ast.Constant(value=str(ref)), *_]):
                yield ref


def shows_scorecard(statement: ast.stmt) -> bool:
    """Whether the statement is the call of `claim.scorecard`."""
    return any(isinstance(node, ast.Attribute) and node.attr == "scorecard" for node in ast.walk(statement))


def unfinished(code: str, traceback: TracebackType | None, namespace: Namespace) -> list[ast.stmt]:
    """The statement of the cell that raised, and those after it."""
    while traceback and traceback.tb_frame.f_globals is not namespace:
        traceback = traceback.tb_next
    line = traceback.tb_lineno if traceback else 0
    return [statement for statement in ast.parse(code).body if (statement.end_lineno or 0) >= line]


def _run(statement: ast.stmt, namespace: Namespace, last: bool) -> None:
    """Run one statement of the notebook as its kernel would, which shows the value of the last."""
    if last and isinstance(statement, ast.Expr):
        value = value_of(statement.value, namespace)
        if value is not None:
            display(value)
    else:
        exec(compile(ast.Module([statement], []), "<cell>", "exec"), namespace)


@dataclass
class Outcome:
    """What went wrong in one cell."""

    errors: list[BaseException] = field(default_factory=list)
    dropped: list[ast.stmt] = field(default_factory=list)  #: the statements that failed or were not run

    def drop(self, statement: ast.stmt, namespace: Namespace) -> None:
        """Give a statement up, and forget what it set the last time that it ran."""
        self.dropped.append(statement)
        for name in assigned(statement):
            namespace.pop(name, None)


def _leaves_things_whole(error: BaseException, statement: ast.stmt) -> bool:
    """A check that fails builds nothing. After any other failure, a figure or a list may be half made."""
    in_one_step = isinstance(statement, ast.Assign | ast.Expr | ast.Assert)
    lacks_evidence = isinstance(error, NameError) and (isinstance(statement, ast.Assign) or any(claimed(statement)))
    return in_one_step and (isinstance(error, AssertionError) or lacks_evidence)


def _with_numbers(error: BaseException, statement: ast.stmt, namespace: Namespace) -> BaseException:
    """The error of a false condition, with the numbers that were compared. Any other error is left as it is."""
    match error.args:
        case (Shortfall(expected, computed),) if computed == FALSE_HERE:
            if comparisons := false_comparisons(statement, namespace):
                return unmet(expected, f"it would need {' and '.join(comparisons)}, which is false.")
    return error


def carry_on(error: BaseException, statements: list[ast.stmt], namespace: Namespace) -> Outcome:
    """The first statement has raised `error`. Run the others for as long as that is safe."""
    outcome = Outcome([_with_numbers(error, statements[0], namespace)])
    safe = _leaves_things_whole(error, statements[0])
    outcome.drop(statements[0], namespace)
    for statement in statements[1:]:
        if not safe:
            outcome.drop(statement, namespace)
            continue
        try:
            _run(statement, namespace, last=statement is statements[-1])
        except Exception as another:
            outcome.errors.append(_with_numbers(another, statement, namespace))
            outcome.drop(statement, namespace)
            safe = _leaves_things_whole(another, statement)
    return outcome
