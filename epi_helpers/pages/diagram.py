"""A flow diagram, read off the equations."""

from typing import Any

import numpy as np
import sympy as sp
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ..model.flows import Flow, flows
from ..model.model import Model
from .display import tex
from .plots import DPI, colours

RADIUS = 0.2
_INFECTION: dict[str, Any] = dict(color="#D55E00", linewidth=2.4)


def net_rates(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """Each state's arrows in less its arrows out, expanded: what the diagram says that the equations are."""
    every = flows(model)
    gains = {s: sum(f.rate for f in every if f.target == s) for s in model.states}
    return {s: sp.expand(gains[s] - sum(f.rate for f in every if f.source == s and not f.shedding)) for s in gains}


def _curve(start: np.ndarray, end: np.ndarray, bend: float, gaps: tuple[float, float]) -> np.ndarray:
    """Points of an arc that bows to the right of its direction, cut short at both ends."""
    control, t = (start + end) / 2 + float(bend) * (end - start)[::-1] * [1, -1], np.linspace(0, 1, 400)[:, None]
    points = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    return points[(np.hypot(*(points - start).T) >= gaps[0]) & (np.hypot(*(points - end).T) >= gaps[1])]


def _label(model: Model, flow: Flow) -> str:
    rate = sp.factor_terms(sp.together(flow.rate / flow.source)) if flow.source is not None else flow.rate
    return f"${tex(rate.subs([(formula, name) for name, formula in model.definitions.items()][::-1]))}$"


def flow_diagram(model: Model) -> Figure:
    """Draw the flows, at the positions in the file's [layout] or else round a ring. Labels are rates per head."""
    angles = np.linspace(np.pi, -np.pi, len(model.states), endpoint=False)
    ring = max(len(model.states) / 4, 0.7) * np.column_stack([1.4 * np.cos(angles), np.sin(angles)])
    layout, every = model.notes.get("layout", {}), flows(model)
    at = {s: np.array(layout.get(str(s), spot), float) for s, spot in zip(model.states, ring, strict=True)}
    inner = [flow for flow in every if flow.source is not None and flow.target is not None]
    arrows: list[tuple[np.ndarray, str, dict[str, Any]]] = []
    for flow in inner:
        two_way = any((f.target, f.source) == (flow.source, flow.target) for f in inner)
        infects = flow.target in model.infected and flow.source not in model.infected and flow.rate.has(*model.infected)
        bend = layout.get(f"{flow.source} {flow.target}", 0.5 if two_way and not infects else 0)
        path = _curve(at[flow.source], at[flow.target], bend, (RADIUS, RADIUS))
        style = dict(color="#666666", linestyle="--") if flow.shedding else {}
        arrows.append((path, "infection", _INFECTION) if infects else (path, _label(model, flow), style))
        for state in (s for s in model.states if infects and flow.rate.has(s)):
            if all(f.shedding for f in inner if f.target == state) and state != flow.source:  # a reservoir
                dotted = _curve(
                    at[state], path[len(path) // 2], layout.get(f"{state} {flow.source}", 0), (RADIUS, 0.04)
                )
                arrows.append((dotted, "", _INFECTION | dict(linestyle=":", linewidth=1.4)))

    def clearance(points: np.ndarray, apart: Any = None) -> np.ndarray:
        others = [path[::4] for path, _, _ in arrows if path is not apart] + [np.array(list(at.values()))]
        return np.linalg.norm(points[:, None] - np.vstack(others), axis=2).min(axis=1)

    labels = []
    compass = np.array([[np.cos(a), np.sin(a)] for a in np.radians([270, 90, 180, 0, 225, 315, 135, 45])])
    for flow in sorted((f for f in every if f not in inner), key=lambda f: f.source is not None):
        centre = at[flow.target if flow.source is None else flow.source]
        unit = compass[np.minimum(clearance(centre + 0.55 * compass), 0.45).round(2).argmax()]
        path = centre + np.linspace(RADIUS, 0.48, 40)[:, None] * unit
        arrows.append((path[::-1] if flow.source is None else path, "", {}))
        labels.append((centre + (0.6 + 0.06 * abs(unit[0])) * unit, _label(model, flow)))
    for path, text, _ in (arrow for arrow in arrows if arrow[1]):
        spots = path[[round(share * len(path)) for share in (0.48, 0.38, 0.28, 0.2, 0.72)]]
        if text == "infection":
            spots = spots[0] + np.array([[0, 0.13], [0, -0.13]])
        labels.append((spots[np.minimum(clearance(spots, path), 0.3).round(2).argmax()], text))

    drawn = np.vstack([*(path for path, _, _ in arrows), *(spot for spot, _ in labels), *at.values()])
    low, high = drawn.min(axis=0) - 0.3, drawn.max(axis=0) + 0.3
    figure = Figure(figsize=tuple((high - low) * min(1.3, 7 / (high - low)[0])), dpi=DPI)
    ax = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.axis("off")
    for path, _, own in arrows:
        look: dict[str, Any] = {"color": "#222222", "linewidth": 1.2, **own}
        ax.plot(*path[np.hypot(*(path - path[-1]).T) > 0.06].T, snap=False, **look)
        head = dict(arrowstyle="-|>", color=look["color"], shrinkA=0, shrinkB=0, mutation_scale=14)
        ax.annotate("", path[-1], path[-4], arrowprops=head)
    for spot, text in labels:
        ax.text(spot[0], spot[1], text, ha="center", va="center", size=11, bbox=dict(color="white", pad=1))
    for (state, (x, y)), colour in zip(at.items(), colours(model).values(), strict=True):
        ax.add_patch(Circle((x, y), RADIUS, facecolor=colour + "33", edgecolor=colour, linewidth=2.2))
        ax.text(x, y, f"${tex(state)}$", ha="center", va="center", size=15)
    return figure
