"""The bifurcation diagram. Notebooks reach it as `plots.bifurcation_diagram`."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

if TYPE_CHECKING:  # the analysis is slow to load
    from epi_models.analysis import Branch

DISEASE_FREE, ENDEMIC = "#0072B2", "#D55E00"  # the colours of S and I in every figure
# Disease-free branches share the line at zero. White gaps keep two dashed ones from adding up to a solid one.
STYLES: dict[bool, dict[str, Any]] = {
    True: dict(linestyle="-", zorder=2.5),
    False: dict(linestyle="--", gapcolor="white"),
}
MARKS: dict[str, dict[str, Any]] = {
    "fold": dict(label="fold", marker="o", markerfacecolor="black"),
    "hopf": dict(label="Hopf point", marker="D", markerfacecolor="white"),
    "exchange": dict(label="exchange of stability", marker="s", markerfacecolor="white"),
}
HEADROOM = 20  # a branch that runs off to infinity is known by passing this multiple of its usual height


def bifurcation_diagram(ax: Axes, curves: Sequence[Branch], names: Sequence[sp.Symbol | str], **settings: Any) -> None:
    """Equilibria against a parameter: solid where stable, dashed where not, with their special points marked.

    Parameters
    ----------
    curves
        What `epi_models.analysis.branches` returns.
    names
        The states whose sum is the height.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    heights = [np.sum([branch.states[str(name)] for name in names], axis=0) for branch in curves]
    for branch, height in zip(curves, heights, strict=True):
        _draw_branch(ax, branch, height)
    keys = [
        Line2D([], [], color="black", label="stable"),
        Line2D([], [], color="black", linestyle="--", label="unstable"),
    ]
    keys += _mark_special_points(ax, curves, names)
    ax.legend(handles=keys, frameon=False, fontsize=9)
    if settings.get("xscale", "linear") == "linear":
        ax.locator_params(axis="x", nbins=6)  # small rates have long labels
    if settings.get("yscale", "linear") == "linear":
        _cut_asymptotes(ax, curves, heights)
    ax.set(**settings)


def _draw_branch(ax: Axes, branch: Branch, height: np.ndarray) -> None:
    colour = ENDEMIC if branch.endemic else DISEASE_FREE
    if not np.ptp(branch.parameter):  # an equilibrium that exists at one value only: filled if it is stable
        ax.plot(branch.parameter, height, "s", color=colour, fillstyle="full" if branch.stable[0] else "none")
        return
    cuts = [0, *(np.flatnonzero(np.diff(branch.stable)) + 1), len(branch.stable)]
    for first, last in itertools.pairwise(cuts):
        part = slice(first, last + 1)
        ax.plot(branch.parameter[part], height[part], color=colour, linewidth=2, **STYLES[bool(branch.stable[first])])


def _mark_special_points(ax: Axes, curves: Sequence[Branch], names: Sequence[sp.Symbol | str]) -> list[Line2D]:
    """Mark them, and return one line of marks for each kind that occurs."""
    marks = []
    for kind, style in MARKS.items():
        if points := [point for branch in curves for point in branch.special if point.kind == kind]:
            heights = [sum(point.state[str(name)] for name in names) for point in points]
            marks += ax.plot([point.value for point in points], heights, linestyle="", color="black", zorder=3, **style)
    return marks


def _cut_asymptotes(ax: Axes, curves: Sequence[Branch], heights: Sequence[np.ndarray]) -> None:
    """Keep a branch that grows without bound from flattening all the others."""
    usual = 0.0
    for branch, height in zip(curves, heights, strict=True):
        travelled = np.cumsum(np.abs(np.diff(branch.parameter, prepend=branch.parameter[0])))
        middle = np.interp(np.linspace(0.05, 0.95, 50) * travelled[-1], travelled, height)
        usual = max(usual, middle.max())
    if usual and max(height.max() for height in heights) > HEADROOM * usual:
        ax.set_ylim(-0.1 * usual, 2 * usual)
