"""An SBML document as a Model.

libsbml parses the file, and its converter makes local parameters global. Functions and initial assignments are
written out here instead: that keeps them under the size limits, and keeps a start tied to its parameters.
"""

import re
from typing import Any
from xml.etree import ElementTree

import sympy as sp

from ...model.errors import ModelError, unknown
from ...model.limits import bounded
from ...model.model import Model, located
from ...model.parser import parse
from ..tables import MAX_NAMES, MAX_STATES
from .mathml import libsbml, rational, to_sympy

NAMESPACE = "urn:epi-companion"
ANNOTATED = ("new_infections", "disease_free", "start_parameters")
MAX_DEPTH = 200


def _document(text: str) -> tuple[Any, Any]:
    """The libsbml document, and the XML tree. What could crash libsbml is refused before it sees the text."""
    if re.search("<!(DOCTYPE|ENTITY)", text):
        raise ModelError("not SBML: it declares a DOCTYPE or entities (is it a saved web page?)")
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # the text is decoded already, whatever this line says
    try:
        tree = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise ModelError(f"not well-formed XML: {error}") from None
    level = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    if level or any(len(element) > 1000 for element in tree.iterfind(".//{*}apply")):
        raise ModelError(f"past the limits of {MAX_DEPTH} levels of nesting and 1000 terms in a sum")
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    if document.getModel() is None:
        raise ModelError("XML, but it holds no SBML model")
    for fault in map(document.getError, range(document.getNumErrors())):
        if fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and "MathML" in fault.getCategoryAsString():
            raise ModelError(f"line {fault.getLine()}: {fault.getShortMessage()}")
    for package in ("comp", "qual", "multi", "arrays", "spatial"):
        if document.isPackageEnabled(package):
            raise ModelError(f"the SBML package {package!r} is not supported; export a flat model")
    options = libsbml.ConversionProperties()
    options.addOption("promoteLocalParameters", True)
    if document.convert(options) != libsbml.LIBSBML_OPERATION_SUCCESS:
        raise ModelError("libsbml could not make the local parameters global")
    return document, tree


class _Reader:
    """Resolves each id on demand to a formula in states and parameters."""

    def __init__(self, source: Any) -> None:
        self.source = source
        groups = (source.getListOfSpecies(), source.getListOfParameters(), source.getListOfCompartments())
        self.items = {item.getId(): item for group in groups for item in group}
        if len(self.items) < sum(map(len, groups)):
            raise ModelError("two species, parameters or compartments share an id")
        self.states = [name for name, item in self.items.items() if self._moves(name, item)]
        if not 0 < len(self.states) <= MAX_STATES or len(self.items) > MAX_NAMES:
            raise ModelError(
                f"it has {len(self.states)} states; the limits are 1 to {MAX_STATES}, and {MAX_NAMES} names"
            )
        self.values: dict[sp.Symbol, sp.Expr] = {}
        self.starts: dict[sp.Symbol, sp.Symbol] = {}
        self.known: dict[Any, Any] = {}

    def _moves(self, name: str, item: Any) -> bool:
        if rule := self.source.getRuleByVariable(name):
            return rule.isRate()
        return isinstance(item, libsbml.Species) and not (item.getBoundaryCondition() or item.getConstant())

    def resolve(self, name: str, *arguments: Any, start: bool = False) -> Any:
        """The formula that a name or a call stands for; with `start`, its value at time 0."""
        key = (name, arguments, start)
        if key not in self.known:
            if sum(value is None for value in self.known.values()) > 40 or len(self.known) > 10 * MAX_NAMES:
                raise ModelError("definitions are nested or repeated past the limit")
            self.known[key] = None
            with located(name):
                self.known[key] = bounded(self._meaning(name, arguments, start))
        if self.known[key] is None:
            raise ModelError(f"{name} is defined in terms of itself")
        return self.known[key]

    def formula(self, node: Any, start: bool = False) -> Any:
        return to_sympy(node, self._at_start if start else self.resolve)

    def _at_start(self, name: str, *arguments: Any) -> Any:
        """A start that a formula uses becomes a parameter, so that N = S + I + R follows a change to it."""
        value, holder = self.resolve(name, *arguments, start=True), f"initial_{name}"
        if name in self.states and value in self.values:
            self.starts[sp.Symbol(name)] = value
        if name not in self.states or not value.is_number:
            return value
        while self.source.getElementBySId(holder) is not None:
            holder = f"_{holder}"
        self.values[self.starts.setdefault(sp.Symbol(name), sp.Symbol(holder))] = value
        return sp.Symbol(holder)

    def _meaning(self, name: str, arguments: tuple[Any, ...], start: bool) -> Any:
        source, item, rule = self.source, self.items.get(name), self.source.getAssignmentRule(name)
        if function := source.getFunctionDefinition(name):
            bound = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
            if len(bound) != len(arguments):
                raise ModelError(f"takes {len(bound)} arguments, not {len(arguments)}")
            local = dict(zip(bound, arguments, strict=True))
            return to_sympy(function.getBody(), lambda n, *a: local[n] if n in local else self.resolve(n, *a))
        if reaction := source.getReaction(name):
            if reaction.getFast() or not reaction.isSetKineticLaw():
                raise ModelError("a reaction needs a kinetic law, and must not be marked fast")
            return self.formula(reaction.getKineticLaw().getMath(), start)
        if name in self.states and not start:
            return sp.Symbol(name)
        if rule:
            value = self.formula(rule.getMath())
            if not value.is_number:
                return self.formula(rule.getMath(), start)
        elif assignment := source.getInitialAssignment(name):
            value = self.formula(assignment.getMath(), start=True)
        elif item is None:
            raise ModelError(unknown("id", name, self.items))
        elif isinstance(item, libsbml.Compartment):
            return rational(item.getSize()) if item.isSetSize() else sp.S.One
        elif not isinstance(item, libsbml.Species):
            value = rational(item.getValue() if item.isSetValue() else float("nan"))
        elif item.isSetInitialAmount():
            value = rational(item.getInitialAmount()) / self.volume(item, start=True)
        else:
            amount = rational(item.getInitialConcentration()) * self.resolve(item.getCompartment(), start=True)
            value = amount / self.volume(item, start=True)
        if name in self.states or not value.is_number:
            return value
        self.values[sp.Symbol(name)] = value
        return sp.Symbol(name)

    def volume(self, species: Any, start: bool = False) -> sp.Expr:
        """What a species' amount is divided by to give the value that its id stands for."""
        size = sp.S.One if species.getHasOnlySubstanceUnits() else self.resolve(species.getCompartment(), start=start)
        if size.has(*map(sp.Symbol, self.states)):
            raise ModelError(f"the compartment {species.getCompartment()} changes size, which is not supported")
        return size

    def rate(self, name: str) -> sp.Expr:
        if rule := self.source.getRateRule(name):
            with located(name):
                return self.formula(rule.getMath())
        species, parts = self.items[name], []
        for reaction in self.source.getListOfReactions():
            for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                parts += [sign * self.count(r) * self.resolve(reaction.getId()) for r in side if r.getSpecies() == name]
        factor = species.getConversionFactor() or self.source.getConversionFactor()
        scale = (self.resolve(factor) if factor else 1) / self.volume(species)
        return bounded(sp.Add(*(part * scale for part in parts)))

    def count(self, reference: Any) -> sp.Expr:
        name = reference.getId()
        if reference.isSetStoichiometryMath():
            return self.formula(reference.getStoichiometryMath().getMath())
        if name and (self.source.getRuleByVariable(name) or self.source.getInitialAssignment(name)):
            return self.resolve(name)
        return rational(reference.getStoichiometry()) if reference.isSetStoichiometry() else sp.S.One


