"""Empty panels, and the curves, orbits and bars that are drawn on them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, SupportsFloat, TypeAlias, overload

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from epi_models.model.model import Model
from epi_models.solving.simulation import Run

from ..display import about, tex
from . import labels
from .palette import SERIES_COLOURS, colours, dashes, series
from .pictures import DPI

Name: TypeAlias = sp.Symbol | str
Point = Mapping[Name, SupportsFloat]

#: In inches. One panel is narrow enough to be read on a phone, where the site stacks a row of several.
PANEL_WIDTH, ROW_WIDTH = 5.4, 7
#: The labels of artists that were given none, or that ask to be left out of a legend.
UNNAMED = re.compile(r"$|_child\d|_nolegend_")
HATCHES = [None, "////", "...."]
ORBITS_DRAWN = 25  #: more would hide the band that holds them all
CLOSEST_SHOWN = 1e-5  #: a relative distance; not far below it lies the solver's own error


def axis_label(model: Model, state: Name) -> str:
    """A state's or parameter's symbol, and its unit."""
    unit = labels.literal(about(model, state)[1])
    return f"${tex(sp.Symbol(str(state)))}$" + (f" ({unit})" if unit else "")


def units(model: Model, states: Iterable[Name]) -> str:
    """The units of several states that share an axis."""
    return " or ".join(dict.fromkeys(labels.literal(about(model, state)[1]) or "amount" for state in states))


@overload
def panels(count: Literal[1] = 1, columns: int = 2, height: float = 3.0) -> tuple[Figure, Axes]: ...
@overload
def panels(count: int, columns: int = 2, height: float = 3.0) -> tuple[Figure, Axes | list[Axes]]: ...
def panels(count: int = 1, columns: int = 2, height: float = 3.0) -> tuple[Figure, Axes | list[Axes]]:
    """A figure with empty axes. It stays outside pyplot, so it shows only when published.

    Parameters
    ----------
    count, columns
        The number of panels, and of those in one row.
    height
        Of one row, in inches.

    Returns
    -------
    The figure, and a list of its axes, or the one alone if `count` is 1.
    """
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(ROW_WIDTH if columns > 1 else PANEL_WIDTH, height * rows), dpi=DPI, layout="constrained")
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes[0] if count == 1 else axes


def _legend(ax: Axes, columns: int = 1) -> None:
    named = [each for each in (*ax.lines, *ax.collections, *ax.patches) if not UNNAMED.match(str(each.get_label()))]
    labels.legend(ax, named, ncols=columns, columnspacing=1, handlelength=2.8)  # room for a whole dash


def lines(
    ax: Axes,
    x: ArrayLike | Mapping[str, ArrayLike],
    curves: Mapping[str, ArrayLike],
    level: float | None = None,
    **settings: object,
) -> None:
    """Curves told apart by colour and dash.

    Parameters
    ----------
    x : shape (points,)
        Shared by the curves, or one array for each label.
    curves
        Each curve's heights, by its label.
    level
        The height of a horizontal rule, such as 1 for R0.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    for (label, y), (colour, dash) in zip(curves.items(), series(len(curves)), strict=True):
        along = x[label] if isinstance(x, Mapping) else x
        ax.plot(along, y, label=labels.label(label), color=colour, dashes=dash, linewidth=1.8)
    if level is not None:
        ax.axhline(level, color="black", linewidth=0.7, zorder=0)
    if len(curves) > 1:
        _legend(ax)
    ax.set(**{"xlabel": "time (days)", **settings})


