"""What counts as evidence. To trust a verdict, read its notebook, `model` and this folder.

A check returns `Evidence` or raises `CheckFailed`. A `Claim` accepts a verdict only with evidence of the right kinds.

    claims      the verdicts, and the evidence that each needs
    evidence    what a check returns; checks of a condition that the caller computed
    checks      exact identities, mismatches and signs
    digits      computed numbers against printed digits
    stability   Hurwitz determinants, and the decomposition of a Lyapunov function's slope
    signs       the sign that a formula's form shows, for a step of `epi_helpers.working`
    search      a numerical hunt for a state at which a candidate rises

For a reader's own model, `endemic_certificate` and `disease_free_certificate` check a proof of global stability that
a search has found. Both start with `reduced_system`.

The checks rest on `operands` (what they accept), `conditions` (what they assume) and `algebra` (how they decide).
`comparisons` keeps sympy's `!=` from passing for evidence.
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
