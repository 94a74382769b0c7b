"""One initial-value problem, solved with LSODA through scipy's `odeint`, from each break to the next.

Nothing here is shared between calls, so threads may solve at once. `odeint` itself takes a lock in the
versions of scipy whose LSODA is not re-entrant.
"""

import contextlib
import itertools
import math
import re
import warnings
from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..model import compiled
from ..model.errors import IntegrationError
from . import deep_troughs
from .breakpoints import inside, legs
from .equations import Equations, switches

RTOL = 1e-10  #: leaves some eight digits at the end of a run, more than any paper prints
ATOL = 1e-20  #: as a share of the largest start: far below one person in any population
NOISE = 1e4  #: within this many absolute tolerances of zero, a state has under four digits, or not even its sign
TROUGH = NOISE * ATOL  #: as a share of the largest start
DEEP_ATOL = 1e-140  #: the tolerance in such a trough. LSODA squares its inverse, which must not overflow.
LOST = NOISE * DEEP_ATOL  #: below this share of the largest start, a state is no longer followed
DEEP_FIRST_STEP = 1e-40  #: as a share of the first output time. LSODA's own guess overflows at DEEP_ATOL.
MAX_STEPS = 100_000  #: between two output times: some seconds of work
PROBE = 1e-4  #: the share of a leg over which we see how fast the rates change with time

# odeint warns when it gives up, and we raise instead. This filter matches calls from this module alone.
# `catch_warnings` around each call would change the filters of every thread.
warnings.filterwarnings("ignore", category=ODEintWarning, module=re.escape(__name__) + "$")

Slope = Callable[[np.ndarray, float], Sequence[float]]


