"""Solve a model for many parameter sets and starts at once."""

import warnings
from collections import deque
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from tqdm import tqdm

from ..model.errors import ModelError
from ..model.model import Model, Values, vectorised
from . import rosenbrock
from .simulation import Run, checked_times

CHUNK = 2000  # members solved together: enough to hide numpy's overhead, few enough to stay in cache
QUIET_SECONDS = 2  # before a progress bar appears


@dataclass(frozen=True, eq=False, repr=False)
class Runs(Run):
    """Many solutions. `runs["S"]` has shape (members, times); a failed member's row is NaN."""

    failed: dict[int, str]  #: the cause, by the member's index


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `partial` holds what was finished; the rest is listed in its `failed`."""

    partial: Runs


def _arrays(given: Values | None, find: Any) -> tuple[dict[sp.Symbol, np.ndarray], dict[Any, Any]]:
    """Split into the values that differ between members and those that do not."""
    arrays, shared = {}, {}
    for name, value in (given or {}).items():
        if not isinstance(value, list | tuple | range) and np.ndim(value) == 0:
            shared[name] = value.item() if isinstance(value, np.ndarray) else value
            continue
        symbol = find(name)
        try:
            arrays[symbol] = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise ModelError(f"{name}: expected a number or a list of numbers") from None
        if arrays[symbol].ndim != 1 or not arrays[symbol].size:
            raise ModelError(f"{name}: expected one value per member, found shape {np.shape(value)}; flatten a grid")
    return arrays, shared


def sweep(
    model: Model,
    times: Any,
    parameters: Values | None = None,
    initial: Values | None = None,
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
    if not 1e-13 <= rtol <= 1e-2:
        raise ModelError(f"rtol must lie between 1e-13 and 1e-2, not {rtol}")
    varied, fixed_values = _arrays(parameters, model.parameter)
    starts, fixed_start = _arrays(initial, model.state)
    varied |= {holder: starts.pop(state) for state, holder in model.start_parameters.items() if state in starts}
    model = model.with_values(fixed_values, fixed_start | dict.fromkeys(starts, 0))
    model.start()
    lengths = {str(name): len(array) for name, array in (varied | starts).items()}
    if len(set(lengths.values()) - {1}) > 1:
        raise ModelError(f"the arrays differ in length: {lengths}")
    count = max(lengths.values(), default=1)
    columns = [np.broadcast_to(varied.get(p, float(value)), count) for p, value in model.values.items()]
    default_start = vectorised(sp.Matrix([model.initial[s] for s in model.states]), (), model.parameters)
    problem = (tuple(model.equations.values()), model.states, model.parameters)
    states, failed = np.empty((len(model.states), count, len(times))), {}

    def job(first: int) -> tuple[Any, ...]:
        part = slice(first, min(first + CHUNK, count))
        p = np.array([column[part] for column in columns]).reshape(len(columns), part.stop - first)
        y = np.array(np.broadcast_to(default_start((), p).reshape(len(model.states), -1), states[:, part, 0].shape))
        for state, array in starts.items():
            y[model.states.index(state)] = np.broadcast_to(array, count)[part]
        for names, table in ((model.states, y), (model.parameters, p)):
            for row, member in np.argwhere(~np.isfinite(table) | (table < 0)):
                if table is p and names[row] not in varied:
                    continue  # an SBML file may hold a negative constant
                failed[first + int(member)] = f"{names[row]} = {table[row, member]:g} is negative or not finite"
        y[:, [index - first for index in failed if first <= index < part.stop]] = np.nan
        return problem, times, y, p, rtol

    done, futures = 0, deque[Any]()
    result = Runs(model, times, states, [column[:, None] for column in columns], failed)
    try:
        with tqdm(total=count, unit=" members", delay=QUIET_SECONDS, disable=not progress) as bar:
            if executor is not None:
                futures.extend(executor.submit(rosenbrock.solve, *job(first)) for first in range(0, count, CHUNK))
            while done < count:
                part, causes = futures.popleft().result() if futures else rosenbrock.solve(*job(done))
                states[:, done : done + CHUNK] = part
                for index, cause in causes.items():
                    failed.setdefault(done + index, cause)
                done += part.shape[1]
                bar.update(part.shape[1])
    except KeyboardInterrupt:
        failed |= dict.fromkeys(range(done, count), "interrupted")
        stop = SweepInterrupted(f"stopped after {done} of {count} members; see this exception's `partial`")
        stop.partial = result
        raise stop from None
    finally:
        states[:, list(failed)] = np.nan
        for future in futures:
            future.cancel()
    if failed:
        first = min(failed)
        warnings.warn(f"{len(failed)} of {count} members failed; member {first}: {failed[first]}", stacklevel=2)
    return result
