"""Where R0 crosses 1 as one parameter moves, which way the endemic branch leaves, and the branches."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ..model.errors import ModelError
from ..model.model import Model, located
from .reproduction import NextGeneration, next_generation
from .steady_states import Dynamics, equilibria


@dataclass(frozen=True)
class Bifurcation:
    """The crossing, with the coefficients a and b of Castillo-Chavez and Song (2004)."""

    parameter: str
    critical: float
    direction: str | None  #: "forward" if a < 0, "backward" if a > 0; None where the theorem is silent
    a: float | None
    b: float  #: negative where raising the parameter lowers R0
    reason: str


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria: the parameter, each state along it, and where it is stable."""

    parameter: np.ndarray
    states: dict[str, np.ndarray]
    stable: np.ndarray


def _varied(model: Model, parameter: str, value: float) -> np.ndarray:
    values = model.floats
    values[model.parameters.index(model.parameter(parameter))] = value
    return values


def _movable(threshold: NextGeneration, parameter: str) -> NextGeneration:
    """The threshold with `parameter` off zero, where the equations may conserve totals that they otherwise do not."""
    model = threshold.model
    if model.values[model.parameter(parameter)]:
        return threshold
    with located(f"with {parameter} above 0"):
        return next_generation(model.with_values({parameter: "1e-6"}))


def critical_value(threshold: NextGeneration, parameter: str) -> float | None:
    """The value nearest the model's at which R0 = 1, looking a factor of 1e8 either way; None if there is none."""
    now = float(threshold.model.values[threshold.model.parameter(parameter)])
    threshold = _movable(threshold, parameter)

    def excess(value: float) -> float:
        return threshold.radius(_varied(threshold.model, parameter, value)) - 1

    seen = {value: excess(value) for value in [0.0, *((now or 1) * np.logspace(-8, 8, 129))]}
    for low, high in pairwise(list(seen)):
        if np.isnan(seen[low]) != np.isnan(seen[high]):  # close in on the end of the range, as where a share reaches 1
            inside, outside = (high, low) if np.isnan(seen[low]) else (low, high)
            for _ in range(30):
                middle = (inside + outside) / 2
                inside, outside = (inside, middle) if np.isnan(excess(middle)) else (middle, outside)
            seen[inside] = excess(inside)
    brackets = [(a, b) for a, b in pairwise(sorted(seen)) if seen[a] * seen[b] <= 0 and seen[a] != seen[b]]
    crossings = [brentq(excess, a, b, xtol=1e-300, rtol=1e-14) for a, b in brackets]
    return min(crossings, key=lambda value: abs(value - now), default=None)


def bifurcation(threshold: NextGeneration, parameter: str) -> Bifurcation:
    """The direction of the bifurcation at R0 = 1, from the flow on the centre manifold."""
    critical, threshold = critical_value(threshold, parameter), _movable(threshold, parameter)
    model, name = threshold.model, str(threshold.model.parameter(parameter))
    if critical is None:
        side = "above" if threshold.r0 > 1 else "below"
        raise ModelError(f"R0 stays {side} 1 for every positive value of {name} tried, so there is no crossing")
    values, system = _varied(model, name, critical), Dynamics(model)
    point, F, V = threshold.numbers(values)
    left, singular, right = np.linalg.svd((F - V) / np.diag(V))
    v, w = np.abs(left[:, -1]), np.abs(right[-1]) / np.diag(V)
    w /= w.sum()
    v /= v @ w
    step = 1e-6 * (critical or 1)
    _, F_next, V_next = threshold.numbers(_varied(model, name, critical + step))
    b = float(v @ (F_next - V_next - F + V) @ w / step)

    # Complete w with the uninfected states' response, within any conserved totals.
    sick = [system.states.index(state) for state in model.infected]
    healthy = [i for i in range(len(system.states)) if i not in sick]
    J = model.function(sp.Matrix(system.equations).jacobian(system.states))(point, values)[healthy]
    if np.linalg.matrix_rank(J[:, healthy]) < len(healthy) or (singular[:-1] < 1e-9).any():
        reason = "zero is not a simple eigenvalue (a family of disease-free states, or tied strains)"
        return Bifurcation(name, critical, None, None, b, reason)
    direction = np.zeros(len(system.states))
    direction[sick], direction[healthy] = w, np.linalg.solve(J[:, healthy], -J[:, sick] @ w)
    epsilon = sp.Dummy()
    line = {s: x + epsilon * d for s, x, d in zip(model.states, point, system.full(direction), strict=True)}
    line |= dict(zip(model.parameters, map(sp.Float, values), strict=True))
    a = float(v @ [float(model.equations[s].xreplace(line).diff(epsilon, 2).subs(epsilon, 0)) for s in model.infected])
    if abs(a) < 1e-10 * np.diag(V).min() / max(point.max(), 1):
        return Bifurcation(name, critical, None, a, b, "a = 0, so higher-order terms decide")
    if a < 0:
        return Bifurcation(name, critical, "forward", a, b, "a small stable endemic state appears as R0 passes above 1")
    return Bifurcation(name, critical, "backward", a, b, "an unstable endemic state exists just below R0 = 1")


