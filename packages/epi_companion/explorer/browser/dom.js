// Making elements and writing numbers. Text goes into the page as text, never as markup.

const SVG = "http://www.w3.org/2000/svg";

export function append(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  setAttributes(element, attributes);
  element.textContent = text;
  return parent.appendChild(element);
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

/**
 * Edits the text in place, and only if it differs, which spares the browser most of a layout. A search's highlights
 * or a translation may have split the text, and then it is replaced.
 */
export function setText(element, text) {
  const node = element.firstChild;
  if (!(node instanceof Text) || node.nextSibling) element.textContent = text;
  else if (node.data !== text) node.data = text;
}

export function appendButton(parent, text, action, attributes = {}) {
  const button = append(parent, "button", { type: "button", ...attributes }, text);
  button.addEventListener("click", action);
  return button;
}

/** A state's or parameter's letter, with its subscript. */
export function appendSymbol(parent, { symbol: [letter, subscript] }) {
  const element = append(parent, "i", {}, letter);
  if (subscript) append(element, "sub", {}, subscript);
}

/** A number to a few significant digits, in a form that can be typed back. */
export function rounded(value, digits = 4) {
  const short = Number(value.toPrecision(digits)),
    size = Math.abs(short);
  return size === 0 || (size >= 1e-4 && size < 1e7) ? String(short) : short.toExponential().replace("+", "");
}

/** A number as people type it: 0.5, 0,5, 1e-5 or 1/5.2. NaN unless it is finite, and `signed` or not negative. */
export function typedNumber(text, signed = false) {
  const parts = text.split("/").map((part) => part.trim().replaceAll("−", "-"));
  // In 1,000 the comma could as well part the thousands, so that is refused.
  const plain = parts.map((part) => (/^-?[1-9]\d{0,2},\d{3}$/.test(part) ? "" : part.replace(",", ".")));
  if (parts.length > 2 || !plain.every((part) => /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(part))) return NaN;
  const value = plain[0] / (plain[1] ?? 1);
  return Number.isFinite(value) && (signed || value >= 0) ? value : NaN;
}
