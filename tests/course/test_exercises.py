"""Each exercise takes its solution and knows its usual mistakes, in the notebook and on the site alike."""

import functools
import json
import re

import pytest
from examples import PAPERS
from judging import judge_in

from epi_companion.command import notebooks
from epi_companion.lessons.slips import CHECK
from tools import edits
from tools.site import exercises

AT_LEAST = dict.fromkeys(PAPERS, 4) | {"guides/start_here": 3}

#: The solution, an answer that is in no list, and each listed mistake: as text, and with the notebook's verdict.
TRIAL = """
{solution}
import json as _json
from epi_companion.exercises.answers import parts as _parts
_wrong = ["no such word" if isinstance(_part, str) else 3*_part + 1 for _part in _parts(answer)]
print("\\nTRIED", _json.dumps([
    [", ".join(map(str, _parts(_each))), (_said := {exercise}.check(_each)).outcome, _said.text]
    for _each in [answer, _wrong, *(_mistake for _mistake, _ in {exercise}.mistakes)]
]))
"""


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


@functools.cache
def worked(name):
    """The one run of a lesson that these tests share: as a student's, with each solution typed into its answer cell."""
    notebook = notebooks.read(name)
    for cell, solution in zip(tagged(notebook, "answer"), tagged(notebook, "solution"), strict=True):
        code = re.findall(r"```python\n(.*?)```", solution.source, re.DOTALL)[-1]
        cell.source += TRIAL.format(solution=code, exercise=CHECK.search(cell.source)[1])
    return notebooks.execute(name, notebook, strict=False)


def trials(name):
    """For each exercise, the metadata of its stored check, and what was tried."""
    for stored, run in zip(tagged(notebooks.read(name), "answer"), tagged(worked(name), "answer"), strict=True):
        printed = "".join(output.get("text", "") for output in run.outputs)
        assert "TRIED" in printed, run.outputs
        yield stored.outputs[-1].metadata, json.loads(printed.rpartition("TRIED")[2])


@pytest.fixture(scope="module")
def judge(browser):
    return judge_in(browser)


@pytest.mark.parametrize("name", AT_LEAST)
def test_each_check_takes_the_solution_and_knows_the_usual_mistakes(name):
    assert len(list(trials(name))) >= AT_LEAST[name]
    for stored, (solution, unlisted, *mistakes) in trials(name):
        assert stored.outcome == "unanswered" and (solution[1], unlisted[1]) == ("right", "wrong")
        hints = [f"**Not yet.** {hint}" for _, hint in stored[exercises.SEALED]["mistakes"]]
        assert hints and [text for _, _, text in mistakes] == hints
    assert edits.notices(worked(name)) == []
    if name in PAPERS:
        assert notebooks.scorecard(name, worked(name)) == notebooks.scorecard(name, notebooks.read(name))


@pytest.mark.parametrize("name", AT_LEAST)
def test_the_page_says_what_the_notebook_says(name, judge):
    for stored, tried in trials(name):
        key = exercises.key(stored)
        hints = [None, key["hint"], *(hint for _, hint in key["mistakes"])]
        verdicts = judge(stored, [text for text, _, _ in tried])
        for (text, outcome, _), hint, verdict in zip(tried, hints, verdicts, strict=True):
            assert (verdict["outcome"], verdict.get("hint")) == (outcome, hint), (text, verdict)
