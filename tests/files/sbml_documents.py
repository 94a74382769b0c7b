"""Small SBML documents, put together from parts, and libroadrunner's solution of them."""

import libsbml
import numpy as np
import roadrunner

from epi_helpers import simulate

NAMESPACES = {
    (2, 4): "http://www.sbml.org/sbml/level2/version4",
    (3, 1): "http://www.sbml.org/sbml/level3/version1/core",
    (3, 2): "http://www.sbml.org/sbml/level3/version2/core",
}


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def species(name, start='initialConcentration="1"', amount=False, boundary=False, constant=False, more=""):
    flags = f'hasOnlySubstanceUnits="{amount:d}" boundaryCondition="{boundary:d}" constant="{constant:d}"'
    return f'<species id="{name}" compartment="c" {start} {flags} {more}/>'


def parameters(**values):
    return "".join(f'<parameter id="{name}" value="{value}" constant="false"/>' for name, value in values.items())


def rule(name, formula, kind="assignment"):
    return f'<{kind}Rule variable="{name}">{math(formula)}</{kind}Rule>'


def starts(name, formula):
    return f'<initialAssignment symbol="{name}">{math(formula)}</initialAssignment>'


def reaction(law, name="r", product='stoichiometry="1"', **local):
    """X turns into Y."""
    listed = "".join(f'<localParameter id="{key}" value="{value}"/>' for key, value in local.items())
    return f"""<reaction id="{name}" reversible="false">
      <listOfReactants><speciesReference species="X" stoichiometry="1" constant="true"/></listOfReactants>
      <listOfProducts><speciesReference species="Y" {product} constant="false"/></listOfProducts>
      <kineticLaw>{math(law)}{listed and f"<listOfLocalParameters>{listed}</listOfLocalParameters>"}</kineticLaw>
    </reaction>"""


def event(trigger, name="e", delay="", priority="", initially=True, persistent=True, at_trigger=True, **assignments):
    sets = "".join(f'<eventAssignment variable="{k}">{math(v)}</eventAssignment>' for k, v in assignments.items())
    return f"""<event id="{name}" useValuesFromTriggerTime="{at_trigger:d}">
      <trigger initialValue="{initially:d}" persistent="{persistent:d}">{math(trigger)}</trigger>
      {delay and f"<delay>{math(delay)}</delay>"}{priority and f"<priority>{math(priority)}</priority>"}
      <listOfEventAssignments>{sets}</listOfEventAssignments></event>"""


def sbml(law="k * X", version=(3, 2), model="", **parts):
    """X turns into Y at this rate, in a compartment of size 2. `parts` add to the lists, by their names."""
    lists = {
        "FunctionDefinitions": "",
        "Compartments": '<compartment id="c" size="2" spatialDimensions="3" constant="false"/>',
        "Species": species("X", 'initialConcentration="5"') + species("Y"),
        "Parameters": parameters(k=0.2, q=0.5, T=3),
        "InitialAssignments": "",
        "Rules": "",
        "Reactions": reaction(law) if law else "",
        "Events": "",
    }
    assert set(parts) <= set(lists)
    filled = {name: content + parts.get(name, "") for name, content in lists.items()}
    body = "".join(f"<listOf{name}>{content}</listOf{name}>" for name, content in filled.items() if content)
    head = f'<sbml xmlns="{NAMESPACES[version]}" level="{version[0]}" version="{version[1]}">'
    return f'<?xml version="1.0" encoding="UTF-8"?>{head}<model id="m" {model}>{body}</model></sbml>'


def by_roadrunner(text, names, times):
    """The values that these ids stand for in a formula."""
    document = libsbml.readSBMLFromString(text)
    found = {name: document.getModel().getSpecies(name) for name in names}
    columns = [f"[{name}]" if each and not each.getHasOnlySubstanceUnits() else name for name, each in found.items()]
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-12
    return np.asarray(runner.simulate(times[0], times[-1], len(times), columns)).T


def assert_runs_as_in_roadrunner(model, text, days=10.3, points=12):
    times = np.linspace(0, days, points)
    theirs = by_roadrunner(text, list(map(str, model.states)), times)
    np.testing.assert_allclose(simulate(model, times).states, theirs, rtol=1e-7, atol=1e-8)
