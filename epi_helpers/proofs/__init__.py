"""What counts as evidence."""

from .checks import Evidence, agrees, argued, breaks, holds, identity, inward, mismatch, positive, rounds_to, searched
from .stability import along, decomposes, find_increase, hurwitz, volterra_term

__all__ = [
    "Evidence",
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
    "positive",
    "rounds_to",
    "searched",
    "volterra_term",
]
