"""R0 as one parameter moves, taken at the disease-free state that attracts at each value.

Which state that is can change on the way, as when a predator invades. R0 at a state that repels
even without infection is no threshold: no population is there for the disease to meet.
"""

import contextlib
import functools
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ...model.errors import ModelError
from ...model.model import Model, located
from ...model.printing import number
from ..reproduction.next_generation import NextGeneration, next_generation
from ..reproduction.numerical_r0 import AT_REST
from ..steady_states.disease_free import disease_free_state

Span = tuple[float, float]

FACTORS = np.logspace(-8, 8, 129)  # the multiples of the model's value that are tried, a third apart
HALVINGS = 30  # they place the edge of a range to nine digits
ROUNDING = 1e-9  # a change in R0 below this is zero
JUMP = 1e-6  # if R0 is further than this from 1 where R0 - 1 changes sign, it jumped
NO_ROOM = 10 * AT_REST  # a state that lasts over only this share of the value has just passed for being at rest


def off_zero(model: Model, parameter: str) -> Model:
    """The model with `parameter` off zero, where the equations may conserve totals that they otherwise do not."""
    return model if model.values[model.parameter(parameter)] else model.with_values({parameter: "1e-6"})


def moved(model: Model, parameter: str, value: str) -> Model:
    """The model at a value that we chose to try, where a start at odds with [disease_free] deserves no warning."""
    model = model.with_values({parameter: value})
    with contextlib.suppress(ModelError):
        if model.disease_free and (free := disease_free_state(model)).conflicts:
            return model.with_values(initial=free.numbers(model.settled()))
    return model


@dataclass(frozen=True)
class _Reading:
    threshold: NextGeneration | None
    r0: float


