"""States that carry the infection but are not listed as infected, such as a reservoir that was left out.

To the analysis they look like a source of cases from outside. Stopping that source would give too small an R0.
"""

from collections.abc import Iterable

import sympy as sp

from ...model.flows import Kind
from ...model.rates import Term
from ...model.structure import Structure


def carriers(parts: Structure, state: sp.Symbol) -> list[sp.Symbol]:
    """The uninfected states through which infection comes back to the infected `state`, from the start of the way.

    Those are water that the ill contaminate, infected eggs, a stage that was forgotten, or the recovered who relapse.
    """
    fed, found = _fed_by_infection(parts, state), set()
    gains = [term for term in parts.rates.terms[state] if term.gain and not term.drivers & parts.infected]
    while further := (_drivers(gains) & fed) - found:
        found |= further
        gains = [term for each in further for term in parts.rates.terms[each] if term.gain]
    return [each for each in parts.uninfected if each in found]


def advice_to_list(states: list[sp.Symbol]) -> str:
    """What to do about `carriers`."""
    names = " and ".join(map(str, states))
    is_, it = ("are", "them") if states[1:] else ("is", "it")
    return f"{names} {is_} fed by the infected, as a reservoir or a class that relapses is: list {it} as infected"


def _drivers(terms: Iterable[Term]) -> set[sp.Symbol]:
    return {state for term in terms for state in term.drivers}


def _fed_by_infection(parts: Structure, target: sp.Symbol) -> set[sp.Symbol]:
    """The uninfected states that the infected fill, themselves or through other such states, but for the hosts."""
    candidates = set(parts.uninfected) - _hosts(parts, target)
    fed: set[sp.Symbol] = set()
    while further := {s for s in candidates - fed if _drivers(_gains(parts, s)) & (parts.infected | fed)}:
        fed |= further
    return fed


def _gains(parts: Structure, state: sp.Symbol) -> list[Term]:
    return [term for term in parts.rates.terms[state] if term.gain]


def _hosts(parts: Structure, target: sp.Symbol) -> set[sp.Symbol]:
    """The susceptibles. They too gain from the infected, by recovery and by births.

    Of the states that lose members by contact, they are those with a supply of their own, the first of all, and the
    first that feeds `target`. Any other is a class such as the recovered, which can be infected again.
    """
    losers = [state for state in parts.uninfected if _contacts(parts, state)]
    losers.sort(key=lambda state: bool(parts.sources(state, Kind.SHEDDING)))  # germs that are swallowed come last
    entering = {term.kernel for term in _gains(parts, target)}
    feeding = [state for state in losers if _contacts(parts, state) & entering]
    supplied = {state for state in losers if any(not term.drivers & parts.infected for term in _gains(parts, state))}
    return {*losers[:1], *feeding[:1], *supplied}


def _contacts(parts: Structure, state: sp.Symbol) -> set[sp.Expr]:
    """The kernels of those losses of a state that another state causes."""
    losses = (term for term in parts.rates.terms[state] if not term.gain)
    return {term.kernel for term in losses if state in term.drivers and (term.drivers & parts.rates.states) - {state}}
