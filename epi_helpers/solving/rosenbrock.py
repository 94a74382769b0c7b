"""Many initial-value problems at once, each with its own step size, in numpy.

The method is Rodas5P (Steinebach 2023): order 5, L-stable, with an interpolant of order 4. Every array
has the members on its last axis, so a step of all members costs a few hundred numpy calls. scipy's
solvers share one step size over a stacked system, where one bad member slows or spoils the others.
"""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from ..model.model import anonymous, compiled
from .tape import Tape, aligned, shared_parts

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
# Row 0 of the work array is y and rows 1-8 are the stages, so that one product gives both of a stage's sums.
_STAGES = [np.array([[1, *a], [0, *c]]) for a, c in zip(A, C, strict=True)]
# The interpolant as a quartic in the fraction of the step, highest power first.
_POWERS = np.array([-_H[2], _H[2] - _H[1], _H[1] - _H[0], _H[0] + [*_LAST, 1, 1, 1]])
_DENSE = np.block([[np.zeros((4, 1)), _POWERS], [np.eye(1, 9)]])
MAX_STEPS = 50_000
FLOOR = 3e-2  # below this share of its peak, a state is held to an absolute error
DEPTH = 1e-200  # and below this share it is no longer followed


def _elimination(W: dict[tuple[int, int], sp.Expr], x: Sequence[sp.Symbol], fresh: Any) -> tuple[list[Any], list[Any]]:
    """The assignments of a sparse LU factorisation of W without pivoting, and those that then solve in place for x."""
    factorise, forward, backward, left = [], [], [], list(range(len(x)))

    def named(formula: sp.Expr) -> sp.Expr:
        factorise.append((name := next(fresh), formula))
        return name

    while left:  # Markowitz: the pivot that fills in least goes first
        options = [
            (k, [i for i in left if i != k and (i, k) in W], [j for j in left if j != k and (k, j) in W]) for k in left
        ]
        k, rows, columns = min(options, key=lambda option: len(option[1]) * len(option[2]))
        left.remove(k)
        inverse, upper = named(1 / W[k, k]), {j: named(W[k, j]) for j in columns}
        for i in rows:
            factor = named(W[i, k] * inverse)
            forward.append((x[i], x[i] - factor * x[k]))
            W = W | {(i, j): W.get((i, j), 0) - factor * entry for j, entry in upper.items()}
        backward.append((x[k], (x[k] - sum(entry * x[j] for j, entry in upper.items())) * inverse))
    return factorise, forward + backward[::-1]


def _switches(rates: Sequence[sp.Expr]) -> tuple[Any, ...]:
    """The comparisons that choose a branch of a min, a max or a piecewise rate."""
    found = set().union(*(rate.atoms(sp.Rel) for rate in rates))
    for node in set().union(*(rate.atoms(sp.Min, sp.Max) for rate in rates)):
        found |= {a > b for a, b in itertools.combinations(node.args, 2)}
    return tuple(found)


