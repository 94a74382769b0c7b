"""A flow diagram, read off the equations: place the states, route the arrows, place the labels, draw."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from epi_models.model.flows import Flow, Kind, flows
from epi_models.model.model import Model

from ..display import tex
from .labels import can_be_set
from .palette import RESERVOIR, STATE_COLOURS, colours
from .pictures import DPI

Places = Mapping[sp.Symbol, np.ndarray]

# Lengths are in the units of a file's [layout], where neighbouring states are about 1 apart.
RADIUS = 0.2
OUTER_END = 0.48  #: how far from a state's centre an arrow to or from the outside reaches
ROOM = 0.3  #: a label this far from everything else needs no more
TWO_WAY_BEND = 0.5  #: keeps two opposite arrows apart
#: Directions for an arrow to or from the outside, best first: down, up, left, right, then the diagonals.
COMPASS = np.array([[np.cos(angle), np.sin(angle)] for angle in np.radians([270, 90, 180, 0, 225, 315, 135, 45])])
LABEL_SHARES = (0.48, 0.38, 0.28, 0.2, 0.72)  #: how far along its arrow a label may stand, best first
WIDEST, LARGEST_UNIT = 7, 1.3  #: of the figure, in inches


@dataclass(frozen=True)
class Pen:
    """How an arrow is drawn."""

    colour: str = "#222222"
    width: float = 1.2
    style: str = "-"


TRANSFER = Pen()
SHEDDING = Pen(RESERVOIR, style="--")
INFECTION = Pen(STATE_COLOURS["I"], 2.4)
EXPOSURE = Pen(STATE_COLOURS["I"], 1.4, ":")  #: from a reservoir to the infection that it causes


@dataclass(frozen=True, eq=False)
class Arrow:
    """A path of points, with the head at the last."""

    path: np.ndarray
    pen: Pen = TRANSFER
    text: str = ""


@dataclass(frozen=True, eq=False)
class Label:
    """A text, and where its centre stands."""

    spot: np.ndarray
    text: str


def flow_diagram(model: Model) -> Figure:
    """Draw a model's flows, labelled with their rates per head.

    Parameters
    ----------
    model
        Its states stand where the file's [layout] puts them, or else round a ring.

    Returns
    -------
    The figure, for `publish`.
    """
    places = _places(model)
    every = flows(model)
    inner = [flow for flow in every if flow.source is not None and flow.target is not None]
    outer = [flow for flow in every if flow not in inner]

    arrows = list(_inner_arrows(model, inner, places))
    labels = []
    for flow in sorted(outer, key=lambda flow: flow.kind != Kind.ARRIVAL):
        arrow, label = _outer_arrow(model, flow, places, arrows)
        arrows.append(arrow)
        labels.append(label)
    labels += [_label_along(arrow, places, arrows) for arrow in arrows if arrow.text]
    return _draw(model, places, arrows, labels)


def _places(model: Model) -> Places:
    angles = np.linspace(np.pi, -np.pi, len(model.states), endpoint=False)
    ring = max(len(model.states) / 4, 0.7) * np.column_stack([1.4 * np.cos(angles), np.sin(angles)])
    layout = model.notes.get("layout", {})
    return {s: np.array(layout.get(s.name, spot), float) for s, spot in zip(model.states, ring, strict=True)}


def _bend(model: Model, start: sp.Symbol, end: sp.Symbol, default: float = 0) -> float:
    return float(model.notes.get("layout", {}).get(f"{start} {end}", default))


def _arc(start: np.ndarray, end: np.ndarray, bend: float, end_gap: float = RADIUS) -> np.ndarray:
    """Points of an arc from a state's rim that bows to the right of its direction, and stops short of its end."""
    control = (start + end) / 2 + bend * (end - start)[::-1] * [1, -1]
    share = np.linspace(0, 1, 400)[:, None]
    points = (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end
    clear = (np.hypot(*(points - start).T) >= RADIUS) & (np.hypot(*(points - end).T) >= end_gap)
    return points[clear] if clear.sum() > len(points) / 10 else points  # a [layout] may let two states overlap


def _inner_arrows(model: Model, inner: Sequence[Flow], places: Places) -> Iterator[Arrow]:
    """The arrows from one state to another, and from each reservoir to the infection that it causes."""
    for flow in inner:
        infects = flow.kind == Kind.INFECTION and flow.rate.has(*model.infected)
        two_way = any((other.target, other.source) == (flow.source, flow.target) for other in inner)
        bend = _bend(model, flow.source, flow.target, TWO_WAY_BEND if two_way and not infects else 0)
        path = _arc(places[flow.source], places[flow.target], bend)
        if not infects:
            yield Arrow(path, SHEDDING if flow.shedding else TRANSFER, _rate_per_head(model, flow))
            continue
        yield Arrow(path, INFECTION, "infection")
        for state in model.states:
            if state != flow.source and flow.rate.has(state) and _is_reservoir(state, inner):
                middle = path[len(path) // 2]
                yield Arrow(_arc(places[state], middle, _bend(model, state, flow.source), end_gap=0.04), EXPOSURE)


def _is_reservoir(state: sp.Symbol, inner: Sequence[Flow]) -> bool:
    return all(flow.shedding for flow in inner if flow.target == state)


def _outer_arrow(model: Model, flow: Flow, places: Places, arrows: Sequence[Arrow]) -> tuple[Arrow, Label]:
    """An arrow from or to the outside, on the freest side of its state, and the label at its far end."""
    arrives = flow.source is None
    centre = places[flow.target if arrives else flow.source]
    direction = COMPASS[_freest(centre + 0.55 * COMPASS, places, arrows, enough=1.5 * ROOM)]
    path = centre + np.linspace(RADIUS, OUTER_END, 40)[:, None] * direction
    reach = OUTER_END + 0.12 + 0.06 * abs(direction[0])  # a label is wider than it is high
    return Arrow(path[::-1] if arrives else path), Label(centre + reach * direction, _rate_per_head(model, flow))


def _label_along(arrow: Arrow, places: Places, arrows: Sequence[Arrow]) -> Label:
    """A rate stands on its arrow, and the word "infection" above or below."""
    spots = arrow.path[[round(share * len(arrow.path)) for share in LABEL_SHARES]]
    if arrow.pen == INFECTION:
        spots = spots[0] + np.array([[0, 0.13], [0, -0.13]])
    others = [other for other in arrows if other is not arrow]
    return Label(spots[_freest(spots, places, others, enough=ROOM)], arrow.text)


def _freest(spots: np.ndarray, places: Places, arrows: Sequence[Arrow], enough: float) -> int:
    """The index of the first spot that is far `enough` from all states and arrows, or else of the farthest."""
    taken = np.vstack([*(arrow.path[::4] for arrow in arrows), *places.values()])
    clearance = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1)
    return int(np.minimum(clearance, enough).round(2).argmax())


def _rate_per_head(model: Model, flow: Flow) -> str:
    """A flow's label, in the file's own abbreviations. A rate with cases, which matplotlib cannot set, is a word."""
    rate = flow.rate if flow.source is None else sp.factor_terms(sp.together(flow.rate / flow.source))
    rate = rate.subs([(formula, name) for name, formula in model.definitions.items()][::-1])
    if rate.has(sp.Piecewise):
        return "switched"
    label = f"${tex(rate)}$"
    return label if can_be_set(label) else str(rate)


def _draw(model: Model, places: Places, arrows: Sequence[Arrow], labels: Sequence[Label]) -> Figure:
    drawn = np.vstack([*(arrow.path for arrow in arrows), *(label.spot for label in labels), *places.values()])
    low, high = drawn.min(axis=0) - ROOM, drawn.max(axis=0) + ROOM
    unit = min(LARGEST_UNIT, WIDEST / (high - low)[0])
    figure = Figure(figsize=tuple((high - low) * unit), dpi=DPI)
    ax = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.axis("off")
    for arrow in arrows:
        _draw_arrow(ax, arrow)
    for label in labels:
        ax.annotate(label.text, tuple(label.spot), ha="center", va="center", size=11, bbox=dict(color="white", pad=1))
    for state, colour in zip(model.states, colours(model).values(), strict=True):
        ax.add_patch(Circle(tuple(places[state]), RADIUS, facecolor=colour + "33", edgecolor=colour, linewidth=2.2))
        ax.annotate(f"${tex(state)}$", tuple(places[state]), ha="center", va="center", size=15)
    return figure


def _draw_arrow(ax: Axes, arrow: Arrow) -> None:
    path, pen = arrow.path, arrow.pen
    shaft = path[np.hypot(*(path - path[-1]).T) > 0.06]  # a thick line would blunt the head
    ax.plot(*shaft.T, snap=False, color=pen.colour, linewidth=pen.width, linestyle=pen.style)
    head = dict(arrowstyle="-|>", color=pen.colour, shrinkA=0, shrinkB=0, mutation_scale=14)
    ax.annotate("", path[-1], path[-4], arrowprops=head)
