"""Corners, powers, roots, remainders and disease-free states that give way to others."""

import numpy as np
import pytest
from examples import build

from epi_helpers import ModelError
from epi_models.analysis import equilibria, next_generation
from epi_models.model.parser import parse
from epi_models.model.printing import to_text

VALUES = "u = 0.1; b = 1.2; g = 0.2; r = 0.4; c = 0.3"


def treated(treatment, values=VALUES):
    return build("I", f"S = u - b*S*I - u*S; I = b*S*I - g*I - ({treatment})", values)


@pytest.mark.parametrize(
    ("treatment", "rate"),
    [
        ("min(r*I, r*c)", 0.4),
        ("r*min(I, c, 2*c)", 0.4),
        ("min(r*I, c*I)", 0.3),
        ("max(r*I, c*I)", 0.4),
        ("r*max(0, I - c)", 0),
        ("r*abs(I)", 0.4),
        ("r*abs(-I)", 0.4),
        ("r*(abs(I - c) - c)", -0.4),
        ("r*I if I < c else r*c", 0.4),
        ("r*I if I > 0 else 0", 0.4),
        ("r*I*min(S, c)", 0.12),
        ("r*I^1.5", 0),
        ("r*I*(1 + sqrt(I))", 0.4),
        ("r*tanh(I/c)", 0.4 / 0.3),
        ("r*log(1 + I)", 0.4),
    ],
)
def test_the_slope_is_taken_from_above_and_its_formula_is_read_back(treatment, rate):
    model = treated(treatment, VALUES.replace("g = 0.2", "g = 0.5"))
    threshold = next_generation(model)
    text = to_text(threshold.formula)
    read = parse(text, {str(p): value for p, value in model.values.items()})
    growth = 1.2 - 0.5 - rate
    assert "Heaviside" not in text and float(read) == pytest.approx(threshold.r0)
    assert (threshold.F - threshold.V).xreplace(model.values)[0] == pytest.approx(growth)
    assert max(z.real for z in equilibria(model, seconds=0.5).found[0].eigenvalues) == pytest.approx(max(growth, -0.1))


def test_a_corner_between_two_rates_follows_the_parameters():
    assert next_generation(treated("min(r*I, c*I)")).r0_at({"c": [0.1, 1]}) == pytest.approx([4, 2])


@pytest.mark.parametrize("treatment", ["r*sqrt(I)", "r if I > 0 else 0"])
def test_a_rate_without_a_slope_gives_no_r0_and_no_stability(treatment):
    with pytest.raises(ModelError, match="no derivative"):
        next_generation(treated(treatment))
    free = equilibria(treated(treatment)).found[0]
    assert (free.endemic, free.stable, free.eigenvalues) == (False, None, ())


@pytest.mark.parametrize("contact", ["sqrt(I*J)", "min(I, J)"])
def test_slopes_along_the_axes_are_not_enough(contact):
    """I = J grows here, though each alone dies out."""
    model = build("I J", f"S = 1 - S; I = 3*S*{contact} - I; J = 3*S*{contact} - J", "b = 1")
    with pytest.raises(ModelError, match="no derivative"):
        next_generation(model)
    assert equilibria(model).found[0].stable is None


def test_a_power_of_the_infected():
    force = "b*S*I^p/(1 + I^q)"
    model = build("I", f"S = u - {force} - u*S; I = {force} - g*I", "u = 0.1; b = 0.6; g = 0.2; p = 1; q = 2")
    threshold = next_generation(model)
    assert to_text(threshold.formula) == "b/g" and "p" not in threshold.elasticities()
    assert threshold.r0_at({"p": [1, 2, 0.5]}) == pytest.approx([3, 0, np.nan], nan_ok=True)
    assert [point.stable for point in equilibria(model).found] == [False, True]
    assert equilibria(model.with_values({"p": 2})).found[0].stable
    with pytest.raises(ModelError, match="power below 1"):
        next_generation(model.with_values({"p": 0.5}))


def test_the_origin_under_a_square_root_is_isolated_and_unstable():
    equations = "S = S*(1 - S) - b*S*I - P*sqrt(S); I = b*S*I - I; P = P*sqrt(S)/4 - P"
    (origin,) = (point for point in equilibria(build("I", equations, "b = 2")).found if not any(point.state.values()))
    assert (origin.stable, origin.family) == (False, False)


@pytest.mark.parametrize(("b", "stable"), [(2, False), (0.5, None)])
def test_where_the_jacobian_is_infinite_only_instability_is_ever_shown(b, stable):
    free = equilibria(build("I", "S = 1 - S - b*S*I; I = b*S*I - I; P = sqrt(P) - P", f"b = {b}")).found
    assert [point.stable for point in free if not point.endemic and not point.state["P"]] == [stable]


def test_vectors_that_are_only_a_remainder_give_the_usual_r0():
    hosts = "S = u - b*S*W - u*S + r*I; I = b*S*W - (r + u)*I"
    values = "u = 0.01; b = 0.03; r = 0.09; c = 0.2; g = 0.15; M = 10"
    for vectors in ("W = c*I*(M - W) - g*W", "V = g*M - c*I*V - g*V; W = c*I*V - g*W"):
        assert next_generation(build("I W", f"{hosts}; {vectors}", values)).r0 == pytest.approx(2)


@pytest.mark.parametrize("filling", ["B = x*I*(1 - B/K) - B", "B = x*I*(K - B)/K - B"])
def test_a_capacity_is_not_a_remainder_of_susceptibles(filling):
    model = build("I B", f"S = 1 - S - b*S*B; I = b*S*B - I; {filling}", "b = 2; x = 2; K = 50")
    assert next_generation(model).r0 == pytest.approx(4)


def test_r0_is_taken_at_the_state_that_attracts():
    """Predators invade at K = 2 and then hold the prey there, until the two cycle beyond K = 6."""
    equations = "S = S*(1 - S/K) - b*S*I - S*P/(2 + S); I = b*S*I - I; P = S*P/(2 + S) - P/2"
    model = build("I", equations, "K = 1; b = 0.4")
    threshold = next_generation(model)
    found = threshold.r0_at({"K": [[1, 1.5, 3], [4, 5.5, 8]]})
    assert found == pytest.approx(np.array([[0.4, 0.6, 0.8], [0.8, 0.8, np.nan]]), nan_ok=True)
    assert threshold.numbers(np.array([4, 0.4]))[0] == pytest.approx([2, 0, 2])
    assert threshold.followed.radius(np.array([4, 0.4])) == pytest.approx(1.6)
    assert next_generation(model.with_values({"K": 4})).r0_at({"K": [1, 4]}) == pytest.approx([0.4, 0.8])


def test_a_parameter_that_leaves_zero_frees_a_total():
    model = build("I", "S = w*R - b*S*I; I = b*S*I - I; R = I - w*R", "b = 0.1; w = 0", initial="S = 9; I = 1; R = 90")
    assert next_generation(model).r0_at({"w": [0, 0.5]}) == pytest.approx([1, 10])


@pytest.mark.parametrize("analysis", [next_generation, equilibria])
def test_rates_that_depend_on_time_are_refused(analysis):
    model = treated("r*I*(1 + sin(t))")
    with pytest.raises(ModelError, match="at_time"):
        analysis(model)
    assert next_generation(model.at_time(0)).r0 == pytest.approx(2)
