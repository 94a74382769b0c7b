"""Solving a model: one run, many runs at once, and how an outcome depends on the parameters.

simulation        `simulate` and its `Run`, on `lsoda`, with `deep_troughs` for states that sink too deep to follow
sweeps            `sweep` and its `Runs`, with `ensemble` for the members' values
negative_states   the warning of both for a population that is driven below 0
rodas5p           the solver behind `sweep`
compiled_system   a model's part of that solver's step, as a `tape` of numpy calls, with sparse `elimination`
breakpoints       `break_times`, at which a solver must stop if the rates depend on time, found with `intervals`
equations         what the solvers need to know of a model
sensitivity       `elasticities`, `prcc` and `sobol`
"""

from .breakpoints import break_times
from .sensitivity import elasticities, prcc, sobol
from .simulation import Run, simulate
from .sweeps import Runs, SweepInterrupted, sweep

__all__ = ["Run", "Runs", "SweepInterrupted", "break_times", "elasticities", "prcc", "simulate", "sobol", "sweep"]
