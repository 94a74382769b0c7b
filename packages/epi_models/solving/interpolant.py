"""The states at the output times, read off the steps that pass over them."""

import numpy as np

from .step import Step
from .tableau import QUARTIC


class Output:
    """The table of results, of shape (states, members, times)."""

    def __init__(self, times: np.ndarray, start: np.ndarray) -> None:
        self.times = times
        self.states = np.empty((*start.shape, len(times)))
        self.states[:, :, 0] = start
        self._rows = list(self.states.reshape(len(start), -1))

    def record(
        self, step: Step, t: np.ndarray, h: np.ndarray, member: np.ndarray, first: np.ndarray, stop: np.ndarray
    ) -> None:
        """Fill in the times numbered from `first` up to `stop` for each member, from its step of length h from t."""
        owed = stop - first
        column = np.repeat(np.arange(len(t)), owed)  # of the step's arrays, for each value to fill in
        if not column.size:
            return
        number = np.arange(column.size) + (stop - np.cumsum(owed))[column]
        values = interpolate(step, column, (self.times[number] - t[column]) / h[column])
        places = member[column] * len(self.times) + number
        for row, value in zip(self._rows, values, strict=True):
            row[places] = value


def interpolate(step: Step, column: np.ndarray, fraction: np.ndarray) -> np.ndarray:
    """The states of the members in these columns, at these fractions of their step, by Horner's rule."""
    coefficients = (QUARTIC @ step.stack.swapaxes(0, 1)).take(column, axis=-1).swapaxes(0, 1)
    values = coefficients[0] * fraction
    for coefficient in coefficients[1:-1]:
        values += coefficient
        values *= fraction
    return values + coefficients[-1]
