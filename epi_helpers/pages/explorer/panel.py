"""A panel of sliders for JupyterLab, set up by the model file's [explore] table."""

import html
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp

from ...analysis.reproduction import next_generation
from ...analysis.steady_states import equilibria
from ...model.errors import ModelError
from ...model.expressions import lettered
from ...model.model import Model
from ...solving.simulation import simulate
from .. import plots
from ..display import about, number


class Panel:
    """Sliders over a trajectory, R0 and the stable state. Where widgets cannot run, it shows a still picture.

    It is a plain VBox because `interact` can hang a kernel that runs without a browser, and hides exceptions.
    """

    def __init__(
        self,
        model: Model,
        r0: sp.Expr | None = None,
        printed_r0: sp.Expr | None = None,
        presets: Mapping[str, Model | tuple[Model, float]] | None = None,
    ) -> None:
        settings = {"days": 100, "sliders": {}} | model.notes.get("explore", {})
        self.model, self.times = model, np.linspace(0, float(settings["days"]), 401)
        #: the values at which R0 is taken, for a model that has a disease-free state only in one scenario
        self.held = model.notes["scenarios"][settings["r0_scenario"]] if "r0_scenario" in settings else {}
        self.r0_label = "R₀" + "".join(f" at {lettered(name)} = {value}" for name, value in self.held.items())
        self.threshold = next_generation(model.with_values(self.held))
        self.r0 = self.threshold.formula if r0 is None else r0
        self.printed_r0, self.presets = printed_r0, dict(presets or {})
        self.groups = {"Uninfected": [s for s in model.states if s not in model.infected], "Infected": model.infected}
        self.sliders = {
            name: widgets.FloatSlider(
                float(model.values[model.parameter(name)]),
                min=float(low),
                max=float(high),
                step=(float(high) - float(low)) / 100,
                description=f"{lettered(name)}, {about(model, name)[0]}".rstrip(", "),
                readout_format=".3g",
                continuous_update=False,
                style={"description_width": "19em"},
                layout={"width": "100%", "max_width": "44em"},
            )
            for name, (low, high) in settings["sliders"].items()
        }
        self.readout, self.image = widgets.HTML(), widgets.Image(format="png", layout={"max_width": "700px"})
        self.box = widgets.VBox([*self.sliders.values(), self.readout, self.image])
        self.redraw()
        for slider in self.sliders.values():
            slider.observe(self._moved, "value")

    def redraw(self) -> None:
        """Solve and draw at the sliders' values."""
        values = {name: f"{slider.value:.6g}" for name, slider in self.sliders.items()}
        model = self.model.with_values(values)
        run = simulate(model, self.times)
        stable = [
            ("endemic, " if point.endemic else "disease-free, ")
            + ", ".join(f"{name} = {number(value, 4)}" for name, value in point.state.items())
            for point in equilibria(model).found
            if point.stable
        ]
        r0 = number(self.threshold.r0_at(values | self.held), 4)
        self.summary = f"{self.r0_label}: {r0}. Stable state: {'; '.join(stable) or 'none'}."
        figure, axes = plots.panels(2)
        for ax, (title, group) in zip(axes, self.groups.items(), strict=True):
            plots.states(ax, run, group, title=title)
        self.readout.value, self.image.value = html.escape(self.summary), plots.png(figure)

    def _moved(self, _change: Any) -> None:
        try:
            self.redraw()
        except ModelError as error:  # a traceback from a widget goes to a log that nobody sees
            self.readout.value = f"<b>Not redrawn:</b> {html.escape(str(error))}"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = plots.bundle(bytes(self.image.value), f"The states against time. {self.summary}")
        return (self.box._repr_mimebundle_(**options) or {}) | data, metadata | {"panel": True}
