// Sliders over a trajectory and R0, with no kernel. tools/sliders.py writes the model that this is called with.
"use strict";

const PLOT = { width: 360, height: 230, left: 52, right: 346, top: 10, bottom: 190 };

/** Append a new element. Text goes in as text, never as markup. */
function append(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));

/** Round values from 0 to the first that reaches `top`. */
function ticks(top) {
  const unit = 10 ** Math.floor(Math.log10(top / 5));
  const step = unit * [1, 2, 5, 10].find((factor) => 5.0001 * factor * unit >= top);
  return Array.from({ length: Math.ceil(top / step - 1e-6) + 1 }, (_, index) => index * step);
}

/** A chart of one group of states. Returns the function that redraws it. */
function chart(parent, model, group) {
  const figure = append(parent, "figure"), { width, height, left, right, top, bottom } = PLOT;
  append(figure, "figcaption", {}, group.title);
  const svg = append(figure, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img" });
  const x = (share) => left + share * (right - left), grid = append(svg, "g");
  for (const day of ticks(model.days).filter((day) => day <= model.days))
    append(svg, "text", { x: x(day / model.days), y: bottom + 16, "text-anchor": "middle" }, rounded(day));
  append(svg, "text", { x: x(0.5), y: height - 4, "text-anchor": "middle" }, "time (days)");
  append(svg, "text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, group.unit);
  const legend = append(figure, "ul");
  const paths = group.states.map((state) => {
    const dashed = state.colour === model.reservoir, item = append(legend, "li");
    append(item, "span", { class: "key", style: `border-top: 3px ${dashed ? "dashed" : "solid"} ${state.colour}` });
    const name = append(item, "i", {}, state.name[0]);
    append(name, "sub", {}, state.name.slice(1).replace("_", ""));
    item.append(` ${state.meaning}`);
    return append(svg, "path", { transform: "scale(0.1)", stroke: state.colour, "stroke-dasharray": dashed ? "60 40" : "none" });
  });
  return (curves) => {
    const levels = ticks(Math.max(1e-9, ...group.states.map((state) => Math.max(...curves[state.index]))));
    const y = (value) => bottom - (value / levels.at(-1)) * (bottom - top);
    if (grid.dataset.top !== String(levels.at(-1))) {
      grid.dataset.top = levels.at(-1);
      grid.replaceChildren();
      for (const level of levels) {
        append(grid, "line", { x1: left, x2: right, y1: y(level), y2: y(level) });
        append(grid, "text", { x: left - 5, y: y(level) + 4, "text-anchor": "end" }, rounded(level));
      }
    }
    group.states.forEach((state, index) => {
      let path = ""; // in whole tenths of a unit, which print far faster than decimals
      curves[state.index].forEach((value, i) => {
        path += `${i ? "L" : "M"}${Math.round(10 * x(i / (model.points - 1)))} ${Math.round(10 * y(value))}`;
      });
      paths[index].setAttribute("d", path);
    });
    const ends = group.states.map((state) => `${state.meaning} ${rounded(curves[state.index].at(-1))}`);
    svg.setAttribute("aria-label", `${group.title} states against time. On day ${model.days}: ${ends.join(", ")}.`);
  };
}

/** Replace the still picture in the element of this id with live sliders. */
function mountExplorer(id, model) {
  const host = document.getElementById(id), form = document.createElement("form"), values = [...model.values];
  const controls = model.sliders.map((slider) => {
    const row = append(form, "div", { class: "slider" }), name = `${id}-${slider.name}`;
    append(row, "label", { for: name }, `${slider.symbol}, ${slider.meaning}`);
    // With step="any" the paper's own value is not rounded, and an arrow key moves a hundredth of the range.
    // The input has no name, because Sphinx's search empties any input called q.
    const range = { min: slider.min, max: slider.max, step: "any", value: values[slider.index], type: "range" };
    const input = append(row, "input", { id: name, ...range });
    return { slider, input, shown: append(row, "span", { "aria-hidden": "true" }) };
  });
  const line = append(form, "div", { class: "readout" }), readout = append(line, "output");
  append(line, "button", { type: "reset" }, "Reset");
  const charts = append(form, "div", { class: "charts" });
  const painters = model.groups.map((group) => chart(charts, model, group));

  function redraw() {
    for (const { slider, input, shown } of controls) {
      values[slider.index] = input.valueAsNumber;
      input.setAttribute("aria-valuetext", (shown.textContent = rounded(input.valueAsNumber)));
    }
    const r0 = [];
    model.r0(model.start, values, r0);
    try {
      host.curves = solveModel(model, values); // kept where a test, or a curious reader, can see the numbers
      painters.forEach((paint) => paint(host.curves));
      readout.textContent = `${model.r0Label}: ${rounded(r0[0], 4)}, ${["below", "at", "above"][1 + Math.sign(r0[0] - 1)]} the threshold`;
    } catch (error) {
      readout.textContent = `Not redrawn: ${error.message}`;
    }
  }
  form.addEventListener("input", redraw);
  form.addEventListener("reset", () => setTimeout(redraw)); // the event comes before the values change
  redraw();
  host.replaceChildren(form);
}
