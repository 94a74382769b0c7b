"""Classes that carry the infection but are not listed as infected: a reservoir, or a remainder such as 1 - S - I.

To the analysis they look like a source of cases from outside. Stopping that source would give too small an R0.
"""

from collections.abc import Iterable, Sequence

import sympy as sp

from ...model.abbreviations import Names
from ...model.flows import Kind
from ...model.printing import to_text
from ...model.rates import Term, collected
from ...model.remainders import equation_to_add
from ...model.structure import Structure


def left_off_the_list(parts: Structure, states: Sequence[sp.Symbol]) -> str | None:
    """If these infected states are fed by an infected class that is not listed, which it is and what to do."""
    for state in states:
        if _is_fed_by_remainder(parts, state):
            return _about_remainder(parts, state)
    if not (sources := list(dict.fromkeys(each for state in states for each in _carriers(parts, state)))):
        return None
    names = " and ".join(map(str, sources))
    is_, it = ("are", "them") if sources[1:] else ("is", "it")
    return f"{names} {is_} fed by the infected, as a reservoir or a class that relapses is: list {it} as infected"


def _is_fed_by_remainder(parts: Structure, state: sp.Symbol) -> bool:
    """Whether an inflow falls as the susceptibles rise, as k*(1 - S - I - R) does, where that stands for E."""
    inflow = collected(parts.without_infection(parts.rates.terms[state]))
    caught = (s for s in parts.uninfected for t in parts.rates.terms[s] if not t.gain and t.drivers & parts.infected)
    return sp.S.One in inflow and any(s in inflow and not parts.rates.is_positive(inflow[s]) for s in caught)


def _about_remainder(parts: Structure, state: sp.Symbol) -> str:
    model = parts.model
    sums = sorted(model.equations[state].atoms(sp.Add) - {model.equations[state]}, key=sp.count_ops, reverse=True)
    for remainder in (each for each in sums if each.has(*parts.uninfected)):
        named = [name for name, formula in model.definitions.items() if formula == remainder]
        name = named[0] if named else Names(model).new("E", "latent")
        if addition := equation_to_add(name, remainder, model.equations, model.initial, model.infected):
            change = f"Take {name} out of [definitions]" if named else f"Write {name} in its place"
            return (
                f"{state} is fed by {to_text(remainder)}, which is an infected class with no equation of its own, and "
                f"R0 needs one. {change}, {addition}, and list {name} as infected"
            )
    return (
        f"{state} is fed by what the other states leave over, which is an infected class with no equation of its own. "
        "R0 needs one: make that class a state, and list it as infected"
    )


def _carriers(parts: Structure, state: sp.Symbol) -> list[sp.Symbol]:
    """The uninfected states through which infection comes back to the infected `state`, from the start of the way.

    Those are water that the ill contaminate, infected eggs, a stage that was forgotten, or the recovered who relapse.
    """
    fed = _fed_by_infection(parts, state)
    found: set[sp.Symbol] = set()
    gains = [term for term in parts.rates.terms[state] if term.gain and not term.drivers & parts.infected]
    while further := (_drivers(gains) & fed) - found:
        found |= further
        gains = [term for each in further for term in parts.rates.terms[each] if term.gain]
    return [each for each in parts.uninfected if each in found]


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
