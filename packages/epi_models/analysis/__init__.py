"""The automatic analysis of a reader's own model: R0, equilibria, bifurcations and Lyapunov candidates.

    reproduction/    new infections, the next-generation matrix and R0
    steady_states/   the disease-free state, every other equilibrium, and their local stability
    bifurcations/    where R0 passes 1, and the branches with their folds and Hopf points
    symbolic/        formulas without values
    lyapunov/        Lyapunov functions
    simplification   steps on formulas that stay quick and short where sympy's general ones do not
    time_limit       giving up on a long step

To see how R0 is found, start at `reproduction/next_generation.py`.
"""

from ..model.errors import ModelWarning
from .bifurcations.branches import Branch, SpecialPoint, branches, special_points
from .bifurcations.critical_value import Bifurcation, bifurcation, critical_value
from .lyapunov.candidates import linear_candidate, perron_weights, volterra_candidate
from .reproduction.next_generation import NextGeneration, next_generation
from .steady_states.equilibria import Equilibria, Equilibrium, equilibria
from .symbolic import Endemic, SymbolicAnalysis, symbolic_analysis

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
