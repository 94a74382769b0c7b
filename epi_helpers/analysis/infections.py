"""Which terms are new infections, and which states they draw on."""

import sympy as sp

from ..model.errors import ModelError
from ..model.expressions import terms
from ..model.flows import flows
from ..model.model import Formulas, Model


def _is_gain(term: sp.Expr, model: Model) -> bool:
    coefficient = term.as_independent(*model.states, as_Add=False)[0]
    value = coefficient.xreplace(model.values)
    return bool(value > 0) if value else not coefficient.could_extract_minus_sign()


def _room(part: sp.Expr, model: Model) -> sp.Expr:
    """The factors of a product that shrink as states grow, such as (N - I - R) or (1 - x); 1 if it has none."""

    def shrinks(factor: sp.Expr) -> bool:
        size, rest = factor.as_independent(*model.states, as_Add=True)
        gains = (_is_gain(term, model) for term in terms(rest, model.states))
        return size != 0 and rest != 0 and _is_gain(size, model) and not any(gains)

    return sp.Mul(*filter(shrinks, part.args)) if part.is_Mul else sp.S.One


def _factors(term: sp.Expr) -> set[sp.Expr]:
    return {base for base, power in term.as_powers_dict().items() if not power.is_negative}


def _default_split(model: Model, state: sp.Symbol) -> sp.Expr:
    healthy = [s for s in model.states if s not in model.infected]
    returned = {term for s in healthy for term in terms(model.equations[s], model.states)}
    gains = [term.free_symbols for term in terms(model.equations[state], model.states) if _is_gain(term, model)]
    chosen = []
    for part in sp.Add.make_args(model.equations[state]):
        room = _room(part, model)  # it scales a flow, and its pieces are not flows of their own
        for term in terms(part / room, model.states):
            if _factors(term).intersection(healthy):
                taken_back = -term * room in returned and any(gain <= term.free_symbols for gain in gains)
                infects = _is_gain(term, model) or state not in _factors(term) or taken_back
            else:  # births into a stage that the infected and the uninfected crowd together
                infects = room.has(*healthy) and room.has(*model.infected) and _is_gain(term, model)
                infects = infects and state not in _factors(term)
            chosen += terms(term * room, model.states) if infects else []
    return sp.Add(*chosen)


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
    split = {state: _default_split(model, state) for state in model.infected}
    if not susceptibles(model, split):  # (N - I - R) may stand for susceptibles that are not a state
        for state in split:
            parts = (part for part in sp.Add.make_args(model.equations[state]) if _is_gain(part, model))
            split[state] = sp.Add(*(part for part in parts if _room(part, model).has(*model.infected)))
    if not any(rate.has(*model.infected) for rate in split.values()):
        raise ModelError(
            f"no new infections, so no R0: no inflow to {', '.join(map(str, model.infected))} comes from contact with "
            "an uninfected state. Check the infected states, or name the terms in [new_infections]"
        )
    return split


def _gains(rate: sp.Expr, model: Model) -> set[sp.Expr]:
    """The terms that add to `rate`, without their coefficients."""
    return {t.as_independent(*model.states, as_Add=False)[1] for t in terms(rate, model.states) if _is_gain(t, model)}


def susceptibles(model: Model, split: Formulas) -> list[sp.Symbol]:
    """The uninfected states that new infections grow with."""
    gains = [sp.numer(gain) for rate in split.values() for gain in _gains(rate, model)]
    return [s for s in model.states if s not in split and any(gain.has(s) for gain in gains)]


def origins(model: Model) -> list[tuple[sp.Symbol, set[sp.Symbol]]]:
    """Each infected state, with the susceptible states that its members once left. A reservoir has none.

    A state comes again with what its members took up once infected, such as a free bed.
    """
    split = {state: rate.xreplace(model.values) for state, rate in new_infections(model).items()}
    losses = {state: _gains(-rate.xreplace(model.values), model) for state, rate in model.equations.items()}
    used = {x: {s for s in losses if s != x and losses[s] & _gains(rate, model)} for x, rate in split.items()}
    moves = {(f.source, f.target) for f in flows(model) if not f.shedding} | {(y, x) for x in used for y in used[x]}
    found = {x: used[x] if used[x].isdisjoint(split) else set() for x in split}
    taken = [(x, used[x] - set(split)) for x in split if not found[x]]
    for _ in split:
        found = {x: found[x] or {s for y in found if (y, x) in moves for s in found[y]} for x in found}
    return [*found.items(), *taken]
