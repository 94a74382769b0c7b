// Reads typed mathematics as a tree, and writes a tree as TeX. No text is ever run as a program.
// A tree is { number, digits }, { name }, or { op, args }. "()" is the op of brackets.
const ExerciseParser = (() => {
  /** Its message tells the student what to change. */
  class Unreadable extends Error {}
  class UnknownName extends Unreadable {}

  const FUNCTIONS = ["sqrt", "exp", "log", "ln", "sin", "cos", "abs", "min", "max", "Psi"];
  const FUNCTION_ALIASES = new Map([["√", "sqrt"], ["Ψ", "Psi"], ["Abs", "abs"], ["Min", "min"], ["Max", "max"]]);
  const CLOSING = { "(": ")", "[": "]", "{": "}" };
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  const NUMBER = /^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/;
  const LETTERS = /^\p{L}[\p{L}\d_₀-₉]*/u;
  const OPERAND = /^[\p{L}\d.([{√]/u;

  /** The text with one sign for each operation. */
  function tidy(text) {
    const lowered = (digits) => [...digits].map((each) => (each === "⁻" ? "-" : RAISED.indexOf(each))).join("");
    return text
      .replace(/[−–—‐‑]/g, "-")
      .replace(/[·⋅×•∙]|\\cdot|\\times/g, " * ")
      .replace(/[÷⁄∕]/g, "/")
      .replace(/\\left|\\right|\\(?=\p{L})|\$/gu, " ")
      .replace(/[∗⋆]/g, "*")
      .replace(/_\{(\w+)\}/g, "_$1")
      .replace(/\^\*|\^\{\*\}/g, "_star")
      .replace(/⁻?[⁰¹²³⁴-⁹]+/g, (digits) => `^(${lowered(digits)})`)
      .trim();
  }

  /** Whether the * that begins `rest` may be the star of an equilibrium. `stars` says how readily it is taken so. */
  function marksEquilibrium(rest, stars) {
    if (!rest.startsWith("*")) return false;
    const after = rest.slice(1);
    if (stars === "always") return true;
    if (/^\*[^*]/.test(after)) return false; // Python's power
    return !OPERAND.test(stars === "before a space" ? after : after.trimStart());
  }

  /** The tokens of a run of letters, which `rest` follows, and how many more characters they use. */
  function nameTokens(run, rest, cut, stars) {
    const starred = marksEquilibrium(rest, stars) && cut(`${run}_star`);
    const found = starred || cut(run), called = FUNCTION_ALIASES.get(run) ?? run;
    if (FUNCTIONS.includes(called) && (!found || /^\s*[([{]/.test(rest))) return [[{ call: called }], 0];
    const unknown = found ? !starred && /^\*\s*[/^+)]/.test(rest) && `${run}*` : run.replaceAll("_star", "*");
    if (unknown) throw new UnknownName(`“${unknown}” is not a symbol of this exercise, nor a product of its symbols.`);
    if (found.ambiguous) throw new Unreadable(`“${run}” can be read in two ways. Put a space between its symbols.`);
    return [found.names.map((name) => ({ name })), starred ? 1 : 0];
  }

  function tokenize(text, cut, stars) {
    const tokens = [];
    for (let rest = text.trim(), used; rest; rest = rest.slice(used).trimStart()) {
      const [digits] = rest.match(NUMBER) ?? [], [run] = rest.match(LETTERS) ?? rest.match(/^√/) ?? [];
      if (digits) {
        tokens.push({ number: Number(digits), digits });
        used = digits.length;
      } else if (run) {
        const [found, more] = nameTokens(run, rest.slice(run.length), cut, stars);
        tokens.push(...found);
        used = run.length + more;
      } else {
        const [sign] = rest.match(/^\*\*|^./su);
        if (/[=<>≤≥]/.test(sign)) throw new Unreadable("Of an equation or inequality, give one side only.");
        tokens.push({ sign: sign === "**" ? "^" : sign });
        used = sign.length;
      }
    }
    return tokens;
  }

  /** Recursive descent: a sum of products of signed powers. */
  class Parser {
    constructor(tokens) {
      this.tokens = tokens;
    }

    take(...signs) {
      return signs.includes(this.tokens[0]?.sign) && this.tokens.shift().sign;
    }

    unexpected() {
      const sign = this.tokens[0]?.sign;
      return new Unreadable(sign ? `The “${sign}” cannot be read where it stands.` : "The formula stops too soon.");
    }

    whole() {
      const tree = this.sum();
      if (this.tokens.length) throw this.unexpected();
      return tree;
    }

    sum() {
      let tree = this.product();
      for (let op; (op = this.take("+", "-")); ) tree = { op, args: [tree, this.product()] };
      return tree;
    }

    product() {
      let tree = this.signed();
      for (;;) {
        const op = this.take("*", "/") || (this.factorFollows(tree) && "*");
        if (!op) return tree;
        tree = { op, args: [tree, this.signed()] };
      }
    }

    /** Whether a factor follows with no sign before it. Where that has two meanings, it is refused. */
    factorFollows(before) {
      const [next] = this.tokens;
      if (!next || (next.sign && !CLOSING[next.sign])) return false;
      if (before.op === "/") {
        throw new Unreadable("It is not clear where the denominator ends. Write a/(b c) or (a/b) c.");
      }
      if (next.digits) throw new Unreadable(`Put a sign, such as · or ^, before the ${next.digits}.`);
      return true;
    }

    signed() {
      const sign = this.take("+", "-");
      if (!sign) return this.power();
      return sign === "-" ? { op: "negative", args: [this.signed()] } : this.signed();
    }

    power() {
      const base = this.operand();
      if (this.take("%")) return { op: "%", args: [base] };
      return this.take("^") ? { op: "^", args: [base, this.signed()] } : base;
    }

    operand() {
      const [next] = this.tokens;
      if (CLOSING[next?.sign]) return { op: "()", args: this.bracketed(false) };
      if (!next || next.sign) throw this.unexpected();
      this.tokens.shift();
      if (!next.call) return next;
      if (CLOSING[this.tokens[0]?.sign]) return { op: next.call, args: this.bracketed(/min|max/.test(next.call)) };
      if (next.call === "sqrt") return { op: "sqrt", args: [this.operand()] };
      throw new Unreadable(`Put what follows ${next.call} in brackets.`);
    }

    bracketed(several) {
      const closing = CLOSING[this.tokens.shift().sign], inside = [this.sum()];
      while (several && this.take(",", ";")) inside.push(this.sum());
      if (this.take(closing)) return inside;
      throw this.tokens.length ? this.unexpected() : new Unreadable(`A closing “${closing}” is missing.`);
    }
  }

  /** The tree of one tidied formula. `cut` finds the names in a run of letters. */
  const parse = (text, cut, stars) => new Parser(tokenize(text, cut, stars)).whole();

  /** The entries of a list, row by row. Commas and semicolons part them, and brackets may enclose them. */
  function entries(text) {
    const pieces = [""];
    let depth = 0, closed = 0;
    for (const character of text.trim()) {
      depth += "([{".includes(character) - ")]}".includes(character);
      closed += depth === 0;
      if (depth === 0 && ",;".includes(character)) pieces.push("");
      else pieces[pieces.length - 1] += character;
    }
    if (pieces.length > 1) return pieces.flatMap(entries);
    const [only] = pieces, enclosed = closed === 1 && CLOSING[only[0]] === only.at(-1);
    const inner = enclosed ? entries(only.slice(1, -1)) : [];
    return inner.length > 1 ? inner : pieces;
  }

  function numberTex(digits) {
    const [mantissa, exponent] = digits.split(/e/i);
    return exponent ? `${mantissa} \\times 10^{${Number(exponent)}}` : mantissa;
  }

  /** The tree as TeX, in the order typed. `texOf` gives a name's. */
  function tex(tree, texOf) {
    if (tree.digits) return numberTex(tree.digits);
    if (tree.name) return `{${texOf(tree.name)}}`;
    const whole = tree.args.map((each) => tex(each, texOf)), [left, right] = whole;
    const bare = (index) => (tree.args[index].op === "()" ? tex(tree.args[index].args[0], texOf) : whole[index]);
    switch (tree.op) {
      case "+": case "-": return `${left} ${tree.op} ${right}`;
      case "*": return /^[-\d.]/.test(right) ? `${left} \\cdot {${right}}` : `${left}\\,${right}`;
      case "/": return `\\frac{${bare(0)}}{${bare(1)}}`;
      case "^": return `{${left}}^{${bare(1)}}`;
      case "negative": return `-${left}`;
      case "%": return `${left}\\%`;
      case "()": return `\\left(${left}\\right)`;
      case "sqrt": return `\\sqrt{${left}}`;
      case "abs": return `\\left|${left}\\right|`;
      default: return `\\${tree.op === "log" ? "ln" : tree.op}\\left(${whole.join(", ")}\\right)`;
    }
  }

  return { UnknownName, Unreadable, entries, parse, tex, tidy };
})();