def read_sbml(text: str, default_name: str = "model", ignore_events: bool = False) -> Model:
    """Build a model from SBML text. Species keep their ids; constant and boundary species become parameters."""
    document, tree = _document(text)
    source = document.getModel()
    if source.getNumEvents() and not ignore_events:
        names = ", ".join(event.getId() or "unnamed" for event in list(source.getListOfEvents())[:5])
        raise ModelError(f"it has events ({names}); pass --ignore-events to analyse the model as it starts")
    if any(rule.isAlgebraic() for rule in source.getListOfRules()):
        raise ModelError("it has an algebraic rule, which is not supported")
    reader = _Reader(source)
    equations = {sp.Symbol(name): reader.rate(name) for name in reader.states}
    initial = {sp.Symbol(name): reader.resolve(name, start=True) for name in reader.states}
    idle = {n for n, i in reader.items.items() if isinstance(i, libsbml.Parameter) and not i.isSetValue()}
    ruled = {rule.getVariable() for rule in source.getListOfRules()}
    meanings = {name: reader.resolve(name) for name in reader.items if name not in idle - ruled}
    # A file that this package wrote carries the tables that SBML has no place for.
    tables: dict[str, Any] = {table: {} for table in ANNOTATED}
    for table, entries in tables.items():
        for entry in tree.iter(f"{{{NAMESPACE}}}{table}"):
            with located(f"annotation {table}"):
                entries[sp.Symbol(entry.get("state", ""))] = parse(entry.get("formula", ""), meanings)
    values = {s: reader.values[s] for s in map(sp.Symbol, reader.items) if s in reader.values} | reader.values
    defined = {sp.Symbol(n): f for n, f in meanings.items() if f != sp.Symbol(n) and (n in ruled or f.free_symbols)}
    title = source.getName() or source.getId() or default_name
    initial |= reader.starts
    own = {s: p for s, p in initial.items() if p in values and list(initial.values()).count(p) == 1}
    starts = {s: p for s, p in own.items() if s in reader.starts or s in tables["start_parameters"]}
    tables |= dict(definitions=defined, initial=initial, start_parameters=starts)
    model = Model(title, equations, values, free_from_initial=True, **tables)
    return model.with_infected(entry.get("state") for entry in tree.iter(f"{{{NAMESPACE}}}infected"))
