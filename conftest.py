"""Settings for every test, and for the kernels and other processes that the tests start."""

import os

# Tests run side by side, so numpy's own threads would only wait for each other. It reads this when it is imported.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from epi_companion.lessons import STRICT_VARIABLE  # noqa: E402

# Under nbval, a check that fails in a notebook is then an error and not a notice.
os.environ[STRICT_VARIABLE] = "1"
