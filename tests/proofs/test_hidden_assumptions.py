"""A check refuses what it could certify only by an assumption that its box does not show."""

import pytest
import sympy as sp

from epi_helpers.proofs import hurwitz, inward, positive
from epi_models.model import CheckFailed

x, y, r = sp.symbols("x y r")


@pytest.mark.parametrize(
    "rate",
    [
        -sp.sqrt(sp.Abs(x)),
        -sp.cbrt(x * y),
        -(sp.sign(x) ** 2),
        sp.Piecewise((0, sp.Eq(x, 0)), (-1, True)),
        sp.Piecewise((-sp.sqrt(x), r > 1), (-x, True)),
    ],
)
def test_inward_refuses_a_rate_that_is_not_lipschitz_on_its_face(rate):
    with pytest.raises(CheckFailed, match="Lipschitz"):
        inward({x: rate}, "")


@pytest.mark.parametrize(
    "rate", [-x * sp.sqrt(1 + x), -x * sp.exp(-x), -(x ** sp.Rational(3, 2)), -x * sp.sign(r), -x / (x + r - y)]
)
def test_inward_accepts_a_rate_that_is(rate):
    assert inward({x: rate}, "").kind == "exact"


def test_hurwitz_divides_by_a_leading_coefficient_declared_negative():
    n = sp.Symbol("n", negative=True)
    assert hurwitz([n, 1, 1])[0].is_negative


def test_a_sum_of_positive_symbols_cannot_be_given_as_negative():
    with pytest.raises(CheckFailed, match="no values meet"):
        positive(x, "", {x + y: -r})


def test_a_whole_slack_is_not_shown_as_an_inequality():
    n = sp.Symbol("n", integer=True)
    with pytest.raises(CheckFailed, match="whole"):
        positive(1 + 2 * sp.sin(sp.pi * x), "", {x: n})
