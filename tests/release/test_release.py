"""Programs written against a release, and files stored with it, must keep working.

Each release's fixtures were written by its own code and never change. interface.json has its names and arguments,
its flags and its JSON keys. course.zip has its model files, their SBML exports, and its eight executed notebooks
less the pictures.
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

from epi_companion.command import notebooks
from epi_companion.command.cli import main
from epi_helpers import load_model, simulate
from epi_models.files import paths

HERE = Path(__file__).parent
CLAIMS = {"15e5099": 86, "70a6982": 101}
PINS = {release: json.loads((HERE / release / "interface.json").read_text(encoding="utf-8")) for release in CLAIMS}
FIRST, SECOND = PINS.values()
GUIDES = ["guides/start_here", "guides/comparison", "guides/your_own_model"]


@pytest.fixture(params=PINS)
def release(request):
    return request.param


@pytest.fixture
def course(release, tmp_path, monkeypatch):
    """A reader's copy, as `lab DIR` made it."""
    with zipfile.ZipFile(HERE / release / "course.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    return tmp_path


def found_at(name):
    module, _, path = name.partition(":")
    top, _, member = path.partition(".")
    found = getattr(importlib.import_module(module), top)
    is_field = dataclasses.is_dataclass(found) and member in found.__dataclass_fields__
    return getattr(found, member) if member and not is_field else found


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
@pytest.mark.parametrize(
    ("name", "arguments"), dict.fromkeys(pair for pin in PINS.values() for pair in pin["names"].items())
)
def test_a_released_name_takes_its_arguments(name, arguments):
    found = found_at(name)
    if arguments:
        assert_takes_every_call(found, arguments)


@pytest.mark.filterwarnings("error")
def test_every_released_module_imports_and_no_file_is_loaded_twice():
    for module in SECOND["modules"]:
        assert [name for name in dir(importlib.import_module(module)) if not name.startswith("_")], module
    ours = {module for name, module in sys.modules.items() if name.startswith("epi_") and hasattr(module, "__file__")}
    assert len(ours) == len({module.__file__ for module in ours})


def test_names_for_one_object_still_are():
    for names in SECOND["same_object"]:
        assert len({id(found_at(name)) for name in names}) == 1, names


def test_a_star_import_gives_a_layers_names():
    for layer in ("", ".model", ".files", ".solving", ".proofs", ".analysis", ".pages"):
        scope, prefix = {}, f"epi_helpers{layer}:"
        exec(f"from epi_helpers{layer} import *", scope)
        offered = {name.removeprefix(prefix).split(".")[0] for name in SECOND["names"] if name.startswith(prefix)}
        assert offered and offered <= set(scope), layer


def test_a_path_that_never_was_is_refused():
    for module in ("epi_helpers.nothing", "epi_helpers.model.nothing", "epi_helpers.pages.nothing"):
        with pytest.raises(ModuleNotFoundError, match="nothing"):
            importlib.import_module(module)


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
assert not {"matplotlib", "IPython", "scipy.stats", "epi_models.analysis", "epi_helpers.checks"} & set(sys.modules)
assert epi_helpers.errors.ModelError is epi_helpers.ModelError
import epi_helpers.stability
from epi_helpers import checks
from epi_helpers.checks import *
from epi_helpers.display import show
assert identity is checks.identity and holds and epi_helpers.stability.hurwitz and "matplotlib" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


@pytest.mark.parametrize("old", [("simulation", "model"), ("solving.simulation", "model.model")])
def test_a_pickle_that_names_an_old_path_loads(old):
    run = simulate(load_model("wiraya2023"), [0, 1])
    stored = pickle.dumps(run, 2)
    for kind, path in zip((type(run), type(run.model)), old, strict=True):
        stored = stored.replace(kind.__module__.encode(), f"epi_helpers.{path}".encode())
    assert b"epi_models" not in stored and pickle.loads(stored)["S"][-1] == run["S"][-1]


def test_the_command_runs_under_its_released_name():
    assert "reproduce" in subprocess.check_output([sys.executable, "-m", "epi_helpers", "--help"], text=True)


def test_a_released_verb_has_its_flags(release, capsys):
    for verb, flags in PINS[release]["flags"].items():
        with pytest.raises(SystemExit) as stop:
            main([verb, "--help"])
        assert stop.value.code == 0
        assert set(flags) <= set(capsys.readouterr().out.split())


def key_paths(value, prefix=""):
    if isinstance(value, list):
        for entry in value:
            yield from key_paths(entry, prefix)
    elif isinstance(value, dict):
        for key, entry in value.items():
            yield prefix + key
            yield from key_paths(entry, f"{prefix}{key}.")


@pytest.mark.parametrize("command", SECOND["json_keys"])
def test_the_json_has_its_keys(command, capsys):
    main([*command.split(), "--json"])
    found = set(key_paths(json.loads(capsys.readouterr().out)))
    assert set(SECOND["json_keys"][command]) <= found
    first = {"claims": ["claims"], "analyze wiraya2023 --bifurcation q": ["analyze", "equilibria", "crossing"]}
    for place in first.get(command, ()):
        prefix = "" if command.startswith(place) else f"{place}."
        assert {prefix + key for key in FIRST["json_keys"][place]} <= found


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("file", ["data/{}.toml", "sbml/{}.xml"])
def test_a_stored_model_means_what_it_meant(release, course, paper, file):
    model = load_model(course / file.format(paper))
    assert simulate(model, [0, 5]).states[:, -1] == pytest.approx(PINS[release]["states_on_day_5"][paper], rel=1e-5)
    assert model.infected


def test_stored_scorecards_are_read(release, course):
    assert len(notebooks.stored_claims()) == CLAIMS[release]


@pytest.mark.parametrize("name", PAPERS + GUIDES)
def test_a_released_notebook_runs_unchanged_to_the_same_verdicts(course, name):
    def verdicts(notebook):
        return [(claim["ref"], claim["verdict"]) for claim in notebooks.scorecard(name, notebook)["claims"]]

    run = notebooks.execute(name, notebooks.read(name))
    assert all(cell.execution_count for cell in run.cells if cell.cell_type == "code")
    assert name in GUIDES or verdicts(run) == verdicts(notebooks.read(name))