def _trace(system: Dynamics, parameter: str, span: tuple[float, float], value: float, seed: np.ndarray) -> Branch:
    """Pseudo-arclength continuation both ways from `seed`, in the logarithms of its positive states."""
    model, live, (low, high) = system.model, seed > 0, span
    states = [state for state, positive in zip(system.states, live, strict=True) if positive]
    equations = sp.Matrix([e for e, positive in zip(system.equations, live, strict=True) if positive])
    linearise = model.function(equations.row_join(equations.jacobian([*states, model.parameter(parameter)])))
    base, which, width = model.floats, model.parameters.index(model.parameter(parameter)), (high - low) / 8

    def unpack(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        point, values = np.zeros(len(seed)), base.copy()
        point[live], values[which] = np.exp(u[:-1]), u[-1] * width
        return point, values

    def correct(u: np.ndarray, tangent: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        for _ in range(6):
            point, values = unpack(u)
            table = linearise(system.full(point), values)
            matrix = np.vstack([table[:, 1:] * np.append(point[live], width), tangent])
            if not np.isfinite(matrix).all() or np.linalg.slogdet(matrix)[0] == 0:
                return None
            change = np.linalg.solve(matrix, np.append(-table[:, 0], 0))
            u = u + change
            if np.abs(change).max() < 1e-7:
                ahead = np.linalg.solve(matrix, np.eye(len(u))[-1])
                return u, ahead / np.linalg.norm(ahead)
        return None

    start, halves = np.append(np.log(seed[live]), value / width), []
    for sign in (-1, 1):
        path: list[np.ndarray] = []
        step, found = 0.1, correct(start, sign * np.eye(len(start))[-1])
        while found and len(path) < 1500 and low <= found[0][-1] * width <= high:
            u, tangent = found
            path.append(u)
            if np.abs(u - start)[:-1].max() > 14:  # a state has all but vanished: the branch meets another
                break
            while (found := correct(u + step * tangent, tangent)) is None and step > 1e-5:
                step /= 2
            step = min(2 * step, 0.1)
        halves.append(path)
    points = [unpack(u) for u in halves[0][:0:-1] + (halves[1] or [start])]
    return Branch(
        np.array([values[which] for _, values in points]),
        dict(zip(map(str, system.states), np.array([point for point, _ in points]).T, strict=True)),
        np.array([system.spectrum(*point).real.max() < 0 for point in points]),
    )


def _passes(branch: Branch, value: float, state: dict[str, float]) -> bool:
    gap, curve = branch.parameter - value, np.array([branch.states[name] for name in state])
    crossings = np.flatnonzero(gap[:-1] * gap[1:] <= 0)
    return any(np.allclose(curve[:, i], list(state.values()), rtol=0.12, atol=0) for i in crossings)


def branches(threshold: NextGeneration, parameter: str, span: tuple[float, float]) -> list[Branch]:
    """The disease-free branch, then each endemic branch through the equilibria at three values within `span`."""
    threshold = _movable(threshold, parameter)
    model, system = threshold.model, Dynamics(threshold.model)
    grid = np.linspace(*span, 801)
    grid = grid[np.isfinite(r0 := np.array([threshold.radius(_varied(model, parameter, value)) for value in grid]))]
    points = np.array([threshold.numbers(_varied(model, parameter, value))[0] for value in grid]).T
    free = Branch(grid, dict(zip(map(str, model.states), points, strict=True)), r0[np.isfinite(r0)] < 1)
    result: list[Branch] = []
    with np.errstate(all="ignore"):
        for value in (float(f"{v:.4g}") for v in np.quantile(grid, [0.05, 0.5, 0.95])):
            for point in equilibria(model.with_values({parameter: value}), seconds=0.3).endemic:
                if not point.family and not any(_passes(branch, value, point.state) for branch in result):
                    seed = np.array([point.state.get(str(state), 0.0) for state in system.states])
                    result.append(_trace(system, parameter, (grid[0], grid[-1]), value, seed))
    return [free, *result]
