"""No check certifies what is false, and what one certifies is confirmed by exact evaluation at admissible points."""

import random

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from epi_helpers import CheckFailed
from epi_helpers.proofs import along, decomposes, hurwitz, identity, inward, mismatch, net_change, positive, rounds_to

x, y, w, d, r = sp.symbols("x y w d r")
ZERO = (x + 1) ** 2 - x**2 - 2 * x - 1
NAMESAKE = sp.Symbol("x", positive=True)
WHOLE, NOT_NEGATIVE = sp.Symbol("n", integer=True), sp.Symbol("z", nonnegative=True)
WIDE, TALL = sp.Matrix(2, 3, range(6)), sp.Matrix(3, 2, range(6))

FALSE = {
    "a weight that `where` makes negative": lambda: decomposes(x**2, "", [(w, x)], where={w: -1}),
    "the same through a chain": lambda: decomposes(x**2, "", [(w, x)], where={w: y, y: -1}),
    "the same through `given`": lambda: decomposes(-y * x**2, "", [(w, x)], given={y: -r}, where={w: y}),
    "`given` against `where`": lambda: decomposes(x**2, "", [(y - 2, x)], given={y: 2 + r}, where={y: 1}),
    "conditions that nothing meets": lambda: decomposes(-y * x**2, "", [(1, x)], given={y: 2 + r}, where={y: 1}),
    "a bracket that `where` makes negative": lambda: decomposes(4, "", brackets=[(1, [w, 1 / w])], where={w: -1}),
    "an imaginary base": lambda: decomposes(x**2, "", [(1, sp.I * x)]),
    "a base that `where` makes imaginary": lambda: decomposes(x**2, "", [(1, w * x)], where={w: sp.I}),
    "a root of a negative number": lambda: decomposes(x, "", [(1, sp.sqrt(-x))]),
    "a root of unknown sign": lambda: decomposes(1 - x, "", [(1, sp.sqrt(x - 1))]),
    "a base declared imaginary": lambda: decomposes(-((i := sp.Symbol("i", imaginary=True)) ** 2), "", [(1, i)]),
    "squares that can be read only once": lambda: decomposes(x**2, "", iter([(-1, x)])),
    "a symbol declared negative": lambda: positive(sp.Symbol("n", negative=True), ""),
    "a symbol declared zero": lambda: positive(sp.Symbol("n", zero=True), ""),
    "a symbol that may be zero": lambda: positive(NOT_NEGATIVE * (1 + x), ""),
    "a slack declared negative": lambda: positive(x - 1, "", {x: 1 + sp.Symbol("n", negative=True)}),
    "a chain of conditions": lambda: positive(x, "", {x: y, y: -r}),
    "a circle of conditions": lambda: positive(x, "", {x: y + d, y: x + r}),
    "a condition on a number": lambda: positive(x - 1, "", {-1: 1}),
    "a condition against a declared sign": lambda: positive(-NAMESAKE, "", {NAMESAKE: -r}),
    "a rounded condition": lambda: positive(x, "", {x: 0.5}),
    "a condition that divides by zero": lambda: positive(1 + w * (x - y) ** -2, "", {x: y}),
    "a condition on a state": lambda: inward({x: y - 1, y: x}, "", {y: 1 + d}),
    "no rates": lambda: inward({}, ""),
    "a state's namesake": lambda: inward({x: NAMESAKE - x}, ""),
    "a namesake in a candidate": lambda: along(NAMESAKE**2, {x: x}),
    "namesakes that differ": lambda: mismatch(NAMESAKE / y, x / y, ""),
    "a dummy namesake": lambda: mismatch(sp.Dummy("x"), x, ""),
    "nothing to differ": lambda: mismatch([], [], ""),
    "lists of two lengths": lambda: mismatch([x, y], [y], ""),
    "a difference off the whole numbers": lambda: mismatch((-1) ** (WHOLE**2 + WHOLE), 1, ""),
    "a difference where neither is real": lambda: mismatch(
        sp.sqrt(x - 1) * sp.sqrt(x - 2), sp.sqrt((x - 1) * (x - 2)), ""
    ),
    "a zero in disguise": lambda: mismatch(sp.sin(x) ** 2 + sp.cos(x) ** 2, 1, ""),
    "logarithms that cancel": lambda: mismatch(sp.log(6), sp.log(2) + sp.log(3), ""),
    "a mismatch of shapes": lambda: mismatch(WIDE, 2 * TALL, ""),
    "two shapes": lambda: identity(WIDE, TALL, ""),
    "two shapes in lists": lambda: identity([x, WIDE], [x, TALL], ""),
    "two shapes of lists": lambda: identity(WIDE.tolist(), TALL.tolist(), ""),
    "a row and a column": lambda: identity(sp.Matrix([x, y]), sp.Matrix([[x, y]]), ""),
    "sides that are nowhere defined": lambda: identity(1 / ZERO, 1 / ZERO, ""),
    "infinities": lambda: identity(sp.oo, sp.oo + x, ""),
    "text": lambda: identity("x", x, ""),
    "truth values": lambda: identity(0, False, ""),
    "a negative leading coefficient": lambda: positive(hurwitz([-1, 1, 1]), ""),
    "a leading coefficient of unknown sign": lambda: positive(hurwitz([x - 1, 1, 1]), ""),
    "a leading coefficient that a condition makes negative": lambda: positive(hurwitz([w, 1, 1]), "", {w: -r}),
    "a relation that nothing meets": lambda: decomposes(-(x**2), "", [(1, x)], where={x: x + 1}),
    "an arrow to no state": lambda: net_change([(x, w, 1)], [x, y]),
    "a complex number": lambda: rounds_to(np.array([1 + 2j]), "1", ""),
    "digits past a float's": lambda: rounds_to(sp.Rational(1, 3), "0.33333333333333333999", ""),
    "no digits": lambda: rounds_to(np.inf, "inf", ""),
    "a formula for a number": lambda: rounds_to(x, "1", ""),
    "an infinite number": lambda: rounds_to(sp.oo, "1", ""),
    "a word among the digits": lambda: rounds_to([1, 2], "1, two", ""),
    "an infinity among the digits": lambda: rounds_to([1, 2], "1, inf", ""),
    "nothing against nothing": lambda: rounds_to([], "", ""),
    "an arrow from no state": lambda: net_change([(w, x, 1)], [x, y]),
    "symbols that do not commute": lambda: identity(*[sp.Symbol("A", commutative=False)] * 2, ""),
    "no formula": lambda: identity(None, x, ""),
    "a leading coefficient of zero": lambda: hurwitz([ZERO, 1, 1]),
    "a list against a row of its lists": lambda: mismatch([[x, y], [y, x]], [y, x, x, y], ""),
    "a difference from what is nowhere real": lambda: mismatch(x, sp.sqrt(-1 - x), ""),
    "a namesake in a condition": lambda: positive(NAMESAKE, "", {x: -r}),
    "a second shape further on": lambda: identity([[x, y], WIDE], [x, y, TALL], ""),
    "a logarithm of zero": lambda: identity(sp.log(ZERO), 0, ""),
    "two lower bounds": lambda: positive(x, "", [x > y, x >= w]),
    "three bounds": lambda: positive(x, "", [x > y, x < w, x >= r]),
    "a condition that only excludes a value": lambda: positive(x, "", [sp.Ne(x, 1)]),
}


