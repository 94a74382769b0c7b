"""A Model as SBML Level 3 Version 2: a species and a rate rule for each state."""

import itertools
import re
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

import sympy as sp
from sympy.logic.boolalg import Boolean

from ...model.model import Model
from ...model.names import name_for_time, spelled
from ...model.printing import printable
from ...model.values import evaluated
from .annotation import write_annotation
from .mathml import TIME, from_sympy, libsbml

Ids = Mapping[sp.Symbol, str]


def to_sbml(model: Model) -> str:
    """Write a model as SBML Level 3 Version 2.

    Parameters
    ----------
    model
        States that have no starting value start at 0.

    Returns
    -------
    The document's text, which `read_sbml` reads back with the infected states and the model's other tables.

    Notes
    -----
    Names become ASCII (β becomes beta), values become floating-point numbers, and a control character in the title
    becomes its escape. Each switch in time gets an event that sets nothing, so that another solver halts there.
    """
    place = sp.Dummy("population")
    stops = {sp.Dummy(f"switch{number}"): trigger for number, trigger in enumerate(_triggers(model), 1)}
    names = _ids([*model.states, *model.parameters, *model.definitions, place, *stops])
    ids = names | {model.clock: TIME.name}
    document = libsbml.SBMLDocument(3, 2)
    target = document.createModel()
    _add_compartment(target, ids[place])
    _add_species(target, model, ids, ids[place])
    _add_parameters(target, model, ids)
    _add_rules(target, model, ids)
    for stop, trigger in stops.items():
        _add_stop(target, ids[stop], from_sympy(trigger, ids))
    in_text = names | {model.clock: name_for_time(names.values())}
    target.setAnnotation(write_annotation(model, in_text))
    # libsbml would write a tab as it is, and XML reads a bare tab in an attribute as a space.
    return libsbml.writeSBMLToString(document).replace("<model>", f"<model name={quoteattr(printable(model.name))}>", 1)


def _ids(symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, str]:
    """SBML ids are ASCII: β becomes beta. Names that are valid already are kept."""
    ids: dict[sp.Symbol, str] = {}
    for symbol in sorted(symbols, key=lambda s: not s.name.isascii()):
        name = re.sub(r"\W|^(?=\d)", "_", spelled(symbol.name), flags=re.ASCII)
        while name in ids.values():
            name += "_"
        ids[symbol] = name
    return ids


def _add_compartment(target: libsbml.Model, name: str) -> None:
    compartment = target.createCompartment()
    compartment.initDefaults()
    compartment.unsetUnits()
    compartment.setId(name)
    compartment.setSize(1)


def _add_species(target: libsbml.Model, model: Model, ids: Ids, compartment: str) -> None:
    for state in model.states:
        species, start = target.createSpecies(), model.initial.get(state, sp.S.Zero)
        species.initDefaults()
        species.unsetSubstanceUnits()
        species.setId(ids[state])
        species.setCompartment(compartment)
        if (value := evaluated(start, model.values)).is_number:
            species.setInitialConcentration(float(value))
        if start.free_symbols:
            assignment = target.createInitialAssignment()
            assignment.setSymbol(ids[state])
            assignment.setMath(from_sympy(start, ids))


def _add_parameters(target: libsbml.Model, model: Model, ids: Ids) -> None:
    for symbol in (*model.parameters, *model.definitions):
        parameter = target.createParameter()
        parameter.setId(ids[symbol])
        parameter.setConstant(symbol in model.values)
        if symbol in model.values and model.values[symbol].is_number:
            parameter.setValue(float(model.values[symbol]))


def _add_rules(target: libsbml.Model, model: Model, ids: Ids) -> None:
    for symbol, formula in {**model.definitions, **model.equations}.items():
        rule = target.createRateRule() if symbol in model.equations else target.createAssignmentRule()
        rule.setVariable(ids[symbol])
        rule.setMath(from_sympy(formula, ids))


def _triggers(model: Model) -> list[Boolean]:
    """Conditions on time, one of which turns true wherever the rates switch at a known time."""
    rates = sp.Tuple(*model.equations.values())
    gaps = {test.lhs - test.rhs for test in rates.atoms(sp.Rel)} | {step.args[0] for step in rates.atoms(sp.Heaviside)}
    gaps |= {a - b for corner in rates.atoms(sp.Min, sp.Max) for a, b in itertools.combinations(corner.args, 2)}
    triggers = set()
    for gap in (gap for gap in gaps if gap.has(model.clock) and not gap.has(*model.states)):
        slope = sp.expand(gap).diff(model.clock)
        if slope.is_number and slope != 0:
            triggers.add(model.clock > sp.expand(model.clock - gap / slope))
        else:
            triggers |= {gap > 0, gap < 0}
    return sorted(triggers, key=sp.default_sort_key)


def _add_stop(target: libsbml.Model, name: str, condition: libsbml.ASTNode) -> None:
    """An event that sets nothing. A solver halts at it, and so cannot step over a short window."""
    event = target.createEvent()
    event.setId(name)
    event.setUseValuesFromTriggerTime(True)
    trigger = event.createTrigger()
    trigger.setInitialValue(True)
    trigger.setPersistent(True)
    trigger.setMath(condition)
