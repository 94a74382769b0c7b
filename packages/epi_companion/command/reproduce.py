"""`reproduce [PAPER...]`: execute the notebooks afresh, and print their results."""

import argparse
import sys
import time
from typing import Any

from epi_helpers.proofs.claims import tally
from epi_models.files import paths
from epi_models.model.errors import CheckFailed, ModelError
from epi_models.model.names import lookup

from . import notebooks
from .terminal import without_latex

Scorecard = dict[str, Any]


def run(options: argparse.Namespace) -> int:
    """Print each paper's headlines and verdict counts. The status is 1 if a check fails."""
    papers = paths.require_papers()
    names = list(dict.fromkeys(lookup(name, papers, "paper") for name in options.papers or papers))
    outcomes = dict(zip(names, notebooks.side_by_side(_executed, names), strict=True))
    for name, outcome in outcomes.items():
        print(f"\n{name}", *(f"  {without_latex(line)}" for line in _summary(outcome)), sep="\n")
    cards = {name: outcome for name, outcome in outcomes.items() if not isinstance(outcome, Exception)}
    if failed := [name for name in names if name not in cards]:
        print(f"\nA check failed in {', '.join(failed)}.")
        return 1
    verdicts = [claim["verdict"] for card in cards.values() for claim in card["claims"]]
    print(f"\nEvery check holds. {len(verdicts)} claims: {tally(verdicts)}.")
    return 0


def _executed(name: str) -> Scorecard | Exception:
    started = time.monotonic()
    sys.stderr.write(f"{name}: running\n")  # one write, so that two threads' lines do not mix
    try:
        return notebooks.scorecard(name, notebooks.execute(name, notebooks.read(name)))
    except (CheckFailed, ModelError) as error:
        return error
    finally:
        sys.stderr.write(f"{name}: ended after {time.monotonic() - started:.0f} s\n")


def _summary(outcome: Scorecard | Exception) -> list[str]:
    if isinstance(outcome, Exception):
        return [f"FAILED in {outcome}"]
    counts = f"{len(outcome['claims'])} claims: {tally(claim['verdict'] for claim in outcome['claims'])}"
    return [*(f"{label}: {text}" for label, text in outcome["headlines"]), counts]
