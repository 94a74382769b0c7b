"""Formulas for a model without values, read back and compared with the numerical analysis at values."""

import dataclasses
import json

import numpy as np
import pytest
import sympy as sp
from examples import LEAKY_VACCINE, PAPERS, SEIR, build

from epi_companion.command.cli import main
from epi_companion.reports.symbolic_report import analyse, as_text
from epi_helpers import ModelError, load_model
from epi_models.analysis import equilibria, next_generation, symbolic_analysis
from epi_models.analysis.reproduction.new_infections import infections
from epi_models.analysis.symbolic.force_of_infection import reduced
from epi_models.analysis.symbolic.notation import Notation
from epi_models.analysis.symbolic.signs import Signs
from epi_models.files.modelfile import read_toml
from epi_models.model.parser import parse
from epi_models.model.structure import structure

MODELS = {paper: load_model(paper) for paper in PAPERS} | {
    "SEIR": read_toml(SEIR),
    "leaky vaccine": read_toml(LEAKY_VACCINE),
    "closed, with a vaccine": build(
        "I", "S = I + w*V - b*S*I - p*S; I = b*(S + e*V)*I - I; V = p*S - e*b*V*I - w*V",
        "b = 0.04; p = 0.3; w = 0.02; e = 0.1; n = 100", initial="S = n - 1; I = 1",
    ),
    "reinfection of the latent": build(
        "E I", "S = L - b*S*I/(S + E + I) - u*S; E = b*(S - p*E)*I/(S + E + I) - (k + u)*E;"
        "I = p*b*E*I/(S + E + I) + k*E - (u + r)*I", "L = 100; u = 0.016; k = 0.005; r = 2; b = 8; p = 0.6",
    ),
    "survival to the end of latency": build(
        "E I", "S = u - b*S*I - u*S; E = b*S*I*(1 - exp(-u*T)) - u*E; I = exp(-u*T)*b*S*I - g*I",
        "u = 0.1; b = 2; T = 3; g = 0.5",
    ),
    "host and vector": build(
        "I W", "S = u - b*S*W - u*S + r*I; I = b*S*W - (r + u)*I; V = g - c*V*I - g*V; W = c*V*I - g*W",
        "u = 0.01; b = 0.3; r = 0.09; c = 0.2; g = 0.15",
    ),
    "SEIRS without S": build(
        "E I", "E = b*I*(N - E - I - R)/N - s*E; I = s*E - g*I; R = g*I - w*R", "b=0.3; s=0.2; g=0.1; w=0.01; N=100"
    ),
    "Ross-Macdonald": build("x y", "x = b*y*(1 - x) - r*x; y = c*x*(1 - y) - g*y", "b=0.3; c=0.5; r=0.01; g=0.1"),
    "logistic": build("I", "S = r*S*(1 - (S + I)/K) - b*S*I; I = b*S*I - g*I", "r=1; K=100; b=0.01; g=0.25"),
    "saturating": build("I", "S = u - b*S*I/(1 + k1*I) - u*S; I = b*S*I/(1 + k1*I) - g*I", "u=0.1; b=0.5; g=0.2; k1=3"),
}  # fmt: skip
MODELS["wiraya2023"] = MODELS["wiraya2023"].with_values({"q": 0.05})  # above the threshold


def without_values(model):
    return dataclasses.replace(model, values={p: p for p in model.parameters})


def endemic_states(endemic, names):
    """The states that the report's text gives at these values."""
    for name, text in endemic["where"].items():
        names = names | {name: parse(text, names).evalf(30)}
    roots = np.roots([float(parse(text, names)) for text in endemic["coefficients"]])
    for root in sorted(roots[(roots.imag == 0) & (roots.real > 0)].real):
        state = {
            s: float(parse(text, names | {endemic["force"]: sp.Float(root)})) for s, text in endemic["state"].items()
        }
        if min(state.values()) >= 0:
            assert float(
                parse(endemic["definition"], names | {s: sp.Float(v) for s, v in state.items()})
            ) == pytest.approx(root)
            yield state


@pytest.mark.parametrize("name", MODELS)
def test_the_formulas_give_the_numbers(name):
    model = MODELS[name]
    result = json.loads(json.dumps(analyse(without_values(model))))
    names = {str(p): value for p, value in model.values.items()}
    stopped = [sentence.split()[0] for sentence in result["assumptions"] if "= 0 for R0" in sentence]
    threshold = next_generation(model.with_values(dict.fromkeys(stopped, 0)))
    assert result["r0"] is None and float(parse(result["r0_formula"], names)) == pytest.approx(threshold.r0)
    free = {state: float(parse(text, names)) for state, text in result["disease_free"].items()}
    assert free == pytest.approx(threshold.disease_free.numbers(threshold.model))
    expected = sorted(list(point.state.items()) for point in equilibria(model).endemic)
    found = sorted(list(state.items()) for state in endemic_states(result["endemic"], names))
    assert expected and list(map(dict, found)) == [pytest.approx(dict(state)) for state in expected]