class _System:
    """One step's arithmetic, compiled: a tape that factorises 1/(GAMMA h) - J, and a tape that solves one stage."""

    def __init__(self, rates: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...], parameters: Any) -> None:
        # Numbered names fix the order of each sum, and so its rounding, in every process.
        rates, states, parameters = map(tuple, anonymous(rates, states, parameters))
        fresh = sp.numbered_symbols("r")
        constants: dict[sp.Expr, sp.Symbol] = {}

        def hoist(node: sp.Expr) -> sp.Expr:  # what holds no state is computed once, not at every stage
            if not node.has(*states):
                return node if node.is_Number or node is sp.true else constants.setdefault(node, next(fresh))
            if node.is_Add or node.is_Mul:
                fixed, moving = node.as_independent(*states, as_Add=node.is_Add)
                return node.func(hoist(fixed), *map(hoist, node.make_args(moving)))
            return node.func(hoist(node.base), node.exp) if node.is_Pow else node

        inverse_h, shift, *x = itertools.islice(fresh, 2 + len(states))
        entries = {(i, j): -rate.diff(state) for i, rate in enumerate(rates) for j, state in enumerate(states)}
        pattern = [key for key, entry in entries.items() if entry != 0 or key[0] == key[1]]
        shared, jacobian = shared_parts([hoist(entries[key]) for key in pattern], fresh)
        W = {(i, j): entry + shift * int(i == j) for (i, j), entry in zip(pattern, jacobian, strict=True)}
        factorise, substitute = _elimination(W, x, fresh)
        self.factorise = Tape([(shift, inverse_h / GAMMA), *shared, *factorise])
        shared, slopes = shared_parts([hoist(rate) for rate in rates], fresh)
        sides = [(row, row * inverse_h + slope) for row, slope in zip(x, slopes, strict=True)]
        self.stage = Tape([*shared, *sides, *substitute])
        names = [*self.factorise.symbols, *self.stage.symbols]
        used = [p for p in parameters if p in names]
        self.constants = compiled((*constants, *used), (), parameters)
        self.branches = compiled(_switches(rates), states, parameters)
        pairs = itertools.chain(*zip(states, x, strict=True))
        self.symbols = list(dict.fromkeys([*pairs, inverse_h, *constants.values(), *used, *names]))

    def stepper(self, n: int, p: np.ndarray) -> Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]:
        """step(y, h) for members with the constants p: the new state, and y with the stages, the last the error."""
        table, work = aligned(len(self.symbols), p.shape[1]), aligned(9 * n, p.shape[1]).reshape(9, n, -1)
        sums = table[: 2 * n].reshape(n, 2, -1)  # for each state: its value at a stage, and that stage's increment
        table[2 * n + 1 :][: len(p)] = p
        rows = dict(zip(self.symbols, table, strict=True))
        factorise, solve_stage = self.factorise.on(rows), self.stage.on(rows)

        def step(y: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            work[0], sums[:, 0], sums[:, 1], table[2 * n] = y, y, 0, 1 / h
            factorise()
            for stage in range(1, 9):
                if stage > 1:  # one small product per state stays on one BLAS thread, so every worker rounds alike
                    np.matmul(_STAGES[stage - 2], work[:stage].swapaxes(0, 1), out=sums)
                solve_stage()
                work[stage] = sums[:, 1]
            return sums[:, 0] + work[8], work

        return step


_system = functools.lru_cache(maxsize=16)(_System)


@np.errstate(all="ignore")
def solve(
    problem: tuple[Any, Any, Any],
    times: np.ndarray,
    y: np.ndarray,
    values: np.ndarray,
    rtol: float,
    floor: float = FLOOR,
) -> tuple[np.ndarray, dict[int, str]]:
    """States of shape (states, members, times), and the cause for each member that failed.

    `problem` is (rates, states, parameters); `y` and `values` have a column for each member.
    """
    system, start, given, (n, count) = _system(*problem), y, values, y.shape
    p = np.array([np.broadcast_to(c, count) for c in system.constants((), values)], float).reshape(-1, count)
    out = np.full((n, count, len(times)), np.nan)
    out[:, :, 0] = y
    failed: dict[int, str] = {}
    member, due, t = np.arange(count), np.ones(count, int), np.full(count, times[0])
    span, peak, trough, again = times[-1] - times[0], np.abs(y), np.full(y.shape, np.inf), np.zeros(count, bool)
    h, tiny, step = np.full(count, 1e-4 * span), 1e-9 * np.abs(y).max(axis=0) + 1e-30, system.stepper(n, p)
    for steps in range(MAX_STEPS + 1 if span else 0):
        last = h >= times[-1] - t
        h = np.where(last, times[-1] - t, h)
        new, work = step(y, h)
        estimate = work[8]
        for before, after in zip(system.branches(y, given), system.branches(new, given), strict=True):
            # That estimate assumes smooth rates. Across a corner, the step must stay close to its own first stage.
            estimate = np.where(before != after, 10 * (new - y - work[1] / GAMMA), estimate)
        size = np.maximum(np.abs(y), np.abs(new))
        # Far below its peak a state keeps about one digit: enough to see it come back.
        scale = np.minimum(rtol * np.maximum(size, floor * peak), 0.1 * size) + DEPTH * peak
        scale = np.where(peak < tiny, scale + rtol * tiny, scale)  # a state that starts at zero has no peak yet
        error = np.fmin((np.abs(estimate) / scale).max(axis=0), 1e10)  # NaN counts as large
        good = error <= 1
        end = np.where(good, np.where(last, times[-1], t + h), t)
        owed = np.searchsorted(times, end, side="right") - due
        if (who := np.repeat(np.arange(len(t)), owed)).size:
            when = np.arange(who.size) + (due + owed - np.cumsum(owed))[who]
            theta = (times[when] - t[who]) / h[who]
            value, *lower = (_DENSE @ work.swapaxes(0, 1)).swapaxes(0, 1)
            value = value.repeat(owed, axis=1)
            for coefficient in lower:
                value *= theta
                value += coefficient.repeat(owed, axis=1)
            out.reshape(n, -1)[:, member[who] * len(times) + when] = value
        y, t, due = np.where(good, new, y), end, due + owed
        size = np.abs(y)
        peak = np.maximum(peak, size)
        trough = np.minimum(trough, np.where(size < 0.1 * floor * peak, size, np.inf))
        again[member] |= ((size > 10 * trough) & (size > 1e-20 * peak)).any(axis=0)
        h = h * np.clip(0.9 * (error + 1e-10) ** -0.2, 0.2, 6)
        stalled = (t < times[-1]) & ((h <= 1e-14 * np.abs(t - times[0]) + 1e-30 * span) | (steps == MAX_STEPS))
        for i in np.flatnonzero(stalled):
            cause = "too many steps" if steps == MAX_STEPS else "the solution blows up or a rate is not finite"
            failed[int(member[i])] = f"{cause} near t = {t[i]:.6g}"
        keep = (t < times[-1]) & ~stalled & ~again[member]
        t[~keep], due[~keep] = times[-1], len(times)  # these idle until enough have ended to be worth dropping
        if not keep.any():
            break
        if np.count_nonzero(keep) < 0.7 * len(keep):
            member, due, t, h, tiny, y, peak, trough, p, given = (
                a.compress(keep, axis=-1) for a in (member, due, t, h, tiny, y, peak, trough, p, given)
            )
            step = system.stepper(n, p)
    if again.any():  # a state came back from a trough, whose depth times the next wave: follow it to full precision
        index = np.flatnonzero(again)
        out[:, index], causes = solve(problem, times, start[:, index], values[:, index], rtol, 0)
        failed |= {int(index[i]): cause for i, cause in causes.items()}
    return out, failed
