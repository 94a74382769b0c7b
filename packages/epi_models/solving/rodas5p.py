"""Many initial-value problems at once, each with its own step size, in numpy.

The method is Rodas5P, a stiff Rosenbrock method. Every array has the members on its last axis, so a step of
all members costs about a thousand numpy calls. scipy's solvers share one step size over a stacked system,
where one bad member slows or spoils the others.

This file holds the loop. See `tableau` for the method, `step` for one step, `control` for the step size,
and `interpolant` for the output.
"""

from dataclasses import dataclass

import numpy as np

from . import control
from .breakpoints import inside, legs
from .control import DEPTH, FLOOR
from .equations import Equations
from .interpolant import Output
from .intervals import Bounds
from .step import Step, Stepper, system_of
from .tableau import GAMMA, A, C

__all__ = ["A", "C", "DEPTH", "FLOOR", "GAMMA", "MAX_STEPS", "solve"]

MAX_STEPS = 50_000  #: for a member, on one leg: some tens of seconds. An epidemic takes about a hundred.
SHORTEST_STEP = 1e-14  #: as a share of the time gone by: a shorter step is lost to rounding
SHORTEST_FIRST_STEP = 1e-30  #: as a share of the run, for where no time has gone by
REPACK = 0.7  #: finished members idle in the arrays until the others are this share, since new arrays cost time
NARROW = 48  #: and for good once there are so few members that a numpy call costs the same for fewer
REVIEW = 300  #: steps between two looks for members that slide along a switch. A true corner takes some fifty.
ON_SWITCH = 1e-3  #: as a share of what a switch compares. A member that slides stays well within this of it.


@np.errstate(all="ignore")
def solve(
    problem: Equations, times: np.ndarray, y: np.ndarray, values: np.ndarray, rtol: float, floor: float = FLOOR
) -> tuple[np.ndarray, dict[int, str]]:
    """States of shape (states, members, times), and the cause for each member that failed, whose states are NaN.

    The starts `y` and the parameters' `values` have a column for each member.
    """
    solver = _Solver(Equations(*problem), times, y, values, rtol, floor)
    while solver.running.any():
        solver.drop_finished()
        solver.advance()
    solver.output.states[:, list(solver.failed)] = np.nan
    return solver.output.states, solver.failed


@dataclass
class _Members:
    """The members in the arrays. Each field has an entry, or a column, for each."""

    index: np.ndarray  #: among all the members
    values: np.ndarray  #: of the parameters
    t: np.ndarray
    y: np.ndarray
    h: np.ndarray  #: the length of the next step
    due: np.ndarray  #: the number of the next output time
    leg: np.ndarray  #: the number of breaks passed
    steps: np.ndarray  #: tried on this leg
    peak: np.ndarray  #: each state's largest size so far
    least: np.ndarray  #: and its least size in a trough
    floor: np.ndarray  #: see `control.FLOOR`
    unseen: np.ndarray  #: see `control.UNSEEN`
    stuck: np.ndarray  #: whether it has been on a switch ever since the last review
    reviewed: np.ndarray  #: the time that it had reached then

    def only(self, kept: np.ndarray) -> "_Members":
        return _Members(**{name: array.compress(kept, axis=-1) for name, array in vars(self).items()})


