"""`export FILE OUTPUT`: write a model as SBML."""

import argparse

from epi_models.files.sbml.writer import to_sbml

from .arguments import chosen_model
from .writing import write_new


def run(options: argparse.Namespace) -> int:
    """Write the new file."""
    write_new(options.output, to_sbml(chosen_model(options)).encode())
    return 0
