// Solves a model by the Rosenbrock method that `sweep` uses, with the same coefficients.
// A stiff method takes about the same time wherever the sliders stand.

import { BLUR } from "./breaks.js";
import { addMultiple, factorise, substitute } from "./linear.js";
import { METHOD } from "./method.js";

const TOLERANCE = 1e-6; // relative, in one step; a pixel is a thousandth of the chart
const SMALL = 1e-12; // below this share of the population, a state is held to an absolute error
// But an infection can come back from a trough, whose depth times the next wave, so that is followed further down.
const DEEP = 1e-100;
const MOST_STEPS = 20_000; // so that a solution which blows up cannot freeze the page
const POINTS = 300; // a curve has at least this many, and at least two in each step

/** Takes steps from `y`. The work arrays are made once. */
class Stepper {
  constructor(system, values, start) {
    const n = start.length;
    this.system = system;
    this.values = values;
    this.y = Float64Array.from(start);
    this.next = new Float64Array(n);
    this.stages = METHOD.a.map(() => new Float64Array(n));
    this.matrix = new Float64Array(n * n);
    this.pivots = new Int32Array(n);
  }

  /** Go on to the span between two breaks. */
  beginLeg(from, to, days) {
    const margin = Math.min(2 * BLUR * days, (to - from) / 2);
    this.leg = [from + margin, to - margin];
  }

  /** Keep a state's time off the ends of the leg, where rounding could show it the rates of the next. */
  withinLeg(state) {
    const { timed, count } = this.system;
    if (timed) state[count] = Math.max(this.leg[0], Math.min(this.leg[1], state[count]));
    return state;
  }

  /** Put the state after a step of length h into `next`. */
  attempt(h) {
    const { system, values, y, next, stages, matrix, pivots } = this;
    system.jacobian(this.withinLeg(y), values, matrix);
    // The slope of a square root is infinite at 0. Without that entry the step is only less accurate, and is cut.
    for (let i = 0; i < matrix.length; i++) matrix[i] = Number.isFinite(matrix[i]) ? -matrix[i] : 0;
    for (let i = 0; i < matrix.length; i += y.length + 1) matrix[i] += 1 / (h * METHOD.gamma);
    factorise(matrix, pivots);
    for (let s = 0; s < stages.length; s++) {
      for (let i = 0; i < y.length; i++) next[i] = y[i];
      for (let r = 0; r < s; r++) addMultiple(next, METHOD.a[s][r], stages[r]);
      system.rates(this.withinLeg(next), values, stages[s]);
      for (let r = 0; r < s; r++) addMultiple(stages[s], METHOD.c[s][r] / h, stages[r]);
      substitute(matrix, pivots, stages[s]);
    }
    addMultiple(next, 1, stages.at(-1));
  }

  /** The error of the attempt, which its last stage estimates, as a multiple of what is allowed. */
  error(floors) {
    const estimate = this.stages.at(-1);
    let worst = 1e-10;
    for (let i = 0; i < floors.length; i++) {
      const size = Math.max(Math.abs(this.y[i]), Math.abs(this.next[i])) + floors[i];
      worst = Math.max(worst, Math.abs(estimate[i]) / (TOLERANCE * size));
    }
    return worst;
  }

  /** State i within the attempt, at `pieces` even shares of it, by the method's interpolant. Appends to `curve`. */
  interpolate(i, pieces, curve) {
    const { y, stages } = this,
      { quartic } = METHOD;
    let fourth = 0,
      third = 0,
      second = 0,
      first = 0;
    for (let s = 0; s < stages.length; s++) {
      fourth += quartic[0][s] * stages[s][i];
      third += quartic[1][s] * stages[s][i];
      second += quartic[2][s] * stages[s][i];
      first += quartic[3][s] * stages[s][i];
    }
    for (let piece = 1; piece <= pieces; piece++) {
      const x = piece / pieces;
      curve.push(y[i] + x * (first + x * (second + x * (third + x * fourth))));
    }
  }

  /** Move on to the attempt, and add it to the run. */
  accept(run, from, to, days) {
    const pieces = Math.max(2, Math.ceil((POINTS * (to - from)) / days));
    for (let left = pieces - 1; left >= 0; left--) run.times.push(to - ((to - from) * left) / pieces);
    for (let i = 0; i < run.curves.length; i++) this.interpolate(i, pieces, run.curves[i]);
    this.y.set(this.next);
    if (this.system.timed) this.y[this.system.count] = to;
  }
}

function follow(system, values, start, days, depth) {
  const stepper = new Stepper(system, values, system.timed ? [...start, 0] : start);
  const run = { times: [0], curves: Array.from(start, (value) => [value]), breaks: system.breaks(values, days) };
  const size = Math.max(...start) || 1,
    floors = new Float64Array(start.length).fill(SMALL * size);
  let t = 0,
    wanted = days * 1e-6,
    steps = 0;
  for (const end of run.breaks) {
    stepper.beginLeg(t, end, days);
    while (t < end) {
      const to = Math.min(end, t + wanted),
        h = to - t;
      if (++steps > MOST_STEPS || h === 0)
        return { failure: `the solution could not be followed past day ${t.toPrecision(3)}` };
      stepper.attempt(h);
      const error = stepper.error(floors);
      const factor = Number.isFinite(error) ? Math.min(6, Math.max(0.2, 0.9 * error ** -0.2)) : 0.2;
      wanted = error <= 1 && to === end ? Math.max(wanted, h * factor) : h * factor;
      if (!(error <= 1)) continue;
      stepper.accept(run, t, to, days);
      t = to;
      for (let i = 0; i < floors.length; i++) {
        if (system.infected[i] && stepper.y[i] > SMALL * size) floors[i] = depth * size;
      }
    }
  }
  return run;
}

/** The solution as {times, curves, breaks}, with one curve for each state. Throws if it cannot be followed. */
export function solve(system, values, start, days, depth = DEEP) {
  if (!start.every((value) => value >= 0 && value < Infinity))
    throw new Error("a starting value is negative or not finite");
  if (!system.rates([...start, 0], values).every(Number.isFinite)) {
    throw new Error("a rate is not finite at the start (a division by zero?)");
  }
  const run = follow(system, values, start, days, depth);
  if (!run.failure) return run;
  if (depth === SMALL) throw new Error(run.failure);
  return solve(system, values, start, days, SMALL); // a state that is emptied at a fixed rate has no depth to follow
}

/** The state that a run reaches if it goes on for `days` more. */
export function continued(system, values, run, days) {
  const last = ({ curves }) => curves.map((curve) => Math.max(0, curve.at(-1)));
  return last(solve(system, values, last(run), days, SMALL));
}
