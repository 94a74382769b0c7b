"""Build `_site/`."""

import sys

from ..refresh import ROOT
from . import build

if __name__ == "__main__":
    sys.exit(build(ROOT / "_site"))
