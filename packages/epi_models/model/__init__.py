"""The immutable `Model`, its formulas and its flows. This layer imports no other.

model         the Model
values        exact values for parameters and starts
compiling     formulas as numpy functions
structure     what the equations say, read once: terms (`rates`), `flows`, conserved `totals` and counters
populations   where every solution ends up
certificates  a proof of global stability, as data
parser        text to formulas, with `tokens`, `operations`, `limits`, and `mistakes` and `typed_numbers` for
              its messages
printing      formulas and numbers to text
names         when two spellings are one name
abbreviations names for parts of a formula, such as k1, that collide with none of the model's
remainders    the equation of an infected class that is written as 1 - S - R
terms         a formula's terms, and the Volterra term
errors        the errors raised on purpose, and their advice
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
