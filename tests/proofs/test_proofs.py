"""Each check accepts what is true and rejects what is not."""

import numpy as np
import pytest
import sympy as sp
from examples import build
from hypothesis import assume, given
from hypothesis import strategies as st

from epi_helpers import CheckFailed, ModelError, load_model
from epi_helpers.proofs import (
    along,
    breaks,
    decomposes,
    find_increase,
    holds,
    hurwitz,
    identity,
    inward,
    mismatch,
    positive,
    rounds_to,
)
from epi_models.analysis import linear_candidate
from epi_models.analysis import volterra_candidate as volterra
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.analysis.steady_states.equilibria import equilibria

x, y, S, E, I = sp.symbols("x y S E I")
SEI = build("E I", "S = 4 - b*S*I - S; E = b*S*I - 2*E; I = E - I", "b = 1")
REST = {S: sp.Integer(2), E: sp.Integer(1), I: sp.Integer(1)}
SQUARES, BRACKET = [(1 / S, S - 2)], [2 / S, S * I / (2 * E), E / I]


@pytest.mark.parametrize(
    "check",
    [
        lambda: identity((x + y) ** 2, x**2 + y**2, ""),
        lambda: identity(1 / x + 1 / y, 1 / (x + y), ""),
        lambda: identity(x, x + sp.Rational(1, 10**40), ""),
        lambda: identity(x * 0.5, x / 2, ""),
        lambda: identity([x, y], [x], ""),
        lambda: identity([], [], ""),
        lambda: identity(sp.log(x), x - 1, ""),
        lambda: identity(1 / ((x + 1) ** 2 - x**2 - 2 * x - 1), 0, ""),
        lambda: mismatch((x + 1) ** 2, x**2 + 2 * x + 1, ""),
        lambda: mismatch([x, y], [y, y], ""),
        lambda: positive(x - y, ""),
        lambda: positive(-x, ""),
        lambda: positive(1 / (x - 1), ""),
        lambda: positive(x / (-x - y), ""),
        lambda: positive(x - x, ""),
        lambda: positive(sp.log(x), ""),
        lambda: positive([], ""),
        lambda: positive(x - 1, "", {x: 1 / (1 + y)}),
        lambda: inward({x: y - 1}, ""),
        lambda: rounds_to(0.0446, "0.044", ""),
        lambda: rounds_to(np.nan, "0.044", ""),
        lambda: rounds_to([1, 2], "1", ""),
        lambda: rounds_to([1, 2], "1, 3", ""),
        lambda: holds(x > 0, ""),
        lambda: holds([False], ""),
        lambda: breaks(False, ""),
    ],
)
def test_a_false_check_raises(check):
    with pytest.raises(CheckFailed):
        check()


def test_true_checks_give_evidence_of_their_kind():
    assert identity(1 / x + 1 / y, (x + y) / (x * y), "").kind == "exact"
    assert positive([x - 1, (y**2 - 1) / (y - 1), -1 / (-y - 2)], "", {x: 1 + y}).kind == "exact"
    assert mismatch(x, y, "").kind == "failure"
    assert rounds_to(0.04375, "0.044", "R = {}").text == "R = 0.044"


@given(st.lists(st.integers(-3, 12), min_size=1, max_size=6))
def test_hurwitz_agrees_with_the_roots(tail):
    growth = np.roots([1, *tail]).real.max()
    assume(abs(growth) > 1e-4)
    assert (min(hurwitz([1, *tail])) > 0) == (growth < 0)


def rate_of(candidate):
    return along(candidate, SEI.equations).subs(SEI.values)


def test_the_volterra_candidate_decomposes():
    rate = rate_of(volterra(next_generation(SEI), REST))
    assert decomposes(rate, "", SQUARES, [(2, BRACKET)]).kind == "exact"


@pytest.mark.parametrize(
    ("rate", "squares", "brackets", "reason"),
    [
        (rate_of(volterra(next_generation(SEI), REST) + I), SQUARES, [(2, BRACKET)], "hold: whole"),
        (2 - x - y, [], [(1, [x, y])], "multiply to 1"),
        (2 + x + 1 / x, [], [(1, [-x, -1 / x])], "terms are positive"),
        (x + 1 / x - 2, [], [(-1, [x, 1 / x])], "weight is non-negative"),
        ((y - 1) * x**2, [(1 - y, x)], [], "weight is non-negative"),
    ],
)
def test_a_wrong_decomposition_is_rejected(rate, squares, brackets, reason):
    with pytest.raises(CheckFailed, match=reason):
        decomposes(rate, "whole", squares, brackets)


def test_the_search_tells_a_wrong_candidate_from_a_right_one():
    wrong = sum(state - rest * sp.log(state) for state, rest in REST.items())
    found = find_increase(SEI, wrong, REST)
    assert rate_of(wrong).subs(found) > 0 and found == find_increase(SEI, wrong, REST)
    assert find_increase(SEI, volterra(next_generation(SEI), REST), REST) is None


@pytest.mark.parametrize("paper", ["udoenoh2023", "sayari2022"])
def test_the_volterra_candidate_survives_the_search_on_a_paper(paper):
    model = load_model(paper)
    rest = {sp.Symbol(name): sp.nsimplify(v, rational=True) for name, v in equilibria(model).endemic[0].state.items()}
    assert find_increase(model, volterra(next_generation(model), rest), rest) is None


def test_the_linear_candidate_follows_r0():
    for model in (SEI, build("I J", "S = 1 - S - S*(I + 3*J); I = S*(I + J) - I; J = b*S*(I + 2*J) - 3*J", "b = 1")):
        threshold = next_generation(model)
        weights = np.array([linear_candidate(threshold).diff(s).subs(model.values) for s in model.infected], float)
        _, F, V = threshold.numbers(model.floats)
        assert (weights > 0).all() and weights @ (F - V) == pytest.approx((threshold.r0 - 1) * weights @ V)


@pytest.mark.parametrize("condition", [S >= 1, S - I <= 1, x >= S + I])
def test_a_region_is_made_of_ceilings_and_sizes(condition):
    with pytest.raises(ModelError, match="a sum of states at most"):
        find_increase(SEI, S, REST, region=[condition])


def test_a_find_lies_in_a_region_with_both_a_size_and_a_ceiling():
    found = find_increase(SEI, S, REST, region=[sp.Eq(S + E + I, 4), sp.Rational(1, 1000) >= S])
    assert sum(found.values()) == 4 and 0 < found[S] <= sp.Rational(1, 1000)
