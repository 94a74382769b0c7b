"""Under pytest, and so under nbval, a check that fails in a notebook is an error and not a notice."""

import os

from epi_companion.lessons import STRICT_VARIABLE

os.environ[STRICT_VARIABLE] = "1"
