"""Where R0 crosses 1 as one parameter moves, and which way the endemic branch leaves there."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.errors import ModelError
from ...model.model import Model
from ..reproduction.next_generation import NextGeneration
from ..steady_states.equilibria import Dynamics
from ..steady_states.linearisation import Field
from .piecewise import Switches
from .r0_curve import R0Curve, Span

DIFFERENCE = 1e-6  # the relative step for b: small against curvature, large against rounding
TIED = 1e-9  # a second singular value this small means a second zero eigenvalue
FLAT = 1e-10  # a, against the slowest rate per head, below which it is rounding
JUST_INSIDE = 1e-12  # a share of the population that decides a switch, and changes nothing else


@dataclass(frozen=True)
class Bifurcation:
    """The crossing, with the coefficients a and b of Castillo-Chavez and Song (2004)."""

    parameter: str
    critical: float
    direction: str | None  #: "forward" if a < 0, "backward" if a > 0; None where the theorem is silent
    a: float | None
    b: float  #: negative where raising the parameter lowers R0
    reason: str


@dataclass(frozen=True)
class _NullVectors:
    """The left and right null vectors of F - V where R0 = 1, with sum(w) = 1 and v . w = 1."""

    v: np.ndarray
    w: np.ndarray
    simple: bool


def critical_value(threshold: NextGeneration, parameter: str) -> float | None:
    """The value of one parameter at which R0 = 1.

    Parameters
    ----------
    threshold
        What `next_generation` returns.
    parameter
        Its name.

    Returns
    -------
    The value nearest the model's, looking a factor of 1e8 either way, or None if there is none. R0 is taken at the
    disease-free state that attracts at each value, which need not be the model's own.
    """
    return R0Curve(threshold, parameter).nearest_crossing()


def bifurcation(threshold: NextGeneration, parameter: str, span: Span | None = None) -> Bifurcation:
    """The direction of the bifurcation at R0 = 1, from the flow on the centre manifold.

    Parameters
    ----------
    threshold
        What `next_generation` returns.
    parameter
        The name of the one that moves.
    span : (low, high), optional
        Where to look for the crossing. By default, as `critical_value` does.

    Returns
    -------
    The nearest crossing, its direction and its coefficients. If there is none, a ModelError says why.

    References
    ----------
    Castillo-Chavez and Song (2004).
    """
    curve = R0Curve(threshold, parameter)
    critical = curve.nearest_crossing(span)
    if critical is None or (there := curve.threshold_at(critical)) is None:
        raise ModelError(curve.why_no_crossing(span))
    return _classified(there, curve.name, critical)


def _classified(threshold: NextGeneration, name: str, critical: float) -> Bifurcation:
    model = threshold.model
    values = np.array(model.broadcast({name: critical}))
    point, F, V = threshold.followed.numbers(values)
    null = _null_vectors(F, V)
    b = _coefficient_b(threshold, name, critical, null)
    direction = _centre_direction(model, point, values, null.w) if null.simple else None
    if direction is None:
        reason = "zero is not a simple eigenvalue (a family of disease-free states, or tied strains)"
        return Bifurcation(name, critical, None, None, b, reason)
    a, sign = _coefficient_a(model, point, direction, values, null.v)
    if not sign or (a is not None and abs(a) < FLAT * np.diag(V).min() / max(point.max(), 1)):
        return Bifurcation(name, critical, None, a, b, "a = 0, so higher-order terms decide")
    if sign < 0:
        return Bifurcation(name, critical, "forward", a, b, "a small stable endemic state appears as R0 passes above 1")
    return Bifurcation(name, critical, "backward", a, b, "an unstable endemic state exists just below R0 = 1")


def _null_vectors(F: np.ndarray, V: np.ndarray) -> _NullVectors:
    left, singular, right = np.linalg.svd((F - V) / np.diag(V))
    v, w = np.abs(left[:, -1]), np.abs(right[-1]) / np.diag(V)
    w /= w.sum()
    if v @ w == 0:  # tied strains, one of which feeds the other
        return _NullVectors(v, w, simple=False)
    return _NullVectors(v / (v @ w), w, simple=bool((singular[:-1] >= TIED).all()))


def _coefficient_b(threshold: NextGeneration, name: str, critical: float, null: _NullVectors) -> float:
    """How fast the zero eigenvalue moves with the parameter."""
    step = DIFFERENCE * (abs(critical) or 1)
    (_, F, V), (_, F_next, V_next) = (
        threshold.followed.numbers(np.array(threshold.model.broadcast({name: value})))
        for value in (critical, critical + step)
    )
    return float(null.v @ (F_next - V_next - F + V) @ null.w / step)


def _rates_near(model: Model, point: np.ndarray, values: np.ndarray) -> dict[sp.Symbol, sp.Expr]:
    """The rates with each switch as it stands when there is a little infection."""
    switches = Switches(model)
    infection = np.array([state in model.infected for state in model.states]) * JUST_INSIDE * (point.max() or 1)
    return switches.piece(switches.sides(point + infection, values))


def _centre_direction(model: Model, point: np.ndarray, values: np.ndarray, w: np.ndarray) -> np.ndarray | None:
    """`w`, completed with the uninfected states' response within any conserved totals. None if that is not unique."""
    system = Dynamics(model)
    rows = [row for state, row in zip(system.states, system.equations, strict=True) if state not in model.infected]
    sick = [model.states.index(state) for state in model.infected]
    healthy = [model.states.index(state) for state in system.states if state not in model.infected]
    direction = np.zeros(len(point))
    direction[sick] = w
    if healthy:
        J = Field(rows, model.states, model.parameters).slopes(point, values)
        if not np.isfinite(J).all() or np.linalg.matrix_rank(J[:, healthy]) < len(healthy):
            return None
        direction[healthy] = np.linalg.solve(J[:, healthy], -J[:, sick] @ w)
    return direction


def _coefficient_a(
    model: Model, point: np.ndarray, direction: np.ndarray, values: np.ndarray, v: np.ndarray
) -> tuple[float | None, float]:
    """The second derivative of v . rates along `direction`, and its sign.

    A term such as I^1.5 makes it infinite. Then there is no number, but its sign still gives the direction.
    """
    distance, rates = sp.Dummy(positive=True), _rates_near(model, point, values)
    along = {state: x + distance * slope for state, x, slope in zip(model.states, point, direction, strict=True)}
    along |= dict(zip(model.parameters, map(sp.Float, values), strict=True))
    bends = [rates[state].xreplace(along).diff(distance, 2) for state in model.infected]
    a = sp.Add(*(weight * bend for weight, bend in zip(v, bends, strict=True)))
    if (at_start := a.xreplace({distance: sp.S.Zero})).is_real:
        return float(at_start), np.sign(float(at_start))
    nearby = a.xreplace({distance: sp.Float(JUST_INSIDE) ** 4})
    return None, np.sign(float(nearby)) if nearby.is_real else 0
