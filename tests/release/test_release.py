"""Commit 15e5099 is released: programs written against it, and files stored with it, must keep working.

Both fixtures were written by that commit's code and never change. interface.json has the names and arguments of its
reference page and notebooks, its flags and its JSON keys. course.zip has its model files, their SBML exports, and its
eight executed notebooks less the pictures.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from examples import PAPERS, build

from epi_helpers import aliases, load_model, simulate
from epi_helpers.command import notebooks
from epi_helpers.command.cli import main
from epi_helpers.files import paths

HERE = Path(__file__).parent / "15e5099"
RELEASED = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
GUIDES = ["guides/start_here", "guides/comparison", "guides/your_own_model"]


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A reader's copy, as `lab DIR` made it."""
    with zipfile.ZipFile(HERE / "course.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    return tmp_path


def assert_takes_every_call(function, released):
    then, now = ast.parse(f"def f{released}: ...").body[0].args, inspect.signature(function)
    positional, keywords = [arg.arg for arg in then.args], [arg.arg for arg in then.kwonlyargs]
    assert list(now.parameters)[: len(positional)] == positional
    now.bind(*positional, **dict.fromkeys(keywords))
    now.bind(**dict.fromkeys(positional + keywords))
    now.bind(*positional[: len(positional) - len(then.defaults)])
    kinds = {parameter.kind for parameter in now.parameters.values()}
    assert not then.vararg or inspect.Parameter.VAR_POSITIONAL in kinds
    assert not then.kwarg or inspect.Parameter.VAR_KEYWORD in kinds
    defaults = [
        *zip(positional[::-1], then.defaults[::-1], strict=False),
        *zip(keywords, then.kw_defaults, strict=True),
    ]
    for name, default in defaults:
        if default and ast.unparse(default) != "...":  # ... stands for a dataclass's factory
            assert now.parameters[name].default == ast.literal_eval(default)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_takes_its_arguments(name):
    module, _, path = name.partition(":")
    top, _, member = path.partition(".")
    found = getattr(importlib.import_module(module), top)
    if member and not (dataclasses.is_dataclass(found) and member in found.__dataclass_fields__):
        found = getattr(found, member)
    if RELEASED["names"][name]:
        assert_takes_every_call(found, RELEASED["names"][name])


@pytest.mark.parametrize("module", aliases.MOVED)
def test_every_alias_leads_somewhere(module):
    for home in aliases.MOVED[module]:
        importlib.import_module(f"epi_helpers.{home}")
    assert [name for name in dir(importlib.import_module(f"epi_helpers.{module}")) if not name.startswith("_")]


def test_functions_that_only_the_old_paths_offer():
    from epi_helpers.disease_free import counters
    from epi_helpers.infections import new_infections, origins, susceptibles
    from epi_helpers.roots import conserved

    model = build("E I", "S = -b*S*I; E = b*S*I - E; I = E - I; D = I/2", "b = 2")
    S, E, I, D = model.states
    assert counters(model) == [D] and susceptibles(model, new_infections(model)) == [S]
    assert origins(model) == [(E, {S}), (I, {S}), (I, set())]
    assert conserved([rate.xreplace(model.values) for rate in model.rhs], model.states).tolist() == [[1, 1, 1, 2]]
    assert conserved([-S], [S]).shape == (0, 1)


def test_old_paths_work_in_every_form_of_import_and_load_nothing_early():
    code = """
import sys, epi_helpers
assert not {"matplotlib", "IPython", "scipy.stats", "epi_helpers.analysis", "epi_helpers.checks"} & set(sys.modules)
assert epi_helpers.errors.ModelError is epi_helpers.ModelError
import epi_helpers.stability
from epi_helpers import checks
from epi_helpers.checks import *
from epi_helpers.display import show
assert identity is checks.identity and holds and epi_helpers.stability.hurwitz and "matplotlib" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


def test_a_pickle_that_names_an_old_path_loads():
    run = simulate(load_model("wiraya2023"), [0, 1])
    old = pickle.dumps(run, 2).replace(type(run).__module__.encode(), b"epi_helpers.simulation")
    assert pickle.loads(old.replace(b"epi_helpers.model.model", b"epi_helpers.model"))["S"][-1] == run["S"][-1]


@pytest.mark.parametrize("verb", RELEASED["flags"])
def test_a_released_verb_has_its_flags(verb, capsys):
    with pytest.raises(SystemExit) as stop:
        main([verb, "--help"])
    assert stop.value.code == 0
    assert set(RELEASED["flags"][verb]) <= set(capsys.readouterr().out.split())


def test_the_json_has_its_keys(capsys):
    def printed(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    report = printed("analyze", "wiraya2023", "--bifurcation", "q")
    found = dict(analyze=report, equilibria=report["equilibria"][0], crossing=report["crossing"])
    found["claims"] = printed("claims")[0]
    for place, keys in RELEASED["json_keys"].items():
        assert set(keys) <= set(found[place])


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("file", ["data/{}.toml", "sbml/{}.xml"])
def test_a_stored_model_means_what_it_meant(course, paper, file):
    model = load_model(course / file.format(paper))
    assert simulate(model, [0, 5]).states[:, -1] == pytest.approx(RELEASED["states_on_day_5"][paper], rel=1e-5)
    assert model.infected


def test_stored_scorecards_are_read(course):
    assert len(notebooks.stored_claims()) == 86


@pytest.mark.parametrize("name", PAPERS + GUIDES)
def test_a_released_notebook_runs_unchanged_to_the_same_verdicts(course, name):
    def verdicts(notebook):
        return [(claim["ref"], claim["verdict"]) for claim in notebooks.scorecard(name, notebook)["claims"]]

    run = notebooks.execute(name, notebooks.read(name))
    assert all(cell.execution_count for cell in run.cells if cell.cell_type == "code")
    assert name in GUIDES or verdicts(run) == verdicts(notebooks.read(name))
