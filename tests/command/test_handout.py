"""A handout is safe to give out."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from examples import PAPERS, ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from small_course import GUIDE, MODEL, NOTEBOOK, add_cell, commit_all, contents, read, rewrite, sources
from small_course import copy as copy
from small_course import source as source

from epi_companion import Exercise
from epi_companion.command import course, notebooks, sealing, writing
from epi_companion.command.cli import main
from epi_models.files import paths


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def hand_out(copy, out, monkeypatch, capsys):
    """Runs the verb from a shell in the lecturer's copy, and gives what it printed."""

    def run(status=0):
        monkeypatch.chdir(copy / "notebooks")
        assert main(["handout", str(out)]) == status
        return "".join(capsys.readouterr())

    return run


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def exercises(path):
    """The exercises that a handout's notebook makes, with nothing else of it run."""
    made = {"Exercise": Exercise}
    for cell in tagged(read(path), "key"):
        exec(cell.source, made)
    return {name: value for name, value in made.items() if isinstance(value, Exercise)}


def test_the_real_courses_handout_holds_every_key_and_no_solution(out, monkeypatch):
    """The keys are the very ones with which tests/course/test_exercises.py tries the solutions."""
    monkeypatch.setenv(paths.HOME_VARIABLE, str(ROOT))
    monkeypatch.setattr(course, "originals", course._files_in)  # which are not yet committed, after a refresh
    monkeypatch.delattr(notebooks, "execute")
    assert main(["handout", str(out)]) == 0
    for name in notebooks.lessons():
        ours, path = notebooks.read(name), out / "notebooks" / f"{name}.ipynb"
        text, keys = "\n".join(sources(path)), exercises(path)
        assert "<summary>Solution" not in text and "Exercise(" not in text and not tagged(read(path), "solution")
        assert "run.py" not in path.read_text(encoding="utf-8")
        assert [(cell.source, []) for cell in tagged(ours, "answer")] == [
            (cell.source, cell.outputs) for cell in tagged(read(path), "answer")
        ]
        for cell in tagged(ours, "answer"):
            _, again = keys[sealing.CHECK.search(cell.source)[1]].check(...)._repr_mimebundle_()
            assert nbformat.from_dict(again)[sealing.SEALED] == cell.outputs[-1].metadata[sealing.SEALED]
    undefined = [
        sys.executable,
        "-m",
        "ruff",
        "check",
        "--no-cache",
        "--config",
        ROOT / "pyproject.toml",
        "--select=F821",
    ]
    assert subprocess.run([*undefined, out / "notebooks"]).returncode == 0, "a cell needs a name that a key cell set"
    assert sorted(path.stem for path in (out / "data").iterdir()) == PAPERS and len(notebooks.lessons()) == 8


def test_a_lecturers_working_stays_out(copy, out, hand_out):
    notebook = read(copy / NOTEBOOK)
    for cell in [*tagged(notebook, "answer"), *tagged(notebook, "try-it")]:
        cell.source = cell.source.replace("...", "'SECRET'", 1) + "  # SECRET"
    notebook.cells[0].outputs.append(new_output("stream", text="SECRET"))
    notebook.cells += [new_code_cell("exercise_1.check(95)  # SECRET"), new_markdown_cell("SECRET")]
    notebook.metadata.widgets = {"state": "SECRET"}
    nbformat.write(notebook, copy / NOTEBOOK)
    for own in ("notebooks/mine.ipynb", "data/mine.toml"):
        (copy / own).write_text("SECRET")
    said = hand_out()
    assert not [place for place, content in contents(out).items() if b"SECRET" in content]
    assert "answer = [..., ...]\nexercise_2.check(answer)" in sources(out / NOTEBOOK)
    assert "work in 5 of its cells is left out" in said and "running" not in said


def test_a_lecturers_wording_and_tagged_cells_go_out_and_are_listed(copy, out, hand_out):
    rewrite(copy / NOTEBOOK, "What is q", "For Friday: what is q")
    add_cell(copy / NOTEBOOK, new_markdown_cell("Welcome", metadata={"tags": ["handout"]}))
    said = hand_out()
    assert {"For Friday: what is q, per thousand?", "Welcome"} <= set(sources(out / NOTEBOOK))
    assert str(copy.resolve()) in said and "For Friday" in said and "Welcome" in said
    assert "lecturer's own edition" in (out / "README.md").read_text(encoding="utf-8")


def test_a_cell_that_was_cut_and_pasted_is_still_ours(copy, out, hand_out):
    rewrite(copy / NOTEBOOK, '"cell-0"', '"pasted"')
    assert "as published" in hand_out() and sources(out / NOTEBOOK)[0] == sources(copy / NOTEBOOK)[0]


