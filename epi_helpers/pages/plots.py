"""Figures. Each drawing function takes an axis from `panels`; `publish` shows the result with its caption."""

import base64
import io
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from IPython.display import Markdown, display
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..model.model import Model
from ..solving.simulation import Run
from .bifurcations import bifurcation_diagram as bifurcation_diagram
from .display import about, tex
from .lessons.notices import captioned

DPI, RESERVOIR = 130, "#666666"
# Okabe and Ito's palette and two of Paul Tol's colours. A reservoir is grey whatever its letter.
_BY_NAME = dict(
    S="#0072B2", E="#E69F00", I="#D55E00", A="#CC79A7", R="#009E73", Q="#56B4E9", J="#882255", I_T="#999933"
)
_BY_NAME |= dict(Is=_BY_NAME["I"], Ia=_BY_NAME["A"]) | dict.fromkeys("VWFMB", RESERVOIR)
_SERIES = ["#332288", "#CC6677", "#117733", "#AA7700", "#44AA99"]
_DASHES: list[Any] = ["-", "--", "-.", (0, (1.5, 1.2)), (0, (6, 1, 1, 1, 1, 1))]


def colours(model: Model) -> dict[str, str]:
    """One colour per state: the same for the same name in every model."""
    chosen: dict[str, str] = {}
    for name in map(str, model.states):
        options = [_BY_NAME.get(name), *_SERIES, *_BY_NAME.values()]
        chosen[name] = next((c for c in options if c and c not in chosen.values()), "#000000")
    return chosen


def axis_label(model: Model, state: Any) -> str:
    """A state's or parameter's symbol, and its unit."""
    unit = about(model, state)[1].replace("$", "")
    return f"${tex(sp.Symbol(str(state)))}$" + (f" ({unit})" if unit else "")


def units(model: Model, states: Iterable[Any]) -> str:
    """The units of several states that share an axis."""
    return " or ".join(dict.fromkeys(about(model, state)[1].replace("$", "") or "amount" for state in states))


def panels(count: int = 1, columns: int = 2, height: float = 3.0) -> tuple[Figure, Any]:
    """A figure and its axes (one axis if `count` is 1). It stays outside pyplot, so it shows only when published."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(7 if columns > 1 else 5.8, height * rows), dpi=DPI, layout="constrained")
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes[0] if count == 1 else axes


def lines(ax: Any, x: Any, curves: Mapping[str, Any], level: float | None = None, **settings: Any) -> None:
    """Curves told apart by colour and dash, with a rule at `level`. Settings are matplotlib's: xlabel, yscale, ..."""
    for (label, y), colour, dash in zip(curves.items(), itertools.cycle(_SERIES), itertools.cycle(_DASHES)):
        ax.plot(x[label] if isinstance(x, Mapping) else x, y, label=label, color=colour, linestyle=dash, linewidth=1.8)
    if level is not None:
        ax.axhline(level, color="black", linewidth=0.7, zorder=0)
    if len(curves) > 1:
        ax.legend(frameon=False, fontsize=9)
    ax.set(**{"xlabel": "time (days)", **settings})


def states(ax: Any, run: Run, names: Iterable[Any] | None = None, legend: bool = True, **settings: Any) -> None:
    """States against time, each in its own colour."""
    model = run.model
    chosen, palette = [model.state(name) for name in names or model.states], colours(model)
    for state in chosen:
        colour = palette[str(state)]
        ax.plot(run.times, run[state], label=f"${tex(state)}$", color=colour, ls="--" if colour == RESERVOIR else "-")
    if legend and len(chosen) > 1:
        ax.legend(frameon=False, fontsize=9, ncols=2 if len(chosen) > 3 else 1, columnspacing=1)
    label = units(model, chosen) if chosen[1:] else axis_label(model, chosen[0])
    ax.set(**{"xlabel": "time (days)", "ylabel": label, **settings})


def compare(ax: Any, runs: Mapping[str, Run], state: Any, **settings: Any) -> None:
    """One state against time, in several runs."""
    times, label = {name: run.times for name, run in runs.items()}, axis_label(next(iter(runs.values())).model, state)
    lines(ax, times, {name: run[state] for name, run in runs.items()}, **{"ylabel": label, **settings})


