"""Which terms are new infections, and the equilibrium at which there are none."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from .deadline import within
from .errors import ModelError
from .expressions import terms, to_text
from .model import Formulas, Model
from .roots import conserved, nonnegative_roots


def _is_gain(term: sp.Expr, model: Model) -> bool:
    coefficient = term.as_independent(*model.states, as_Add=False)[0]
    value = coefficient.xreplace(model.values)
    return bool(value > 0) if value else not coefficient.could_extract_minus_sign()


def _from_unnamed_susceptibles(rate: sp.Expr, model: Model) -> sp.Expr:
    """The gains that have a factor such as (N - I - R), which stands for susceptibles that are not a state."""

    def is_pool(factor: sp.Expr) -> bool:
        size, rest = factor.as_independent(*model.states, as_Add=True)
        shrinks = not any(_is_gain(term, model) for term in terms(rest, model.states))
        return size != 0 and rest.has(*model.infected) and shrinks

    parts = (part for part in sp.Add.make_args(rate) if part.is_Mul and _is_gain(part, model))
    return sp.Add(*(part for part in parts if any(map(is_pool, part.args))))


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
    split = {}
    for state in model.infected:
        chosen = []
        for term in terms(model.equations[state], model.states):
            factors = {base for base, power in term.as_powers_dict().items() if not power.is_negative}
            if factors.intersection(healthy) and (_is_gain(term, model) or state not in factors or -term in returned):
                chosen.append(term)
        split[state] = sp.Add(*chosen)
    if not any(_is_gain(term, model) for rate in split.values() for term in terms(rate, model.states)):
        split = {state: _from_unnamed_susceptibles(model.equations[state], model) for state in model.infected}
    if not any(rate.has(*model.infected) for rate in split.values()):
        raise ModelError(
            f"no new infections, so no R0: no inflow to {', '.join(map(str, model.infected))} comes from contact with "
            "an uninfected state. Check the infected states, or name the terms in [new_infections]"
        )
    return split


@dataclass(frozen=True)
class DiseaseFree:
    """The disease-free equilibrium."""

    state: Formulas  #: formulas in the parameters if `closed_form`, else numbers
    closed_form: bool
    conditions: tuple[sp.Expr, ...]  #: the equations that settle the uninfected states
    growth: float  #: the largest real part of the eigenvalues without infection, conserved totals apart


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


def _start_without_infection(model: Model, susceptible: list[sp.Symbol]) -> Formulas:
    """The starting state, with the infected counted as susceptible wherever the model conserves their total."""
    order = [*susceptible, *(state for state in model.states if state not in susceptible)]
    start = dict(model.initial)
    laws = conserved([model.equations[state].xreplace(model.values) for state in order], order)
    heads = sp.Matrix([[int(any(laws.col(i))) for i in range(len(order))]])
    # States that only accumulate add laws of their own, which hide the plain head count.
    for law in (heads if len(susceptible) == 1 and laws.col_join(heads).rank() == laws.rows else laws).tolist():
        weights = {state: weight for state, weight in zip(order, law, strict=True) if weight}
        if len(pool := [state for state in susceptible if state in weights]) == 1:
            start[pool[0]] += sum(max(weights.get(state, 0), 0) * model.initial[state] for state in model.infected)
    return start


def _conditions(model: Model, rates: Formulas, fixed: Formulas, susceptible: list[sp.Symbol]) -> list[sp.Expr]:
    """One equation per uninfected state: its given value, a conserved total, or its rate."""
    rest = [s for s in rates if s not in fixed]
    laws = conserved([rates[s].xreplace(model.values) for s in rest], rest) if rest else sp.zeros(0, 0)
    conditions = dict(rates) | {state: state - value for state, value in fixed.items()}
    for total in laws * sp.Matrix(rest) if rest else ():
        members = [s for s in rest if total.has(s)]
        if not model.free_from_initial and total.has(*susceptible):
            raise ModelError(
                f"the population is closed, so the equations leave {to_text(total)} free without infection. "
                f'Add a [disease_free] table that gives it, such as {members[0]} = "N" or {members[0]} = 1000'
            )
        level = total.xreplace(_start_without_infection(model, susceptible)) if model.free_from_initial else 0
        conditions[members[0]] = total - level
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
    products = [term for rate in split.values() for term in terms(rate, model.states) if _is_gain(term, model)]
    susceptible = [s for s in healthy if any(sp.numer(term).has(s) for term in products)]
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
        parts = [[complex(t.xreplace(point)) for t in terms(rate, healthy)] for rate in numeric]
        at_rest = all(abs(sum(part)) <= 1e-9 * sum(map(abs, part)) for part in parts)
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
    return DiseaseFree({s: state[s] for s in model.states}, formulas is not None, tuple(conditions), growth)
