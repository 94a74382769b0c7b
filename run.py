"""Set up `.venv` from the lock file if need be, then run a verb.

    python3 run.py reproduce [PAPER...]   execute the notebooks and print their results
    python3 run.py lab                    open them in JupyterLab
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
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
#: each extra holds the ones before it
EXTRAS = ["", "[sbml]", "[site]", "[test]"]
NEEDS = {"analyze": 1, "export": 1, "site": 2, "test": 3}


def prepare(level: int) -> None:
    """Install the package and `EXTRAS[level]` at the locked versions, unless that is done already."""
    inputs = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest, stamp = hashlib.sha256(inputs).hexdigest(), VENV / "installed.txt"
    before, _, reached = (stamp.read_text(encoding="ascii") if stamp.exists() else "").partition(" ")
    if PYTHON.exists() and before == digest and int(reached) >= level:
        return
    print("Installing the locked packages into .venv. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists() or not stamp.exists():
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt", clear=not PYTHON.exists())
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")
    install = ["install", "--quiet", "--disable-pip-version-check", "-c", LOCK.name, "-e", f".{EXTRAS[level]}"]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason that pip gives above. Run the command again to retry.")
    stamp.write_text(f"{digest} {level}", encoding="ascii")


def main(arguments: list[str]) -> int:
    """Run one verb, and return its exit status."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__.rpartition("\n\n")[0])
        return 0 if arguments else 2
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything has checked the version)
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")
    verb, rest = arguments[0], arguments[1:]
    prepare(NEEDS.get(verb, 0))
    own = {"test": ["-m", "pytest", "-n", "2", "--dist", "loadscope"], "site": ["-m", "tools.site"]}
    command = [*own[verb], *rest] if verb in own else ["-m", "epi_helpers", *arguments]
    environment = {**os.environ, "PATH": f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"}
    child = subprocess.Popen([PYTHON, *command], cwd=ROOT if verb in own else None, env=environment)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child has the same Ctrl-C, and JupyterLab asks before it stops
            continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
