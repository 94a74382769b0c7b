"""The equilibrium without infection.

1. With nobody infected, each uninfected state has one condition: its rate vanishes, or, where the rates
   conserve a total, that total has the value that the file gives (`closed_populations`).
2. Of the solutions (`exact_roots`), the one is taken that has susceptibles and attracts while there is no infection.
3. A formula is sought that takes that value.
"""

import functools
import warnings
from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.errors import ModelError, ModelWarning
from ...model.model import Formulas, Model
from ...model.rates import MODELS_KEPT, Combination, as_formula, collected
from ...model.structure import Structure, structure
from ...model.totals import Total
from ..reproduction.new_infections import Infections, infections
from ..simplification import oriented, solve_in_turn
from ..time_limit import within
from . import closed_populations
from .exact_roots import nonnegative_roots
from .inflows import refuse_inflows
from .linearisation import Field, spectrum, weights
from .susceptibles import born_per_head, can_be_infected, nobody_to_infect

FORMULA_SECONDS = 1.5  # after that, numbers serve
AT_REST = 1e-9  # a rate below this share of its terms is zero: far above rounding, far below any real rate
AS_GIVEN = 1e-3  # a value in [disease_free] that only chooses among solutions needs three or four digits
SAME_VALUE = 1e-8  # a formula is that of a numerical solution if it agrees to this share


@dataclass(frozen=True)
class DiseaseFree:
    """The disease-free equilibrium."""

    state: Formulas  #: formulas in the parameters if `closed_form`, else numbers
    closed_form: bool
    conditions: tuple[sp.Expr, ...]  #: the equations that settle the uninfected states, counters apart
    growth: float  #: the largest real part of the eigenvalues without infection, conserved totals apart
    growing: tuple[sp.Symbol, ...] = ()  #: counters that never come to rest, held at their start in `state`
    conflicts: tuple[str, ...] = ()  #: where [disease_free] and [initial] disagree

    def numbers(self, model: Model) -> dict[str, float]:
        """The state at the model's values, without the counters that keep growing."""
        return {str(s): float(v.xreplace(model.values)) for s, v in self.state.items() if s not in self.growing}

    def warn(self) -> None:
        """Issue a ModelWarning for each conflict, as from the caller's caller."""
        for sentence in self.conflicts:
            warnings.warn(sentence, ModelWarning, stacklevel=3)


@dataclass(frozen=True)
class _Candidate:
    point: Formulas
    growth: float


def disease_free_state(model: Model) -> DiseaseFree:
    """The equilibrium without infection that has susceptibles and attracts while no infection is present.

    It is worked out once for a model. Raises ModelError, with the cause, if there is none or there are several.
    """
    model.require_autonomous()
    model.require_values()
    outcome = _outcome(structure(model))
    if isinstance(outcome, ModelError):
        raise type(outcome)(*outcome.args)
    return outcome


@functools.lru_cache(maxsize=MODELS_KEPT)
def _outcome(parts: Structure) -> DiseaseFree | ModelError:
    """The state, or why there is none: a cache keeps no exception, and finding that out takes as long."""
    try:
        return _disease_free(infections(parts))
    except ModelError as error:
        return error.with_traceback(None)


def _disease_free(cases: Infections) -> DiseaseFree:
    """The three steps at the top of this file."""
    parts, model = cases.parts, cases.parts.model
    refuse_inflows(cases)
    conditions, points = _solutions(cases)
    chosen = _attracting(cases, [point for point in points if _is_at_rest_as_given(parts, point)])
    formulas = within(FORMULA_SECONDS, lambda: _closed_form(parts, conditions, chosen.point))
    state = completed(parts, chosen.point if formulas is None else formulas)
    numbers = {s: value.xreplace(model.values) for s, value in state.items()}
    return DiseaseFree(
        state,
        closed_form=formulas is not None,
        conditions=tuple(conditions.values()),
        growth=chosen.growth,
        growing=tuple(s for s in parts.counters if not _at_rest(parts.infection_free[s], numbers)),
        conflicts=closed_populations.conflicts(cases, given_values(parts), numbers),
    )


