"""Where every solution ends up."""

import pytest
import sympy as sp
from examples import build

from epi_models.model.populations import final_region

S, I, R, V = sp.symbols("S I R V")


@pytest.mark.parametrize(
    ("rates", "rest", "region"),
    [
        ("S = 4 - S*I - S; I = S*I - 2*I", {S: 4, I: 0}, [sp.Le(S + I, 4), sp.Le(S, 4)]),
        ("S = I - S*I; I = S*I - I", {S: 1, I: 2}, [sp.Eq(S + I, 3)]),
        # The immune return, and V feeds S.
        (
            "S = 4 - S*I - S + R; I = S*I - 2*I; R = I - 2*R",
            {S: 4, I: 0, R: 0},
            [sp.Eq(S + I + R, 4), sp.Le(S, 4)],
        ),
        (
            "S = 3 - S*I - 2*S + V; V = S - 2*V; I = S*I - 2*I",
            {S: 2, V: 1, I: 0},
            [sp.Le(S + I + V, 3), sp.Le(S, 2)],
        ),
    ],
)
def test_a_population_has_its_ceiling_or_its_size(rates, rest, region):
    assert final_region(build("I", rates, "a = 1"), {x: sp.S(value) for x, value in rest.items()}) == region


@pytest.mark.parametrize("rates", ["S = 1 + I - S*I; I = S*I - I", "S = 1 + S - S*I + I; I = S*I"])
def test_a_population_that_grows_for_ever_has_neither(rates):
    assert final_region(build("I", rates, "a = 1"), {S: sp.S.One, I: sp.S.One}) == []
