"""The `epi-companion` command. Each verb imports what only it needs, since Jupyter takes seconds to load."""

import argparse
import io
import json
import os
import sys
import textwrap
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from ..files import paths
from ..files.loading import load_model
from ..model.errors import CheckFailed, ModelError
from ..model.expressions import lookup
from ..model.model import Model


def _reproduce(options: argparse.Namespace) -> int:
    from ..proofs.claims import tally
    from . import notebooks

    names = list(dict.fromkeys(lookup(name, paths.papers(), "paper") for name in options.papers or paths.papers()))

    def run(name: str) -> dict[str, Any] | str:
        started = time.monotonic()
        sys.stderr.write(f"{name}: running\n")
        try:
            return notebooks.scorecard(name, notebooks.execute(name, notebooks.read(name)))
        except (CheckFailed, ModelError) as error:
            return str(error)
        finally:
            sys.stderr.write(f"{name}: ended after {time.monotonic() - started:.0f} s\n")

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        cards = dict(zip(names, pool.map(run, names), strict=True))
    for name, card in cards.items():
        if isinstance(card, str):
            print(f"\n{name}\n  FAILED in {card}")
            continue
        print(f"\n{name}", *(f"  {label}: {text}" for label, text in card["headlines"]), sep="\n")
        print(f"  {len(card['claims'])} claims: {tally(claim['verdict'] for claim in card['claims'])}")
    if failed := [name for name, card in cards.items() if isinstance(card, str)]:
        print(f"\nA check failed in {', '.join(failed)}.")
        return 1
    verdicts = [claim["verdict"] for card in cards.values() if isinstance(card, dict) for claim in card["claims"]]
    print(f"\nEvery check holds. {len(verdicts)} claims: {tally(verdicts)}.")
    return 0


def _lab(options: argparse.Namespace) -> int:
    from jupyterlab.labapp import LabApp

    from . import notebooks

    folder = paths.shipped()
    if options.folder or folder == paths.BUNDLED:
        folder = Path(options.folder or "epi-companion-notebooks").resolve()
        copied, kept = notebooks.copy_to(folder)
        print(f"Copied {copied} files to {folder}; left {kept} as they were.", flush=True)
    os.environ[paths.HOME_VARIABLE] = str(folder)
    settings = [f"--ServerApp.root_dir={folder}", "--LabApp.default_url=/lab/tree/notebooks"]
    settings += ["--ServerApp.kernel_spec_manager_class=epi_helpers.command.notebooks.OwnKernel"]
    sys.argv[1:] = [*settings, *options.jupyter]
    LabApp.launch_instance()
    return 0


def _claims(options: argparse.Namespace) -> int:
    from ..proofs.claims import tally, title
    from .notebooks import stored_claims

    claims = stored_claims()
    if options.json:
        print(json.dumps(claims, indent=2))
        return 0
    for claim in claims:
        print(f"{claim['paper']}  {title(claim['ref'])}: {claim['verdict']}")
        print(textwrap.fill(claim["statement"], 100, initial_indent="    ", subsequent_indent="    "))
    print(f"\n{len(claims)} claims: {tally(claim['verdict'] for claim in claims)}.")
    return 0


def _model(options: argparse.Namespace) -> Model:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"epi-companion: warning: {message}", file=sys.stderr)
        model = load_model(options.file, ignore_events=options.ignore_events)
    for setting in options.set:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise ModelError(f"--set takes NAME=VALUE, such as beta=0.5, not {setting[:60]!r}")
        is_state = name in map(str, model.states)
        model = model.with_values(initial={name: value}) if is_state else model.with_values({name: value})
    return model if options.infected is None else model.with_infected(options.infected.replace(",", " ").split())


def _write_new(path: str, content: bytes) -> None:
    if os.path.lexists(path):
        raise ModelError(f"{path} exists already; remove it or choose another name")
    Path(path).write_bytes(content)


def _analyze(options: argparse.Namespace) -> int:
    from . import report

    if options.plot and not options.bifurcation:
        raise ModelError("--plot draws the bifurcation diagram, so it needs --bifurcation PARAM")
    model = _model(options)
    result = report.analyse(model, options.bifurcation)
    if options.plot:
        _write_new(options.plot, report.diagram(model, options.bifurcation))
    print(json.dumps(result, indent=2) if options.json else report.as_text(result))
    return 0


def _export(options: argparse.Namespace) -> int:
    from ..files.sbml.writer import to_sbml

    _write_new(options.output, to_sbml(_model(options)).encode())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="epi-companion", description="Five COVID-19 stability papers, checked.")
    verbs = parser.add_subparsers(required=True, metavar="VERB", dest="verb")
    reproduce = verbs.add_parser("reproduce", help="execute the notebooks and print their results")
    reproduce.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(paths.papers())}")
    lab = verbs.add_parser("lab", help="open the notebooks; other --options go to JupyterLab", allow_abbrev=False)
    lab.add_argument("folder", nargs="?", metavar="DIR", help="copy the notebooks here first, overwriting nothing")
    claims = verbs.add_parser("claims", help="list every claim and its verdict")
    analyze = verbs.add_parser("analyze", help="find R0, the equilibria and their stability")
    export = verbs.add_parser("export", help="write a model as SBML")
    for verb in (analyze, export):
        verb.add_argument("file", metavar="FILE", help="a model file, an SBML file, or a paper's name")
        verb.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a value")
        verb.add_argument("--infected", metavar="A,B", help="the infected states")
        verb.add_argument("--ignore-events", action="store_true", help="take an SBML model as it starts")
    export.add_argument("output", metavar="OUTPUT", help="the new SBML file")
    analyze.add_argument("--bifurcation", metavar="PARAM", help="the direction at R0 = 1 as PARAM moves")
    analyze.add_argument("--plot", metavar="PNG", help="draw the bifurcation diagram in this new file")
    for verb in (claims, analyze):
        verb.add_argument("--json", action="store_true", help="print JSON")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Run one verb. The exit status is 1 if a check fails and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows console may lack Greek letters
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    options.jupyter = rest
    if options.jupyter and options.verb != "lab":
        parser.error(f"unrecognized arguments: {' '.join(options.jupyter)}")
    verbs = dict(reproduce=_reproduce, lab=_lab, claims=_claims, analyze=_analyze, export=_export)
    try:
        return verbs[options.verb](options)
    except BrokenPipeError:  # as in `claims | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ModelError, CheckFailed, OSError) as error:
        print(f"epi-companion: {error}", file=sys.stderr)
        return 1 if isinstance(error, CheckFailed) else 2
    except KeyboardInterrupt:
        return 130
