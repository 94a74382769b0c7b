// A model's equations as functions, from the description that description.py writes.

import { breakTimes } from "./breaks.js";

/** f(y, p) -> array, from what script.py printed. That code holds numbers, operators and y[i], p[i] alone. */
export function compile({ size, code }) {
  const fill = new Function("y", "p", "out", code);
  return (y, p, out = new Float64Array(size)) => {
    fill(y, p, out);
    return out;
  };
}

/** Where the rates depend on time, time is one more, last, state. */
export function makeSystem(description) {
  const { states, timed, signals, feedback, laws } = description;
  return {
    timed,
    feedback,
    laws,
    count: states.length,
    infected: states.map((state) => state.infected),
    rates: compile(description.rates),
    jacobian: compile(description.jacobian),
    breaks: (values, days) => breakTimes(signals, values, days),
  };
}
