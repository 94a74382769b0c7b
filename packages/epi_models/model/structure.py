"""What the equations say before anything is solved: the flows, the conserved totals and the counters.

`structure(model)` reads them once. The analysis asks it, and picks no equation apart itself.
"""

import functools
from collections.abc import Collection, Iterable

import sympy as sp

from .flows import Flow, Kind, flows
from .model import Model
from .rates import MODELS_KEPT, Combination, Rates, Term, rates_of
from .totals import Total, conserved_totals


class Structure:
    """The parts of one model, by name. Each is worked out when it is first asked for."""

    def __init__(self, rates: Rates) -> None:
        self.rates = rates
        self.model = rates.model  #: with each switch on parameters alone settled
        self.infected = frozenset(self.model.infected)
        self.uninfected = [state for state in self.model.states if state not in self.infected]

    @functools.cached_property
    def flows(self) -> list[Flow]:
        """Every flow, with its kind."""
        return flows(self.model)

    def sources(self, state: sp.Symbol, *kinds: Kind) -> set[sp.Symbol]:
        """The states from which a flow of one of these kinds enters `state`."""
        return {flow.source for flow in self.flows if flow.target == state and flow.kind in kinds}

    def downstream(self, states: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        """The states that the members of `states` can reach, these included."""
        moves = [flow for flow in self.flows if flow.kind not in (Kind.SHEDDING, Kind.DEPARTURE)]
        reached = set(states)
        while further := {flow.target for flow in moves if flow.source in reached} - reached:
            reached |= further
        return reached

    @functools.cached_property
    def at_values(self) -> dict[sp.Symbol, Combination]:
        """Each rate at the model's values."""
        return {
            state: self.rates.at_values((term.coefficient, term.kernel) for term in terms)
            for state, terms in self.rates.terms.items()
        }

    @functools.cached_property
    def counters(self) -> list[sp.Symbol]:
        """The uninfected states that feed back on nothing, such as cumulative deaths."""
        uses = {state: set().union(*(k.free_symbols for k in rate)) for state, rate in self.at_values.items()}
        while idle := set(uses).difference(self.infected, *uses.values()):
            uses = {state: used for state, used in uses.items() if state not in idle}
        return [state for state in self.model.states if state not in uses]

    @functools.cached_property
    def live(self) -> list[sp.Symbol]:
        """The states that are not counters."""
        return [state for state in self.model.states if state not in self.counters]

    @functools.cached_property
    def totals(self) -> list[Total]:
        """The totals of live states that are conserved at the model's values."""
        return conserved_totals({state: self.at_values[state] for state in self.live})

    def emptied(self, formula: sp.Expr) -> sp.Expr:
        """A formula with nobody infected. A power such as I^p vanishes, unless p is 0."""
        empty = formula.xreplace(dict.fromkeys(self.infected & formula.free_symbols, sp.S.Zero))
        if empty.has(sp.Min, sp.Max, sp.Piecewise):
            empty = self.by_signs(empty)
        powers = (power for power in empty.atoms(sp.Pow) if power.base == 0)
        return empty.xreplace({power: sp.S.Zero if self._vanishes(power) else sp.S.One for power in powers})

    def by_signs(self, formula: sp.Basic) -> sp.Basic:
        """A formula or a condition, less what the parameters' being positive decides: min(0, r*cap) is 0."""
        values, signed = self.model.values, self.model.may_be_negative
        positive = (p for p in formula.free_symbols if values.get(p, 0) != 0 and p not in signed)
        marked = {parameter: sp.Dummy(positive=True) for parameter in positive}
        return formula.xreplace(marked).xreplace({mark: parameter for parameter, mark in marked.items()})

    def _vanishes(self, power: sp.Pow) -> bool:
        return power.exp.xreplace(self.model.values) != 0

    def without_infection(self, terms: Iterable[Term]) -> list[tuple[sp.Expr, sp.Expr]]:
        """The coefficient and the kernel of each term that is left when nobody is infected."""
        left = ((term.coefficient, self.emptied(term.kernel)) for term in terms)
        return [
            (coefficient * part.coefficient, part.kernel)
            for coefficient, kernel in left
            for part in self.rates.read(kernel)
        ]

    @functools.cached_property
    def infection_free(self) -> dict[sp.Symbol, Combination]:
        """Each rate with nobody infected, at the model's values."""
        return {state: self.rates.at_values(self.without_infection(terms)) for state, terms in self.rates.terms.items()}

    def infection_free_totals(self, apart_from: Collection[sp.Symbol] = ()) -> list[Total]:
        """The totals of live states that are conserved while nobody is infected. In a closed SIR model, S is one."""
        members = (state for state in self.live if state not in self.infected and state not in apart_from)
        return conserved_totals({state: self.infection_free[state] for state in members})


def structure(model: Model) -> Structure:
    """The structure of a model. Asking again, also with `structure(model).model`, gives the same object."""
    return _structure(rates_of(model))


_structure = functools.lru_cache(maxsize=MODELS_KEPT)(Structure)
