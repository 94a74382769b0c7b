"""Two equal formulas are never certified to differ, and a condition may be given as the inequality that it is."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from epi_helpers import CheckFailed
from epi_helpers.proofs import breaks, holds, identity, mismatch, positive

a, b, q, x, p = sp.symbols("a b q x p")
ZERO = sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1

POSITIVE = st.recursive(
    st.sampled_from([a, b, q, sp.Rational(2, 3)]),
    lambda inner: st.builds(sp.Add, inner, inner) | st.builds(sp.Mul, inner, inner) | inner.map(lambda each: 1 / each),
    max_leaves=4,
)
#: Two ways to write one value, for positive u and v.
LAWS = [
    lambda u, v: (sp.sqrt(u) / v, sp.sqrt(u / v**2)),
    lambda u, v: (sp.sqrt(sp.expand(u**2 + 2 * u * v + v**2)), u + v),
    lambda u, v: (sp.cbrt(u**3 * v), u * sp.cbrt(v)),
    lambda u, v: (sp.log(u * v), sp.log(u) + sp.log(v)),
    lambda u, v: (sp.Abs(u) + sp.Max(v, 0), u + v),
    lambda u, v: ((u - v) ** 2, sp.expand((u - v) ** 2)),
    lambda u, v: (u * (sp.sin(v) ** 2 + sp.cos(v) ** 2), u),
    lambda u, v: (sp.log(6 * u) - sp.log(2) - sp.log(3 * u), sp.S.Zero),
    lambda u, v: (sp.sin(u) ** 2 + sp.cos(u) ** 2 - 1, sp.S.Zero),
]
AROUND = [lambda z: z, sp.tanh, sp.sinh, sp.atan, sp.exp, sp.sign, sp.floor, sp.Abs, lambda z: sp.Max(z, 0)]


@given(POSITIVE, POSITIVE, st.sampled_from(LAWS), st.sampled_from(AROUND))
def test_equal_formulas_never_mismatch(u, v, law, around):
    left, right = law(u, v)
    with pytest.raises(CheckFailed):
        mismatch(around(left), around(right), "")


@settings(max_examples=25)
@given(POSITIVE, POSITIVE, st.sampled_from(LAWS[:6]))
def test_the_same_formulas_do_mismatch_once_one_is_changed(u, v, law):
    left, right = law(u, v)
    assert mismatch(left, right + a / 1000, "").kind == "failure"


@pytest.mark.parametrize(
    ("left", "right"),
    [(sp.sqrt(a * b) / q, sp.sqrt(a * b / q**2)), (sp.tanh(ZERO), 0), (sp.sign(ZERO), 0), (sp.sinh(10**40 * ZERO), 0)],
)
def test_known_equal_pairs_do_not_mismatch(left, right):
    with pytest.raises(CheckFailed):
        mismatch(left, right, "")


def test_logarithms_that_are_never_real_together_are_not_equal():
    assert identity(sp.log(a * (1 - p) / 6), sp.log(a / 2) + sp.log(1 - p) - sp.log(3), "")
    for left, right in [(sp.log(x - 1), sp.log(1 - x)), (sp.log(-x), sp.log(x)), (sp.log(2 * x), sp.log(x))]:
        with pytest.raises(CheckFailed):
            identity(left, right, "")


def test_a_comparison_of_form_is_no_evidence():
    square, expanded = (x + 1) ** 2, x**2 + 2 * x + 1
    with pytest.raises(CheckFailed, match="use mismatch"):
        holds(square != expanded, "They differ.")
    with pytest.raises(CheckFailed, match="use mismatch"):
        breaks(
            1 < 2 and sp.factor(expanded) != x**2 + 2 * x + 1,
            "They differ.",
        )
    with pytest.raises(CheckFailed, match="use mismatch"):
        holds(0 + square != sp.expand(square), "They differ.")
    count, three = 4, sp.Integer(3)
    assert holds(square.subs(x, 1) != 3 and count != three, "Numbers may be compared.")
    assert holds(count != 3 and sp.expand(square) == expanded, "Equal forms have equal values.")


@pytest.mark.parametrize(
    ("formula", "conditions", "strict", "shown"),
    [
        (a / b - x, x <= a / b, False, r"0 < x \le \frac{a}{b}"),
        (p * (1 - p), [p < 1], True, "0 < p < 1"),
        (p - q, [p > q], True, "p > q"),
        (a * b - x, [a * b > x], True, "0 < x < a b"),
        ((x - 1) * (3 - x), [x >= 1, x < 3], False, r"1 \le x < 3"),
    ],
)
def test_a_condition_may_be_an_inequality(formula, conditions, strict, shown):
    assert shown in positive(formula, "", conditions, strict)._repr_markdown_()
    with pytest.raises(CheckFailed):
        positive(-formula, "", conditions, strict)
    if not strict:
        with pytest.raises(CheckFailed):
            positive(formula, "", conditions)


@pytest.mark.parametrize("conditions", [[a + b < p + q], [x > 1, x > 2], [x >= 1, x <= 2], [True], "x > 1", [x < x**2]])
def test_a_condition_that_cannot_be_used_says_why(conditions):
    with pytest.raises(CheckFailed, match="symbol|bound|inequality"):
        positive(x, "", conditions)


def test_a_missing_condition_is_named():
    with pytest.raises(CheckFailed, match="sign of `p - 1`"):
        positive(a * (1 - p) / b, "")
