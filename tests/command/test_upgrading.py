"""The folders and handouts of 15e5099 and 70a6982, whose notebooks are paired with .py twins, open whole."""

import shutil
import zipfile

import jupytext
import nbformat
import pytest
from examples import ROOT
from small_course import GUIDE, MODEL, NOTEBOOK, add_cell, contents, read, rewrite, sources
from small_course import source as source

from epi_companion.command import course, upgrading
from epi_companion.command.cli import main
from epi_models.files import paths

TWIN, OTHER = "notebooks/wiraya2023.py", "notebooks/wiraya2023-from-py.ipynb"


def unpack(release, folder, *places):
    with zipfile.ZipFile(ROOT / "tests" / "release" / release / "course.zip") as archive:
        archive.extractall(folder, [name for name in archive.namelist() if not places or name in places])
    for path in folder.rglob("*.ipynb"):
        if not path.with_suffix(".py").exists():  # the archive of 15e5099 leaves its twins out
            jupytext.write(read(path), path.with_suffix(".py"), fmt="py:percent")
    return folder


@pytest.fixture(params=["15e5099", "70a6982"])
def old(request, source, tmp_path):
    return unpack(request.param, tmp_path / "old", NOTEBOOK, TWIN, MODEL)


def save_as_a_pair(folder, place, text, to=None):
    manager = jupytext.TextFileContentsManager(root_dir=str(folder))
    model = manager.get(place)
    model["content"].cells.append(nbformat.v4.new_code_cell(text))
    manager.save(model, to or place)


@pytest.mark.parametrize("release", ["15e5099", "70a6982"])
def test_a_whole_released_folder_loses_its_twins_and_nothing_else(release, tmp_path):
    before = {path: read(path).cells for path in unpack(release, tmp_path).rglob("*.ipynb")}
    assert len(before) == 8 and list(upgrading.upgrade(tmp_path)) == [] and not list(tmp_path.rglob("*.py"))
    assert {path: read(path).cells for path in tmp_path.rglob("*.ipynb")} == before
    assert not any("jupytext" in read(path).metadata for path in before)
    upgraded = contents(tmp_path)
    assert list(upgrading.upgrade(tmp_path)) == [] and contents(tmp_path) == upgraded


@pytest.mark.parametrize("text", ["my_own = 1", 'text = """never closed', "x = 1\n# %%\ny = 2"])
def test_a_pair_that_was_saved_together_becomes_that_notebook(text, old):
    save_as_a_pair(old, NOTEBOOK, text)
    saved = sources(old / NOTEBOOK)
    assert main(["lab", "old"]) == 0
    assert sources(old / NOTEBOOK) == saved and not (old / TWIN).exists() and not (old / OTHER).exists()


@pytest.mark.parametrize("verb", [["lab"], ["fresh", "start_here"]])
def test_twins_that_differ_are_both_kept_and_the_reader_is_told(verb, old, capsys):
    add_cell(old / NOTEBOOK, "in_the_notebook = 1")
    (old / TWIN).write_bytes((old / TWIN).read_bytes() + b"\n# %%\nin_the_twin = 1\n")
    assert main([*verb, "old"]) == 0
    assert sources(old / NOTEBOOK)[-1] == "in_the_notebook = 1" and sources(old / OTHER)[-1] == "in_the_twin = 1"
    assert "both are kept" in (said := capsys.readouterr().out) and "wiraya2023-from-py.ipynb" in said


def test_a_notebook_that_is_left_only_in_its_twin_is_rebuilt(old, capsys):
    save_as_a_pair(old, NOTEBOOK, "my_own = 1")
    (old / NOTEBOOK).unlink()
    assert main(["lab", "old"]) == 0
    assert sources(old / NOTEBOOK)[-1] == "my_own = 1" and "rebuilt" in capsys.readouterr().out


@pytest.mark.parametrize(("damaged", "whole"), [(NOTEBOOK, OTHER), (TWIN, NOTEBOOK)])
def test_a_damaged_twin_stays_as_it_is_and_the_other_opens(damaged, whole, old):
    cells, content = sources(old / NOTEBOOK), (old / damaged).read_bytes()[:-99] + b"\xff"
    (old / damaged).write_bytes(content)
    assert main(["lab", "old"]) == 0
    assert (old / damaged).read_bytes() == content and sources(old / whole) == cells
    assert "jupytext" not in read(old / whole).metadata


def test_a_pair_from_save_as_is_parted_and_a_readers_own_files_are_left(old):
    save_as_a_pair(old, NOTEBOOK, "my_own = 1", to="homework.ipynb")
    own = nbformat.v4.new_notebook(metadata={"jupytext": {"formats": "ipynb,py:percent"}})
    for name in ("mine.ipynb", "mine.py"):
        jupytext.write(own, old / "notebooks" / name)
    (old / "notebooks" / "comparison.py").write_text("x = 1")
    theirs = {place: content for place, content in contents(old).items() if "mine" in place or "comparison" in place}
    assert (old / "homework.py").exists() and main(["lab", "old"]) == 0
    assert not (old / "homework.py").exists() and sources(old / "homework.ipynb")[-1] == "my_own = 1"
    assert len(theirs) == 3 and contents(old).items() >= theirs.items()


def test_a_notebook_that_a_release_kept_is_tied_to_its_values_once(old):
    kept = old / "kept" / "wiraya2023-1.ipynb"
    kept.parent.mkdir()
    shutil.copy(old / NOTEBOOK, kept)
    shutil.copy(old / MODEL, kept.with_suffix(".toml"))
    cells = sources(kept)
    assert main(["lab", "old"]) == 0
    assert sources(kept)[0].endswith(f"{paths.KEPT_VARIABLE}=../kept/wiraya2023-1.toml") and sources(kept)[1:] == cells
    notebook = read(kept)
    del notebook.cells[0]
    nbformat.write(notebook, kept)
    assert main(["lab", "old"]) == 0 and sources(kept) == cells


def test_no_solution_comes_into_a_released_handout(old, monkeypatch):
    (old / course.HANDOUT_MARKER).touch()
    for place in (NOTEBOOK, TWIN):
        rewrite(old / place, "<summary>", "<b>")
    monkeypatch.chdir(old)
    assert main(["lab"]) == main(["lab", "."]) == main(["lab", "notebooks"]) == 0 and not (old / GUIDE).exists()
    assert main(["fresh", "wiraya2023"]) == 0 and "Exercise.sealed(" in "".join(sources(old / NOTEBOOK))
    assert not [place for place, content in contents(old).items() if b"<summary>Solution" in content]
