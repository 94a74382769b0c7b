"""The candidates have the search's weights, and `find_increase` refutes only what is false where solutions end up."""

import pytest
import sympy as sp
from stability_models import LOW, kind, model_of

from epi_companion import global_stability
from epi_helpers.proofs import along, find_increase, positive
from epi_models import ModelError
from epi_models.analysis import ModelWarning, equilibria, linear_candidate, next_generation, volterra_candidate

S, A, B = sp.symbols("S A B")
SATURATING = model_of(
    "A B",
    "S = n - F*S - m*S; A = F*S - (g + m)*A; B = g*A - (u + m)*B",
    "u = 0.2",
    {"definitions": "F = b*(A/(1 + A) + B)"},
)


def weights(candidate, model):
    return [float(sp.limit(candidate.diff(x).subs(model.values), x, sp.oo)) for x in model.states if candidate.has(x)]


def test_a_saturating_route_does_not_change_another_routes_weight():
    point = equilibria(SATURATING).endemic[0]
    candidate = volterra_candidate(next_generation(SATURATING), point.state)
    assert weights(candidate, SATURATING) == pytest.approx([1, 1, 0.001 * point.state["S"] / 0.21])
    assert find_increase(SATURATING, candidate, point.state, region=[]) is None


@pytest.mark.parametrize("name", ["a waning vaccine", "hosts and vectors", "stages in a loop", "SIS with a reservoir"])
def test_the_volterra_candidate_survives_the_hunt(name):
    model = kind(name)
    point = equilibria(model).endemic[0]
    candidate = volterra_candidate(next_generation(model), point)
    assert find_increase(model, candidate, point) is None
    assert find_increase(model, candidate + 5 * model.infected[0], point) is not None


def test_the_equilibrium_may_be_in_symbols_or_incomplete():
    threshold = next_generation(SATURATING.with_values(LOW))
    Ss, As, Bs = stars = sp.symbols("Ss As Bs")
    b, u, m = map(SATURATING.parameter, "bum")
    candidate = volterra_candidate(threshold, dict(zip("SAB", stars, strict=True)))
    assert sp.simplify(candidate.diff(B) - b * Ss / (u + m) * (1 - Bs / B)) == 0
    with pytest.raises(ModelError, match="no value for S"):
        volterra_candidate(threshold, {A: As, B: Bs})


@pytest.mark.parametrize("name", ["a waning vaccine", "SIRS with deaths", "closed SIRS", "hosts and vectors"])
def test_a_rise_beyond_the_final_population_is_no_counterexample(name):
    model = kind(name).with_values({"b": "0.00002"})
    threshold = next_generation(model)
    candidate, free = linear_candidate(threshold), threshold.disease_free.state
    assert threshold.r0 < 1 and find_increase(model, candidate, free) is None
    assert (find_increase(model, candidate, free, region=[]) is None) == (name == "closed SIRS")
    above = model.with_values({"b": "0.002"})
    assert find_increase(above, linear_candidate(next_generation(above)), free) is not None


def test_the_linear_candidate_of_two_entries_passes_an_exact_check():
    model = model_of(
        "X E W",
        "H = m*(1 - H) - g*H*W/2; X = g*H*W/2 - (g + m)*X; U = 1 - U - U*X; E = U*X - 3*E; W = 2*E - W",
        "",
    )
    threshold = next_generation(model)
    slope = along(linear_candidate(threshold), model.equations).subs(model.values).subs({"H": 1, "U": 1})
    assert threshold.r0 < 1 and positive(-slope, "It falls.", strict=False).kind == "exact"


def test_what_global_stability_returns_the_hunt_takes():
    model = kind("SIS with a reservoir")
    found = global_stability(model)
    assert find_increase(model, found.function.subs(found.where), found.state, region=found.region) is None
    with pytest.raises(ModelError, match="I_star"):
        find_increase(model, found.function, found.state)


def test_a_guess_comes_with_a_warning():
    equations = "S = n - b*S*I - m*S + w*R; E = b*S*I - (k + m)*E; I = k*E - (g + m)*I; R = g*I - (w + m)*R"
    model = model_of("E I", equations, "k = 0.2; w = 0.5")
    with pytest.warns(ModelWarning, match="a guess"):
        assert volterra_candidate(next_generation(model), equilibria(model).endemic[0]).has(S)


def test_an_equilibrium_that_lacks_a_state_of_the_function_is_refused():
    model = kind("stages in a loop")
    with pytest.raises(ModelError, match="no value for"):
        volterra_candidate(next_generation(model), {"S": 1})
