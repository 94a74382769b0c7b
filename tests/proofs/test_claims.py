"""A verdict is accepted with the evidence that it needs, and with no less."""

import pytest

from epi_helpers import CheckFailed
from epi_helpers.claims import Claims
from epi_helpers.proofs import Evidence, argued, breaks, holds, identity, searched

EXACT, COMPUTED, FAILS, SEARCH = identity(1, 1, ""), holds(True, ""), breaks(True, ""), searched(True, "")
ERRATUM = dict(printed="a", right="b", consequence="c")
#: The least that each verdict needs.
ENOUGH = {
    "confirmed": ([COMPUTED], {}),
    "redrawn": ([COMPUTED], {}),
    "corrected": ([FAILS, COMPUTED], ERRATUM),
    "repaired": ([FAILS, EXACT], ERRATUM),
    "refuted": ([FAILS], ERRATUM),
    "open": ([FAILS, EXACT, SEARCH], ERRATUM),
}


def claim(verdict, evidence, erratum, ref="theorem-1"):
    return Claims("paper")(ref, verdict, "A statement.", *evidence, **erratum)


@pytest.mark.parametrize("verdict", ENOUGH)
def test_a_verdict_needs_each_piece_of_evidence_and_each_part_of_its_erratum(verdict):
    evidence, erratum = ENOUGH[verdict]
    assert claim(verdict, evidence, erratum).verdict == verdict
    for left_out in evidence:
        with pytest.raises(CheckFailed, match="needs evidence"):
            claim(verdict, [argued(""), *(each for each in evidence if each != left_out)], erratum)
    for part in erratum:
        with pytest.raises(CheckFailed, match="needs an erratum"):
            claim(verdict, evidence, erratum | {part: ""})


@pytest.mark.parametrize(
    ("verdict", "evidence", "reason"),
    [
        ("confirmed", [argued(""), SEARCH], "needs evidence"),
        ("repaired", [FAILS, SEARCH, COMPUTED], "needs evidence of kind exact"),
        ("confirmed", [EXACT, FAILS], "beside a failure"),
        ("confirmed", [EXACT, True], "evidence from the checks"),
        ("confirmed", [EXACT, Evidence("hearsay", "")], "evidence from the checks"),
        ("proved", [EXACT], "must be one of"),
    ],
)
def test_other_evidence_does_not_serve(verdict, evidence, reason):
    with pytest.raises(CheckFailed, match=reason):
        claim(verdict, evidence, ERRATUM)


def test_a_ref_must_be_fit_for_an_anchor():
    with pytest.raises(CheckFailed, match="such as theorem-5"):
        claim("confirmed", [EXACT], {}, ref='eq-1"><b')
