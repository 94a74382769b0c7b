"""Solve a model for many parameter sets and starts at once."""

import contextlib
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from ..model import Model, ModelError
from . import rodas5p
from .ensemble import Ensemble, Varied
from .equations import Equations
from .simulation import Run, checked_times

MIN_RTOL, MAX_RTOL = 1e-13, 1e-2  # rounding hides a smaller error, and a larger one cannot be estimated
CHUNK = 2000  # members solved together: enough to hide numpy's overhead, few enough to stay in cache
QUIET_SECONDS = 2  # before a progress bar appears


@dataclass(frozen=True, eq=False, repr=False)
class Runs(Run):
    """Many solutions. `runs["S"]` has shape (members, times); a failed member's row is NaN."""

    failed: dict[int, str]  #: the cause, by the member's index


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `partial` holds what was finished; the rest is listed in its `failed`."""

    partial: Runs


def sweep(
    model: Model,
    times: ArrayLike,
    parameters: Varied | None = None,
    initial: Varied | None = None,
    *,
    rtol: float = 1e-6,
    executor: Executor | None = None,
    progress: bool = True,
) -> Runs:
    """Solve once per member. Each value in `parameters` and `initial` is a number, or an array with one per member.

    A member that fails, or has a negative or non-finite value, is listed in `failed`, with a warning.
    Chunks of members run on `executor` if one is given. A progress bar appears after two seconds.
    """
    times = checked_times(times)
    if not MIN_RTOL <= rtol <= MAX_RTOL:
        raise ModelError(f"rtol must lie between 1e-13 and 1e-2, not {rtol}")
    ensemble = Ensemble.of(model, parameters or {}, initial or {})
    states = np.empty((len(model.states), ensemble.count, len(times)))
    runs = Runs(ensemble.model, times, states, [row[:, None] for row in ensemble.values], dict(ensemble.refused))
    with contextlib.closing(_solved_chunks(ensemble, times, rtol, executor)) as chunks:
        _fill(runs, chunks, progress)
    if runs.failed:
        first = min(runs.failed)
        summary = f"{len(runs.failed)} of {ensemble.count} members failed; member {first}: {runs.failed[first]}"
        warnings.warn(summary, stacklevel=2)
    return runs


def _solved_chunks(
    ensemble: Ensemble, times: np.ndarray, rtol: float, executor: Executor | None
) -> Generator[tuple[np.ndarray, dict[int, str]], None, None]:
    """Each chunk's states and failures, in order. Closing this cancels the chunks that have not begun."""
    equations = Equations.of(ensemble.model)
    jobs = ((equations, times, *ensemble.part(first, CHUNK), rtol) for first in range(0, ensemble.count, CHUNK))
    if executor is None:
        yield from (rodas5p.solve(*job) for job in jobs)
        return
    futures: deque[Future] = deque()
    try:
        futures.extend(executor.submit(rodas5p.solve, *job) for job in jobs)
        while futures:
            yield futures.popleft().result()
    finally:
        for future in futures:
            future.cancel()


def _fill(runs: Runs, chunks: Iterator[tuple[np.ndarray, dict[int, str]]], progress: bool) -> None:
    """Put the chunks into `runs` as they come. On Ctrl-C, raise SweepInterrupted with what is there."""
    done, count = 0, runs.states.shape[1]
    try:
        with tqdm(total=count, unit=" members", delay=QUIET_SECONDS, disable=not progress) as bar:
            for states, causes in chunks:
                runs.states[:, done : done + CHUNK] = states
                for index, cause in causes.items():
                    runs.failed.setdefault(done + index, cause)
                done += states.shape[1]
                bar.update(states.shape[1])
    except KeyboardInterrupt:
        runs.failed.update(dict.fromkeys(range(done, count), "interrupted"))
        stop = SweepInterrupted(f"stopped after {done} of {count} members; see this exception's `partial`")
        stop.partial = runs
        raise stop from None
    finally:
        runs.states[:, list(runs.failed)] = np.nan
