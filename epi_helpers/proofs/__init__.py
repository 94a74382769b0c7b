"""What counts as evidence. A check returns `Evidence` or raises `CheckFailed`.

To see how every verdict on a paper is decided, read these in order, and then `epi_helpers.working`.

    claims       the verdicts, and the evidence that each needs
    evidence     what a check returns; checks of a condition that the caller computed
    digits       computed numbers against printed digits
    checks       exact identities, mismatches and signs
    algebra      how those are decided
    operands     what they accept; `comparisons` keeps sympy's `!=` from passing for evidence
    conditions   what they assume
    stability    Hurwitz determinants, and the decomposition of a Lyapunov function's derivative
    signs        the sign that a formula's form shows, for a step of the working

The rest is for a reader's own model.

    search              a numerical hunt for a state at which a candidate rises
    global_stability/   checks a proof that `epi_models` has found
"""

from .checks import identity, inward, mismatch, net_change, positive
from .claims import Claim
from .digits import agrees, rounds_to
from .evidence import Evidence, Kind, argued, breaks, holds, searched
from .search import find_increase
from .stability import along, decomposes, hurwitz, volterra_term

__all__ = [
    "Claim",
    "Evidence",
    "Kind",
    "agrees",
    "along",
    "argued",
    "breaks",
    "decomposes",
    "find_increase",
    "holds",
    "hurwitz",
    "identity",
    "inward",
    "mismatch",
    "net_change",
    "positive",
    "rounds_to",
    "searched",
    "volterra_term",
]
