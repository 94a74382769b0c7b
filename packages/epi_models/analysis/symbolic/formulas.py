"""R0, the disease-free state and the endemic state as formulas, for a model whose parameters need no values."""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.errors import ModelError
from ...model.model import Formulas, Model
from ...model.printing import to_text
from ...model.rates import written
from ...model.structure import Structure, structure
from ...model.totals import Total
from ..reproduction import matrices
from ..reproduction.new_infections import Infections, infections
from ..reproduction.next_generation import next_generation
from ..steady_states import closed_populations, disease_free, inflows
from ..time_limit import within
from .abbreviations import unused_names
from .force_of_infection import Endemic, endemic_state
from .sign_assumptions import sign_assumptions
from .simplification import oriented, solve_in_turn

SECONDS = 20.0  # for each step. Formulas are all that is asked for, so they get longer than in a numerical report
TRIALS = 40  # sets of values at which a solution with a root in it is tried, to see if it can be feasible at all


@dataclass(frozen=True)
class SymbolicAnalysis:
    """What algebra alone gives. Each formula holds under `assumptions`."""

    model: Model
    new_infections: Formulas
    disease_free: Formulas  #: without the counters that never rest
    r0: sp.Expr | None  #: None if the spectral radius of F V^-1 has no closed form
    F: sp.Matrix
    V: sp.Matrix
    endemic: Endemic | None
    no_endemic_formula: str | None  #: why `endemic` is None
    assumptions: tuple[str, ...]
    r0_value: float | None  #: at the model's values, if it has them all


def symbolic_analysis(model: Model) -> SymbolicAnalysis:
    """R0 and the equilibria as formulas. Load a file that gives no values with `load_model(path, symbolic=True)`.

    An inflow of cases from outside is set to 0 for R0, and kept for the endemic state.

    >>> from epi_models import read_toml
    >>> sis = read_toml('''
    ...     infected = ["I"]
    ...     equations = {S = "g*I - b*S*I", I = "b*S*I - g*I"}''', symbolic=True)
    >>> found = symbolic_analysis(sis)
    >>> found.r0, found.endemic.polynomial
    (S_0*b/g, -S_0*b + g + lambda)
    """
    model.require_autonomous()
    whole = infections(structure(model))
    stopped = _inflows_to_stop(whole)
    cases = infections(structure(_without(whole.parts.model, stopped)))
    inflows.refuse_inflows(cases)
    state, about_state = _disease_free(cases)
    F, V, r0 = _threshold(cases, state)
    endemic, no_endemic_formula = _endemic(whole, state)
    return SymbolicAnalysis(
        model=whole.parts.model,
        new_infections=dict(cases.rates),
        disease_free={s: value for s, value in state.items() if not _keeps_growing(cases.parts, s, state)},
        r0=r0,
        F=F,
        V=V,
        endemic=endemic,
        no_endemic_formula=no_endemic_formula,
        assumptions=(
            *sign_assumptions(whole.parts, F, V, state),
            *about_state,
            *_ties(cases.parts, state),
            *_implied_totals(cases.parts, state),
            *(f"{p} = 0 for R0 and the disease-free state: with that inflow there are none" for p in stopped),
        ),
        r0_value=None if stopped or model.unvalued else next_generation(model).r0,
    )


def _threshold(cases: Infections, state: Formulas) -> tuple[sp.Matrix, sp.Matrix, sp.Expr | None]:
    """F, V and R0 at the disease-free state."""
    F_general, V_general = (_with_exponents(matrix, cases.parts.model) for matrix in matrices.linearised(cases))
    F, V = F_general.xreplace(state), V_general.xreplace(state)
    _require_outflows(cases.parts, F, V)
    if not _may_have_formula(cases.parts, F, V):
        return F, V, None
    return F, V, within(SECONDS, lambda: matrices.r0_formula(F_general, V_general, state))


def _may_have_formula(parts: Structure, F: sp.Matrix, V: sp.Matrix) -> bool:
    """False if, at typical values, too many groups mix for R0 to have a formula."""
    values = dict.fromkeys(F.free_symbols | V.free_symbols, sp.S.One) | dict(parts.rates.typical)
    try:
        numbers = (np.array(matrix.xreplace(values), float) for matrix in (F, V))
        return matrices.may_have_formula(matrices.next_generation_matrix(*numbers))
    except (TypeError, ValueError):  # those values make an entry complex, or V singular
        return True


def _inflows_to_stop(cases: Infections) -> list[sp.Symbol]:
    """The parameters that bring cases in from outside. Relapse is no such inflow."""
    model = cases.parts.model
    gains = [gain for state in model.infected if (gain := inflows.inflow(cases, state))]
    outside = (gain for gain in gains if not inflows.carriers(cases, gain))
    return sorted({parameter for gain in outside for parameter in inflows.stopping_parameters(cases, gain)}, key=str)


