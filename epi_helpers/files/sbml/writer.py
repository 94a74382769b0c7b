"""A Model as SBML Level 3 Version 2: a species and a rate rule for each state."""

import re
from xml.etree import ElementTree

import sympy as sp

from ...model.expressions import spelled, to_text
from ...model.model import Model
from .mathml import from_sympy, libsbml
from .reader import ANNOTATED, NAMESPACE


def _ids(symbols: list[sp.Symbol]) -> dict[sp.Symbol, str]:
    """SBML ids are ASCII: β becomes beta. Names that are valid already are kept."""
    ids: dict[sp.Symbol, str] = {}
    for symbol in sorted(symbols, key=lambda s: not s.name.isascii()):
        ids[symbol] = re.sub(r"\W", "_", spelled(symbol.name), flags=re.ASCII)
        while list(ids.values()).count(ids[symbol]) > 1:
            ids[symbol] += "_"
    return ids


def to_sbml(model: Model) -> str:
    """The model's SBML text. States that have no starting value start at 0."""
    place = sp.Dummy("population")
    ids = _ids([*model.states, *model.parameters, *model.definitions, place])
    document = libsbml.SBMLDocument(3, 2)
    target = document.createModel()
    target.setName("".join(filter(str.isprintable, model.name)))
    compartment = target.createCompartment()
    compartment.initDefaults()
    compartment.unsetUnits()
    compartment.setId(ids[place])
    compartment.setSize(1)
    for state in model.states:
        species, start = target.createSpecies(), model.initial.get(state, sp.S.Zero)
        species.initDefaults()
        species.unsetSubstanceUnits()
        species.setId(ids[state])
        species.setCompartment(ids[place])
        species.setInitialConcentration(float(start.xreplace(model.values)))
        if start.free_symbols:
            assignment = target.createInitialAssignment()
            assignment.setSymbol(ids[state])
            assignment.setMath(from_sympy(start, ids))
    for symbol in (*model.parameters, *model.definitions):
        parameter = target.createParameter()
        parameter.setId(ids[symbol])
        parameter.setConstant(symbol in model.values)
        if symbol in model.values:
            parameter.setValue(float(model.values[symbol]))
    for symbol, formula in {**model.definitions, **model.equations}.items():
        rule = target.createRateRule() if symbol in model.equations else target.createAssignmentRule()
        rule.setVariable(ids[symbol])
        rule.setMath(from_sympy(formula, ids))

    notes, renamed = ElementTree.Element("epidemic", xmlns=NAMESPACE), {s: sp.Symbol(i) for s, i in ids.items()}
    for state in model.infected:
        ElementTree.SubElement(notes, "infected", state=ids[state])
    for table in ANNOTATED:
        for state, formula in getattr(model, table).items():
            ElementTree.SubElement(notes, table, state=ids[state], formula=to_text(formula.xreplace(renamed)))
    target.setAnnotation(ElementTree.tostring(notes, encoding="unicode"))
    return libsbml.writeSBMLToString(document)
