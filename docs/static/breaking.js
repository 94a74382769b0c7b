// Where a formula in TeX may be broken across lines. MathJax 3 cannot break one itself.
const Breaking = (() => {
  // A sized delimiter and an environment's name stay with their commands.
  const TOKEN = /\\(?:left|right|middle|[bB]igg?[lrm]?)(?![a-zA-Z])\s*(?:\\[a-zA-Z]+|\\?.)|\\(?:begin|end)\{[^}]*\}|\\[a-zA-Z]+|\\?./gs;
  const OPENS = /^(\{|\\left\b|\\begin\b)/, CLOSES = /^(\}|\\right\b|\\end\b)/; // TeX needs both ends in one formula
  const OPENS_BRACKET = /^(\\[bB]igg?l?\s*)?([([]|\\\{)$/, CLOSES_BRACKET = /^(\\[bB]igg?r?\s*)?([)\]]|\\\})$/;
  const RELATION = /^([=<>]|\\(leq?|geq?|neq?|approx|equiv|to|in|iff|implies|Rightarrow|Longrightarrow|Longleftrightarrow))$/;
  const OPERATION = /^([+-]|\\pm|\\times|\\cdot)$/;
  const SPACE = /^(\s|\\[,;:! ]|\\q?quad)$/;
  const BINDS = /^([\^_,:]|\\not)$/; // what follows one of these is no place to break
  const DECLARATION = /\\(tag|color|over|rm|bf|it|cal|textstyle|scriptstyle)(?![a-zA-Z])/; // it reaches past any break
  const TALL = /\\(d?frac|sum|prod|int)(?![a-zA-Z])/;

  /** The tokens, each with the number of groups and of plain brackets around it. */
  function read(tex) {
    let groups = 0, brackets = 0;
    return (tex.match(TOKEN) ?? []).map((text) => {
      if (CLOSES.test(text)) groups--;
      else if (!groups && CLOSES_BRACKET.test(text)) brackets--;
      const token = { text, groups, brackets };
      if (OPENS.test(text)) groups++;
      else if (!groups && OPENS_BRACKET.test(text)) brackets++;
      return token;
    });
  }

  const join = (tokens) => tokens.map(({ text }) => text).join("");
  const isOperand = ({ text }) => ![RELATION, OPERATION, BINDS, OPENS_BRACKET].some((kind) => kind.test(text));
  const isSign = (token, last) => (RELATION.test(token.text) || OPERATION.test(token.text)) && isOperand(last);

  // Whether a line may begin at `token`, given the tokens before it, of which `last` is the last that is no space.
  // The best kind of place comes first.
  const PLACES = [
    (token, last, before) => /^\\q?quad$/.test(before.findLast(({ text }) => text.trim()).text),
    (token, last) => token.brackets <= 0 && last.text === ",",
    (token, last, before) => token.brackets <= 0 && RELATION.test(token.text) && isOperand(last) && before.some(({ text, groups }) => !groups && RELATION.test(text)),
    (token, last) => token.brackets <= 0 && isSign(token, last),
    (token, last) => token.brackets <= 0 && OPENS_BRACKET.test(token.text) && CLOSES_BRACKET.test(last.text),
    (token, last) => last.text === "," || isSign(token, last),
  ];

  function cut(tokens, allowed) {
    const pieces = [[]];
    for (const token of tokens) {
      const before = pieces.flat(), last = pieces.at(-1).findLast(({ text }) => !SPACE.test(text) && !/^[{}]$/.test(text));
      const end = before.findLast(({ text }) => !SPACE.test(text));
      if (last && !token.groups && !CLOSES.test(token.text) && !SPACE.test(token.text) && allowed(token, end, before)) {
        // An empty group keeps the space that TeX sets before a sign, and a thin space the one after a comma.
        if (end.text === ",") pieces.at(-1).push({ text: "\\," });
        pieces.push(isSign(token, end) ? [{ text: "{" }, { text: "}" }] : []);
      }
      pieces.at(-1).push(token);
    }
    return pieces.map(join);
  }

  /** The outermost \left( … \right) as brackets of a fixed size, which a line may end inside. */
  function loosened(tokens) {
    const [open, close] = TALL.test(join(tokens)) ? ["\\biggl", "\\biggr"] : ["\\bigl", "\\bigr"];
    return tokens.map(({ text, groups }) => (groups ? text : text.replace(/^\\left\b/, open).replace(/^\\right\b/, close))).join("");
  }

  /** The formula, cut at every place of the best kind that it has. One piece if it has none. */
  function pieces(tex) {
    if (DECLARATION.test(tex)) return [tex];
    const tokens = read(tex);
    for (const allowed of PLACES) {
      const found = cut(tokens, allowed);
      if (found.length > 1) return found;
    }
    const loose = loosened(tokens);
    const found = loose === tex || /\\begin|\\middle/.test(tex) ? [] : pieces(loose);
    return found.length > 1 ? found : [tex];
  }

  /** The rows of a formula that is one `aligned` or `gathered`, each as a list of its columns. Otherwise null. */
  function rows(tex) {
    const [, , body] = tex.match(/^\\begin\{(aligned|gathered|split)\}(.*)\\end\{\1\}$/s) ?? [];
    const tokens = read(body?.replace(/\\\\\[[^\]]*\]/g, "\\\\") ?? "");
    if (!body || tokens.some(({ groups }) => groups < 0)) return null;
    const found = [[""]];
    for (const { text, groups } of tokens) {
      if (!groups && text === "\\\\") found.push([""]);
      else if (!groups && text === "&") found.at(-1).push("");
      else found.at(-1)[found.at(-1).length - 1] += text;
    }
    return found.filter((row) => row.join("").trim());
  }

  return { pieces, rows };
})();
