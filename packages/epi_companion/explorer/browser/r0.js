// R0 at the sliders' values: from its formula, or else as the spectral radius of F V⁻¹.

import { eigenvalues, modulus } from "./eigenvalues.js";
import { solveLinear } from "./linear.js";
import { compile } from "./system.js";

const NUDGE = 1e-7; // for a slope by differences: about the square root of a float's precision
const SETTLED = 1e-10;

/** Move the states `unknown` of y until `conditions` vanish, by Newton's method. Returns whether they did. */
function meet(conditions, unknown, y, values) {
  const size = Math.max(...y) || 1;
  for (let iteration = 0; iteration < 50; iteration++) {
    const residual = conditions(y, values);
    const columns = unknown.map((index) => {
      const nudged = y.slice(),
        h = NUDGE * (Math.abs(y[index]) || size);
      nudged[index] += h;
      return conditions(nudged, values).map((value, i) => (value - residual[i]) / h);
    });
    const step = solveLinear(
      unknown.flatMap((_, i) => columns.map((column) => column[i])),
      residual,
    );
    unknown.forEach((index, i) => (y[index] -= step[i]));
    if (step.every((change) => Math.abs(change) <= SETTLED * size)) return y.every((value) => value >= -SETTLED * size);
  }
  return false;
}

/** NaN unless F has no negative entry and every infection ends, which give R0 its meaning. */
function spectralRadius(F, V) {
  const n = Math.sqrt(F.length),
    indices = [...Array(n).keys()],
    noise = 1e-12 * Math.max(...F);
  const stay = solveLinear(
    V,
    indices.map(() => 1),
  );
  if (F.some((entry) => entry < -noise) || !stay.every((time) => time > 0)) return NaN;
  // V⁻¹F has the eigenvalues of F V⁻¹, and so has its transpose, whose rows these are.
  const rows = indices.flatMap((j) =>
    solveLinear(
      V,
      indices.map((i) => F[i * n + j]),
    ),
  );
  return Math.max(...(eigenvalues(rows)?.map(modulus) ?? [NaN]));
}

function fromMatrices({ free, conditions, unknown, F, V }) {
  const [guess, infections, transfers] = [free, F, V].map(compile),
    residual = conditions && compile(conditions);
  return (values) => {
    const y = guess([], values);
    if (residual && !meet(residual, unknown, y, values)) return NaN;
    return spectralRadius(infections(y, values), transfers(y, values));
  };
}

/** values -> R0, which is NaN where there is none. `recipe` is what r0.py describes. */
export function makeR0(recipe) {
  if (!recipe) return () => NaN;
  const valid = compile(recipe.valid),
    formula = recipe.formula && compile(recipe.formula);
  const evaluate = formula ? (values) => formula([], values)[0] : fromMatrices(recipe);
  return (values) => {
    const r0 = valid([], values)[0] ? evaluate(values) : NaN;
    return r0 >= 0 ? r0 : NaN;
  };
}
