"""The automatic analysis of a reader's own model: R0, equilibria, bifurcations and Lyapunov candidates."""

from .branching import Branch, SpecialPoint, branches, special_points
from .candidates import linear_candidate, perron_weights, volterra_candidate
from .closed import ModelWarning
from .crossing import Bifurcation, bifurcation, critical_value
from .force import Endemic
from .reproduction import NextGeneration, next_generation
from .steady_states import Equilibria, Equilibrium, equilibria
from .symbolic import SymbolicAnalysis, symbolic_analysis

__all__ = [
    "Bifurcation",
    "Branch",
    "Endemic",
    "Equilibria",
    "Equilibrium",
    "ModelWarning",
    "NextGeneration",
    "SpecialPoint",
    "SymbolicAnalysis",
    "bifurcation",
    "branches",
    "critical_value",
    "equilibria",
    "linear_candidate",
    "next_generation",
    "perron_weights",
    "special_points",
    "symbolic_analysis",
    "volterra_candidate",
]
