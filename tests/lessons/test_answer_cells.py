"""What a student may do in an answer cell."""

import pytest

from epi_companion.lessons import slips

CELLS = dict(
    start="""import sympy as sp
from epi_companion import Exercise, start_lesson
from epi_helpers import load_model
claim = start_lesson("toy")
model = load_model("wiraya2023")""",
    symbols="""a, b, c, p, q, e, f, g, h = model.parameters
k1, w, r0, x = sp.symbols("k_1 w R_0 x")
above = {r0: 1 + x, w: x}
sums, weights = {k1: f + h}, {w: a / k1}
S0 = c / e
R0 = g * S0 / k1
F = sp.Matrix([g, 0])""",
    trial="model.with_values({q: 0.05}).values[q]",
    key="""exercise_1 = Exercise(0.5, "Halve it.")
exercise_2 = Exercise(g*c / (e*k1) * a / (f + h), "Multiply.")
exercise_3 = Exercise("d", "Read again.")""",
    answer_1="answer = ...\nexercise_1.check(answer)",
    answer_2="answer = ...\nexercise_2.check(answer)",
    answer_3="answer = ...\nexercise_3.check(answer)",
)


@pytest.mark.parametrize(
    "working",
    [
        "a, g, q = 20, 0.0004, 0.1",
        "R0 = 3",
        "sums[k1] = 2; F[0] = 7",
        "del a",
        "sum = 3",
        "from sympy import *",
        "exercise_2 = sp = 1",
        "g = 2; 1/0",
    ],
)
def test_working_spoils_no_other_cell(reader, working):
    reader.run_all()
    reader.run("answer_1", "answer = ...", f"{working}\nanswer = 0.5")
    assert "Right" in reader.run("answer_2", "...", "(R0 * a/k1 * F[0]/g * sum([sp.S.One])).subs(sums)")
    assert "notice" not in reader.run("trial")


def test_a_readers_own_names_last_and_a_borrowed_one_is_named(reader):
    reader.run_all()
    assert "`g` holds in this cell only" in reader.run("answer_1", "answer = ...", "g = mine = 2\nanswer = 1 / g")
    assert reader.shell.user_ns["mine"] == 2 and reader.result.result.outcome == "right"
    reader.run("a = 2")
    assert "Another cell of yours has changed `a`" in reader.run("answer_2", "...", "R0 * a/k1")


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [("r0 * w", "right"), ("g*c*a / (e*(f + h)**2)", "right"), ("g*S0*w/k1", "right"), ("(1 + x) * w", "wrong")],
)
@pytest.mark.parametrize("sealed", [False, True])
def test_the_notebooks_abbreviations_are_accepted(reader, answer, outcome, sealed):
    reader.run_all()
    if sealed:
        reader.run("exercise_2 = Exercise.sealed(**vars(exercise_2.key))")
    reader.run("answer_2", "...", answer)
    assert reader.result.result.outcome == outcome


@pytest.mark.parametrize(
    ("cell", "answer", "advice"),
    [
        ("answer_2", "a^2", "`x**2`"),
        ("answer_2", "a(f + h)", "A `*` is missing"),
        ("answer_2", "(a + b)(f + h)", "A `*` is missing"),
        ("answer_2", "2a", "each product with `*`"),
        ("answer_2", "a · b − c", "each product with `*`"),
        ("answer_2", "S_0", "Did you mean `S0`?"),
        ("answer_2", "gc/e", "with a `*` in each product"),
        ("answer_2", "330", "Give a formula"),
        ("answer_3", "d", 'put it in quotes: `"d"`'),
        ("answer_3", "c", "goes in quotes"),
    ],
)
def test_a_usual_slip_gets_one_line_of_advice(reader, cell, answer, advice):
    reader.run_all()
    shown = reader.run(cell, "...", answer)
    assert advice in shown and "Error" not in shown and "Not yet" not in shown and len(reader.outputs) == 1
    assert reader.result.success


def test_a_caret_between_whole_numbers_is_pointed_out_and_another_error_keeps_its_traceback(reader):
    reader.run_all()
    assert "`x**2`" in reader.run("answer_1", "...", "2^-1")
    assert "ZeroDivisionError" in reader.run("answer_1", "...", "1/0") and not reader.result.success


def test_an_answer_before_run_all_gets_advice_even_before_the_first_cell(reader):
    slips.load_ipython_extension(reader.shell)
    assert "NameError" in reader.run("mistyped")
    for _ in range(2):
        shown = reader.run("answer_2", "...", "a * b")
        assert "Run All" in shown and "NameError" not in shown
        reader.run("start")
