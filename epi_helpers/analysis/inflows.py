"""Flows that leave a model with no disease-free state, such as imported cases, and the advice for each."""

import sympy as sp

from ..model.errors import ModelError
from ..model.expressions import to_text
from ..model.flows import Kind
from ..model.model import Model
from ..model.rates import Combination, collected, written
from .infections import Infections


def inflow(cases: Infections, state: sp.Symbol) -> Combination:
    """What an infected state gains when nobody is infected, without the terms that the model's values switch off."""
    parts = cases.parts
    if not parts.infection_free[state]:
        return {}
    pairs = parts.without_infection(parts.rates.terms[state])
    return collected(pair for pair in pairs if parts.rates.at_values([pair]))


def switches(model: Model, gain: Combination) -> list[sp.Symbol]:
    """Parameters that stop `gain` when they are 0, taking those that the equations use least. Empty if none do."""

    def uses(parameter: sp.Symbol) -> tuple[int, str]:
        return sum(rate.count(parameter) for rate in model.equations.values()), parameter.name

    chosen = set()
    for summand in sp.Add.make_args(sp.Add(*(sp.expand_mul(coefficient) for coefficient in gain.values()))):
        able = [p for p in summand.free_symbols if summand.xreplace({p: sp.S.Zero}) == 0]
        if not able:
            return []
        chosen.add(min(able, key=uses))
    return sorted(chosen, key=str)


def carriers(cases: Infections, gain: Combination) -> list[sp.Symbol]:
    """The uninfected states behind `gain` that only infection fills, such as the recovered who can relapse."""
    parts = cases.parts
    drivers = {state for term in parts.rates.read(written(gain)) for state in term.drivers}
    fed = [s for s in parts.uninfected if s in drivers and parts.sources(s, Kind.RECOVERY)]
    unborn = [s for s in fed if not parts.sources(s, Kind.ARRIVAL, Kind.SHEDDING)]
    return [s for s in unborn if cases.susceptibles != [s] and s not in cases.susceptibles[:1]]


def way_to_keep(cases: Infections) -> str:
    """Advice for susceptibles that only drain away without infection, as under vaccination with no births; or ""."""
    parts = cases.parts
    drains = [pair for s in cases.susceptibles for pair in parts.without_infection(parts.rates.terms[s])]
    if not drains or any(parts.rates.is_positive(coefficient) for coefficient, _ in drains):
        return ""
    settings = _settings(parts.model, collected(drains))
    return f"Stop the outflow ({settings}) to find R0 at the start" if settings else ""


def _settings(model: Model, rate: Combination) -> str:
    return " ".join(f"--set {parameter}=0" for parameter in switches(model, rate))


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
        elif settings := _settings(model, gain):
            fix = f"Set that inflow to 0 ({settings}) to find the threshold without it"
        else:
            fix = "Take that inflow out to find the threshold without it"
        raise ModelError(
            f"{state} has the inflow {to_text(written(gain))} even when nobody is infected, "
            f"so there is no disease-free equilibrium. {fix}"
        )
