// The search page. Sphinx's own finds whole pages, drops the 5 of "Theorem 5", and can show no excerpt from disk.
// PASSAGES is written by tools/site/search.py. `Stemmer` and `stopwords` are Sphinx's.
(() => {
  const BEFORE = 10, LENGTH = 40; // words of an excerpt: before the first match, and in all
  const MOST_MATCHES = 5; // in a passage's text, that count towards its rank

  /** The words in lower case, with a space on each side of each. R₀, R_0 and R0 become one word. */
  function simplified(text) {
    const joined = text.normalize("NFKC").toLowerCase().replace(/(\b[a-z])_\{?/g, "$1");
    return ` ${(joined.match(/[\p{L}\p{N}]+(\.\d+)*/gu) ?? []).join(" ")} `;
  }

  /** A pattern for one word of the query. A long word finds its other forms, and a short one or a number only itself. */
  function formsOf(word) {
    if (word.length < 3 || /\d/.test(word)) return word.replaceAll(".", "\\.");
    return `(${word}|${new Stemmer().stemWord(word)})\\S*`;
  }

  const patternFor = (words) => new RegExp(` ${words.map(formsOf).join(" ")}(?= )`, "g");
  const count = (pattern, text) => text.match(pattern)?.length ?? 0;

  /** The query's terms, each a list of words. A number stays with the word before it. */
  function termsOf(words) {
    const terms = (words.join(" ").match(/\S+( \d\S*)?/g) ?? []).map((term) => term.split(" "));
    const telling = terms.filter((term) => !stopwords.has(term.join(" ")));
    return telling.length ? telling : terms;
  }

  /** How well a passage matches, or 0. A term may be met by the page's title, as the Ega of "Ega Hopf" is. */
  function score(passage, patterns, phrase) {
    const [title, heading, text] = [passage.title, passage.heading, passage.paragraphs.flat().join(" ")].map(simplified);
    if (!patterns.length || !patterns.every((pattern) => count(pattern, title + heading + text))) return 0;
    const weight = (pattern) => 2 * MOST_MATCHES * Math.min(1, count(pattern, heading)) + Math.min(MOST_MATCHES, count(pattern, text));
    return [...patterns.filter((pattern) => !count(pattern, title)), phrase].reduce((sum, pattern) => sum + weight(pattern), 0);
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  /** A paragraph is text and TeX by turns. Its words, each with the space after it, and its formulas. */
  function piecesOf(paragraph) {
    return paragraph.flatMap((part, index) =>
      index % 2 ? [{ text: part, formula: true }] : (part.match(/\s*\S+\s*|\s+/g) ?? []).map((text) => ({ text })),
    );
  }

  /** The words around the first match in the paragraph that matches best. */
  function excerpt({ paragraphs }, terms, patterns) {
    const met = (paragraph) => patterns.filter((pattern) => count(pattern, simplified(paragraph.join(" ")))).length;
    const pieces = piecesOf([...paragraphs].sort((a, b) => met(b) - met(a))[0] ?? []);
    const marked = new Set();
    pieces.forEach((_, index) => terms.forEach(({ length }, term) => {
      const run = pieces.slice(index, index + length);
      if (count(patterns[term], simplified(run.map(({ text }) => text).join(" ")))) run.forEach((piece) => marked.add(piece));
    }));
    const start = Math.max(0, pieces.findIndex((piece) => marked.has(piece)) - BEFORE);
    const shown = pieces.slice(start, start + LENGTH).map((piece) => {
      if (piece.formula) return element("span", { className: "math" }, piece.text);
      return marked.has(piece) ? element("mark", {}, piece.text) : piece.text;
    });
    return element("p", {}, start ? "… " : "", ...shown, start + LENGTH < pieces.length ? " …" : "");
  }

  function show(query) {
    const words = simplified(query).split(" ").filter(Boolean), terms = termsOf(words);
    const patterns = terms.map(patternFor), phrase = patternFor(words);
    const found = PASSAGES.map((passage) => ({ ...passage, score: score(passage, patterns, phrase) }))
      .filter((passage) => passage.score > 0)
      .sort((a, b) => b.lesson - a.lesson || b.score - a.score);
    // Sphinx marks these words on the page. It would mark a short one inside every other word.
    const highlight = new URLSearchParams({ highlight: terms.flat().filter((word) => word.length > 3).join(" ") });
    const items = found.map((passage) => {
      const link = element("a", { href: `${passage.page}?${highlight}#${passage.anchor}` }, passage.heading);
      const source = element("small", {}, passage.title === passage.heading ? "" : passage.title);
      return element("li", {}, link, source, excerpt(passage, terms, patterns));
    });
    const summary = ["No section has all of those words.", "One result."][found.length] ?? `${found.length} results.`;
    document.getElementById("search-results").append(element("p", { role: "status" }, summary), element("ol", {}, ...items));
  }

  const query = new URLSearchParams(location.search).get("q") ?? "";
  document.querySelector(".bd-search-container input").value = query;
  if (query.trim()) show(query);
})();
