"""`lab [DIR]`: open JupyterLab on Start here, in the source tree or in a reader's copy."""

import argparse
import glob
import os
import sys
import sysconfig
from pathlib import Path

from jupyter_server.services.contents.manager import ContentsManager
from jupyterlab.labapp import LabApp

from epi_models.files import paths
from epi_models.model.errors import ModelError

from . import course

START_HERE = "notebooks/guides/start_here.ipynb"
#: Defaults for JupyterLab, which a user's own settings still override. They save widgets' state, and ask about no news.
DEFAULTS = Path(__file__).parent / "lab_defaults"


def run(options: argparse.Namespace) -> int:
    """Prepare the folder, and serve it until JupyterLab is stopped."""
    folder = _folder(options.folder)
    if folder != paths.shipped().resolve():
        copied, kept = course.copy_to(folder)
        print(f"Copied {copied} files to {folder}; left {kept} as they were.", flush=True)
    for notebook in course.rebuild_deleted(folder):
        advice = f"For the original, run: epi-companion fresh {notebook.stem}"
        print(f"{notebook.name} was missing, and is rebuilt from your {notebook.stem}.py. {advice}", flush=True)
    # Kernels and terminals inherit these, and so find the reader's files and this command.
    os.environ[paths.HOME_VARIABLE] = str(folder)
    _put_first("PATH", sysconfig.get_path("scripts"))
    _put_first("JUPYTER_CONFIG_PATH", str(DEFAULTS))
    sys.argv[1:] = [*_settings(folder), *options.jupyter]
    LabApp.launch_instance()
    return 0


def _folder(given: str | None) -> Path:
    """The folder named; else the handout around the working directory, the source tree, or the usual copy."""
    if given:
        path = Path(given).resolve()
        if path.exists() and not path.is_dir():
            raise ModelError(f"{given} is a file; `lab` takes the folder that holds, or is to hold, the course")
        return (course.around(path) or path) if course.is_handout(path) else path
    here = course.around(Path.cwd())
    if here and course.is_handout(here):
        return here
    return Path(course.DEFAULT_FOLDER if paths.shipped() == paths.BUNDLED else paths.shipped()).resolve()


def _put_first(variable: str, folder: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))


def _settings(folder: Path) -> list[str]:
    """JupyterLab's command line."""
    first = START_HERE if (folder / START_HERE).exists() else "notebooks"
    twins = [glob.escape(script.name) for script in course.scripts(folder) if script.with_suffix(".ipynb").exists()]
    settings = [
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{first}",
        "--ServerApp.kernel_spec_manager_class=epi_companion.command.notebooks.OwnKernel",
        *(f"--ContentsManager.hide_globs={name}" for name in [*ContentsManager().hide_globs, *twins]),
    ]
    if os.name != "nt" and not sys.stdout.isatty():  # Jupyter would then start login shells, which reset PATH
        settings.append(f"--ServerApp.terminado_settings=shell_command={os.environ.get('SHELL') or 'sh'}")
    return settings
