"""The immutable `Model`, its formulas and its flows. This layer imports no other."""

from .errors import CheckFailed, IntegrationError, ModelError
from .model import Formulas, Model, Values, anonymous, compiled, exact, located, vectorised

__all__ = [
    "CheckFailed",
    "Formulas",
    "IntegrationError",
    "Model",
    "ModelError",
    "Values",
    "anonymous",
    "compiled",
    "exact",
    "located",
    "vectorised",
]
