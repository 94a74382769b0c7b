// Finds an exercise's symbols in what a student typed: β or beta, S₀ or S_0 or S0, and βSI as three of them.
const ExerciseNames = (() => {
  // In the order of Unicode, from α.
  const GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma " +
    "tau upsilon phi chi psi omega").split(" ");
  const SMALL_ALPHA = 0x3b1, CAPITAL_ALPHA = 0x391;
  const VARIANTS = { "ϑ": "vartheta", "φ": "varphi", "ϱ": "varrho", "ℓ": "ell" };

  function word(letter) {
    const code = letter.codePointAt(0), capital = GREEK[code - CAPITAL_ALPHA];
    return GREEK[code - SMALL_ALPHA] ?? (capital ? capital[0].toUpperCase() + capital.slice(1) : letter);
  }

  /** A name in plain letters and digits. */
  function spelled(name) {
    const letters = [...name].map((letter) => VARIANTS[letter] ?? word(letter.normalize("NFKC")));
    return letters.join("").replaceAll("_", "").replace("lamda", "lambda");
  }

  /** Ever looser ways to compare two names. The last lets θ stand for ϑ, where there is no θ. */
  const SPELLINGS = [(name) => name, spelled, (name) => spelled(name).replace(/^var/, "")];

  /** A function that gives the one of `names` that a text spells, if any. */
  function finder(names) {
    const tables = SPELLINGS.map((spell) => new Map(names.map((name) => [spell(name), name]).reverse()));
    return (text) => tables.map((table, index) => table.get(SPELLINGS[index](text))).find(Boolean);
  }

  /** The fewest names that spell `run`, and whether as few others would too. Null if none do. */
  function cut(run, find, longest) {
    const best = [{ names: [], ambiguous: false }]; // for each length of the run's beginning
    for (let end = 1; end <= run.length; end++) {
      for (let start = Math.max(0, end - longest); start < end; start++) {
        const name = best[start] && run[start] !== "_" && find(run.slice(start, end));
        if (!name) continue;
        const names = [...best[start].names, name], fewest = best[end]?.names.length ?? Infinity;
        if (names.length < fewest) best[end] = { names, ambiguous: best[start].ambiguous };
        else if (names.length === fewest) best[end].ambiguous = true;
      }
    }
    return best[run.length] ?? null;
  }

  /** A function that cuts a run of letters into names. Those `offered` beside the question are tried first. */
  function cutter(offered, all) {
    const finders = [finder(offered), finder(all)];
    const longest = Math.max(...all.map((name) => name.length)) + "var_".length;
    return (run) => {
      const whole = finders.map((find) => find(run)).find(Boolean);
      return whole ? { names: [whole] } : cut(run, finders[0], longest) ?? cut(run, finders[1], longest);
    };
  }

  return { cutter };
})();
