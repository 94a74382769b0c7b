"""SBML in and out, with libroadrunner as the independent solver."""

import re

import libsbml
import numpy as np
import pytest
import roadrunner
from examples import PAPERS, SEIR, SEIR_R0, build, closed_sir

from epi_helpers import ModelError, load_model, simulate, sweep
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.analysis.steady_states.equilibria import equilibria
from epi_models.files.modelfile import read_toml
from epi_models.files.sbml.reader import read_sbml
from epi_models.files.sbml.writer import to_sbml


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def document(recovery="gamma * I * town", extra="", rules=""):
    """SIR in a compartment of size 2, with a function, a local parameter, a rule and an initial assignment."""

    def species(name, start):
        flags = 'hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"'
        return f'<species id="{name}" compartment="town" {start} {flags}/>'

    def reaction(name, source, target, law, local=""):
        ends = [f'<speciesReference species="{s}" stoichiometry="1" constant="true"/>' for s in (source, target)]
        return f"""<reaction id="{name}" reversible="false"><listOfReactants>{ends[0]}</listOfReactants>
            <listOfProducts>{ends[1]}</listOfProducts><kineticLaw>{math(law)}{local}</kineticLaw></reaction>"""

    local = '<listOfLocalParameters><localParameter id="gamma" value="0.1"/></listOfLocalParameters>'
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model id="sir">
    <listOfFunctionDefinitions>
      <functionDefinition id="meet">{math("lambda(a, b, n, a * b / n)")}</functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments><compartment id="town" size="2" constant="true"/></listOfCompartments>
    <listOfSpecies>
      {species("S", "")}{species("I", 'initialAmount="20"')}{species("R", 'initialConcentration="0"')}
    </listOfSpecies>
    <listOfParameters>
      <parameter id="size" value="1000" constant="true"/><parameter id="gamma" value="7" constant="true"/>
      <parameter id="winter" value="1" constant="true"/>
      <parameter id="beta" constant="false"/><parameter id="N" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="S">{math("size - I")}</initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="N">{math("S + I + R")}</assignmentRule>
      <assignmentRule variable="beta">{math("piecewise(0.6, winter == 1, 0.2)")}</assignmentRule>{rules}
    </listOfRules>
    <listOfReactions>
      {reaction("infect", "S", "I", "beta * meet(S, I, N)")}{reaction("recover", "I", "R", recovery, local)}
    </listOfReactions>{extra}</model></sbml>"""


def agrees_with_roadrunner(model, text, days):
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-12
    theirs = np.asarray(runner.simulate(0, days, 101, [f"[{state}]" for state in model.states])).T
    ours = simulate(model, np.linspace(0, days, 101)).states
    return (np.abs(ours - theirs).max(axis=1) < 1e-7 * ours.max(axis=1)).all()


def errors_in(text):
    parsed = libsbml.readSBMLFromString(text)
    parsed.checkConsistency()
    return parsed.getNumErrors(libsbml.LIBSBML_SEV_ERROR) + parsed.getNumErrors(libsbml.LIBSBML_SEV_FATAL)


@pytest.mark.parametrize("paper", PAPERS)
def test_an_export_is_valid_runs_alike_and_reads_back(paper):
    model = load_model(paper)
    text = to_sbml(model)
    assert errors_in(text) == 0
    assert agrees_with_roadrunner(model, text, model.notes["explore"]["days"])
    again = read_sbml(text)
    assert (again.states, again.infected, dict(again.values)) == (model.states, model.infected, dict(model.values))
    assert agrees_with_roadrunner(again, text, 10)


def test_awkward_names_and_tables_survive_an_export():
    typed = SEIR.replace("beta", "β").replace("gamma", "lambda").replace("mu", "pi").replace("SEIR with", "<a> &")
    text = to_sbml(read_toml(typed))
    assert errors_in(text) == 0 and next_generation(read_sbml(text)).r0 == pytest.approx(SEIR_R0)
    closed = closed_sir(disease_free="S = N/2", new_infections="I = beta*S*I/N")
    assert next_generation(read_sbml(to_sbml(closed))).r0 == pytest.approx(1.5)


def test_reactions_rules_functions_and_sizes(tmp_path):
    (tmp_path / "sir.xml").write_text(document(), encoding="utf-16")
    model = load_model(tmp_path / "sir.xml")
    assert {str(s): float(v) for s, v in model.start().items()} == {"S": 990, "I": 10, "R": 0}
    assert agrees_with_roadrunner(model, document(), 100) and agrees_with_roadrunner(model, to_sbml(model), 100)
    assert simulate(model, [0, 1], parameters={"size": 50})["N"] == pytest.approx([50, 50])


def test_r0_of_a_closed_model_counts_the_first_cases_and_follows_a_switch():
    model = read_sbml(document()).with_infected(["I"])
    threshold = next_generation(model)
    assert threshold.r0 == pytest.approx(3) and threshold.elasticities()["beta"] == pytest.approx(1)
    assert float(threshold.disease_free.state[model.state("S")].xreplace(model.values)) == 1000
    assert next_generation(model.with_values({"winter": 0})).r0 == pytest.approx(1)


SEIRD = "S = -b*S*I; E = b*S*I - E; I = E - 2*I; R = 1.5*I; D = 0.5*I"
TWO_GROUPS = "S = -b*S*(I + J); I = b*S*(I + J) - I; T = -b*T*(I + J); J = b*T*(I + J) - J; R = I + J"
VACCINE = "S = V - S - b*S*I + I; V = S - V - b*V*I/2; I = b*(S + V/2)*I - I"


@pytest.mark.parametrize(
    ("infected", "equations", "start", "expected"),
    [
        ("E I", SEIRD, "S = 80; E = 5; I = 15", {"S": 100}),
        ("E I", f"{SEIRD}; C = E", "S = 80; E = 5; I = 15; C = 15", {"S": 100, "C": 15}),
        ("E I", f"{SEIRD}; C = b*S*I; cost = 7*I", "S = 80; E = 5; I = 15", {"S": 100}),
        ("I J", f"{TWO_GROUPS}; C = b*(S + T)*(I + J)", "S = 50; I = 10; T = 30; J = 5", {"S": 60, "T": 35}),
        ("I", VACCINE, "S = 90; I = 10", {"S": 50, "V": 50}),
        ("I", "S = -b*S*I; V = -b*V*I/2; I = b*(S + V/2)*I - I; R = I", "S = 60; V = 20; I = 8", {"S": 66, "V": 22}),
        ("I B", "S = -b*S*B; I = b*S*B - I; R = I; B = I - B", "S = 90; I = 10; B = 500", {"S": 100}),
        ("I", "S = 2*I - 2*b*S*I; I = b*S*I - I", "S = 80; I = 10", {"S": 100}),  # I lives in twice the volume
        ("I", "S = R - b*S*I; I = b*S*I - 3*I; R = 2*I - R", "S = 90; I = 10", {"S": 100}),  # deaths are not counted
        ("I", "S = I - c*S*I; I = c*S*I - I; c = 0", "S = 90; I = 10; c = 0.5", {"S": 100, "c": 0.5}),
        ("I", "S = -b*S*I/(1 + C); I = b*S*I/(1 + C) - I; C = b*S*I/(1 + C)", "S = 90; I = 10", {"S": 100}),
        (
            "I H",
            "B = H - B*I; S = I + H - b*S*I; I = b*S*I - I - B*I; H = B*I - H",
            "S = 90; I = 7; H = 3; B = 2",
            {"S": 100, "B": 5},
        ),
    ],
)
def test_the_first_cases_go_back_to_the_susceptibles_they_came_from(infected, equations, start, expected):
    model = read_sbml(to_sbml(build(infected, equations, "b = 0.05", initial=start)))
    assert {name: value for name, value in equilibria(model).found[0].state.items() if value} == expected


def test_a_closed_models_endemic_state_is_where_its_own_run_ends():
    model = read_sbml(to_sbml(build("I", VACCINE, "b = 0.014", initial="S = 90; I = 10")))
    (point,) = equilibria(model).endemic
    assert list(point.state.values()) == pytest.approx(simulate(model, [0, 2000]).states[:, -1])


def test_an_initial_assignment_follows_the_start_that_it_uses():
    model = read_sbml(document())
    assert list(model.with_values(initial={"I": 200}).start().values()) == [800, 200, 0]
    assert sweep(model, [0, 1], initial={"I": [1, 200]})["S"][:, 0] == pytest.approx([999, 800])
    assert simulate(model, [0, 1], initial={"S": 5})["N"][0] == 15

    total = f'<initialAssignment symbol="size">{math("S + I + R")}</initialAssignment>'
    text = re.sub('(?s)<initialAssignment symbol="S">.*?</initialAssignment>', total, document())
    text = text.replace('id="S"', 'id="S" initialConcentration="990"').replace("<ci> N </ci>", "<ci> size </ci>")
    for version in (text, to_sbml(read_sbml(text))):
        changed = read_sbml(version).with_values(initial={"S": 40}).with_infected("I")
        assert next_generation(changed).r0 == pytest.approx(3)


def test_a_start_that_an_assignment_makes_negative_is_refused():
    with pytest.raises(ModelError, match="start of S: .*negative"):
        next_generation(read_sbml(document()).with_values(initial={"I": 2000}).with_infected("I"))


@pytest.mark.parametrize(
    "law",
    [
        "gamma * abs(I)",
        "gamma * abs(-I)",
        "gamma * I * (abs(I - 100) + 100) / 200",
        "piecewise(gamma * I, I < 100, gamma * I^2 / 100)",
    ],
)
def test_a_rate_with_a_corner_is_solved_and_analysed(law):
    model, times = read_sbml(document(law)), np.linspace(0, 100, 101)
    assert agrees_with_roadrunner(model, document(law), 100)
    assert sweep(model, times).states[:, 0] == pytest.approx(simulate(model, times).states, abs=1e-2)
    assert next_generation(model.with_infected(["I"])).r0 == pytest.approx(6)


def test_a_rate_rule_makes_a_parameter_a_state():
    text = document(rules=f'<rateRule variable="gamma">{math("-gamma")}</rateRule>')
    assert simulate(read_sbml(text), [0, 1])["gamma"][-1] == pytest.approx(7 / np.e)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document("gamma * delay(I, 2)"), "a delay"),
        (document("gama * I"), "unknown id 'gama'"),
        (document("recover * I"), "in terms of itself"),
        (document("meet(I)"), "takes 3 arguments"),
        (document("I^1000"), "limit of 100"),
        (document("I - R").replace("<minus/>", "<minus/><cn>1</cn>"), "minus has the wrong number"),
        (document("abs(I > 1)"), "abs has the wrong number or kind"),
        (document("floor(I)"), "'floor' is not supported"),
        (document(rules=f"<algebraicRule>{math('S - 1')}</algebraicRule>"), "algebraic rule"),
        (document().replace('value="1000"', ""), "size: the value is missing"),
        (document()[:900], "not well-formed"),
        ("<!DOCTYPE html><html></html>", "DOCTYPE"),
        ("<html></html>", "no SBML model"),
        ("<a>" * 300 + "</a>" * 300, "limits"),
    ],
    ids=range(14),
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(ModelError, match=message):
        read_sbml(text)
