"""A notebook's claims as boxes, and its scorecard."""

from collections.abc import Mapping
from typing import Any

from IPython.display import Markdown, display

from ..proofs.checks import Evidence
from ..proofs.claims import _KINDS, MIME, Claim, badge, tally, title
from .display import table


class Claims:
    """The claims of one notebook. Call it to record one: `claim("theorem-5", "refuted", statement, *evidence)`."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.recorded: dict[str, Claim] = {}

    def __call__(self, ref: str, verdict: str, statement: str, *evidence: Evidence, **erratum: str) -> Claim:
        self.recorded[ref] = Claim(ref, verdict, statement, evidence, **erratum)
        return self.recorded[ref]

    def errata(self, *refs: str) -> Markdown:
        """Small corrections, as one table."""
        chosen = [self.recorded[ref] for ref in refs]
        rows = [(title(c.ref), c.printed, c.right, c.consequence) for c in chosen]
        return table(["Where", "Printed", "Right", "Consequence"], rows)

    def scorecard(self, headlines: Mapping[str, str]) -> None:
        """Show every claim, and store the claims and headline results in the cell's output for the command to read."""
        claims = list(self.recorded.values())
        records: list[dict[str, Any]] = [
            {"paper": self.paper, **vars(c), "evidence": " ".join(f"{_KINDS[e.kind]}: {e.text}" for e in c.evidence)}
            for c in claims
        ]
        counts = f"{len(claims)} claims: {tally(c.verdict for c in claims)}."
        rows = table(
            ["Where", "Verdict", "Statement"],
            [(title(c.ref).replace(" ", "\u00a0", 1), badge(c.verdict), c.statement) for c in claims],
        )
        card = {"paper": self.paper, "headlines": [list(item) for item in headlines.items()], "claims": records}
        display({"text/plain": counts, "text/markdown": f"**{counts}**\n\n{rows.data}", MIME: card}, raw=True)
