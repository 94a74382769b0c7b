"""Looking for a state at which a Lyapunov candidate rises. A find is a counterexample; no find proves nothing."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp
from scipy.optimize import minimize

from epi_models.model import Model, ModelError
from epi_models.model.abbreviations import unabbreviated
from epi_models.model.populations import final_region

from .algebra import sure_sign
from .stability import along

#: Samples are cheap, so many are drawn. The optimiser is not, so it starts from the best few.
SAMPLES, OPTIMISED = 4000, 20
#: The samples' reach runs from this share of the whole up to all of it, since a rise may lie close to the centre.
NEAREST = 0.05
#: Keeps the division by the squared distance finite at the centre itself.
LEAST_DISTANCE = 1e-9
#: A candidate with rounded numbers in it rises only if its slope passes this share of the slope's terms.
ROUNDING = 1e-9


def find_increase(
    model: Model,
    candidate: sp.Expr,
    around: Mapping[sp.Symbol | str, sp.Expr | float],
    decades: float = 2,
    seed: int = 0,
    region: Sequence[sp.Rel] | None = None,
) -> dict[sp.Symbol, sp.Expr] | None:
    """Hunt for a positive state at which the candidate increases.

    Seeded samples come first, then an optimiser from the best of them. A find is confirmed at rational coordinates.

    Parameters
    ----------
    model, candidate
        The candidate is a formula in the model's states and parameters.
    around
        The equilibrium, by state or by its name. An `Equilibrium` serves too.
    decades
        How far from it each state may lie.
    region
        Sums of states with their ceilings or sizes, such as `[S + I <= Lambda/mu]`. By default it is where every
        solution ends up, since a rise elsewhere tells nothing about stability. With `[]` every positive state counts.

    Returns
    -------
    The state, or None, which proves nothing.
    """
    candidate = unabbreviated(sp.sympify(candidate, strict=True))
    if strangers := candidate.free_symbols - {*model.states, *model.parameters}:
        raise ModelError(f"the candidate holds {', '.join(sorted(map(str, strangers)))}: put a number in for each")
    given = {model.state(name): value for name, value in getattr(around, "state", around).items()}
    point = {s: unabbreviated(sp.S.One * given.get(s, 0)).xreplace(model.values) for s in model.states}
    limits = _Region(model, final_region(model, point) if region is None else region)
    rate = along(candidate, model.equations).xreplace(model.values)
    centre = np.array([float(value) or 1.0 for value in point.values()])
    function, values = model.function(rate), model.floats
    samples = np.random.default_rng(seed).uniform(-decades, decades, (SAMPLES, len(centre)))
    samples *= np.linspace(NEAREST, 1, SAMPLES)[:, None]

    def fall(u: np.ndarray) -> np.ndarray:  # scaled by distance, or the optimiser would settle at the equilibrium
        states = limits.inside(centre * 10**u)
        return -function(states.T, values) / (LEAST_DISTANCE + (np.log10(states / centre) ** 2).sum(axis=-1))

    for u in samples[np.argsort(fall(samples))[:OPTIMISED]]:
        best = u if fall(u) < 0 else minimize(fall, u, bounds=[(-decades, decades)] * len(u)).x
        rounded = np.array([sp.Rational(f"{x:.4g}") for x in limits.inside(centre * 10**best)], object)
        state = dict(zip(model.states, limits.inside(rounded), strict=True))
        if _rises(rate, state):
            return state
    return None


def _rises(rate: sp.Expr, state: Mapping[sp.Symbol, sp.Expr]) -> bool:
    noise = sp.S.Zero
    if rate.has(sp.Float):
        noise = ROUNDING * sum(abs(term.xreplace(state)) for term in sp.Add.make_args(sp.expand_mul(rate)))
    return sure_sign(rate.xreplace(state) - noise) == 1


class _Region:
    """Moves states into a region, by scaling the members of each sum that is out of bounds."""

    def __init__(self, model: Model, relations: Sequence[sp.Rel]) -> None:
        self.limits = []
        for written in relations:
            relation = written if written.lhs.has(*model.states) else written.reversed
            weights = [relation.lhs.diff(state) for state in model.states]
            level = unabbreviated(relation.rhs).xreplace(model.values)
            if (
                relation.rel_op not in ("<=", "<", "==")
                or not all(w.is_nonnegative for w in weights)
                or not level.is_number
            ):
                raise ModelError(
                    f"a region's condition is a sum of states at most, or equal to, a size: not {relation}"
                )
            if level != 0:  # a state that dies out is still positive on the way
                self.limits.append((np.array(weights, object), level, relation.rel_op == "=="))

    def inside(self, states: np.ndarray) -> np.ndarray:
        """Each row of `states`, moved. They are floats, or else exact numbers, which stay exact."""
        sizes = [(weights, level) for weights, level, is_equation in self.limits if is_equation]
        ceilings = [(weights, level) for weights, level, is_equation in self.limits if not is_equation]
        for weights, level in sizes:
            states = _scaled(states, weights, level, weights != 0)
        for weights, level in ceilings:
            states = np.minimum(states, _scaled(states, weights, level, weights != 0))
        for weights, level in sizes:  # the members that have no ceiling make up what the others lost
            free = np.all([weights != 0, *(capped == 0 for capped, _ in ceilings)], axis=0)
            states = _scaled(states, weights, level, free) if free.any() else states
        return states


def _scaled(states: np.ndarray, weights: np.ndarray, level: sp.Expr, moved: np.ndarray) -> np.ndarray:
    """The states with the `moved` ones scaled, so that the weighted sum is `level`."""
    weights = weights.astype(states.dtype)
    room = np.array(level, states.dtype) - states @ (weights * ~moved)
    return np.where(moved, states * np.asarray(room / (states @ (weights * moved)))[..., None], states)
