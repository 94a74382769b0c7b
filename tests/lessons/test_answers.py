"""What an exercise says to an answer."""

import json
from dataclasses import asdict

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from epi_companion import Exercise
from epi_helpers.working import Psi

b, g = sp.symbols("beta gamma")
SHARE = Exercise(1 - g / b, "general hint", [(g / b, "usual hint")])


@pytest.mark.parametrize(
    ("exercise", "answer", "outcome"),
    [
        (SHARE, (b**2 - g**2) / (b * (b + g)), "right"),
        (SHARE, [1.0 - sp.Symbol("gamma", positive=True) / b], "right"),
        (SHARE, sp.Derivative(b - g * sp.log(b), b), "right"),
        (SHARE, 1 - g / b + g**9 / 1000, "wrong"),
        (SHARE, abs(1 - g / b), "wrong"),
        (SHARE, 0.5, "unreadable"),
        (SHARE, b * sp.zoo, "wrong"),
        (SHARE, sp.Max(sp.sqrt(b - 1), 0), "wrong"),
        (SHARE, sp.Function("f")(b), "wrong"),
        (SHARE, ..., "unanswered"),
        (SHARE, None, "unanswered"),
        (SHARE, [..., ...], "unanswered"),
        (SHARE, "__import__('os')", "unreadable"),
        (SHARE, sp.Eq(b, g), "unreadable"),
        (SHARE, [b, g], "unreadable"),
        (SHARE, print, "unreadable"),
        (Exercise(2 - b - 1 / b, ""), -Psi(b) - Psi(1 / b), "right"),
        (Exercise(0, ""), 0.0, "right"),
        (Exercise(0, ""), 0.01, "wrong"),
        (Exercise(2, ""), np.float32(2), "right"),
        (Exercise(2, ""), 2 + b / 1e9, "right"),
        (Exercise(2, ""), b, "unreadable"),
        (Exercise("b", ""), " (B) ", "right"),
        (Exercise("b", ""), "Step b", "right"),
        (Exercise("b", ""), sp.Symbol("b"), "right"),
        (Exercise("b", ""), "c", "wrong"),
        (Exercise([1, b], ""), sp.Matrix([1, b]), "right"),
        (Exercise([1, b], ""), [b, 1], "unreadable"),
    ],
)
def test_an_answer_is_judged_by_its_value(exercise, answer, outcome):
    assert exercise.check(answer).outcome == outcome


def test_an_abbreviation_may_be_used_or_written_out():
    k, r = sp.symbols("k r")
    exercise = Exercise(1 - 1 / r, "", where={r: b / k, k: g + 1})
    answers = [1 - 1 / r, 1 - k / b, (b - g - 1) / b, 1 - g / b]
    assert [exercise.check(each).outcome for each in answers] == ["right", "right", "right", "wrong"]


@pytest.mark.parametrize(
    ("exercise", "answer", "advice"),
    [
        (SHARE, 330, "Give a formula. Leave the symbols in"),
        (Exercise(2, ""), sp.Symbol("k1") / sp.Symbol("k2"), "still holds $k_{1}$, $k_{2}$"),
        (Exercise(0.67, ""), (0, 67), "A decimal takes a point"),
        (Exercise("c", ""), sp.Symbol("b"), "goes in quotes"),
    ],
)
def test_an_answer_of_the_wrong_form_gets_advice(exercise, answer, advice):
    assert advice in exercise.check(answer).text


def test_a_usual_mistake_gets_its_own_hint():
    assert "usual hint" in SHARE.check(g / b).text and "general hint" in SHARE.check(b / g).text


@given(st.floats(1e-12, 1e12), st.sampled_from([1, -1]), st.floats(-0.0099, 0.0099), st.floats(0.0125, 3))
def test_a_number_is_taken_within_its_tolerance_and_no_further(size, sign, near, far):
    exercise = Exercise(sign * size, "")
    assert exercise.check(sign * size * (1 + near)).outcome == "right"
    assert {exercise.check(sign * size * factor).outcome for factor in (1 + far, 1 - far, -1)} == {"wrong"}


def test_a_sealed_key_judges_alike_and_shows_no_answer():
    stored = json.dumps(asdict(SHARE.key))
    sealed = Exercise.sealed(**json.loads(stored))
    assert "beta" not in stored
    assert [sealed.check(each).text for each in (1 - g / b, g / b)] == [SHARE.check(x).text for x in (1 - g / b, g / b)]
