"""`claims`: list every claim in the stored notebooks."""

import argparse
import json
import textwrap

from epi_helpers.proofs.claims import tally, title

from .notebooks import stored_claims
from .terminal import without_latex


def run(options: argparse.Namespace) -> int:
    """Print the claims as text, or as JSON with their LaTeX as it is."""
    claims = stored_claims()
    if options.json:
        print(json.dumps(claims, indent=2))
        return 0
    for claim in claims:
        print(f"{claim['paper']}  {title(claim['ref'])}: {claim['verdict']}")
        print(textwrap.fill(without_latex(claim["statement"]), 100, initial_indent="    ", subsequent_indent="    "))
    print(f"\n{len(claims)} claims: {tally(claim['verdict'] for claim in claims)}.")
    return 0
