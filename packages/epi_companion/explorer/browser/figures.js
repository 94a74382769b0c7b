// The explorer's figures: a group of states against time, and the phase plane.
// Each is {figure, chart, picture}, where picture(outcome, baseline, view) is what its chart is to show.

import { fitted } from "./axes.js";
import { Chart } from "./chart.js";
import { addCursor } from "./cursor.js";
import { append, appendSymbol, rounded } from "./dom.js";

const MARKS = { stable: "stable", family: "stable", unstable: "unstable", spiral: "unstable", undecided: "unstable" };
const LIFT_OFF = 0.005; // of the run: a state that starts at zero is still too small by then to stretch a log axis

/** An axis that holds the states `indices` in both runs. */
function axisFor(runs, indices, log, close = false) {
  const shown = ({ times, curves }, i) =>
    log && curves[i][0] === 0 ? curves[i].filter((_, k) => times[k] >= LIFT_OFF * times.at(-1)) : curves[i];
  return fitted(
    runs.flatMap((run) => indices.map((i) => shown(run, i))),
    log,
    close,
  );
}

function makeFigure(parent, kind, title) {
  const figure = append(parent, "figure", { class: `epi-figure epi-${kind}` });
  append(figure, "figcaption", {}, title);
  const chart = new Chart(figure);
  addCursor(chart);
  return { figure, chart, legend: append(figure, "div", { class: "epi-legend" }) };
}

/** f(run, key) for the last arguments, kept so that a chart can tell that its baseline is unchanged. */
function remembered(f) {
  let last = {};
  return (run, key) => {
    if (last.run !== run || last.key !== key) last = { run, key, result: f(run, key) };
    return last.result;
  };
}

export function timeFigure(parent, description, group) {
  const { figure, chart, legend } = makeFigure(parent, group.kind, group.title),
    { states } = description;
  for (const state of group.states.map((i) => states[i])) {
    const item = append(legend, "span"),
      key = append(item, "svg", { class: "epi-key", viewBox: "0 0 14 2", "aria-hidden": true });
    append(key, "path", {
      d: "M0 1H14",
      style: `--epi-own: ${state.colour}`,
      "stroke-dasharray": state.dash.join(" "),
    });
    appendSymbol(item, state);
    append(item, "span", { class: "epi-meaning" }, ` ${state.meaning}`);
  }
  const curvesOf = (run) => group.states.map((i) => ({ ...states[i], xs: run.times, ys: run.curves[i] }));
  const baselineOf = remembered(curvesOf);

  function picture({ run }, baselineRun, { log }) {
    const curves = curvesOf(run),
      baseline = baselineOf(baselineRun),
      days = run.times.at(-1);
    const ends = curves.map(({ name, meaning, ys }) => `${meaning || name} ${rounded(ys.at(-1), 3)}`);
    return {
      curves,
      baseline,
      marks: [],
      x: { low: 0, high: days, log: false },
      y: axisFor([run, baselineRun], group.states, log),
      xLabel: "time (days)",
      yLabel: group.unit,
      summary: `${group.title} against time. On day ${rounded(days)}: ${ends.join(", ")}. Arrow keys read other days.`,
      times: run.times,
      readings: curves.map((curve) => ({ state: curve, values: curve.ys })),
    };
  }
  return { figure, chart, picture };
}

/** `choose` is called with the indices of two states when the reader picks another pair. */
export function phaseFigure(parent, { states }, choose) {
  const { figure, chart, legend } = makeFigure(parent, "phase", "Phase plane");
  const menus = ["across", "up"].map((direction) => {
    const menu = append(append(legend, "label", {}, `${direction} `), "select");
    for (const { name } of states) append(menu, "option", {}, name);
    menu.addEventListener("change", () => choose(menus.map((each) => each.selectedIndex)));
    return menu;
  });
  append(legend, "span", {}, "● stable  ○ not");
  const orbitOf = (run, [across, up]) => [{ xs: run.curves[across], ys: run.curves[up], colour: "#0072B2", dash: [] }];
  const baselineOf = remembered(orbitOf),
    label = ({ name, unit }) => (unit ? `${name} (${unit})` : name);

  function picture({ run, resting }, baselineRun, { log, plane }) {
    const [across, up] = plane,
      curves = orbitOf(run, plane),
      baseline = baselineOf(baselineRun, plane);
    menus.forEach((menu, k) => (menu.selectedIndex = plane[k]));
    const rests = resting.map(({ state, stability }) => ({ x: state[across], y: state[up], kind: MARKS[stability] }));
    return {
      curves,
      baseline,
      marks: [
        { x: curves[0].xs[0], y: curves[0].ys[0], kind: "start" },
        ...rests.filter(({ x, y }) => x !== null && y !== null),
      ],
      x: axisFor([run, baselineRun], [across], log, true),
      y: axisFor([run, baselineRun], [up], log, true),
      xLabel: label(states[across]),
      yLabel: label(states[up]),
      summary: `The orbit of ${states[up].name} against ${states[across].name}. Arrow keys follow it.`,
      times: run.times,
      orbit: true,
      readings: plane.map((i) => ({ state: states[i], values: run.curves[i] })),
    };
  }
  return { figure, chart, picture };
}
