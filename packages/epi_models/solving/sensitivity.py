"""How an outcome depends on the parameters: at a point, and over a box of values with scipy.stats."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import numpy as np
import scipy  # it loads scipy.stats, which is slow, only when that is used

Key = TypeVar("Key")  #: a parameter's name or symbol
Box = Mapping[Key, tuple[float, float]]  #: each parameter's least and greatest value
Outcome = Callable[[dict[Key, np.ndarray]], np.ndarray]  #: from an array of values for each parameter, an array

#: Added to the diagonal of the rank correlations, which are singular if one parameter alone orders the outcome.
RIDGE = 1e-12


def elasticities(outcome: Outcome[Key], centre: Mapping[Key, float], step: float = 0.01) -> dict[Key, float]:
    """The per cent change in an outcome for one per cent more of each parameter, by central differences.

    Parameters
    ----------
    outcome
        A function from a dictionary, with an array of shape (points,) for each parameter, to an array of that shape.
    centre
        The positive values at which to differentiate.
    step
        Half the width of a difference, in ln(parameter). The default is wide enough to hide a solver's error.

    Returns
    -------
    For each parameter, d ln(outcome) / d ln(parameter).

    Examples
    --------
    >>> round(elasticities(lambda x: x["a"] ** 2, {"a": 3})["a"], 6)
    2.0
    """
    one_at_a_time = np.eye(len(centre))
    factors = np.exp(step * np.hstack([one_at_a_time, -one_at_a_time]))
    points = np.array(list(centre.values()), float)[:, None] * factors
    up, down = np.log(_outcomes(outcome, centre, points)).reshape(2, -1)
    return _by_key(centre, (up - down) / (2 * step))


def prcc(outcome: Outcome[Key], box: Box[Key], samples: int = 1000, seed: int = 0) -> dict[Key, float]:
    """The partial rank correlation of each parameter with an outcome, on a Latin hypercube.

    Parameters
    ----------
    outcome
        A function from a dictionary, with an array of shape (points,) for each parameter, to an array of that shape.
    box
        Each parameter's least and greatest value.
    samples, seed
        The number of points, and the seed that fixes them.

    Returns
    -------
    For each parameter, a number from -1 to 1: how steadily the outcome follows it, with the others allowed for.
    """
    cube = scipy.stats.qmc.LatinHypercube(len(box), rng=seed).random(samples)
    points = scipy.stats.qmc.scale(cube, *_corners(box)).T
    ranks = scipy.stats.rankdata(np.vstack([points, _outcomes(outcome, box, points)]), axis=1)
    if np.ptp(ranks[-1]) == 0:
        raise ValueError("the outcome is the same throughout the box, so it has no correlation with a parameter")
    precision = np.linalg.pinv(np.corrcoef(ranks) + RIDGE * np.eye(len(ranks)))
    partial = -precision[-1] / np.sqrt(precision[-1, -1] * np.diag(precision))
    return _by_key(box, partial[:-1])


def sobol(
    outcome: Outcome[Key], box: Box[Key], samples: int = 512, seed: int = 0
) -> tuple[dict[Key, float], dict[Key, float]]:
    """The share of an outcome's variance that is due to each parameter, by `scipy.stats.sobol_indices`.

    Parameters
    ----------
    outcome
        A function from a dictionary, with an array of shape (points,) for each parameter, to an array of that shape.
    box
        Each parameter's least and greatest value.
    samples, seed
        A power of 2, and the seed that fixes the points. The outcome is needed at samples * (parameters + 2) of them.

    Returns
    -------
    The first-order indices, and the total indices, each by parameter.
    """
    uniform = [scipy.stats.uniform(low, high - low) for low, high in box.values()]

    def twice(points: np.ndarray) -> np.ndarray:  # scipy fails on one output of one parameter, so it gets two
        return np.tile(_outcomes(outcome, box, points), (2, 1))

    found = scipy.stats.sobol_indices(func=twice, n=samples, dists=uniform, rng=seed)
    first, total = (np.reshape(indices, (2, -1))[0] for indices in (found.first_order, found.total_order))
    return _by_key(box, first), _by_key(box, total)


def _corners(box: Box[Key]) -> np.ndarray:
    """The least values and the greatest values, as two rows."""
    return np.array(list(box.values()), float).T


def _by_key(keys: Iterable[Key], numbers: np.ndarray) -> dict[Key, float]:
    return dict(zip(keys, numbers.tolist(), strict=True))


def _outcomes(outcome: Outcome[Key], keys: Iterable[Key], points: np.ndarray) -> np.ndarray:
    """The outcome at each column of `points`, which has a row for each key."""
    result = np.array(outcome(dict(zip(keys, points, strict=True))), dtype=float)
    if not np.isfinite(result).all():
        raise ValueError(f"the outcome is not finite at {np.sum(~np.isfinite(result))} points of the box; narrow it")
    return result
