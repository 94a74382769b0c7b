"""The pages, and the parts of pages, that are generated from the executed notebooks."""

import base64
import re
from collections import Counter
from pathlib import Path

from epi_helpers import load_model
from epi_helpers.command.notebooks import read, stored_claims
from epi_helpers.files import paths
from epi_helpers.proofs.claims import VERDICTS, badge, tally, title

ROOT = Path(__file__).parent.parent
Claims = list[dict[str, str]]


def errata(claims: Claims) -> str:
    """Every claim that did not hold as printed, the gravest first within each paper."""
    order = ["refuted", "open", "repaired", "corrected"]
    lines = ["# Errata", "", "<!-- Generated from the executed notebooks by `python -m tools.refresh`. -->", ""]
    lines += ["Each entry is checked in its paper's notebook. We read text copies, so a small slip may be the copy's."]
    for paper in paths.papers():
        lines += [
            "",
            f"## {load_model(paper).name}",
            "",
            f"[The notebook](../notebooks/{paper}.ipynb) holds the evidence.",
        ]
        faults = (claim for claim in claims if claim["paper"] == paper and claim["verdict"] in order)
        for claim in sorted(faults, key=lambda claim: order.index(claim["verdict"])):
            lines += ["", f"**{title(claim['ref'])} · {badge(claim['verdict'])}.** {claim['statement']}", ""]
            lines += [f"- *{field.title()}:* {claim[field]}" for field in ("printed", "right", "consequence")]
    return "\n".join(lines) + "\n"


def counts(claims: Claims) -> str:
    """The verdicts of each paper, as a table."""
    tallied, papers = Counter((claim["paper"], claim["verdict"]) for claim in claims), paths.papers()
    rows = [["Verdict", *(load_model(paper).name.split()[0] for paper in papers)], ["---"] * (1 + len(papers))]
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
    return base64.b64decode(cell.outputs[0].data["image/png"])
