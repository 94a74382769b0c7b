"""The equilibrium without infection."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ..model.errors import ModelError
from ..model.expressions import terms, to_text
from ..model.model import Formulas, Model
from .deadline import within
from .infections import new_infections, origins, susceptibles
from .roots import conserved, nonnegative_roots


@dataclass(frozen=True)
class DiseaseFree:
    """The disease-free equilibrium."""

    state: Formulas  #: formulas in the parameters if `closed_form`, else numbers
    closed_form: bool
    conditions: tuple[sp.Expr, ...]  #: the equations that settle the uninfected states
    growth: float  #: the largest real part of the eigenvalues without infection, conserved totals apart
    growing: tuple[sp.Symbol, ...] = ()  #: counters that never come to rest, held at their start in `state`

    def numbers(self, model: Model) -> dict[str, float]:
        """The state at the model's values, without the counters that keep growing."""
        return {str(s): float(v.xreplace(model.values)) for s, v in self.state.items() if s not in self.growing}


def counters(model: Model) -> list[sp.Symbol]:
    """The uninfected states that feed back on nothing, such as cumulative deaths."""
    rates = {state: rate.xreplace(model.values) for state, rate in model.equations.items()}
    while idle := [s for s in rates if s not in model.infected and not any(r.has(s) for r in rates.values())]:
        rates = {state: rate for state, rate in rates.items() if state not in idle}
    return [state for state in model.states if state not in rates]


def _refuse_inflows(model: Model) -> None:
    for state in model.infected:
        leak = model.equations[state].xreplace(dict.fromkeys(model.infected, sp.S.Zero))
        live = [t for t in terms(leak, model.states) if t.xreplace(model.values) != 0]
        if sp.Add(*live).xreplace(model.values) == 0:
            continue
        if leak.has(sp.nan, sp.zoo):
            raise ModelError(f"the rate of {state} is undefined when nobody is infected, so there is no R0")
        cause = f"{state} has the inflow {to_text(sp.Add(*live))} even when nobody is infected"
        if sources := [str(s) for s in model.states if any(t.has(s) for t in live)]:
            fix = f"If {' or '.join(sources)} carries the infection (as with relapse), list it as infected"
        else:
            fix = "Set that inflow to 0 (--set NAME=0) to find the threshold without it"
        raise ModelError(f"{cause}, so there is no disease-free equilibrium. {fix}")


def _start_without_infection(model: Model) -> Formulas:
    """The starting state, with the first cases put back among the susceptibles that they came from."""
    numbers, start, idle = model.start(), dict(model.initial), counters(model)
    live = [state for state in model.states if state not in idle]
    laws = np.array(conserved([model.equations[state].xreplace(model.values) for state in live], live).tolist())
    # A case is one person, unless a conserved total of its own says otherwise, as where volumes differ.
    alone = [law for law in laws if (laws[:, law != 0] != 0).sum() == (law != 0).sum()]
    weight = dict.fromkeys(model.states, 1) | {s: w for law in alone for s, w in zip(live, law, strict=True) if w > 0}
    for case, pool in origins(model):
        sizes = {state: model.initial[state] if any(map(numbers.get, pool)) else sp.S.One for state in pool}
        for state, size in sizes.items():
            start[state] += size / sum(sizes.values()) * model.initial[case] * weight[case] / weight[state]
    return start


def _conditions(model: Model, rates: Formulas, fixed: Formulas, susceptible: list[sp.Symbol]) -> list[sp.Expr]:
    """One equation per uninfected state: its given value, a conserved total, or its rate."""
    rest = [s for s in rates if s not in fixed]
    laws = conserved([rates[s].xreplace(model.values) for s in rest], rest) if rest else sp.zeros(0, 0)
    conditions = dict(rates) | {state: state - value for state, value in fixed.items()}
    start = _start_without_infection(model) if model.free_from_initial and laws.rows else dict.fromkeys(rest, 0)
    for total in laws * sp.Matrix(rest) if rest else ():
        members = [s for s in rest if total.has(s)]
        if not model.free_from_initial and total.has(*susceptible):
            raise ModelError(
                f"the population is closed, so the equations leave {to_text(total)} free without infection. "
                f'Add a [disease_free] table that gives it, such as {members[0]} = "N" or {members[0]} = 1000'
            )
        conditions[members[0]] = total - total.xreplace(start)
    return list(conditions.values())


