"""`lab [DIR]`: open JupyterLab on Start here, in the source tree or in a reader's copy."""

import argparse
import os
import sys
import sysconfig
from pathlib import Path

from jupyterlab.labapp import LabApp

from epi_models.files import paths
from epi_models.model.errors import ModelError

from . import course, upgrading
from .notebooks import OwnKernel

START_HERE = "notebooks/guides/start_here.ipynb"
#: Defaults for JupyterLab. They save widgets' state, ask about no news, and turn jupytext off: it would open a
#: notebook with the cells of a .py file beside it.
DEFAULTS = Path(__file__).parent / "lab_defaults"


def with_values_joined(arguments: list[str]) -> list[str]:
    """`--port 8890` as `--port=8890`, so that the value is not taken for DIR. Only Jupyter knows which take one."""
    flags = {"help", "h"}
    for names in LabApp.flags:
        flags.update([names] if isinstance(names, str) else names)
    joined: list[str] = []
    for argument in arguments:
        option = joined[-1] if joined else ""
        wants_value = option.startswith("-") and "=" not in option and option.lstrip("-") not in {*flags, ""}
        if wants_value and not argument.startswith("-"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def run(options: argparse.Namespace) -> int:
    """Prepare the folder, and serve it until JupyterLab is stopped."""
    folder = _folder(options.folder)
    notes = list(upgrading.upgrade(folder))  # first, or an original would take the place of a notebook's last twin
    if folder != paths.shipped().resolve():
        copied, kept = course.copy_to(folder)
        if copied or kept:  # an older handout has no originals to count
            notes.append(f"Copied {copied} files to {folder}; left {kept} as they were.")
    for note in notes:
        print(note, flush=True)
    # Kernels and terminals inherit these, and so find the reader's files and this command.
    os.environ[paths.HOME_VARIABLE] = str(folder)
    _put_first("PATH", sysconfig.get_path("scripts"))
    _put_first("JUPYTER_CONFIG_PATH", str(DEFAULTS))
    sys.argv[1:] = [*_settings(folder), *options.jupyter]
    LabApp.launch_instance()
    return 0


def _folder(given: str | None) -> Path:
    """The folder named; else the course around the working directory, the source tree, or the usual copy."""
    if not given:
        folder = course.around(Path.cwd() / course.DEFAULT_FOLDER) or paths.shipped()
        return Path(course.DEFAULT_FOLDER if folder == paths.BUNDLED else folder).resolve()
    path = Path(given).resolve()
    if path.exists() and not path.is_dir():
        raise ModelError(f"{given} is a file; `lab` takes the folder that holds, or is to hold, the course")
    outer = course.around(path)
    if outer and (course.is_handout(outer) or any(path.is_relative_to(outer / part) for part in course.PARTS)):
        return outer
    return path


def _put_first(variable: str, folder: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))


def _settings(folder: Path) -> list[str]:
    """JupyterLab's command line."""
    first = next((place for place in (START_HERE, "notebooks") if (folder / place).exists()), "")
    settings = [
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{first}",
        f"--ServerApp.kernel_spec_manager_class={OwnKernel.__module__}.{OwnKernel.__name__}",
    ]
    if os.name != "nt" and not sys.stdout.isatty():  # Jupyter would then start login shells, which reset PATH
        settings.append(f"--ServerApp.terminado_settings=shell_command={os.environ.get('SHELL') or 'sh'}")
    return settings
