// The values under the pointer, the finger or the keyboard's cursor.

import { append, appendSymbol, rounded } from "./dom.js";

const KEYS = { ArrowRight: 0.01, ArrowLeft: -0.01, PageUp: 0.1, PageDown: -0.1, End: 1, Home: -1 }; // shares of the run

/** curve -> its value on a day, between the run's points. */
function onDay(times, day) {
  const after = Math.max(1, day >= times.at(-1) ? times.length - 1 : times.findIndex((time) => time > day));
  const share = (day - times[after - 1]) / (times[after] - times[after - 1]) || 0;
  return (curve) => Math.max(0, (1 - share) * curve[after - 1] + share * curve[after]);
}

/** The day that a point of the plot stands for: along the time axis, or at the nearest point of an orbit. */
function dayAt(chart, x, y) {
  const { times, orbit, curves } = chart.picture,
    scales = chart.scales();
  if (!orbit) return (x / chart.box.width) * times.at(-1);
  const distances = times.map((_, k) => Math.hypot(scales.x(curves[0].xs[k]) - x, scales.y(curves[0].ys[k]) - y));
  return times[distances.reduce((best, distance, k) => (distance < distances[best] ? k : best), 0)];
}

function drawCursor(chart, day) {
  const { picture, cursor, tip, box } = chart;
  cursor.replaceChildren();
  tip.hidden = day === null;
  if (day === null) return;
  const at = onDay(picture.times, day),
    x = chart.scales().x(at(picture.curves[0].xs));
  if (!picture.orbit) append(cursor, "line", { x1: box.x + x, x2: box.x + x, y1: box.y, y2: box.y + box.height });
  for (const { xs, ys, colour } of picture.curves)
    chart.drawDot(cursor, at(xs), at(ys), { style: `--epi-own: ${colour}` });
  tip.replaceChildren();
  append(tip, "b", {}, `day ${rounded(day)}`);
  for (const { state, values } of picture.readings) {
    const line = append(tip, "div");
    appendSymbol(line, state);
    line.append(` = ${rounded(at(values))}`);
  }
  tip.dataset.side = x > box.width / 2 ? "left" : "right";
}

/** Give a chart its cursor. Its pictures must also have `times`, `orbit` and `readings`. */
export function addCursor(chart) {
  const { svg } = chart;
  let day = null;
  function move(to) {
    if (!chart.picture || !chart.box) return;
    day = to === null ? null : Math.max(0, Math.min(chart.picture.times.at(-1), to));
    drawCursor(chart, day);
  }
  function point(event) {
    if (!chart.picture || !chart.box) return;
    const { left, top } = svg.getBoundingClientRect();
    move(Number(dayAt(chart, event.clientX - left - chart.box.x, event.clientY - top - chart.box.y).toPrecision(3)));
  }
  svg.addEventListener("pointermove", point);
  svg.addEventListener("pointerdown", point);
  // A lifted finger leaves its reading in place, until the focus moves on.
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && move(null));
  svg.addEventListener("pointercancel", () => move(null));
  svg.addEventListener("blur", () => move(null));
  svg.addEventListener("keydown", (event) => {
    if (event.key === "Escape") move(null);
    if (!Object.hasOwn(KEYS, event.key) || !chart.picture) return;
    event.preventDefault();
    move((day ?? 0) + KEYS[event.key] * chart.picture.times.at(-1));
  });
  chart.afterDraw = () => day !== null && move(day);
}
