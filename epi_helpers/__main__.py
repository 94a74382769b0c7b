"""`python -m epi_helpers` is a released name of the `epi-companion` command."""

import runpy

runpy.run_module("epi_companion", run_name="__main__")
