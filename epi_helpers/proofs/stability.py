"""Tools for stability proofs: Routh-Hurwitz determinants and Lyapunov functions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import minimize

from ..model.model import Formulas, Model
from .checks import Evidence, identity, positive


def hurwitz(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The Hurwitz determinants of a monic polynomial, given from the highest power down.

    All its roots have negative real parts exactly when all of these are positive.
    """
    n, a = len(coefficients) - 1, dict(enumerate(coefficients))
    matrix = sp.Matrix(n, n, lambda i, j: a.get(2 * j - i + 1, 0))
    return [matrix[:k, :k].det(method="berkowitz") for k in range(1, n + 1)]


def along(candidate: sp.Expr, rates: Formulas) -> sp.Expr:
    """The derivative of `candidate` along the flow."""
    return sp.Add(*(candidate.diff(state) * rate for state, rate in rates.items()))


def volterra_term(x: sp.Expr, rest: sp.Expr) -> sp.Expr:
    """x - x* - x* ln(x / x*), which is positive except at x*. It is just x when x* = 0."""
    return x if rest == 0 else x - rest - rest * sp.log(x / rest)


def decomposes(
    rate: sp.Expr,
    text: str,
    squares: Sequence[tuple[sp.Expr, sp.Expr]] = (),
    brackets: Sequence[tuple[sp.Expr, Sequence[sp.Expr]]] = (),
    remainder: sp.Expr = sp.S.Zero,
    given: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
) -> Evidence:
    """Check that `rate` is `remainder`, less `w*x**2` for each square, plus `w*(n - t1 - ... - tn)` for each bracket.

    Each weight must be non-negative, and each bracket's terms positive with product 1, so that the
    bracket is at most 0 by AM-GM. Then rate <= remainder. `given` is as for `checks.positive`.
    `where` holds relations that the identity needs, such as those that define an equilibrium.
    """
    total = remainder - sum(w * x**2 for w, x in squares) + sum(w * (len(ts) - sum(ts)) for w, ts in brackets)
    positive([w for w, _ in (*squares, *brackets)], f"each weight is non-negative, in: {text}", given, strict=False)
    for _, ratios in brackets:
        positive(list(ratios), f"each bracket's terms are positive, in: {text}", given)
        identity(sp.Mul(*ratios), 1, f"each bracket's terms multiply to 1, in: {text}")
    return identity((rate - total).subs(where or {}), 0, text)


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
    samples = np.random.default_rng(seed).uniform(-decades, decades, (4000, len(centre)))
    samples *= np.linspace(0.05, 1, len(samples))[:, None]

    def fall(u: np.ndarray) -> np.ndarray:  # scaled by distance, or the optimiser would settle at the equilibrium
        return -function((centre * 10**u).T, values) / (1e-9 + (u**2).sum(axis=-1))

    for u in samples[np.argsort(fall(samples))[:20]]:
        best = u if fall(u) < 0 else minimize(fall, u, bounds=[(-decades, decades)] * len(u)).x
        state = {s: sp.Rational(f"{x:.4g}") for s, x in zip(model.states, centre * 10**best, strict=True)}
        if rate.xreplace(state).evalf(30) > 0:
            return state
    return None
