"""A seeded sample of `tools.edits`: a changed parameter is safe for a reader, and fails the regression."""

import os
import random
import re
import shutil
import subprocess
import sys

import pytest
from examples import PAPERS, ROOT
from nbformat.v4 import new_code_cell, new_notebook

from epi_companion.command import notebooks
from epi_companion.command.cli import main
from epi_companion.lessons import STRICT_VARIABLE
from epi_helpers import CheckFailed
from epi_models.files import paths
from tools import edits, stored

LESS_CLEANING = edits.Edit("wiraya2023", "q", "0.08")


@pytest.mark.parametrize("name", [*PAPERS, "guides/start_here"])
def test_each_cell_is_in_the_order_define_and_draw_then_check(name):
    assert sorted(set(edits.out_of_order(notebooks.read(name)))) == []


def test_the_order_is_faulted_where_a_failed_check_would_cost_a_figure():
    cells = ["_ = holds(x > 1, '')\ny = 2\nplots.publish(figure, '', '')", "z = y", "claim('eq-1', y)"]
    found = edits.out_of_order(new_notebook(cells=list(map(new_code_cell, cells))))
    assert [text.split()[1] for text in found] == ["figure", "name"]


def test_cleaning_that_turns_infections_negative_costs_the_theorems_that_exclude_it():
    said = " ".join(edits.attempt(edits.Edit("wiraya2023", "q", "0.11")).notices)
    withheld = " ".join(re.findall(r"No verdict on (.*?) in this run", said)).replace(",", "") + " "
    assert "Theorem 1 " in withheld and "Theorem 2 " in withheld and "$p > q$" in said


@pytest.mark.parametrize("paper", [paper for paper in PAPERS if paper != "wiraya2023"])  # that one has just run
def test_a_changed_parameter_is_safe_for_a_reader_and_fails_a_check(paper):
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