def unknowns(parts: Structure) -> list[sp.Symbol]:
    """The states to be solved for: those that are neither infected nor counters."""
    return [state for state in parts.live if state not in parts.infected]


def given_values(parts: Structure) -> dict[sp.Symbol, sp.Expr]:
    """What [disease_free] says of the unknowns."""
    model = parts.model
    if stray := [s for s in model.infected if model.disease_free.get(s, sp.S.Zero).xreplace(model.values) != 0]:
        raise ModelError(f"[disease_free] {stray[0]} is infected, so it must be 0")
    return {state: model.disease_free[state] for state in unknowns(parts) if state in model.disease_free}


def pinned_values(parts: Structure) -> dict[sp.Symbol, sp.Expr]:
    """The given values that the equations leave free.

    Any other only chooses among the solutions, so that R0 keeps its dependence on the birth and death rates.
    """
    members = {state for total in parts.infection_free_totals() for state in total.weights}
    return {state: value for state, value in given_values(parts).items() if state in members}


def completed(parts: Structure, solution: Formulas) -> dict[sp.Symbol, sp.Expr]:
    """A solution for the unknowns, with 0 for the infected and each counter at its start, or else 0."""
    model = parts.model
    from_start = model.free_from_initial or (not model.disease_free and parts.infection_free_totals())
    held = {**(model.initial if from_start else {}), **model.disease_free}
    known = {state: held[state] for state in parts.counters if state in held} | dict(solution)
    return {state: known.get(state, sp.S.Zero) for state in model.states}


def rates_without_infection(parts: Structure) -> dict[sp.Symbol, sp.Expr]:
    """The rates of the unknowns when nobody is infected, as formulas."""
    return {
        state: as_formula(collected(parts.without_infection(parts.rates.terms[state]))) for state in unknowns(parts)
    }


