"""Time the sweep and the algebra against their peers, in one run, and print Markdown tables.

python tests/benchmarks/run.py [sweeps] [scaling] [algebra] [frames]
"""

import importlib.util
import sys
import time
import tracemalloc

import numpy as np
import peers
import sympy as sp
from frames import frames
from sympy.core.cache import clear_cache

from epi_helpers import load_model, sweep
from epi_helpers.analysis.deadline import within
from epi_helpers.analysis.reproduction import next_generation
from epi_helpers.analysis.steady_states import equilibria

MEMBERS, TARGET, PATIENCE = 1000, 1e-6, 60
#: paper, changed values, days, and whether values vary by a factor of ten either way instead of by 20%
CASES = {
    "Sayari, ±20%": ("sayari2022", {}, 20, False),
    "Ega, ±20%": ("ega2022", {}, 300, False),
    "Sayari, ε = 3000, ±20%": ("sayari2022", {"epsilon": 3000}, 20, False),
    "Sayari, ×0.1 to ×10": ("sayari2022", {}, 20, True),
    "Ega, ×0.1 to ×10": ("ega2022", {}, 300, True),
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
    return (np.abs(result - truth).max(axis=2) / np.abs(truth).max(axis=2)).max()


def sweeps():
    others = {
        "libroadrunner": peers.libroadrunner,
        "solve_ivp loop": peers.ivp_loop,
        "banded odeint": peers.banded_odeint,
    }
    if importlib.util.find_spec("heyoka"):
        others["heyoka batch"] = peers.heyoka_batch
    print("| Case | `sweep` | Its error | " + " | ".join(others) + " |\n" + "|---" * (3 + len(others)) + "|")
    for case, (paper, changes, days, wide) in CASES.items():
        model, times = load_model(paper).with_values(changes), np.linspace(0, days, 101)
        values, ours = draw(model, MEMBERS, wide), peers.ours(model, times)
        truth = peers.libroadrunner(model, times)(values, 1e-12)
        reached = error(ours(values), truth)
        mine, cells = [], []
        for name, build in others.items():
            solve = build(model, times)
            # Each peer gets the loosest tolerance, in steps of √10, that meets the target on every member.
            tolerance = next(t for t in 10 ** -np.arange(5.5, 13, 0.5) if error(solve(values, t), truth) < TARGET)
            ratios = []
            for _ in range(1 if "ivp" in name else 9):  # in turns, so that a change in the machine's load hits both
                mine.append(seconds(lambda: ours(values), 1))  # noqa: B023
                ratios.append(seconds(lambda: solve(values, tolerance), 1) / mine[-1])  # noqa: B023
            ratio = np.median(ratios)
            cells.append(f"{ratio:.2g}×" if ratio < 10 else f"{ratio:.0f}×")
        print(f"| {case} | {np.median(mine) * 1000:.0f} ms | {reached:.0e} | " + " | ".join(cells) + " |", flush=True)


def scaling():
    model, times = load_model("sayari2022"), np.linspace(0, 20, 101)
    print("| Members | Time per 1,000 | Peak memory over the result's size |\n|---|---|---|")
    for count in (1_000, 10_000, 100_000):
        drawn = dict(zip(model.parameters, draw(model, count), strict=True))
        taken = seconds(lambda: sweep(model, times, drawn, progress=False), 3)  # noqa: B023
        tracemalloc.start()
        size = sweep(model, times, drawn, progress=False).states.nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {count:,} | {taken / count * 1e6:.0f} ms | {peak / size:.2f} |", flush=True)


def algebra():
    model = load_model("ega2022")
    closed = model.with_values({"xi": 0})
    threshold = next_generation(closed)
    tasks = {
        "Ega's R0 as a formula": (
            lambda: next_generation(closed).formula,
            lambda: (threshold.F * threshold.V.inv()).eigenvals(),
        ),
        "Ega's equilibria": (
            lambda: equilibria(model),
            lambda: sp.solve(list(model.rhs.subs(model.values)), model.states),
        ),
    }
    print("| Task | Ours | Plain sympy | Ratio |\n|---|---|---|---|")
    for task, (ours, plain) in tasks.items():
        mine = seconds(lambda: (clear_cache(), ours()), 3)  # noqa: B023
        theirs = seconds(lambda: (clear_cache(), within(PATIENCE, plain)), 1)  # noqa: B023
        over = "over " if theirs >= PATIENCE else ""
        print(f"| {task} | {mine:.2f} s | {over}{theirs:.0f} s | {over}{theirs / mine:.0f}× |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (sweeps, scaling, algebra, frames)}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
