"""Rodas5P, a stiff Rosenbrock method, for many initial-value problems at once, each with its own step size.

It has eight stages and order 5, is L-stable, and has an interpolant of order 4 (Steinebach 2023). With J the Jacobian
at the start (t, y) of a step of length h, stage i solves for its increment k_i in

    (1/(GAMMA h) - J) k_i = f(t + NODES_i h, y + sum_j A_ij k_j) + sum_j C_ij k_j / h + DRIFTS_i h df/dt.

The step ends at the last stage's state plus its increment, and that increment estimates the error.

Every array has the members on its last axis, so a step of all members costs about a thousand numpy calls. scipy's
solvers share one step size over a stacked system, where one bad member slows or spoils the others.

The file has five parts: the coefficients, one step, the step control, the interpolant, and the loop `solve`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .breakpoints import inside, legs
from .compiled_system import DRIFT, SHIFT, TIME, System, system_of
from .equations import Equations
from .intervals import Bounds
from .tape import aligned

# The coefficients

STAGES = 8
ERROR_ORDER = 5  #: the error estimate shrinks as this power of the step
GAMMA = 0.21193756319429014
_LAST = [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946]
# fmt: off
A = [[3.0], [2.849394379747939, 0.45842242204463923], [-6.954028509809101, 2.489845061869568, -10.358996098473584],
      [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
      _LAST, [*_LAST, 1], [*_LAST, 1, 1]]
C = [[-14.155112264123755], [-17.97296035885952, -2.859693295451294],
      [147.12150275711716, -1.41221402718213, 71.68940251302358],
      [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
      [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
      [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
       -28.087943162872662],
      [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
       -54.66780262877968, -9.48861652309627]]
_H = np.array([
    [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204, 0.524948541321073,
     1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
    [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796, 20.176138334709044,
     15.98066361424651, -6.789040303419874, -6.710236069923372],
    [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643, -52.072871366152654,
     -59.78993625266729, -0.15582684282751913, 4.883087185713722]])
# fmt: on

# The matrices below act on the stack (y, k_1, k_2, ...).

#: For each stage, the two rows that give its state, y + sum_j A_ij k_j, and its sum_j C_ij k_j.
STAGE_SUMS = [np.array([[1.0, *a], [0.0, *c]]) for a, c in zip([[], *A], [[], *C], strict=True)]

#: The rows that give the interpolant, a quartic in the fraction of the step, highest power first.
QUARTIC = np.array(
    [
        [0, *-_H[2]],
        [0, *(_H[2] - _H[1])],
        [0, *(_H[1] - _H[0])],
        [0, *(_H[0] + [*_LAST, 1, 1, 1])],
        [1, *np.zeros(STAGES)],
    ]
)

#: The rows that give the interpolant at the middle of the step, and minus its slope there.
MIDDLE_SUMS = np.array([[1 / 16, 1 / 8, 1 / 4, 1 / 2, 1], [-4 / 8, -3 / 4, -2 / 2, -1, 0]]) @ QUARTIC


def _clock() -> tuple[list[float], list[float]]:
    """Each stage's state and increment in a unit step of t' = 1: what time would do if it were one more state."""
    nodes: list[float] = []
    drifts: list[float] = []
    for sums in STAGE_SUMS:
        node, carried = sums @ [0, *drifts]
        nodes.append(node)
        drifts.append(GAMMA * (1 + carried))
    return nodes, drifts


NODES, DRIFTS = _clock()


# One step


class Step(NamedTuple):
    """An attempted step. The last axis of each array runs over the members."""

    end: np.ndarray  #: the state at its end
    stack: np.ndarray  #: the state at its start, and then each stage's increment. The next step overwrites it.
    defect: np.ndarray | None  #: the interpolant's error, if the rates depend on time


class Stepper:
    """A system with the arrays for one set of members, which have the parameters in the columns of `values`."""

    def __init__(self, system: System, values: np.ndarray) -> None:
        size, count = len(system.states), values.shape[1]
        table = aligned(len(system.symbols), count)
        self._timed, self._rows = system.timed, dict(zip(system.symbols, table, strict=True))
        for symbol, value in zip(system.constants, system.constant_values((), values), strict=True):
            self._rows[symbol][:] = value
        self._factorise, self._solve_stage = system.factorise.on(self._rows), system.stage.on(self._rows)
        self._state, self._increment = table[:size], table[size : 2 * size]
        self._stack = aligned((1 + STAGES) * size, count).reshape(1 + STAGES, size, count)
        # The same arrays, state by state. One small product per state stays on one BLAS thread, so that every
        # worker rounds alike.
        self._sums = table[: 2 * size].reshape(2, size, count).swapaxes(0, 1)
        self._earlier = [self._stack[: 1 + stage].swapaxes(0, 1) for stage in range(STAGES)]

    def step(self, t: np.ndarray, y: np.ndarray, h: np.ndarray, leg: Bounds) -> Step:
        """A step of length h from (t, y). The rates are read at times within `leg` alone."""
        inverse_h = 1 / h
        self._stack[0] = self._state[:] = y
        self._increment[:] = 0
        self._rows[SHIFT][:] = inverse_h / GAMMA
        for stage in range(STAGES):
            if self._timed:
                self._set_time(t + NODES[stage] * h, DRIFTS[stage] * h, leg)
            if stage == 0:
                self._factorise()
            else:
                np.matmul(STAGE_SUMS[stage], self._earlier[stage], out=self._sums)
                self._increment *= inverse_h
            self._solve_stage()
            self._stack[1 + stage] = self._increment
        end = self._state + self._increment
        return Step(end, self._stack, self._defect(t, h, leg) if self._timed else None)

    def _set_time(self, t: np.ndarray, drift: np.ndarray | float, leg: Bounds) -> None:
        self._rows[TIME][:] = np.minimum(np.maximum(t, leg.low), leg.high)
        self._rows[DRIFT][:] = drift

    def _defect(self, t: np.ndarray, h: np.ndarray, leg: Bounds) -> np.ndarray:
        """The interpolant's error at the middle of the step: by how much it fails the equations, solved as a stage.

        A stiff state that follows a seasonal rate ends even a very long step in the right place. Only this shows
        that the values on the way are wrong.
        """
        self._set_time(t + h / 2, 0, leg)
        np.matmul(MIDDLE_SUMS, self._stack.swapaxes(0, 1), out=self._sums)
        self._increment /= h
        self._solve_stage()
        return self._increment


# Step control. Arrays of states have the shape (states, members).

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


def rose_from_trough(size: np.ndarray, least: np.ndarray, peak: np.ndarray) -> np.ndarray:
    """Which members have a state that has risen again from `least`, the bottom of its trough."""
    return (size > np.maximum(COMEBACK * least, NEGLIGIBLE * peak)).any(axis=0)


def trough_bottom(size: np.ndarray, least: np.ndarray, peak: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """The least size that each state has had in a trough, or infinity if it has been in none."""
    in_trough = size < (TROUGH * floor) * peak
    return np.where(in_trough & (size < least), size, least) if in_trough.any() else least


# The interpolant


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


# The loop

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
    floor: np.ndarray  #: see `FLOOR`
    unseen: np.ndarray  #: see `UNSEEN`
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
            h=np.full(count, FIRST_STEP * self.span),
            due=np.ones(count, int),
            leg=np.zeros(count, int),
            steps=np.zeros(count, int),
            peak=np.abs(y),
            least=np.full(y.shape, np.inf),
            floor=np.full(count, float(floor)),
            unseen=unseen_size(y),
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
        members.h = np.where(lands & passed, members.h, h * step_factor(norm))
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
        allowed = allowed_error(size, members.peak, self.rtol, members.floor, members.unseen)
        return error_norm(error_estimate(step, at_corner), allowed)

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
        members.least = trough_bottom(size, members.least, members.peak, members.floor)
        again = np.flatnonzero(rose_from_trough(size, members.least, members.peak))
        if again.size:
            start = self.start[:, members.index[again]]
            members.y[:, again], members.peak[:, again], members.least[:, again] = start, np.abs(start), np.inf
            members.t[again] = members.reviewed[again] = self.times[0]
            members.h[again], members.due[again] = FIRST_STEP * self.span, 1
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