def states(ax: Axes, run: Run, names: Iterable[Name] | None = None, legend: bool = True, **settings: object) -> None:
    """States against time, each in its own colour and dash.

    Parameters
    ----------
    run
        What `simulate` returns.
    names
        The states to draw. By default, all.
    legend
        Whether several states get one.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    model = run.model
    chosen = [model.state(name) for name in names or model.states]
    colour, dash = colours(model), dashes(model)
    for state in chosen:
        ax.plot(run.times, run[state], label=f"${tex(state)}$", color=colour[state.name], dashes=dash[state.name])
    if legend and len(chosen) > 1:
        _legend(ax, columns=2 if len(chosen) > 3 else 1)
    label = units(model, chosen) if chosen[1:] else axis_label(model, chosen[0])
    ax.set(**{"xlabel": "time (days)", "ylabel": label, **settings})


def compare(ax: Axes, runs: Mapping[str, Run], state: Name, level: float | None = None, **settings: object) -> None:
    """One state against time, in several runs.

    Parameters
    ----------
    runs
        Each run, by its label.
    state
        The one to draw.
    level, settings
        As for `lines`.
    """
    model = next(iter(runs.values())).model
    times = {name: run.times for name, run in runs.items()}
    curves = {name: run[state] for name, run in runs.items()}
    lines(ax, times, curves, level, **{"ylabel": axis_label(model, state), **settings})


def _in_space(flat: Axes) -> Axes:
    """Three-dimensional axes, in place of these."""
    ax = flat.figure.add_subplot(flat.get_subplotspec(), projection="3d")
    flat.remove()
    ax.set_box_aspect(None, zoom=0.84)  # or the labels are cut off
    ax.locator_params(nbins=3)
    ax.tick_params(pad=0)
    return ax


def portrait(ax: Axes, runs: Mapping[str, Run], names: Sequence[Name], rest: Point, **settings: object) -> None:
    """Orbits in a phase plane, or in space.

    Parameters
    ----------
    runs
        Each run, by the label that stands at its start.
    names
        Two or three states, for the axes.
    rest
        The equilibrium, by state. It gets a star.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    if len(names) == 3:
        ax = _in_space(ax)
    for (label, run), (colour, dash) in zip(runs.items(), series(len(runs)), strict=True):
        path = [run[name] for name in names]
        ax.plot(*path, color=colour, dashes=dash, marker="o", markevery=[0], markersize=4)
        start = [values[0] for values in path]
        ax.text(*start, s=f" {labels.label(label)}", color=colour, va="bottom")  # type: ignore[misc]  # two coordinates or three
    ax.plot(*([float(rest[name])] for name in names), "k*", markersize=11)
    names_of_axes = {f"{axis}label": axis_label(run.model, name) for axis, name in zip("xyz", names, strict=False)}
    ax.set(**names_of_axes | settings)


def bars(ax: Axes, groups: Mapping[str, Mapping[Name, SupportsFloat]], **settings: object) -> None:
    """Horizontal bars, in rows.

    Parameters
    ----------
    groups
        By each group's label, its length in each row, such as {"derived": {beta: 1, mu: -0.2}}.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    keys = list(dict.fromkeys(key for group in groups.values() for key in group))
    thickness = 0.8 / len(groups)
    drawn = []
    for index, (label, group) in enumerate(groups.items()):
        rows = [keys.index(key) - 0.4 + thickness * (index + 0.5) for key in group]
        lengths = [float(value) for value in group.values()]
        colour, hatch = SERIES_COLOURS[index % len(SERIES_COLOURS)], HATCHES[index % len(HATCHES)]
        drawn.append(ax.barh(rows, lengths, thickness, color=colour, hatch=hatch, edgecolor="white", linewidth=0))
        drawn[-1].set_label(labels.label(label))
    ax.set_yticks(
        range(len(keys)), [f"${tex(key)}$" if isinstance(key, sp.Basic) else labels.label(key) for key in keys]
    )
    ax.axvline(0, color="black", linewidth=0.7)
    if len(groups) > 1:
        labels.legend(ax, drawn)
    ax.set(ylim=(len(keys) - 0.5, -0.5), **settings)


def convergence(ax: Axes, runs: Run, rest: Point, **settings: object) -> np.ndarray:
    """Draw how far each member of a sweep is from an equilibrium.

    Parameters
    ----------
    runs
        What `sweep` returns.
    rest
        The equilibrium, by state.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...

    Returns
    -------
    The largest distance in any one state, over the largest coordinate of `rest`. Its shape is (members, times).
    """
    size = max(float(value) for value in rest.values())
    distance = np.max([np.abs(runs[state] - float(value)) for state, value in rest.items()], axis=0) / size
    shown = np.maximum(distance, CLOSEST_SHOWN / 100)  # a log axis has no place for zero
    ax.fill_between(runs.times, shown.min(axis=0), shown.max(axis=0), color="#DDDDEE", linewidth=0)
    ax.plot(runs.times, shown[:ORBITS_DRAWN].T, color=SERIES_COLOURS[0], linewidth=0.5, alpha=0.6)
    ax.set(**{"xlabel": "time (days)", "ylabel": "relative distance to equilibrium", "yscale": "log", **settings})
    ax.set_ylim(bottom=CLOSEST_SHOWN)
    return distance
