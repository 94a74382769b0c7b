"""docs/errata.md: every claim that did not hold as printed, the gravest first."""

import re

from epi_helpers import CheckFailed, load_model
from epi_helpers.claims import sentence
from epi_helpers.proofs.claims import anchor, badge, title
from epi_models.files import paths

Claim = dict[str, str]
Claims = list[Claim]

GRAVEST_FIRST = ["refuted", "open", "repaired", "corrected"]
#: The findings that change what a paper concludes. No verdict tells that: a false lemma may lead to a true theorem,
#: and a corrected formula may be the paper's main result. So the choice is ours, and the words are the notebooks'.
CHANGE_A_CONCLUSION = {
    "wiraya2023": ["theorem-4", "theorem-5"],
    "ega2022": ["eq-63", "eq-54", "section-6", "theorem-5"],
    "udoenoh2023": ["conclusion-threshold"],
    "atokolo2021": ["theorem-2"],
}


def author(paper: str) -> str:
    """The name by which a paper goes."""
    return load_model(paper).name.split()[0]


def _name(claim: Claim) -> str:
    return f"{author(claim['paper'])}, {title(claim['ref'])}"


def _evidence(claim: Claim) -> str:
    return f"../notebooks/{claim['paper']}.ipynb#{anchor(claim['ref'])}"


def _is_small(claim: Claim) -> bool:
    return claim["verdict"] == "corrected" and claim["consequence"].startswith("None")


def _in_full(claim: Claim) -> str:
    """An entry that names its paper and links to its evidence, so that it can be read alone."""
    paragraphs = [
        f"**{badge(claim['verdict'])}. The paper says:** {claim['statement']}",
        f"**As printed:** {sentence(claim['printed'])}",
        f"**What is true:** {sentence(claim['right'])}",
        f"**Consequence:** {claim['consequence']} [See the evidence.]({_evidence(claim)})",
    ]
    quoted = "\n>\n".join(f"> {paragraph}" for paragraph in paragraphs)
    return f'### {_name(claim)}\n\n<div class="claim {claim["verdict"]}">\n\n{quoted}\n\n</div>'


def _in_brief(claim: Claim) -> str:
    """One item of a list. It has the anchors that a heading would have: with and without a dash for 3.1's point."""
    names = dict.fromkeys("-".join(re.findall(r"\w+", _name(claim).lower().replace(".", point))) for point in ("-", ""))
    anchors = "".join(f'<span id="{name}"></span>' for name in names)
    texts = f"*As printed:* {sentence(claim['printed'])} *What is true:* {sentence(claim['right'])}"
    remark = "" if claim["consequence"] == "None." else f" *Consequence:* {claim['consequence']}"
    return f"- {anchors}**[{_name(claim)}]({_evidence(claim)}).** {texts}{remark}"


def _leading(faults: Claims) -> Claims:
    by_place = {(claim["paper"], claim["ref"]): claim for claim in faults}
    places = [(paper, ref) for paper, refs in CHANGE_A_CONCLUSION.items() for ref in refs]
    if lost := [" ".join(place) for place in places if place not in by_place]:
        raise CheckFailed(f"tools/errata.py leads with {', '.join(lost)}, where no notebook finds a fault")
    return [by_place[place] for place in places]


def _paper(paper: str, others: Claims) -> list[str]:
    model = load_model(paper)
    address = f"https://doi.org/{model.notes['doi']}" if "doi" in model.notes else model.notes["url"]
    own = (claim for claim in others if claim["paper"] == paper)
    return [f"## {model.name}", f"{model.notes['citation']} [Find the paper.]({address})", *map(_in_full, own)]


def errata(claims: Claims) -> str:
    """The page: what changes a conclusion, then each paper's other faults, and last the small misprints."""
    faults = [claim for claim in claims if claim["verdict"] in GRAVEST_FIRST]
    faults.sort(key=lambda claim: GRAVEST_FIRST.index(claim["verdict"]))
    leading = _leading(faults)
    small = [claim for claim in faults if claim not in leading and _is_small(claim)]
    others = [claim for claim in faults if claim not in leading + small]
    blocks = [
        "# Errata",
        "<!-- Generated from the executed notebooks by `.venv/bin/python -m tools.refresh`. -->",
        f"Of the {len(claims)} claims that we checked, {len(faults)} do not hold as printed. "
        f"The {len(leading)} that most change a conclusion come first. "
        f"Then come {len(others)} other faults, paper by paper, and {len(small)} [small misprints](#small-misprints).",
        "Each entry is checked in its paper's notebook. We read text copies, so a small slip may be the copy's.",
        "## Findings that change a conclusion",
        *map(_in_full, leading),
        *(block for paper in paths.papers() for block in _paper(paper, others)),
        "## Small misprints",
        "\n".join(map(_in_brief, small)),
    ]
    return "\n\n".join(blocks) + "\n"
