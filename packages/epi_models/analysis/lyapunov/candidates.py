"""Lyapunov functions without their certificates. They are guesses until `epi_helpers.proofs` has checked them."""

import contextlib
import warnings
from collections.abc import Mapping

import numpy as np
import sympy as sp

from ...model.abbreviations import unabbreviated
from ...model.certificates import EndemicCertificate
from ...model.errors import ModelError, ModelWarning
from ...model.model import Formulas, Name
from ...model.populations import is_at_rest
from ...model.terms import volterra_term
from ..reproduction.next_generation import NextGeneration
from ..time_limit import within
from .endemic import endemic_certificates

SECONDS = 5.0  #: of processor time for the search, after which the Perron weights serve


def perron_weights(threshold: NextGeneration) -> dict[sp.Symbol, sp.Expr]:
    """The left Perron vector u of F V^-1: the infections that one unit of each infected state will cause.

    It is a formula when all infections enter one state. Otherwise it is in fractions, at the model's values: right to
    about 12 digits, and such that u (F - V) is exactly 0 for each state that infects nobody.

    Parameters
    ----------
    threshold
        From `next_generation`.

    Returns
    -------
    A weight for each infected state.
    """
    F, V = threshold.F, threshold.V
    rows = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
    if len(rows) == 1:
        infectivity = F.row(rows[0])
    else:
        _, F_numbers, V_numbers = threshold.followed.numbers(threshold.model.floats)
        values, vectors = np.linalg.eig((F_numbers @ np.linalg.inv(V_numbers)).T)
        flows = abs(vectors[:, values.real.argmax()]) @ F_numbers / (threshold.r0 or 1)
        infectivity = sp.Matrix([[sp.Rational(f"{flow:.13g}") for flow in flows]])
        V = V.xreplace(threshold.model.values).applyfunc(
            lambda entry: sp.nsimplify(entry, rational=True) if entry.has(sp.Float) else entry
        )
    return dict(zip(threshold.model.infected, V.T.LUsolve(infectivity.T), strict=True))


def linear_candidate(threshold: NextGeneration) -> sp.Expr:
    """The function u . x of the infected states x, for the disease-free state.

    Parameters
    ----------
    threshold
        What `next_generation` returns.

    Returns
    -------
    A formula with exact weights, the `perron_weights`. Along the linearised flow its slope is (R0 - 1) u . V x.
    """
    return sp.Add(*(weight * state for state, weight in perron_weights(threshold).items()))


def volterra_candidate(threshold: NextGeneration, equilibrium: Mapping[Name, sp.Expr | float]) -> sp.Expr:
    """A weighted sum of Volterra terms about an equilibrium, with the first weight at 1.

    Parameters
    ----------
    threshold
        What `next_generation` returns.
    equilibrium
        Numbers, symbols or formulas, by state or by its name. An `Equilibrium` serves too.

    Returns
    -------
    For an endemic equilibrium, the function that the search behind `global_stability` finds. Where people return to
    S, that may hold squares, or fall only once the population has its final size. For the disease-free state, and
    with a warning where the search finds none, each infected state weighs the infections that it will cause.
    """
    model = threshold.model
    given = getattr(equilibrium, "state", equilibrium)
    point = {model.state(name): sp.sympify(value, strict=True) for name, value in given.items()}
    if missing := [str(state) for state in model.infected if state not in point]:
        raise ModelError(f"the equilibrium has no value for {', '.join(missing)}")
    if any(point[state] != 0 for state in model.infected):
        with contextlib.suppress(ModelError):
            if found := within(SECONDS, lambda: _first_certificate(threshold, point)):
                return _function(found, point)
        guess = _with_perron_weights(threshold, point)
        warnings.warn("no weights were found that make this function fall, so these are a guess", ModelWarning, 2)
        return guess
    return _with_perron_weights(threshold, point)


def _first_certificate(threshold: NextGeneration, point: Formulas) -> EndemicCertificate | None:
    """The search is steered by the point only if that is an equilibrium in numbers."""
    model = threshold.model
    numbers = {state: unabbreviated(value).xreplace(model.values) for state, value in point.items()}
    state = {x: float(value) for x, value in numbers.items()} if is_at_rest(model, numbers) else {}
    return next(endemic_certificates(model, state, threshold.disease_free.state, {}), None)


def _function(certificate: EndemicCertificate, point: Formulas) -> sp.Expr:
    system = certificate.system
    if missing := [str(state) for state in system.core if state not in point]:
        raise ModelError(f"the equilibrium has no value for {', '.join(missing)}")
    values = {star: system.saturating.get(x, x).xreplace(point) for x, star in certificate.rest.items()}
    for name, formula in system.names.items():
        values[name] = formula.xreplace(values)
    parts = {
        "volterra": lambda x: volterra_term(x, point[x]),
        "square": lambda total: (total - total.xreplace(point)) ** 2 / 2,
    }
    used = [column for column in certificate.columns if column.kind in parts]
    return sp.Add(*((c.weight / used[0].weight).xreplace(values) * parts[c.kind](c.subject) for c in used))


def _with_perron_weights(threshold: NextGeneration, point: Formulas) -> sp.Expr:
    """Each susceptible state and the one that they enter weigh 1. At an endemic state the others are divided by R0."""
    entry = [state for state, rate in threshold.new_infections.items() if rate != 0]
    incidence = sp.Add(*threshold.new_infections.values())
    others = [state for state in threshold.model.states if state not in threshold.new_infections]
    pools = [s for s in others if any(t.subs(s, 0) == 0 for t in sp.Add.make_args(sp.expand_mul(incidence)))]
    is_endemic = any(point[state] != 0 for state in threshold.model.infected)
    if len(entry) != 1 or not pools or (is_endemic and len(pools) > 1):
        raise ModelError(
            "no Volterra candidate was found: the search has none, and the usual guess needs one susceptible state "
            "and one state that new infections enter"
        )
    if missing := [str(state) for state in pools if state not in point]:
        raise ModelError(f"the equilibrium has no value for {', '.join(missing)}")
    weights = perron_weights(threshold)
    scale = weights[entry[0]] if is_endemic else 1
    weights = {state: weight / scale for state, weight in weights.items()} | dict.fromkeys([*entry, *pools], sp.S.One)
    return sp.Add(*(weight * volterra_term(state, point[state]) for state, weight in weights.items()))
