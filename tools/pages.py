"""The pages, and the parts of pages, that are generated from the executed notebooks."""

import base64
import re
from collections import Counter
from pathlib import Path

from epi_companion.command.notebooks import read, stored_claims
from epi_helpers import load_model
from epi_helpers.claims import sentence
from epi_helpers.proofs.claims import VERDICTS, anchor, badge, tally, title
from epi_models.files import paths

ROOT = Path(__file__).parent.parent
Claims = list[dict[str, str]]
GRAVEST_FIRST = ["refuted", "open", "repaired", "corrected"]


def _erratum(claim: dict[str, str], author: str) -> list[str]:
    """One entry, which names its paper and links to its evidence, so that it can be read alone."""
    evidence = f"../notebooks/{claim['paper']}.ipynb#{anchor(claim['ref'])}"
    return [
        f"### {author}, {title(claim['ref'])}",
        "",
        f"**{badge(claim['verdict'])}.** {sentence(claim['right'])}",
        "",
        f"- *The paper says:* {claim['statement']}",
        f"- *As printed:* {sentence(claim['printed'])}",
        f"- *Consequence:* {claim['consequence']} [See the evidence.]({evidence})",
        "",
    ]


def errata(claims: Claims) -> str:
    """Every claim that did not hold as printed, the gravest first within each paper."""
    lines = ["# Errata", "", "<!-- Generated from the executed notebooks by `python -m tools.refresh`. -->", ""]
    lines += [
        "Each entry is checked in its paper's notebook. We read text copies, so a small slip may be the copy's.",
        "",
    ]
    for paper in paths.papers():
        model = load_model(paper)
        address = f"https://doi.org/{model.notes['doi']}" if "doi" in model.notes else model.notes["url"]
        lines += [f"## {model.name}", "", f"{model.notes['citation']} [Find the paper.]({address})", ""]
        faults = (claim for claim in claims if claim["paper"] == paper and claim["verdict"] in GRAVEST_FIRST)
        for claim in sorted(faults, key=lambda claim: GRAVEST_FIRST.index(claim["verdict"])):
            lines += _erratum(claim, model.name.split()[0])
    return "\n".join(lines)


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
    picture = next(output.data["image/png"] for output in cell.outputs if "image/png" in output.data)
    return base64.b64decode(picture)
