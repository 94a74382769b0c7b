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
from .negative_states import warn_if_negative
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
    """Solve the equations for many members at once, with the stiff Rosenbrock method Rodas5P.

    Parameters
    ----------
    model
        It gives each value that is not varied.
    times : shape (times,)
        Increasing times at which to report. Every member starts at ``times[0]``.
    parameters, initial
        By name, a number for all members or an array of shape (members,). By default there are none.
    rtol : default 1e-6
        The relative error allowed in one step, from 1e-13 to 1e-2. A state below 3% of its own peak is held to the
        error allowed at that level. Errors add up over a long run, or an oscillation.
    executor : default None
        Runs chunks of 2,000 members, with the same results as in series.
    progress : default True
        Whether a progress bar appears after two seconds.

    Returns
    -------
    `Runs`. ``runs["S"]`` has shape (members, times). A member that cannot be solved, or was given a negative or
    non-finite value, has a row of NaN and its cause in ``runs.failed``.

    Raises
    ------
    SweepInterrupted
        On Ctrl-C, with the finished members in its `partial`.

    Warns
    -----
    UserWarning
        Once, if members failed.
    ModelWarning
        Once, if the model has infected states and a member has a state below 0 at one of the `times`.

    Notes
    -----
    A step in which a `min`, `max` or condition changes branch is shortened, since the error estimate assumes smooth
    rates. Where the rates on both sides of a switch point at it, as in ``-1 if x > a else 1``, no step can follow the
    solution, and the member fails after about 600 steps: smooth the switch with `tanh`. A member also fails if a state
    is emptied in a finite time, as by ``-sqrt(x)``; `simulate` keeps such a state at zero.

    An infection is followed down to 1e-200 of its peak, and below that counts as extinct. A member in which it comes
    back from a deep trough is solved again at full precision.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> decay = read_toml('equations = {I = "-g*I"}\\nparameters = {g = 0.1}')
    >>> sweep(decay, [0, 10], {"g": [0.1, 0.2]}, {"I": 100})["I"][:, -1].round(2)
    array([36.79, 13.53])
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
    warn_if_negative(ensemble.model, times, states, ensemble.values, rtol)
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
