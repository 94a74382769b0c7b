"""A notebook's claims as boxes, and its scorecard."""

from collections.abc import Mapping

from IPython.display import Markdown, display

from . import changes
from .display import boxed, show_notice, table, tex
from .proofs import claims
from .proofs.claims import MIME, anchor, badge, tally, title
from .proofs.claims import VERDICTS as VERDICTS
from .proofs.evidence import LABELS, Evidence


def sentence(text: str) -> str:
    """The text, with a full stop if it ends in none."""
    return text if text.rstrip('"”)$').endswith((".", "?", "!")) else f"{text}."


def _step(evidence: Evidence) -> str:
    return f"{evidence.text} {evidence.conditions.sentence(tex)}".rstrip()


class Claim(claims.Claim):
    """A claim that shows as a box: the verdict beside what the paper says, then what is true, and the evidence."""

    def _repr_markdown_(self) -> str:
        paragraphs = [f"**{title(self.ref)} · {badge(self.verdict)}. The paper says:** {self.statement}"]
        if self.printed:
            paragraphs.append(f"**As printed:** {sentence(self.printed)}")
        if self.right:
            paragraphs.append(f"**What is true:** {sentence(self.right)}")
        paragraphs.append("\n".join(f"- *{LABELS[item.kind]}:* {_step(item)}" for item in self.evidence))
        if self.consequence:
            paragraphs.append(f"**Consequence:** {self.consequence}")
        if changed := changes.current():
            paragraphs.append(f"*The checks were made again with your changes: {changed.listed}.*")
        return boxed(paragraphs, f"claim {self.verdict}", anchor(self.ref))

    def as_record(self, paper: str) -> dict[str, str]:
        """The claim as `claims --json` prints it."""
        evidence = " ".join(f"{LABELS[item.kind]}: {_step(item)}" for item in self.evidence)
        return {"paper": paper, **vars(self), "evidence": evidence}


def _link(ref: str) -> str:
    label = title(ref).replace(" ", "\u00a0", 1)
    return f'<a href="#{anchor(ref)}">{label}</a>'


class Claims:
    """The claims of one notebook. Call it to record one: `claim("theorem-5", "refuted", statement, *evidence)`."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.recorded: dict[str, Claim] = {}
        self.withdrawn: list[str] = []  #: claims whose cells stopped, after a reader's changes

    def __call__(self, ref: str, verdict: str, statement: str, *evidence: Evidence, **erratum: str) -> Claim:
        self.recorded[ref] = Claim(ref, verdict, statement, evidence, **erratum)
        self.withdrawn = [each for each in self.withdrawn if each != ref]
        return self.recorded[ref]

    def withdraw(self, *refs: str) -> None:
        """Take the verdicts of these claims back."""
        self.recorded = {ref: claim for ref, claim in self.recorded.items() if ref not in refs}
        self.withdrawn = list(dict.fromkeys([*self.withdrawn, *refs]))

    def in_brief(self, *refs: str) -> Markdown:
        """Misprints with no consequence, as a line each. A line stands for its claim's box, and has its anchor."""
        lines = (
            f'- <span id="{anchor(c.ref)}">**{title(c.ref)} · {badge(c.verdict)}.**</span> '
            f"*Printed:* {sentence(c.printed)} *What is true:* {sentence(c.right)}"
            for c in map(self.recorded.get, refs)
            if c
        )
        return Markdown("\n".join(lines))

    def errata(self, *refs: str) -> Markdown:
        """Small corrections, as one table."""
        chosen = [self.recorded[ref] for ref in refs if ref not in self.withdrawn]
        rows = [(title(c.ref), c.printed, c.right, c.consequence) for c in chosen]
        return table(["Where", "Printed", "What is true", "Consequence"], rows)

    def scorecard(self, headlines: Mapping[str, str]) -> None:
        """Show every claim, and store the claims and headline results in the cell's output for the command to read.

        A run with a reader's changes says that it is not the paper's, and stores nothing.
        """
        made = list(self.recorded.values())
        rows = [(_link(c.ref), c.statement, badge(c.verdict)) for c in made]
        rows += [(title(ref), "Its cell stopped in this run.", "no verdict") for ref in self.withdrawn]
        listing = table(["Where", "What the paper says", "Verdict on that"], rows).data
        changed = changes.current()
        if changed or self.withdrawn:
            count = f"It reached a verdict on {len(made)} of the {len(rows)} claims."
            way_back = changed.way_back if changed else []
            show_notice([f"**This run is not the paper's.** {count}", *way_back])
            display(Markdown(listing))
            return
        counts = f"{len(made)} claims: {tally(c.verdict for c in made)}."
        card = {
            "paper": self.paper,
            "headlines": [list(item) for item in headlines.items()],
            "claims": [claim.as_record(self.paper) for claim in made],
        }
        display({"text/plain": counts, "text/markdown": f"**{counts}**\n\n{listing}", MIME: card}, raw=True)
