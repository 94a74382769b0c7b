"""Looking for a state at which a Lyapunov candidate rises. A find is a counterexample; no find proves nothing."""

import numpy as np
import sympy as sp
from scipy.optimize import minimize

from epi_models.model import Formulas, Model

from .algebra import sure_sign
from .stability import along

#: Samples are cheap, so many are drawn. The optimiser is not, so it starts from the best few.
SAMPLES, OPTIMISED = 4000, 20
#: The samples' reach runs from this share of the whole up to all of it, since a rise may lie close to the centre.
NEAREST = 0.05
#: Keeps the division by the squared distance finite at the centre itself.
LEAST_DISTANCE = 1e-9


def find_increase(
    model: Model, candidate: sp.Expr, around: Formulas, decades: float = 2, seed: int = 0
) -> dict[sp.Symbol, sp.Expr] | None:
    """A positive state, within `decades` of `around`, at which the candidate increases; None if none is found.

    Seeded samples come first, then an optimiser from the best of them. A find is confirmed at rational
    coordinates. None proves nothing.
    """
    rate = along(candidate, model.equations).xreplace(model.values)
    centre = np.array([float((sp.S.One * around[s]).xreplace(model.values)) or 1.0 for s in model.states])
    function, values = model.function(rate), model.floats
    samples = np.random.default_rng(seed).uniform(-decades, decades, (SAMPLES, len(centre)))
    samples *= np.linspace(NEAREST, 1, SAMPLES)[:, None]

    def fall(u: np.ndarray) -> np.ndarray:  # scaled by distance, or the optimiser would settle at the equilibrium
        return -function((centre * 10**u).T, values) / (LEAST_DISTANCE + (u**2).sum(axis=-1))

    for u in samples[np.argsort(fall(samples))[:OPTIMISED]]:
        best = u if fall(u) < 0 else minimize(fall, u, bounds=[(-decades, decades)] * len(u)).x
        state = {s: sp.Rational(f"{x:.4g}") for s, x in zip(model.states, centre * 10**best, strict=True)}
        if sure_sign(rate.xreplace(state)) == 1:
            return state
    return None
