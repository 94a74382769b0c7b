"""Each exercise's check takes its solution and refuses wrong answers, in the course and in the handout."""

import re

import jupytext
import nbformat
import pytest
from examples import PAPERS

from epi_companion.command import handout, notebooks
from epi_companion.command.cli import main
from tools import edits, refresh

AT_LEAST = dict.fromkeys(PAPERS, 4) | {"guides/start_here": 3}

TRIAL = """
{solution}
assert {exercise}.check(answer).outcome == "right", "the solution of {exercise}"
from epi_helpers.pages.answers import parts as _parts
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
        cell.source += TRIAL.format(solution=solution, exercise=handout.CHECK.search(cell.source)[1])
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


@pytest.fixture(scope="module")
def students_copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    assert main(["handout", str(folder)]) == 0
    return folder


def test_no_file_of_the_handout_holds_a_solution(students_copy):
    for name in refresh.names():
        twins = [jupytext.read(students_copy / "notebooks" / f"{name}{suffix}") for suffix in (".ipynb", ".py")]
        sources = [[cell.source for cell in twin.cells] for twin in twins]
        assert sources[0] == sources[1]
        text = "\n".join(sources[0])
        assert "<summary>Solution" not in text and "Exercise(" not in text
        assert not any(solution.strip() in text for solution in solutions(name) if len(solution) > 20)
        assert len(tagged(twins[0], "answer")) == len(solutions(name))
    assert sorted(path.stem for path in (students_copy / "data").iterdir()) == PAPERS


@pytest.mark.parametrize("name", ["guides/start_here", "wiraya2023"])
def test_the_handouts_checks_work(students_copy, name):
    work_through(name, nbformat.read(students_copy / "notebooks" / f"{name}.ipynb", as_version=4))


def test_the_handout_overwrites_nothing_and_warns_of_solutions_that_were_there(tmp_path, capsys):
    (tmp_path / "notebooks").mkdir()
    mine = tmp_path / "notebooks" / "wiraya2023.ipynb"
    mine.write_text("<details><summary>Solution</summary>")
    assert main(["handout", str(tmp_path)]) == 2 and "wiraya2023.ipynb" in capsys.readouterr().err
    assert mine.read_text() == "<details><summary>Solution</summary>" and not mine.with_suffix(".py").exists()


def test_a_lecturers_own_answer_stays_out_of_the_handout():
    notebook = notebooks.read("guides/start_here")
    cell = tagged(notebook, "answer")[0]
    cell.source, cell.outputs[-1].metadata.outcome = cell.source.replace("...", "12345"), "right"
    assert "12345" not in tagged(handout.without_solutions(notebook), "answer")[0].source
