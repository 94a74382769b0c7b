"""Reading and writing SBML, through libsbml. Importing this folder needs the extra [sbml]."""

from .reader import read_sbml
from .writer import to_sbml

__all__ = ["read_sbml", "to_sbml"]
