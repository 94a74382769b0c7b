"""R0, equilibria and bifurcations against textbook results."""

import math
import subprocess
import sys
import time

import numpy as np
import pytest
import sympy as sp
from examples import SEIR, SEIR_R0, build, closed_sir
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from epi_companion.reports.report import analyse, as_text
from epi_helpers import ModelError, load_model
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.analysis.steady_states import exact_roots
from epi_models.analysis.steady_states.equilibria import equilibria
from epi_models.analysis.time_limit import within
from epi_models.files.modelfile import read_toml

SIR = "S = mu - beta*S*I - mu*S; I = beta*S*I - (gamma + mu)*I; R = gamma*I - mu*R"
TEXTBOOK = {
    "closed SIR": (closed_sir(disease_free="S = N"), 3),
    "SIR with births": (build("I", SIR, "beta = 0.6; gamma = 0.19; mu = 0.01"), 3),
    "SEIRS without S": (
        build("E I", "E = b*I*(N - E - I - R)/N - s*E; I = s*E - g*I; R = g*I - w*R",
              "b=0.3; s=0.2; g=0.1; w=0.01; N=100"),
        3,
    ),
    "SEIR": (read_toml(SEIR), SEIR_R0),
    "Ross-Macdonald": (
        build("x y", "x = m*a*b*y*(1 - x) - r*x; y = a*c*x*(1 - y) - g*y", "m=2; a=0.3; b=0.5; c=0.5; r=0.01; g=0.1"),
        math.sqrt(2 * 0.09 * 0.25 / 0.001),
    ),
    "host and vector": (
        build("I W", "S = u - b*S*W - u*S + r*I; I = b*S*W - (r + u)*I; V = g - c*V*I - g*V; W = c*V*I - g*W",
              "u = 0.01; b = 0.3; r = 0.09; c = 0.2; g = 0.15"),
        2,
    ),
    "two strains": (
        build("I J", "S = u - (a*I + b*J + u)*S; I = a*S*I - r*I; J = b*S*J - s*J",
              "u=0.01; a=0.3; b=0.5; r=0.2; s=0.25"),
        2,
    ),
    "two groups": (
        build("I J", "S = -(a*I + b*J)*S + I; I = (a*I + b*J)*S - I; T = -(b*I + a*J)*T + J; J = (b*I + a*J)*T - J",
              "a = 2; b = 1", disease_free="S = 0.5; T = 0.5"),
        1.5,
    ),
    "relapse": (
        build("I R", "S = u - b*S*I - u*S; I = b*S*I - (g + u)*I + k*R; R = g*I - (k + u)*R",
              "u=0.1; b=0.5; g=0.4; k=0.3"),
        0.5 * 0.4 / (0.5 * 0.4 - 0.12),
    ),
    "saturating": (
        build("I", "S = u - b*S*I/(1 + k*I) - u*S; I = b*S*I/(1 + k*I) - g*I", "u=0.1; b=0.5; g=0.2; k=3"),
        2.5,
    ),
    "media": (build("I", "S = u - b*S*I*exp(-k*I) - u*S; I = b*S*I*exp(-k*I) - g*I", "u=0.1; b=0.5; g=0.2; k=3"), 2.5),
    "logistic": (build("I", "S = r*S*(1 - (S + I)/K) - b*S*I; I = b*S*I - g*I", "r=1; K=100; b=0.01; g=0.25"), 4),
    "infected births under a carrying capacity": (
        build("E I", "S = u - b*S*I - u*S; E = b*S*I + r*I*(1 - (S + E)/K) - s*E; I = s*E - g*I",
              "u=0.1; b=0.3; r=0.4; K=4; s=0.5; g=0.2"),
        (0.3 + 0.4 * 3 / 4) / 0.2,
    ),
    "a control scales recovery and shedding": (
        build("I B", "S = u - b*S*B - u*S; I = b*S*B - g*(1 - x)*I; B = k*(1 - x)*I - B; x = 1 - 4*x",
              "u=0.1; b=0.4; g=0.2; k=2"),
        4,
    ),
    "cure by contact": (
        build("I", "S = u - b*S*I - u*S + c*H*I; I = b*S*I - g*I - c*H*I; H = 2 - H", "u=0.1; b=0.9; g=0.1; c=0.1"),
        3,
    ),
    "shedding is a transfer": (
        build("I B", "S = u - b*S*B - u*S; I = b*S*B - g*I; B = x*I - d*B", "u=0.1; b=0.4; g=0.2; x=2; d=1"),
        4,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", TEXTBOOK)
def test_r0_and_its_formula(name):
    model, expected = TEXTBOOK[name]
    threshold = next_generation(model)
    assert threshold.r0 == pytest.approx(expected)
    assert float(threshold.formula.xreplace(model.values)) == pytest.approx(expected)
    assert all(threshold.conditions().values())


@pytest.mark.parametrize("name", TEXTBOOK)
def test_equilibria_are_at_rest_and_the_disease_invades(name):
    model, _ = TEXTBOOK[name]
    found = equilibria(model)
    assert found.found[0].stable is False and not found.found[0].endemic
    assert bool(found.endemic) == (name != "closed SIR")
    assert found.exhaustive == (name != "media")
    for point in found.found:
        rates = model.function(model.rhs)([point.state[str(s)] for s in model.states], model.floats)
        assert np.abs(rates).max() < 1e-9


def test_the_endemic_state_of_sir():
    (point,) = equilibria(TEXTBOOK["SIR with births"][0]).endemic
    assert point.state == pytest.approx({"S": 1 / 3, "I": 0.01 * 2 / 0.6, "R": 0.19 * 2 / 0.6})
    assert point.stable


def test_only_the_fitter_strain_is_stable():
    found = equilibria(TEXTBOOK["two strains"][0])
    assert {(point.state["J"] > 0, point.stable) for point in found.endemic} == {(True, True), (False, False)}


def test_a_closed_population_is_a_family():
    (point,) = equilibria(closed_sir(disease_free="S = N")).found
    assert point.family and point.state == {"S": 1000, "I": 0, "R": 0}


@pytest.mark.parametrize("tables", [{}, {"disease_free": "S = 1"}])
def test_a_counter_that_never_rests_changes_nothing(tables):
    values = "beta = 0.6; gamma = 0.19; mu = 0.01"
    counted = analyse(build("I", f"{SIR}; D = mu*(S + I + R)", values, **tables), "beta")
    assert counted | {"counters": []} == analyse(build("I", SIR, values), "beta")
    assert "Never at rest, even without infection: D" in as_text(counted)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e7, 1e10])
