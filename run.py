"""Set up `.venv` from the lock file if need be, then run a verb.

    python3 run.py reproduce [PAPER...]   execute the notebooks and print their results
    python3 run.py lab [DIR]              open them in JupyterLab
    python3 run.py fresh NAME [DIR]       restore a notebook, and keep your edited copy
    python3 run.py handout DIR            write a copy for students, with no solutions
    python3 run.py claims [--json]        list every claim and its verdict
    python3 run.py analyze FILE           analyse your own model
    python3 run.py export FILE OUTPUT     write a model as SBML
    python3 run.py site                   build the static site in _site/
    python3 run.py test [PYTEST ARGS]     run the tests

This file uses the standard library only.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
OLDEST = (3, 11)
#: each extra holds the ones before it
EXTRAS = ["", "[sbml]", "[site]", "[test]"]
NEEDS = {"analyze": 1, "export": 1, "site": 2, "test": 3}
#: A solver that some tests compare with. They skip where it has no wheel.
PEER = "libroadrunner"
#: A file or a notebook stays on one core. Reordered, the files with few but slow tests would leave one core idle.
SIDE_BY_SIDE = ["-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]
#: pip and venv write this folder's name into files, which fails in some locales unless they use UTF-8.
INSTALLING = {**os.environ, "PYTHONUTF8": "1"}


def pip_install(*arguments: str) -> bool:
    """Install at the locked versions, and say whether that worked."""
    command = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", LOCK.name, *arguments]
    return subprocess.call([PYTHON, *command], cwd=ROOT, stdout=sys.stderr, env=INSTALLING) == 0


def venv_has(module: str) -> bool:
    """Whether `.venv` runs and finds a module. It finds none once its Python has become another minor version."""
    code = f"import importlib.util as u, sys; sys.exit(sys.version_info < {OLDEST} or not u.find_spec({module!r}))"
    try:
        return subprocess.call([PYTHON, "-I", "-c", code], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def make_venv() -> None:
    """Make `.venv` afresh."""
    if subprocess.call([sys.executable, "-m", "venv", "--clear", VENV], stdout=sys.stderr, env=INSTALLING):
        sys.exit("Could not make .venv, for the reason above. On Debian or Ubuntu, install python3-venv.")


def prepare(level: int) -> None:
    """Install the package and `EXTRAS[level]` at the locked versions, unless that is done already."""
    inputs = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest, stamp = hashlib.sha256(inputs).hexdigest(), VENV / "installed.txt"
    enough = [f"{digest} {reached}".encode() for reached in range(level, len(EXTRAS))]
    if stamp.exists() and stamp.read_bytes() in enough and venv_has("numpy"):
        return
    print("Installing the locked packages into .venv. This takes a minute or two, once.", file=sys.stderr)
    if not venv_has("pip"):
        make_venv()
    if not pip_install("-e", f".{EXTRAS[level]}"):
        sys.exit("The installation failed, for the reason that pip gives above. Run the command again to retry.")
    stamp.write_bytes(enough[0])


def environment() -> dict[str, str]:
    """A verb's environment. It names our folders, since Python skips the install's .pth file if iCloud hides it."""
    ours = {"PATH": [PYTHON.parent], "PYTHONPATH": [ROOT, ROOT / "packages"]}
    return os.environ | {
        name: os.pathsep.join(filter(None, [*map(str, folders), os.environ.get(name)]))
        for name, folders in ours.items()
    }


def main(arguments: list[str]) -> int:
    """Run one verb, and return its exit status."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__.rpartition("\n\n")[0])
        return 0 if arguments else 2
    if sys.version_info < OLDEST:
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")
    verb, rest = arguments[0], arguments[1:]
    prepare(NEEDS.get(verb, 0))
    if verb == "test" and not pip_install("--only-binary", PEER, PEER):
        print(f"{PEER} cannot be installed here, so the tests that compare with it will be skipped.", file=sys.stderr)
    own = {"test": ["-m", "pytest", *SIDE_BY_SIDE], "site": ["-m", "tools.site"]}
    command = [*own[verb], *rest] if verb in own else ["-m", "epi_companion", *arguments]
    child = subprocess.Popen([PYTHON, *command], cwd=ROOT if verb in own else None, env=environment())
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child has the same Ctrl-C, and JupyterLab asks before it stops
            continue


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except OSError as error:
        sys.exit(f"run.py: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
