"""States that have sunk too deep for a solver to follow, and whether that matters.

It does not when an infection has died out for good. It does when the equations would let a remnant grow, since
its depth decides when the next wave comes.
"""

from collections.abc import Callable, Sequence

import numpy as np

SEED = 1e30  #: as a multiple of the depth: far above the noise, and still far too small to change the other states


def could_grow(slope: Callable[[np.ndarray], Sequence[float]], state: np.ndarray, depth: float) -> np.ndarray:
    """Which states lie below `depth` and take part in the fastest growth of such remnants, if they grow at all."""
    lost, growing = (np.abs(state) < depth) & (state != 0), np.zeros(len(state), bool)
    if not lost.any():
        return growing
    without, seed = np.where(lost, 0, state), SEED * depth
    unseeded = slope(without)
    columns = [np.subtract(slope(without + seed * unit), unseeded)[lost] for unit in np.eye(len(state))[lost]]
    rates, directions = np.linalg.eig(np.nan_to_num(np.transpose(columns) / seed))
    fastest = rates.real.argmax()
    growing[lost] = (rates.real[fastest] > 0) & (directions[:, fastest] != 0)
    return growing


def came_back(states: np.ndarray, depth: float, level: float) -> np.ndarray:
    """Which rows of `states` pass from above `level` to below `depth`, and later above `level` again."""
    high = np.abs(states) > level
    lost = (np.abs(states) < depth) & np.logical_or.accumulate(high, axis=1)
    return (high & np.logical_or.accumulate(lost, axis=1)).any(axis=1)
