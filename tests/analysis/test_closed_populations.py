"""A closed population takes its totals from [initial]."""

import warnings

import numpy as np
import pytest
from examples import build, closed_sir

from epi_companion.reports.report import analyse
from epi_helpers import simulate
from epi_models.analysis import ModelWarning, equilibria, next_generation
from epi_models.analysis.steady_states import disease_free

VACCINE = "S = -b*S*I/N - p*S + I + w*V; I = b*(S + V/10)*I/N - I; V = p*S - b*V*I/N/10 - w*V"
VALUES = "N = 800; b = 4; p = 0.3; w = 0.02"
CARRIED = "S = m*N - u*S - b*S*I/N; I = b*S*I/N - (u + g)*I; R = g*I - u*R; N = m*N - u*N"


def test_a_vaccinated_population_is_shared_out_and_has_two_endemic_states():
    model = build("I", VACCINE, VALUES, initial="S = 796; I = 4")
    threshold = next_generation(model)
    assert threshold.disease_free.numbers(model) == {"S": 50, "I": 0, "V": 750}
    assert threshold.r0 == pytest.approx(4 * (50 + 75) / 800)
    low, high = equilibria(model).endemic
    assert (low.stable, high.stable) == (False, True)
    run = simulate(model, [0, 500], initial={"S": 400, "I": 400})
    assert list(high.state.values()) == pytest.approx(run.states[:, -1])


def test_a_table_that_implies_another_total_is_warned_of_with_both():
    model = build("I", VACCINE, VALUES, initial="S = 796; I = 4", disease_free="S = N")
    for analysis in (next_generation, equilibria):
        with pytest.warns(ModelWarning, match=r"S \+ V = 12800 .* makes it 800\b"):
            analysis(model)


def test_groups_that_are_swapped_are_warned_of_though_their_sum_agrees():
    equations = "S = -S*(I + J); I = S*(I + J) - I; T = -T*(I + J); J = T*(I + J) - J; R = I + J"
    model = build("I J", equations, "b = 1", initial="S = 19; I = 1; T = 80", disease_free="S = 80; T = 20")
    with pytest.warns(ModelWarning) as caught:
        next_generation(model)
    assert len(caught) == 2


@pytest.mark.parametrize("start", ["S = 990; I = 10", "S = N; I = 1", "S = 900; I = 10; R = 90"])
def test_a_table_that_agrees_with_the_start_is_not(start):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert next_generation(closed_sir(initial=start, disease_free="S = N")).r0 == pytest.approx(3)


def test_those_who_start_out_immune_stay_so():
    model = closed_sir(initial="S = 590; I = 10; R = 400")
    assert next_generation(model).r0 == pytest.approx(1.8)
    assert equilibria(model).found[0].state == {"S": 600, "I": 0, "R": 400}


def test_two_strains_that_can_follow_each_other_need_no_table():
    """The first cases of both go back to S, and none to the recovered, who could also catch the other strain."""
    equations = "S = -S*(a*I + b*J); I = a*I*(S + Q) - I; J = b*J*(S + P) - J; P = I - b*J*P; Q = J - a*I*Q"
    model = build("I J", equations, "a = 0.002; b = 0.003", initial="S = 998; I = 1; J = 1")
    threshold = next_generation(model)
    assert threshold.disease_free.numbers(model) == {"S": 1000, "I": 0, "J": 0, "P": 0, "Q": 0}
    assert threshold.r0 == pytest.approx(3)


def test_a_total_carried_as_a_state():
    model = build("I", CARRIED, "m = 0.05; u = 0.05; g = 0.15; b = 0.8", initial="S = 499; I = 1; N = 500")
    assert next_generation(model).r0 == pytest.approx(4)
    (point,) = equilibria(model).endemic
    assert point.stable and point.state == pytest.approx({"S": 125, "I": 93.75, "R": 281.25, "N": 500})


@pytest.mark.parametrize("tables", [{}, {"disease_free": "S = 500"}])
def test_a_total_that_only_deaths_change(tables):
    equations = "S = -b*S*I/N; I = b*S*I/N - (g + a)*I; N = -a*I"
    model = build("I", equations, "b = 0.6; g = 0.1; a = 0.1", initial="S = 495; I = 5; N = 500", **tables)
    assert next_generation(model).r0 == pytest.approx(3)


def test_classes_that_only_infection_fills_start_empty():
    equations = "S = -S*(a*I + b*J); I = a*I*(S + Q) - I; J = b*J*(S + P) - J; P = I - b*J*P; Q = J - a*I*Q"
    model = build("I J", equations, "a = 0.02; b = 0.03", initial="S = 98; I = 1; J = 1")
    assert next_generation(model).r0 == pytest.approx(3)


def test_a_closed_population_with_cases_from_a_reservoir_has_no_r0_but_an_endemic_state():
    model = build("I", "S = I - (b*I + z)*S; I = (b*I + z)*S - I", "b = 0.005; z = 0.01", initial="S = 100")
    (point,) = equilibria(model).found
    assert point.stable and point.state["I"] == pytest.approx(np.roots([-0.005, 0.5 - 1.01, 1]).max())


def test_a_family_at_the_threshold_is_undecided():
    (point,) = equilibria(closed_sir(disease_free="S = N/3")).found
    assert point.family and point.stable is None


def test_a_family_whose_size_is_not_given_is_undecided():
    (point,) = equilibria(closed_sir()).found
    assert point.family and point.stable is None


def test_one_report_works_out_the_disease_free_state_once(monkeypatch):
    calls, work = [], disease_free._disease_free
    monkeypatch.setattr(disease_free, "_disease_free", lambda cases: calls.append(cases) or work(cases))
    assert len(analyse(build("I", VACCINE, VALUES, initial="S = 796; I = 4"))["equilibria"]) == 3
    assert len(calls) == 1
