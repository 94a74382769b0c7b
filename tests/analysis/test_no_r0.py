"""Models that have no R0 as they are typed. Both reports name the same cause, and its advice gives the right value."""

import dataclasses
import json
import re

import numpy as np
import pytest
from examples import build, text_of

from epi_companion.command.cli import main
from epi_models import ModelError, read_toml
from epi_models.analysis import equilibria, next_generation, symbolic_analysis
from epi_models.analysis.symbolic import outline

VECTORS = "X = b*H*W - X; U = 10 - c*U*X - U; W = c*U*X - W"  # with 90 hosts and 10 vectors, R0 = 3
BITES, BITTEN = "b = 0.1; c = 0.1", "H = 89; X = 1; U = 10"
DIFFER = "births and deaths are both in proportion to the population and they differ"

#: The infected states, the equations, the values and the start; then the cause, and the radius at the start.
NOBODY_LEFT = {
    "growing hosts": ("X W", f"H = 2*(H + X) - b*H*W - H; {VECTORS}", BITES, BITTEN, f"has H above 0: {DIFFER}", 3),
    "dwindling hosts": (
        "X W", f"H = r*(H + X) - b*H*W - H; {VECTORS}", f"{BITES}; r = 0.5", BITTEN, DIFFER, 3,
    ),
    "hosts with young": ("X W", f"J = 2*H - J; H = J - b*H*W - d*H; {VECTORS}", f"{BITES}; d = 1", BITTEN, DIFFER, 3),
    "one of two hosts grows": (
        "I J", "S = 1 - S*(I + J) - S; I = S*(I + J) - 2*I; T = 2*T - T*(I + J) - T; J = T*(I + J) - J",
        "z = 1", "S = 1; T = 5", f"has T above 0: {DIFFER}", 5.5,
    ),
    "vaccinated hosts": (
        "X W", f"H = -b*H*W - v*H; P = v*H; {VECTORS}", f"{BITES}; v = 0.1", BITTEN, "constant.*H.v empties H", 3,
    ),
    "a campaign beside waning": (
        "I", "S = w*R - b*S*I - v*S; I = b*S*I - I; R = I - w*R; V = v*S", "b = 0.04; v = 0.1; w = 0.2",
        "S = 49; I = 1", "the population is constant.*S.v empties S", 2,
    ),
    "two doses": (
        "I", "S = -b*S*I - v*S; V = v*S - b*V*I/2 - w*V; P = w*V; I = b*(S + V/2)*I - I", "b = 0.03; v = 1; w = 1",
        "S = 99; I = 1", "constant.*empties S, V", 3,
    ),
    "deaths without births": (
        "I", "S = -b*S*I - d*S; I = b*S*I - I", "b = 0.03; d = 0.1", "S = 99; I = 1", "nothing makes up", 3,
    ),
    "fixed doses": (
        "I", "S = 1 - b*S*I - S/100 - doses; V = doses - V; I = b*S*I - I", "b = 0.02; doses = 3", "S = 99; I = 1",
        "the outflow doses goes on when S is empty", 2,
    ),
    "a fixed harvest": (
        "I", "S = S*(1 - S/100) - h - b*S*I; I = b*S*I - I", "b = 0.02; h = 50", "S = 99; I = 1", "h goes on", 2,
    ),
}  # fmt: skip


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "model.toml").write_text(text)
        status = main(["analyze", str(tmp_path / "model.toml"), *flags])
        output = capsys.readouterr().out
        return status, json.loads(output) if "--json" in flags else output

    return run


def refusal(model):
    """The message of the numerical analysis, which the symbolic one must share, with values and without."""
    with pytest.raises(ModelError) as error:
        next_generation(model)
    assert outline(model).no_r0 == str(error.value)
    assert outline(dataclasses.replace(model, values={p: p for p in model.parameters})).no_r0 == str(error.value)
    return str(error.value)


@pytest.mark.parametrize("name", NOBODY_LEFT)
def test_a_state_with_nobody_to_infect_gives_no_r0_but_the_cause_and_the_radius_at_the_start(name, analyze):
    *model, start, cause, radius = NOBODY_LEFT[name]
    for flags in ([], ["--symbolic"]):
        status, report = analyze(text_of(*model, initial=start), "--json", *flags)
        assert (status, report["r0"], report["r0_formula"]) == (2, None, None)
        assert re.search(cause, report["no_r0"]) and report["r0_from_start"] == pytest.approx(radius)
    if settings := dict(re.findall(r"--set (\w+)=(0)", report["no_r0"])):
        assert next_generation(build(*model, initial=start).with_values(settings)).r0 == pytest.approx(radius)


