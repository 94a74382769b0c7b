// The explorer: presets, charts, sliders and readouts around one setting. lab.js and site.js each mount it.
//
// A setting is {preset, values, days, log, second, plane}. `second` is what shows beside the infected states, or on a
// phone in their place: "", "uninfected" or "phase". `plane` holds the indices of the phase plane's two states.

import { append, appendButton, setText } from "./dom.js";
import { phaseFigure, timeFigure } from "./figures.js";
import { makeOutcome } from "./outcome.js";
import { makeReadouts } from "./readouts.js";
import { numberBox, rangeTrack, sliderRow } from "./sliders.js";

const PAUSE = 700; // milliseconds after the hand leaves a slider until the axes may grow

/** The values and days of a preset. */
export function presetSetting(description, preset) {
  const { values, days } = description.presets[preset];
  return { preset, values, days };
}

export function openingSetting(description, preset = description.opening) {
  return { ...presetSetting(description, preset), log: false, second: "", plane: description.plane };
}

export class Explorer {
  /**
   * With no `setting`, nothing is solved until `show` gives one. `changed` is told each setting that the reader makes.
   * `makeTrack` is as `rangeTrack`.
   */
  constructor(parent, description, setting, changed, makeTrack = rangeTrack) {
    this.description = description;
    this.changed = changed;
    this.compute = makeOutcome(description);
    this.listening = new AbortController();
    // The second class keeps JupyterLab from typesetting a model file's text.
    this.root = append(parent, "div", { class: "epi-explorer mathjax_ignore", role: "group", "aria-label": "Explorer" });
    this.addPresets();
    const stage = append(this.root, "div", { class: "epi-stage" }),
      headline = append(stage, "div", { class: "epi-headline" });
    this.addFigures(append(stage, "div", { class: "epi-charts" }));
    const desk = append(this.root, "div", { class: "epi-desk" });
    this.addSliders(append(desk, "div", { class: "epi-sliders" }), makeTrack);
    this.showOutcome = makeReadouts(headline, append(desk, "div", { class: "epi-facts" }), description);
    this.addTools();
    this.listen(window, "beforeprint", () => this.figures.forEach(({ chart }) => chart.drawForPaper()));
    this.listen(window, "afterprint", () => this.figures.forEach(({ chart }) => chart.followFrame()));
    if (setting) this.show(setting);
  }

  /** Listen until the explorer is disposed of. */
  listen(target, name, action) {
    target.addEventListener(name, action, { capture: true, signal: this.listening.signal });
  }

  addPresets() {
    const { presets } = this.description;
    const bar = append(this.root, "div", { class: "epi-presets", role: "group", "aria-label": "Presets" });
    bar.hidden = presets.length < 2;
    this.presetButtons = presets.map(({ label }, index) => appendButton(bar, label, () => this.choose(index)));
  }

  addFigures(parent) {
    const { description } = this;
    this.figures = description.groups.map((group) => timeFigure(parent, description, group));
    this.figures.push(phaseFigure(parent, description, (plane) => this.change({ plane })));
    this.failure = append(parent, "div", { class: "epi-failure", role: "status" });
  }

  addSliders(parent, makeTrack) {
    this.rows = this.description.sliders.map((slider, row) => {
      const set = (value) =>
        this.change({ values: this.setting.values.map((old, i) => (i === slider.index ? value : old)) });
      const { signed } = this.description.parameters[slider.index];
      return { index: slider.index, show: sliderRow(parent, { ...slider, row, signed }, makeTrack, set) };
    });
    this.listen(parent, "pointerdown", () => (this.held = true));
    for (const name of ["pointerup", "pointercancel"]) {
      this.listen(window, name, () => {
        if (this.held) this.growAxesSoon();
        this.held = false;
      });
    }
  }

  addTools() {
    const tools = (this.tools = append(this.root, "div", { class: "epi-tools" }));
    const toggle = (text, second, attributes) =>
      appendButton(
        tools,
        text,
        () => this.change({ second: this.setting.second === second ? "" : second }),
        attributes,
      );
    this.toggles = {
      log: appendButton(tools, "Log axis", () => this.change({ log: !this.setting.log })),
      phase: toggle("Phase plane", "phase"),
      uninfected: toggle("Uninfected", "uninfected", { class: "epi-narrow-only" }),
    };
    this.toggles.uninfected.hidden = this.description.groups.length < 2;
    this.toggles.phase.hidden = this.description.states.length < 2;
    const complain = () => setText(this.daysNote, "Type a number of days above 0, such as 365.");
    const accept = (days) => days > 0 && this.change({ days });
    this.showDays = numberBox(append(tools, "label", {}, "Days "), "Days", accept, complain);
    this.daysNote = append(this.root, "div", { class: "epi-note", role: "status" });
    appendButton(tools, "Fit axes", () => this.figures.forEach(({ chart }) => chart.refit(true)));
    appendButton(tools, "Reset", () => this.choose(this.setting.preset));
    if (!document.fullscreenEnabled) return;
    appendButton(tools, "Full screen", () =>
      document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen(),
    );
  }

  choose(preset) {
    this.change(presetSetting(this.description, preset), true);
  }

  /** Make a change that the reader asked for. */
  change(part, fresh = false) {
    const setting = { ...this.setting, ...part };
    this.changed(setting);
    this.show(setting, fresh);
  }

  /** Show a setting. The axes stay as they are if only values changed, unless `fresh`. */
  show(setting, fresh = false) {
    const differs = (key) => String(setting[key]) !== String(this.setting?.[key]);
    const [newRun, newView, newValues] = [
      differs("preset") || differs("days"),
      differs("log") || differs("plane"),
      differs("values"),
    ];
    const untouched = String(setting.values) === String(this.description.presets[setting.preset].values);
    this.setting = setting;
    if (newRun)
      this.baseline = this.compute({ ...presetSetting(this.description, setting.preset), days: setting.days });
    if (newRun || newValues) this.outcome = untouched ? this.baseline : this.compute(setting);
    this.showControls(untouched);
    this.showOutcome(this.outcome);
    this.root.classList.toggle("epi-failed", Boolean(this.outcome.failure));
    setText(this.failure, this.outcome.failure ? `Not redrawn: ${this.outcome.failure}` : "");
    this.needsAxes ||= fresh || newRun || newView;
    if (this.outcome.failure) return;
    for (const { chart, picture } of this.figures)
      chart.show(picture(this.outcome, this.baseline.run ?? this.outcome.run, setting), this.needsAxes);
    this.needsAxes = false;
    this.growAxesSoon();
  }

  showControls(untouched) {
    const { preset, values, days, log, second } = this.setting;
    for (const row of this.rows) row.show(values[row.index]);
    this.presetButtons.forEach((button, index) => {
      button.setAttribute("aria-pressed", index === preset && untouched);
      button.classList.toggle("epi-origin", index === preset);
    });
    for (const [name, button] of Object.entries(this.toggles))
      button.setAttribute("aria-pressed", name === "log" ? log : name === second);
    this.showDays(days);
    setText(this.daysNote, "");
    if (this.root.dataset.second !== second) this.root.dataset.second = second;
  }

  growAxesSoon() {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.held || this.figures.forEach(({ chart }) => chart.refit(false)), PAUSE);
  }

  dispose() {
    clearTimeout(this.pause);
    this.listening.abort();
    for (const { chart } of this.figures) chart.observer.disconnect();
  }
}
