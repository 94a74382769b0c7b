"""Show that the evidence can fail: every mutant of a model file or of a typed printed form must fail a check.

python -m tools.mutate [PAPER...]     all five by default

A printed form is the right side of an assignment to a name that begins with `printed`. The notebook's code runs in
this process, which is far quicker than a kernel for each mutant.
"""

import ast
import keyword
import re
import sys
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any
from unittest import mock

import jupytext
import sympy as sp

import epi_helpers
from epi_companion.lessons.stale import assigned
from epi_helpers import CheckFailed, Model, claims
from epi_helpers.plots import pictures
from epi_helpers.proofs import identity
from epi_models.files import paths, read_toml

from .mutants import mutants

Scope = dict[str, Any]  # a notebook's names
CAUGHT, EQUIVALENT, STOPPED, SURVIVED = "failed a check", "equivalent", "stopped on another error", "SURVIVED"
#: Statements that use these only show things, so they are not run again for a printed form's mutant.
SHOWING = {"Exercise", "Panel", "plots", "sketch"}


@dataclass(frozen=True)
class Mutant:
    """One wrong formula, and the way to find out what becomes of it."""

    place: str
    formula: str
    judge: Callable[[], str]


@contextmanager
def _headless(model: Model) -> Iterator[None]:
    """Give the notebook this model, and draw nothing."""
    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(epi_helpers, "load_model", lambda _: model))
        for module, name in ((pictures, "png"), (pictures, "display"), (claims, "display")):
            stack.enter_context(mock.patch.object(module, name, return_value=b""))
        yield


def _run(statement: ast.stmt, scope: Scope) -> None:
    exec(compile(ast.fix_missing_locations(ast.Module([statement], [])), "<notebook>", "exec"), scope)


def _outcome(run: Callable[[], bool]) -> str:
    """What became of a mutant. `run` returns whether it is equivalent to the original."""
    try:
        return EQUIVALENT if run() else SURVIVED
    except AssertionError:
        return CAUGHT
    except Exception:
        return STOPPED


def _same(one: object, other: object) -> bool:
    """Whether two values are shown to be equal, exactly."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    try:
        return bool(identity(one, other, "The mutant is the original."))
    except CheckFailed:
        return False


def _names(statement: ast.stmt) -> set[str]:
    return {node.id for node in ast.walk(statement) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}


def _defined(statement: ast.stmt) -> list[str]:
    return [statement.name] if isinstance(statement, ast.FunctionDef) else list(assigned(statement))


class Notebook:
    """A paper's code, run once, with the names as they stood before each statement."""

    def __init__(self, paper: str) -> None:
        self.paper, self.model = paper, epi_helpers.load_model(paper)
        cells = jupytext.read(paths.home() / "notebooks" / f"{paper}.py").cells
        self.statements = [each for cell in cells if cell.cell_type == "code" for each in ast.parse(cell.source).body]
        self.scope: Scope = {"display": lambda *_: None}
        self.before = [dict(self.scope)]
        with _headless(self.model):
            for statement in self.statements:
                _run(statement, self.scope)
                self.before.append(dict(self.scope))

    def _with_model(self, text: str) -> bool:
        wrong, scope = read_toml(text), dict(self.before[0])
        if _same(wrong.equations, self.model.equations):
            return True
        with _headless(wrong):
            for statement in self.statements:
                _run(statement, scope)
        return False

    def model_mutants(self) -> Iterator[Mutant]:
        """The mutants of each equation and definition in the model file."""
        text = paths.model_files()[self.paper].read_text(encoding="utf-8")
        tables, safe = tomllib.loads(text), {word: f"{word}__" for word in keyword.kwlist}
        symbols = [safe.get(str(each), str(each)) for each in (*self.model.states, *self.model.parameters)]
        for name, formula in [*tables["equations"].items(), *tables.get("definitions", {}).items()]:
            as_python = re.sub(r"\w+", lambda word: safe.get(word[0], word[0]), formula.replace("^", "**"))
            for mutant in mutants(as_python, {*symbols, *tables.get("definitions", {})}, symbols):
                mutant = mutant.replace("__", "")
                changed = text.replace(f'"{formula}"', f'"{mutant}"', 1)
                if changed == text:
                    raise ValueError(f"write the formula of {name} on one line, in double quotes")
                yield Mutant(f"model file, {name}", mutant, partial(_outcome, partial(self._with_model, changed)))

    def _rerun(self, index: int, statement: ast.stmt, changed: Scope) -> None:
        self.scope.clear()  # the same dictionary, since the notebook's functions look their names up in it
        self.scope.update(self.before[index] | changed)
        _run(statement, self.scope)
        changed.update({name: self.scope[name] for name in _defined(statement) if name in self.scope})

    def _with_printed(self, index: int, targets: list[ast.expr], formula: str) -> bool:
        """Run the mutant in place of statement `index`, and then each statement that depends on it."""
        changed: Scope = {}
        with _headless(self.model):
            self._rerun(index, ast.Assign(targets, ast.parse(formula, mode="eval").body), changed)
            if all(_same(value, self.before[index + 1][name]) for name, value in changed.items()):
                return True
            for later, statement in enumerate(self.statements[index + 1 :], index + 1):
                if _names(statement) & set(changed) and not _names(statement) & SHOWING:
                    self._rerun(later, statement, changed)
                else:
                    changed = {name: value for name, value in changed.items() if name not in _defined(statement)}
        return False

    def printed_mutants(self) -> Iterator[Mutant]:
        """The mutants of each printed form."""
        own = {*self.model.states, *self.model.parameters}
        for index, statement in enumerate(self.statements):
            names = [name for name in assigned(statement) if name.startswith("printed")]
            if not (names and isinstance(statement, ast.Assign)):
                continue
            formulas = {name: value for name, value in self.before[index].items() if isinstance(value, sp.Expr)}
            symbols = [name for name, value in formulas.items() if value in own]
            for mutant in mutants(ast.unparse(statement.value), formulas, symbols):
                run = partial(self._with_printed, index, statement.targets, mutant)
                yield Mutant(", ".join(names), mutant, partial(_outcome, run))


def main(papers: list[str]) -> int:
    """Print each survivor and the counts. Exit 1 if a mutant survives."""
    total: Counter[str] = Counter()
    for paper in papers or paths.papers():
        notebook = Notebook(paper)
        for label, found in (("model file", notebook.model_mutants()), ("printed forms", notebook.printed_mutants())):
            counts: Counter[str] = Counter()
            for mutant in found:
                counts[outcome := mutant.judge()] += 1
                if outcome in (SURVIVED, STOPPED):
                    print(f"  {outcome}: {mutant.place} = {mutant.formula[:300]}", flush=True)
            print(f"{paper}, {label}: {counts.total()} mutants, {dict(counts)}", flush=True)
            total += counts
    print(f"In all: {total.total()} mutants, {dict(total)}")
    return int(total[SURVIVED] > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