class _Solver:
    """The state of `solve` between steps."""

    def __init__(
        self, equations: Equations, times: np.ndarray, y: np.ndarray, values: np.ndarray, rtol: float, floor: float
    ) -> None:
        self.times, self.span, self.start, self.rtol = times, times[-1] - times[0], y, rtol
        self.system = system_of(equations)
        self.stepper = Stepper(self.system, values)
        self.edges = legs(equations, values, times[0], times[-1])
        self.output = Output(times, y)
        self.failed: dict[int, str] = {}
        self.rounds = 0
        count = y.shape[1]
        self.members = _Members(
            index=np.arange(count),
            values=values,
            t=np.full(count, times[0]),
            y=y.astype(float),
            h=np.full(count, control.FIRST_STEP * self.span),
            due=np.ones(count, int),
            leg=np.zeros(count, int),
            steps=np.zeros(count, int),
            peak=np.abs(y),
            least=np.full(y.shape, np.inf),
            floor=np.full(count, float(floor)),
            unseen=control.unseen_size(y),
            stuck=np.zeros(count, bool),
            reviewed=np.full(count, times[0]),
        )

    @property
    def running(self) -> np.ndarray:
        """Which members have not reached the end. One that fails is put there."""
        return self.members.t < self.times[-1]

    def drop_finished(self) -> None:
        """Take the finished members out of the arrays, once that is worth its cost."""
        running = self.running
        if len(running) > NARROW and np.count_nonzero(running) < REPACK * len(running):
            self.members = self.members.only(running)
            self.stepper = Stepper(self.system, self.members.values)

    def advance(self) -> None:
        """Try one step for each member, and keep it where its error is small enough."""
        members = self.members
        leg = self._legs()
        lands = members.h >= leg.high - members.t
        h = np.where(lands, leg.high - members.t, members.h)
        readable = inside(*leg) if self.system.timed else leg
        step = self.stepper.step(members.t, members.y, h, readable)
        at_corner = self._changes_branch(step, h, readable)
        norm = self._error_norm(step, at_corner)
        passed = (norm <= 1) & self.running

        self._move(step, h, passed, np.where(lands, leg.high, members.t + h))
        # A step that was cut short to land on a break says nothing against the length that was planned.
        members.h = np.where(lands & passed, members.h, h * control.step_factor(norm))
        members.steps += 1
        if self.system.timed:
            self._enter_next_leg(passed & (members.t >= leg.high) & self.running)
        if at_corner is not None:
            self._stop_sliding()
        self._stop_stalled()
        self._restart_after_troughs()

    def _legs(self) -> Bounds:
        """The breaks on either side of each member."""
        if not self.system.timed:
            return Bounds(self.times[0], self.times[-1])
        leg, index = self.members.leg, self.members.index
        return Bounds(self.edges[leg, index], self.edges[leg + 1, index])

    def _changes_branch(self, step: Step, h: np.ndarray, readable: Bounds) -> np.ndarray | None:
        """Which members end the step on another branch of a rate. None if no branch depends on a state."""
        if not self.system.corners:
            return None
        members = self.members
        before = self.system.branches((*members.y, np.clip(members.t, *readable)), members.values)
        after = self.system.branches((*step.end, np.clip(members.t + h, *readable)), members.values)
        return np.asarray(np.not_equal(before, after).any(axis=0))

    def _error_norm(self, step: Step, at_corner: np.ndarray | None) -> np.ndarray:
        members = self.members
        size = np.maximum(np.abs(members.y), np.abs(step.end))
        allowed = control.allowed_error(size, members.peak, self.rtol, members.floor, members.unseen)
        return control.error_norm(control.error_estimate(step, at_corner), allowed)

    def _move(self, step: Step, h: np.ndarray, passed: np.ndarray, end: np.ndarray) -> None:
        """Move the members that passed to the end of their step, and record the output times on the way."""
        members = self.members
        end = np.where(passed, end, members.t)
        due = np.searchsorted(self.times, end, side="right")
        self.output.record(step, members.t, h, members.index, members.due, due)
        np.copyto(members.y, step.end, where=passed)
        members.t, members.due = end, due

    def _enter_next_leg(self, at_break: np.ndarray) -> None:
        self.members.leg += at_break
        self.members.steps[at_break] = 0

    def _restart_after_troughs(self) -> None:
        """Start again, with no floor, where a state comes back from a trough: its depth times the next wave."""
        members = self.members
        size = np.abs(members.y)
        np.maximum(members.peak, size, out=members.peak)
        members.least = control.trough_bottom(size, members.least, members.peak, members.floor)
        again = np.flatnonzero(control.came_back(size, members.least, members.peak))
        if again.size:
            start = self.start[:, members.index[again]]
            members.y[:, again], members.peak[:, again], members.least[:, again] = start, np.abs(start), np.inf
            members.t[again] = members.reviewed[again] = self.times[0]
            members.h[again], members.due[again] = control.FIRST_STEP * self.span, 1
            members.floor[again] = members.leg[again] = members.steps[again] = 0

    def _stop_sliding(self) -> None:
        """Fail the members that stay on a switch, at a pace that could never finish the run."""
        members = self.members
        if members.stuck.any():
            gaps = np.abs(self.system.gaps((*members.y, members.t), members.values))
            sizes = np.array(self.system.sizes((*members.peak, members.t), members.values))
            members.stuck &= (gaps < ON_SWITCH * sizes).any(axis=0)
        self.rounds += 1
        if self.rounds % REVIEW:
            return
        reach = (members.t - members.reviewed) * MAX_STEPS / REVIEW
        sliding = members.stuck & (members.t + reach < self.times[-1])
        self._fail(sliding, "the solution slides along a switch in its rates (smooth the switch, as with tanh)")
        members.stuck[:], members.reviewed = True, members.t.copy()

    def _stop_stalled(self) -> None:
        members = self.members
        shortest = SHORTEST_STEP * (members.t - self.times[0]) + SHORTEST_FIRST_STEP * self.span
        self._fail(members.h <= shortest, "the solution blows up or a rate is not finite")
        self._fail(members.steps > MAX_STEPS, "too many steps")

    def _fail(self, which: np.ndarray, cause: str) -> None:
        """Give these members up, if they are still running."""
        members = self.members
        for i in np.flatnonzero(which & self.running):
            self.failed[int(members.index[i])] = f"{cause} near t = {members.t[i]:.6g}"
            members.t[i], members.due[i] = self.times[-1], len(self.times)
            members.y[:, i] = np.nan  # so that it is not taken for a comeback
