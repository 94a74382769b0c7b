"""The times at which a solver must stop, if it is not to step over a change in the rates.

A solver at rest takes long steps, and sees nothing of a window or a pulse that lies between two of them.
So we take each *signal*, a condition or a part of a rate that depends on time and on no state, and stop
wherever it passes the middle of its range. That is the instant at which a condition switches, and a point on
each flank of a smooth pulse, from which the solver's own error control takes over.

The passages are found by cutting the run into pieces until interval arithmetic shows that the signal is nearly
level on each. Unlike a grid, that cannot miss a window for being short.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import sympy as sp

from ..model import Model
from ..model.errors import IntegrationError
from .equations import Equations, switches
from .intervals import Bounds, bounds, exactly

#: A signal is nearly level where it moves by no more than this share of its range. A break then lies between
#: a quarter and three quarters of the way up a flank.
LEVEL = 0.25
#: A range below this share of the signal's size is rounding.
NOISE = 1e-13
#: The parts into which a piece is cut. More would save rounds of numpy calls, and waste evaluations.
PARTS = 4
#: Rounding can blur a switch by some tens of the last digit of the time. This share of the time is 450 of them.
BLUR = 1e-13
#: Floats crowd without end towards t = 0. Times below this share of the run are resolved no finer than it is.
NEAR_ZERO = 1e-6
#: The most pieces of one run that are cut in one round: enough for a daily window over forty years.
MAX_PIECES = 30_000
#: The most that are cut for all members together, which keeps the memory to some tens of megabytes.
MAX_PIECES_AT_ONCE = 200_000


def break_times(model: Model, start: float, end: float) -> np.ndarray:
    """The times between `start` and `end` at which a rate switches, or is on a flank of a pulse, in order.

    Parameters
    ----------
    model
        Its rates are taken at its own values.
    start, end
        The span in which to look.

    Returns
    -------
    An array of shape (breaks,), without the two ends. A solver should run from each to the next.

    Notes
    -----
    A condition on time and parameters, or a `min`, `max` or `abs` of them, has a break where it switches, to the last
    digits of the time. A smooth pulse or a steep `tanh` has one where it passes the middle of its range. A window
    whose width depends on a state, such as ``(t - 50)^2 < x``, has one at its centre.

    A window shorter than 1e-13 of its own time is lost to rounding, and a rate that switches more than 30,000 times is
    refused. Where interval bounds do not close in, as on ``sin(t)^2 + cos(t)^2``, the search falls back on some tens
    of thousands of samples.
    """
    return legs(Equations.of(model), model.floats[:, None], start, end)[1:-1, 0]


def legs(equations: Equations, values: np.ndarray, start: float, end: float) -> np.ndarray:
    """For each member, a column that holds `start`, its breaks, and then `end` as often as fills the column.

    `values` has a row for each parameter and a column for each member.
    """
    count, start, end = values.shape[1], float(start), float(end)
    found = [np.full((1, count), end)]
    for signal in signals(equations):
        rows = [row for row, parameter in enumerate(equations.parameters) if signal.has(parameter)]
        distinct, kind = np.unique(values[rows], axis=1, return_inverse=True)
        search = _Search(signal, equations.time, [equations.parameters[row] for row in rows], start, end)
        found.append(search.passages(distinct)[:, kind.ravel()])
    breaks = np.sort(np.vstack(found), axis=0)
    # Breaks that differ by rounding alone are one break.
    blur = BLUR / 2 * _magnitude(breaks, start, end)
    breaks[(np.diff(breaks, axis=0, prepend=start) <= blur) | (breaks >= end - blur)] = end
    breaks.sort(axis=0)
    most = (breaks < end).sum(axis=0).max()
    return np.vstack([np.full(count, start), breaks[: most + 1]])


def inside(start: np.ndarray | float, end: np.ndarray | float) -> Bounds:
    """The first and last times at which to read the rates on a leg, so that no switch at its ends shows."""
    margin = np.minimum(BLUR * np.maximum(np.abs(start), np.abs(end)), np.subtract(end, start) / 2)
    return Bounds(start + margin, end - margin)


def _magnitude(times: np.ndarray, start: float, end: float) -> np.ndarray:
    """The size that sets how finely each of these times is resolved."""
    return np.maximum(np.abs(times), NEAR_ZERO * (end - start))


@functools.lru_cache(maxsize=64)
def signals(equations: Equations) -> tuple[sp.Basic, ...]:
    """The conditions, and the curved parts of the rates, that depend on time and on no state.

    >>> x, t = sp.symbols("x t")
    >>> signals(Equations((sp.Piecewise((x * sp.sin(t), t > 30), (0, True)) + sp.exp(-t),), (x,), (), t))
    (Piecewise((sin(t), t > 30), (0, True)), exp(-t), t > 30)
    """
    time, states = equations.time, equations.states
    if time is None:
        return ()
    found = {part for rate in equations.rates for part in _curves(rate, time, states)}
    found.update(switches(equations.rates))
    found.update(turn for rate in equations.rates for turn in _turns(rate, time, states))
    return tuple(sorted((each for each in found if each.has(time) and not each.has(*states)), key=sp.default_sort_key))


def _curves(formula: sp.Basic, time: sp.Symbol, states: tuple[sp.Symbol, ...]) -> Iterator[sp.Expr]:
    """Every part of a formula that bends with time, since a pulse may be too small to show in the whole."""
    if not formula.has(time) or formula == time:
        return
    if isinstance(formula, sp.Piecewise):
        yield from _curves_of_branches(formula, time, states)
        return
    for part in formula.args:
        yield from _curves(part, time, states)
    if formula.is_Add or formula.is_Mul:
        timed = [part for part in formula.args if part.has(time) and not part.has(*states)]
        if len(timed) > 1:
            yield formula.func(*timed)
    elif isinstance(formula, sp.Expr) and not formula.has(*states):
        yield formula


def _curves_of_branches(formula: sp.Piecewise, time: sp.Symbol, states: tuple[sp.Symbol, ...]) -> Iterator[sp.Expr]:
    """Each branch's curves, put to zero while it is not taken: what they do then may dwarf what matters."""
    passed_over: list[tuple[int, sp.Basic]] = []
    for value, test in formula.args:
        foreseen = not test.has(*states)
        for curve in _curves(value, time, states):
            yield sp.Piecewise(*passed_over, (curve, test if foreseen else True), (0, True))
        if foreseen:
            passed_over.append((0, test))
        else:
            yield from _curves(test, time, states)


