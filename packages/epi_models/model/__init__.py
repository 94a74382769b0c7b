"""The immutable `Model`, its formulas and its flows. This layer imports no other.

model         the Model
values        exact values for parameters and starts
compiling     formulas as numpy functions
structure     what the equations say, read once: terms (`rates`), `flows`, conserved `totals` and counters
parser        text to formulas, with `tokens`, `operations`, `limits`, and `mistakes` for its messages
printing      formulas and numbers to text
names         when two spellings are one name
terms         a formula's terms, and the Volterra term
errors        the errors raised on purpose
"""

from .compiling import anonymous, compiled, vectorised
from .errors import CheckFailed, IntegrationError, ModelError, located
from .model import Formulas, Model, Values
from .values import exact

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
