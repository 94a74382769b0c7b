"""Figures and the flow diagram."""

import io
import itertools
import json
from collections import Counter

import numpy as np
import pytest
from examples import PAPERS
from matplotlib.transforms import Bbox
from PIL import Image

from epi_helpers import load_model, plots, simulate
from epi_helpers.plots import flow_diagram, outcomes, palette, pictures
from epi_models.model.flows import flows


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


def test_the_edge_of_an_outbreak_is_drawn_between_the_points_of_the_grid():
    x, y = np.meshgrid(np.linspace(0, 1, 11), np.linspace(0, 1, 11))
    _, ax = plots.panels()
    plots.outcome_map(ax, x, y, np.maximum(100 * (x - 0.37 * y - 0.33), 0), "cases", {})
    corners = ax.collections[0].get_paths()[0].vertices
    edge = corners[(corners[:, 0] > 0.3) & (corners[:, 1] > 0.2) & (corners[:, 1] < 0.8)]
    assert len(edge) > 4 and np.abs(edge[:, 0] - 0.37 * edge[:, 1] - 0.33).max() < 0.005


@pytest.mark.parametrize("paper", PAPERS)
def test_each_arrow_between_two_states_points_the_way_of_its_flow(paper):
    model = load_model(paper)
    (ax,) = flow_diagram(model).axes
    centres = dict(zip(model.states, (np.array(circle.center) for circle in ax.patches), strict=True))

    def state_at(point):
        return next((state for state, centre in centres.items() if np.hypot(*(centre - point)) < 0.22), None)

    heads = [text.xy for text in ax.texts if text.arrow_patch]
    arrows = [(line.get_xydata()[0], head) for line, head in zip(ax.lines, heads, strict=True) if line.get_ls() != ":"]
    drawn = Counter((state_at(tail), state_at(head)) for tail, head in arrows)
    assert drawn == Counter((flow.source, flow.target) for flow in flows(model))


@pytest.mark.parametrize("name", ["save $5 or 10% of $", "$5 in town and $10", "$5-$10", r"$\nothing$", "_baseline"])
def test_a_runs_name_stands_in_the_legend_as_it_was_typed(name):
    figure, (left, right) = plots.panels(2)
    plots.lines(left, [0, 1], {name: [0, 1], "$q$ = 1": [1, 0]})
    plots.bars(right, {name: {name: 1}, "$q$ = 1": {name: 2}})
    assert plots.png(figure)
    for ax in (left, right):
        assert [text.get_text() for text in ax.get_legend().texts] == [name.replace("$", r"\$"), "$q$ = 1"]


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
