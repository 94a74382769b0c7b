// The value of a typed formula at a point. It is complex, as in the notebook, since a root's inside may be negative.
const ExerciseValues = (() => {
  /** A sum this much smaller than its terms is the rounding of a zero. The notebook's arithmetic is exact. */
  const CANCELLED = 1e-14;

  const real = (x) => [x, 0];
  const snapped = (x, y) => (Math.abs(x + y) < CANCELLED * Math.abs(x) ? 0 : x + y);
  const add = ([a, b], [c, d]) => [snapped(a, c), snapped(b, d)];
  const negative = ([a, b]) => [-a, -b];
  const multiply = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const divide = (z, [c, d]) => multiply(z, [c, -d]).map((part) => part / (c * c + d * d));
  const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
  const log = ([a, b]) => [Math.log(Math.hypot(a, b)), Math.atan2(b || 0, a)]; // with -0 the angle would be -π
  const onReals = (operation) => (...args) => real(args.some(([, b]) => b) ? NaN : operation(...args.map(([a]) => a)));

  function power(base, exponent) {
    const staysReal = !base[1] && !exponent[1] && (base[0] >= 0 || Number.isInteger(exponent[0]));
    return staysReal ? real(base[0] ** exponent[0]) : exp(multiply(exponent, log(base)));
  }

  const OPERATIONS = {
    "+": add,
    "-": (z, w) => add(z, negative(w)),
    "*": multiply,
    "/": divide,
    "^": power,
    "%": (z) => divide(z, real(100)),
    "()": (z) => z,
    negative,
    exp,
    log,
    ln: log,
    sqrt: (z) => power(z, real(0.5)),
    abs: (z) => real(Math.hypot(...z)),
    sin: onReals(Math.sin),
    cos: onReals(Math.cos),
    min: onReals(Math.min),
    max: onReals(Math.max),
    Psi: (z) => add(add(z, real(-1)), negative(log(z))),
  };

  /** `meaning` gives a name's number, or the tree that it stands for. */
  function evaluate(tree, meaning) {
    if (tree.op) return OPERATIONS[tree.op](...tree.args.map((each) => evaluate(each, meaning)));
    const found = tree.name ? meaning(tree.name) : tree.number;
    return typeof found === "number" ? real(found) : evaluate(found, meaning);
  }

  /** One real number for the value, made as the notebook makes it. */
  function value(tree, meaning) {
    const [a, b] = evaluate(tree, meaning);
    return a + Math.PI * b;
  }

  return { value };
})();
