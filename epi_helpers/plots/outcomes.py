"""The map of an outcome over two parameters. Notebooks reach it as `plots.outcome_map`."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from . import labels
from .palette import DASHED, DOTTED, SOLID

GONE = 0.01  #: a hundredth of a case counts as none
GONE_COLOUR = "#EEEEEE"
BANDS = 8  #: about as many colours as the eye can match to a key
#: Equal steps of the scale would leave most cells in one band if the largest outcome is this many times the median.
SKEWED = 4
#: The share of the cells that the lowest band of a logarithmic scale may hold. They lie along the threshold.
LOWEST_SHARE = 0.1
BORDERS = [("black", SOLID), ("#D55E00", DASHED), ("#882255", DOTTED)]


def band_edges(outcome: np.ndarray) -> np.ndarray:
    """Round numbers that cut the outcomes above `GONE` into bands: in equal steps, or in ratios if they are skewed.

    >>> band_edges(np.arange(40.0)).tolist()
    [0.01, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0]
    >>> band_edges(np.geomspace(1, 900, 40)).tolist()
    [0.01, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0]
    """
    present = outcome[np.isfinite(outcome) & (outcome > GONE)]
    if not present.size:
        return np.array([GONE, 1])
    if present.max() < SKEWED * np.median(present):
        edges = np.asarray(MaxNLocator(BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(0, present.max()))
    else:
        edges = _ratios(np.quantile(present, LOWEST_SHARE), present.max())
    return np.array([GONE, *edges[edges > GONE]])


def _ratios(low: float, high: float) -> np.ndarray:
    """The finest series such as 1, 2, 5, 10 that leads from `low` to past `high` in few enough steps."""
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in ([1, 2, 5], [1, 3], [1]):
        edges = np.outer(decades, steps).ravel()
        edges = edges[np.searchsorted(edges, low) : np.searchsorted(edges, high) + 1]
        if len(edges) <= BANDS:
            break
    return edges


def outcome_map(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    outcome: ArrayLike,
    label: str,
    borders: Mapping[str, ArrayLike],
    **settings: object,
) -> None:
    """An outcome over two parameters, in bands of colour, and grey below 0.01.

    Parameters
    ----------
    x, y : shape (rows, columns)
        The grid, as `numpy.meshgrid` gives it.
    outcome
        A number for each point. It may be flat, as from a sweep.
    label
        Of the colour bar.
    borders
        By label, up to three fields on the grid, such as R0. Each is drawn where it is 1.
    settings
        For matplotlib's `Axes.set`: xlabel, yscale, title, ...
    """
    _draw_bands(ax, x, y, np.reshape(outcome, np.shape(x)), label)
    halo: list[AbstractPathEffect] = [withStroke(linewidth=3.6, foreground="white")]  # to show on every band
    for (name, field), (colour, dash) in zip(borders.items(), BORDERS, strict=False):
        ax.contour(x, y, field, [1], colors=colour, linestyles=[(0, dash)], linewidths=2).set_path_effects(halo)
        ax.plot([], [], color=colour, dashes=dash, linewidth=2, label=labels.label(name))
    if borders:
        ax.figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    ax.set(**settings)


def _continued_below_zero(outcome: np.ndarray) -> np.ndarray:
    """The outcome, with each point just past its end on the line through the last two before it.

    Between a positive value and a plain zero, the edge would always be drawn at the zero, and so in steps.
    """
    present = np.pad(np.where(outcome > GONE, outcome, np.nan), 2, constant_values=np.nan)
    ways = [(step, axis) for step in (1, -1) for axis in (0, 1)]
    lines = [2 * np.roll(present, step, axis) - np.roll(present, 2 * step, axis) for step, axis in ways]
    continued = np.ma.masked_invalid(lines).mean(axis=0).filled(0)[2:-2, 2:-2]
    return np.where(outcome <= GONE, np.minimum(continued, 0), outcome)


def _draw_bands(ax: Axes, x: ArrayLike, y: ArrayLike, outcome: np.ndarray, label: str) -> None:
    edges = band_edges(outcome)
    colours = [GONE_COLOUR, *colormaps["viridis_r"](np.linspace(0, 0.95, len(edges) - 1))]
    bands = ax.contourf(x, y, _continued_below_zero(outcome), edges, colors=colours, extend="min")
    ax.figure.colorbar(bands, label=label, ticks=edges, format="%g")
