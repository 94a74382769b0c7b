"""Finding, decoding and reading model files.

paths       where the notebooks and model files are
loading     `load_model`: find a file, decode it, and hand it to the reader of its format
modelfile   `read_toml`: text to a `document`, then to `tables` with their `keys`, then to a Model
notes       checks on the tables that do not change the mathematics, with `explore_table`
sbml/       reading and writing SBML. It is imported only when used, since it needs an optional extra.
"""

from .loading import load_model
from .modelfile import read_toml

__all__ = ["load_model", "read_toml"]
