"""Which terms are new infections, and which states they draw on."""

from collections.abc import Sequence

import sympy as sp

from .errors import ModelError
from .expressions import terms
from .model import Formulas, Model


def _is_gain(term: sp.Expr, model: Model) -> bool:
    coefficient = term.as_independent(*model.states, as_Add=False)[0]
    value = coefficient.xreplace(model.values)
    return bool(value > 0) if value else not coefficient.could_extract_minus_sign()


def _is_crowded(part: sp.Expr, model: Model, by: Sequence[sp.Symbol]) -> bool:
    """Whether `part` is a gain with a factor such as (N - I - R) or (1 - A/K), which shrinks as one of `by` grows."""

    def is_room(factor: sp.Expr) -> bool:
        size, rest = factor.as_independent(*model.states, as_Add=True)
        shrinks = not any(_is_gain(term, model) for term in terms(rest, model.states))
        return size != 0 and _is_gain(size, model) and rest.has(*by) and shrinks

    return part.is_Mul and _is_gain(part, model) and any(map(is_room, part.args))


def new_infections(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The rate of new infections into each infected state.

    Unless the file says otherwise, these are the inflows proportional to an uninfected state, so
    shedding into a reservoir is a transfer. A negative term counts too where it takes infections
    back (-q*S*V) rather than removing the infected (-r*S*I/K, death by crowding).
    """
    if not model.infected:
        states = ", ".join(map(str, model.states))
        raise ModelError(f"say which of {states} are infected, with infected = [...] in the file or --infected A,B")
    if model.new_infections:
        return {state: model.new_infections.get(state, sp.S.Zero) for state in model.infected}
    healthy = [s for s in model.states if s not in model.infected]
    returned = {term for state in healthy for term in terms(model.equations[state], model.states)}

    def infecting(part: sp.Expr, state: sp.Symbol) -> sp.Expr:
        chosen, pieces = [], terms(part, model.states)
        for term in pieces:
            factors = {base for base, power in term.as_powers_dict().items() if not power.is_negative}
            if factors.intersection(healthy) and (_is_gain(term, model) or state not in factors or -term in returned):
                chosen.append(term)
        # Infected births p*I*(1 - S/K) are one flow, whose negative piece must not be taken alone.
        return sp.Add(*(pieces if chosen and _is_crowded(part, model, healthy) else chosen))

    parts = {state: sp.Add.make_args(model.equations[state]) for state in model.infected}
    split = {state: sp.Add(*(infecting(part, state) for part in parts[state])) for state in parts}
    if not any(sources(model, split).values()):  # (N - I - R) may stand for susceptibles that are not a state
        split = {s: sp.Add(*(part for part in parts[s] if _is_crowded(part, model, model.infected))) for s in parts}
    if not any(rate.has(*model.infected) for rate in split.values()):
        raise ModelError(
            f"no new infections, so no R0: no inflow to {', '.join(map(str, model.infected))} comes from contact with "
            "an uninfected state. Check the infected states, or name the terms in [new_infections]"
        )
    return split


def sources(model: Model, split: Formulas) -> dict[sp.Symbol, set[sp.Symbol]]:
    """The uninfected states that each infected state's cases come from, through the nearest new infections."""
    healthy, found = set(model.states) - set(split), {}
    for state, rate in split.items():
        gains = (term for term in terms(rate, model.states) if _is_gain(term, model))
        found[state] = healthy & {s for term in gains for s in sp.numer(term).free_symbols}
    for _ in split:
        found = {x: found[x] or {s for y in found if model.equations[x].has(y) for s in found[y]} for x in found}
    return found