@np.errstate(all="ignore")
def solve(equations: Equations, times: np.ndarray, start: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The states at `times`, of shape (states, times), or an IntegrationError."""
    states = np.empty((len(start), len(times)))
    states[:, 0], size = start, np.abs(start).max() or 1
    in_doubt = np.zeros(len(start), bool)
    for first, last in itertools.pairwise(legs(equations, values[:, None], times[0], times[-1])[:, 0]):
        due = (times > first) & (times <= last)
        leg = _Leg(equations, values, first, last)
        leg.check_rates(start)
        solution = leg.solve(start, np.concatenate([[first], times[due], [last]]), size)
        states[:, due], start = solution[:, 1:-1], solution[:, -1]
        in_doubt |= deep_troughs.could_grow(leg.final_slope, start, LOST * size)
    in_doubt |= deep_troughs.came_back(states, LOST * size, TROUGH * size)
    if in_doubt.any():
        warnings.warn(
            f"{', '.join(str(equations.states[i]) for i in np.flatnonzero(in_doubt))} fell below {LOST:.0e} of the "
            "population, too deep to follow, and could rise again. A later wave may be early or missing in this run. "
            "In a real population the infection would be extinct.",
            stacklevel=4,  # past np.errstate's wrapper and `simulate`
        )
    return states


class _Leg:
    """The solution between two breaks.

    LSODA counts time from the leg's start, so that its first, tiny steps are not lost to rounding.
    """

    def __init__(self, equations: Equations, values: np.ndarray, first: float, last: float) -> None:
        self.equations, self.first, self.last = equations, first, last
        self.values = tuple(values)  # quicker to unpack than an array, at each of many thousand calls
        self.elapsed = 0.0  #: where the rates were last read
        self.slope = self._steady_slope() if equations.time is None else self._timed_slope()

    def _steady_slope(self) -> Slope:
        rates = compiled(self.equations.rates, self.equations.states, self.equations.parameters)

        def slope(y: np.ndarray, elapsed: float) -> Sequence[float]:
            self.elapsed = elapsed
            return rates(y, self.values)

        return slope

    def _timed_slope(self) -> Slope:
        formulas, states, parameters, time = self.equations
        rates = compiled(formulas, states, (*parameters, time))
        earliest, latest = map(float, inside(self.first, self.last))

        def slope(y: np.ndarray, elapsed: float) -> Sequence[float]:
            self.elapsed = elapsed
            # A numpy float, so that a division by zero in a branch that is not taken does not raise.
            t = np.float64(min(max(self.first + elapsed, earliest), latest))
            return rates(y, (*self.values, t))

        return slope

    def final_slope(self, y: np.ndarray) -> Sequence[float]:
        """The rates at the leg's end."""
        return self.slope(y, self.last - self.first)

    def check_rates(self, start: np.ndarray) -> None:
        """Refuse a start at which a rate is not finite."""
        if names := [str(self.equations.states[i]) for i in np.flatnonzero(~np.isfinite(self.slope(start, 0)))]:
            raise IntegrationError(
                f"the rate of {', '.join(names)} is not finite at the start of the span from t = {self.first:.6g} "
                "(a division by zero?)"
            )

    def solve(self, start: np.ndarray, times: np.ndarray, size: float) -> np.ndarray:
        """The states at `times`, which run from the leg's start to its end. `size` scales the tolerances."""
        rounding = self._rounding(start)
        atol, deep_atol = ATOL * size + rounding, DEEP_ATOL * size + rounding
        try:
            states = self._integrate(self.slope, start, times, atol)
        except IntegrationError:
            states = self._integrate_near_zero(start, times, atol)
        # An infection can come back from any trough, and its depth times the next wave: follow it down.
        if ((np.abs(states) < TROUGH * size) & (states != 0)).any():
            first_step = DEEP_FIRST_STEP * (times[1] - times[0])
            with contextlib.suppress(IntegrationError):  # a state that passes through zero cannot be followed so
                states = self._integrate_near_zero(start, times, deep_atol, first_step)
        return states

    def _rounding(self, start: np.ndarray) -> np.ndarray:
        """The error in each state that comes of rounding the time. Asked for less, LSODA stalls on a ramp from 0."""
        change = np.subtract(self.slope(start, PROBE * (self.last - self.first)), self.slope(start, 0))
        return np.nan_to_num(np.abs(change * np.spacing(self.first)), posinf=0)

    def _integrate_near_zero(
        self, start: np.ndarray, times: np.ndarray, atol: np.ndarray, first_step: float = 0
    ) -> np.ndarray:
        """As `_integrate`, but slower, and safe where a state dies out.

        Such a state ends as noise of either sign, and a trial step may overshoot zero. Below zero `I^1.5` has
        no value, and a negative infection grows without bound once it could spread again.
        """
        lowest_noise = -NOISE * atol

        def slope(y: np.ndarray, elapsed: float) -> Sequence[float]:
            rates = self.slope(np.where((lowest_noise < y) & (y < 0), 0, y), elapsed)
            if math.isfinite(sum(rates)):
                return rates
            at_zero = self.slope(np.maximum(y, 0), elapsed)
            # A state that still falls at zero has not overshot: the solution goes where a rate has no value.
            return rates if (np.asarray(at_zero)[y < 0] < 0).any() else at_zero

        return self._integrate(slope, start, times, atol, first_step)

    def _integrate(
        self, slope: Slope, start: np.ndarray, times: np.ndarray, atol: np.ndarray, first_step: float = 0
    ) -> np.ndarray:
        elapsed, repeats = np.unique(times - self.first, return_inverse=True)
        if len(elapsed) == 1:
            return start[:, None][:, repeats]
        stop = None if self.equations.time is None else elapsed[-1:]
        options = dict(rtol=RTOL, atol=atol, h0=first_step, tcrit=stop, mxstep=MAX_STEPS)
        try:
            states, report = odeint(slope, start, elapsed, full_output=True, **options)
        except ODEintWarning:  # the user has turned warnings into errors
            raise self._failure() from None
        if report["message"] != "Integration successful.":
            raise self._failure()
        if not np.isfinite(states).all():  # odeint reports success when the solution turns to NaN
            row, state = np.argwhere(~np.isfinite(states))[0]
            raise IntegrationError(
                f"{self.equations.states[state]} is not finite by t = {self.first + elapsed[row]:.6g}"
            )
        return states[repeats].T

    def _failure(self) -> IntegrationError:
        guess = "the solution may blow up there, or reach a rate that is not finite"
        if any(switch.has(*self.equations.states) for switch in switches(self.equations.rates)):
            guess += ", or slide along a switch in its rates"
        return IntegrationError(f"integration failed near t = {self.first + self.elapsed:.6g}; {guess}")
