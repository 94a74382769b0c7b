// An axis is {low, high, log}. On a log axis, low and high are powers of ten: -2 stands for 0.01.

const DECADES = 7; // at most, on a log axis

/** The least of 1, 2, 5, 10, 20, ... that is at least `size`. */
function roundStep(size) {
  const unit = 10 ** Math.floor(Math.log10(size));
  return unit * [1, 2, 5, 10].find((factor) => factor * unit >= 0.9999 * size);
}

/** An axis with round ends that holds the curves. With `close`, it leaves out zero if they keep far from it. */
export function fitted(curves, log, close = false) {
  let least = Infinity,
    most = 0;
  for (const curve of curves) {
    for (const value of curve) {
      if (value > most) most = value;
      if (value < least && (value > 0 || !log)) least = value;
    }
  }
  if (!(most > 1e-300)) return { low: 0, high: 1, log };
  if (log) {
    const high = Math.ceil(Math.log10(most));
    return { low: Math.min(high - 1, Math.max(high - DECADES, Math.floor(Math.log10(least)))), high, log };
  }
  const low = close && least > most / 2 && least < 0.999 * most ? least : 0,
    step = roundStep((most - low) / 8);
  return { low: Math.floor(low / step) * step, high: Math.ceil(most / step - 1e-6) * step, log };
}

/** The axis that holds both. */
export const widened = (a, b) => ({ ...b, low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) });

/** The axis a share of the way from a to b. */
export function between(a, b, share) {
  const mix = (end) => (1 - share) * a[end] + share * b[end];
  return { ...b, low: mix("low"), high: mix("high") };
}

/** value -> its share of the way along the axis. */
export function shareAlong({ low, high, log }) {
  return log
    ? (value) => (Math.log10(Math.max(value, 1e-300)) - low) / (high - low)
    : (value) => (value - low) / (high - low);
}

/** About `count` round values on the axis, or fewer. */
export function ticks({ low, high, log }, count) {
  const step = log ? Math.ceil((high - low) / count) : roundStep((high - low) / count),
    values = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + 1e-9 * step; k++)
    values.push(log ? 10 ** (k * step) : k * step);
  return values;
}
