"""Time the sweep and the algebra against their peers, in one run, and print the tables of docs/speed.md.

.venv/bin/python tests/benchmarks/run.py [sweeps] [scaling] [algebra] [frames]
"""

import importlib.util
import sys
import time
import tracemalloc
from functools import partial
from typing import NamedTuple

import numpy as np
import peers
import sympy as sp
from frames import frames
from sympy.core.cache import clear_cache

from epi_helpers import load_model
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.analysis.steady_states.equilibria import equilibria
from epi_models.analysis.time_limit import within

MEMBERS = 1000
TARGET = 1e-6  #: the error that every solver must stay under
TOLERANCES = 10 ** -np.arange(5.5, 13, 0.5)  #: each peer gets the loosest of these that meets the target
PATIENCE = 60  #: seconds, for plain sympy


class Case(NamedTuple):
    paper: str
    changes: dict
    days: float
    wide: bool  #: whether values vary by a factor of ten either way, instead of by 20%


CASES = {
    "Sayari, ±20%": Case("sayari2022", {}, 20, wide=False),
    "Ega, ±20%": Case("ega2022", {}, 300, wide=False),
    "Sayari, ε = 3000, ±20%": Case("sayari2022", {"epsilon": 3000}, 20, wide=False),
    "Sayari, ×0.1 to ×10": Case("sayari2022", {}, 20, wide=True),
    "Ega, ×0.1 to ×10": Case("ega2022", {}, 300, wide=True),
}
PEERS = {
    "libroadrunner": peers.libroadrunner,
    "`solve_ivp` loop": peers.ivp_loop,
    "Banded `odeint`": peers.banded_odeint,
}


def draw(model, count, wide=False):
    random, shape = np.random.default_rng(0), (len(model.parameters), count)
    factors = 10 ** random.uniform(-1, 1, shape) if wide else random.uniform(0.8, 1.2, shape)
    values = model.floats[:, None] * factors
    for row, parameter in enumerate(model.parameters):
        if not model.notes["about"][str(parameter)][1]:  # no unit: a share, which stays below 1
            values[row] = np.minimum(values[row], 0.99)
    return values


def seconds(work, repeats):
    def once():
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))


def error(result, truth):
    """The largest error over all members and states, as a share of that state's peak."""
    return (np.abs(result - truth).max(axis=2) / np.abs(truth).max(axis=2)).max()


def print_row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def print_head(*cells):
    print_row(*cells)
    print("|---" * len(cells) + "|")


def race(ours, peer, values, truth, turns):
    """Our times, and the median of the peer's time over ours. In turns, so that a change of load hits both."""
    tolerance = next(each for each in TOLERANCES if error(peer(values, each), truth) < TARGET)
    pairs = [(seconds(partial(ours, values), 1), seconds(partial(peer, values, tolerance), 1)) for _ in range(turns)]
    mine, theirs = np.transpose(pairs)
    return list(mine), np.median(theirs / mine)


def sweeps():
    others = dict(PEERS)
    if importlib.util.find_spec("heyoka"):
        others["heyoka batch"] = peers.heyoka_batch
    if not importlib.util.find_spec("roadrunner"):
        print("The sweeps are not timed: libroadrunner, which gives the reference solution, is not installed.")
        return
    print_head("Case", "`sweep`", "Its error", *others)
    for name, case in CASES.items():
        print_row(name, *sweep_cells(case, others.values()))


def sweep_cells(case, builders):
    model, times = load_model(case.paper).with_values(case.changes), np.linspace(0, case.days, 101)
    values, ours = draw(model, MEMBERS, case.wide), peers.ours(model, times)
    truth = peers.libroadrunner(model, times)(values, 1e-12)
    reached = error(ours(values), truth)
    timings, cells = [], []
    for build in builders:
        mine, ratio = race(ours, build(model, times), values, truth, turns=1 if build is peers.ivp_loop else 9)
        timings += mine
        cells.append(f"{ratio:.2g}×" if ratio < 10 else f"{ratio:.0f}×")
    return f"{np.median(timings) * 1000:.0f} ms", f"{reached:.0e}", *cells


def scaling():
    model, times = load_model("sayari2022"), np.linspace(0, 20, 101)
    print_head("Members (Sayari, ±20%)", "Time per 1,000", "Peak memory over the result's size")
    for count in (1_000, 10_000, 100_000):
        solve = partial(peers.ours(model, times), draw(model, count))
        taken = seconds(solve, 3)
        tracemalloc.start()
        size = solve().nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print_row(f"{count:,}", f"{taken / count * 1e6:.0f} ms", f"{peak / size:.2f}")


def algebra():
    model = load_model("ega2022")
    closed = model.with_values({"xi": 0})
    threshold = next_generation(closed)
    tasks = {  # ours get a fresh copy each time, since what is read off a model is remembered
        "Ega's R0 as a formula": (
            lambda: next_generation(closed.with_values()).formula,
            lambda: (threshold.F * threshold.V.inv()).eigenvals(),
        ),
        "Ega's equilibria": (
            lambda: equilibria(model.with_values()),
            lambda: sp.solve(list(model.rhs.subs(model.values)), model.states),
        ),
    }
    print_head("Task", "Ours", "Plain sympy", "Ratio")
    for task, (ours, plain) in tasks.items():
        mine = seconds(lambda: (clear_cache(), ours()), 3)  # noqa: B023
        theirs = seconds(lambda: (clear_cache(), within(PATIENCE, plain)), 1)  # noqa: B023
        over = "over " if theirs >= PATIENCE else ""
        print_row(task, f"{mine:.2f} s", f"{over}{theirs:.0f} s", f"{over}{theirs / mine:.0f}×")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (sweeps, scaling, algebra, frames)}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
