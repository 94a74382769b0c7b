// The times at which a step must end, so that none passes over a short window or a narrow pulse.
//
// As in solving/breaks.py, a signal is a part of the equations that depends on time but on no state. It is a tree
// such as ["sin", ["*", 2, ["t"]]]. Interval arithmetic bounds it over a whole span, which sampling cannot do.

const EVERYTHING = [-Infinity, Infinity];
const FALSE = [0, 0],
  TRUE = [1, 1],
  EITHER = [0, 1];
const CALM = 0.5; // within one span, a signal may move by this share of all that it moves in the run
const INSTANT = 1e-13; // of the run's length: a jump is located this closely, near the limit of a float
export const BLUR = 1e-12; // of that length: breaks this close are one, and no rate is read this close to a break
const MOST_SPANS = 400_000; // about 4,000 jumps

const hull = (...numbers) => (numbers.some(Number.isNaN) ? EVERYTHING : [Math.min(...numbers), Math.max(...numbers)]);
const monotone =
  (f) =>
  ([low, high]) =>
    hull(f(low), f(high));
const endwise =
  (f) =>
  (...spans) =>
    [0, 1].map((end) => f(...spans.map((span) => span[end])));
const product = (a, b) => hull(...a.flatMap((x) => b.map((y) => (x && y ? x * y : 0))));
const negation = ([low, high]) => [1 - high, 1 - low];

function power([low, high], exponent) {
  const ends = exponent.flatMap((e) => [low ** e, high ** e]);
  if (low > 0 || high < 0) return hull(...ends);
  return exponent[0] < 0 && low < 0 ? EVERYTHING : hull(...ends, 0 ** exponent[0]);
}

function cosine([low, high]) {
  const reaches = (angle) => Math.floor((high - angle) / (2 * Math.PI)) * 2 * Math.PI + angle >= low;
  const [least, most] = hull(Math.cos(low), Math.cos(high));
  return [reaches(Math.PI) ? -1 : least, reaches(0) ? 1 : most];
}

/** Arguments come in pairs of a value and its condition. The first condition that holds decides. */
function piecewise(...pairs) {
  const possible = [];
  for (let i = 0; i < pairs.length; i += 2) {
    if (pairs[i + 1][1]) possible.push(...pairs[i]);
    if (pairs[i + 1][0]) break;
  }
  return hull(...possible);
}

const OPERATIONS = {
  "+": endwise((...terms) => terms.reduce((sum, term) => sum + term)),
  "*": (...factors) => factors.reduce(product),
  "^": power,
  exp: monotone(Math.exp),
  log: monotone(Math.log),
  tanh: monotone(Math.tanh),
  cos: cosine,
  sin: ([low, high]) => cosine([low - Math.PI / 2, high - Math.PI / 2]),
  min: endwise(Math.min),
  max: endwise(Math.max),
  and: endwise(Math.min),
  or: endwise(Math.max),
  not: negation,
  "<": (a, b) => (a[1] < b[0] ? TRUE : a[0] >= b[1] ? FALSE : EITHER),
  piecewise,
};

/** Bounds on a tree while time stays within `span`. */
function enclose(tree, span, values) {
  if (typeof tree === "number") return [tree, tree];
  const [name, ...parts] = tree;
  if (name === "t") return span;
  if (name === "p") return [values[parts[0]], values[parts[0]]];
  return OPERATIONS[name](...parts.map((part) => enclose(part, span, values)));
}

/** The range that a grid of days shows, for a signal that has no finite bounds. */
function sampledRange(tree, values, days) {
  const grid = Array.from({ length: 97 }, (_, k) => (days * k) / 96);
  return hull(...grid.map((day) => enclose(tree, [day, day], values)[0]).filter(Number.isFinite));
}

/** Halve the run until the signal is calm in each span, and join neighbours that are calm together. */
function calmSpans(tree, values, days) {
  const [least, most] = enclose(tree, [0, days], values);
  const [low, high] = Number.isFinite(most - least) ? [least, most] : sampledRange(tree, values, days);
  const calm = ([a, b]) => !(b - a > CALM * (high - low));
  const ends = [],
    waiting = [[0, days]];
  let joined = null;
  for (let tried = 0; waiting.length; tried++) {
    if (tried > MOST_SPANS) throw new Error("the rates change too often to be followed; try fewer days");
    const [from, to] = waiting.pop(),
      bounds = enclose(tree, [from, to], values);
    if (!calm(bounds) && to - from > INSTANT * days) {
      waiting.push([(from + to) / 2, to], [from, (from + to) / 2]);
    } else if (joined && !calm(hull(...joined, ...bounds))) {
      ends.push(from);
      joined = bounds;
    } else {
      joined = hull(...(joined ?? []), ...bounds);
    }
  }
  return ends;
}

/** The times at which a step must end, in order. The last is `days`. */
export function breakTimes(signals, values, days) {
  const times = signals.flatMap((tree) => calmSpans(tree, values, days)).sort((a, b) => a - b),
    blur = BLUR * days;
  return [...times.filter((time, k) => time - (times[k - 1] ?? 0) > blur && days - time > blur), days];
}