def test_the_search_finds_the_endemic_state_in_any_unit_of_the_reservoir(unit):
    force = "a*exp(-m*I)*S*B/(K + B)"
    equations = f"S = n*(H - S) - {force}; I = {force} - (r + n)*I; R = r*I - n*R; B = x*I - d*B"
    model = build("I B", equations, f"H=1e4; n=1e-4; a=0.5; r=0.2; d=0.13; m=0.01; K={1e6 * unit}; x={10 * unit}")
    cases = brentq(lambda I: 0.5 * np.exp(-I / 100) * (1e4 - 2001 * I) / (13000 + I) - 0.2001, 0, 5)
    (point,) = equilibria(model).endemic
    assert point.stable and point.state["I"] == pytest.approx(cases)


@pytest.mark.parametrize("shedding", [1e2, 1e4, 1e6, 1e8])
def test_terms_that_cancel_make_no_false_endemic_state(shedding):
    """1 - exp(-x) is concave, so there is one endemic state if R0 > 1 and none otherwise."""
    force = "a*S*(1 - exp(-B/K))"
    equations = f"S = n*(H - S) - {force}; I = {force} - (r + n)*I; R = r*I - n*R; B = x*I - d*B"
    model = build("I B", equations, f"H=1e4; n=1e-4; a=0.5; r=0.2; d=0.33; K=1e10; x={shedding}")
    assert len(equilibria(model).endemic) == (0.5 * 1e4 * shedding / (1e10 * 0.2001 * 0.33) > 1)


