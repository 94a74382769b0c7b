"""The panel, as Python sees it."""

import re

import pytest
from examples import PAPERS

from epi_helpers import load_model
from epi_helpers.pages.explorer import Panel


@pytest.mark.parametrize("paper", PAPERS)
def test_a_panel_redraws_at_its_sliders_ends(paper):
    panel = Panel(load_model(paper))
    for end in ("min", "max"):
        for slider in panel.sliders.values():
            before, moved = bytes(panel.image.value), slider.value != getattr(slider, end)
            slider.value = getattr(slider, end)
            assert "Not redrawn" not in panel.readout.value and not re.search("nan|none", panel.summary)
            assert not moved or bytes(panel.image.value) != before or 0 in (s.value for s in panel.sliders.values())


def test_a_panel_reports_r0_and_the_stable_state():
    panel = Panel(load_model("wiraya2023"))
    assert "0.638" in panel.summary and "disease-free" in panel.summary
    panel.sliders["q"].value = 0.05
    assert "1.35" in panel.readout.value and "endemic, V = 129.5" in panel.readout.value
