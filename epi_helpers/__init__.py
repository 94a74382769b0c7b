"""What the notebooks share: read a compartmental model, solve it, check claims about it, and show it.

Each folder is a layer, and imports only from those named beside it.

    model      the immutable Model, its formulas and its flows
    files      model files and SBML                                  model
    solving    simulate, sweep, sensitivity                          model
    proofs     checks, certificates, and claims as data              model
    analysis   the automatic R0, equilibria and bifurcations         model, proofs
    pages      what a notebook shows                                 all of the above
    command    the verbs of `epi-companion`                          all of the above
"""

from . import aliases
from .files import load_model
from .model import CheckFailed, IntegrationError, Model, ModelError
from .solving import simulate, sweep

__all__ = ["CheckFailed", "IntegrationError", "Model", "ModelError", "load_model", "simulate", "sweep"]

aliases.install()
__getattr__ = aliases.attribute
