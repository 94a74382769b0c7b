"""Formulas and their working, for a model whose parameters need no values. Start at `stability_outline`.

stability_outline       the five parts below, put together
invariant_region        positivity, and bounds on the populations
disease_free_formulas   the state without infection
routes                  F, V, and R0 as a sum over routes
force_of_infection      the states at rest, in terms of that force
endemic_polynomial      the polynomial that the force solves, and how many endemic states follow
local_stability         by the next-generation theorem and the Routh-Hurwitz conditions
formulas                the results alone, in the model's own symbols
notation                names for exit rates and other recurring sums
signs                   the signs that are assumed, and those that follow exactly
sentences               working as data
"""

from .endemic_polynomial import Endemic
from .formulas import SymbolicAnalysis, symbolic_analysis
from .sentences import Equation, Part, Sentence
from .stability_outline import Outline, outline

__all__ = ["Endemic", "Equation", "Outline", "Part", "Sentence", "SymbolicAnalysis", "outline", "symbolic_analysis"]
