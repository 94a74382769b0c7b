"""A handout keeps an answer cell's code only if it is the published one."""

from nbformat.v4 import new_code_cell, new_notebook, new_output

from epi_companion.command.handout import without_solutions
from epi_companion.exercises.exercise import Exercise
from epi_companion.lessons.published import Cell

SCAFFOLD = "answer = [..., ...]\npair.check(answer)"


def handed_out(source):
    data, metadata = Exercise([1234, 5], "").check([1234, ...])._repr_mimebundle_()
    outputs = [new_output("display_data", data, metadata=metadata)]
    notebook = new_notebook(cells=[new_code_cell(source, metadata={"tags": ["answer"]}, outputs=outputs)])
    return without_solutions(notebook, [Cell.of(SCAFFOLD, ["answer"])]).cells[0].source


def test_an_answer_that_is_half_given_or_not_yet_run_is_blanked():
    assert handed_out("answer = [1234, ...]\npair.check(answer)") == "answer = ...\npair.check(answer)"


def test_the_published_scaffold_is_kept():
    assert handed_out(SCAFFOLD) == SCAFFOLD
