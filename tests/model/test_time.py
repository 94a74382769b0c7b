"""Models whose rates depend on time."""

import pickle

import numpy as np
import pytest
import sympy as sp
from examples import build, closed_sir

from epi_helpers import ModelError

S, I, t, b, g, beta = sp.symbols("S I t b g beta")


def sis(contact):
    equations = "S = g*I - beta*S*I; I = beta*S*I - g*I"
    tables = dict(definitions=f"beta = {contact}", new_infections="I = beta*S*I", initial="S = 9; I = 1")
    return build("I", equations, "b = 0.5; g = 0.1; T = 30", **tables)


LOCKDOWN = sis("b/5 if T < t < 60 else b")


def test_time_is_neither_a_state_nor_a_parameter():
    assert LOCKDOWN.time == pickle.loads(pickle.dumps(LOCKDOWN)).time == t
    assert t not in (*LOCKDOWN.states, *LOCKDOWN.parameters)
    with pytest.raises(ModelError, match=r"model.at_time\(T\)"):
        LOCKDOWN.require_autonomous()


@pytest.mark.parametrize("model", [closed_sir(), closed_sir(definitions="week = t/7"), build("t", "t = -k*t", "k = 1")])
def test_a_model_whose_equations_do_not_use_time_is_autonomous(model):
    model.require_autonomous()
    assert model.time is None and model.clocked() is model and model.at_time(5).equations == model.equations


@pytest.mark.parametrize(("day", "contact"), [(-1, b), (30, b), ("30.5", b / 5), (60.0, b)])
def test_a_frozen_model_has_the_rates_of_that_time(day, contact):
    frozen = LOCKDOWN.at_time(day).settled()
    assert frozen.time is None and frozen.definitions[beta] == contact
    assert frozen.equations[I] == contact * S * I - g * I
    assert not frozen.new_infections[I].has(t)


def test_freezing_skips_a_branch_that_does_not_hold_and_refuses_one_without_a_value():
    assert sis("b*min(1, log(t)/t) if t > 0 else b").at_time(0).definitions[beta] == b
    for contact in ("b/t", "b*min(1, sqrt(t - 1))", "b if 1/t > 2 else 0"):
        with pytest.raises(ModelError, match="at time 0"):
            sis(contact).at_time(0)
    with pytest.raises(ModelError, match="time: .*not a finite"):
        LOCKDOWN.at_time(np.inf)


def test_a_rate_that_has_died_away_can_be_frozen():
    assert float(sis("b*(1 + exp(-t) + 0.5^t)").at_time(1000).definitions[beta].subs(b, 1)) == 1


def test_a_clocked_model_carries_time_as_its_last_state():
    clocked = sis("b*(1 + sin(2*π*t))").clocked()
    assert clocked.time is None and clocked.states == (S, I, t) and clocked.start()[t] == 0
    assert clocked.function(clocked.rhs)([9, 1, 0.25], clocked.floats).ravel() == pytest.approx([-8.9, 8.9, 1])
    assert clocked.jacobian()[1, 2] == 2 * sp.pi * b * S * I * sp.cos(2 * sp.pi * t)
