"""`python -m epi_helpers` is the `epi-companion` command."""

import sys

from .cli import main

sys.exit(main())
