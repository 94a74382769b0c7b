"""Lyapunov candidates that the next-generation matrix suggests. They are guesses until `proofs` checks them."""

import numpy as np
import sympy as sp

from ...model.errors import ModelError
from ...model.model import Formulas
from ...model.terms import volterra_term
from ..reproduction.next_generation import NextGeneration


def perron_weights(threshold: NextGeneration) -> dict[sp.Symbol, sp.Expr]:
    """The left Perron vector u of F V^-1: the infections that one unit of each infected state will cause.

    It is a formula when all infections enter one state, and numbers at the model's values otherwise.
    """
    F, V = threshold.F, threshold.V
    rows = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
    if len(rows) == 1:
        weights = list(V.T.LUsolve(F.row(rows[0]).T))
    else:
        _, F, V = threshold.followed.numbers(threshold.model.floats)
        values, vectors = np.linalg.eig((F @ np.linalg.inv(V)).T)
        weights = [sp.Float(abs(entry)) for entry in vectors[:, values.real.argmax()]]
    return dict(zip(threshold.model.infected, weights, strict=True))


def linear_candidate(threshold: NextGeneration) -> sp.Expr:
    """u . x, whose derivative along the linearised flow is (R0 - 1) u . V x."""
    return sp.Add(*(weight * state for state, weight in perron_weights(threshold).items()))


def volterra_candidate(threshold: NextGeneration, equilibrium: Formulas) -> sp.Expr:
    """The weighted sum of Volterra terms about `equilibrium`, for infections that all enter one state.

    The susceptible state and that one weigh 1. Each other infected state weighs the infections that
    it will cause at the equilibrium: its Perron weight, divided by R0 if the equilibrium is endemic.
    """
    entry = [state for state, rate in threshold.new_infections.items() if rate != 0]
    incidence = sp.Add(*threshold.new_infections.values())
    pool = [s for s in threshold.model.states if s not in threshold.new_infections and incidence.subs(s, 0) == 0]
    if len(entry) != 1 or len(pool) != 1:
        raise ModelError("the Volterra candidate needs one susceptible state and one state that new infections enter")
    weights = perron_weights(threshold)
    scale = weights[entry[0]] if equilibrium[entry[0]] != 0 else 1
    weights = {state: weight / scale for state, weight in weights.items()} | {entry[0]: 1, pool[0]: 1}
    return sp.Add(*(weight * volterra_term(state, equilibrium[state]) for state, weight in weights.items()))
