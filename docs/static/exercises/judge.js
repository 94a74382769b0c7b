// What an exercise says to a typed answer. It follows epi_companion/exercises, and a test holds the two to each other.
// tools/site/exercises.py describes the key.
const ExerciseJudge = (() => {
  const { UnknownName, Unreadable, entries, parse, tex, tidy } = ExerciseParser;
  const CONSTANTS = { pi: { tex: "\\pi", value: Math.PI }, e: { tex: "e", value: Math.E } };
  const LEFT_SIDE = /^\s*\p{L}[\p{L}\d_₀-₉]*[*'′]?\s*[=≈]/u;

  // Where a sign has several meanings, each is tried, the likeliest first.
  const COMMAS = [
    (text) => text.replace(/(?<![\p{L}\d_.])(\d+),(\d+)(?![\d.])/gu, "$1.$2"),
    (text) => text.replace(/(?<=\d),(?=\d{3}(?!\d))/g, ""),
    (text) => text,
  ];
  const PER_CENT = [(text) => text, (text) => text.replaceAll("%", "")];
  const STARS = ["before a space", "before no operand", "always"];
  const PLAINLY_A_STAR = /[\p{L}\d]\*\s*($|[-+)/·])/u; // whoever writes one star so is likely to write all so

  const kindOf = (part) => (typeof part === "string" ? "word" : part.length === 1 ? "number" : "formula");
  const namesIn = (tree) => (tree.name ? [tree.name] : (tree.args ?? []).flatMap(namesIn));
  const asWord = (text) =>
    text.toLowerCase().replace(/\s+/g, " ").replace(/^[ .()"'“”‘’]+|[ .()"'“”‘’]+$/g, "").replace(/^step \(?/, "");

  class Judge {
    constructor(key) {
      this.key = key;
      this.names = { ...CONSTANTS, ...key.names };
      this.cut = ExerciseNames.cutter(key.offered, Object.keys(this.names));
    }

    isConstant(name) {
      return "value" in this.names[name];
    }

    /** A name's value at one of the points at which formulas are compared, or the tree that it stands for. */
    meaning(name, point) {
      const entry = this.names[name];
      if (entry.formula) entry.tree ??= parse(entry.formula, this.cut, "before no operand");
      return entry.tree ?? entry.value ?? entry.values[point];
    }

    /** One entry of the answer, as a word or a tree. */
    part(text, kind, stars) {
      const side = text.replace(LEFT_SIDE, "");
      return kind === "word" ? asWord(side) : parse(side, this.cut, stars);
    }

    /** The answer's parts, under one choice of what its signs mean. */
    parts(text, stars) {
      const kinds = this.key.right.map(kindOf), oneWord = kinds.join() === "word";
      const pieces = oneWord ? [text] : entries(text.replace(LEFT_SIDE, ""));
      if (pieces.length !== kinds.length) throw new Unreadable(`Give ${this.key.form}.`);
      return pieces.map((piece, index) => this.part(piece, kinds[index], stars));
    }

    /** Every way to read the text. If there is none, this throws the objection to the likeliest. */
    readings(typed) {
      const texts = new Set(COMMAS.flatMap((commas) => PER_CENT.map((perCent) => perCent(commas(tidy(typed))))));
      const manners = PLAINLY_A_STAR.test(typed) ? [...STARS].reverse() : STARS;
      const found = [], objections = [];
      for (const [text, stars] of [...texts].flatMap((text) => manners.map((stars) => [text, stars]))) {
        try {
          found.push(this.parts(text, stars));
        } catch (error) {
          if (!(error instanceof Unreadable)) throw error;
          objections.push(error);
        }
      }
      if (!found.length) throw objections[0];
      return found;
    }

    /** Whether two numbers lie in the same or nearby intervals. */
    near(given, expected, tolerance) {
      const { steps, negligible } = this.key;
      const interval = (x) => Math.floor((Math.log(Math.abs(x)) * steps) / -Math.log1p(-tolerance));
      if (Math.abs(given) < negligible || Math.abs(expected) < negligible) {
        return Math.abs(given) < negligible && Math.abs(expected) < negligible;
      }
      return given > 0 === expected > 0 && Math.abs(interval(given) - interval(expected)) <= steps;
    }

    matches(part, expected) {
      if (typeof part === "string" || typeof expected === "string") return part === expected;
      const tolerance = kindOf(expected) === "number" ? this.key.tolerance : this.key.formula_tolerance;
      return Array.from({ length: this.key.points }).every((_, point) => {
        const given = ExerciseValues.value(part, (name) => this.meaning(name, point));
        return this.near(given, expected[point] ?? expected[0], tolerance);
      });
    }

    agreement(parts, expected) {
      return parts.length === expected.length ? parts.map((part, i) => this.matches(part, expected[i])) : [false];
    }

    /** The verdict on an answer that is the right one or a listed mistake. */
    known(parts) {
      const agrees = (expected) => this.agreement(parts, expected).every(Boolean);
      if (agrees(this.key.right)) return { outcome: "right", heading: "✓ Right." };
      const [, hint] = this.key.mistakes.find(([wrong]) => agrees(wrong)) ?? [];
      return hint === undefined ? null : { outcome: "wrong", heading: "Not yet.", hint };
    }

    /** Advice, if a part is not of the kind that is asked for. */
    wrongForm(part, kind) {
      if (kind === "word") return /^[\p{L}\d ,-]+$/u.test(part) && /\p{L}/u.test(part) ? null : `Give ${this.key.form}.`;
      const symbols = new Set(namesIn(part).filter((name) => !this.isConstant(name)));
      if (kind === "formula" && !symbols.size) return `Give ${this.key.form}. Leave the symbols in, not their values.`;
      if (kind === "number" && symbols.size) {
        return `Give ${this.key.form}. Put in the values of ${[...symbols].join(", ")}.`;
      }
      return null;
    }

    otherwise(parts) {
      const advice = parts.map((part, index) => this.wrongForm(part, kindOf(this.key.right[index]))).find(Boolean);
      if (advice) return { outcome: "unreadable", text: advice };
      const held = this.agreement(parts, this.key.right).filter(Boolean).length;
      const isOffered = (name) => this.key.offered.includes(name) || this.isConstant(name);
      const others = [...new Set(parts.flatMap(namesIn))].filter((name) => !isOffered(name));
      const text = [
        held ? `${held} of your ${parts.length} parts hold.` : "",
        others.length ? `You used ${others.join(", ")}, which this question does not offer.` : "",
      ].join(" ");
      return { outcome: "wrong", heading: "Not yet.", text, hint: this.key.hint };
    }

    /** The parts as TeX. Only letters and digits of a word are shown, so that it stays text. */
    tex(parts) {
      const shown = (part) => (typeof part === "string"
        ? `\\text{${part.replace(/[^\p{L}\d ,-]/gu, "?")}}`
        : tex(part, (name) => this.names[name].tex));
      return parts.map(shown).join(",\\quad ");
    }

    /** { outcome, heading, text, hint, reading }. The hint is HTML from the notebook, and the reading is TeX. */
    check(typed) {
      try {
        if (!typed.trim()) throw new Unreadable(`Type ${this.key.form} first.`);
        const readings = this.readings(typed);
        const parts = readings.find((each) => this.known(each)) ?? readings[0];
        return { ...(this.known(parts) ?? this.otherwise(parts)), reading: this.tex(parts) };
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        const needsNoName = error instanceof UnknownName && !this.key.offered.length;
        const text = needsNoName ? `Give ${this.key.form}, with no symbols or units.` : error.message;
        return { outcome: "unreadable", text };
      }
    }
  }

  return Judge;
})();
