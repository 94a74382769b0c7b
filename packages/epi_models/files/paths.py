"""Where the notebooks and model files are: a reader's copy, a checkout, or the installed package."""

import os
from pathlib import Path

from ..model.errors import ModelError

HOME_VARIABLE = "EPI_COMPANION_HOME"
HANDOUT_MARKER = ".handout"  # at the root of a students' copy, into which no solution may be brought
PACKAGE = Path(__file__).parent.parent
BUNDLED = PACKAGE / "bundled"


def shipped() -> Path:
    """The folder that holds this installation's own `notebooks` and `data`."""
    return BUNDLED if BUNDLED.is_dir() else PACKAGE.parent.parent


def home() -> Path:
    """The folder in use. `lab DIR` points it at the reader's copy, so that their edits take effect."""
    return Path(os.environ.get(HOME_VARIABLE) or shipped())


def papers() -> dict[str, Path]:
    """Each paper's model file, by the name that it shares with its notebook."""
    return {path.stem: path for path in sorted((home() / "data").glob("*.toml"))}


def require_papers() -> dict[str, Path]:
    """`papers`, or a ModelError if there are none, since a run of no checks must not pass."""
    if found := papers():
        return found
    raise ModelError(f"{home()} holds no model files in data/; is {HOME_VARIABLE} set to a copy of the course?")
