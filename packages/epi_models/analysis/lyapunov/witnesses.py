"""Which equilibrium could be globally stable, and the equilibria that rule that out."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import sympy as sp
from scipy.optimize import linprog

from ...model.model import Model
from ...model.printing import number
from ...model.rates import as_formula
from ...model.structure import structure
from ...model.totals import conserved_totals
from ..reproduction.next_generation import NextGeneration
from ..steady_states.equilibria import Equilibria, Equilibrium

State = dict[sp.Symbol, float]

AT_THRESHOLD = 1e-9  #: so near to 1, rounding could put R0 on the wrong side


@dataclass(frozen=True)
class Question:
    """The one equilibrium that could attract every solution, and whatever settles that before any search."""

    state: State
    endemic: bool
    obstacle: str | None = None  #: why no Lyapunov function is sought
    refutation: str = ""  #: what the witness or the eigenvalue shows
    witness: State = field(default_factory=dict)  #: another equilibrium
    eigenvalue: complex | None = None  #: one with a positive real part


def question(model: Model, threshold: NextGeneration | None, found: Equilibria) -> Question:
    """Ask about the disease-free state unless R0 > 1 and there is an endemic one."""
    if found.endemic and (threshold is None or threshold.r0 > 1 + AT_THRESHOLD):
        return _about_endemic(model, found)
    if threshold is None:
        return Question({}, False, "there is no R0, and no endemic equilibrium was found")
    return _about_disease_free(model, threshold, found)


def _about_endemic(model: Model, found: Equilibria) -> Question:
    """An unstable equilibrium on the boundary, as of a weaker strain alone, is no witness: it is no positive start."""
    point = max(found.endemic, key=lambda each: (each.stable is True, np.count_nonzero(list(each.state.values()))))
    asked = Question(completed(model, point.state), True)
    live = [str(state) for state in structure(model).live]
    for other in (other for other in found.found if other is not point):
        if (other.stable and not other.family) or all(other.state[name] > 0 for name in live):
            kind = "is locally stable" if other.stable else "has every state positive"
            return _refuted(asked, f"there is a second equilibrium, which {kind}", completed(model, other.state))
    if point.stable is False and point.eigenvalues:
        return _unstable(asked, point)
    if point.family:
        return dataclasses.replace(asked, obstacle="the endemic state is one of a continuum of equilibria")
    return asked


def _about_disease_free(model: Model, threshold: NextGeneration, found: Equilibria) -> Question:
    point, *others = found.found
    asked = Question(completed(model, point.state), False)
    if point.family and (other_state := _another_without_infection(model, asked.state)):
        why = "the disease-free state is one of a continuum of equilibria, so the end depends on the start"
        return _refuted(asked, why, other_state)
    if abs(threshold.r0 - 1) <= AT_THRESHOLD:  # an endemic state may then be the one that has just branched off
        return dataclasses.replace(asked, obstacle="R0 is 1, to rounding, and the method needs it on one side")
    for other in sorted(others, key=lambda other: not other.stable):
        if other.endemic or (other.stable and not other.family):
            kind = "an endemic equilibrium, although R0 is below 1" if other.endemic else "a second equilibrium"
            stable = ", and it is locally stable" * bool(other.stable)
            return _refuted(asked, f"there is {kind}{stable}", completed(model, other.state))
    if threshold.r0 > 1:
        return Question({}, True, "R0 is above 1, and no endemic equilibrium was found")
    return _unstable(asked, point) if point.stable is False and point.eigenvalues else asked


def _refuted(asked: Question, why: str, witness: State) -> Question:
    return dataclasses.replace(asked, refutation=why, witness=witness)


def _unstable(asked: Question, point: Equilibrium) -> Question:
    root = point.eigenvalues[0]
    kind = "endemic" if asked.endemic else "disease-free"
    why = f"the {kind} state is unstable: it has the eigenvalue {number(root, 4)}"
    return dataclasses.replace(asked, refutation=why, eigenvalue=root)


def completed(model: Model, state: Mapping[str, float]) -> State:
    """An equilibrium by symbol, with the value of each state that feeds nothing back and yet comes to rest."""
    rates = {x: as_formula(rate) for x, rate in structure(model).at_values.items()}
    known = {x: state[str(x)] for x in structure(model).live}
    for x in (x for _ in model.states for x in model.states if x not in known):
        rate = rates[x].xreplace({symbol: sp.Float(value) for symbol, value in known.items()})
        if rate.free_symbols == {x} and (slope := rate.diff(x)).is_negative:
            known[x] = float(-rate.subs(x, 0) / slope)
    return {x: known[x] for x in model.states if x in known}


def _another_without_infection(model: Model, state: State) -> State | None:
    """A second disease-free equilibrium of the same population, as after an outbreak in a closed SIR model.

    It is sought where the rates without infection are linear, half way to the one with the fewest left as they were.
    """
    parts = structure(model)
    states = parts.uninfected
    rates = [parts.infection_free[x] for x in states]
    if not states or any(kernel != 1 and kernel not in states for rate in rates for kernel in rate):
        return None
    here = np.array([state.get(x, 0.0) for x in states])
    kept = [[float(total.weights.get(x, 0)) for x in states] for total in conserved_totals(parts.at_values)]
    slopes = [[float(rate.get(x, 0)) for x in states] for x, rate in zip(states, rates, strict=True) if x in state]
    conditions = np.array(kept + slopes)
    conditions = conditions[abs(conditions).any(axis=1)] if conditions.size else conditions.reshape(0, len(states))
    conditions = conditions / abs(conditions).max(axis=1, keepdims=True)
    scale = here.max() or 1.0
    found = linprog(here / scale, A_eq=conditions, b_eq=conditions @ here / scale)
    if not found.success or np.allclose(found.x, here / scale):
        return None
    middle = dict(zip(states, map(float, (here + scale * found.x) / 2), strict=True))
    return {x: middle.get(x, 0.0) for x in state}
