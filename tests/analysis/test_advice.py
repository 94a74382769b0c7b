"""Following the advice in a message leads to the right answer. Each test reads it, and then does as it says."""

import ast
import re

import pytest
from examples import build, closed_sir, text_of

from epi_helpers import ModelError
from epi_models.analysis import ModelWarning, equilibria, next_generation, symbolic_analysis
from epi_models.files.modelfile import read_toml

OPEN = "S = u - b*S*I - u*S; I = b*S*I - (g + u)*I"
VALUES = "u = 0.1; b = 1.5; g = 0.4"  # R0 = 3
VACCINE = "S = V - 3*S - b*S*I + I; V = 3*S - V; I = b*S*I - I"
STRAINS = "S = -S*(a*I + b*J); I = a*I*(S + Q) - I; J = b*J*(S + P) - J; P = I - b*J*P; Q = J - a*I*Q"


def advice(model, analysis=next_generation):
    with pytest.raises(ModelError) as error:
        analysis(model)
    return str(error.value)


def settings_in(message):
    return ast.literal_eval(re.search(r"with_values\((\{.*?\})\)", message)[1])


def r0(*arguments, **tables):
    return pytest.approx(next_generation(build(*arguments, **tables)).r0)


def test_a_closed_population_gets_a_start_or_a_table():
    assert re.search(
        r"leave S free.*in \[initial\].*its size before the outbreak in \[disease_free\]", advice(closed_sir())
    )
    for tables in ({"initial": "S = 999; I = 1"}, {"disease_free": "S = 1000"}):
        assert next_generation(closed_sir(**tables)).r0 == pytest.approx(3)


@pytest.mark.parametrize("analysis", [next_generation, equilibria])
def test_no_table_is_advised_for_a_total_of_several_states(analysis):
    message = advice(build("I", VACCINE, "b = 0.1"), analysis)
    assert "[initial]" in message and "[disease_free]" not in message
    assert r0("I", VACCINE, "b = 0.1", initial="S = 99; I = 1") == 2.5


def test_every_free_class_is_named_at_once():
    assert re.search("leave S, P, Q free.*0 for a class that is empty", advice(build("I J", STRAINS, "a=0.02; b=0.03")))
    assert r0("I J", STRAINS, "a=0.02; b=0.03", disease_free="S = 100; P = 0; Q = 0") == 3


def test_the_size_of_the_population_is_asked_for_where_it_is_a_state():
    equations = "S = -b*S*I/N; I = b*S*I/N - I; N = -I/10"
    assert "leave N free" in advice(build("I", equations, "b = 2", disease_free="S = 50"))
    assert r0("I", equations, "b = 2", disease_free="S = 50; N = 50") == 2


def test_a_size_that_the_start_leaves_out_is_asked_for():
    equations = "S = -b*S*I/N; I = b*S*I/N - I; N = -I/10"
    assert "leave N free" in advice(build("I", equations, "b = 2", initial="S = 49; I = 1"))
    assert r0("I", equations, "b = 2", initial="S = 49; I = 1; N = 50") == 2


def test_vaccination_that_would_leave_nobody_susceptible_is_stopped():
    model = build("I", "S = -b*S*I - v*S; V = v*S; I = b*S*I - I", "b = 0.03; v = 0.1", initial="S = 99; I = 1")
    settings = settings_in(advice(model))
    assert next_generation(model.with_values(settings)).r0 == pytest.approx(3)


def test_a_table_that_conflicts_is_removed():
    with pytest.warns(ModelWarning, match=r"remove \[disease_free\]"):
        assert r0("I", VACCINE, "b = 0.1", initial="S = 99; I = 1", disease_free="S = 100") == 10
    assert r0("I", VACCINE, "b = 0.1", initial="S = 99; I = 1") == 2.5


@pytest.mark.parametrize(
    "equations",
    [
        f"{OPEN} + m",
        "S = u*(1 - m) - b*S*I - u*S; I = u*m + b*S*I - (g + u)*I",
        "S = u - (b*I + m)*S - u*S + g*I; I = (b*I + m)*S - (g + u)*I",  # S is not to be listed as infected
    ],
)
def test_an_inflow_is_set_to_zero(equations):
    model = build("I", equations, f"{VALUES}; m = 0.01")
    settings = settings_in(advice(model))
    assert next_generation(model.with_values(settings)).r0 == pytest.approx(3)
    assert [point.stable for point in equilibria(model).found] == [True]


@pytest.mark.parametrize("arrivals", ["(1 - p)*A", "A - p*A", "A"])
def test_the_share_of_infected_arrivals_is_stopped_and_not_the_arrivals(arrivals):
    equations = f"S = {arrivals} - b*S*I - u*S; I = p*A + b*S*I - (g + u)*I"
    model = build("I", equations, f"{VALUES}; A = 0.1; p = 0.05")
    settings = settings_in(advice(model))
    assert next_generation(model.with_values(settings)).r0 == pytest.approx(3)
    assert symbolic_analysis(model).r0.xreplace(model.values) == 3


