"""What the notebooks share: read a compartmental model, analyse it, solve it."""

from .errors import CheckFailed, IntegrationError, ModelError
from .loading import load_model
from .model import Model
from .simulation import simulate
from .sweeps import sweep

__all__ = ["CheckFailed", "IntegrationError", "Model", "ModelError", "load_model", "simulate", "sweep"]
