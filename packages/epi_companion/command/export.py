"""`export FILE OUTPUT`: write a model as SBML."""

import argparse
import mimetypes
from pathlib import Path

from epi_models.files.sbml.writer import to_sbml
from epi_models.model.errors import ModelError

from .arguments import chosen_model
from .writing import require_new, write_new

#: Endings that promise another format, beside those that Python knows. Any other name is the user's own affair.
OTHER_FORMATS = {".toml", ".ipynb", ".md", ".yaml", ".yml", ".r", ".m", ".jl", ".nb", ".ode", ".ant", ".docx", ".xlsx"}


def run(options: argparse.Namespace) -> int:
    """Write the new file, whole or not at all."""
    require_new(options.output)
    output = Path(options.output)
    ending = output.suffix.lower()
    if ending != ".xml" and (ending in OTHER_FORMATS or ending in mimetypes.MimeTypes().types_map[True]):
        latex = " For a LaTeX document, use analyze --report." if ending == ".tex" else ""
        raise ModelError(f"export writes SBML only, not {ending}: name the file {output.with_suffix('.xml')}.{latex}")
    write_new(options.output, to_sbml(chosen_model(options)).encode())
    return 0
