"""Finding, decoding and reading model files. SBML is in `files.sbml`, since it needs an optional extra."""

from .loading import load_model
from .modelfile import read_toml

__all__ = ["load_model", "read_toml"]
