"""A claim of a paper, with a verdict that its evidence must support.

The author of a notebook names the verdict. `Claim` refuses it unless the checks gave the evidence in `RULES`.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from epi_models.model.errors import CheckFailed

from .evidence import LABELS, Evidence, Kind

#: The type of the notebook output in which a scorecard stores its claims.
MIME = "application/vnd.epi-companion.scorecard+json"

_HOLDS: frozenset[Kind] = frozenset({"exact", "numeric"})
_PROVES: frozenset[Kind] = frozenset({"exact"})
_FAILS: frozenset[Kind] = frozenset({"failure"})


@dataclass(frozen=True)
class Rule:
    """What a verdict needs: one piece of evidence from each set of kinds."""

    mark: str
    needs: tuple[frozenset[Kind], ...]

    @property
    def finds_fault(self) -> bool:
        """Whether the verdict says that something printed is wrong. It then needs an erratum."""
        return _FAILS in self.needs


RULES = {
    "confirmed": Rule("✓", (_HOLDS,)),
    "corrected": Rule("✎", (_FAILS, _HOLDS)),
    "repaired": Rule("↻", (_FAILS, _PROVES)),
    "refuted": Rule("✗", (_FAILS,)),
    "open": Rule("?", (_FAILS, _PROVES, frozenset({"search"}))),
    "redrawn": Rule("▣", (_HOLDS,)),
}
#: The same table as pairs, which is how release 0.1 offers it.
VERDICTS = {verdict: (rule.mark, list(rule.needs)) for verdict, rule in RULES.items()}


def title(ref: str) -> str:
    """A reference as the paper would write it.

    >>> title("eq-63"), title("theorem-1-last-step")
    ('Eq. 63', 'Theorem 1 (last step)')
    """
    kind, *words = ref.split("-")
    numbers = [word for word in words if word[0].isdigit()]
    part = " ".join("R0" if word == "r0" else word for word in words if word not in numbers)
    return " ".join(["Eq." if kind == "eq" else kind.title(), *numbers, f"({part})" if part else ""]).strip()


def anchor(ref: str) -> str:
    """The id of a claim's box in its page.

    >>> anchor("lemma-4.1")
    'claim-lemma-4-1'
    """
    return f"claim-{ref.replace('.', '-')}"


def badge(verdict: str) -> str:
    """A verdict as a mark and a word, never as a colour alone."""
    return f"{RULES[verdict].mark}\u00a0{verdict}"


def tally(verdicts: Iterable[str]) -> str:
    """Counts in words: 3 confirmed, 1 refuted."""
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in RULES if counts[verdict])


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
        if self.verdict not in RULES:
            raise CheckFailed(f"{self.ref}: the verdict must be one of {', '.join(RULES)}")
        from_checks = all(isinstance(item, Evidence) and item.kind in LABELS for item in self.evidence)
        if not (from_checks and re.fullmatch(r"[a-z]+(-[a-z0-9.]+)*", self.ref)):
            raise CheckFailed(f"{self.ref}: a claim needs a ref such as theorem-5, and evidence from the checks")
        if lack := self._lack(RULES[self.verdict]):
            raise CheckFailed(f"{self.ref}: '{self.verdict}' {lack}")

    def _lack(self, rule: Rule) -> str | None:
        """What keeps the evidence from supporting the verdict, if anything does."""
        kinds = {item.kind for item in self.evidence}
        for need in rule.needs:
            if not kinds & need:
                return f"needs evidence of kind {' or '.join(sorted(need))}"
        if "failure" in kinds and not rule.finds_fault:
            return "cannot stand beside a failure"
        if rule.finds_fault and not (self.printed and self.right and self.consequence):
            return "needs an erratum: printed, right and consequence"
        return None

    def __repr__(self) -> str:
        return f"{title(self.ref)}: {self.verdict}"
