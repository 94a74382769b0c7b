"""The disease-free state as formulas, for a model whose parameters need no values, and what that assumes."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from ...model.abbreviations import Names
from ...model.errors import ModelError, way_out
from ...model.model import Formulas
from ...model.printing import to_text
from ...model.rates import as_formula
from ...model.structure import Structure
from ...model.totals import Total
from ..reproduction.new_infections import Infections
from ..simplification import oriented, solve_in_turn
from ..steady_states import closed_populations, disease_free
from ..steady_states.susceptibles import born_per_head, can_be_infected
from ..time_limit import within

SECONDS = 20.0  # for each step. Formulas are all that is asked for, so they get longer than in a numerical report
TRIALS = 40  # sets of values at which a solution with a root in it is tried, to see if it can be feasible at all


def free_formulas(cases: Infections, names: Names) -> tuple[Formulas, list[str]]:
    """The state, and what was assumed to settle it. Values choose among several, where the model has them."""
    parts = cases.parts
    pinned = disease_free.pinned_values(parts)
    levels, notes = _levels(cases, pinned, names)
    if not parts.model.unvalued and not notes and (free := disease_free.disease_free_state(parts.model)).closed_form:
        state = free.state
    else:
        first, *others = _feasible_solutions(cases, disease_free.conditions_for(parts, pinned, levels))
        state, notes = disease_free.completed(parts, first), [*notes, *map(_not_chosen, others)]
    return state, [*notes, *_ties(parts, state), *_implied_totals(parts, state)]


def _levels(cases: Infections, pinned: Formulas, names: Names) -> tuple[dict[Total, sp.Expr], list[str]]:
    """The value of each conserved total, with a new symbol, and a note on it, for each that the file does not give."""
    levels, notes = closed_populations.levels(cases, cases.parts.infection_free_totals(apart_from=pinned)), []
    for total in (total for total, level in levels.items() if level is None):
        choices = [f"{total.pivot}_0"] if len(total.weights) == 1 else []
        levels[total] = size = names.new(*choices, f"{total.pivot}_total")
        notes.append(f"the population is closed, and {size} stands for {to_text(total.formula)} before the outbreak")
    return levels, notes


def _not_chosen(other: Formulas) -> str:
    listed = ", ".join(f"{state} = {to_text(value)}" for state, value in other.items())
    return f"without infection the state shown attracts, and not {listed} ([disease_free] can choose)"


def _feasible_solutions(cases: Infections, conditions: Formulas) -> list[Formulas]:
    """Those that can be non-negative and have somebody to infect, those with the fewest states present first."""
    parts = cases.parts

    def solve() -> Sequence[Formulas]:
        linear = solve_in_turn(conditions)
        return [linear] if linear is not None else disease_free.general_solutions([*conditions.values()], {*conditions})

    def counts(solution: Formulas) -> bool:
        empty = disease_free.empty_susceptibles(cases, solution)
        # Without values, nothing says that a population with births per head dies out.
        return can_be_infected(cases, empty) and empty.isdisjoint(born_per_head(cases))

    solutions = [found for found in within(SECONDS, solve) or [] if set(found) == set(conditions)]
    if not solutions:
        way = way_out("use next_generation", "analyse it without --symbolic")
        raise ModelError(f"no formula was found for the disease-free state. Give values, and {way}")
    if not (kept := [found for found in solutions if counts(found)]):
        raise disease_free.without_susceptibles(cases, solutions)
    kept = [found for found in kept if len(kept) == 1 or _can_be_feasible(found)] or kept
    given = disease_free.given_values(parts)
    kept = [found for found in kept if all(sp.cancel(found[s] - v) == 0 for s, v in given.items())] or kept
    tidied = ({s: oriented(sp.factor(found[s]), parts.rates.typical) for s in conditions} for found in kept)
    return sorted(tidied, key=lambda found: sum(value != 0 for value in found.values()))


def _can_be_feasible(solution: Formulas) -> bool:
    """Whether every state is non-negative at some seeded positive values of the symbols."""
    symbols = sorted(sp.Tuple(*solution.values()).free_symbols, key=str)
    for draw in 10 ** np.random.default_rng(0).uniform(-2, 1, (TRIALS, len(symbols))):
        values = dict(zip(symbols, map(sp.Float, draw), strict=True))
        if all(value.xreplace(values).is_nonnegative for value in solution.values()):
            return True
    return False


def keeps_growing(parts: Structure, state: sp.Symbol, at: Formulas) -> bool:
    """Whether `state` is a counter that never rests at the disease-free state `at`."""
    rate = as_formula(parts.infection_free[state])
    return state in parts.counters and sp.cancel(rate.xreplace(at).xreplace(parts.model.values)) != 0


def _implied_totals(parts: Structure, state: Formulas) -> Iterator[str]:
    """The totals that follow from a [disease_free] table which gives only some of their members."""
    given = disease_free.pinned_values(parts).keys()
    for total in parts.infection_free_totals():
        if total.weights.keys() - given and total.weights.keys() & given:
            size = to_text(sp.factor(total.formula.xreplace(state)))
            yield f"{to_text(total.formula)} = {size} without infection, as [disease_free] implies"


def _ties(parts: Structure, state: Formulas) -> Iterator[str]:
    """What the model's values must keep true for the state to be at rest, as with births that equal deaths."""
    rates = disease_free.rates_without_infection(parts)
    for total in parts.infection_free_totals():
        drift = sp.factor(total.formula.xreplace(rates).xreplace(state))
        ties = [factor for factor in sp.Mul.make_args(drift) if drift != 0 and factor.xreplace(parts.model.values) == 0]
        for tie in ties:
            losses, gains = sp.sift(sp.Add.make_args(tie), lambda x: x.could_extract_minus_sign(), binary=True)
            yield f"{to_text(sp.Add(*gains))} = {to_text(-sp.Add(*losses))}, as at the file's values"
