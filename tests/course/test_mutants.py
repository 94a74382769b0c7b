"""A seeded sample of `python -m tools.mutate`: a wrong model or a mistyped printed form fails a check."""

import random

import pytest
from examples import PAPERS

from epi_models.files import paths
from tools import mutate

SAMPLE = 10


@pytest.mark.parametrize("paper", PAPERS)
def test_no_mutant_of_the_sample_survives(paper):
    notebook, draw = mutate.Notebook(paper), random.Random(0)
    for found in (notebook.model_mutants(), notebook.printed_mutants()):
        outcomes = {(each.place, each.formula): each.judge() for each in draw.sample(list(found), SAMPLE)}
        assert set(outcomes.values()) <= {mutate.CAUGHT, mutate.EQUIVALENT}, outcomes
        assert mutate.CAUGHT in outcomes.values()


WEAK_NOTEBOOK = """# %%
from epi_helpers import load_model
from epi_helpers.proofs import identity, mismatch
model = load_model("toy")
(x,), (a, b) = model.states, model.parameters
printed_weak = a + 2*b
mismatch(printed_weak, 7*x, "")
printed_pinned = a + b + 0*x
identity(printed_pinned, b + a, "")
"""


def test_the_run_finds_the_survivors_of_weak_evidence(tmp_path, monkeypatch, capsys):
    for name, text in {
        "data/toy.toml": 'infected = ["x"]\nparameters = { a = 1, b = 2 }\n[equations]\nx = "a - b*x"\n',
        "notebooks/toy.py": WEAK_NOTEBOOK,
    }.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    outcomes = {(each.place, each.judge()) for each in mutate.Notebook("toy").printed_mutants()}
    assert outcomes == {
        ("printed_weak", mutate.SURVIVED),
        ("printed_pinned", mutate.CAUGHT),
        ("printed_pinned", mutate.EQUIVALENT),
    }
    assert mutate.main(["toy"]) == 1 and "SURVIVED: model file, x = a + b * x" in capsys.readouterr().out