def test_a_closed_population_without_a_start_gets_a_symbol_for_its_size():
    model = build("I", "S = V - p*S - b*S*I + I; V = p*S - V; I = b*S*I - I", "b = 1; p = 1")
    result = analyse(without_values(model))
    assert result["r0_formula"] == "S_total*b/(p + 1)"
    assert "S_total stands for S + V" in as_text(result)


def test_a_table_says_what_total_it_implies():
    model = build("I", "S = V - p*S - b*S*I + I; V = p*S - V; I = b*S*I - I", "b=1; p=1; N=1", disease_free="S = N")
    assert "S + V = N*(p + 1) without infection" in as_text(analyse(without_values(model)))


def test_the_signs_that_are_assumed_are_stated():
    model = build("I", "S = r*S - d*S - c*S^2 - b*(1 - e)*S*I; I = b*(1 - e)*S*I - g*I", "r=2; d=1; c=1; b=1; e=0; g=1")
    assumed = symbolic_analysis(without_values(model)).assumptions
    assert {"every parameter is positive", "1 - e > 0", "r - d > 0"} <= set(assumed)


def test_values_that_tie_births_to_deaths_are_stated():
    equations = "S = m*(S + I) - u*S - b*S*I; I = b*S*I - u*I"
    found = symbolic_analysis(build("I", equations, "m = 1; u = 1; b = 0.5", initial="S = 9; I = 1"))
    assert found.r0_value == pytest.approx(5) and "u = m, as at the file's values" in found.assumptions


def test_an_epidemic_that_burns_out_has_no_endemic_state():
    model = build("I", "S = -b*S*I; I = b*S*I - g*I; R = g*I", "b = 1; g = 1")
    assert "there is no endemic state" in as_text(analyse(without_values(model)))


@pytest.mark.parametrize(
    ("infected", "equations"),
    [
        ("I J", "S = 1 - (b*I + g*J + 1)*S; I = b*S*I - I; J = g*S*J - J"),
        ("I", "S = 1 - b*S*I - S; I = b*S*I - I - min(I, g)"),
        ("I", "S = 1 - b*S*I*exp(-I) - S; I = b*S*I*exp(-I) - g*I"),
    ],
)
def test_equations_that_no_force_makes_linear_still_have_an_r0(infected, equations):
    model = build(infected, equations, "b = 3; g = 2")
    found = symbolic_analysis(without_values(model))
    assert found.endemic is None and "no single force" in found.no_endemic_formula
    assert float(found.r0.xreplace(model.values)) == pytest.approx(next_generation(model).r0)


def test_an_endemic_state_that_the_linear_equations_hide_is_not_denied():
    """At any other force S is 0, but at a force of r it is not."""
    model = build("I", "S = r*S - b*S*I; I = b*S*I - I", "b = 1; r = 1")
    parts = structure(without_values(model))
    assert equilibria(model).endemic and reduced(infections(parts), {}, Notation(parts), Signs(parts)) is None


def test_a_state_that_nothing_leaves_is_named():
    with pytest.raises(ModelError, match="nothing ever leaves D"):
        symbolic_analysis(without_values(build("I D", "S = 1 - S - b*S*I; I = b*S*I - I; D = I", "b = 1")))


def test_the_command(tmp_path, capsys):
    path = tmp_path / "sir.toml"
    path.write_text('infected = ["I"]\n[equations]\nS = "A - b*S*I - u*S"\nI = "b*S*I - (g + u)*I"')
    assert main(["analyze", str(path), "--symbolic"]) == 0
    assert "R0 = A*b/(u*(g + u))" in capsys.readouterr().out


def test_the_routes_and_the_region_are_read_back_from_the_json():
    model = MODELS["udoenoh2023"]
    result = json.loads(json.dumps(analyse(without_values(model))))
    names = {str(p): value for p, value in model.values.items()}
    for name, text in result["where"].items():
        names[name] = parse(text, names)
    assert result["routes"] == ["R0_E", "R0_I", "R0_F"]
    assert sum(names[route] for route in result["routes"]) == names["R0"] == parse(result["r0_formula"], names)
    assert result["invariant_region"][0] == "E + I + R + S <= Lambda/mu"


def test_of_several_disease_free_states_the_infeasible_is_dropped_and_the_other_is_named():
    """A predator may be absent or present. With crowding, the second root has S < 0."""
    rates = "S = r*S*(1 - S/K) - a*S*P - b*S*I; P = c*S*P - d*P; I = b*S*I - g*I"
    result = analyse(without_values(build("I", rates, "r = 1; K = 1; a = 1; b = 1; c = 1; d = 1; g = 1")))
    assert result["disease_free"] == {"S": "K", "P": "0", "I": "0"}
    assert any("and not S = d/c" in sentence for sentence in result["assumptions"])
    crowded = analyse(without_values(build("I", "S = u^2 - S^2 - b*S*I; I = b*S*I - g*I", "u = 1; b = 1; g = 1")))
    assert crowded["disease_free"]["S"] == "u" and not any("and not" in each for each in crowded["assumptions"])
