"""Whether a state without infection has anybody to infect, and why a model may have no such state."""

from collections.abc import Collection

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from ...model.errors import ModelError, advice_to_set
from ...model.flows import Flow, Kind
from ...model.printing import to_text
from ...model.rates import as_formula, collected, combination
from ...model.structure import Structure
from ..reproduction.new_infections import Infections
from .inflows import stopping_parameters


class NobodyToInfect(ModelError):
    """No disease-free equilibrium has the susceptibles that the infection needs. The start may still have them."""


def can_be_infected(cases: Infections, empty: Collection[sp.Symbol]) -> bool:
    """Whether infection can go round where these uninfected states are 0. With vectors but no hosts, it cannot."""
    if cases.susceptibles and set(cases.susceptibles) <= set(empty):
        return False
    return not empty or _goes_round(cases, empty) or not _goes_round(cases, ())


def _goes_round(cases: Infections, empty: Collection[sp.Symbol]) -> bool:
    """Whether some loop of gains among the infected states holds a new infection."""
    parts = cases.parts

    def links(terms_by_state: dict) -> set[tuple[sp.Symbol, sp.Symbol]]:
        gains = ((state, term) for state in parts.infected for term in terms_by_state[state] if term.gain)
        kept = ((state, term) for state, term in gains if term.factors.isdisjoint(empty))
        return {(source, state) for state, term in kept for source in term.drivers & parts.infected}

    loops = strongly_connected_components((list(parts.infected), list(links(parts.rates.terms))))
    return any(source in loop and state in loop for source, state in links(cases.terms) for loop in loops)


def born_per_head(cases: Infections) -> list[sp.Symbol]:
    """The susceptible states whose births, like their deaths, are in proportion to the population."""
    parts = cases.parts

    def is_exponential(state: sp.Symbol) -> bool:
        population = _upstream(parts, {state}) - {None}
        shed = (flow.shedding for flow in _flows_without_infection(parts) if flow.target in population)
        own = (term.gain and term.kernel == member for member in population for term in parts.rates.terms[member])
        has_births = any(shed) or any(own)
        return has_births and all(kernel.is_Symbol for member in population for kernel in parts.infection_free[member])

    return list(filter(is_exponential, cases.susceptibles))


def nobody_to_infect(cases: Infections, empty: Collection[sp.Symbol]) -> NobodyToInfect:
    """The error for a model in which these susceptible states are 0 or less at rest, with the cause and a way out."""
    causes = (_outflow_from_nothing(cases.parts), _unbalanced(cases, empty), _drained(cases, empty))
    cause = next(filter(None, causes), "without infection it dies out or grows")
    names = ", ".join(str(state) for state in cases.parts.uninfected if state in empty)
    return NobodyToInfect(f"no disease-free equilibrium has {names} above 0: {cause}")


def _flows_without_infection(parts: Structure) -> list[Flow]:
    """The flows among the uninfected, and in and out of them, that run at the model's values when nobody is ill."""
    apart = (flow for flow in parts.flows if parts.infected.isdisjoint({flow.source, flow.target}))
    return [flow for flow in apart if parts.emptied(flow.rate).xreplace(parts.model.values) != 0]


def _upstream(parts: Structure, states: Collection[sp.Symbol]) -> set[sp.Symbol | None]:
    """These states, and all that feed them when nobody is infected. None stands for the outside."""
    flows, pool = _flows_without_infection(parts), set(states)
    while further := {flow.source for flow in flows if flow.target in pool - {None}} - pool:
        pool |= further
    return pool


def _outflow_from_nothing(parts: Structure) -> str | None:
    for state in parts.uninfected:
        losses = parts.without_infection(term for term in parts.rates.terms[state] if not term.gain)
        outflow = -as_formula(collected(losses)).xreplace({state: sp.S.Zero})
        if state in parts.live and outflow.xreplace(parts.model.values) != 0 and not outflow.has(sp.nan, sp.zoo):
            return (
                f"the outflow {to_text(outflow)} goes on when {state} is empty, and so takes it below 0. "
                f"Make that outflow smaller than the inflow, or in proportion to {state}"
            )
    return None


def _unbalanced(cases: Infections, empty: Collection[sp.Symbol]) -> str | None:
    if not any(state in empty for state in born_per_head(cases)):
        return None
    return (
        "births and deaths are both in proportion to the population and they differ, so without infection it dies "
        "out or grows. To get an R0, make their rates equal, or write the equations for shares of the population"
    )


def _drained(cases: Infections, empty: Collection[sp.Symbol]) -> str | None:
    """For susceptibles that leave for good, and that nobody replaces."""
    parts, flows = cases.parts, _flows_without_infection(cases.parts)
    pool = _upstream(parts, empty)
    is_supplied = None in pool or any(flow.shedding and flow.target in pool for flow in flows)
    exits = [flow for flow in flows if flow.source in empty and not flow.shedding]
    if is_supplied or not exits:
        return None
    outflow = sp.Add(*(parts.emptied(flow.rate) for flow in exits))
    is_kept = all(flow.kind is Kind.MOVE for flow in exits)
    cause = (
        "the population is constant without infection, but" if is_kept else "nothing makes up for those who leave, and"
    )
    sources = ", ".join(dict.fromkeys(str(flow.source) for flow in exits))
    cause += f" the outflow {to_text(outflow)} empties {sources} for good"
    if stopped := stopping_parameters(cases, combination(outflow, parts.rates.states)):
        return f"{cause}. Stop the outflow ({advice_to_set(dict.fromkeys(stopped, 0))}) to find R0 at the start"
    return cause
