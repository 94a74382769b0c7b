"""Doubling any one term of a paper's model makes a check in its notebook fail."""

import dataclasses

import pytest
from examples import PAPERS

import epi_helpers
from epi_helpers.command import notebooks
from epi_helpers.model.expressions import terms
from epi_helpers.pages import plots


def run_with(model, cells, monkeypatch):
    """Run a notebook's code in this process, which is far quicker than a kernel for each wrong model."""
    monkeypatch.setattr(epi_helpers, "load_model", lambda _: model)
    monkeypatch.setattr(plots, "publish", lambda *_: None)
    scope = {"display": lambda _: None}
    for cell in cells:
        exec(cell, scope)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_term_is_guarded(paper, monkeypatch):
    model = epi_helpers.load_model(paper)
    cells = [cell.source for cell in notebooks.read(paper).cells if cell.cell_type == "code"]
    run_with(model, cells, monkeypatch)
    for state, rate in model.equations.items():
        for term in terms(rate, model.states):
            wrong = dataclasses.replace(model, equations={**model.equations, state: rate + term})
            with pytest.raises(AssertionError):
                run_with(wrong, cells, monkeypatch)