@pytest.mark.parametrize("equations", [f"{OPEN} + u/2", OPEN.replace("S*I", "S*(I + 1)")])
def test_no_parameter_is_stopped_that_the_population_or_the_infection_needs(equations):
    assert "Take that inflow out" in advice(build("I", equations, VALUES))


@pytest.mark.parametrize("births", ["0.2", "0.05"])
def test_births_that_do_not_balance_deaths_are_made_equal_or_scaled_away(births):
    equations, start = "S = B*(S + I) - b*S*I/(S + I) - u*S + g*I; I = b*S*I/(S + I) - (g + u)*I", "S = 99; I = 1"
    model = build("I", equations, f"{VALUES}; B = {births}", initial=start)
    assert re.search("make their rates equal, or write the equations for shares", advice(model))
    assert next_generation(model.with_values({"B": "0.1"})).r0 == pytest.approx(3)
    shares = "S = B - b*S*I - B*S + g*I; I = b*S*I - (g + B)*I"
    assert r0("I", shares, f"{VALUES}; B = {births}") == 1.5 / (0.4 + float(births))


def test_an_inflow_without_a_name_is_taken_out():
    assert "Take that inflow out" in advice(build("I", f"{OPEN} + 0.5", VALUES))
    assert r0("I", OPEN, VALUES) == 3


def test_a_state_that_relapses_is_listed_as_infected():
    model = build("I", f"{OPEN} + k*R; R = g*I - (k + u)*R", f"{VALUES}; k = 0.3")
    name = re.search(r"so there is no R0. (\w+) is fed by the infected", advice(model))[1]
    assert next_generation(model.with_infected(["I", name])).r0 == pytest.approx(1.5 / (0.5 - 0.4 * 0.3 / 0.4))


def test_a_state_that_nothing_leaves_is_unlisted_or_given_an_outflow():
    assert "leaves D. Give it an outflow, or do not list it" in advice(build("I D", f"{OPEN}; D = g*I", VALUES))
    assert r0("I", f"{OPEN}; D = g*I", VALUES) == 3 and r0("I D", f"{OPEN}; D = g*I - D", VALUES) == 3


def test_the_only_infected_state_is_given_an_outflow_and_not_unlisted():
    assert advice(build("I", "S = -b*S*I; I = b*S*I", "b = 0.03", initial="S = 99; I = 1")).endswith("needs an outflow")
    assert r0("I", "S = -b*S*I; I = b*S*I - I", "b = 0.03", initial="S = 99; I = 1") == 3


def test_growth_in_a_reservoir_is_named_as_new_infection():
    equations = "S = u - b*S*B - u*S; I = b*S*B - g*I; B = I + r*B - 2*B"
    assert "and every other new infection too" in advice(build("I B", equations, f"{VALUES}; r = 3"))
    # K = [[b/(2g), b/2], [r/(2g), r/2]] has rank one.
    assert r0("I B", equations, f"{VALUES}; r = 3", new_infections="I = b*S*B; B = r*B") == 1.5 / 0.8 + 1.5


def test_new_infections_are_named_where_none_is_found():
    equations = "E = b*I - E; I = E - 2*I"
    assert "name the terms in [new_infections]" in advice(build("E I", equations, "b = 5"))
    assert r0("E I", equations, "b = 5", new_infections="E = b*I") == 2.5


def test_the_infected_are_named():
    model = build("", OPEN, VALUES)
    assert "with_infected" in advice(model)
    assert next_generation(model.with_infected("I")).r0 == pytest.approx(3)


def test_one_of_several_states_is_chosen_by_its_printed_values():
    equations = "S = S*(1 - S - 2*C) - b*S*I; C = C*(2/3 - C - 2*S); I = b*(S + C)*I - I"
    listed = re.search(r"\((.*)\): choose one in \[disease_free\]", advice(build("I", equations, "b = 3")))[1]
    found = {
        next_generation(build("I", equations, "b = 3", disease_free=s.replace(",", ";"))).r0 for s in listed.split(";")
    }
    assert sorted(found) == pytest.approx([2, 3])


def test_a_continuum_that_is_no_total_gets_its_values():
    equations = "S = S*(1 - S - C) - b*S*I; C = C*(1 - S - C); I = b*S*I - I"
    assert "leave C, S free without infection: give the values in [disease_free]" in advice(
        build("I", equations, "b = 4")
    )
    assert r0("I", equations, "b = 4", disease_free="S = 0.75; C = 0.25") == 3


def test_an_exponent_is_given_its_value():
    model = read_toml(text_of("I", OPEN.replace("S*I", "S*I^p"), VALUES), symbolic=True)
    settings = settings_in(advice(model, symbolic_analysis))
    assert symbolic_analysis(model.with_values(settings)).r0_value == pytest.approx(3)
