// Typesets each formula when it comes near the screen, and all of them before printing.
// A formula too wide for a phone is set in pieces, which the browser wraps like words where it must.
const Formulas = (() => {
  const NEAR = "50% 0px"; // half a screen above and below
  // In ex, the unit of MathJax's pictures: the width of a 390 px phone within a claim's box, and of a table's column.
  const DISPLAY_ROOM = 40, INLINE_ROOM = 22;
  const SMALLEST = 0.7; // a piece that cannot be broken shrinks to this share of its size, and then scrolls

  const waiting = new Map(); // by paragraph, row or other block: its formulas that are not typeset yet
  const pictures = new Map(); // by TeX, since about half of a page's formulas are repeats

  function element(className, ...children) {
    const made = Object.assign(document.createElement("span"), { className });
    made.append(...children);
    return made;
  }

  function picture(tex, displayed) {
    const source = displayed ? `\\displaystyle ${tex}` : tex;
    if (!pictures.has(source)) {
      const container = MathJax.tex2svg(source, { display: false });
      container.firstChild.style.minWidth = `${SMALLEST * widthOf(container)}ex`;
      pictures.set(source, container);
    }
    return pictures.get(source).cloneNode(true);
  }

  const widthOf = (container) => parseFloat(container.firstChild.getAttribute("width"));

  /** Elements that show `tex`. In a display, each group of pieces stays on one line if it can. */
  function breakable(tex, displayed, room, whole = picture(tex, displayed)) {
    const pieces = widthOf(whole) > room ? Breaking.pieces(tex) : [tex];
    if (pieces.length === 1) return [whole];
    const shown = pieces.flatMap((piece) => breakable(piece, displayed, room));
    return displayed ? [element("math-group", ...shown)] : shown;
  }

  /** Aligned rows as a grid, whose right sides can wrap. Further columns follow on in the same row. */
  function grid(rows) {
    const cells = rows.flatMap(([left, ...rest]) => {
      const right = rest.map((column, index) => (index % 2 ? `\\qquad ${column}` : `{}${column}`)).join("");
      if (!right) return [element("math-row", ...breakable(left, true, DISPLAY_ROOM))];
      return [element("math-left", picture(left, true)), element("math-right", ...breakable(right, true, DISPLAY_ROOM / 2))];
    });
    return element("math-rows", ...cells);
  }

  function display(source) {
    const tex = source.replace(/^\\displaystyle\b/, "").trim();
    const whole = picture(tex, true), rows = widthOf(whole) > DISPLAY_ROOM && Breaking.rows(tex);
    return rows ? [grid(rows)] : breakable(tex, true, DISPLAY_ROOM, whole);
  }

  /** Take what matches `pattern` out of the text beside a formula. */
  function take(neighbour, pattern) {
    const [found = ""] = (neighbour?.nodeType === Node.TEXT_NODE && neighbour.data.match(pattern)) || [];
    if (found) neighbour.data = neighbour.data.replace(pattern, "");
    return found;
  }

  /** The punctuation on both sides is tied to the formula, so that no line begins with a full stop. */
  function inline(formula, source) {
    const displayed = source.startsWith("\\displaystyle");
    const shown = breakable(source.replace(/^\\displaystyle\b/, ""), displayed, INLINE_ROOM);
    const before = take(formula.previousSibling, /[([“]+$/), after = take(formula.nextSibling, /^[.,;:?!)\]”]+/);
    if (before) shown.unshift(element("math-tied", before, shown.shift()));
    if (after) shown.push(element("math-tied", shown.pop(), after));
    return shown;
  }

  /** Typeset `tex` in this element now, in place of what it holds. MathJax must have started. */
  function show(formula, tex) {
    const source = (formula.dataset.tex = tex.trim());
    formula.replaceChildren(...(formula.matches("div") ? display(source) : inline(formula, source)));
  }

  function typeset(block) {
    for (const formula of waiting.get(block) ?? []) show(formula, formula.textContent);
    waiting.delete(block);
  }

  function start() {
    document.head.append(MathJax.svgStylesheet());
    for (const formula of document.querySelectorAll(".math")) {
      const block = formula.closest("div.math, p, li, tr, h1, h2, h3, h4") ?? formula;
      waiting.set(block, [...(waiting.get(block) ?? []), formula]);
    }
    const observer = new IntersectionObserver((entries) => {
      const near = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
      near.forEach((block) => observer.unobserve(block));
      if (near.length) Place.keeping(() => near.forEach(typeset));
    }, { rootMargin: NEAR });
    for (const block of waiting.keys()) observer.observe(block);
    addEventListener("beforeprint", () => Place.keeping(() => [...waiting.keys()].forEach(typeset)));
  }

  window.MathJax = {
    // Only the parts that are used, since starting the whole costs more than typesetting a screenful.
    loader: {
      paths: { mathjax: new URL("mathjax", document.currentScript.src).href },
      load: ["input/tex-base", "[tex]/ams", "[tex]/boldsymbol", "output/svg", "a11y/assistive-mml"],
    },
    tex: { packages: ["base", "ams", "boldsymbol"] },
    svg: { fontCache: "none" }, // so that a picture holds no ids, and can be copied
    startup: {
      typeset: false,
      pageReady: async () => start(),
    },
  };

  return { show };
})();
