"""A numerical search for the non-negative solutions of a system. It may miss some.

Damped Newton steps are taken from many seeded starts at once: the last axis of every array runs over them.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from ...model.rates import combination
from .linearisation import Field

STARTS = 600  # for up to FEW_UNKNOWNS unknowns
FEW_UNKNOWNS = 10  # beyond that the starts thin out, since the cost of each grows at least with the square
FEWEST_STARTS = 16
BALANCING_STEPS, NEWTON_STEPS = 30, 80  # a step shrinks a state tenfold at most, so 80 reach EMPTY from any start
LONGEST_LOG_STEP = 4  # a factor of 55
DAMPING = 1e-14  # just enough for a step to exist where the matrix is singular
ARRIVED = 1e-13  # a relative step this small is rounding
EMPTY, BOUNDLESS = 1e-16, 1e12  # against the scale: a state below the first is 0, and one above the second ran away
BALANCED = 1e-11  # a rate below this share of its terms is zero ...
SETTLED = 1e-7  # ... if the states are also within this share of where it vanishes, as terms may cancel
SAME_POINT = 1e-5  # solutions that agree to this share are one
MOST_POINTS = 50  # more than that is a continuum


class _Balance:
    """Each equation as gains less losses, both sums of the same kernels."""

    def __init__(self, equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> None:
        sums = [combination(equation, frozenset(unknowns)) for equation in equations]
        kernels = list(dict.fromkeys(kernel for total in sums for kernel in total))
        self.kernels = Field(kernels, unknowns)
        self.net = np.array([[float(total.get(kernel, 0)) for kernel in kernels] for total in sums])
        self.gains, self.losses = np.maximum(self.net, 0), np.maximum(-self.net, 0)

    def _kernel_slopes(self, x: np.ndarray) -> np.ndarray:
        """Slopes against the logarithms of the unknowns."""
        slopes = self.kernels.slopes(x) * x
        slopes[~np.isfinite(slopes)] = 0
        return slopes

    def in_logarithms(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slopes and the values of log(gains / losses)."""
        values, slopes = self.kernels(x), self._kernel_slopes(x)
        up, down = self.gains @ values, self.losses @ values
        rising, falling = np.tensordot(self.gains, slopes, 1), np.tensordot(self.losses, slopes, 1)
        return rising / up[:, None] - falling / down[:, None], np.log(up / down)

    def relative(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Slopes and rates, against how far each rate moves with x. Its terms may dwarf that, as in S - S*exp(-B)."""
        rates, slopes = self.net @ self.kernels(x), np.tensordot(self.net, self._kernel_slopes(x), 1)
        reach = np.abs(slopes).sum(axis=1) + np.abs(rates) + np.finfo(float).tiny
        return slopes / reach[:, None], rates / reach

    def is_solved(self, x: np.ndarray) -> np.ndarray:
        """For each start, whether every equation holds."""
        values = self.kernels(x)
        balanced = np.abs(self.net @ values) <= BALANCED * (np.abs(self.net) @ np.abs(values))
        return (balanced & (np.abs(self.relative(x)[1]) < SETTLED)).all(axis=0) & np.isfinite(values).all(axis=0)


def searched_points(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], scale: float) -> list[np.ndarray]:
    """The distinct solutions that are reached from starts over ten orders of magnitude around `scale`."""
    system, starts = _Balance(equations, unknowns), _starts(len(unknowns), scale)
    with np.errstate(all="ignore"):
        balanced = _balanced(system, starts[:, : max(starts.shape[1] // 4, FEWEST_STARTS // 2)])
        ends = _refined(system, np.hstack([starts, balanced]), scale)
        solved = system.is_solved(ends) & (ends < BOUNDLESS * scale).all(axis=0)
    return _distinct(ends.T[solved])


def _starts(size: int, scale: float) -> np.ndarray:
    """Every other start is of the population's size. The rest have any size, and any spread between states."""
    count = int(np.clip(STARTS * (FEW_UNKNOWNS / size) ** 2, FEWEST_STARTS, STARTS))
    random, shape = np.random.default_rng(0), (size, count)
    decades = random.uniform(-6, 2, count) + random.uniform(-1, 1, shape) * random.uniform(0, 3, count)
    decades[:, ::2] = random.uniform(-3, 0.5, shape)[:, ::2]
    return scale * 10**decades


def _newton_step(slopes: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    matrix = np.ascontiguousarray(np.nan_to_num(slopes, posinf=0, neginf=0).transpose(2, 0, 1))
    target = np.nan_to_num(residuals, posinf=0, neginf=0).T[..., None]
    damping = DAMPING * np.eye(matrix.shape[2]) * (1 + (matrix**2).sum((1, 2), keepdims=True))
    return -np.linalg.solve(matrix.mT @ matrix + damping, matrix.mT @ target)[..., 0].T


def _balanced(system: _Balance, x: np.ndarray) -> np.ndarray:
    """Steps in logarithms, where gains = losses is nearly linear whatever the units, and zero does not attract."""
    for _ in range(BALANCING_STEPS):
        step = _newton_step(*system.in_logarithms(x))
        x = x * np.exp(step / np.maximum(np.abs(step).max(axis=0) / LONGEST_LOG_STEP, 1))
    return x


def _refined(system: _Balance, starts: np.ndarray, scale: float) -> np.ndarray:
    """Newton's steps, each within a factor of ten. These can reach a solution in which some states are 0."""
    x, moving = starts.copy(), np.arange(starts.shape[1])
    for _ in range(NEWTON_STEPS):
        step = np.clip(_newton_step(*system.relative(x[:, moving])), -0.9, 9)
        x[:, moving] *= 1 + step
        unfinished = (np.abs(step) > ARRIVED) & (x[:, moving] > EMPTY**2 * scale)
        if not (moving := moving[unfinished.any(axis=0)]).size:
            break
    x[x < EMPTY * scale] = 0
    return x


def _distinct(solutions: np.ndarray) -> list[np.ndarray]:
    points: list[np.ndarray] = []
    while len(solutions) and len(points) < MOST_POINTS:
        points.append(solutions[0])
        solutions = solutions[~np.isclose(solutions, solutions[0], rtol=SAME_POINT, atol=0).all(axis=1)]
    return points
