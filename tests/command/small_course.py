"""A course with the real model files and two tiny notebooks, for the tests of the verbs that handle a course."""

import functools
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from examples import ROOT
from jupyterlab.labapp import LabApp
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epi_companion.command import course, edition, notebooks
from epi_models.files import paths

NOTEBOOK, MODEL, GUIDE = "notebooks/wiraya2023.ipynb", "data/wiraya2023.toml", "notebooks/guides/start_here.ipynb"
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
LOAD = """\
from epi_companion import Exercise
from epi_helpers import load_model

model = load_model("wiraya2023")
q = float(model.values[model.parameter("q")])
print("q is", q)"""


def notebook_of(*cells):
    """Each cell is its source, or its source and a tag. Prose is what begins with a capital or a tag of HTML."""
    notebook = new_notebook(metadata=KERNEL)
    for index, cell in enumerate(cells):
        source, *tags = [cell] if isinstance(cell, str) else cell
        new_cell = new_markdown_cell if source[0].isupper() or source[0] == "<" else new_code_cell
        notebook.cells.append(new_cell(source, id=f"cell-{index}", metadata={"tags": tags} if tags else {}))
    return notebook


@functools.cache
def published_lesson():
    notebook = notebook_of(
        LOAD,
        ("my_days = 10", "try-it"),
        ('exercise_1 = Exercise(1000 * q, "Scale it.")', "key"),
        ('exercise_2 = Exercise([1, 2], "Count.")', "key"),
        "What is q, per thousand?",
        ("answer = ...  # a number\nexercise_1.check(answer)", "answer"),
        ("<details><summary>Solution</summary>\n\nMultiply by a thousand.\n</details>", "solution"),
        ("answer = [..., ...]\nexercise_2.check(answer)", "answer"),
    )
    edition.stamp(notebooks.execute("wiraya2023", notebook, home=ROOT), (ROOT / MODEL).read_bytes())
    return course.as_bytes(notebook)


@pytest.fixture
def source(tmp_path, monkeypatch):
    """The small course as the installed one, and a `lab` that stops where JupyterLab would start."""
    tree, guide = tmp_path / "source", notebook_of("Start here.")
    shutil.copytree(ROOT / "data", tree / "data")
    edition.stamp(guide, None)
    (tree / GUIDE).parent.mkdir(parents=True)
    (tree / GUIDE).write_bytes(course.as_bytes(guide))
    (tree / NOTEBOOK).write_bytes(published_lesson())
    (tree / NOTEBOOK).with_suffix(".py").write_text("# %%\nthe_source = 1\n")
    (tree / "pyproject.toml").write_bytes((ROOT / "pyproject.toml").read_bytes())
    monkeypatch.setattr(paths, "shipped", lambda: tree)
    monkeypatch.setattr(LabApp, "launch_instance", lambda: None)
    monkeypatch.setattr(sys, "argv", ["epi-companion"])
    for variable in (paths.HOME_VARIABLE, "JUPYTER_CONFIG_PATH"):
        monkeypatch.setenv(variable, "")
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.chdir(tmp_path)
    return tree


@pytest.fixture
def copy(source, tmp_path):
    """A reader's copy of it, in ./copy."""
    course.copy_to(tmp_path / "copy")
    return tmp_path / "copy"


def read(path):
    return nbformat.read(path, 4)


def sources(path):
    return [cell.source for cell in read(path).cells]


def add_cell(path, cell="my_own = 1"):
    notebook = read(path)
    notebook.cells.append(new_code_cell(cell) if isinstance(cell, str) else cell)
    nbformat.write(notebook, path)


def rewrite(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def commit_all(tree):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "test"]):
        subprocess.run(["git", *command], cwd=tree, check=True)
