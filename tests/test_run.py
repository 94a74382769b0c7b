"""run.py keeps its .venv usable. Empty files stand in for the packages, so that nothing is installed."""

import importlib.util
import os
import shutil
import sysconfig
import venv
from pathlib import Path

import pytest
from examples import ROOT


@pytest.fixture
def run(tmp_path):
    """run.py in a project of its own, with a list `done` of the steps that it takes."""
    for name in ("run.py", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    run = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location("run", tmp_path / "run.py"))
    spec.loader.exec_module(run)
    run.packages = Path(sysconfig.get_paths("venv", dict.fromkeys(["base", "platbase"], str(run.VENV)))["purelib"])

    def make_venv():
        run.done.append("make")
        venv.create(run.VENV, clear=True, symlinks=os.name != "nt")
        (run.packages / "pip.py").touch()

    def pip_install(*_):
        run.done.append("install")
        (run.packages / "numpy.py").touch()
        return True

    run.done, run.make_venv, run.pip_install = [], make_venv, pip_install
    run.prepare(0)
    assert run.done == ["make", "install"]
    run.done.clear()
    return run


@pytest.mark.parametrize(
    ("event", "steps"),
    [
        (lambda run: None, []),
        (lambda run: run.LOCK.write_text("numpy==9"), ["install"]),
        (lambda run: (run.packages / "numpy.py").unlink(), ["install"]),
        (lambda run: run.PYTHON.unlink(), ["make", "install"]),
        (lambda run: run.packages.parent.rename(run.packages.parent.with_name("python3.9")), ["make", "install"]),
    ],
    ids=["nothing", "a new lock", "a lost package", "a lost Python", "another minor version"],
)
def test_only_what_is_stale_is_made_again(event, steps, run):
    event(run)
    run.prepare(0)
    assert run.done == steps


def test_a_verb_finds_the_packages_with_no_pth_file(run, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    (run.ROOT / "epi_helpers.py").write_text("STATUS = 7")
    (run.ROOT / "packages").mkdir()
    (run.ROOT / "packages" / "epi_companion.py").write_text("import epi_helpers; raise SystemExit(epi_helpers.STATUS)")
    monkeypatch.chdir(run.VENV)
    assert run.main(["claims"]) == 7
