"""The structure that is read off the equations."""

import sympy as sp
from examples import SEIR, build, text_of

from epi_models.files.modelfile import read_toml
from epi_models.model.flows import Kind, flows
from epi_models.model.structure import structure

S, E, I, R, B, N = sp.symbols("S E I R B N")


def kinds(model):
    return {(str(flow.source), str(flow.target)): flow.kind for flow in flows(model)}


def test_each_flow_has_its_kind():
    equations = "S = u - b*S*B - v*S; E = b*S*B - s*E; I = s*E - g*I; R = g*I + v*S; B = x*I - d*B"
    assert kinds(build("E I B", equations, "u=1; b=1; v=1; s=1; g=1; x=1; d=1")) == {
        ("None", "S"): Kind.ARRIVAL,
        ("S", "E"): Kind.INFECTION,
        ("S", "R"): Kind.MOVE,
        ("E", "I"): Kind.PROGRESSION,
        ("I", "R"): Kind.RECOVERY,
        ("I", "B"): Kind.SHEDDING,
        ("B", "None"): Kind.DEPARTURE,
    }


def test_flows_need_no_values_and_may_depend_on_time():
    equations = "S = -b*(1 - p)*(2 + sin(t))*S*I; I = b*(1 - p)*(2 + sin(t))*S*I - g*I"
    model = read_toml(text_of("I", equations, "g = 1"), symbolic=True)
    assert kinds(model) == {("S", "I"): Kind.INFECTION, ("I", "None"): Kind.DEPARTURE}


def test_a_flow_that_a_share_of_one_switches_off_keeps_its_direction():
    model = build("I", "S = -b*(1 - p)*S*I; I = b*(1 - p)*S*I", "b = 1; p = 1")
    assert kinds(model) == {("S", "I"): Kind.INFECTION}


def test_totals_and_counters():
    parts = structure(build("I", "S = R - S*I; I = S*I - I; R = I - R; C = S*I; cost = C", "b = 1"))
    assert list(map(str, parts.counters)) == ["C", "cost"]
    assert [total.formula for total in parts.totals] == [S + I + R]
    assert [total.formula for total in parts.infection_free_totals()] == [S + R]
    assert structure(read_toml(SEIR)).totals == []


def test_a_total_may_rest_on_values_and_have_irrational_weights():
    model = build("I", "S = a*I - exp(k)*S*I; I = S*I - I*c*exp(-k)", "a = 2; c = 2; k = 0.5")
    assert [total.formula for total in structure(model).totals] == [S + sp.exp(sp.S.Half) * I]
    assert structure(model.with_values({"c": 3})).totals == []


def test_a_model_is_read_once():
    model = build("I", "S = -c*S*I; I = c*S*I - I", "w = 1", definitions="c = 2 if w > 0 else 3")
    assert structure(model) is structure(model) is structure(structure(model).model)


def test_shedding_is_not_taken_for_a_move_because_it_is_slower_than_recovery():
    model = build("I B", "S = -S*B; I = S*B - g*I; B = x*I - B", "g = 2; x = 1")
    assert kinds(model)["I", "B"] == Kind.SHEDDING and kinds(model)["I", "None"] == Kind.DEPARTURE
