"""A warning for a run in which a population falls below 0, as it does where a fixed outflow goes on from nothing."""

import contextlib
import warnings
from collections.abc import Sequence

import numpy as np

from ..model import Model, vectorised
from ..model.errors import IntegrationError, ModelWarning
from ..model.printing import number
from . import lsoda
from .equations import Equations

SOLVER_NOISE = 1e-6  # a dip below this share of a state's own greatest size may be the solver's error
POINTS = 1000  # at which the interval of the crossing is solved again, to place it


def warn_if_negative(
    model: Model, times: np.ndarray, states: np.ndarray, values: Sequence[np.ndarray], rtol: float = 0.0
) -> None:
    """Name the first state to fall below 0, and the time. A model with no infected states need not hold populations.

    `states` has the shape (states, members, times), and `values` has a row of members for each parameter.
    """
    if not model.infected or not (dips := (lowest := states.min(axis=2)) < 0).any():
        return
    floors = np.zeros(lowest.shape)
    floors[dips] = -max(rtol, SOLVER_NOISE) * states[dips].max(axis=1)
    members = np.flatnonzero((lowest < floors).any(axis=0))
    if not members.size:
        return
    first = members[0]
    after = max(1, int((states[:, first] < floors[:, first, None]).any(axis=0).argmax()))
    interval, own_values = slice(after - 1, after + 1), np.array([row[first] for row in values])
    if crossing := _crossing(model, times[interval], states[:, first, interval], own_values):
        which = f" in member {first}, the first of {len(members)} that go negative" if states.shape[1] > 1 else ""
        cause = "its rate is still negative when it is empty, so the run means nothing from then on"
        warnings.warn(f"{crossing}{which}: {cause}", ModelWarning, stacklevel=3)


def _crossing(model: Model, times: np.ndarray, states: np.ndarray, values: np.ndarray) -> str | None:
    """Which state is the first to be driven below 0 between two times, and when. None if only the solver's error is."""
    with contextlib.suppress(IntegrationError):
        closer = np.linspace(times[0], times[1], POINTS)
        times, states = closer, lsoda.solve(Equations.of(model), closer, states[:, 0], values)
    rates = vectorised(model.rhs, (*model.states, model.clock), model.parameters)
    with np.errstate(all="ignore"):
        driven = (states < 0) & (rates((*np.maximum(states, 0), times), values)[:, 0] < 0)
    if not driven.any():
        return None
    step = int(driven.any(axis=0).argmax())
    row, ends = int(driven[:, step].argmax()), [step, max(step - 1, 0)]
    return f"{model.states[row]} falls below 0 at t = {number(np.interp(0, states[row, ends], times[ends]), 4)}"
