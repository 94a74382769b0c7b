// The states at rest, by Newton's method from several seeds, and their stability, by eigenvalues.
// The end of the chart would not do: a run can be far from rest there, or circle an unstable state for ever.

import { eigenvalues, modulus } from "./eigenvalues.js";
import { addMultiple, block, dot, solveLinear } from "./linear.js";
import { continued } from "./solver.js";

const MOST_ITERATIONS = 60;
const AT_REST = 1e-12; // a rate is zero when it is this share of the flows that cancel in it
const ON_TOTAL = 1e-10; // a total is kept when it is off by this share of the largest state
const EMPTY = 1e-11; // a falling state is zero below this share of its size in the run
const NEUTRAL = 1e-11; // an eigenvalue is zero below this share of the largest, as in `equilibria`
const SAME = 1e-4; // two states that agree to this share are one
const LONG_RUN = 1e4; // times the chart's length

/** The equations of the states that feed back, at one setting, held to the totals that the run conserves. */
class Balance {
  constructor(system, values, run) {
    const curves = system.feedback.map((i) => run.curves[i]);
    this.system = system;
    this.values = values;
    this.infected = system.feedback.map((i) => system.infected[i]);
    this.start = curves.map((curve) => curve[0]);
    this.end = curves.map((curve) => Math.max(0, curve.at(-1)));
    const peaks = curves.map((curve) => curve.reduce((a, b) => Math.max(a, b)));
    this.sizes = peaks.map((peak) => peak || Math.max(...peaks) || 1);
    this.work = {
      state: new Float64Array(system.count),
      rates: new Float64Array(system.count),
      jacobian: new Float64Array(system.count ** 2),
    };
  }

  /** How far y is from the run's value of one conserved total. */
  excess(law, y) {
    return dot(law, y) - dot(law, this.start);
  }

  /**
   * The rates and their Jacobian, with a pull back to each conserved total, which moves that total's zero eigenvalue
   * and no other. `own` holds the rates without the pull.
   */
  linearise(y) {
    const { system, values, work } = this,
      { feedback, count } = system,
      n = y.length;
    for (let i = 0; i < n; i++) work.state[feedback[i]] = y[i];
    system.rates(work.state, values, work.rates);
    system.jacobian(work.state, values, work.jacobian);
    const rates = [],
      jacobian = [];
    let pull = 0;
    for (const i of feedback) {
      rates.push(work.rates[i]);
      for (const j of feedback) jacobian.push(work.jacobian[i * count + j]);
      pull = Math.max(pull, Math.abs(work.jacobian[i * count + i]));
    }
    const own = [...rates],
      onTotals = system.laws.every((law) => Math.abs(this.excess(law, y)) <= ON_TOTAL * Math.max(...y));
    const atRest = onTotals && isAtRest(own, jacobian, y);
    for (const law of system.laws) {
      addMultiple(rates, -(pull || 1) * this.excess(law, y), law);
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) jacobian[i * n + j] -= (pull || 1) * law[i] * law[j];
    }
    return { rates, jacobian, own, atRest };
  }

  /** A state near `target` with the run's totals. What is zero in `target` stays zero. */
  feasible(target) {
    const y = [...target];
    for (let pass = 0; pass < 30; pass++) {
      for (const law of this.system.laws) addMultiple(y, -this.excess(law, y), law);
      for (let i = 0; i < y.length; i++) y[i] = Math.max(y[i], 1e-3 * target[i]) * Math.sign(target[i]);
    }
    return y;
  }

  /** Where to search from: the run's end, no infection, and a little, much and very much of it. */
  seeds() {
    const population = Math.max(...this.sizes.filter((_, i) => !this.infected[i]), 0) || 1;
    const mixed = (healthy, ill) => this.sizes.map((size, i) => (this.infected[i] ? ill * population : healthy * size));
    return [this.end, ...[mixed(1, 0), mixed(1, 1e-3), mixed(0.1, 0.3), mixed(0.1, 30)].map((y) => this.feasible(y))];
  }
}

function isAtRest(rates, jacobian, y) {
  return rates.every((rate, i) => {
    let flows = 0;
    for (let j = 0; j < y.length; j++) flows += Math.abs(jacobian[i * y.length + j] * y[j]) || 0;
    return Math.abs(rate) <= AT_REST * flows;
  });
}

