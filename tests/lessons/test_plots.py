"""Figures and the flow diagram."""

import io
import itertools
import json

import numpy as np
import pytest
from examples import PAPERS
from matplotlib.transforms import Bbox
from PIL import Image

from epi_helpers import load_model, plots, simulate
from epi_helpers.plots import flow_diagram, outcomes, palette, pictures


def boxes_of(figure):
    return json.loads(Image.open(io.BytesIO(plots.png(figure))).info.get(pictures.PANELS_KEY, "[]"))


@pytest.mark.parametrize("paper", PAPERS)
def test_infected_curves_differ_in_both_colour_and_dash(paper):
    model = load_model(paper)
    for style in (plots.colours(model), plots.dashes(model)):
        assert len({style[state.name] for state in model.infected}) == len(model.infected)


def test_many_curves_are_all_drawn_and_all_differ():
    assert len(set(palette.series(25))) == 25
    model = load_model("wiraya2023")
    _, ax = plots.panels()
    plots.portrait(ax, dict.fromkeys("ABCDEFG", simulate(model, [0, 1])), ["S", "I"], {"S": 1, "I": 0})
    assert [text.get_text().strip() for text in ax.texts] == list("ABCDEFG")


@pytest.mark.parametrize("cases", [np.linspace(-200, 250, 400), np.geomspace(1e-6, 1e5, 400), np.linspace(0, 0.3, 400)])
def test_an_outcome_map_spreads_its_cells_over_many_colours(cases):
    edges = outcomes.band_edges(cases)
    counts, _ = np.histogram(cases, edges)
    assert counts.sum() == (cases >= outcomes.GONE).sum()
    assert np.count_nonzero(counts) >= 5 and counts.max() < counts.sum() / 3


@pytest.mark.parametrize("cases", [0.0, 7.0, np.nan])
def test_a_map_is_drawn_when_no_border_crosses_it(cases):
    x, y = np.meshgrid([1, 2, 3], [1, 2])
    figure, ax = plots.panels()
    plots.outcome_map(ax, x, y, np.full(6, cases), "cases", {"$R_0 = 1$": x + 5})
    assert boxes_of(figure) == []  # a colour bar is no second panel


def test_a_picture_says_where_its_panels_are():
    figure, axes = plots.panels(3)
    for ax in axes:
        plots.lines(ax, [0, 1], {"up": [0, 1], "down": [1, 0]}, title="A title", ylabel="people")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center")
    legend, first, second, third = boxes = boxes_of(figure)
    assert legend[3] <= first[1] and first[2] <= second[0] and first[3] <= third[1]
    assert not any(Bbox.from_extents(a).overlaps(Bbox.from_extents(b)) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    "rate", ["v*(1 + cos(2*pi*t/365))", "(v if t > 30 else 0)", "min(v, t/100)", "v*exp(-t)", "v*abs(sin(t))"]
)
def test_the_diagram_draws_rates_that_change_with_time(rate, tmp_path):
    equations = f'S = "-b*S*I - {rate}*S"\nI = "b*S*I - g*I"\nR = "g*I + {rate}*S"'
    path = tmp_path / "timed.toml"
    path.write_text(f'infected = ["I"]\n[equations]\n{equations}\n[parameters]\nb = 1\ng = 1\nv = 0.1\n')
    figure = flow_diagram(load_model(path))
    assert plots.png(figure).startswith(b"\x89PNG")
    assert len({text.get_text() for text in figure.axes[0].texts} - {"", "$S$", "$I$", "$R$", "infection", "$g$"}) == 1
