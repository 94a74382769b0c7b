"""A paper's claims, each with a verdict that its evidence must support."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import CheckFailed
from .checks import Evidence

MIME = "application/vnd.epi-companion.scorecard+json"
_HOLDS, _FAILS = {"exact", "numeric"}, {"failure"}
#: each verdict's mark, and the kinds of evidence that it needs: one from each set
VERDICTS = {
    "confirmed": ("✓", [_HOLDS]),
    "corrected": ("✎", [_FAILS, _HOLDS]),
    "repaired": ("↻", [_FAILS, {"exact"}]),
    "refuted": ("✗", [_FAILS]),
    "open": ("?", [_FAILS, {"exact"}, {"search"}]),
    "redrawn": ("▣", [{"numeric"}]),
}
_KINDS = dict(exact="Exact", numeric="Computed", failure="Fails", argument="Argued", search="Searched")


def title(ref: str) -> str:
    """A reference as the paper would write it: eq-63 is Eq. 63."""
    kind, _, rest = ref.partition("-")
    return f"{'Eq.' if kind == 'eq' else kind.title()} {rest.replace('-', ' ')}".strip()


def badge(verdict: str) -> str:
    """A verdict as a mark and a word, never as a colour alone."""
    return f"{VERDICTS[verdict][0]}\u00a0{verdict}"


def tally(verdicts: Iterable[str]) -> str:
    """Counts in words: 3 confirmed, 1 refuted."""
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


@dataclass(frozen=True, repr=False)
class Claim:
    """One statement of a paper and what became of it. The last three fields are its erratum."""

    ref: str
    verdict: str
    statement: str
    evidence: tuple[Evidence, ...]
    printed: str = ""
    right: str = ""
    consequence: str = ""

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise CheckFailed(f"{self.ref}: the verdict must be one of {', '.join(VERDICTS)}")
        checked = all(isinstance(item, Evidence) for item in self.evidence)
        if not (checked and re.fullmatch(r"[a-z]+(-[a-z0-9.]+)*", self.ref)):
            raise CheckFailed(f"{self.ref}: a claim needs a ref such as theorem-5, and evidence from the checks")
        kinds, needs = {item.kind for item in self.evidence}, VERDICTS[self.verdict][1]
        for need in needs:
            if not kinds & need:
                raise CheckFailed(f"{self.ref}: '{self.verdict}' needs evidence of kind {' or '.join(sorted(need))}")
        if _FAILS not in needs and "failure" in kinds:
            raise CheckFailed(f"{self.ref}: '{self.verdict}' cannot stand beside a failure")
        if _FAILS in needs and not (self.printed and self.right and self.consequence):
            raise CheckFailed(f"{self.ref}: '{self.verdict}' needs an erratum: printed, right and consequence")

    def __repr__(self) -> str:
        return f"{title(self.ref)}: {self.verdict}"

    def _repr_markdown_(self) -> str:
        steps = "\n".join(f"- *{_KINDS[item.kind]}:* {item.text}" for item in self.evidence)
        heading = f"**{title(self.ref)} · {badge(self.verdict)}.** {self.statement}"
        printed, right, consequence = (
            text and f"**{label}:** {text}"
            for label, text in (("Printed", self.printed), ("Right", self.right), ("Consequence", self.consequence))
        )
        body = "\n\n".join(filter(None, [heading, printed, right, steps, consequence]))
        return f'<div class="claim {self.verdict}">\n\n> ' + body.replace("\n", "\n> ") + "\n\n</div>"
