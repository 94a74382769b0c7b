"""Formulas from text, back to text, and to numpy."""

import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from epi_models.model import ModelError, vectorised
from epi_models.model.parser import parse
from epi_models.model.printing import to_text

x, y, t = sp.symbols("x y t")
NAMES = {"x": x, "y": y}
POINTS = [(0.37, 1.91, 2.63), (2.23, 0.59, 0.17), (1.13, 1.71, 4.41)]  # no condition below has its edge at one


def read(text):
    return parse(text, NAMES, timed=True)


def values(formula):
    with np.errstate(all="ignore"):
        return vectorised(formula, (x, y, t), ())(np.transpose(POINTS), ())


def joined(pattern, *parts):
    return st.builds(pattern.format, *parts)


def larger(inner):
    test = joined("{} {} {} + 0.0123", inner, st.sampled_from(["<", "<=", ">", ">=", "==", "!="]), inner)
    tests = st.one_of(
        test,
        joined("0.511 < {} < 2.511", inner),
        joined("not {} or t > 1 and {}", test, test),
        joined("not ({} and (x > 1 or y < 1))", test),
    )
    return st.one_of(
        joined("({} {} {})", inner, st.sampled_from("+-*"), inner),
        joined("{}/(1 + ({})**2)", inner, inner),
        joined("{}({})", st.sampled_from(["sin", "cos", "tanh", "abs"]), inner),
        joined("{}(1 + abs({}))", st.sampled_from(["sqrt", "log"]), inner),
        joined("{}({}, {})", st.sampled_from(["min", "max"]), inner, inner),
        joined("({} if {} else {})", inner, tests, inner),
    )


#: Text that means the same in a model file and in Python.
texts = st.recursive(st.sampled_from(["x", "y", "t", "-x", "2", "0.7", "pi", "exp(-t)"]), larger, max_leaves=7)


@given(texts)
def test_a_formula_has_the_value_that_python_gives_it(text):
    expected = [eval(text, vars(math) | dict(zip("xyt", point, strict=True))) for point in POINTS]
    assert values(read(text)) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@given(texts, st.integers(0, 2))
@settings(max_examples=100)
def test_a_formula_and_its_derivatives_are_read_back_from_their_text(text, order):
    formula = read(text).diff(x, order)
    printed = to_text(formula)
    assume(len(printed) < 3000)
    assert values(read(printed)) == pytest.approx(values(formula), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    "formula",
    [
        sp.Heaviside(x - 2) + 3 * sp.Heaviside(2 - x, 0) + 9 * sp.Heaviside(x - y, 1),
        sp.sign(x - y) * sp.Abs(x - 3),
        sp.tan(x) + sp.cot(x) + sp.sec(x) + sp.csc(x) + sp.sinh(x) + sp.cosh(x) + sp.coth(x) + sp.sech(x),
        sp.E * x ** sp.Rational(-3, 2) + sp.pi / sp.sqrt(y) + sp.Float(1e-30) * 2**x,
        sp.Piecewise((1, sp.Piecewise((x, x > 2), (y, True)) > 1.5), (x, sp.Ne(x, 2)), (3, True)) ** 2,
        sp.Piecewise((1, sp.Heaviside(x - 2) + y > 2), (0, True)),
        sp.Piecewise((x, x > 0)),
    ],
    ids=to_text,
)
@pytest.mark.parametrize("point", [{x: 2, y: 2}, {x: 1, y: 2}, {x: 4, y: 1}], ids=str)
def test_what_sympy_writes_is_read_back_and_compiled_at_its_corners_too(formula, point):
    expected = float(formula.subs(point))
    assert float(read(to_text(formula)).subs(point)) == pytest.approx(expected)
    assert vectorised(formula, (x, y), ())([float(point[x]), float(point[y])], ()) == pytest.approx(expected)


def test_a_condition_may_hold_many_switches():
    stairs = " + ".join(f"(t > {step}*y)" for step in range(1, 30))
    formula = read(f"x if {stairs} + (2 if x == 1 or not 1 <= y < 2 else 0) >= 3 else -1")
    for again in (formula, read(to_text(formula))):
        function = vectorised(again, (x, y, t), ())
        assert list(function([5, 1, np.array([3, 3.1])], ())) == [-1, 5]
        assert list(function([np.array([1, 5, 5]), np.array([1, 1, 2]), 2.5], ())) == [1, -1, 5]


@pytest.mark.parametrize("text", ["x if x > 1 && y > 1 else 0", "x*(x > 1 & y ≥ 2 || t ≠ t)", "min(x, 9*(x - 1), 9*y)"])
def test_arguments_of_different_shapes_broadcast(text):
    assert list(vectorised(read(text), (x,), (y, t))([np.array([1, 2, 3])], [2, 0])) == [0, 2, 3]


@pytest.mark.parametrize("number", ["1e20", "1e300/7", "3e-200"])
def test_numbers_past_64_bits_are_compiled(number):
    expected = math.log(eval(number)) + math.sqrt(eval(number))
    assert values(read(f"log({number}) + sqrt({number})")) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["t", "time", "pi", "π", "sin", "abs", "if", "else", "or", "and", "not"])
def test_a_declared_name_keeps_its_meaning(name):
    assert parse(f"{name}*(1 + {name})", {name: x}, timed=True) == x * (1 + x)


def test_time_is_read_only_where_it_is_asked_for_and_steps_aside_for_a_declared_t():
    assert read("time") == t and parse("t*time", {"t": x}, timed=True) == x * sp.Symbol("time")
    with pytest.raises(ModelError, match="unknown name 't'"):
        parse("t", NAMES)


@given(
    st.lists(
        st.sampled_from(
            [*"xyt012+-*/^()[],<>'%.e_β\"", *["==", "if", "else", "and", "or", "not", "min(", "sqrt(", "log(", "1e300"]]
        )
    ),
    st.sampled_from(["", " "]),
)
@settings(max_examples=300)
def test_any_run_of_tokens_is_a_formula_or_a_clear_error(tokens, space):
    try:
        assert read(space.join(tokens)).free_symbols <= {x, y, t}
    except ModelError as error:
        assert str(error)
