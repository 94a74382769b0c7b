"""A figure in one line, for a reader's own experiments."""

from collections.abc import Iterable, Mapping

import sympy as sp

from epi_models.solving import Run

from . import curves
from .labels import literal
from .pictures import show_figure


def sketch(runs: Run | Mapping[str, Run], states: Iterable[sp.Symbol | str] | None = None, log: bool = False) -> None:
    """Draw states against time, and show the figure with no caption.

    Parameters
    ----------
    runs
        One run, or several by label, which get a panel for each state.
    states
        Those to draw. By default, all.
    log
        Whether the vertical axis is logarithmic.
    """
    scale = "log" if log else "linear"
    model = runs.model if isinstance(runs, Run) else next(iter(runs.values())).model
    chosen = [model.state(state) for state in states or model.states]
    if isinstance(runs, Run):
        figure, ax = curves.panels()
        curves.states(ax, runs, chosen, yscale=scale)
    else:
        scenarios = model.notes.get("scenarios", {})
        runs = {literal(name) if name in scenarios else name: run for name, run in runs.items()}
        figure, _ = curves.panels(len(chosen))
        for ax, state in zip(figure.axes, chosen, strict=True):
            curves.compare(ax, runs, state, yscale=scale)
    show_figure(figure, f"{', '.join(map(str, chosen))} against time.")
