"""Follow one curve of equilibria as a parameter moves, round folds and across kinks.

This is predictor-corrector continuation: step along the tangent, then return to the curve by
Newton steps of least length. Positions hold the logarithms of the positive states, so one step
size suits values that span many decades. Wherever something changes within a step (the direction,
the stability, a switch), bisection finds the place, and the path keeps a point on either side of it.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.model import Model
from ..steady_states.equilibria import Dynamics
from .piecewise import Sides, Switches

# Lengths are along the curve, where 0.01 is a change of about one per cent.
FIRST_STEP = 0.01
LONGEST_STEP = 0.1  # short enough to draw smoothly
TAIL_STEP = 0.5  # where the parameter has all but stopped, and there is nothing left to draw
SHORTEST_STEP = 1e-8  # a curve that allows no longer step has ended
LOCATED = 1e-10  # the bracket round a fold, a Hopf point or a kink
CONVERGED = 1e-7  # Newton's next correction would be the square of this, which is rounding
SAME_PLACE = 1e-5  # what counts as no move, for a correction that starts on the curve
NEARBY = 0.01  # the most by which a step's chord strays from the curve
STRAIGHT = 0.99  # the cosine of the sharpest turn in one step (8 degrees), so that no step changes curve
STALLED = 1e-6  # the parameter's share of the tangent where a vanishing state leaves it about this near its limit
STOPPED = 1e-9  # the same where none vanishes. Rare imported cases slow a branch nearly this much, and it goes on.
VANISHING = -0.01  # a state's share of the tangent below which it is on its way to zero
ON_AXIS = 1e-9  # a real part below this share of its eigenvalue is rounding, as at a centre
SINGULAR = 1e-14  # a singular value or eigenvalue below this share of the largest is rounding
NEAR_ZERO = 1e-3  # in a span that reaches zero, the share of it in which the parameter is stretched no further
STEPS_ACROSS = 80  # the fewest steps across the span. Two special points within one step can hide each other.
MOST_POINTS = 3000
NEWTON_STEPS = 8


@dataclass(frozen=True)
class Piece:
    """Where the equations are smooth: which states are positive, and how the switches stand."""

    positive: tuple[bool, ...]
    sides: Sides


@dataclass(frozen=True, eq=False)
class Point:
    """An equilibrium on a curve."""

    piece: Piece
    position: np.ndarray  #: the logarithms of the positive states, then the stretched parameter
    tangent: np.ndarray  #: of length 1, in the direction of travel
    state: np.ndarray
    value: float  #: the parameter's
    eigenvalues: np.ndarray  #: conserved totals left out
    empty_block: np.ndarray  #: the Jacobian among the states that are zero, which says whether they can invade
    inside: bool  #: within the span, and on the side of each switch that the piece assumes
    located: bool = False  #: placed by bisection, next to a change

    @property
    def rising(self) -> bool:
        """Whether the parameter grows in the direction of travel."""
        return bool(self.tangent[-1] > 0)

    @property
    def growing(self) -> np.ndarray:
        """The eigenvalues with a positive real part."""
        return _growing(self.eigenvalues)

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return len(_growing(-self.eigenvalues)) == len(self.eigenvalues)

    @property
    def invaders(self) -> int:
        """In how many directions the empty states would grow."""
        return len(_growing(np.linalg.eigvals(self.empty_block)))

    def is_like(self, other: "Point") -> bool:
        """Whether nothing worth locating differs between two points."""
        mine, theirs = ((p.inside, p.rising, len(p.growing), p.invaders) for p in (self, other))
        return mine == theirs


def _growing(eigenvalues: np.ndarray) -> np.ndarray:
    sizes = np.abs(eigenvalues)
    return eigenvalues[eigenvalues.real > ON_AXIS * sizes + SINGULAR * sizes.max(initial=0)]


class Curves:
    """The equilibria of a model while one parameter moves over a span."""

    def __init__(self, model: Model, parameter: sp.Symbol, span: tuple[float, float]) -> None:
        dynamics = Dynamics(model)
        self.model = model = dynamics.model
        self.states = list(dynamics.states)
        self.span = span
        self._switches = Switches(model)
        self._index = [model.states.index(state) for state in self.states]
        self._values, self._which = model.floats, model.parameters.index(parameter)
        # The parameter is stretched by asinh(p / unit): a logarithm that can pass through zero.
        small = min(NEAR_ZERO * (span[1] - span[0]), abs(self._values[self._which]) or np.inf)
        self._unit = span[0] if span[0] > 0 else small

        # A conserved total is one more equation, and settles the state whose rate it replaced.
        self._settled = dynamics.pivots
        rates = [self._switches.rates[state] for state in self.states]
        equations = sp.Matrix([*rates, *(dynamics.equations[i] for i in self._settled)])
        self._table = self._switches.function(equations.row_join(equations.jacobian([*self.states, parameter])))

    def stretched(self, value: float) -> float:
        """The parameter's coordinate in a position."""
        return float(np.arcsinh(value / self._unit))

    def place(self, state: np.ndarray, value: float) -> tuple[Piece, np.ndarray]:
        """The piece that a state is on, and its position there."""
        piece = Piece(tuple(map(bool, state > 0)), self._switches.sides(*self._arguments(state, value)))
        return piece, np.append(np.log(state[state > 0]), self.stretched(value))

    def _unpacked(self, piece: Piece, position: np.ndarray) -> tuple[np.ndarray, float]:
        state = np.zeros(len(self.states))
        state[list(piece.positive)] = np.exp(position[:-1])
        return state, float(self._unit * np.sinh(position[-1]))

    def _arguments(self, state: np.ndarray, value: float) -> tuple[np.ndarray, np.ndarray]:
        """All the states, with zeros for the counters, and all the parameters."""
        full, values = np.zeros(len(self.model.states)), self._values.copy()
        full[self._index], values[self._which] = state, value
        return full, values

    def _margins(self, piece: Piece, position: np.ndarray) -> np.ndarray:
        return self._switches.margins(*self._arguments(*self._unpacked(piece, position)), piece.sides)

    def _linearised(self, piece: Piece, position: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The residuals, and their slopes with respect to the position. Each row is scaled to size 1."""
        state, value = self._unpacked(piece, position)
        table = self._table(*self._arguments(state, value), piece.sides)
        chain = np.append(state, self._unit * np.cosh(position[-1]))
        slopes = (table[:, 1:] * chain)[:, [*piece.positive, True]]
        sizes = np.abs(slopes).sum(axis=1) + np.abs(table[:, 0])
        sizes[sizes == 0] = 1
        return table[:, 0] / sizes, slopes / sizes[:, None]

    def correct(self, piece: Piece, position: np.ndarray, heading: np.ndarray | None = None) -> Point | None:
        """The equilibrium nearest to `position`, facing along `heading`. None unless just one curve passes there."""
        rank = len(position) - 1
        for _ in range(NEWTON_STEPS):
            residual, slopes = self._linearised(piece, position)
            if not (np.isfinite(slopes).all() and np.isfinite(residual).all()):
                return None
            left, singular, right = np.linalg.svd(slopes)
            if (singular[:rank] <= SINGULAR * singular[0]).any():
                return None
            change = right[:rank].T @ (left[:, :rank].T @ residual / singular[:rank])
            position = position - change
            if np.abs(change).max() < CONVERGED:
                # There can be more equations than unknowns. All must hold, here and along the tangent.
                if max(np.abs(residual).max(), singular[rank:].max(initial=0)) > SAME_PLACE:
                    return None
                backwards = heading is not None and right[-1] @ heading < 0
                return self._point(piece, position, -right[-1] if backwards else right[-1])
        return None

    def _point(self, piece: Piece, position: np.ndarray, tangent: np.ndarray) -> Point:
        state, value = self._unpacked(piece, position)
        slopes = self._table(*self._arguments(state, value), piece.sides)[:, 1:-1]
        jacobian, totals = slopes[: len(state)], slopes[len(state) :]
        if np.isfinite(slopes).all():
            eigenvalues, empty = self._spectrum(jacobian, totals), jacobian[np.ix_(state == 0, state == 0)]
        else:  # as for sqrt(I) at I = 0: nothing is known, so the point does not count as stable
            eigenvalues, empty = np.zeros(1), np.zeros((0, 0))
        low, high = map(self.stretched, self.span)
        inside = low - LOCATED <= position[-1] <= high + LOCATED
        inside = inside and tuple(self._margins(piece, position) > 0) == piece.sides
        return Point(piece, position, tangent, state, float(np.clip(value, *self.span)), eigenvalues, empty, inside)

    def _spectrum(self, jacobian: np.ndarray, totals: np.ndarray) -> np.ndarray:
        """The eigenvalues for disturbances that keep the conserved totals."""
        free = [i for i in range(len(jacobian)) if i not in self._settled]
        if self._settled:
            jacobian = jacobian - jacobian[:, self._settled] @ np.linalg.solve(totals[:, self._settled], totals)
        return np.linalg.eigvals(jacobian[np.ix_(free, free)])

    def _ahead(self, point: Point, length: float) -> Point | None:
        """One step of predictor and corrector. None if it fails, or may have landed on another curve."""
        guess = point.position + length * point.tangent
        found = self.correct(point.piece, guess, point.tangent)
        if found is None or found.tangent @ point.tangent < STRAIGHT:
            return None
        return found if np.linalg.norm(found.position - guess) < 0.2 * length + CONVERGED else None

    def _longest_step(self, point: Point) -> float:
        speed = abs(point.tangent[-1])
        per_length = speed * self._unit * np.cosh(point.position[-1])  # the parameter's change
        allowed = (self.span[1] - self.span[0]) / STEPS_ACROSS
        longest = TAIL_STEP if speed < NEARBY else LONGEST_STEP
        return longest if per_length * longest < allowed else allowed / per_length

    def _bracket(self, before: Point, after: Point) -> tuple[Point, Point]:
        """Two points next to each other, on either side of a change between `before` and `after`."""
        while np.linalg.norm(after.position - before.position) > LOCATED:
            guess = (before.position + after.position) / 2
            middle = self.correct(before.piece, guess, before.tangent)
            gap = np.linalg.norm(after.position - before.position)
            if middle is None or np.linalg.norm(middle.position - guess) > gap / 4:
                break  # another curve crosses here, or rounding allows no more
            before, after = (middle, after) if middle.is_like(before) else (before, middle)
        return dataclasses.replace(before, located=True), dataclasses.replace(after, located=True)

    def _past_kink(self, point: Point) -> Point | None:
        """The same equilibrium, facing into the piece that it has just entered. None at a jump in the rates."""
        piece, _ = self.place(*self._unpacked(point.piece, point.position))
        if piece.sides == point.piece.sides or piece.positive != point.piece.positive:
            return None
        found = self.correct(piece, point.position)
        if found is None or np.linalg.norm(found.position - point.position) > SAME_PLACE:
            return None
        flipped = int(np.argmax(np.not_equal(piece.sides, point.piece.sides)))
        behind, ahead = (self._margins(piece, found.position + s * SAME_PLACE * found.tangent) for s in (-1, 1))
        entering = (ahead[flipped] > behind[flipped]) == piece.sides[flipped]
        tangent = found.tangent if entering else -found.tangent
        return dataclasses.replace(found, tangent=tangent, inside=True, located=True)

    def emptied(self, point: Point) -> np.ndarray | None:
        """The state at `point` without those that are vanishing there. None if none is, or if they could not stay 0."""
        if abs(point.tangent[-1]) > STALLED:
            return None
        state = point.state.copy()
        state[state > 0] *= point.tangent[:-1] > VANISHING
        gone = np.flatnonzero(state != point.state)
        rates = self._table(*self._arguments(state, point.value), point.piece.sides)[:, 0]
        return state if gone.size and not rates[gone].any() else None

    def _has_ended(self, path: list[Point]) -> bool:
        """Whether the parameter has come to a stop, while some states vanish or grow without bound."""
        if len(path) < 2 or path[-1].located or path[-2].located:  # it stops for a moment at a fold, too
            return False
        before, speed = abs(path[-2].tangent[-1]), abs(path[-1].tangent[-1])
        return speed <= before and (speed < STOPPED or self.emptied(path[-1]) is not None)

    def _walk(self, start: Point) -> tuple[list[Point], bool]:
        """The points from `start` onward, and whether they lead back to it."""
        path, step = [start], FIRST_STEP
        while len(path) < MOST_POINTS and step > SHORTEST_STEP and not self._has_ended(path):
            here = path[-1]
            step = min(step, self._longest_step(here))
            closing = len(path) > 2 and _is_within_step(here, start, step)
            if (there := start if closing else self._ahead(here, step)) is None:
                step /= 2
            elif there.is_like(here):
                path.append(there)
                if closing:
                    return path, True
                step *= 2
            else:
                before, after = self._bracket(here, there)
                path.append(before)
                if (onward := after if after.inside else self._past_kink(after)) is None:
                    break
                path.append(onward)
        return path, False

    def through(self, seed: Point) -> list[Point]:
        """The whole curve through `seed`, from the end at the lower value of the parameter."""
        onward, closed = self._walk(seed)
        back = [] if closed else self._walk(turned(seed))[0]
        path = [*map(turned, back[:0:-1]), *onward]
        return path if path[0].value <= path[-1].value else [*map(turned, path[::-1])]


def turned(point: Point) -> Point:
    """`point`, facing the other way."""
    return dataclasses.replace(point, tangent=-point.tangent)


def _is_within_step(point: Point, target: Point, step: float) -> bool:
    if point.piece != target.piece or point.tangent @ target.tangent < STRAIGHT:
        return False
    offset = target.position - point.position
    return bool(STRAIGHT * np.linalg.norm(offset) < offset @ point.tangent <= 1.5 * step)
