"""The automatic analysis of a reader's own model: R0, equilibria, bifurcations and Lyapunov candidates.

To see how R0 is found, start at the top of `reproduction`. Each step asks `model.structure` about the equations.

infections      which terms are new infections
disease_free    the state without infection, with `closed` for conserved totals and `inflows` for why there may be none
matrices        F and V as formulas, by `slopes`, and their conditions
followed        that state, F and V in numbers, at other values
reproduction    R0, its formula and its elasticities
steady_states   every equilibrium and its stability, by `roots` (exact), `search` (numerical) and `linearisation`
crossing        where R0 passes 1, by `levers`
branching       branches, folds and Hopf points, by `continuation` and `switches`
symbolic        formulas without values, with `force`, `abbreviations` and `signs`
candidates      Lyapunov functions to try
algebra         steps on formulas that several of these share
deadline        giving up on a long one, by `thread_clock`
released        four functions of release 0.1, which only its module paths lead to
"""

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
