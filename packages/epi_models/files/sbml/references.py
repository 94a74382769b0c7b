"""Checks that each id of an SBML model is declared once, and that what uses it may do so.

Left unchecked, a misspelled id drops a term or a rule in silence. Faults that leave the meaning plain pass:
a parameter that has a rule but is marked constant, say.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from ...model.errors import ModelError, located, unknown
from .mathml import libsbml


def quantities(source: libsbml.Model) -> list[libsbml.SBase]:
    """The species, parameters and compartments."""
    return [*source.getListOfSpecies(), *source.getListOfParameters(), *source.getListOfCompartments()]


def participants(reaction: libsbml.Reaction) -> Iterator[tuple[int, libsbml.SpeciesReference]]:
    """Each reactant with the sign -1, and each product with the sign +1."""
    yield from ((-1, reference) for reference in reaction.getListOfReactants())
    yield from ((1, reference) for reference in reaction.getListOfProducts())


def named_references(source: libsbml.Model) -> list[libsbml.SpeciesReference]:
    """The reactants and products that have an id, which stands for their stoichiometry."""
    return [each for reaction in source.getListOfReactions() for _, each in participants(reaction) if each.getId()]


def local_parameters(reaction: libsbml.Reaction) -> list[libsbml.Parameter]:
    """The parameters that only this reaction's kinetic law can see."""
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(index) for index in range(law.getNumParameters())]


def check_references(source: libsbml.Model) -> None:
    """Raise a ModelError that names the first id at fault."""
    if any(rule.isAlgebraic() for rule in source.getListOfRules()):
        raise ModelError("it has an algebraic rule, which is not supported")
    settable = [item.getId() for item in (*quantities(source), *named_references(source))]
    others = [item.getId() for item in (*source.getListOfReactions(), *source.getListOfFunctionDefinitions())]
    if "" in (*settable, *others):
        raise ModelError("a species, parameter, compartment, reaction or function has no id")
    check_once([*settable, *others], "two things share the id")
    _check_rules(source, settable)
    for species in source.getListOfSpecies():
        if source.getCompartment(species.getCompartment()) is None:
            known = [compartment.getId() for compartment in source.getListOfCompartments()]
            raise ModelError(f"{species.getId()}: {unknown('compartment', species.getCompartment(), known)}")
    for reaction in source.getListOfReactions():
        with located(f"reaction {reaction.getId()}"):
            _check_reaction(source, reaction)


def check_once(ids: Iterable[str], fault: str) -> None:
    """Raise a ModelError if an id occurs twice."""
    for name, count in Counter(ids).items():
        if count > 1:
            raise ModelError(f"{fault} {name!r}")


def _check_rules(source: libsbml.Model, settable: Collection[str]) -> None:
    ruled = [rule.getVariable() for rule in source.getListOfRules()]
    started = [assignment.getSymbol() for assignment in source.getListOfInitialAssignments()]
    assigned = [rule.getVariable() for rule in source.getListOfRules() if rule.isAssignment()]
    for kind, names in (("a rule", ruled), ("an initial assignment", started)):
        for name in names:
            if name not in settable:
                raise ModelError(f"{kind} sets an {unknown('id', name, settable)}")
    check_once(ruled, "two rules set")
    check_once(started, "two initial assignments set")
    check_once([*assigned, *started], "both an assignment rule and an initial assignment set")


def _check_reaction(source: libsbml.Model, reaction: libsbml.Reaction) -> None:
    check_once((parameter.getId() for parameter in local_parameters(reaction)), "two local parameters share the id")
    for _, reference in participants(reaction):
        name = reference.getSpecies()
        if (species := source.getSpecies(name)) is None:
            raise ModelError(unknown("species", name, [each.getId() for each in source.getListOfSpecies()]))
        if not species.getBoundaryCondition() and (species.getConstant() or source.getRuleByVariable(name)):
            held = "is constant" if species.getConstant() else "has a rule"
            raise ModelError(f'it changes {name}, which {held}; if it should not, give {name} boundaryCondition="true"')
