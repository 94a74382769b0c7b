"""`lab` and `fresh` on a reader's files."""

import os
import re
import shutil
import sys

import jupytext
import nbclient
import nbformat
import pytest
from examples import PAPERS
from small_course import GUIDE, MODEL, NOTEBOOK, add_cell, commit_all, contents, read, rewrite, sources
from small_course import copy as copy
from small_course import source as source

from epi_companion.command import notebooks
from epi_companion.command.cli import main
from epi_helpers import load_model
from epi_models.files import paths

pytestmark = pytest.mark.usefixtures("source")
KEPT = "kept/wiraya2023-1.ipynb"


def plain_jupyter(folder):
    """What opens and saves notebooks in a JupyterLab that has jupytext on."""
    return jupytext.TextFileContentsManager(root_dir=str(folder))


@pytest.fixture(params=["copy", "clone", "download"])
def folder(request, source, copy):
    if request.param == "clone":
        commit_all(source)
    if request.param == "download":
        shutil.copytree(copy, source / ".originals")
    return copy if request.param == "copy" else source


def test_fresh_restores_two_files_and_keeps_the_edits(folder, monkeypatch):
    before = contents(folder)
    add_cell(folder / NOTEBOOK)
    rewrite(folder / MODEL, "q = 0.095", "q = 0.05")
    monkeypatch.chdir(folder / "notebooks")
    assert main(["fresh", "wiraya2023"]) == 0
    assert contents(folder).items() >= before.items() and sources(folder / KEPT)[-1] == "my_own = 1"
    assert b"q = 0.05" in (folder / KEPT).with_suffix(".toml").read_bytes()
    assert list(paths.papers()) == PAPERS


def test_a_kept_copy_that_is_moved_back_opens_as_it_was_saved(folder):
    add_cell(folder / NOTEBOOK, 'text = """never closed\n# %% nor a new cell')
    saved = sources(folder / NOTEBOOK)
    assert main(["fresh", "wiraya2023", str(folder)]) == 0
    (folder / KEPT).replace(folder / NOTEBOOK)
    assert main(["lab", str(folder)]) == 0
    manager = plain_jupyter(folder)
    manager.save(manager.get(NOTEBOOK), NOTEBOOK)
    assert [cell.source for cell in manager.get(NOTEBOOK)["content"].cells] == saved


def test_a_released_notebook_that_is_put_in_a_clone_is_not_opened_from_the_source(source):
    notebook = read(source / NOTEBOOK)
    notebook.metadata.jupytext = {"formats": "ipynb,py:percent"}
    nbformat.write(notebook, source / NOTEBOOK)
    assert plain_jupyter(source).get(NOTEBOOK)["content"].cells[0].source == notebook.cells[0].source


def test_a_kept_notebook_runs_with_its_kept_values_in_any_jupyter(copy):
    def q_in(path):
        notebook = read(path)
        nbclient.execute(notebook, cwd=str(path.parent), timeout=120)
        return float(re.search(r"q is ([\d.]+)", nbformat.writes(notebook))[1])

    for value in ("0.05", "0.06"):
        add_cell(copy / NOTEBOOK)
        rewrite(copy / MODEL, "q = 0.095", f"q = {value}")
        assert main(["fresh", "wiraya2023", "copy"]) == 0
    assert q_in(copy / KEPT) == 0.05
    (copy / "kept/wiraya2023-2.ipynb").replace(copy / NOTEBOOK)
    assert q_in(copy / NOTEBOOK) == 0.06


def test_a_kept_model_file_that_is_moved_back_is_read_from_data(copy, monkeypatch):
    rewrite(copy / MODEL, "q = 0.095", "q = 0.05")
    monkeypatch.setenv(paths.KEPT_VARIABLE, "../kept/wiraya2023-1.toml")
    monkeypatch.chdir(copy / "notebooks")
    model = load_model("wiraya2023")
    assert model.values[model.parameter("q")] * 20 == 1


def test_a_notebook_that_is_kept_twice_stays_with_the_values_that_it_ran_with(copy):
    add_cell(copy / NOTEBOOK)
    for _ in range(2):
        rewrite(copy / MODEL, "q = 0.095", "q = 0.05")
        assert main(["fresh", "wiraya2023", "copy"]) == 0
        max((copy / "kept").glob("*.ipynb")).replace(copy / NOTEBOOK)
    ties = [text.rpartition("/")[2] for text in sources(copy / NOTEBOOK) if paths.KEPT_VARIABLE in text]
    assert ties == ["wiraya2023-1.toml"]