class R0Curve:
    """One parameter of a model, and R0 as a function of it."""

    def __init__(self, threshold: NextGeneration, parameter: str) -> None:
        symbol = threshold.model.parameter(parameter)
        self.name, self.now = str(symbol), float(threshold.model.values[symbol])
        if not self.now:
            with located(f"with {self.name} above 0"):
                threshold = next_generation(off_zero(threshold.model, self.name))
        self.model = threshold.model
        self._thresholds = [threshold]  # one for each disease-free state met so far
        self._readings: dict[float, _Reading] = {}
        self._values, self._moving = self.model.floats, [p == symbol for p in self.model.parameters]

    def _read(self, value: float) -> _Reading:
        if value not in self._readings:
            values = self._varied(value)
            threshold = next((each for each in self._thresholds if each.followed.holds(values)), None)
            self._readings[value] = _Reading(threshold, threshold.followed.radius(values) if threshold else np.nan)
        return self._readings[value]

    def _varied(self, value: float) -> np.ndarray:
        return np.where(self._moving, value, self._values)

    def threshold_at(self, value: float) -> NextGeneration | None:
        """F and V at the disease-free state that attracts at `value`, among those met so far."""
        return self._read(value).threshold

    def r0(self, value: float) -> float:
        """R0 at `value`. NaN where no disease-free state attracts, or a rate has the wrong sign."""
        return self._read(value).r0

    def _meet_other_states(self, outward: Iterable[float]) -> None:
        """Walk away from the model's value, and look for a new disease-free state wherever the last one gives out."""
        attracted = True
        for value in outward:
            if attracted and self.threshold_at(value) is None:
                with contextlib.suppress(ModelError):
                    self._thresholds.append(next_generation(moved(self.model, self.name, f"{value:.6g}")))
                    self._readings = {v: known for v, known in self._readings.items() if known.threshold}
            attracted = self.threshold_at(value) is not None

    def _regime(self, value: float) -> NextGeneration | None:
        return None if np.isnan(self.r0(value)) else self.threshold_at(value)

    def _edge(self, low: float, high: float) -> Span:
        """Close in on where R0 ends, as when a share reaches 1, or passes to another disease-free state."""
        first = self._regime(low)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if self._regime(middle) is first else (low, middle)
        return low, high

    def _turn(self, low: float, high: float) -> float:
        """Where R0 comes nearest to 1, or goes furthest past it, between two values at which it is on one side."""
        side = np.sign(self.r0(low) - 1)
        options = {"xatol": JUMP * (high - low)}
        return float(minimize_scalar(lambda value: side * self.r0(value), bounds=(low, high), options=options).x)

    def _survey(self, grid: list[float]) -> dict[float, float]:
        """R0 on a rising grid, and at the edges and turning points between, where it may pass 1 and come back."""
        self._meet_other_states(value for value in grid if value > self.now)
        self._meet_other_states(value for value in grid[::-1] if 0 != value < self.now)
        regimes = {value: self._regime(value) for value in grid}
        edges = [end for a, b in pairwise(grid) if regimes[a] is not regimes[b] for end in self._edge(a, b)]
        seen = {value: self.r0(value) for value in sorted([*grid, *edges])}
        values, gaps = list(seen), np.abs(np.array(list(seen.values())) - 1)
        dips = np.flatnonzero(gaps[1:-1] * (1 + JUMP) + ROUNDING < np.minimum(gaps[:-2], gaps[2:]))
        turns = [self._turn(values[i], values[i + 2]) for i in dips if not _straddle(seen, values[i], values[i + 2])]
        return dict(sorted((seen | {value: self.r0(value) for value in turns}).items()))

    @functools.cached_property
    def seen(self) -> dict[float, float]:
        """R0 at the values tried, in rising order: 0, and the model's value times each of `FACTORS`."""
        grid = abs(self.now or 1) * FACTORS
        return self._survey([*(-grid[::-1] if self.now < 0 else ()), 0.0, *grid])

    def _seen_in(self, span: Span | None) -> dict[float, float]:
        if span is None:
            return self.seen
        within = [value for value in self.seen if span[0] < value < span[1]]
        return self._survey(sorted({*within, *np.linspace(*span, len(FACTORS))}))

    def nearest_crossing(self, span: Span | None = None) -> float | None:
        """The value nearest the model's at which R0 passes through 1."""
        seen, crossings = self._seen_in(span), []
        for low, high in pairwise(seen):
            if _straddle(seen, low, high) and abs(seen[low] - seen[high]) > 0:
                with contextlib.suppress(ValueError):  # R0 is undefined somewhere between
                    crossings.append(brentq(lambda v: self.r0(v) - 1, low, high, xtol=1e-300, rtol=1e-14, disp=False))
        crossings = [value for value in crossings if abs(self.r0(value) - 1) < JUMP]
        return min(crossings, key=lambda value: abs(value - self.now), default=None)

    def why_no_crossing(self, span: Span | None = None) -> str:
        """What R0 does instead of passing through 1."""
        seen = self._seen_in(span)
        known = [r0 for r0 in seen.values() if not np.isnan(r0)]
        tried = f"every {'positive ' if self.now >= 0 else ''}value of {self.name} tried"
        where = f"for {tried}" if span is None else f"for {self.name} from {number(span[0])} to {number(span[1])}"
        if not known:
            return f"no disease-free state attracts {where}, so there is no crossing"
        spread = np.ptp([value for value, r0 in seen.items() if not np.isnan(r0)])
        if spread < NO_ROOM * abs(self.now):  # as where births must equal deaths
            return (
                f"no disease-free state attracts once {self.name} moves off {number(self.now)}, so there is no crossing"
            )
        if min(known) < 1 < max(known):
            return (
                f"R0 jumps past 1, or passes it where no disease-free state attracts, {where}, so there is no crossing"
            )
        side, nearest = ("above", min(known)) if max(known) > 1 else ("below", max(known))
        cause = f"R0 stays {side} 1 {where}, so there is no crossing"
        if len({self._regime(value) for value in seen} - {None}) > 1:
            cause += f". The disease-free state that attracts changes with {self.name}, and R0 is taken at that one"
        if any(self.threshold_at(value) is None for value in seen if value):
            cause += ". Values at which no disease-free state attracts do not count"
        return f"{cause}. The nearest that R0 comes is {number(nearest, 4)}"

    def meaningful(self, span: Span) -> Span:
        """`span`, without the ends at which F or V has a wrong sign, as where a share is above 1."""
        tried = sorted({*span, *(value for value in self.seen if span[0] < value < span[1])})
        members = np.column_stack(list(map(self._varied, tried)))
        defined = np.isfinite([known.followed.radii(members) for known in self._thresholds])
        kept = [value for value, by_state in zip(tried, defined.T, strict=True) if by_state.any()]
        return (kept[0], kept[-1]) if len(kept) > 1 else span


def _straddle(r0: dict[float, float], low: float, high: float) -> bool:
    return (r0[low] - 1) * (r0[high] - 1) <= 0
