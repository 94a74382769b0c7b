"""Inflows to the infected states when nobody is infected, such as imported cases, and the advice for each."""

import sympy as sp

from ...model.errors import ModelError, advice_to_set
from ...model.printing import to_text
from ...model.rates import Combination, as_formula, collected
from ..reproduction.new_infections import Infections
from ..reproduction.unlisted_states import left_off_the_list


def refuse_inflows(cases: Infections) -> None:
    """Raise a ModelError, with the way out, if an infected state fills when nobody is infected."""
    gains = {state: gain for state in cases.parts.model.infected if (gain := _inflow(cases, state))}
    for state, gain in gains.items():
        if cause := _fault_in_the_list(cases, state, gain):
            raise ModelError(cause)
    if gains:
        (state, gain), zeros = next(iter(gains.items())), dict.fromkeys(inflows_to_stop(cases), 0)
        fix = f"Set that inflow to 0 ({advice_to_set(zeros)})" if zeros else "Take that inflow out"
        lasts = sp.S.One in gain  # an inflow from a state ends if that empties, which may leave an equilibrium
        lacking = "disease-free equilibrium" if lasts else "R0"
        raise ModelError(f"{_has(state, gain)}, so there is no {lacking}. {fix} to find the threshold without it")


def inflows_to_stop(cases: Infections) -> list[sp.Symbol]:
    """The parameters that bring cases in from outside. Empty unless all inflows are such, and these stop them."""
    gains = {state: gain for state in cases.parts.model.infected if (gain := _inflow(cases, state))}
    if any(_fault_in_the_list(cases, state, gain) for state, gain in gains.items()):
        return []
    each = [stopping_parameters(cases, gain) for gain in gains.values()]
    return sorted({parameter for parameters in each for parameter in parameters}, key=str) if all(each) else []


def _inflow(cases: Infections, state: sp.Symbol) -> Combination:
    """What an infected state gains when nobody is infected, without the terms that the model's values switch off."""
    parts = cases.parts
    if not parts.infection_free[state]:
        return {}
    pairs = parts.without_infection(parts.rates.terms[state])
    return collected(pair for pair in pairs if parts.rates.at_values([pair]))


def _has(state: sp.Symbol, gain: Combination) -> str:
    if all(coefficient.could_extract_minus_sign() for coefficient in gain.values()):
        return f"{state} has the outflow {to_text(-as_formula(gain))} even when it is empty"
    return f"{state} has the inflow {to_text(as_formula(gain))} even when nobody is infected"


def _fault_in_the_list(cases: Infections, state: sp.Symbol, gain: Combination) -> str | None:
    """The message for an inflow that does not come from outside, but from an infected class that is not listed."""
    if as_formula(gain).has(sp.nan, sp.zoo):
        return f"the rate of {state} is undefined when nobody is infected, so there is no R0"
    if cause := left_off_the_list(cases.parts, [state]):
        return f"{_has(state, gain)}, so there is no R0. {cause}"
    return None


def stopping_parameters(cases: Infections, flow: Combination) -> list[sp.Symbol]:
    """Parameters that stop `flow` when they are 0, and as little else as may be. Empty if none do.

    Of p*A, a share of the arrivals, that is p: with A = 0 nobody would be left.
    """
    parts = cases.parts

    def harm(parameter: sp.Symbol) -> tuple[int, int, str]:
        stopped = sum(_stops(parameter, term.coefficient) for terms in parts.rates.terms.values() for term in terms)
        return stopped, sum(rate.count(parameter) for rate in parts.model.equations.values()), parameter.name

    chosen = set()
    for summand in sp.Add.make_args(sp.Add(*(sp.expand_mul(coefficient) for coefficient in flow.values()))):
        able = [p for p in summand.free_symbols if _stops(p, summand) and not _is_vital(cases, p)]
        if not able:
            return []
        chosen.add(min(able, key=harm))
    return sorted(chosen, key=str)


def _stops(parameter: sp.Symbol, coefficient: sp.Expr) -> bool:
    return coefficient.xreplace({parameter: sp.S.Zero}) == 0


def _is_vital(cases: Infections, parameter: sp.Symbol) -> bool:
    """Whether without `parameter` no susceptible would arrive, or a route from case to case would be closed."""
    parts = cases.parts
    arrivals = [t for state in cases.susceptibles for t in parts.rates.terms[state] if t.gain and t.kernel == 1]
    routes = [t for state in parts.infected for t in parts.rates.terms[state] if t.gain and t.drivers & parts.infected]
    ends_arrivals = bool(arrivals) and all(_stops(parameter, term.coefficient) for term in arrivals)
    return ends_arrivals or any(_stops(parameter, term.coefficient) for term in routes)
