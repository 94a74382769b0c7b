"""Change each parameter of a paper in turn, as a reader might, and run its notebook.

.venv/bin/python -m tools.edits [PAPER [PARAMETER[=VALUE]...]]     every parameter of every paper by default

The notebook must run to its end, draw its figures and say that the run is not the paper's.
One of its checks must fail, so that a regression test would stop there.
"""

import ast
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from epi_companion.command import notebooks
from epi_companion.lessons.published import FREE_TAGS
from epi_companion.lessons.stale import assigned, used
from epi_helpers import Model, ModelError, load_model
from epi_helpers.display import NOTICE
from epi_models.analysis import next_generation
from epi_models.files import paths

#: A value is lowered, so that a share stays below 1. One that is zero becomes FROM_ZERO.
FACTOR, FROM_ZERO = 0.8, 0.1
#: The calls at which changed values may stop a cell.
STOPS = {"claim", "holds", "breaks", "searched", "rounds_to"}


def _has_r0(model: Model) -> bool:
    try:
        return bool(next_generation(model))
    except ModelError:
        return False


def usual_change(model: Model, parameter: str) -> str:
    """The value lowered, or raised if lowering it would make the infections negative, so that there is no R0."""
    value = float(model.values[model.parameter(parameter)])
    lowered = f"{value * FACTOR or FROM_ZERO:.6g}"
    spoils = _has_r0(model) and not _has_r0(model.with_values({parameter: lowered}))
    return f"{value / FACTOR:.6g}" if spoils else lowered


@dataclass(frozen=True)
class Edit:
    """One changed value in one paper's model file. An empty `value` stands for the usual change."""

    paper: str
    parameter: str
    value: str = ""

    def write(self, home: Path) -> None:
        """Make `home` a reader's folder with this edit."""
        value = self.value or usual_change(load_model(self.paper), self.parameter)
        shutil.copytree(paths.home() / "data", home / "data")
        (home / "notebooks" / "guides").mkdir(parents=True)
        file = home / "data" / f"{self.paper}.toml"
        head, table, rest = file.read_text(encoding="utf-8").partition("\n[parameters]")
        rest = re.sub(rf"(?m)^{self.parameter} *=.*$", f'{self.parameter} = "{value}"', rest, count=1)
        file.write_text(head + table + rest, encoding="utf-8")


@dataclass(frozen=True)
class Result:
    """What became of the notebook."""

    notices: list[str]
    figures_lost: int

    def faults(self, edit: Edit) -> list[str]:
        """The promises that were broken."""
        promises = {
            "a figure was lost": not self.figures_lost,
            "no check failed": any("**Expected:**" in text for text in self.notices),
            "a notice does not name the change": all(f"{edit.parameter} = " in text for text in self.notices),
            "a notice has an unfilled {}": not any(" {}" in text for text in self.notices),
            "the scorecard is not disowned": any("run is not the paper's" in text for text in self.notices),
        }
        return [fault for fault, kept in promises.items() if not kept]


def _outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output]


def notices(notebook: NotebookNode) -> list[str]:
    """The text of each notice in an executed notebook."""
    marked = (output for output in _outputs(notebook) if NOTICE in output.metadata)
    return [re.sub(r"&#(\d+);", lambda code: chr(int(code[1])), output.data["text/plain"]) for output in marked]


def _figures(notebook: NotebookNode) -> int:
    return sum("image/png" in output.data for output in _outputs(notebook))


def attempt(edit: Edit) -> Result:
    """Run the notebook after the edit. If it stops for a reader, that raises CheckFailed."""
    with tempfile.TemporaryDirectory() as folder:
        edit.write(home := Path(folder))
        run = notebooks.execute(edit.paper, notebooks.read(edit.paper), strict=False, home=home)
    return Result(notices(run), _figures(notebooks.read(edit.paper)) - _figures(run))


def _calls(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef):
        return set()
    return {ast.unparse(node.func) for node in ast.walk(statement) if isinstance(node, ast.Call)}


def out_of_order(notebook: NotebookNode) -> Iterator[str]:
    """The figures, and the names that later cells need, which stand after a check in its cell. It runs nothing."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    cells = [ast.parse(cell.source).body for cell in code if not FREE_TAGS.intersection(cell.metadata.get("tags", ()))]
    at_risk: set[str] = set()
    for cell in cells:
        may_have_stopped = False
        set_here: set[str] = set()
        for statement in cell:
            is_check, draws = bool(STOPS & _calls(statement)), "plots.publish" in _calls(statement)
            if draws and may_have_stopped:
                yield f"the figure {ast.unparse(statement)[:70]}"
            if not is_check and "claim.scorecard" not in _calls(statement):
                yield from (f"the name {name}" for name in sorted(used(statement) & at_risk))
            at_risk.difference_update(assigned(statement))
            if may_have_stopped and not is_check:
                set_here.update(assigned(statement))
            may_have_stopped |= is_check
        at_risk |= set_here


def every_edit(paper: str) -> list[Edit]:
    """The usual change of each of a paper's parameters."""
    return [Edit(paper, str(parameter)) for parameter in load_model(paper).parameters]


def main(arguments: list[str]) -> int:
    """Print each edit's outcome, and its notices too if parameters were named. Exit 1 if a promise was broken."""
    named = [Edit(arguments[0], *word.split("=", 1)) for word in arguments[1:]]
    edits = named or [edit for paper in arguments or paths.papers() for edit in every_edit(paper)]
    broken = 0
    with ThreadPoolExecutor(1 if named else 2) as pool:
        for edit, result in zip(edits, pool.map(attempt, edits), strict=True):
            faults = result.faults(edit)
            broken += bool(faults)
            print(
                f"{edit.paper} {edit.parameter}: {len(result.notices)} notices; {', '.join(faults) or 'ok'}", flush=True
            )
            for text in result.notices if named or faults else ():
                print("   ", " ".join(text.partition("**Changed:**")[0].split()))
    print(f"{len(edits)} edits, {broken} with a broken promise.")
    return int(broken > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