@pytest.mark.parametrize("name", FALSE)
def test_a_false_statement_is_refused(name):
    with pytest.raises(CheckFailed):
        FALSE[name]()


def test_the_nearest_true_statements_pass():
    assert positive(NOT_NEGATIVE * x, "", strict=False) and positive(NOT_NEGATIVE + NAMESAKE, "")
    assert positive(x - 2, "", {x: y + d, y: 2 + r}) and positive(x - 1, "", {"x": 1 + x})
    assert decomposes(-(sp.log(x) ** 2), "", [(1, sp.log(x))]) and decomposes(-(x**2), "", [(w, x)], where={w: 1})
    assert identity([WIDE, x], [WIDE.tolist(), x], "") and identity(sp.Matrix([x, y]), [x, y], "")
    J, J_star, I, I_star = sp.symbols("J J_star I I_star")
    assert mismatch(J - J_star, I - I_star, "")
    assert identity([WIDE, sp.Matrix([x, y])], [WIDE, [[x, y]]], "") and identity([[x, y]], sp.Matrix([x, y]), "")
    assert identity(sp.log((x - 1) ** 2) + sp.log(1 - x), 3 * sp.log(1 - x), "")
    assert identity((1 + y) * sp.log(sp.sqrt(x)), sp.log(sp.sqrt(x)) + y * sp.log(sp.sqrt(x)), "")
    assert positive(-x, "", {x: -r}) and positive(x - y + r, "", {x - y: d}) and positive(-(x - y), "", {x - y: -d})
    assert positive(NAMESAKE - 1, "", {NAMESAKE: 1 + r})
    assert mismatch(sp.sqrt(x - 1), sp.sqrt(x + 1), "") and positive(hurwitz([-1, -1, -1]), "")