def _turns(formula: sp.Expr, time: sp.Symbol, states: tuple[sp.Symbol, ...]) -> Iterator[sp.Rel]:
    """A window whose width depends on a state, as in (t - 50)**2 < x, is centred where a curve in it turns."""
    for node in formula.atoms(sp.Rel, sp.Min, sp.Max, sp.exp, sp.tanh, sp.Pow):
        if node.has(*states):
            for curve in _curves(node, time, states):
                slope = curve.diff(time)
                if not slope.has(sp.Derivative, sp.DiracDelta):
                    yield slope > 0


class _Points(NamedTuple):
    """Times at which a signal was evaluated."""

    member: np.ndarray
    time: np.ndarray
    value: np.ndarray


class _Search(NamedTuple):
    """The search for the passages of one signal through the middle of its range."""

    signal: sp.Basic
    time: sp.Symbol
    parameters: list[sp.Symbol]  #: those that the signal holds. Below, `values` has a row for each.
    start: float
    end: float

    @np.errstate(all="ignore")
    def passages(self, values: np.ndarray) -> np.ndarray:
        """A column of times for each member, filled up with `end`."""
        count = values.shape[1]
        points = self.trace(values)
        if points is None:
            return _side_by_side([self.passages(half) for half in np.array_split(values, 2, axis=1)], self.end)
        order = np.lexsort((points.time, points.member))
        member, time, value = (column[order] for column in points)
        extent = _widened(exactly(np.full(count, np.nan)), points)
        upper = value > ((extent.low + extent.high) / 2 + _noise(extent))[member]
        passed = 1 + np.flatnonzero((upper[1:] != upper[:-1]) & (member[1:] == member[:-1]))
        return _in_columns(member[passed], time[passed], count, self.end)

    def trace(self, values: np.ndarray) -> _Points | None:
        """Points between which the signal is nearly level, or jumps. None if there are too many members for that."""
        member = np.arange(values.shape[1])
        pieces = Bounds(np.full(len(member), self.start), np.full(len(member), self.end))
        extent, found = exactly(np.full(len(member), np.nan)), []
        while len(member):
            if len(member) > MAX_PIECES_AT_ONCE:
                return None
            cuts = np.linspace(*pieces, PARTS + 1)
            heights = self.over(exactly(cuts), values[:, member]).low
            found.append(_Points(np.tile(member, PARTS + 1), cuts.ravel(), heights.ravel()))
            extent = _widened(extent, found[-1])
            part, piece = np.nonzero(self.unsettled(cuts, heights, member, values, extent))
            member, pieces = member[piece], Bounds(cuts[part, piece], cuts[part + 1, piece])
        return _Points(*map(np.concatenate, zip(*found, strict=True)))

    def unsettled(
        self, cuts: np.ndarray, heights: np.ndarray, member: np.ndarray, values: np.ndarray, extent: Bounds
    ) -> np.ndarray:
        """Which of the spans between the cuts must be cut again."""
        allowed = np.nan_to_num(LEVEL * (extent.high - extent.low) + _noise(extent))[member]
        possible = self.over(Bounds(cuts[:-1], cuts[1:]), values[:, member])
        divisible = np.diff(cuts, axis=0) > np.spacing(_magnitude(cuts[1:], self.start, self.end))
        suspected = divisible & (possible.high - possible.low > allowed)
        seen = suspected & (np.abs(np.diff(heights, axis=0)) > allowed)

        def too_many(spans: np.ndarray) -> np.ndarray:
            return np.bincount(member, spans.sum(axis=0))[member] > MAX_PIECES

        if too_many(seen).any():
            raise IntegrationError(f"a rate switches or swings more than {MAX_PIECES:,} times; solve a shorter span")
        # Bounds that will not close in, as on sin(t)**2 + cos(t)**2, leave only the values to go by.
        return np.where(too_many(suspected), seen, suspected)

    def over(self, spans: Bounds, values: np.ndarray) -> Bounds:
        """The signal's bounds over these spans of time."""
        known = dict(zip(self.parameters, map(exactly, values), strict=True))
        return bounds(self.signal, {**known, self.time: spans})


def _widened(extent: Bounds, points: _Points) -> Bounds:
    """Each member's range, with the finite values of these points taken in."""
    low, high = extent.low.copy(), extent.high.copy()
    finite = np.where(np.isfinite(points.value), points.value, np.nan)
    np.fmin.at(low, points.member, finite)
    np.fmax.at(high, points.member, finite)
    return Bounds(low, high)


def _noise(extent: Bounds) -> np.ndarray:
    return NOISE * np.maximum(np.abs(extent.low), np.abs(extent.high))


def _in_columns(member: np.ndarray, time: np.ndarray, count: int, filler: float) -> np.ndarray:
    """Times that are sorted by member, as a column for each member."""
    row = np.arange(len(member)) - np.searchsorted(member, member)
    table = np.full((row.max(initial=-1) + 1, count), filler)
    table[row, member] = time
    return table


def _side_by_side(tables: list[np.ndarray], filler: float) -> np.ndarray:
    height = max(map(len, tables))
    return np.hstack([np.pad(table, [(0, height - len(table)), (0, 0)], constant_values=filler) for table in tables])
