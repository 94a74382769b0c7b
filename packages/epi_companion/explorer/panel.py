"""The explorer in a notebook."""

import functools
import html
import math
import re
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp
from IPython.display import display

from epi_helpers import plots
from epi_helpers.display import about
from epi_models.analysis.reproduction.next_generation import NextGeneration
from epi_models.files.explore_table import read_explore
from epi_models.model.errors import ModelError, located
from epi_models.model.model import Model
from epi_models.model.names import lettered
from epi_models.model.printing import number

from . import controls, still
from .description import Contents, describe, usual_peak
from .threshold import Threshold, derived, for_start, given, held_values
from .widget import STILL_NOTE, WIDGET_MIME, Chart

METADATA_KEY = "panel"  #: under which an output's metadata holds the description
STILL_POINTS = 401


class Panel:
    """Sliders over a live chart, with R0, the stable state and the peak. Where no script runs, a still picture.

    Parameters
    ----------
    model
        Its file's [explore] table sets the explorer up, and what that leaves out is chosen from the model.
    r0
        A formula in the parameters. By default R0 comes from the next-generation matrix, with or without a closed form.
    printed_r0
        A second formula, which is shown wherever it differs.
    presets
        By label, a model with other values or another start, or `(model, days)`. They add to the file's.

    Attributes
    ----------
    sliders
        By parameter's name. Each one's `value` follows the explorer, and setting it moves the explorer.
    summary
        R0 and the stable state, as Python computes them.
    r0
        The formula that is shown, or None.

    Notes
    -----
    The curves come from the method of `sweep`. The tests hold them to `simulate`, within 0.0001 of each curve's top,
    at every corner of the papers' sliders and at every preset. A trough is followed down to 1e-100 of the population;
    after a deeper one the next wave may be early, or the run may stop with a message. A window of time is followed if
    it is longer than a billionth of the run. Where a model is chaotic, no two solvers agree for long.
    """

    def __init__(
        self,
        model: Model,
        r0: sp.Expr | None = None,
        printed_r0: sp.Expr | None = None,
        presets: controls.GivenPresets | None = None,
    ) -> None:
        table, started = read_explore(model), controls.with_a_start(model)
        self.model, self.groups, self.printed_r0 = started, still.groups_of(model), printed_r0
        self.times = np.linspace(0, table.days or controls.choose_days(started), STILL_POINTS)
        self._held = held_values(model, table.r0_scenario)
        #: the values at which R0 is taken, for a model that has a disease-free state only in one scenario
        self.held = {name.name: number(value) for name, value in self._held.items()}
        conditions = [f"{lettered(name)} = {value}" for name, value in self.held.items()]
        conditions += ["day 0"] if model.time is not None else []
        self.r0_label = " at ".join(["R₀", *conditions])
        with located("r0"):
            shown = self._derived if r0 is None else given(model, r0, self._held)
        with located("printed_r0"):
            printed = None if printed_r0 is None else given(model, printed_r0, self._held)
        #: the formula that is shown; None where R0 has no closed form, or there is no R0
        self.r0 = shown.formula if r0 is None else r0

        chosen, opening = controls.choose_presets(started, table, float(self.times[-1]), presets or {})
        self._contents = Contents(
            model=started,
            groups=self.groups,
            sliders=controls.choose_sliders(model, table),
            presets=chosen,
            opening=opening,
            thresholds=[for_start(shown, started, preset.model, self._held) for preset in chosen],
            printed=printed,
            r0_label=self.r0_label,
            peak=table.peak or usual_peak(model),
            remarks=_remarks(model, shown),
        )
        self._chart = Chart(describe(self._contents), len(self._contents.sliders))
        self._chart.observe(self._follow_chart, "setting")
        #: the widget, to put in a layout of your own
        self.box = widgets.VBox([self._chart])
        #: each slider by its parameter's name. Its `value` follows the explorer, and setting it moves the explorer.
        self.sliders = {slider.name: self._value_slider(slider) for slider in self._contents.sliders}
        self._following = False
        self._summary: str | None = None

    @functools.cached_property
    def _derived(self) -> Threshold:
        return derived(self.model, self._held)

    @property
    def threshold(self) -> NextGeneration | None:
        """The next-generation matrices, if the model has them."""
        return self._derived.generation

    def _value_slider(self, slider: controls.Slider) -> widgets.FloatSlider:
        label = f"{lettered(slider.name)}, {about(self.model, slider.parameter)[0]}".rstrip(", ")
        widget = widgets.FloatSlider(
            float(self.model.values[slider.parameter]),
            min=slider.low,
            max=slider.high,
            step=(slider.high - slider.low) / 100,
            description=re.sub(r"[\\$]", r"\\\g<0>", label),  # or JupyterLab would typeset a file's text
            readout_format=".3g",
            continuous_update=False,
            style={"description_width": "initial"},
        )
        widget.observe(lambda change: self._move_chart(slider.parameter, change.new), "value")
        return widget

    def _values(self) -> list[float]:
        return self._chart.setting.get("values", self.model.floats.tolist())

    def _move_chart(self, parameter: sp.Symbol, value: float) -> None:
        if not self._following:
            values = dict(zip(self.model.parameters, self._values(), strict=True)) | {parameter: value}
            self._chart.setting = self._chart.setting | {"values": list(values.values())}

    def _follow_chart(self, _change: object) -> None:
        values = dict(zip(self.model.parameters, self._values(), strict=True))
        self._following = True
        try:
            for slider in self._contents.sliders:
                widget, value = self.sliders[slider.name], values[slider.parameter]
                widget.min, widget.max = min(widget.min, value), max(widget.max, value)  # or it would be clamped
                widget.value = value
        finally:
            self._following = False
        self._summary = None
        if {"readout", "image"} & set(vars(self)):  # the still is slow, so it is kept up only for those who ask for it
            self._redraw_or_explain()

    def _current(self) -> tuple[Model, int]:
        """The model at the explorer's setting, and the preset from which that setting came."""
        index = self._chart.setting.get("preset", self._contents.opening)
        model = self._contents.presets[index].model
        moved = zip(model.parameters, self._values(), model.floats, strict=True)
        return model.with_values({name: f"{new:.12g}" for name, new, old in moved if new != old}), index

    @property
    def summary(self) -> str:
        """R0 and the stable state at the explorer's setting, in a sentence. Python computes it, not the browser."""
        if self._summary is None:
            try:
                self._summary = self._summarise(*self._current())
            except ModelError as error:
                self._summary = f"Not analysed: {error}."
        return self._summary

    def _summarise(self, model: Model, preset: int) -> str:
        def shown(r0: float) -> str:
            return "none" if math.isnan(r0) else "∞" if math.isinf(r0) else number(r0, 4)

        r0, printed = self._contents.thresholds[preset].at(model), self._contents.printed
        parts = [f"{self.r0_label}: {shown(r0)}."]
        if printed and not math.isclose(printed.at(model), r0):
            parts.append(f"Printed R₀: {shown(printed.at(model))}.")
        try:
            return " ".join([*parts, f"Stable state: {still.stable_states(model)}."])
        except ModelError as error:
            return " ".join([*parts, f"Stable state: not found ({error})."])

    def _picture(self) -> bytes:
        days = self._chart.setting.get("days", self.times[-1])
        return still.picture(self._current()[0], np.linspace(0, days, STILL_POINTS), self.groups)

    def _picture_or_apology(self) -> bytes:
        try:
            return self._picture()
        except ModelError as error:
            return still.apology(f"Not drawn: {error}")

    @functools.cached_property
    def readout(self) -> widgets.HTML:
        """`summary`, as a widget that keeps up with the sliders."""
        return widgets.HTML(html.escape(self.summary))

    @functools.cached_property
    def image(self) -> widgets.Image:
        """The still picture, as a widget that keeps up with the sliders."""
        return widgets.Image(value=self._picture_or_apology(), format="png", layout={"max_width": "700px"})

    def redraw(self) -> None:
        """Solve in Python at the sliders' values, and renew `image` and `readout`."""
        self.image.value = self._picture()
        self.readout.value = html.escape(self.summary)

    def _redraw_or_explain(self) -> None:
        try:
            self.redraw()
        except ModelError as error:  # a traceback from a widget goes to a log that nobody sees
            self.readout.value = f"<b>Not redrawn:</b> {html.escape(str(error))}"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = plots.bundle(self._picture_or_apology(), f"The states against time. {self.summary}")
        return (self.box._repr_mimebundle_(**options) or {}) | data, metadata | {METADATA_KEY: self._chart.described}

    def _ipython_display_(self) -> None:
        data, metadata = self._repr_mimebundle_()
        # In one output with the picture, a widget that has lost its state would hide the picture too.
        display({WIDGET_MIME: data.pop(WIDGET_MIME)}, raw=True)
        display(data, metadata=metadata, raw=True)
        display({"text/html": STILL_NOTE}, raw=True)


def _remarks(model: Model, shown: Threshold) -> list[str]:
    """What the reader must know to read the numbers rightly."""
    remarks = ["Faint curves are the run from which you started."]
    if shown.reason:
        remarks.append(f"No R₀: {shown.reason}.")
    elif model.time is not None:
        remarks.append("R₀ is taken at the rates of day 0. Where rates change, that is no threshold.")
    if shown.valid != sp.true:
        remarks.append("R₀ is known only while the switches on parameters stay as they began.")
    if not model.initial:
        remarks.append("The file gives no start, so this one is the disease-free state with a few cases.")
    return remarks
