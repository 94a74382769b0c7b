"""`python -m epi_helpers` is the `epi-companion` command."""

import sys

from .command.cli import main

sys.exit(main())
