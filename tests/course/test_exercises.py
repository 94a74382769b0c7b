"""Each exercise's check takes its solution and refuses wrong answers."""

import re

import pytest
from examples import PAPERS

from epi_companion.command import notebooks, sealing
from tools import edits

AT_LEAST = dict.fromkeys(PAPERS, 4) | {"guides/start_here": 3}

TRIAL = """
{solution}
assert {exercise}.check(answer).outcome == "right", "the solution of {exercise}"
from epi_companion.exercises.answers import parts as _parts
_wrong = ["no such word" if isinstance(_part, str) else 3*_part + 1 for _part in _parts(answer)]
assert {exercise}.check(_wrong).outcome == "wrong" and {exercise}.key.mistakes, "a wrong answer to {exercise}"
for _mistake, _hint in {exercise}.mistakes:
    assert _hint in {exercise}.check(_mistake).text, "a usual mistake in {exercise}"
print("tried")
"""


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def solutions(name):
    cells = tagged(notebooks.read(name), "solution")
    return [re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)[-1] for cell in cells]


def work_through(name, notebook):
    """Run as a student does, with each solution typed into its answer cell, and see that nothing is disturbed."""
    for cell, solution in zip(tagged(notebook, "answer"), solutions(name), strict=True):
        cell.source += TRIAL.format(solution=solution, exercise=sealing.CHECK.search(cell.source)[1])
    run = notebooks.execute(name, notebook, strict=False)
    assert edits.notices(run) == []
    for cell in tagged(run, "answer"):
        assert "".join(output.get("text", "") for output in cell.outputs).endswith("tried\n")
    if name in PAPERS:
        assert notebooks.scorecard(name, run) == notebooks.scorecard(name, notebooks.read(name))


@pytest.mark.parametrize("name", AT_LEAST)
def test_each_check_takes_the_solution_and_knows_the_usual_mistakes(name):
    notebook = notebooks.read(name)
    assert len(solutions(name)) >= AT_LEAST[name]
    assert all(cell.outputs[-1].metadata.outcome == "unanswered" for cell in tagged(notebook, "answer"))
    work_through(name, notebook)
