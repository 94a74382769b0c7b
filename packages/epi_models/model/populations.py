"""Where every solution ends up: each population's size, ceilings on the uninfected states, and states at rest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from .flows import Kind
from .model import Formulas, Model
from .rates import Combination, collected
from .structure import Structure, structure
from .terms import terms

Rates = Mapping[sp.Symbol, Combination]

AT_REST = 1e-8  #: a computed rate below this share of its terms is 0


@dataclass(frozen=True)
class Population:
    """A sum of states N with N' <= arrivals - turnover * N."""

    members: sp.Expr
    arrivals: sp.Expr
    turnover: sp.Expr  #: 0 if the population is closed
    exact: bool  #: whether that is an equation, as it is unless the disease kills


def populations(parts: Structure, rates: Rates) -> list[Population]:
    """The model's populations, which share no state. `rates` are its own, with any parameters put in."""
    found = [each for members in _groups(parts, rates) if (each := _population(members, rates, parts.model.values))]
    kept: list[Population] = []
    for population in sorted(found, key=lambda population: not population.exact):
        if not any(population.members.free_symbols & other.members.free_symbols for other in kept):
            kept.append(population)
    return kept


def _groups(parts: Structure, rates: Rates) -> Iterator[sp.Expr]:
    """Sums that may be populations: those in a denominator, those conserved, and those that people move within."""
    for kernel in dict.fromkeys(kernel for rate in rates.values() for kernel in rate):
        for power in sorted(kernel.atoms(sp.Pow), key=str):
            if power.exp.is_negative and power.base.is_Add and set(power.base.args) <= rates.keys():
                yield power.base
    yield from (total.formula for total in parts.totals)
    moves = [(f.source, f.target) for f in parts.flows if not f.shedding and f.source in rates and f.target in rates]
    for group in sp.utilities.iterables.connected_components((list(rates), moves)):
        living = [state for state in group if any(kernel.has(state) for kernel in rates[state])]
        yield sp.Add(*living)
        # Where the rates are plain numbers, shedding into a reservoir looks like a move.
        ends = (state for state in living if state in parts.infected and all(state != source for source, _ in moves))
        yield from (sp.Add(*living) - state for state in ends)


def _population(members: sp.Expr, rates: Rates, values: Formulas) -> Population | None:
    weights = {state: members.diff(state) for state in rates if members.has(state)}
    summed = collected((weight * c, kernel) for state, weight in weights.items() for kernel, c in rates[state].items())
    drift = collected((sp.expand(c), kernel) for kernel, c in summed.items())
    arrivals = sp.factor(drift.pop(sp.S.One, sp.S.Zero))
    losses = [-drift.pop(state, sp.S.Zero) / weight for state, weight in weights.items()]
    if (
        not weights
        or any(weight < 0 for weight in weights.values())
        or any(c.xreplace(values) > 0 for c in drift.values())
    ):
        return None
    turnover = min(losses, key=lambda loss: (loss.xreplace(values), sp.count_ops(loss)))
    exact = not drift and all(loss == turnover for loss in losses)
    is_open = turnover.xreplace(values) > 0 and arrivals.xreplace(values) > 0
    is_closed = exact and turnover == 0 and arrivals == 0
    return Population(members, arrivals, turnover, exact) if is_open or is_closed else None


def ceilings(
    bounded: Sequence[sp.Symbol], rates: Rates, groups: Sequence[Population], values: Formulas
) -> dict[sp.Expr, Formulas] | None:
    """A linear system that lies above the rates of the `bounded` states, or None if that needs more states.

    The result has the coefficients in each one's rate, by sum of states. People who return from elsewhere in a
    population, at rates up to w, number at most w (N - the bounded states). That population is then in the result too.
    """
    above: dict[sp.Expr, Formulas] = {}
    for state in bounded:
        rate = rates[state]
        row = {other: rate[other] for other in bounded if other in rate}
        gains = {k: c for k, c in rate.items() if k != 1 and k not in bounded and c.xreplace(values) > 0}
        if gains:
            home = next((group for group in groups if group.members.has(state)), None)
            if home is None or not gains.keys() <= set(home.members.args):
                return None
            fastest = max(gains.values(), key=lambda c: c.xreplace(values))
            row |= {other: sp.expand(row.get(other, 0) - fastest) for other in bounded if home.members.has(other)}
            row[home.members] = fastest
            above[home.members] = {home.members: -home.turnover}
        if any(c.xreplace(values) < 0 for other, c in row.items() if other != state):
            return None
        above[state] = row
    return above


def with_feeders(states: Sequence[sp.Symbol], rates: Rates, among: Sequence[sp.Symbol]) -> list[sp.Symbol]:
    """`states`, and those of `among` whose members move into them, at once or by way of others."""
    more = [other for other in among if other in states or any(other in rates[state] for state in states)]
    return more if len(more) == len(states) else with_feeders(more, rates, among)


def final_region(model: Model, point: Formulas) -> list[sp.Rel]:
    """Where every solution ends up, at the model's values, if its closed populations are as large as at `point`.

    That is a ceiling or a size for each population. If `point` is the disease-free state, it is also that state's own
    value as a ceiling for each susceptible state, where a linear system with the same rest point lies above them.
    """
    if model.time is not None:
        return []
    parts = structure(model)
    rates, groups = parts.at_values, populations(parts, parts.at_values)
    levels = {g.members: g.arrivals / g.turnover if g.turnover else g.members.xreplace(point) for g in groups}
    sizes = [(sp.Eq if _needs_size(g, parts) else sp.Le)(g.members, levels[g.members]) for g in groups]
    if any(point[state] for state in parts.infected):
        return sizes
    present = [state for state in parts.uninfected if point[state] != 0]
    susceptible = [state for state in present if any(kernel.has(state) for x in parts.infected for kernel in rates[x])]
    for bounded in (with_feeders(susceptible, rates, present), susceptible):
        above = ceilings(bounded, rates, groups, {})
        if above and all(_rests(rates[x].get(sp.S.One, 0), above[x], {**point, **levels}) for x in bounded):
            return [*sizes, *(sp.Le(state, point[state]) for state in susceptible)]
    return sizes


def _needs_size(group: Population, parts: Structure) -> bool:
    """Whether proofs take the population at its final size: it is closed, a rate divides by it, or people return."""
    kernels = (kernel for rate in parts.at_values.values() for kernel in rate)
    divides = any(sp.denom(kernel).free_symbols >= group.members.free_symbols for kernel in kernels)
    former = parts.downstream(parts.infected) & group.members.free_symbols
    returns = any(flow.kind == Kind.INFECTION and flow.source in former for flow in parts.flows)
    return group.exact and (group.turnover == 0 or divides or returns)


def _rests(inflow: sp.Expr, row: Formulas, levels: Formulas) -> bool:
    return _cancel([inflow, *(coefficient * levels[members] for members, coefficient in row.items())])


def is_at_rest(model: Model, state: Mapping[sp.Symbol, sp.Expr | float]) -> bool:
    """Whether the rates of these states vanish there, to rounding."""
    point = {symbol: sp.S.One * value for symbol, value in state.items()}
    rates = (terms(model.equations[symbol].xreplace(model.values), model.states) for symbol in state)
    return all(_cancel([term.xreplace(point) for term in rate]) for rate in rates)


def _cancel(summands: Sequence[sp.Expr]) -> bool:
    numbers = [sp.N(summand) for summand in summands]
    defined = all(number.is_Number and number.is_finite for number in numbers)
    return defined and bool(abs(sum(numbers)) <= AT_REST * sum(map(abs, numbers)))
