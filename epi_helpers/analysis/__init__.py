"""The automatic analysis of a reader's own model: R0, equilibria, bifurcations and Lyapunov candidates."""

from .branching import Branch, SpecialPoint, branches, special_points
from .candidates import linear_candidate, perron_weights, volterra_candidate
from .closed import ModelWarning
from .crossing import Bifurcation, bifurcation, critical_value
from .reproduction import NextGeneration, next_generation
from .steady_states import Equilibria, Equilibrium, equilibria

__all__ = [
    "Bifurcation",
    "Branch",
    "Equilibria",
    "Equilibrium",
    "ModelWarning",
    "NextGeneration",
    "SpecialPoint",
    "bifurcation",
    "branches",
    "critical_value",
    "equilibria",
    "linear_candidate",
    "next_generation",
    "perron_weights",
    "special_points",
    "volterra_candidate",
]
