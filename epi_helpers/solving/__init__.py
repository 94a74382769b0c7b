"""Solving a model: one run, many runs at once, and how an outcome depends on the parameters."""

from .sensitivity import elasticities, prcc, sobol
from .simulation import Run, simulate
from .sweeps import Runs, SweepInterrupted, sweep

__all__ = ["Run", "Runs", "SweepInterrupted", "elasticities", "prcc", "simulate", "sobol", "sweep"]