def test_elasticities():
    expected = {"Lambda": 0, "beta": 1, "gamma": -0.1 / 0.11, "sigma": 0.01 / (1 / 5.2 + 0.01)}
    found = next_generation(read_toml(SEIR)).elasticities()
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-7)


def test_three_mixing_groups_have_a_number_and_no_formula():
    mixing = np.array([[3, 1, 2], [1, 5, 1], [4, 1, 7]])
    force = [" + ".join(f"b{i}{j}*I{j}" for j in range(3)) for i in range(3)]
    equations = "; ".join(f"S{i} = 1 - S{i} - ({force[i]})*S{i}; I{i} = ({force[i]})*S{i} - 2*I{i}" for i in range(3))
    threshold = next_generation(
        build("I0 I1 I2", equations, "; ".join(f"b{i}{j} = {b}" for (i, j), b in np.ndenumerate(mixing)))
    )
    assert threshold.formula is None
    assert threshold.r0 == pytest.approx(np.linalg.eigvals(mixing).real.max() / 2)
    assert threshold.r0_at({"b00": [3, 3]}) == pytest.approx([threshold.r0] * 2)


def test_the_numerical_search_agrees_with_exact_algebra(monkeypatch):
    model = load_model("ega2022")
    exact = equilibria(model)
    monkeypatch.setattr(exact_roots, "_exact", lambda *_: None)
    searched = equilibria(model)
    assert exact.exhaustive and not searched.exhaustive
    assert [point.state for point in searched.endemic] == [pytest.approx(exact.endemic[0].state)]


def test_a_long_step_gives_way():
    def forever():
        while True:
            time.process_time()

    assert within(0.1, forever) is None
    assert within(5, lambda: 7) == 7


def test_a_deadline_does_not_hang_a_profiler():
    script = "import cProfile; from epi_models.analysis.time_limit import within\n"
    script += "cProfile.run('print(within(5, lambda: 7))')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=True)
    assert done.stdout.startswith("7\n")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (closed_sir(), r"closed.*\[disease_free\]"),
        (closed_sir(disease_free="S = N").with_infected("IR"), "V is singular: nothing ever leaves R"),
        (closed_sir(disease_free="S = N").with_infected([]), "say which"),
        (load_model("ega2022"), "Q has the inflow xi"),
        (build("I", SIR, "beta = 1; gamma = 1; mu = 1", disease_free="S = 5"), "not an equilibrium"),
        (build("L", "E = b*L - E; L = E - 2*L", "b = 1").with_infected("EL"), "no new infections"),
    ],
)
def test_no_answer_comes_with_its_cause(model, message):
    with pytest.raises(ModelError, match=message):
        next_generation(model)


@settings(max_examples=30)
@given(st.integers(1, 4), st.integers(0, 10**6))
def test_r0_is_below_one_exactly_when_the_infected_block_is_stable(n, seed):
    random = np.random.default_rng(seed)
    contact, moves = (random.integers(0, 9, (n, n)) * (random.random((n, n)) < 0.6) for _ in range(2))
    contact[0, 0] += 1
    gains = [" + ".join(f"{contact[i, j]}*b*S*X{j}" for j in range(n)) for i in range(n)]
    flows = [" + ".join(f"{moves[i, j]}*X{j} - {moves[j, i]}*X{i}" for j in range(n)) for i in range(n)]
    equations = "; ".join(f"X{i} = {gains[i]} + {flows[i]} - {random.integers(1, 9)}*X{i}" for i in range(n))
    names = " ".join(f"X{i}" for i in range(n))
    model = build(names, f"S = 2 - S - ({' + '.join(gains)}); {equations}", f"b = {10 ** random.uniform(-1.5, 0):.3f}")
    block = model.jacobian()[1:, 1:].subs({sp.Symbol("S"): 2, **model.values})
    growth = np.linalg.eigvals(np.array(block, float)).real.max()
    assume(abs(growth) > 1e-9)
    assert (next_generation(model).r0 < 1) == (growth < 0)
