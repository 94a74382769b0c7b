"""Reading and writing SBML, through libsbml. Importing this folder needs the extra [sbml].

document     text to a libsbml model, unless libsbml would misread it
references   checks that each id is declared once, and that what uses it may do so
mathml       SBML's mathematics to sympy and back
quantities   what each id stands for
events       events at known times, as switches
reader       the Model
annotation   the tables of a model file that SBML has no place for
writer       a Model as SBML
"""

from .reader import read_sbml
from .writer import to_sbml

__all__ = ["read_sbml", "to_sbml"]
