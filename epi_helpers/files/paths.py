"""Where the notebooks and model files are: a reader's copy, a checkout, or the installed package."""

import os
from pathlib import Path

HOME_VARIABLE = "EPI_COMPANION_HOME"
PACKAGE = Path(__file__).parent.parent
BUNDLED = PACKAGE / "bundled"


def shipped() -> Path:
    """The folder that holds this installation's own `notebooks` and `data`."""
    return BUNDLED if BUNDLED.is_dir() else PACKAGE.parent


def home() -> Path:
    """The folder in use. `lab DIR` points it at the reader's copy, so that their edits take effect."""
    return Path(os.environ.get(HOME_VARIABLE) or shipped())


def papers() -> dict[str, Path]:
    """Each paper's model file, by the name that it shares with its notebook."""
    return {path.stem: path for path in sorted((home() / "data").glob("*.toml"))}