/**
 * A state at rest near `seed`, or null. Each step is one of Euler's implicit method, of a length that grows from
 * `pace` until the step is Newton's. With `perHead`, an infected state's rate is divided by that state, which
 * removes the disease-free solution and so leads to an endemic one.
 */
function settle(balance, seed, pace, perHead) {
  const y = [...seed],
    n = y.length;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++, pace *= 3) {
    const { rates, jacobian, own, atRest } = balance.linearise(y);
    if (!rates.every(Number.isFinite)) return null;
    if (atRest) return y;
    for (let i = 0; i < n * n; i++) jacobian[i] = Number.isFinite(jacobian[i]) ? -jacobian[i] : 0;
    for (let i = 0; i < n; i++)
      jacobian[i * n + i] += 1 / pace + (perHead && balance.infected[i] && y[i] ? own[i] / y[i] : 0);
    const step = solveLinear(jacobian, rates);
    for (let i = 0; i < n; i++) {
      const moved = Math.max(y[i] + step[i], y[i] / 10); // never past zero
      const empty = moved < EMPTY * balance.sizes[i] && (step[i] < 0 || (balance.infected[i] && own[i] <= 0));
      y[i] = empty ? 0 : moved;
    }
  }
  return null;
}

/** "stable", "unstable", "spiral" (unstable, with growing swings), "undecided", or "family" (one of a continuum). */
function stability(balance, y, endemic) {
  const { jacobian } = balance.linearise(y),
    spectrum = eigenvalues(jacobian);
  if (!spectrum) return "undecided";
  const noise = NEUTRAL * Math.max(...spectrum.map(modulus));
  const leading = spectrum.reduce((a, b) => (b.re > a.re ? b : a));
  if (leading.re < -noise) return "stable";
  const turning = Math.abs(leading.im) > noise + 1e-6 * modulus(leading);
  if (leading.re > noise) return turning ? "spiral" : "unstable";
  // Without infection, a zero that belongs to the infected states is R0 = 1, not a line of equilibria.
  const infected = [...y.keys()].filter((i) => balance.infected[i]);
  const critical = !endemic && eigenvalues(block(jacobian, infected))?.some(({ re }) => re >= -noise);
  return turning || critical ? "undecided" : "family";
}

/** One state at rest. `state` has every state of the model, with null for one that only accumulates. */
function describe(balance, y) {
  const endemic = y.some((value, i) => balance.infected[i] && value > 0);
  const state = Array(balance.system.count).fill(null);
  balance.system.feedback.forEach((index, i) => (state[index] = y[i]));
  return { state, endemic, stability: stability(balance, y, endemic) };
}

/** The member of a continuum at which this run ends, if it ends at one. Only the run itself can tell. */
function endOfRun(balance, run) {
  const { system, values } = balance,
    days = run.times.at(-1);
  try {
    const late = continued(system, values, run, LONG_RUN * days);
    const y = settle(
      balance,
      system.feedback.map((i) => late[i]),
      days,
      false,
    );
    return y && system.feedback.every((index, i) => Math.abs(y[i] - late[index]) <= SAME * balance.sizes[i])
      ? [describe(balance, y)]
      : [];
  } catch {
    return []; // it never comes to rest
  }
}

/** The states at rest that the search finds, as {state, endemic, stability}, those without infection first. */
export function restingStates(system, values, run) {
  if (system.timed || !system.feedback.length) return [];
  const balance = new Balance(system, values, run),
    days = run.times.at(-1),
    found = [];
  const agree = (a, b) => a.every((value, i) => Math.abs(value - b[i]) <= SAME * Math.abs(value));
  for (const seed of balance.seeds()) {
    for (const y of [settle(balance, seed, days / 100, false), settle(balance, seed, 1e6 * days, true)]) {
      if (y && !found.some((other) => agree(y, other))) found.push(y);
    }
  }
  let points = found.map((y) => describe(balance, y));
  const continuum =
    points.some((point) => point.stability === "family") || points.filter((point) => !point.endemic).length > 2;
  if (continuum) {
    const ends = endOfRun(balance, run).filter((point) => point.stability !== "stable");
    points = [...ends, ...points.filter((point) => point.stability === "stable")];
  }
  return points.sort((a, b) => a.endemic - b.endemic);
}
