"""`lab` and `fresh` on a reader's files. Notebooks are opened as JupyterLab opens them, through jupytext."""

import os
import shutil
import subprocess
import sys

import jupytext
import nbformat
import pytest
from examples import PAPERS, ROOT
from jupyter_server.services.config.manager import ConfigManager
from jupyterlab.labapp import LabApp

from epi_companion.command import course
from epi_companion.command.cli import main
from epi_helpers import load_model
from epi_models.files import paths

NOTEBOOK, SCRIPT, MODEL = "notebooks/ega2022.ipynb", "notebooks/ega2022.py", "data/ega2022.toml"


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    """A source tree of the test's own, and a `lab` that stops where JupyterLab would start."""
    tree = tmp_path / "source"
    for part in course.PARTS:
        shutil.copytree(ROOT / part, tree / part)
    monkeypatch.setattr(paths, "shipped", lambda: tree)
    monkeypatch.setattr(LabApp, "launch_instance", lambda: None)
    monkeypatch.setattr(sys, "argv", ["epi-companion"])
    for variable in (paths.HOME_VARIABLE, "JUPYTER_CONFIG_PATH"):
        monkeypatch.setenv(variable, "")
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.chdir(tmp_path)
    return tree


@pytest.fixture
def copy(tmp_path):
    course.copy_to(tmp_path / "copy")
    return tmp_path / "copy"


def opened(folder, place=NOTEBOOK):
    notebook = jupytext.TextFileContentsManager(root_dir=str(folder)).get(place)["content"]
    return "\n".join(cell.source for cell in notebook.cells)


def edit(folder, place=NOTEBOOK):
    """Add a cell and save, an hour ago."""
    manager = jupytext.TextFileContentsManager(root_dir=str(folder))
    model = manager.get(place)
    model["content"].cells.append(nbformat.v4.new_code_cell("my_own = 1"))
    manager.save(model, place)
    for twin in (folder / place, (folder / place).with_suffix(".py")):
        os.utime(twin, (twin.stat().st_mtime - 3600,) * 2)


def make_a_clone(tree):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "test"]):
        subprocess.run(["git", *command], cwd=tree, check=True)


@pytest.mark.parametrize("kind", ["copy", "clone", "download"])
def test_fresh_restores_three_files_and_keeps_the_edits(kind, source, copy, monkeypatch):
    folder = copy if kind == "copy" else source
    if kind == "clone":
        make_a_clone(source)
    if kind == "download":
        shutil.copytree(copy, source / ".originals")
    edit(folder)
    (folder / MODEL).write_bytes((folder / MODEL).read_bytes().replace(b"k = 0.44", b"k = 0.5"))
    monkeypatch.chdir(folder / "notebooks")
    assert main(["fresh", "ega2022"]) == 0
    for place in (NOTEBOOK, SCRIPT, MODEL):
        assert course.same_text((folder / place).read_bytes(), (ROOT / place).read_bytes())
    assert "my_own" not in opened(folder) and "my_own" in opened(folder, "kept/ega2022-1.ipynb")
    kept = load_model(folder / "kept" / "ega2022-1.toml")
    assert kept.values[kept.parameter("k")] * 2 == 1
    monkeypatch.setenv(paths.HOME_VARIABLE, str(folder))
    assert list(paths.papers()) == PAPERS


def test_fresh_never_replaces_a_kept_copy_and_keeps_nothing_unedited(copy):
    for _ in range(2):
        edit(copy, "notebooks/guides/start_here.ipynb")
        assert main(["fresh", "start_here", "copy"]) == main(["fresh", "guides/start_here.ipynb", "copy"]) == 0
    assert sorted(path.name for path in (copy / "kept").iterdir()) == ["start_here-1.ipynb", "start_here-2.ipynb"]


def test_twins_that_disagree_are_both_kept(copy):
    edit(copy)
    (copy / SCRIPT).write_bytes((copy / SCRIPT).read_bytes().replace(b"my_own", b"my_other"))
    assert main(["fresh", "ega2022", "copy"]) == 0
    assert "my_own" in opened(copy, "kept/ega2022-1.ipynb") and "my_other" in opened(
        copy, "kept/ega2022-1-from-py.ipynb"
    )


@pytest.mark.parametrize("place", [NOTEBOOK, SCRIPT])
def test_a_damaged_file_is_kept_as_it_is(place, copy):
    (copy / place).write_bytes(b"\xff{")
    assert main(["fresh", "ega2022", "copy"]) == 0
    assert [path.read_bytes() for path in (copy / "kept").iterdir()] == [b"\xff{"] and opened(copy)


def test_fresh_says_when_it_has_no_originals(source, capsys):
    edit(source)
    assert main(["fresh", "ega2022"]) == 2
    assert "holds no originals" in capsys.readouterr().err and "my_own" in opened(source)


def test_fresh_finds_the_folder_that_lab_serves(copy, capsys):
    edit(copy)
    assert main(["lab", "copy"]) == main(["fresh", "ega2022"]) == 0 and "my_own" not in opened(copy)
    assert main(["fresh", "ega"]) == 2 and "ega2022" in capsys.readouterr().err


def test_a_deleted_notebook_opens_again_with_its_edits(copy, capsys):
    edit(copy)
    (copy / NOTEBOOK).unlink()
    assert main(["lab", "copy"]) == 0
    assert "my_own" in opened(copy) and "epi-companion fresh ega2022" in capsys.readouterr().out


def test_no_solution_comes_back_into_a_handout(source, tmp_path, monkeypatch):
    notebook = nbformat.read(source / NOTEBOOK, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("<details><summary>Solution</summary>It is 42.</details>"))
    nbformat.write(notebook, source / NOTEBOOK)
    handout = tmp_path / "handout"
    (handout / "notebooks").mkdir(parents=True)
    (handout / paths.HANDOUT_MARKER).touch()
    monkeypatch.chdir(handout)
    assert main(["lab"]) == main(["lab", "."]) == main(["lab", "notebooks"]) == main(["fresh", "ega2022"]) == 0
    assert os.environ[paths.HOME_VARIABLE] == str(handout.resolve()) and opened(handout)
    assert not [path for path in handout.rglob("*") if path.is_file() and b"<summary>Solution" in path.read_bytes()]


def test_lab_opens_on_start_here_hides_the_twins_and_saves_widgets(copy):
    (copy / "notebooks" / "mine.py").write_text("x = 1")
    assert main(["lab", "copy"]) == 0
    hidden = [setting.rpartition("=")[2] for setting in sys.argv if "hide_globs" in setting]
    assert "ega2022.py" in hidden and "start_here.py" in hidden and "mine.py" not in hidden
    assert any("/lab/tree/notebooks/guides/start_here.ipynb" in setting for setting in sys.argv)
    defaults = ConfigManager(config_dir_name="labconfig").get("default_setting_overrides")
    assert defaults["@jupyter-widgets/jupyterlab-manager:plugin"] == {"saveState": True}
    assert not (copy / "data" / "published").exists()
