"""What each id of an SBML model stands for, as a formula in states, parameters and time.

Functions, local parameters and initial assignments are written out here, and not by libsbml's converters. That
keeps them under the size limits, keeps names from clashing, and keeps a start tied to its parameters.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import sympy as sp

from ...model.errors import ModelError, advice_without_values, located, unknown
from ...model.limits import MAX_NESTING, bounded
from ...model.operations import Term, as_number
from ...model.values import exact
from ..tables import MAX_NAMES, MAX_STATES
from .mathml import TIME, libsbml, rational, to_sympy
from .references import local_parameters, named_references, participants, quantities

_MAX_QUESTIONS = 10 * MAX_NAMES  # a function is written out afresh for each list of arguments


class _Question(NamedTuple):
    name: str
    arguments: tuple[Term, ...]
    start: bool


class Quantities:
    """Resolves each id on demand. A state, and a quantity that events set, stands for its own symbol."""

    def __init__(self, source: libsbml.Model, switched: Collection[str], symbolic: bool) -> None:
        self.source, self.switched, self.symbolic = source, switched, symbolic
        self.items: dict[str, libsbml.SBase] = {item.getId(): item for item in quantities(source)}
        self.references = {reference.getId(): reference for reference in named_references(source)}
        self.items |= {name: each for name, each in self.references.items() if self._is_set_elsewhere(name)}
        self.locals = {reaction.getId(): self._promoted(reaction) for reaction in source.getListOfReactions()}
        self.states = [name for name in self.items if self._moves(name)]
        if not 0 < len(self.states) <= MAX_STATES or len(self.items) > MAX_NAMES:
            limits = f"the limits are 1 to {MAX_STATES}, and {MAX_NAMES} names"
            raise ModelError(f"it has {len(self.states)} states; {limits}")
        self.values: dict[sp.Symbol, sp.Expr] = {}  #: the parameters met so far
        self.starts: dict[sp.Symbol, sp.Symbol] = {}  #: the parameter that holds a start, where a formula uses it
        self._answers: dict[_Question, Term] = {}
        self._open: set[_Question] = set()

    def _is_set_elsewhere(self, name: str) -> bool:
        assigned = self.source.getRuleByVariable(name) or self.source.getInitialAssignment(name)
        return bool(assigned) or name in self.switched

    def _promoted(self, reaction: libsbml.Reaction) -> dict[str, str]:
        """Make the reaction's local parameters global, and return the name that each has then."""
        names = {}
        for parameter in local_parameters(reaction):
            name = names[parameter.getId()] = self._unused(f"{reaction.getId()}_{parameter.getId()}")
            self.items[name] = parameter
        return names

    def _unused(self, name: str) -> str:
        taken = (self.items, self.references)
        while any(name in names for names in taken) or self.source.getReaction(name) or self._function(name):
            name += "_"
        return name

    def _function(self, name: str) -> libsbml.FunctionDefinition | None:
        return self.source.getFunctionDefinition(name)

    def _moves(self, name: str) -> bool:
        if rule := self.source.getRuleByVariable(name):
            return rule.isRate()
        item = self.items[name]
        return isinstance(item, libsbml.Species) and not (item.getBoundaryCondition() or item.getConstant())

    def new_parameter(self, name: str, value: sp.Expr) -> sp.Symbol:
        """A parameter for a number that has no id in the file. It gets `name`, or the nearest that is free."""
        while sp.Symbol(name := self._unused(name)) in self.values:
            name += "_"
        self.values[sp.Symbol(name)] = exact(value, signed=True)
        return sp.Symbol(name)

    def is_idle(self, name: str) -> bool:
        """Whether this is a parameter with no finite value, which is no fault unless a formula uses it."""
        item = self.items[name]
        if not isinstance(item, libsbml.Parameter) or self.source.getRuleByVariable(name):
            return False
        return not item.isSetValue() or not (math.isfinite(item.getValue()) or self.source.getInitialAssignment(name))

    def varies(self, formula: Term) -> bool:
        """Whether a formula can change in the course of a run."""
        return any(s == TIME or s.name in self.states or s.name in self.switched for s in formula.free_symbols)

    def resolve(self, name: str, *arguments: Term, start: bool = False) -> Term:
        """The formula that a name or a call stands for; with `start`, its value at time 0."""
        if name == TIME.name:
            return sp.S.Zero if start else TIME
        question = _Question(name, arguments, start)
        if question in self._open:
            raise ModelError(f"{name} is defined in terms of itself")
        if question not in self._answers:
            if len(self._open) > MAX_NESTING or len(self._answers) > _MAX_QUESTIONS:
                raise ModelError("definitions are nested or repeated past the limit")
            self._open.add(question)
            with located(name):
                self._answers[question] = bounded(self._meaning(*question))
            self._open.remove(question)
        return self._answers[question]

    def formula(self, node: libsbml.ASTNode | None, start: bool = False) -> sp.Expr:
        """The quantity that a syntax tree stands for; with `start`, its value at time 0."""
        return as_number(to_sympy(node, self._at_start if start else self.resolve))

    def _at_start(self, name: str, *arguments: Term) -> Term:
        """A start that a formula uses becomes a parameter, so that N = S + I + R follows a change to it."""
        value = self.resolve(name, *arguments, start=True)
        if name in self.states and value in self.values:
            self.starts[sp.Symbol(name)] = value
        elif (name in self.states or name in self.switched) and value.is_number:
            if sp.Symbol(name) not in self.starts:
                self.starts[sp.Symbol(name)] = self.new_parameter(f"initial_{name}", value)
            return self.starts[sp.Symbol(name)]
        return value

    def before_events(self, name: str) -> sp.Expr:
        """The value of a quantity that events set, until the first of them."""
        return self._at_start(name)

    def _meaning(self, name: str, arguments: tuple[Term, ...], start: bool) -> Term:
        if function := self._function(name):
            return self._call(function, arguments, start)
        if name not in self.items and name not in self.references and name not in self.locals:
            raise ModelError(unknown("function" if arguments else "id", name, [] if arguments else self.items))
        if arguments:
            raise ModelError("is called as a function, but is none")
        if name in self.locals:
            return self._flux(self.source.getReaction(name), start)
        if name not in self.items:
            return self._stoichiometry(self.references[name])
        if name in self.states or name in self.switched:
            return self._first_value(name) if start else sp.Symbol(name)
        if rule := self.source.getAssignmentRule(name):
            value = self.formula(rule.getMath())
            return self._named(name, value) if value.is_number else self.formula(rule.getMath(), start)
        return self._constant(name, start)

    def _named(self, name: str, value: sp.Expr) -> sp.Expr:
        """A number becomes a parameter of this name. A formula stays as it is."""
        if not value.is_number:
            return value
        self.values[sp.Symbol(name)] = exact(value, signed=True)
        return sp.Symbol(name)

    def _call(self, function: libsbml.FunctionDefinition, arguments: tuple[Term, ...], start: bool) -> Term:
        names = [function.getArgument(index).getName() for index in range(function.getNumArguments())]
        if len(names) != len(arguments):
            raise ModelError(f"takes {len(names)} arguments, not {len(arguments)}")
        bound = dict(zip(names, arguments, strict=True))
        outer = self._at_start if start else self.resolve
        return to_sympy(
            function.getBody(), lambda n, *given: bound[n] if n in bound and not given else outer(n, *given)
        )

    def _flux(self, reaction: libsbml.Reaction, start: bool) -> sp.Expr:
        if not reaction.isSetKineticLaw():
            raise ModelError("a reaction needs a kinetic law")
        local = self.locals[reaction.getId()]
        outer = self._at_start if start else self.resolve
        law = reaction.getKineticLaw().getMath()
        return as_number(to_sympy(law, lambda name, *given: outer(name if given else local.get(name, name), *given)))

    def _constant(self, name: str, start: bool) -> sp.Expr:
        """A quantity that no rule, reaction or event changes."""
        item = self.items[name]
        if isinstance(item, libsbml.Compartment) and not self.source.getInitialAssignment(name):
            return self._first_value(name)
        if isinstance(item, libsbml.Species) and self.varies(size := self.size(item)):
            # It is the amount that stays constant. So the id is a definition, and a parameter holds its start.
            if sp.Symbol(name) not in self.starts and (first := self._first_value(name)).is_number:
                self.starts[sp.Symbol(name)] = self.new_parameter(f"initial_{name}", first)
            value = self.starts.get(sp.Symbol(name)) or self._first_value(name)
            return value if start else value * self.size(item, start=True) / size
        return self._named(name, self._first_value(name))

    def _first_value(self, name: str) -> sp.Expr:
        item = self.items[name]
        if assignment := self.source.getInitialAssignment(name):
            return self.formula(assignment.getMath(), start=True)
        if isinstance(item, libsbml.Compartment):
            return rational(item.getSize()) if item.isSetSize() else sp.S.One
        if isinstance(item, libsbml.SpeciesReference):
            return self._stoichiometry(item)
        if isinstance(item, libsbml.Species) and item.isSetInitialAmount():
            return rational(item.getInitialAmount()) / self.size(item, start=True)
        if isinstance(item, libsbml.Species) and item.isSetInitialConcentration():
            amount = rational(item.getInitialConcentration()) * self.resolve(item.getCompartment(), start=True)
            return amount / self.size(item, start=True)
        if isinstance(item, libsbml.Parameter) and item.isSetValue():
            return rational(item.getValue())
        if not self.symbolic:
            raise ModelError(f"the value is missing; give one, or {advice_without_values()}")
        unvalued = sp.Symbol(self._unused(f"initial_{name}") if self.varies(sp.Symbol(name)) else name)
        return self.values.setdefault(unvalued, unvalued)

    def size(self, species: libsbml.Species, start: bool = False) -> sp.Expr:
        """What a species' amount is divided by to give the value that its id stands for."""
        compartment = self.source.getCompartment(species.getCompartment())
        is_point = compartment.getLevel() < 3 and compartment.getSpatialDimensionsAsDouble() == 0
        if species.getHasOnlySubstanceUnits() or is_point:
            return sp.S.One
        return self.resolve(compartment.getId(), start=start)

    def rate(self, name: str) -> sp.Expr:
        """A state's rate of change: its rate rule, or else what the reactions bring and take."""
        if rule := self.source.getRateRule(name):
            with located(name):
                return self.formula(rule.getMath())
        species = self.items[name]
        if self.varies(size := self.size(species)):
            raise ModelError(f"{name}: the compartment {species.getCompartment()} changes size, which is not supported")
        factor = species.getConversionFactor() or self.source.getConversionFactor()
        scale = (self.resolve(factor) if factor else 1) / size
        flows = [
            sign * self._count(reference) * self.resolve(reaction.getId()) * scale
            for reaction in self.source.getListOfReactions()
            for sign, reference in participants(reaction)
            if reference.getSpecies() == name
        ]
        with located(name):
            return bounded(sp.Add(*flows))

    def _count(self, reference: libsbml.SpeciesReference) -> sp.Expr:
        if reference.getId() in self.items:
            return self.resolve(reference.getId())
        with located(f"the stoichiometry of {reference.getSpecies()}"):
            return self._stoichiometry(reference)

    def _stoichiometry(self, reference: libsbml.SpeciesReference) -> sp.Expr:
        if reference.isSetStoichiometryMath():
            return self.formula(reference.getStoichiometryMath().getMath())
        # libsbml keeps a rational <stoichiometryMath> as Level 1 does: as a stoichiometry and a denominator.
        given = reference.isSetStoichiometry() or reference.getLevel() < 3
        return bounded((rational(reference.getStoichiometry()) if given else sp.S.One) / reference.getDenominator())
