"""Many initial-value problems at once, each with its own step size, in numpy.

The method is Rodas5P (Steinebach 2023): order 5, L-stable, with an interpolant of order 4. Every array
has the members on its last axis, so a step of all members costs a few hundred numpy calls. scipy's
solvers share one step size over a stacked system, where one bad member slows or spoils the others.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from .model import compiled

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


def _combine(weights: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Weighted sums of the rows. One small product per state stays on one BLAS thread, so every worker rounds alike."""
    return (weights @ rows.swapaxes(0, 1)).swapaxes(0, 1)


class _System:
    """Compiled rates and Jacobian, and a plan for a sparse LU factorisation without pivoting."""

    def __init__(self, rates: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...], parameters: Any) -> None:
        constants: dict[sp.Expr, sp.Symbol] = {}

        def hoist(node: sp.Expr) -> sp.Expr:  # what holds no state is computed once, not at every stage
            if not node.has(*states):
                return node if node.is_Number or node is sp.true else constants.setdefault(node, sp.Dummy())
            if node.is_Add or node.is_Mul:
                fixed, moving = node.as_independent(*states, as_Add=node.is_Add)
                return node.func(hoist(fixed), *map(hoist, node.make_args(moving)))
            return node.func(hoist(node.base), node.exp) if node.is_Pow else node

        entries = {(i, j): -rate.diff(state) for i, rate in enumerate(rates) for j, state in enumerate(states)}
        self.pattern = [key for key, entry in entries.items() if entry != 0 or key[0] == key[1]]
        formulas = [hoist(formula) for formula in (*rates, *(entries[key] for key in self.pattern))]
        used = [p for p in parameters if any(formula.has(p) for formula in formulas)]
        self.constants = compiled((*constants, *used), (), parameters)
        self.rates = compiled(tuple(formulas[: len(rates)]), states, (*constants.values(), *used))
        self.minus_jacobian = compiled(tuple(formulas[len(rates) :]), states, (*constants.values(), *used))
        filled, left, self.plan = set(self.pattern), list(range(len(states))), []
        while left:  # Markowitz: the pivot that fills in least goes first
            options = [
                (k, [i for i in left if i != k and (i, k) in filled], [j for j in left if j != k and (k, j) in filled])
                for k in left
            ]
            pivot, rows, columns = min(options, key=lambda option: len(option[1]) * len(option[2]))
            filled |= {(i, j) for i in rows for j in columns}
            left.remove(pivot)
            self.plan.append((pivot, rows, columns))

    def step(self, work: np.ndarray, h: np.ndarray, p: Sequence[Any]) -> np.ndarray:
        """Fill the stages of `work` and return the new state. The last stage is the error estimate."""
        W, inverse_h = dict(zip(self.pattern, self.minus_jacobian(work[0], p), strict=True)), 1 / h
        shift, forward, backward = inverse_h / GAMMA, [], []
        for k, rows, columns in self.plan:
            inverse = 1 / (W[k, k] + shift)
            for i in rows:
                forward.append((i, k, factor := W[i, k] * inverse))
                for j in columns:
                    W[i, j] = W.get((i, j), 0) - factor * W[k, j]
            backward.append((k, inverse, [(j, W[k, j]) for j in columns]))
        u = work[0]
        work[1] = 0
        for stage in range(1, 9):
            if stage > 1:
                u, extra = _combine(_STAGES[stage - 2], work[:stage])
                np.multiply(extra, inverse_h, out=work[stage])
            x = list(work[stage])
            for row, rate in zip(x, self.rates(u, p), strict=True):
                row += rate
            for i, k, factor in forward:
                x[i] -= factor * x[k]
            for k, inverse, upper in reversed(backward):
                for j, entry in upper:
                    x[k] -= entry * x[j]
                x[k] *= inverse
        return u + work[8]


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
    system, start, (n, count) = _system(*problem), y, y.shape
    p = [np.broadcast_to(np.asarray(c, float), count) for c in system.constants((), values)]
    out = np.full((n, count, len(times)), np.nan)
    out[:, :, 0] = y
    failed: dict[int, str] = {}
    member, due, t = np.arange(count), np.ones(count, int), np.full(count, times[0])
    span, peak, trough, again = times[-1] - times[0], np.abs(y), np.full(y.shape, np.inf), np.zeros(count, bool)
    h, tiny, work = np.full(count, 1e-4 * span), 1e-9 * np.abs(y).max(axis=0) + 1e-30, np.empty((9, n, count))
    for steps in range(MAX_STEPS + 1 if span else 0):
        last = h >= times[-1] - t
        h = np.where(last, times[-1] - t, h)
        work[0] = y
        new = system.step(work, h, p)
        size = np.maximum(np.abs(y), np.abs(new))
        # Far below its peak a state keeps about one digit: enough to see it come back.
        scale = np.minimum(rtol * np.maximum(size, floor * peak), 0.1 * size) + DEPTH * peak
        scale = np.where(peak < tiny, scale + rtol * tiny, scale)  # a state that starts at zero has no peak yet
        error = np.fmin((np.abs(work[8]) / scale).max(axis=0), 1e10)  # NaN counts as large
        good = error <= 1
        end = np.where(good, np.where(last, times[-1], t + h), t)
        owed = np.searchsorted(times, end, side="right") - due
        if (who := np.repeat(np.arange(len(t)), owed)).size:
            when = np.arange(who.size) + (due + owed - np.cumsum(owed))[who]
            theta = (times[when] - t[who]) / h[who]
            value, *lower = _combine(_DENSE, work)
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
        if not (keep := (t < times[-1]) & ~stalled & ~again[member]).all():
            if not keep.any():
                break
            member, due, t, h, tiny, y, peak, trough, *p = (
                a.compress(keep, axis=-1) for a in (member, due, t, h, tiny, y, peak, trough, *p)
            )
            work = np.empty((9, n, len(t)))
    if again.any():  # a state came back from a trough, whose depth times the next wave: follow it to full precision
        index = np.flatnonzero(again)
        out[:, index], causes = solve(problem, times, start[:, index], values[:, index], rtol, 0)
        failed |= {int(index[i]): cause for i, cause in causes.items()}
    return out, failed