@pytest.mark.parametrize(
    ("formula", "conditions", "shown"),
    [
        (x + y, {}, "(For positive values of the symbols.)"),
        (x - y, {x: y + d}, "(If $x > y$; other symbols positive.)"),
        (x - 1, {x: 1 + x}, "(If $x > 1$; other symbols positive.)"),
        (1 - x, {x: 1 / (1 + d)}, "(If $0 < x < 1$; other symbols positive.)"),
        (w - x + y, {x: y}, "(If $x = y$; other symbols positive.)"),
        (w - 2 * (x - y), {x: y + d, w: 2 * d + r}, "(If $x > y$, $w > 2*(x - y)$; other symbols positive.)"),
        (x, {x: (1 + 2 * d) / (1 + d)}, "(If $1 < x < 2$; other symbols positive.)"),
        (x, {x: (2 + d) / (1 + d)}, "(If $1 < x < 2$; other symbols positive.)"),
        (x + y + w, {x: (y + w * d) / (1 + d)}, "(If $x = (d*w + y)/(d + 1)$; other symbols positive.)"),
        (y, {x: 1 / (1 - d)}, "(If $x = 1/(1 - d)$; other symbols positive.)"),
        (y, {x: sp.exp(d)}, "(If $x = exp(d)$; other symbols positive.)"),
        (y, {x: 1 / (1 + sp.exp(d))}, "(If $x = 1/(exp(d) + 1)$; other symbols positive.)"),
        (x - 1, {x: 1 + sp.Symbol("s", positive=True)}, "(If $x > 1$; other symbols positive.)"),
        (x, {x: 1 + NOT_NEGATIVE}, r"(If $x \ge 1$; other symbols positive.)"),
        (x + 1, {x: d**2 + d}, "(If $x = d**2 + d$; other symbols positive.)"),
    ],
)
def test_evidence_states_its_conditions(formula, conditions, shown):
    assert positive(formula, "", conditions).conditions.sentence(str) == shown


# Small families, so that a good share of the random statements is certified.
LEAVES = st.sampled_from([x, y, w, x, y, sp.Integer(1), sp.Integer(2), x - y, y - 1, w - x])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.builds(
        lambda a, b, op: op(a, b), inner, inner, st.sampled_from([sp.Add, sp.Mul, lambda a, b: a / b])
    ),
    max_leaves=5,
)
CONDITIONS = st.fixed_dictionaries(
    {},
    optional={
        x: st.sampled_from([y + d, y / (1 + d), 1 + x, -d, y, y - d]),
        y: st.sampled_from([1 + r, r / (1 + r), -r, sp.Integer(1)]),
        w: st.sampled_from([x + w, -x, 2 * y]),
    },
)
VALUES = st.fractions(0, 12, max_denominator=7).filter(bool)


def four_points(seed):
    """Twenty of VALUES' numbers from one draw, since hypothesis takes longer to draw them than the checks to run."""
    draw = random.Random(seed)

    def value():
        denominator = draw.randint(1, 7)
        return sp.Rational(draw.randint(1, draw.choice([2, 12]) * denominator), denominator)

    return [{symbol: value() for symbol in (x, y, w, d, r)} for _ in range(4)]


POINTS = st.integers(0, 2**32).map(four_points)


