// Solves a model in the browser by the Rosenbrock method that `sweep` uses, with the same coefficients.
// A stiff method takes about the same time wherever the sliders stand.
"use strict";

/** Factorise the n-by-n matrix m in place. For a small step it is close to diagonal, so rows need no exchange. */
function factorise(m, n) {
  for (let k = 0; k < n; k++)
    for (let i = k + 1; i < n; i++) {
      const factor = (m[i * n + k] /= m[k * n + k]);
      if (factor !== 0) for (let j = k + 1; j < n; j++) m[i * n + j] -= factor * m[k * n + j];
    }
}

function substitute(m, n, x) {
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) x[i] -= m[i * n + j] * x[j];
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) x[i] -= m[i * n + j] * x[j];
    x[i] /= m[i * n + i];
  }
}

function addMultiple(target, weight, x) {
  for (let i = 0; i < x.length; i++) target[i] += weight * x[i];
}

/** One array per state, at `model.points` evenly spaced times. Throws if the solution cannot be followed. */
function solveModel(model, values) {
  const { gamma, a, c } = model.method, n = model.start.length, vector = () => new Float64Array(n);
  const y = Float64Array.from(model.start), p = Float64Array.from(values), u = vector();
  const stages = [0, ...a].map(vector), last = stages[a.length], matrix = new Float64Array(n * n);
  const curves = model.start.map((value) => new Float64Array(model.points).fill(value));
  const tiny = 1e-12 * Math.max(...model.start);
  let t = 0, wanted = model.days * 1e-6, steps = 0;
  for (let point = 1; point < model.points; ) {
    if (++steps > 1e5) throw new Error(`the solution could not be followed past day ${t.toPrecision(3)}`);
    const remaining = (model.days * point) / (model.points - 1) - t, h = Math.min(wanted, remaining);
    model.jacobian(y, p, matrix);
    for (let i = 0; i < n * n; i++) matrix[i] = (i % (n + 1) ? 0 : 1 / (h * gamma)) - matrix[i];
    factorise(matrix, n);
    for (let s = 0; s < stages.length; s++) {
      const stage = stages[s];
      for (let i = 0; i < n; i++) u[i] = y[i];
      for (let r = 0; r < s; r++) addMultiple(u, a[s - 1][r], stages[r]);
      model.rates(u, p, stage);
      for (let r = 0; r < s; r++) addMultiple(stage, c[s - 1][r] / h, stages[r]);
      substitute(matrix, n, stage);
    }
    let error = 1e-10; // the last stage is the error estimate
    for (let i = 0; i < n; i++) error = Math.max(error, Math.abs(last[i]) / (1e-6 * (Math.abs(u[i]) + tiny)));
    wanted = h * (error < Infinity ? Math.min(6, Math.max(0.2, 0.9 * error ** -0.2)) : 0.2);
    if (!(error <= 1)) continue;
    for (let i = 0; i < n; i++) curves[i][point] = y[i] = u[i] + last[i];
    t += h;
    if (h === remaining) point++;
  }
  return curves;
}
