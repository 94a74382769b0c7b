"""Where the notebooks and model files are: a reader's copy, a checkout, or the installed package."""

import os
from pathlib import Path

from ..model.errors import ModelError

HOME_VARIABLE = "EPI_COMPANION_HOME"
#: A notebook that `fresh` kept sets this to the model file that was kept with it, such as ../kept/ega2022-1.toml.
KEPT_VARIABLE = "EPI_COMPANION_KEPT"
PACKAGE = Path(__file__).parent.parent
BUNDLED = PACKAGE / "bundled"


def shipped() -> Path:
    """The folder that holds this installation's own `notebooks` and `data`."""
    return BUNDLED if BUNDLED.is_dir() else PACKAGE.parent.parent


def is_published(name: str) -> bool:
    """Whether a notebook or model file of this name is the course's, as against a reader's."""
    return (shipped() / "data" / "published" / f"{name}.json").is_file()


def _model_files_in(course: Path) -> dict[str, Path]:
    """Hidden files are left out: macOS puts a ._ega2022.toml beside ega2022.toml on some disks."""
    return {path.stem: path for path in sorted((course / "data").glob("[!.]*.toml"))}


def published_models() -> list[str]:
    """The names of the course's own model files."""
    return list(filter(is_published, _model_files_in(shipped())))


def _course_of_kernel() -> Path | None:
    """The copy of the course in whose notebooks/ or kept/ we are working, as a notebook's kernel does."""
    try:
        here = Path.cwd()
    except OSError:  # it has been deleted
        return None
    above = (folder.parent for folder in (here, here.parent) if folder.name in ("notebooks", "kept"))
    return next((folder for folder in above if _model_files_in(folder).keys() >= set(published_models())), None)


def home() -> Path:
    """The folder in use: the one that `lab` serves, or that of a notebook opened otherwise, or the installed one."""
    return Path(os.environ.get(HOME_VARIABLE) or _course_of_kernel() or shipped())


def model_files() -> dict[str, Path]:
    """The model files that load by name alone. In a kept notebook, the kept file takes its paper's name."""
    kept = Path(os.environ.get(KEPT_VARIABLE, ""))
    return _model_files_in(home()) | ({kept.stem.rpartition("-")[0]: kept} if kept.is_file() else {})


def _has_scorecard(name: str) -> bool:
    notebook = home() / "notebooks" / f"{name}.ipynb"
    return notebook.is_file() and b"epi-companion.scorecard" in notebook.read_bytes()  # part of its MIME type


def papers() -> dict[str, Path]:
    """Each paper's model file, by the name that it shares with its notebook.

    A reader's own model file is a paper once a notebook of its name has been saved with a scorecard.
    """
    return {name: path for name, path in model_files().items() if is_published(name) or _has_scorecard(name)}


def require_papers() -> dict[str, Path]:
    """`papers`, or a ModelError if there are none, since a run of no checks must not pass."""
    if found := papers():
        return found
    raise ModelError(f"{home()} holds no model files in data/; is {HOME_VARIABLE} set to a copy of the course?")