def _without(model: Model, parameters: list[sp.Symbol]) -> Model:
    if not parameters:
        return model
    zeros = dict.fromkeys(parameters, sp.S.Zero)
    equations, new = ({s: f.xreplace(zeros) for s, f in t.items()} for t in (model.equations, model.new_infections))
    return dataclasses.replace(model, equations=equations, new_infections=new, values={**model.values, **zeros})


def _disease_free(cases: Infections) -> tuple[Formulas, list[str]]:
    """The state, and what was assumed to settle it. Values choose among several, where the model has them."""
    parts, model = cases.parts, cases.parts.model
    if not model.unvalued:
        with contextlib.suppress(ModelError):
            if (free := disease_free.disease_free_state(model)).closed_form:
                return free.state, []
    pinned = disease_free.pinned_values(parts)
    levels, notes = _levels(cases, pinned)
    conditions = disease_free.conditions_for(parts, pinned, levels)
    first, *others = _feasible_solutions(cases, conditions)
    return disease_free.completed(parts, first), [*notes, *map(_not_chosen, others)]


def _levels(cases: Infections, pinned: Formulas) -> tuple[dict[Total, sp.Expr], list[str]]:
    """The value of each conserved total, with a new symbol, and a note on it, for each that the file does not give."""
    levels, notes = closed_populations.levels(cases, cases.parts.infection_free_totals(apart_from=pinned)), []
    for total in (total for total, level in levels.items() if level is None):
        name = f"{total.pivot}_0" if len(total.weights) == 1 else f"{total.pivot}_total"
        levels[total] = size = next(unused_names(cases.parts.model, (name + "_" * n for n in itertools.count())))
        notes.append(f"the population is closed, and {size} stands for {to_text(total.formula)} before the outbreak")
    return levels, notes


def _not_chosen(other: Formulas) -> str:
    listed = ", ".join(f"{state} = {to_text(value)}" for state, value in other.items())
    return f"without infection the state shown attracts, and not {listed} ([disease_free] can choose)"


def _feasible_solutions(cases: Infections, conditions: Formulas) -> list[Formulas]:
    """Those that can be non-negative and have susceptibles, those with the fewest states present first."""
    parts = cases.parts

    def solve() -> list[Formulas]:
        linear = solve_in_turn(conditions)
        return (
            [linear] if linear is not None else [*disease_free.general_solutions([*conditions.values()], {*conditions})]
        )

    solutions = [found for found in within(SECONDS, solve) or [] if set(found) == set(conditions)]
    susceptibles = [state for state in cases.susceptibles if state in conditions]
    kept = [found for found in solutions if not susceptibles or any(found[state] != 0 for state in susceptibles)]
    kept = [found for found in kept if len(kept) == 1 or _can_be_feasible(found)]
    given = disease_free.given_values(parts)
    kept = [found for found in kept if all(sp.cancel(found[s] - v) == 0 for s, v in given.items())] or kept
    if not kept:
        raise ModelError(
            "no formula was found for a disease-free state with susceptibles. "
            + (inflows.way_to_keep(cases) or "Give values, and analyse it without --symbolic")
        )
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


def _with_exponents(matrix: sp.Matrix, model: Model) -> sp.Matrix:
    """F or V at the model's own exponent for each power such as I^p."""
    powers = {power: power.xreplace(model.values) for power in matrices.zero_powers(matrix)}
    if unknown := sorted({str(symbol) for value in powers.values() for symbol in value.free_symbols}):
        raise ModelError(
            f"R0 depends on whether the exponent {', '.join(unknown)} is 1 (above that R0 is 0, and below it there "
            f"is none), so give it a value: --set {unknown[0]}=1"
        )
    return matrix.xreplace(powers)


def _require_outflows(parts: Structure, F: sp.Matrix, V: sp.Matrix) -> None:
    """Refuse an F or V that is not finite, and a V that no values could make regular."""
    if F.has(sp.zoo, sp.nan) or V.has(sp.zoo, sp.nan):
        raise ModelError(matrices.NO_DERIVATIVE)
    if stuck := [state for index, state in enumerate(parts.model.infected) if V[index, index] == 0]:
        raise ModelError(matrices.no_outflow(stuck, parts.model.infected))


def _endemic(cases: Infections, level: Formulas) -> tuple[Endemic | None, str | None]:
    """The endemic state with the totals of the state `level`, or why it has no formula."""
    totals = {total.pivot: total.formula - sp.factor(total.formula.xreplace(level)) for total in cases.parts.totals}
    outcome = within(SECONDS, lambda: [endemic_state(cases, totals)])
    if outcome is None:
        return None, f"the algebra did not end within {SECONDS:g} seconds"
    if outcome[0] is None:
        return None, "no single force of infection makes the equations linear and leads to one polynomial"
    return outcome[0], None


def _keeps_growing(parts: Structure, state: sp.Symbol, at: Formulas) -> bool:
    rate = written(parts.infection_free[state])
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
