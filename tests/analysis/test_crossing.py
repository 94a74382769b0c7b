"""Crossings, branches, folds and Hopf points against results worked out by formula."""

import dataclasses

import pytest
from examples import LEAKY_VACCINE, SEIR, build

from epi_helpers import ModelError
from epi_helpers.analysis import bifurcation, branches, equilibria, next_generation
from epi_helpers.files.modelfile import read_toml

SIR = build(
    "I",
    "S = mu - beta*S*I - mu*S; I = beta*S*I - (gamma + mu)*I; R = gamma*I - mu*R",
    "beta = 0.6; gamma = 0.19; mu = 0.01",
)


def test_a_parameter_at_zero_is_varied_without_the_totals_that_it_conserves_there():
    equations = "S = I + w*R - b*S*I; I = b*S*I - 2*I; R = I - w*R"
    model = build("I", equations, "b = 0.1; w = 0", initial="S = 9; I = 1; R = 90")
    threshold = next_generation(dataclasses.replace(model, free_from_initial=True))
    assert threshold.r0 == pytest.approx(0.5)
    with pytest.raises(ModelError, match="R0 stays above 1 for every positive value of w"):
        bifurcation(threshold, "w")


def test_a_forward_bifurcation_and_its_coefficients():
    crossing = bifurcation(next_generation(SIR), "beta")
    assert (crossing.direction, crossing.critical) == ("forward", pytest.approx(0.2))
    assert (crossing.a, crossing.b) == pytest.approx((-2 * 0.2**2 / 0.01, 1), rel=1e-5)


def test_a_backward_bifurcation_has_two_endemic_states_and_a_fold():
    model = read_toml(LEAKY_VACCINE)
    threshold = next_generation(model)
    assert threshold.r0 < 1 and bifurcation(threshold, "beta").direction == "backward"
    assert [point.stable for point in equilibria(model).found] == [True, False, True]
    free, endemic = branches(threshold, "beta", (0.3, 1.5))
    fold = endemic.parameter.min()
    assert endemic.stable.any() and not endemic.stable.all() and free.stable[0] and not free.stable[-1]
    assert [len(equilibria(model.with_values({"beta": fold * f})).endemic) for f in (0.99, 1.01)] == [0, 2]


def test_no_crossing_is_said():
    with pytest.raises(ModelError, match="R0 stays above 1"):
        bifurcation(next_generation(read_toml(SEIR)), "Lambda")