def portrait(ax: Any, runs: Mapping[str, Run], names: Sequence[Any], rest: Mapping[Any, Any], **settings: Any) -> None:
    """Orbits in two or three states, each labelled at its start, with a star at the equilibrium `rest`."""
    if len(names) == 3:
        ax, flat = ax.figure.add_subplot(ax.get_subplotspec(), projection="3d"), ax
        flat.remove()
        ax.set_box_aspect(None, zoom=0.84)
        ax.locator_params(nbins=3)
        ax.tick_params(pad=0)
    for (label, run), colour, dash in zip(runs.items(), _SERIES, _DASHES, strict=False):
        path = [run[name] for name in names]
        ax.plot(*path, color=colour, linestyle=dash, marker="o", markevery=[0], markersize=4)
        ax.text(*(values[0] for values in path), f" {label}", color=colour, va="bottom")
    ax.plot(*([float(rest[name])] for name in names), "k*", markersize=11)
    labels = {f"{axis}label": axis_label(run.model, name) for axis, name in zip("xyz", names, strict=False)}
    ax.set(**labels | settings)


def bars(ax: Any, groups: Mapping[str, Mapping[Any, Any]], **settings: Any) -> None:
    """Horizontal bars: a row for each key, and a bar in it for each group that has the key."""
    keys = list(dict.fromkeys(key for group in groups.values() for key in group))
    thickness = 0.8 / len(groups)
    for index, (label, group) in enumerate(groups.items()):
        rows = [keys.index(key) - 0.4 + thickness * (index + 0.5) for key in group]
        style = dict(color=_SERIES[index], hatch=[None, "////", "...."][index % 3], edgecolor="white", linewidth=0)
        ax.barh(rows, [float(value) for value in group.values()], thickness, label=label, **style)
    ax.set_yticks(range(len(keys)), [f"${tex(key)}$" if isinstance(key, sp.Basic) else key for key in keys])
    ax.axvline(0, color="black", linewidth=0.7)
    if len(groups) > 1:
        ax.legend(frameon=False, fontsize=9)
    ax.set(ylim=(len(keys) - 0.5, -0.5), **settings)


def outcome_map(ax: Any, x: Any, y: Any, outcome: Any, label: str, borders: Mapping[str, Any], **settings: Any) -> None:
    """An outcome over a grid, on a log colour scale down to 0.01, with the curve where each of `borders` is 1."""
    shown = np.maximum(np.reshape(outcome, np.shape(x)), 1e-2)
    mesh = ax.pcolormesh(x, y, shown, norm=LogNorm(1e-2), cmap="YlOrBr", alpha=0.6, shading="nearest")
    ax.figure.colorbar(mesh, label=label, extend="min")
    for (name, field), colour, dash in zip(borders.items(), ["black", "#0072B2", "#117733"], _DASHES, strict=False):
        ax.contour(x, y, field, [1], colors=colour, linestyles=[dash], linewidths=2)
        ax.plot([], [], color=colour, linestyle=dash, label=name)
    ax.figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    ax.set(**settings)


def convergence(ax: Any, runs: Run, rest: Mapping[Any, Any], **settings: Any) -> np.ndarray:
    """Draw and return each member's largest distance from `rest`, relative to the largest coordinate of `rest`."""
    target = np.array([float(value) for value in rest.values()])
    distance = np.max([np.abs(runs[state] - float(value)) for state, value in rest.items()], axis=0) / target.max()
    shown = np.maximum(distance, 1e-7)
    ax.fill_between(runs.times, shown.min(axis=0), shown.max(axis=0), color="#DDDDEE", linewidth=0)
    ax.plot(runs.times, shown[:25].T, color=_SERIES[0], linewidth=0.5, alpha=0.6)
    ax.set(**{"xlabel": "time (days)", "ylabel": "relative distance to equilibrium", "yscale": "log", **settings})
    ax.set_ylim(bottom=1e-5)  # not far below lies the solver's own error
    return distance


def png(figure: Figure) -> bytes:
    """The figure as a PNG file's bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()


def bundle(image: bytes, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A picture and its alt text, as a notebook output's data and metadata."""
    width = round(int.from_bytes(image[16:20]) * 100 / DPI)  # a PNG gives its width there
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": width}}


def show_figure(figure: Figure, alt: str) -> None:
    """Show a figure, with alt text for those who cannot see it."""
    data, metadata = bundle(png(figure), alt)
    display(data, metadata=metadata, raw=True)


def publish(figure: Figure, caption: str, alt: str) -> None:
    """Show a figure with its alt text, and its caption (Markdown) below. In a changed lesson, both are set aside."""
    caption, alt = captioned(caption, alt)
    show_figure(figure, alt)
    display(Markdown(f'<div class="figure-caption">\n\n{caption}\n\n</div>'))
