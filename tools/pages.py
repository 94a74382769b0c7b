"""The pages, and the parts of pages, that are generated from the executed notebooks."""

import base64
import re
from collections import Counter
from pathlib import Path

from epi_companion.command.notebooks import read, stored_claims
from epi_helpers.proofs.claims import VERDICTS, badge, tally
from epi_models.files import paths

from .errata import Claims, author, errata

ROOT = Path(__file__).parent.parent


def counts(claims: Claims) -> str:
    """The verdicts of each paper, as a table."""
    tallied, papers = Counter((claim["paper"], claim["verdict"]) for claim in claims), paths.papers()
    rows = [["Verdict", *map(author, papers)], ["---"] * (1 + len(papers))]
    rows += [[badge(verdict), *(str(tallied[paper, verdict]) for paper in papers)] for verdict in VERDICTS]
    total = f"{len(claims)} claims: {tally(claim['verdict'] for claim in claims)}."
    return "\n".join([total, "", *("| " + " | ".join(row) + " |" for row in rows)])


def generated() -> dict[Path, str]:
    """What each generated file should hold."""
    claims = stored_claims()
    pages = {ROOT / "docs" / "errata.md": errata(claims)}
    marked = re.compile(r"(?<=<!-- counts -->\n).*(?=<!-- /counts -->)", re.DOTALL)
    for path in (ROOT / "README.md", ROOT / "docs" / "index.md"):
        pages[path] = marked.sub(f"{counts(claims)}\n", path.read_text(encoding="utf-8"))
    return pages


def lead_figure() -> bytes:
    """The picture of the README and the landing page: Wiraya's counterexample, as its notebook stores it."""
    cell = next(cell for cell in read("wiraya2023").cells if "A counterexample to Theorem 5" in cell.source)
    picture = next(output.data["image/png"] for output in cell.outputs if "image/png" in output.data)
    return base64.b64decode(picture)
