"""Each feature of SBML is read as libroadrunner reads it, or refused by name."""

import dataclasses

import numpy as np
import pytest
import sympy as sp
from sbml_documents import assert_runs_as_in_roadrunner, event, math, parameters, reaction, rule, sbml, species, starts

from epi_helpers import ModelError, load_model, simulate
from epi_models.files.sbml import read_sbml, to_sbml

TIMES = np.linspace(0, 4, 5)
GROWING = rule("c", "0.3", "rate")
STAIRS = " + ".join(f"piecewise(1, time > {step} * q, 0)" for step in range(1, 16))


def function(name, formula):
    return f'<functionDefinition id="{name}">{math(formula)}</functionDefinition>'


def in_amounts(text):
    return text.replace('hasOnlySubstanceUnits="0"', 'hasOnlySubstanceUnits="1"', 2)


def held(**flags):
    """A species B that no reaction changes, in a compartment that grows."""
    return in_amounts(sbml("k * B * X", Species=species("B", 'initialAmount="3"', **flags), Rules=GROWING))


FEATURES = {
    "a season": sbml("k * X * (1 + q * cos(2 * pi * time / 7))"),
    "a window": sbml("piecewise(k / 9, 2 < time < T, k) * X"),
    "no otherwise": sbml("piecewise(k, time <= T, q, time > T) * X"),
    "many switches in a condition": sbml(f"piecewise(k, time - q * ({STAIRS}) < 0.2, 0) * X"),
    "a switch in a condition": sbml("piecewise(k, piecewise(1, time > T, 4) > 2, q) * X"),
    "time at the start": sbml(
        InitialAssignments=starts("k", "q + time") + starts("X", "z"),
        Parameters=parameters(z=0),
        Rules=rule("z", "4 + time"),
    ),
    "a parameter called t": sbml("t * X * time / 9", Parameters=parameters(t=0.7)),
    "a parameter called pi": sbml("z * X * pi / 9", Parameters=parameters(z=0.7))
    .replace('"z"', '"pi"')
    .replace("> z <", "> pi <"),
    "a number as a condition": sbml("piecewise(k, q, 1) * piecewise(7, q - 0.5, 1) * X"),
    "a condition as a number": sbml("k * X * (time > T) + (q > 0) / 9"),
    "a condition as the law": sbml("time < T"),
    "xor and not": sbml("piecewise(k, xor(time > 2, time > 5, !(time < 7)), 0) * X"),
    "roots and logs": sbml("X * (root(3, q) + sqrt(q) + log(2, T) + log10(T) + ln(T)) / 20"),
    "trigonometry": sbml("X * (tan(q) + sinh(q) + cosh(q) + tanh(Y) + sin(Y)) / 20"),
    "min and max": sbml("min(X, 2, Y) * max(k, time / 20)"),
    "avogadro": sbml("X * avogadro / 1e24"),
    "a negative parameter": sbml("-z * X", Parameters=parameters(z=-0.3)),
    "arguments that hide ids": sbml("f(X, q)", FunctionDefinitions=function("f", "lambda(k, X, k * X^2)")),
    "a condition as an argument": sbml(
        "f(time > T) * X", FunctionDefinitions=function("f", "lambda(a, piecewise(0.1, a, 0.3))")
    ),
    "local names that clash": sbml(
        "", Parameters=parameters(r_q=9), Reactions=reaction("k * X / r_k + q / r_q", r_k=2, k=0.5, q=0.1)
    ),
    "local names that clash across reactions": sbml(
        "", Reactions=reaction("b_k * X", "a", b_k=0.1) + reaction("k * X", "a_b", k=0.3)
    ),
    "a local name that hides a species": sbml("", Reactions=reaction("Y * X", Y=0.1)),
    "a reaction's rate by its id": sbml(Reactions=reaction("r * q", "r2")),
    "a stoichiometry by its id": sbml("", Reactions=reaction("k * n * X", product='id="n" stoichiometry="3"')),
    "an assigned stoichiometry": sbml(
        "", Reactions=reaction("k * X", product='id="n" stoichiometry="3"'), InitialAssignments=starts("n", "q")
    ),
    "conversion factors": sbml(model='conversionFactor="q"').replace('id="Y"', 'id="Y" conversionFactor="T"'),
    "amounts": in_amounts(sbml()),
    "an assigned size": sbml(InitialAssignments=starts("c", "T")).replace(
        'initialConcentration="5"', 'initialAmount="5"'
    ),
    "a boundary reactant": sbml().replace('boundaryCondition="0"', 'boundaryCondition="1"', 1),
    "a constant species in a growing compartment": held(constant=True),
    "a boundary species in a growing compartment": held(boundary=True),
    "a constant amount in a growing compartment": held(constant=True, amount=True),
    "a size that follows time": held(boundary=True).replace(GROWING, rule("c", "2 + time")),
    "an assigned species in a growing compartment": held(boundary=True).replace(
        "<listOfRules>", f"<listOfInitialAssignments>{starts('B', 'q')}</listOfInitialAssignments><listOfRules>"
    ),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_a_feature_runs_as_in_roadrunner_and_survives_an_export(feature):
    model = read_sbml(FEATURES[feature])
    assert_runs_as_in_roadrunner(model, FEATURES[feature])
    assert simulate(read_sbml(to_sbml(model)), TIMES).states == pytest.approx(simulate(model, TIMES).states, rel=1e-8)


def test_a_stoichiometry_with_a_rate_rule_is_a_state():
    text = sbml("", Reactions=reaction("2", product='id="n" stoichiometry="3"'), Rules=rule("n", "1", "rate"))
    assert simulate(read_sbml(text), TIMES)["Y"] == pytest.approx(1 + 3 * TIMES + TIMES**2 / 2)


@pytest.mark.parametrize(("version", "start"), [((2, 4), 5), ((3, 2), 2.5)])
def test_a_compartment_without_dimensions_holds_amounts_in_level_2_only(version, start):
    text = sbml(version=version).replace('spatialDimensions="3"', 'spatialDimensions="0"')
    run = simulate(read_sbml(text.replace("Concentration", "Amount")), TIMES)
    assert run["X"] == pytest.approx(start * np.exp(-0.2 * TIMES * start / 5))


@pytest.mark.parametrize("flags", [{"constant": True}, {"boundary": True}])
def test_a_species_that_keeps_its_amount_is_diluted_as_its_compartment_grows(flags):
    model = read_sbml(held(**flags))
    for each in (model, read_sbml(to_sbml(model))):
        assert simulate(each, TIMES)["B"] == pytest.approx(3 / (2 + 0.3 * TIMES))
        assert simulate(each, TIMES, parameters={"B": 6})["B"] == pytest.approx(12 / (2 + 0.3 * TIMES))


COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true" level='
IDLE = {
    "a flat model that declares comp": sbml(version=(3, 1)).replace("level=", COMP),
    "an unused INF": sbml(Parameters=parameters(top="INF", bottom="-INF", nothing="NaN")),
    "an event that sets nothing": sbml(Events=event("X < 1")),
    "a piecewise with no otherwise": sbml("piecewise(k * X, time < 2, k * X, time >= 2)"),
}


@pytest.mark.parametrize("name", IDLE)
def test_what_does_not_change_the_equations_is_passed_over(name):
    assert simulate(read_sbml(IDLE[name]), TIMES)["X"] == pytest.approx(5 * np.exp(-0.1 * TIMES))


def test_a_submodel_and_an_infinity_in_use_are_refused():
    submodel = '<comp:listOfSubmodels><comp:submodel comp:id="s" comp:modelRef="m"/></comp:listOfSubmodels></model>'
    with pytest.raises(ModelError, match="package 'comp'"):
        read_sbml(IDLE["a flat model that declares comp"].replace("</model>", submodel))
    with pytest.raises(ModelError, match="top: the value is missing or not finite"):
        read_sbml(sbml("k * X / top", Parameters=parameters(top="INF")))


def test_a_title_survives_an_export():
    def exported(title):
        return read_sbml(to_sbml(dataclasses.replace(read_sbml(sbml()), name=title))).name

    title = "A\ttab, no\u00a0break,\n<b> & 'single' \"double\" &amp; β"
    assert exported(title) == title and exported("red \x1b[31m") == r"red \x1b[31m"


LEVEL_1 = """<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="m">
  <listOfCompartments><compartment name="c"/></listOfCompartments>
  <listOfSpecies><species name="X" compartment="c" initialAmount="5"/></listOfSpecies>
  <listOfParameters><parameter name="q"/></listOfParameters>
  <listOfRules><parameterRule name="q" formula="log(exp(2))"/></listOfRules>
  <listOfReactions><reaction name="r">
    <listOfReactants><speciesReference species="X" stoichiometry="3" denominator="4"/></listOfReactants>
    <kineticLaw formula="k * q * X"><listOfParameters><parameter name="k" value="0.1"/></listOfParameters></kineticLaw>
  </reaction></listOfReactions></model></sbml>"""
FRACTION = '<math xmlns="http://www.w3.org/1998/Math/MathML"><cn type="rational">3<sep/>4</cn></math>'
REACTANT = '<speciesReference species="X" stoichiometry="1" constant="true"/>'
LEVEL_2 = sbml("2 * k * X", version=(2, 4)).replace(
    REACTANT, f'<speciesReference species="X"><stoichiometryMath>{FRACTION}</stoichiometryMath></speciesReference>'
)
OLD_SPELLING = LEVEL_1.replace('version="2"', 'version="1"').replace("species", "specie")


@pytest.mark.parametrize("text", [LEVEL_1, OLD_SPELLING, LEVEL_2], ids=["level 1", "level 1 version 1", "level 2"])
def test_a_fraction_as_a_stoichiometry(text):
    assert simulate(read_sbml(text), TIMES)["X"] == pytest.approx(5 * np.exp(-0.75 * 0.2 * TIMES))


def changed(old, new, text=None):
    text = text or sbml()
    assert old in text
    return text.replace(old, new)


PACKAGE = 'xmlns:z="http://www.sbml.org/sbml/level3/version1/z/version1"'
FAULTS = {
    "stoichiometry='0,5' in <speciesReference> X": changed('stoichiometry="1"', 'stoichiometry="0,5"'),
    "stoichiometry='' in": changed('stoichiometry="1"', 'stoichiometry=""'),
    "size='2 l' in <compartment> c": changed('size="2"', 'size="2 l"'),
    "boundaryCondition='yes' .* true or false": changed('boundaryCondition="0"', 'boundaryCondition="yes"'),
    "stoichiometry='1.5' .* whole number": changed('stoichiometry="3"', 'stoichiometry="1.5"', LEVEL_1),
    "not a finite real number": changed('denominator="4"', 'denominator="0"', LEVEL_1),
    "<cn> 0,5 </cn>": changed("<ci> k </ci>", "<cn>0,5</cn>"),
    "<cn> 3 0.5 </cn>": changed("<ci> k </ci>", '<cn type="rational">3<sep/>0.5</cn>'),
    "it has 0 states": sbml(law="").replace('constant="0"', 'constant="1"'),
    "<cn> 10 </cn>": changed("<ci> k </ci>", '<cn type="integer" base="2">10</cn>'),
    "'stoichiometery' is not part": changed("stoichiometry=", "stoichiometery="),
    "'boundarycondition' is not part": changed("boundaryCondition", "boundarycondition"),
    "'volume' is not part": changed("size=", "volume="),
    "<speciesReference> would be ignored": changed("listOfProducts", "listOfProduct"),
    "<speciesreference> would be ignored": changed("<speciesReference", "<speciesreference"),
    "<math> would be ignored": changed("</math>", f"</math>{math('1')}"),
    "<localParameter> would be ignored": sbml("", version=(2, 4), Reactions=reaction("k * X", k=9)),
    "<parameter> would be ignored": changed(
        "</math>", f"</math><listOfParameters>{parameters(k=9)}</listOfParameters>"
    ),
    "unknown species 'y'": changed('species="Y"', 'species="y"'),
    "X: unknown compartment 'C'": changed('compartment="c"', 'compartment="C"'),
    "a rule sets an unknown id 'K'": sbml(Rules=rule("K", "1")),
    "an initial assignment sets an unknown id 'x'": sbml(InitialAssignments=starts("x", "1")),
    "two rules set 'k'": sbml(Rules=rule("k", "1") + rule("k", "2")),
    "two initial assignments set 'k'": sbml(InitialAssignments=starts("k", "1") + starts("k", "2")),
    "both an assignment rule and an initial": sbml(Rules=rule("k", "1"), InitialAssignments=starts("k", "2")),
    "share the id 'r'": sbml(Reactions=reaction("q * X")),
    "share the id 'X'": sbml(Parameters=parameters(X=1)),
    "local parameters share the id 'k'": sbml("", Reactions=reaction("k * X", k=1, z=2).replace('"z"', '"k"')),
    "changes X, which has a rule": sbml(Rules=rule("X", "1", "rate")),
    "changes X, which is constant": sbml().replace('constant="0"', 'constant="1"', 1),
    "both an initialAmount and": changed('id="X"', 'id="X" initialAmount="1"'),
    "fast reactions": changed('reversible="false"', 'reversible="false" fast="true"'),
    "compartment c changes size": sbml(Rules=rule("c", "1 + time")),
    "required package": changed("<sbml ", f'<sbml {PACKAGE} z:required="true" '),
    "no known SBML": changed('level="3"', 'level="0"'),
    "k: the value is not a finite": sbml(InitialAssignments=starts("k", "1e300 * 1e300")),
    "rateOf": sbml("rateOf(Y)"),
    "called as a function": sbml("k(X)"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_an_error_that_changes_the_meaning_is_refused_by_name(message):
    with pytest.raises(ModelError, match=message):
        read_sbml(FAULTS[message])


HARMLESS = {
    "an unknown attribute": changed('id="X"', 'id="X" colour="red" sboTerm="none" metaid="1 2"'),
    "an attribute of another level": changed('reversible="false"', 'reversible="no" fast="false"'),
    "missing flags": changed(' constant="false"', ""),
    "the namespace of another version": changed('version="2"', 'version="1"'),
    "a wrong namespace": changed("http://www.sbml.org/sbml/level3/version2/core", "sbml"),
    "an empty list": changed("<listOfReactions>", "<listOfRules/><listOfReactions>"),
    "an unknown element": changed("</model>", "<drawnBy>someone</drawnBy></model>"),
    "notes that are not XHTML": changed("<listOfCompartments>", "<notes>plain <b>text</b></notes><listOfCompartments>"),
    "an annotation that looks like SBML": changed("</model>", '<annotation><species size="big"/></annotation></model>'),
    "an optional package": changed("</model>", f'<z:listOf {PACKAGE}><z:species size="big"/></z:listOf></model>'),
    "unknown units": changed('id="k"', 'id="k" units="per_fortnight"'),
    "an unknown modifier": changed(
        "<kineticLaw>", '<listOfModifiers><modifierSpeciesReference species="Z"/></listOfModifiers><kineticLaw>'
    ),
}


@pytest.mark.parametrize("fault", HARMLESS)
def test_a_harmless_error_still_loads(fault):
    assert read_sbml(HARMLESS[fault]).equations == read_sbml(sbml()).equations


def test_a_declared_encoding_is_followed(tmp_path):
    (tmp_path / "m.xml").write_text(sbml(model='name="感染"').replace("UTF-8", "Shift_JIS"), encoding="shift_jis")
    assert load_model(tmp_path / "m.xml").name == "感染"


def test_a_negative_parameter_may_be_set_negative_even_after_an_export():
    model = read_sbml(to_sbml(read_sbml(FEATURES["a negative parameter"]).with_values({"z": 1})))
    assert model.with_values({"z": -2}).values[sp.Symbol("z")] == -2
    with pytest.raises(ModelError, match="negative"):
        model.with_values({"k": -2})


def test_a_file_without_values_loads_only_as_symbolic():
    text = changed(' value="0.2"', "")
    with pytest.raises(ModelError, match="k: the value is missing.*symbolic=True"):
        read_sbml(text)
    model = read_sbml(text, symbolic=True)
    assert model.unvalued == read_sbml(to_sbml(model), symbolic=True).unvalued == (sp.Symbol("k"),)
