"""Step control: how large a step's error is against what is allowed, and how long the next step may be.

Arrays of states have the shape (states, members).
"""

import numpy as np

from .step import Step
from .tableau import ERROR_ORDER, GAMMA

FLOOR = 3e-2  #: below this share of its peak a state is held to an absolute error, as it no longer shows in a plot
ONE_DIGIT = 0.1  #: but it keeps this relative error, which is enough to see it come back
DEPTH = 1e-200  #: down to this share of its peak, which leaves room above the smallest float
UNSEEN = 1e-9  #: a state that has not yet reached this share of the largest start is held to an absolute error
EMPTY = 1e-3  #: stands for the largest start where all are zero: small, in case the states are shares
CORNER = 10  #: across a corner, the error is taken as this many times the step's departure from a straight line
FORCED = 5  #: rates that depend on time keep a run moving, so that errors add up: each counts this many times

TROUGH = 0.1  #: at this share of the floor a state has lost a digit
COMEBACK = 30  #: about 1/FLOOR: if it then grows by this factor, the error allowed there grows to rtol of its peak
NEGLIGIBLE = 1e-20  #: below this share of its peak, a rise may be rounding

FIRST_STEP = 1e-4  #: as a share of the run. A poor guess costs only a few steps.
SAFETY = 0.9  #: aims below the longest step that would pass, since a rejected step is wasted
MIN_FACTOR, MAX_FACTOR = 0.2, 6  #: the error estimate is not trusted to change a step by more


def unseen_size(start: np.ndarray) -> np.ndarray:
    """For each member, the size below which a state that starts at zero has no peak to be measured against."""
    largest = np.abs(start).max(axis=0)
    return UNSEEN * np.where(largest == 0, EMPTY, largest)


def error_estimate(step: Step, at_corner: np.ndarray | None) -> np.ndarray:
    """The error in each state. The usual estimate assumes smooth rates, so it is not used across a corner."""
    start, first_stage, last_stage = step.stack[0], step.stack[1], step.stack[-1]
    error = np.abs(last_stage)
    if step.defect is not None:
        error = FORCED * np.maximum(error, np.abs(step.defect))
    if at_corner is not None:
        error = np.where(at_corner, CORNER * np.abs(step.end - start - first_stage / GAMMA), error)
    return error


def allowed_error(size: np.ndarray, peak: np.ndarray, rtol: float, floor: np.ndarray, unseen: np.ndarray) -> np.ndarray:
    """The error allowed in states of this size, which have been as large as `peak`."""
    allowed = np.maximum(size, floor * peak)
    allowed *= rtol
    np.minimum(allowed, ONE_DIGIT * size, out=allowed)
    allowed += DEPTH * peak
    if (new := peak < unseen).any():
        allowed += new * (rtol * unseen)
    return allowed


def error_norm(error: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Each member's largest error as a multiple of what is allowed, with NaN as infinity. A step passes at 1."""
    return np.fmin((error / allowed).max(axis=0), np.inf)


def step_factor(norm: np.ndarray) -> np.ndarray:
    """What to multiply a step by, after it had this error norm."""
    return np.minimum(np.maximum(SAFETY * norm ** (-1 / ERROR_ORDER), MIN_FACTOR), MAX_FACTOR)


def came_back(size: np.ndarray, least: np.ndarray, peak: np.ndarray) -> np.ndarray:
    """Which members have a state that has risen again from `least`, the bottom of its trough."""
    return (size > np.maximum(COMEBACK * least, NEGLIGIBLE * peak)).any(axis=0)


def trough_bottom(size: np.ndarray, least: np.ndarray, peak: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """The least size that each state has had in a trough, or infinity if it has been in none."""
    in_trough = size < (TROUGH * floor) * peak
    return np.where(in_trough & (size < least), size, least) if in_trough.any() else least
