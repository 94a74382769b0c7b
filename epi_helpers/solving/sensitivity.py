"""How an outcome depends on the parameters: at a point, and over a box of values with scipy.stats."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import scipy  # it loads scipy.stats, which is slow, only when that is used

Box = Mapping[Any, tuple[float, float]]
Outcome = Callable[[dict[Any, np.ndarray]], np.ndarray]


def elasticities(outcome: Outcome, centre: Mapping[Any, Any], step: float = 0.01) -> dict[Any, float]:
    """d ln(outcome) / d ln(parameter) at `centre`, by central differences wide enough to hide a solver's error."""
    shifts = np.exp(step * np.hstack([np.eye(len(centre)), -np.eye(len(centre))]))
    up, down = np.log(_finite(outcome, centre, np.array(list(centre.values()), float)[:, None] * shifts)).reshape(2, -1)
    return dict(zip(centre, ((up - down) / (2 * step)).tolist(), strict=True))


def prcc(outcome: Outcome, box: Box, samples: int = 1000, seed: int = 0) -> dict[Any, float]:
    """Partial rank correlation of each parameter with the outcome, on a Latin hypercube."""
    cube = scipy.stats.qmc.LatinHypercube(len(box), rng=seed).random(samples)
    points = scipy.stats.qmc.scale(cube, *zip(*box.values(), strict=True))
    ranks = scipy.stats.rankdata(np.vstack([points.T, _finite(outcome, box, points.T)]), axis=1)
    precision = np.linalg.pinv(np.corrcoef(ranks) + 1e-12 * np.eye(len(ranks)))
    partial = -precision[-1] / np.sqrt(precision[-1, -1] * np.diag(precision))
    return dict(zip(box, partial[:-1].tolist(), strict=True))


def sobol(outcome: Outcome, box: Box, samples: int = 512, seed: int = 0) -> tuple[dict[Any, float], dict[Any, float]]:
    """First-order and total Sobol indices, from samples * (parameters + 2) outcomes. `samples` is a power of 2."""
    uniform = [scipy.stats.uniform(low, high - low) for low, high in box.values()]
    found = scipy.stats.sobol_indices(func=lambda x: _finite(outcome, box, x)[None], n=samples, dists=uniform, rng=seed)
    first, total = (dict(zip(box, np.ravel(i).tolist(), strict=True)) for i in (found.first_order, found.total_order))
    return first, total


def _finite(outcome: Outcome, box: Box, points: np.ndarray) -> np.ndarray:
    result = np.array(outcome(dict(zip(box, points, strict=True))), dtype=float)
    if not np.isfinite(result).all():
        raise ValueError(f"the outcome is not finite at {np.sum(~np.isfinite(result))} points of the box; narrow it")
    return result