def test_fresh_never_replaces_a_kept_copy_and_keeps_nothing_unedited(copy):
    for _ in range(2):
        add_cell(copy / GUIDE)
        assert main(["fresh", "start_here", "copy"]) == main(["fresh", "guides/start_here.ipynb", "copy"]) == 0
    assert sorted(contents(copy / "kept")) == ["start_here-1.ipynb", "start_here-2.ipynb"]


@pytest.mark.parametrize("damage", [b"\xff{", b"[]", b'{"nbformat": 4}'])
def test_damaged_files_are_kept_as_they_are(damage, copy, source):
    for place in (NOTEBOOK, MODEL):
        (copy / place).write_bytes(damage)
    assert main(["fresh", "wiraya2023", "copy"]) == 0
    assert list(contents(copy / "kept").values()) == [damage] * 2 and read(copy / NOTEBOOK) == read(source / NOTEBOOK)


def test_fresh_says_when_it_has_no_originals(source, capsys):
    add_cell(source / NOTEBOOK)
    assert main(["fresh", "wiraya2023"]) == 2
    assert "holds no originals" in capsys.readouterr().err and "my_own = 1" in sources(source / NOTEBOOK)


def test_fresh_finds_the_folder_that_lab_serves(copy, capsys):
    add_cell(copy / NOTEBOOK)
    assert main(["lab", "copy"]) == main(["fresh", "wiraya2023"]) == 0 and (copy / KEPT).exists()
    assert main(["fresh", "wiraya"]) == 2 and "wiraya2023" in capsys.readouterr().err


def test_lab_copies_what_is_missing_and_overwrites_nothing(copy):
    before = contents(copy)
    assert {place.rpartition(".")[2] for place in before} == {"ipynb", "toml"}
    (copy / NOTEBOOK).write_text("mine")
    shutil.rmtree(copy / "data")
    assert main(["lab", "copy"]) == 0 and contents(copy) == before | {NOTEBOOK: b"mine"}


def test_lab_in_a_part_of_a_course_opens_that_course(copy, monkeypatch):
    before = contents(copy)
    monkeypatch.chdir(copy / "notebooks")
    for arguments in ([], ["."], ["guides"]):
        assert main(["lab", *arguments]) == 0
        assert os.environ[paths.HOME_VARIABLE] == str(copy.resolve()) and contents(copy) == before


@pytest.mark.parametrize(
    ("typed", "passed", "folder"),
    [
        ("--port 8890", "--port=8890", "source"),
        ("--port 8890 mine", "--port=8890", "mine"),
        ("--no-browser mine --ip 127.0.0.1", "--no-browser --ip=127.0.0.1", "mine"),
        ("--ServerApp.port_retries 0 -y mine", "--ServerApp.port_retries=0 -y", "mine"),
        ("--allow-root mine --port=1", "--allow-root --port=1", "mine"),
    ],
)
def test_an_options_value_is_not_taken_for_the_folder(typed, passed, folder, tmp_path):
    assert main(["lab", *typed.split()]) == 0
    assert " ".join(sys.argv).endswith(passed) and f"--ServerApp.root_dir={(tmp_path / folder).resolve()}" in sys.argv
    assert {path.name for path in tmp_path.iterdir()} == {"source", folder}
    assert f"--LabApp.default_url=/lab/tree/{GUIDE}" in sys.argv


def test_a_readers_model_file_loads_by_name_but_is_no_paper_until_it_has_a_scorecard(copy, monkeypatch):
    monkeypatch.setenv(paths.HOME_VARIABLE, str(copy))
    shutil.copy(copy / MODEL, copy / "data/mine.toml")
    shutil.copy(copy / GUIDE, copy / "notebooks/mine.ipynb")
    (copy / "data/._ega2022.toml").write_bytes(b"\0\5\26\7")
    assert list(paths.papers()) == PAPERS and load_model("mine").states
    scorecard = nbformat.v4.new_output("display_data", {notebooks.MIME: {"claims": []}})
    add_cell(copy / "notebooks/mine.ipynb", nbformat.v4.new_code_cell(outputs=[scorecard]))
    assert set(paths.papers()) == {*PAPERS, "mine"}


def test_a_notebook_beside_only_some_of_the_model_files_reads_the_installed_ones(copy, source, monkeypatch):
    """As in somebody's own project, which happens to have folders of these names."""
    monkeypatch.chdir(copy / "notebooks")
    assert paths.home() == copy
    (copy / MODEL).unlink()
    assert paths.home() == source