def test_an_answer_that_is_checked_in_one_of_our_cells_stops_the_handout(copy, out, hand_out):
    rewrite(copy / NOTEBOOK, "import load_model", "import load_model; exercise_1.check(95)")
    assert "take your working out" in hand_out(status=2) and not out.exists()


@pytest.mark.parametrize("changed", ["file", "cell", "file, and committed"])
def test_the_keys_fit_values_that_were_changed_and_not_run(changed, source, copy, out, hand_out):
    if changed == "cell":
        rewrite(copy / NOTEBOOK, "q = float(", "q = -0.045 + float(")
    else:
        rewrite(copy / MODEL, "q = 0.095", "q = 0.05")
    if "committed" in changed:
        shutil.copy(copy / MODEL, source / MODEL)
        commit_all(source)
    hand_out()
    exercise = exercises(out / NOTEBOOK)["exercise_1"]
    assert (exercise.check(50).outcome, exercise.check(95).outcome) == ("right", "wrong")
    assert "q is 0.05" in read(out / NOTEBOOK).cells[0].outputs[0].text


def test_a_course_of_another_edition_is_run_without_the_lecturers_cells(copy, out, hand_out):
    notebook = read(copy / NOTEBOOK)
    del notebook.metadata["epi_companion"]
    notebook.cells.append(new_code_cell("SECRET"))
    tagged(notebook, "try-it")[0].source += "; SECRET"
    tagged(notebook, "answer")[0].source = "answer = SECRET\nexercise_1.check(answer)"
    nbformat.write(notebook, copy / NOTEBOOK)
    assert "not of this edition" in hand_out() and b"SECRET" not in (out / NOTEBOOK).read_bytes()
    assert exercises(out / NOTEBOOK)["exercise_1"].check(95).outcome == "right"


def test_a_student_gets_back_the_handouts_own_files_even_if_its_marker_is_lost(copy, out, hand_out, monkeypatch):
    rewrite(copy / NOTEBOOK, "What is q", "For Friday: what is q")
    hand_out()
    given = contents(out)
    monkeypatch.chdir(out)
    (command,) = re.findall(r"epi-companion (fresh \w+)", given["README.md"].decode())
    for place in (NOTEBOOK, GUIDE):
        add_cell(out / place)
    (out / MODEL).unlink()
    assert main(["lab", "."]) == main(command.split()) == main(["fresh", "wiraya2023"]) == 0
    assert contents(out).items() >= given.items()

    shutil.rmtree(out / course.ORIGINALS)
    for place in (course.HANDOUT_MARKER, NOTEBOOK):
        (out / place).unlink()
    assert main(["lab", "."]) == main(["fresh", "wiraya2023"]) == 0
    assert b"Solution" not in (out / NOTEBOOK).read_bytes()


@pytest.mark.parametrize("written", range(1, 8))
def test_a_handout_that_is_cut_short_gets_no_solution_and_can_be_finished(written, out, hand_out, monkeypatch):
    allowed, write = iter(range(written)), writing.write_new

    def write_until_interrupted(*arguments):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        write(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(writing, "write_new", write_until_interrupted)
        hand_out(status=130)
    assert main(["lab", str(out)]) == 0 and not any(b"Solution" in content for content in contents(out).values())
    monkeypatch.setenv(paths.HOME_VARIABLE, "")
    assert "as published" in hand_out() and {NOTEBOOK, MODEL, GUIDE, "README.md"} <= set(contents(out))


@pytest.mark.parametrize(
    ("place", "text", "cause"),
    [
        (NOTEBOOK, "<details><summary>Solution</summary>", "held solutions"),
        (MODEL, "mine", "work of its own"),
        ("kept/wiraya2023-1.ipynb", "mine", "work of its own"),
    ],
)
def test_a_folder_with_other_work_in_it_is_refused_untouched(place, text, cause, out, hand_out):
    (out / place).parent.mkdir(parents=True)
    (out / place).write_text(text)
    said = hand_out(status=2)
    assert cause in said and "wiraya2023" in said and contents(out) == {place: text.encode()}


def test_a_folder_that_holds_the_course_is_refused(copy, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(copy)
    assert main(["handout", ".."]) == 2 and "holds the course" in capsys.readouterr().err
    assert not course.is_handout(copy)


def test_a_second_handout_overwrites_nothing_and_says_what_differs(out, hand_out):
    hand_out()
    add_cell(out / NOTEBOOK)
    before = contents(out)
    assert "its own wiraya2023.ipynb" in hand_out() and contents(out) == before
