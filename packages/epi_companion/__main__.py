"""`python -m epi_companion` is the `epi-companion` command."""

import sys

from .command.cli import main

sys.exit(main())
