"""Closed populations: where the equations leave a total free without infection, the file must give it."""

from collections import Counter
from collections.abc import Collection

import sympy as sp

from ...model.errors import ModelError
from ...model.model import Formulas, Model
from ...model.printing import number, to_text
from ...model.structure import Structure
from ...model.totals import Total
from ..reproduction.new_infections import Infections

SAME_TOTAL = 0.005  # a table's S = N beside a start of S = N and I = 1 is no conflict, for N of 200 or more


def has_start(model: Model) -> bool:
    """Whether the file gives a start with anybody in it."""
    return any(value != 0 for value in model.initial.values())


def start_without_infection(cases: Infections) -> dict[sp.Symbol, sp.Expr]:
    """The starting state, with the first cases put back among the susceptibles that they came from.

    Those share the cases in proportion to their own starting sizes.
    """
    model, weight = cases.parts.model, _weights(cases.parts)
    if not model.unvalued:
        model.start()  # refuses a start that is negative
    start = dict(model.initial)
    for case in (state for state in model.infected if model.initial[state] != 0):
        for pool in (cases.origins(case), cases.taken_up(case)):
            sizes = {state: model.initial[state] for state in pool}
            if all(size.xreplace(model.values) == 0 for size in sizes.values()):
                sizes = dict.fromkeys(pool, sp.S.One)
            for state, size in sizes.items():
                start[state] += size / sum(sizes.values()) * model.initial[case] * weight[case] / weight[state]
    return start


def _weights(parts: Structure) -> Formulas:
    """A case is one person, unless a conserved total of its own says otherwise, as where volumes differ."""
    memberships = Counter(state for total in parts.totals for state in total.weights)
    separate = (total for total in parts.totals if all(memberships[state] == 1 for state in total.weights))
    stated = {state: weight for total in separate for state, weight in total.weights.items() if weight.is_positive}
    return dict.fromkeys(parts.model.states, sp.S.One) | stated


def levels(cases: Infections, totals: list[Total]) -> dict[Total, sp.Expr | None]:
    """The value of each free total: from [initial], or 0 for a class such as the recovered. None if it is missing.

    Beside a [disease_free] table, such a class is empty whatever [initial] says.
    """
    model = cases.parts.model
    start = start_without_infection(cases) if has_start(model) and totals else None
    found: dict[Total, sp.Expr | None] = {}
    for total in totals:
        may_be_empty = _is_filled_from_elsewhere(cases.parts, total) and not _is_susceptible(cases, total)
        if start and (model.free_from_initial or not model.disease_free or not may_be_empty):
            level = total.formula.xreplace(start)
            found[total] = None if level == 0 and _is_needed(cases, total) else level
        else:
            found[total] = None if _is_susceptible(cases, total) or _is_needed(cases, total) else sp.S.Zero
    return found


def _is_susceptible(cases: Infections, total: Total) -> bool:
    return not set(total.weights).isdisjoint(cases.susceptibles)


def _is_filled_from_elsewhere(parts: Structure, total: Total) -> bool:
    gains = (term for state in total.weights for term in parts.rates.terms[state] if term.gain)
    return any(term.drivers & (parts.rates.states - set(total.weights)) for term in gains)


def _is_needed(cases: Infections, total: Total) -> bool:
    """Whether a new infection is undefined when the total is 0, as where it is the population's size N."""
    empty = dict.fromkeys(total.weights, sp.S.Zero)
    return any(term.kernel.xreplace(empty).has(sp.zoo, sp.nan) for terms in cases.terms.values() for term in terms)


def missing_totals(totals: list[Total]) -> ModelError:
    """The error for totals that the file does not give.

    A table is offered only for single states: of S + V it would have to give S at rest, not the total.
    """
    names = ", ".join(to_text(total.formula) for total in totals)
    advice = "Give the starting state in [initial], from which the totals are taken"
    if all(len(total.weights) == 1 for total in totals):
        advice += f", or give {'its size' if len(totals) == 1 else 'the size of each'} before the outbreak"
        advice += " in [disease_free]" if len(totals) == 1 else " in [disease_free], with 0 for a class that is empty"
    return ModelError(f"the population is closed, so the equations leave {names} free without infection. {advice}")


def conflicts(cases: Infections, given: Collection[sp.Symbol], state: Formulas) -> tuple[str, ...]:
    """A sentence for each total that [disease_free] and [initial] give differently. `state` holds numbers.

    The table may also count as susceptible those who start out recovered or dead.
    """
    parts, model = cases.parts, cases.parts.model
    if not has_start(model) or not given:
        return ()
    start = {s: value.xreplace(model.values) for s, value in start_without_infection(cases).items()}
    found = (_conflict(cases, total, given, start, state) for total in parts.infection_free_totals())
    return tuple(filter(None, found))


def _conflict(cases: Infections, total: Total, given: Collection[sp.Symbol], start: Formulas, state: Formulas) -> str:
    implied, started = (float(total.formula.xreplace(values)) for values in (state, start))
    if not _is_susceptible(cases, total) and not (implied and total.weights.keys() & given):
        return ""  # a class such as the recovered, which the table leaves empty
    removed = cases.parts.downstream(total.weights).difference(total.weights, cases.parts.infected, cases.susceptibles)
    margin = SAME_TOTAL * abs(started)
    if started - margin <= implied <= started + float(sum(start[s] for s in removed)) + margin:
        return ""
    return (
        f"[disease_free] makes {to_text(total.formula)} = {number(implied, 6)} without infection, but the "
        f"population in [initial] makes it {number(started, 6)}. The results are for {number(implied, 6)}; "
        "remove [disease_free] to analyse the population in [initial]"
    )