def test_hosts_that_grow_have_no_r0_without_values_either():
    assert DIFFER in refusal(build("X W", f"H = r*(H + X) - b*H*W - d*H; {VECTORS}", f"{BITES}; r = 2; d = 1"))


def test_a_second_host_that_dies_out_leaves_the_r0_of_the_first():
    equations = "S = 3 - S*(I + J) - S; I = S*(I + J) - 2*I; T = r*T - T*(I + J) - T; J = T*(I + J) - J"
    assert next_generation(build("I J", equations, "r = 0.5")).r0 == pytest.approx(1.5)


HOSTS = "S = 1 - a*S*I - b*S*W - S; I = a*S*I + b*S*W - 2*I"  # the direct route gives 0.5

#: The states listed and the equations; then the states that were left out, and the R0 with them.
LEFT_OUT = {
    "water": ("I", f"{HOSTS}; W = 8*I - 2*W", "W", 2.5),
    "water that grows": ("I", f"W = 8*I + W*(1 - W) - 3*W; {HOSTS}", "W", 2.5),
    "water that is swallowed": ("I", "W = 4*I - W - b*S*W; S = 1 - b*S*W - S; I = b*S*W - I", "W", 2),
    "a stage": ("I", "S = 3 - b*S*I - S; E = b*S*I - E; I = E - I", "E", 3),
    "the dead": ("I", f"{HOSTS}; W = 2*I - W", "W", 1.5),
    "eggs and larvae": (
        "X W", "H = 2 - b*H*W - H; X = b*H*W - X; G = W/2 - G; L = G - L; U = 1 - a*U*X - U; W = a*U*X + L - W",
        "G and L", 2,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LEFT_OUT)
def test_a_carrier_that_was_left_out_is_listed_and_no_route_is_stopped(name):
    infected, equations, missing, r0 = LEFT_OUT[name]
    model = build(infected, equations, "a = 1; b = 1")
    message = refusal(model)
    assert re.search(f"{missing} (is|are) fed by the infected.*as infected", message) and "with_values" not in message
    with pytest.raises(ModelError, match="fed by the infected"):
        symbolic_analysis(model)
    assert next_generation(model.with_infected([*infected.split(), *missing.split(" and ")])).r0 == pytest.approx(r0)


def test_a_rate_that_also_passes_the_infection_on_is_not_set_to_zero():
    model = build("I W", HOSTS.replace("S*W", "S*(W + 1)") + "; W = 8*I - 2*W", "a = 1; b = 1")
    assert "Take that inflow out" in refusal(model)


def test_infected_arrivals_leave_no_r0_and_the_formula_without_them_is_marked(analyze):
    text = 'infected = ["I"]\n[equations]\nS = "(1 - p)*A - b*S*I - u*S"\nI = "p*A + b*S*I - g*I"'
    status, output = analyze(text, "--symbolic")
    assert status == 2 and output.split("\n\n")[1].startswith("No R0") and "--set p=0" in output
    assert output.index("for p = 0 only") < output.index("R0 = S_0*b/g")
    assert "always exactly one endemic state" in " ".join(output.split())


@pytest.mark.parametrize(
    ("equations", "remainder", "tables", "r0"),
    [
        ("S = u*(1 - S) - b*S*I; I = k*(1 - S - I - R) - (g + u)*I; R = g*I - u*R", "1 - S - I - R", {}, 2),
        ("S = -b*S*I/N; I = k*(N - S - I - R) - g*I; R = g*I", "N - S - I - R", {"initial": "S = 95; I = 1"}, 6),
        ("S = u - u*S - b*S*(I + (1 - S - I)/2); I = k*(1 - S - I) - u*I", "1 - S - I", {}, 4.5),
    ],
)
def test_a_latent_class_that_is_a_remainder_is_given_its_equation(equations, remainder, tables, r0):
    values = "u = 0.5; b = 6; k = 0.5; g = 1; N = 100" if tables else "u = 1; b = 6; k = 1; g = 0.5"
    message = refusal(build("I", equations, values, **tables))
    rate, *start = re.findall(r'E = "(.*?)"', message)
    assert "an infected class with no equation" in message and len(start) == len(tables)
    tables = {table: f"{entries}; E = {start[0]}" for table, entries in tables.items()}
    assert next_generation(build("I E", f"{equations.replace(remainder, 'E')}; E = {rate}", values, **tables)).r0 == (
        pytest.approx(r0)
    )


def test_a_remainder_that_is_multiplied_out_is_still_recognised():
    assert "no equation of its own" in refusal(build("I", "S = 1 - S - b*S*I; I = 0.5*(1 - S - I) - I", "b = 3"))


@pytest.mark.parametrize(
    ("equations", "remainder", "start", "r0"),
    [
        ("S = I*(g - b*S)", "1 - S", "S = 0.9", 3),
        ("S = u*N - u*S - b*S*I/N; R = 0.5*I - u*R", "N - S - R", "S = 99", 4),
    ],
)
def test_an_infected_state_that_is_a_definition_is_given_its_equation_and_its_start(equations, remainder, start, r0):
    values = "b = 6; g = 2; u = 1; N = 100"
    with pytest.raises(ModelError, match="I needs an equation of its own") as error:
        build("I", equations, values, definitions=f"I = {remainder}", initial=start)
    rate, first = re.findall(r'I = "(.*?)"', str(error.value))
    model = build("I", f"{equations}; I = {rate}", values, initial=f"{start}; I = {first}")
    assert next_generation(model).r0 == pytest.approx(r0)


def test_a_sum_of_states_is_not_taken_for_a_remainder():
    with pytest.raises(ModelError, match="T is a definition.*states that it is made of"):
        build("T", "S = -S*T; I = S*T - I; J = I - J", "z = 1", definitions="T = I + J")


@pytest.mark.parametrize("unit", [1e-14, 1e14])
@pytest.mark.parametrize(
    ("equations", "r0"),
    [
        ("S = 1 - b*S*W/z - S; I = b*S*W/z - 2*I; W = z*I - W/2", 4),
        ("S = 1 - b*S*W/z - S; I = b*S*W/z - I; U = z - U*I - U; W = U*I - W", 2),
        ("S = 1 - b*S*I - S; I = b*S*I - 2*I + W/z; W = z*I - W", 4),
    ],
)
def test_no_result_depends_on_the_unit_of_a_state(equations, r0, unit):
    plain, scaled = (build("I W", equations, f"b = 4; z = {z}") for z in (1, unit))
    threshold = next_generation(scaled)
    assert threshold.r0 == pytest.approx(r0) and float(threshold.formula.xreplace(scaled.values)) == pytest.approx(r0)
    assert threshold.elasticities() == pytest.approx(next_generation(plain).elasticities(), abs=1e-6)
    for one, other in zip(equilibria(plain).found, equilibria(scaled).found, strict=True):
        assert one.stable == other.stable and other.state["W"] == pytest.approx(unit * one.state["W"], abs=0)
        np.testing.assert_allclose(other.eigenvalues, one.eigenvalues, rtol=1e-5)


def test_a_wrong_sign_is_not_hidden_by_a_large_unit():
    model = build("I J W", "S = 1 - S*W/z - S; I = S*W/z - I; J = -I/2 - J; W = z*I - W", "z = 1e14")
    with pytest.raises(ModelError, match="V has the wrong sign in row J, column I"):
        next_generation(model)


@pytest.mark.parametrize(
    "rate", ["*".join(f"(g + {n})" for n in range(1, 31)), "(g + b + u + 1)^60", "1/(1 + (g + b + u + 1)^60)"]
)
def test_a_rate_that_cannot_be_multiplied_out_is_refused_by_the_limit(rate):
    model = build("I", f"S = u - b*S*I - u*S; I = b*S*I - g*I - {rate}*I", "b = 1; g = 1; u = 1")
    with pytest.raises(ModelError, match="I: .*limit of 2000 terms"):
        next_generation(model)


def test_advice_is_for_python_in_python_and_for_the_command_line_there(analyze):
    text = text_of("I", "S = 1 - b*S*I - S; I = m + b*S*I - I", "b = 2; m = 0.1")
    assert "(--set m=0)" in analyze(text, "--json")[1]["no_r0"]
    message = refusal(read_toml(text))
    assert "model.with_values({'m': 0})" in message and "--" not in message


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("I = b*S*sqrt(I*J) + b*S*I - I; J = I - J", "no derivative"),
        ("I = b*S*I - I; J = -b*I - J", "V has the wrong sign in row J, column I"),
        ("I = b*S*I - b*I + J; J = b*I - J", "nothing ever leaves I, J"),
    ],
)
def test_faults_in_f_and_v_are_named_without_values_too(equations, cause):
    assert cause in refusal(build("I J", f"S = 1 - b*S*I - S; {equations}", "b = 2"))


@pytest.mark.parametrize("b", ["0.00010999999999", "0.0001100000000001"])
def test_rates_that_all_but_cancel_at_the_threshold_still_have_a_derivative(b):
    model = build("I", "S = 10 - S/100 - b*S*I; I = b*S*I - (u + g)*I", f"b = {b}; u = 0.01; g = 0.1")
    assert next_generation(model).r0 == pytest.approx(float(b) / 0.00011, rel=1e-14)
    assert equilibria(model).found[0].eigenvalues
