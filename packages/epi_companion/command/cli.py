"""The `epi-companion` command: its options, and how it ends.

Each verb is the function `run` in the file of its name. Only that file is imported: Jupyter is slow to load.
"""

import argparse
import importlib
import os
import re
import sys

from epi_models.files import paths
from epi_models.model.errors import TOO_DEEP, CheckFailed, ModelError, command_line

from . import terminal

TRACEBACK_VARIABLE = "EPI_COMPANION_TRACEBACK"
CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _add_course_verbs(verbs: argparse._SubParsersAction) -> None:
    reproduce = verbs.add_parser("reproduce", help="execute the notebooks and print their results")
    known = ", ".join(paths.papers()).replace("%", "%%")
    reproduce.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {known}")

    lab = verbs.add_parser("lab", help="open the notebooks; other --options go to JupyterLab", allow_abbrev=False)
    lab.add_argument("folder", nargs="?", metavar="DIR", help="copy the notebooks here first, overwriting nothing")

    fresh = verbs.add_parser("fresh", help="restore a notebook and its model file, and keep your edited copies")
    fresh.add_argument("name", metavar="NAME", help="a notebook, such as ega2022 or start_here")
    fresh.add_argument("folder", nargs="?", metavar="DIR", help="your copy of the course; by default, the one in use")

    handout = verbs.add_parser("handout", help="write a copy for students, with no solutions")
    handout.add_argument("folder", metavar="DIR", help="where to write it, from the course that you are in")

    claims = verbs.add_parser("claims", help="list every claim and its verdict")
    claims.add_argument("--json", action="store_true", help="print JSON")


def _add_model_verbs(verbs: argparse._SubParsersAction) -> None:
    analyze = verbs.add_parser("analyze", help="find R0, the equilibria and their stability")
    export = verbs.add_parser("export", help="write a model as SBML")
    for verb in (analyze, export):
        verb.add_argument("file", metavar="FILE", help="a model file, an SBML file, or a paper's name")
        verb.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a value")
        verb.add_argument("--infected", metavar="A,B", help="the infected states")
        verb.add_argument("--ignore-events", action="store_true", help="take an SBML model as it starts")
    export.add_argument("output", metavar="OUTPUT", help="the new SBML file")
    analyze.add_argument("--at-time", metavar="T", help="freeze rates that depend on time at T")
    analyze.add_argument("--symbolic", action="store_true", help="formulas only, for a file that gives no values")
    analyze.add_argument("--bifurcation", metavar="PARAM", help="the crossing, folds and Hopf points as PARAM moves")
    analyze.add_argument("--range", metavar="LOW:HIGH", help="the span of PARAM to follow")
    analyze.add_argument("--plot", metavar="PNG", help="draw the bifurcation diagram in this new file")
    analyze.add_argument("--global", dest="globally", action="store_true", help="prove or refute global stability")
    analyze.add_argument("--report", metavar="FILE.tex", help="write the whole analysis as a new LaTeX document")
    analyze.add_argument("--json", action="store_true", help="print JSON")


def _options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="epi-companion", description="Five COVID-19 stability papers, checked.")
    verbs = parser.add_subparsers(required=True, metavar="VERB", dest="verb")
    _add_course_verbs(verbs)
    _add_model_verbs(verbs)
    if arguments[:1] == ["lab"]:
        from .lab import with_values_joined

        arguments = with_values_joined(arguments)
    options, rest = parser.parse_known_args(_with_signs_joined(arguments))
    options.jupyter = rest
    if options.jupyter and options.verb != "lab":
        parser.error(f"unrecognized arguments: {' '.join(options.jupyter)}")
    return options


def _with_signs_joined(arguments: list[str]) -> list[str]:
    """`--range -1:1` as `--range=-1:1`, since argparse takes -1:1 for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] in (["--range"], ["--at-time"]) and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _run(arguments: list[str]) -> int:
    options = _options(arguments)
    with terminal.plain_warnings(), command_line():
        status = importlib.import_module(f"{__package__}.{options.verb}").run(options)
    sys.stdout.flush()  # so that a closed pipe or a full disk is met here, and not as Python shuts down
    return status


def main(arguments: list[str] | None = None) -> int:
    """Run one verb. The exit status is 1 if a check fails and 2 for bad input."""
    terminal.prepare_streams()
    if arguments is None:  # the process is ours
        # Jupyter's jsonschema imports this if it can, which takes seconds, for a format that no schema of theirs uses.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        return _run(sys.argv[1:] if arguments is None else arguments)
    except BrokenPipeError:  # as in `claims | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if os.environ.get(TRACEBACK_VARIABLE):
            raise
        if isinstance(error, ModelError | CheckFailed | OSError):
            terminal.complain(error)
        elif isinstance(error, RecursionError):
            terminal.complain(TOO_DEEP)
        else:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
            terminal.complain(f"an error that we did not foresee ({cause}). To see where, set {TRACEBACK_VARIABLE}=1")
        return CHECK_FAILED if isinstance(error, CheckFailed) else BAD_INPUT
