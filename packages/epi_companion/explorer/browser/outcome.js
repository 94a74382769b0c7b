// Everything that the explorer shows for one setting, as numbers. Nothing here touches the page.

import { makeR0 } from "./r0.js";
import { restingStates } from "./rest.js";
import { solve } from "./solver.js";
import { compile, makeSystem } from "./system.js";

const LEVEL = 1e-6; // a curve that stays this close to its top is level, within the solver's error

/** The top of the parabola through three points, of which the middle one is the highest. */
function vertex([t0, t1, t2], [y0, y1, y2]) {
  const rise = (y1 - y0) / (t1 - t0),
    bend = ((y2 - y1) / (t2 - t1) - rise) / (t2 - t0);
  const day = (t0 + t1) / 2 - rise / (2 * bend);
  return { day, value: y0 + (day - t0) * (rise + bend * (day - t1)) };
}

/** The largest sum of the states `indices` in a run, and its day. `place` is "start", "inside" or "end". */
function peakOf({ times, curves, breaks }, indices) {
  const total = times.map((_, k) => indices.reduce((sum, i) => sum + curves[i][k], 0));
  const top = total.reduce((best, value, k) => (value > total[best] ? k : best), 0);
  if (total[0] >= (1 - LEVEL) * total[top]) return { day: 0, value: total[0], place: "start" };
  if (total.at(-1) >= (1 - LEVEL) * total[top]) return { day: times.at(-1), value: total.at(-1), place: "end" };
  const smooth = vertex(times.slice(top - 1, top + 2), total.slice(top - 1, top + 2));
  // Where a rate jumps, the peak is a corner, and the run has a point on it.
  const corner = breaks.includes(times[top]);
  return { ...(corner ? { day: times[top], value: total[top] } : smooth), place: "inside" };
}

/** setting -> outcome. A setting is {preset, values, days}: a preset's index, and every parameter's value. */
export function makeOutcome(description) {
  const system = makeSystem(description),
    printed = makeR0(description.printed);
  const thresholds = description.thresholds.map(makeR0);
  const starts = description.presets.map((preset) => compile(preset.start));
  return ({ preset, values: given, days }) => {
    const values = Float64Array.from(given);
    const known = { r0: thresholds[description.presets[preset].threshold](values), printed: printed(values) };
    try {
      const run = solve(system, values, starts[preset]([], values), days);
      return { ...known, run, peak: peakOf(run, description.peak), resting: restingStates(system, values, run) };
    } catch (error) {
      return { ...known, failure: error.message };
    }
  };
}
