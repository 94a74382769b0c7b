"""A seeded sample of `python -m tools.edits`: a changed parameter is safe for a reader, and fails the regression."""

import os
import random
import shutil
import subprocess
import sys

import pytest
from examples import PAPERS, ROOT

from epi_companion.command.cli import main
from epi_companion.lessons import STRICT_VARIABLE
from epi_helpers import CheckFailed
from epi_models.files import paths
from tools import edits, stored

LESS_CLEANING = edits.Edit("wiraya2023", "q", "0.08")


@pytest.mark.parametrize("paper", PAPERS)
def test_a_changed_parameter_is_safe_for_a_reader_and_fails_the_regression(paper):
    edit = random.Random(paper).choice(edits.every_edit(paper))
    assert edits.attempt(edit).faults(edit) == []


@pytest.fixture
def edited_home(tmp_path, monkeypatch):
    LESS_CLEANING.write(tmp_path)
    shutil.copy(ROOT / "notebooks" / "wiraya2023.ipynb", tmp_path / "notebooks")
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    monkeypatch.delenv(STRICT_VARIABLE)
    return tmp_path


def test_reproduce_and_the_site_refuse_the_edit(edited_home, capsys):
    assert main(["reproduce", "wiraya2023"]) == 1 and "FAILED" in capsys.readouterr().out
    with pytest.raises(CheckFailed, match="has changed since its checks last passed"):
        stored.published("wiraya2023")


def test_even_lax_nbval_fails_on_the_edit(edited_home):
    command = [sys.executable, "-m", "pytest", "-x", "-o", "addopts=", "--nbval-lax", "--nbval-current-env"]
    run = subprocess.run([*command, "notebooks/wiraya2023.ipynb"], cwd=ROOT, env=os.environ, capture_output=True)
    assert run.returncode == 1 and b"CheckFailed" in run.stdout
