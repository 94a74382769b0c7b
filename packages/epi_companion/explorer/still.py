"""The picture and the sentence that stand in for the explorer where no script runs."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from epi_helpers import plots
from epi_models.analysis.steady_states.equilibria import equilibria
from epi_models.model.model import Model
from epi_models.model.printing import number
from epi_models.solving.simulation import simulate

Groups = Mapping[str, Sequence[sp.Symbol]]


def groups_of(model: Model) -> Groups:
    """The states that share a chart, by its title."""
    groups = {"Uninfected": [s for s in model.states if s not in model.infected], "Infected": model.infected}
    return groups if all(groups.values()) else {"States": model.states}


def picture(model: Model, times: np.ndarray, groups: Groups) -> bytes:
    """The states against time, as a PNG."""
    run = simulate(model, times)
    figure, _ = plots.panels(len(groups))
    for ax, (title, group) in zip(figure.axes, groups.items(), strict=True):
        plots.states(ax, run, group, title=title)
    return plots.png(figure)


def apology(text: str) -> bytes:
    """A PNG that says why there are no curves."""
    figure, ax = plots.panels(height=1.2)
    ax.set_axis_off()
    ax.text(0.5, 0.5, textwrap.fill(text, 70), ha="center", va="center", parse_math=False)
    return plots.png(figure)


def stable_states(model: Model) -> str:
    """The stable equilibria, in words."""
    if model.time is not None:
        return "none, since the rates change with time"
    found = equilibria(model).found
    described = []
    for point in found:
        kind = "endemic" if point.endemic else "disease-free" if model.infected else "at rest"
        if point.stable and not point.family:
            described.append(", ".join([kind, *(f"{name} = {number(x, 4)}" for name, x in point.state.items())]))
    if not described and any(point.family for point in found):
        return "one of many, which the start decides"
    return "; ".join(described) or ("undecided" if any(point.stable is None for point in found) else "none")