def conditions_for(parts: Structure, pinned: Formulas, levels: dict[Total, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """One equation for each unknown: its pinned value, a conserved total, or its rate."""
    totals = {total.pivot: total.formula - level for total, level in levels.items()}
    return rates_without_infection(parts) | {state: state - value for state, value in pinned.items()} | totals


def _solutions(cases: Infections) -> tuple[Formulas, list[Formulas]]:
    """The conditions, and their non-negative solutions. Every given value is pinned if a continuum is left."""
    parts, model = cases.parts, cases.parts.model
    for pinned in (pinned_values(parts), given_values(parts)):
        levels = closed_populations.levels(cases, parts.infection_free_totals(apart_from=pinned))
        if missing := [total for total, level in levels.items() if level is None]:
            raise closed_populations.missing_totals(missing)
        conditions = conditions_for(parts, pinned, levels)
        roots = nonnegative_roots(
            [c.xreplace(model.values) for c in conditions.values()], list(conditions), model.scale
        )
        if not roots.families:
            exact_zeros = ([sp.Float(x) if x else sp.S.Zero for x in point] for point in roots.points)
            return conditions, [dict(zip(conditions, point, strict=True)) for point in exact_zeros]
    free = ", ".join(sorted(map(str, set().union(*roots.families))))
    raise ModelError(f"the equations leave {free} free without infection: give the values in [disease_free]")


def _at_rest(rate: Combination, point: Formulas) -> bool:
    summands = [complex(coefficient * kernel.xreplace(point)) for kernel, coefficient in rate.items()]
    return abs(sum(summands)) <= AT_REST * sum(map(abs, summands))


def _is_at_rest_as_given(parts: Structure, point: Formulas) -> bool:
    """Whether a solution is at rest, and has the values of [disease_free]."""
    given = {state: value.xreplace(parts.model.values) for state, value in given_values(parts).items()}
    return all(_at_rest(parts.infection_free[state], point) for state in point) and all(
        abs(value - point[state]) <= AS_GIVEN * point[state] for state, value in given.items()
    )


def empty_susceptibles(cases: Infections, point: Formulas) -> set[sp.Symbol]:
    """The susceptible states that are 0 at a point."""
    return {state for state in cases.susceptibles if point.get(state) == 0}


def without_susceptibles(cases: Infections, rejected: list[Formulas]) -> ModelError:
    """The error for a model whose only solutions, if it has any, have nobody to infect."""
    if given_values(cases.parts):
        return ModelError("[disease_free] is not an equilibrium with susceptibles: check it against the equations")
    empty = min((empty_susceptibles(cases, point) for point in rejected), key=len, default=None)
    return nobody_to_infect(cases, empty or cases.susceptibles or unknowns(cases.parts))


def _counts(cases: Infections, candidate: _Candidate) -> bool:
    """Whether a solution has somebody to infect, and lacks no population that would grow without end."""
    empty = empty_susceptibles(cases, candidate.point)
    return can_be_infected(cases, empty) and not (empty and candidate.growth > 0 and empty & set(born_per_head(cases)))


def _attracting(cases: Infections, points: list[Formulas]) -> _Candidate:
    """Of the points that count, the one that does not repel without infection; or the only one, even if it does."""
    solutions = (_Candidate(point, _growth(cases.parts, point)) for point in points)
    if not (candidates := [candidate for candidate in solutions if _counts(cases, candidate)]):
        raise without_susceptibles(cases, points)
    attracting = [candidate for candidate in candidates if candidate.growth <= 0]
    if len(attracting or candidates) > 1:
        shown = (", ".join(f"{s} = {float(v):.6g}" for s, v in c.point.items()) for c in (attracting or candidates)[:4])
        listed = f"there are several disease-free equilibria ({'; '.join(shown)})"
        if not attracting:
            raise ModelError(f"{listed}, and none is shown to attract without infection, so R0 is no threshold")
        raise ModelError(f"{listed}: choose one in [disease_free]")
    return (attracting or candidates)[0]


def _growth(parts: Structure, point: Formulas) -> float:
    """The largest real part of the eigenvalues without infection; NaN if the Jacobian is not finite."""
    if not point:
        return -np.inf
    states = list(point)
    field = Field([as_formula(parts.infection_free[state]) for state in states], states)
    jacobian = field.jacobian(np.array(list(point.values()), float))
    return float(spectrum(jacobian, weights(parts.infection_free_totals(), states)).real.max(initial=-np.inf))


def _closed_form(parts: Structure, conditions: Formulas, point: Formulas) -> Formulas | None:
    """The symbolic solution that takes the value `point`. A rate of zero may be what makes one exist."""
    model = parts.model
    if (linear := solve_in_turn(conditions)) is not None and _takes_value(model, linear, point):
        return {state: oriented(value, parts.rates.typical) for state, value in linear.items()}
    absent = {state: sp.S.Zero for state, value in point.items() if value == 0}
    for zeros in ({}, {p: value for p, value in model.values.items() if value == 0}):
        for known in ({}, absent):
            solutions = general_solutions(
                [c.xreplace(zeros | known) for c in conditions.values()], point.keys() - known
            )
            if found := [known | each for each in solutions if _takes_value(model, known | each, point)]:
                return found[0]
    return None


def general_solutions(equations: list[sp.Expr], states: set[sp.Symbol]) -> list[dict[sp.Symbol, sp.Expr]]:
    """What sympy's general solver finds, which may take long."""
    numerators = [sp.numer(sp.together(equation)) for equation in equations]
    try:
        return sp.solve([e for e in numerators if e != 0], sorted(states, key=str), dict=True)
    except (NotImplementedError, TypeError, ValueError):  # its ways of giving up, as on min or a switch
        return []


def _takes_value(model: Model, solution: Formulas, point: Formulas) -> bool:
    numbers = [solution.get(state, state).xreplace(model.values) for state in point]
    if not all(number.is_number and number.is_finite for number in numbers):
        return False
    return np.allclose(list(map(complex, numbers)), list(map(float, point.values())), rtol=SAME_VALUE, atol=0)