def certified(check, *arguments, **options):
    try:
        return check(*arguments, "", **options)
    except CheckFailed:
        return None


def admissible(point, conditions):
    """The point, moved so that the conditions hold. Each uses only symbols that come before it here."""
    point = dict(point)
    for key in (y, x, w):
        point[key] = conditions.get(key, key).xreplace(point)
    return point


def defined_values(formula, points):
    return [value for point in points if (value := formula.xreplace(point)).is_finite]


def confirms(statement, *strategies):
    """Run a seeded property that returns whether it met a certified statement, and see that it often did."""
    outcomes = []

    @settings(max_examples=150)
    @given(st.tuples(*strategies))
    def each(arguments):
        outcomes.append(statement(*arguments))

    each()
    assert 10 <= sum(outcomes) < len(outcomes)


def test_a_certified_sign_holds_under_its_substitutions():
    def statement(formula, conditions, strict, points):
        evidence = certified(positive, formula, given=conditions, strict=strict)
        if evidence:
            inside = [admissible(point, conditions) for point in points]
            assert all(value > 0 or (value == 0 and not strict) for value in defined_values(formula, inside))
        return bool(evidence)

    confirms(statement, FORMULAS, CONDITIONS, st.booleans(), POINTS)


def test_a_certified_sign_holds_at_positive_points_that_meet_the_inequalities_shown():
    def statement(formula, conditions, points):
        evidence = certified(positive, formula, given=conditions)
        relations = evidence.conditions.relations if evidence else [sp.false]
        inside = [point for point in points if all(each.xreplace(point) == sp.true for each in relations)]
        assert all(value > 0 for value in defined_values(formula, inside))
        return bool(inside and conditions)

    confirms(statement, FORMULAS, CONDITIONS, POINTS)


def test_identity_and_mismatch_agree_with_evaluation_and_exclude_each_other():
    def statement(left, other, rewrite, points):
        right = [sp.expand(left), sp.factor(left), other, left + other * ZERO, left + other / 10**12][rewrite]
        equal, unequal = certified(identity, left, right), certified(mismatch, left, right)
        assert not (equal and unequal)
        assert not equal or not any(defined_values(left - right, points))
        assert not unequal or sp.cancel(left - right) != 0
        return bool(equal)

    confirms(statement, FORMULAS, FORMULAS, st.integers(0, 4), POINTS)


def test_a_certified_decomposition_is_never_positive():
    def statement(weight, base, ratio, conditions, in_where, points):
        rate = -weight * base**2 + (2 - ratio - 1 / ratio)
        where = {key: value for key, value in conditions.items() if key in in_where}
        rest = {key: value for key, value in conditions.items() if key not in in_where}
        parts = dict(squares=[(weight, base)], brackets=[(1, [ratio, 1 / ratio])], given=rest, where=where)
        evidence = certified(decomposes, rate, **parts)
        if evidence:
            assert all(value <= 0 for value in defined_values(rate, [admissible(each, conditions) for each in points]))
        return bool(evidence)

    bases = st.builds(sp.Mul, FORMULAS, st.sampled_from([1, 1, 1, sp.I]))
    confirms(statement, FORMULAS, bases, LEAVES, CONDITIONS, st.sets(st.sampled_from([x, y, w])), POINTS)


def test_a_certified_face_is_not_crossed():
    def statement(first, second, points):
        evidence = certified(inward, {x: first, y: second})
        for state, rate in ((x, first), (y, second)) if evidence else ():
            assert all(value >= 0 for value in defined_values(rate, [point | {state: sp.S.Zero} for point in points]))
        return bool(evidence)

    confirms(statement, FORMULAS, FORMULAS, POINTS)


def test_certified_digits_are_the_rounded_ones():
    def statement(value, shift, places):
        printed = f"{float(value + sp.Rational(shift, 10**places)):.{places}f}"
        evidence = certified(rounds_to, value, printed)
        assert bool(evidence) == (abs(value - sp.Rational(printed)) <= sp.Rational(1, 2 * 10**places))
        return bool(evidence)

    confirms(statement, VALUES.map(sp.Rational), st.integers(-1, 1), st.integers(0, 6))
