"""An SBML document as a Model."""

import dataclasses
import math
from xml.etree.ElementTree import Element

import sympy as sp

from ...model.errors import ModelError, located
from ...model.model import Formulas, Model
from ...model.names import name_for_time, spelled
from ...model.operations import written_out
from . import annotation, events
from .document import checked_document
from .mathml import TIME, libsbml, rational
from .quantities import Quantities
from .references import check_references


def read_sbml(text: str, default_name: str = "model", ignore_events: bool = False, *, symbolic: bool = False) -> Model:
    """Build a model from SBML text.

    Parameters
    ----------
    text
        SBML of Level 1, 2 or 3.
    default_name : default "model"
        The model's name if the text gives neither a name nor an id.
    ignore_events : default False
        Read the model as it starts.
    symbolic : default False
        Whether a parameter may lack a value.

    Returns
    -------
    The `Model`. Species keep their ids, and constant and boundary species become parameters. What cannot be read as
    it was meant raises a ModelError that names it.

    Notes
    -----
    A state's value is a concentration, unless the species has only substance units or is in a Level 2 compartment
    with no dimensions. A constant species in a compartment that changes size keeps its amount: it is then a
    definition, and setting it sets its start. A start that is a formula, such as ``S = N - I``, can be set, but
    nothing else follows it. The value of `beta` before any event is the parameter `initial_beta`.

    An event's `initialValue`, `persistent` and `useValuesFromTriggerTime` are followed, and its new value may use time
    and what other events have set.
    """
    document, tree = checked_document(text)
    source = document.getModel()
    check_references(source)
    acting = [] if ignore_events else [event for event in source.getListOfEvents() if event.getNumEventAssignments()]
    events.check_targets(source, acting)
    try:
        model = _model(Quantities(source, events.switched_by(acting), symbolic), acting, tree)
    except RecursionError:
        raise ModelError("formulas and definitions are nested too deeply to be read") from None
    model = dataclasses.replace(model, name=source.getName() or source.getId() or default_name)
    return model.with_infected(annotation.read_names(tree, "infected", "state"))


def _model(quantities: Quantities, acting: list[libsbml.Event], tree: Element) -> Model:
    equations = {sp.Symbol(name): quantities.rate(name) for name in quantities.states}
    initial = {sp.Symbol(name): quantities.resolve(name, start=True) for name in quantities.states}
    meanings = {name: quantities.resolve(name) for name in quantities.items if not quantities.is_idle(name)}
    courses = events.schedules(acting, quantities)
    values = _in_file_order(quantities)
    meanings |= {parameter.name: parameter for parameter in values}
    definitions = _definitions(meanings, quantities)
    annotated = _annotated_tables(tree, meanings, quantities)
    built_in = _built_in([*equations, *values, *definitions])
    initial |= {state: holder for state, holder in quantities.starts.items() if state in equations}

    def finished(table: Formulas) -> Formulas:
        return {name: _finished(name, formula, courses, built_in) for name, formula in table.items()}

    return Model(
        "",
        finished(equations),
        values,
        definitions=finished(definitions),
        initial=initial,
        new_infections=finished(annotated["new_infections"]),
        disease_free=annotated["disease_free"],
        free_from_initial=True,
        start_parameters=_start_parameters({**annotated["start_parameters"], **quantities.starts}, initial, values),
        may_be_negative=_signed(values, tree),
    )


def _built_in(declared: list[sp.Symbol]) -> Formulas:
    """What time becomes, and the number pi if the file has a pi of its own: no two things may print alike."""
    built_in = {TIME: sp.Symbol(name_for_time(declared))}
    if any(spelled(symbol.name) == "pi" for symbol in declared):
        built_in[sp.pi] = rational(math.pi)
    return built_in


def _finished(name: sp.Symbol, formula: sp.Expr, courses: Formulas, built_in: Formulas) -> sp.Expr:
    """A formula with the course of each quantity that events set written in, and time under its name."""
    with located(name):
        return written_out(formula, courses).xreplace(built_in)


def _in_file_order(quantities: Quantities) -> Formulas:
    """The parameters' values. Those that have no id in the file come last."""
    values = quantities.values
    return {symbol: values[symbol] for symbol in map(sp.Symbol, quantities.items) if symbol in values} | values


def _definitions(meanings: dict[str, sp.Expr], quantities: Quantities) -> Formulas:
    """The ids that stand for formulas, or that events set."""
    return {
        sp.Symbol(name): formula
        for name, formula in meanings.items()
        if name in quantities.switched or formula != sp.Symbol(name) and formula.free_symbols
    }


def _annotated_tables(tree: Element, meanings: dict[str, sp.Expr], quantities: Quantities) -> dict[str, Formulas]:
    timed = meanings | {name_for_time(meanings): TIME}
    constants = {name: formula for name, formula in meanings.items() if not quantities.varies(formula)}
    return {
        "new_infections": annotation.read_formulas(tree, "new_infections", quantities.states, timed),
        "disease_free": annotation.read_formulas(tree, "disease_free", quantities.states, constants),
        "start_parameters": annotation.read_formulas(tree, "start_parameters", list(meanings), constants),
    }


def _start_parameters(holders: Formulas, initial: Formulas, values: Formulas) -> dict[sp.Symbol, sp.Symbol]:
    """Those holders of a start that hold no other, so that setting the start can set the holder."""
    starts = list({**holders, **initial}.values())
    return {
        name: holder
        for name, holder in holders.items()
        if holder in values and holder == initial.get(name, holder) and starts.count(holder) == 1
    }


def _signed(values: Formulas, tree: Element) -> tuple[sp.Symbol, ...]:
    """The parameters that may be negative: those that are, and those that an export says may be."""
    listed = annotation.read_names(tree, "may_be_negative", "parameter")
    return tuple(parameter for parameter, value in values.items() if value.is_negative or parameter.name in listed)