def _closed_form(model: Model, conditions: list[sp.Expr], point: Formulas) -> dict[sp.Symbol, sp.Expr] | None:
    """The symbolic solution that takes the value `point`. A rate of zero may be what makes one exist."""
    absent = {state: sp.S.Zero for state, value in point.items() if value == 0}
    unknowns = [state for state in point if state not in absent]
    for zeros in ({}, {p: value for p, value in model.values.items() if value == 0}):
        for known in ({}, absent):
            equations = [sp.numer(sp.together(c.xreplace(zeros | known))) for c in conditions]
            for solution in sp.solve([e for e in equations if e != 0], unknowns if known else list(point), dict=True):
                numbers = [(known | solution).get(s, s).xreplace(model.values) for s in point]
                if all(n.is_number and n.is_finite for n in numbers) and np.allclose(
                    list(map(complex, numbers)), list(map(float, point.values())), rtol=1e-8, atol=0
                ):
                    return known | solution
    return None


def _at_rest(rate: sp.Expr, point: Formulas) -> bool:
    parts = [complex(term.xreplace(point)) for term in terms(rate, point)]
    return abs(sum(parts)) <= 1e-9 * sum(map(abs, parts))


def disease_free_state(model: Model) -> DiseaseFree:
    """The equilibrium without infection that has susceptibles and attracts while no infection is present."""
    split = new_infections(model)
    _refuse_inflows(model)
    nobody = dict.fromkeys(model.infected, sp.S.Zero)
    rates = {s: rate.xreplace(nobody) for s, rate in model.equations.items() if s not in nobody}
    healthy, given = list(rates), {s: v for s, v in model.disease_free.items() if s in rates}
    if stray := [s for s in nobody if model.disease_free.get(s, sp.S.Zero).xreplace(model.values) != 0]:
        raise ModelError(f"[disease_free] {stray[0]} is infected, so it must be 0")
    if not healthy:
        return DiseaseFree(nobody, True, (), -np.inf)
    # A counter may grow for ever and settles nothing, so it is given a rate that holds it at its start.
    held = {s: given.get(s, model.initial[s] if model.free_from_initial else 0) - s for s in counters(model)}
    drift, rates = {s: rates[s].xreplace(model.values) for s in held}, rates | held
    susceptible = [state for state in susceptibles(model, split) if state not in held]
    numeric = sp.Matrix([rate.xreplace(model.values) for rate in rates.values()])
    laws = conserved(list(numeric), healthy)

    # A given value that the equations settle anyway only chooses among their solutions,
    # so that R0 keeps its dependence on the birth and death rates.
    for fixed in ({s: v for s, v in given.items() if any(laws[:, healthy.index(s)])}, given):
        conditions = _conditions(model, rates, fixed, susceptible)
        roots = nonnegative_roots([c.xreplace(model.values) for c in conditions], healthy, model.scale)
        if not roots.families:
            break
    else:
        free = ", ".join(sorted(map(str, set().union(*roots.families))))
        raise ModelError(f"the equations leave {free} free without infection: give the values in [disease_free]")

    candidates = []
    for point in (dict(zip(healthy, map(sp.Float, p), strict=True)) for p in roots.points):
        point = {state: value if value else sp.S.Zero for state, value in point.items()}
        at_rest = all(_at_rest(rate, point) for rate in numeric)
        agrees = all(abs(v.xreplace(model.values) - point[s]) <= 1e-3 * point[s] for s, v in given.items())
        if at_rest and agrees and (not susceptible or any(point[s] for s in susceptible)):
            spectrum = np.linalg.eigvals(np.nan_to_num(np.array(numeric.jacobian(healthy).xreplace(point), complex)))
            moving = sorted(spectrum, key=abs)[laws.rows :]
            candidates.append((point, max((value.real for value in moving), default=-np.inf)))
    if not candidates and given:
        raise ModelError("[disease_free] is not an equilibrium with susceptibles in it: check it against the equations")
    if not candidates:
        names = ", ".join(map(str, susceptible or healthy))
        raise ModelError(f"no disease-free equilibrium has {names} above 0: without infection it dies out or grows")
    candidates = [c for c in candidates if c[1] <= 0] or candidates
    if len(candidates) > 1:
        listed = "; ".join(", ".join(f"{s} = {float(v):.6g}" for s, v in point.items()) for point, _ in candidates[:4])
        raise ModelError(f"there are several disease-free equilibria ({listed}): choose one in [disease_free]")
    point, growth = candidates[0]
    formulas = within(1.5, lambda: _closed_form(model, conditions, point))
    state = nobody | (formulas or point)
    growing = tuple(s for s, rate in drift.items() if not _at_rest(rate, point))
    return DiseaseFree({s: state[s] for s in model.states}, formulas is not None, tuple(conditions), growth, growing)
