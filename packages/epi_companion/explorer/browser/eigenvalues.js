// Eigenvalues of a small real matrix, by the shifted QR algorithm in complex arithmetic.

const MOST_SWEEPS = 100; // for one eigenvalue; about three is usual

const complex = (re, im = 0) => ({ re, im });
const plus = (a, b) => complex(a.re + b.re, a.im + b.im);
const minus = (a, b) => complex(a.re - b.re, a.im - b.im);
const times = (a, b) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
const scaled = (a, factor) => complex(a.re * factor, a.im * factor);
const conjugate = (a) => complex(a.re, -a.im);
export const modulus = (a) => Math.sqrt(a.re * a.re + a.im * a.im);

function squareRoot(a) {
  const length = Math.sqrt(modulus(a)),
    angle = Math.atan2(a.im, a.re) / 2;
  return complex(length * Math.cos(angle), length * Math.sin(angle));
}

/** Change each state's unit until its row and column are of one size, so that small eigenvalues keep their digits. */
function balance(rows) {
  for (let pass = 0; pass < 8; pass++) {
    rows.forEach((row, i) => {
      const across = row.reduce((sum, entry, j) => (j === i ? sum : sum + Math.abs(entry)), 0);
      const down = rows.reduce((sum, other, j) => (j === i ? sum : sum + Math.abs(other[i])), 0);
      const factor = across && down ? 2 ** Math.round(Math.log2(across / down) / 2) : 1;
      for (let j = 0; j < row.length; j++) {
        row[j] /= factor;
        rows[j][i] *= factor;
      }
    });
  }
  return rows;
}

/** Mix rows k and k + 1, and then those columns, by the rotation that turns (a, b) into (r, 0). Eigenvalues stay. */
function rotate(rows, k, a, b) {
  const length = Math.hypot(a.re, a.im, b.re, b.im);
  if (modulus(b) === 0) return;
  const c = scaled(a, 1 / length),
    s = scaled(b, 1 / length),
    cBar = conjugate(c),
    sBar = conjugate(s);
  for (let j = 0; j < rows.length; j++) {
    const upper = rows[k][j],
      lower = rows[k + 1][j];
    rows[k][j] = plus(times(cBar, upper), times(sBar, lower));
    rows[k + 1][j] = minus(times(c, lower), times(s, upper));
  }
  for (const row of rows) {
    const left = row[k],
      right = row[k + 1];
    row[k] = plus(times(c, left), times(s, right));
    row[k + 1] = minus(times(cBar, right), times(sBar, left));
  }
}

/** Rotate the entry in row k + 1 of this column away. Rounding must leave nothing, or the sweeps stall on it. */
function eliminate(rows, k, column) {
  rotate(rows, k, rows[k][column], rows[k + 1][column]);
  rows[k + 1][column] = complex(0);
}

/** Wilkinson's shift: the eigenvalue of the last 2-by-2 block that is nearer to its last entry. */
function shift(rows) {
  const [[a, b], [c, d]] = rows.slice(-2).map((row) => row.slice(rows.length - 2));
  const half = scaled(minus(a, d), 0.5),
    root = squareRoot(plus(times(half, half), times(b, c)));
  const [first, second] = [plus(half, root), minus(half, root)];
  return plus(d, modulus(first) < modulus(second) ? first : second);
}

/** The first row of the last block that no negligible entry below the diagonal cuts. */
function blockStart(rows, size) {
  let k = rows.length - 1;
  const beside = () => modulus(rows[k][k]) + modulus(rows[k - 1][k - 1]) + 1e-3 * size;
  while (k > 0 && modulus(rows[k][k - 1]) > Number.EPSILON * beside()) k--;
  return k;
}

/** The eigenvalues as {re, im}, or null if the matrix is not finite or they do not converge. */
export function eigenvalues(matrix) {
  if (!matrix.every(Number.isFinite)) return null;
  const n = Math.sqrt(matrix.length),
    found = [];
  const real = balance(Array.from({ length: n }, (_, i) => Array.from(matrix.slice(i * n, i * n + n))));
  const size = Math.max(...real.map((row, i) => Math.abs(row[i]))),
    rows = real.map((row) => row.map((x) => complex(x)));
  // Hessenberg form: zeros below the first subdiagonal.
  for (let j = 0; j < n - 2; j++) for (let i = n - 2; i > j; i--) eliminate(rows, i, j);
  for (let sweeps = 1; rows.length; sweeps++) {
    const first = blockStart(rows, size),
      last = rows.length - 1;
    if (first > 0) rows[first][first - 1] = complex(0);
    if (first === last) {
      found.push(rows.pop()[last]);
      rows.forEach((row) => row.pop());
      sweeps = 0;
      continue;
    }
    if (sweeps > MOST_SWEEPS) return null;
    // A cyclic matrix can stall the usual shift, so every tenth is another.
    const guess = sweeps % 10 ? shift(rows) : plus(rows[last][last], times(complex(0.7, 0.4), rows[last][last - 1]));
    rotate(rows, first, minus(rows[first][first], guess), rows[first + 1][first]);
    for (let k = first + 1; k < last; k++) eliminate(rows, k, k - 1);
  }
  return found;
}
