"""The last steps of the endemic check, one at a time: a table that fails them would fail an earlier step first."""

import pytest
import sympy as sp
from stability_models import model_of

from epi_helpers.proofs.global_stability.endemic import _Table
from epi_helpers.proofs.global_stability.reduced_system import ReducedSystem
from epi_models import CheckFailed
from epi_models.model.certificates import Column, EndemicCertificate, Row, System

S, W, b, m = sp.symbols("S W b m")


def table(rate="-m*W", entries=()):
    """S has a Volterra term, which keeps it positive. W has only a square, so it may be 0."""
    model, entries = model_of("W", f"S = n - m*S; W = {rate}", ""), dict(entries)
    system, rest = System({}, {}, {}, (), {}, dict(model.equations), ()), {x: sp.Symbol(f"{x}_star") for x in (S, W)}
    columns = Column("volterra", S, entries), Column("square", W, {})
    certificate = EndemicCertificate(system, rest, columns, {k: Row(entry, {}) for k, entry in entries.items()})
    return _Table(certificate, ReducedSystem(model, system, dict.fromkeys(rest.values(), sp.Float(1))))


def test_a_negative_row_must_be_constant_and_of_states_that_stay_positive():
    table(entries={S: -m}).check_rows()
    with pytest.raises(CheckFailed, match="may not stay positive"):
        table(entries={W: -m}).check_rows()
    with pytest.raises(CheckFailed, match="may be positive"):
        table(entries={S: -m * W}).check_rows()


@pytest.mark.parametrize("rate", ["sqrt(S) - W", "1/(S - b) - W", "1/W - 1"])
def test_a_rate_must_be_smooth_on_the_level_sets(rate):
    table("1/S - W").check_level_sets()
    with pytest.raises(CheckFailed, match="W may not be smooth"):
        table(rate).check_level_sets()


@pytest.mark.parametrize(
    ("equation", "known"),
    [
        (b * (W - 1), {W: 1}),
        ((b - m) * (W - 1), {}),  # it says nothing at b = m
        (S**2 + S - 2, {}),
        (W * (S - 1), {}),  # it holds at W = 0 too
    ],
)
def test_a_ratio_is_deduced_only_from_a_linear_equation_whose_coefficient_is_never_zero(equation, known):
    assert table()._solved([equation], {}) == known
