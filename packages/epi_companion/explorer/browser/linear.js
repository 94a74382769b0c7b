// Dense linear algebra. An n-by-n matrix is a flat array, row after row.

/** Replace `matrix` by its LU factors, with partial pivoting. The exchanges of rows go into `pivots`. */
export function factorise(matrix, pivots) {
  const n = pivots.length;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[best * n + k])) best = i;
    pivots[k] = best;
    for (let j = 0; best !== k && j < n; j++) swap(matrix, k * n + j, best * n + j);
    for (let i = k + 1; i < n; i++) {
      const factor = (matrix[i * n + k] /= matrix[k * n + k]);
      if (factor !== 0) for (let j = k + 1; j < n; j++) matrix[i * n + j] -= factor * matrix[k * n + j];
    }
  }
}

/** Replace the right-hand side `x` by the solution, given what `factorise` left. */
export function substitute(factors, pivots, x) {
  const n = pivots.length;
  for (let i = 0; i < n; i++) if (pivots[i] !== i) swap(x, i, pivots[i]);
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) x[i] -= factors[i * n + j] * x[j];
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) x[i] -= factors[i * n + j] * x[j];
    x[i] /= factors[i * n + i];
  }
}

function swap(array, i, j) {
  const kept = array[i];
  array[i] = array[j];
  array[j] = kept;
}

/** The solution of matrix · x = right. Neither argument changes. */
export function solveLinear(matrix, right) {
  const factors = matrix.slice(),
    pivots = new Int32Array(right.length),
    x = right.slice();
  factorise(factors, pivots);
  substitute(factors, pivots, x);
  return x;
}

export function addMultiple(target, weight, x) {
  for (let i = 0; i < x.length; i++) target[i] += weight * x[i];
}

export function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The rows and columns `indices` of a square matrix. */
export function block(matrix, indices) {
  const n = Math.sqrt(matrix.length);
  return indices.flatMap((i) => indices.map((j) => matrix[i * n + j]));
}
