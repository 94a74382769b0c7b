"""Checks a proof of global stability that `epi_models` has found for a reader's own model.

No verdict on a paper rests on this folder: each notebook writes its own proofs out.

    reduced_system   that the equations in which the proof works are the model's; both checks start here
    endemic          a Lyapunov function for a positive equilibrium, LaSalle's step included
    disease_free     a linear Lyapunov function, and the region in which it falls
"""

from .disease_free import DiseaseFreeProof, check_disease_free
from .endemic import Deduction, EndemicProof, check_endemic

__all__ = ["Deduction", "DiseaseFreeProof", "EndemicProof", "check_disease_free", "check_endemic"]
