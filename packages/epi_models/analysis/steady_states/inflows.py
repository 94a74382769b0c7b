"""Flows that leave a model with no disease-free state, such as imported cases, and the advice for each."""

import sympy as sp

from ...model.errors import ModelError
from ...model.flows import Kind
from ...model.printing import to_text
from ...model.rates import Combination, collected, written
from ..reproduction.new_infections import Infections


def inflow(cases: Infections, state: sp.Symbol) -> Combination:
    """What an infected state gains when nobody is infected, without the terms that the model's values switch off."""
    parts = cases.parts
    if not parts.infection_free[state]:
        return {}
    pairs = parts.without_infection(parts.rates.terms[state])
    return collected(pair for pair in pairs if parts.rates.at_values([pair]))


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
    """Whether without `parameter` no susceptible would arrive, or no case would infect another."""
    parts = cases.parts
    arrivals = [t for state in cases.susceptibles for t in parts.rates.terms[state] if t.gain and t.kernel == 1]
    contacts = [t for terms in cases.terms.values() for t in terms if t.gain and t.drivers & parts.infected]
    return any(group and all(_stops(parameter, t.coefficient) for t in group) for group in (arrivals, contacts))


def carriers(cases: Infections, gain: Combination) -> list[sp.Symbol]:
    """The uninfected states behind `gain` that only infection fills, such as the recovered who can relapse."""
    parts = cases.parts
    drivers = {state for term in parts.rates.read(written(gain)) for state in term.drivers}
    fed = [s for s in parts.uninfected if s in drivers and parts.sources(s, Kind.RECOVERY)]
    unborn = [s for s in fed if not parts.sources(s, Kind.ARRIVAL, Kind.SHEDDING)]
    return [s for s in unborn if cases.susceptibles != [s] and s not in cases.susceptibles[:1]]


def way_to_keep(cases: Infections) -> str:
    """Advice for susceptibles that come to no rest without infection; or "".

    They may drain away, as under vaccination with no births, or have births and deaths that do not balance.
    """
    parts = cases.parts
    changes = [pair for s in cases.susceptibles for pair in parts.without_infection(parts.rates.terms[s])]
    if _is_exponential(cases):
        return (
            "Births and deaths are both in proportion to the population: make their rates equal, "
            "or write the equations for shares of the population"
        )
    if not changes or any(parts.rates.is_positive(coefficient) for coefficient, _ in changes):
        return ""
    settings = _settings(cases, collected(changes))
    return f"Stop the outflow ({settings}) to find R0 at the start" if settings else ""


def _is_exponential(cases: Infections) -> bool:
    """Whether the susceptibles give birth, and every rate without infection is linear."""
    parts = cases.parts
    births = any(term.gain and term.kernel == s for s in cases.susceptibles for term in parts.rates.terms[s])
    return births and all(kernel.is_Symbol for state in parts.live for kernel in parts.infection_free[state])


def _settings(cases: Infections, flow: Combination) -> str:
    return " ".join(f"--set {parameter}=0" for parameter in stopping_parameters(cases, flow))


def refuse_inflows(cases: Infections) -> None:
    """Raise a ModelError, with the way out, if an infected state fills when nobody is infected."""
    model = cases.parts.model
    for state in model.infected:
        if not (gain := inflow(cases, state)):
            continue
        if written(gain).has(sp.nan, sp.zoo):
            raise ModelError(f"the rate of {state} is undefined when nobody is infected, so there is no R0")
        if sources := carriers(cases, gain):
            fix = f"If {' or '.join(map(str, sources))} carries the infection (as with relapse), list it as infected"
        elif settings := _settings(cases, gain):
            fix = f"Set that inflow to 0 ({settings}) to find the threshold without it"
        else:
            fix = "Take that inflow out to find the threshold without it"
        lasts = sp.S.One in gain  # an inflow from a state ends if that empties, which may leave an equilibrium
        raise ModelError(
            f"{state} has the inflow {to_text(written(gain))} even when nobody is infected, "
            f"so there is no {'disease-free equilibrium' if lasts else 'R0'}. {fix}"
        )
