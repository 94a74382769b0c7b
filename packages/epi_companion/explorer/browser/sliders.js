// One row for each slider: its name, a box to type its value in, its unit, and a track.
//
// A track only has a position, from 0 to STOPS. The value is kept apart from it, so that a track never
// rounds or clamps what a preset, a link or the reader gave.

import { append, appendSymbol, rounded, setAttributes, setText, typedNumber } from "./dom.js";

const STOPS = 1000; // as in widget.py
const SLIDER_KEYS = {
  ArrowRight: 0.01,
  ArrowUp: 0.01,
  ArrowLeft: -0.01,
  ArrowDown: -0.01,
  PageUp: 0.1,
  PageDown: -0.1,
  End: 1,
  Home: -1,
};
const ZERO_STOP = 0.01; // the share of a logarithmic track that stands for zero, if its range begins there

const withinTrack = (share) => Math.max(0, Math.min(1, share));

/** Conversions between a value and its share of the way along the track. `floor` is where a log scale begins. */
function sliderScale({ min, max, floor }) {
  if (floor === null)
    return { share: (value) => (value - min) / (max - min), value: (share) => min + share * (max - min) };
  const first = min < floor ? ZERO_STOP : 0,
    span = Math.log(max / floor) / (1 - first);
  return {
    share: (value) => (value < floor ? 0 : first + Math.log(value / floor) / span),
    value: (share) => (share < first / 2 ? min : floor * Math.exp(Math.max(0, share - first) * span)),
  };
}

/** The browser's own slider as a track: {handle, place}. It calls `moved` with each new position. */
export function rangeTrack(parent, _index, moved) {
  const handle = append(parent, "input", { type: "range", min: 0, max: STOPS });
  handle.addEventListener("input", () => moved(handle.valueAsNumber));
  return { handle, place: (position) => (handle.value = position) };
}

/** A box for a number. `accept` gets each one that is typed, and may refuse it with false. Returns how to fill it. */
export function numberBox(parent, label, accept, complain = () => {}) {
  // It has no name, because Sphinx's search empties any input called q.
  const box = append(parent, "input", {
    type: "text",
    class: "epi-number",
    "aria-label": label,
    autocomplete: "off",
    spellcheck: false,
  });
  let shown;
  function read() {
    // What the box shows is rounded, and must not replace the value.
    const value = box.value === shown.text ? shown.value : typedNumber(box.value, true);
    if (!Number.isNaN(value) && accept(value) !== false) return;
    box.setAttribute("aria-invalid", true);
    complain();
  }
  box.addEventListener("change", read);
  box.addEventListener("keydown", (event) => event.key === "Enter" && read()); // JupyterLab cancels what Enter would do
  return (value) => {
    shown = { value, text: rounded(value, 6) };
    box.value = shown.text;
    box.removeAttribute("aria-invalid");
  };
}

function rangeNote({ min, max, note }, value) {
  return value < min || value > max ? `Used as given, beyond the slider's ${rounded(min)} to ${rounded(max)}.` : note;
}

/** Add a slider's row. `change` gets each new value. Returns the function that shows a value. */
export function sliderRow(parent, slider, makeTrack, change) {
  const row = append(parent, "div", { class: "epi-slider" }),
    scale = sliderScale(slider);
  const name = append(row, "span", { class: "epi-name" }),
    label = [slider.symbol.join(""), slider.meaning].filter(Boolean).join(", ");
  appendSymbol(name, slider);
  name.append(` ${slider.meaning}`);
  const accept = (value) => (slider.signed || value >= 0) && change(value);
  const complain = () =>
    setText(note, `Type a number${slider.signed ? "" : " that is not negative"}, such as 0.5, 1e-5 or 1/7.`);
  const showNumber = numberBox(row, `Value of ${label}`, accept, complain),
    rail = append(row, "div", { class: "epi-track" });
  append(
    row,
    "span",
    { class: "epi-unit" },
    [slider.unit.replace(/^1\//, "/"), slider.floor === null ? "" : "log scale"].filter(Boolean).join(" · "),
  );
  const note = append(row, "span", { class: "epi-note", role: "status" });
  let current = slider.min;
  const position = () => Math.round(STOPS * withinTrack(scale.share(current)));
  const slideTo = (share) => {
    const value = Number(scale.value(share).toPrecision(slider.floor === null ? 6 : 3));
    change(share <= 0 ? slider.min : share >= 1 ? slider.max : Math.max(slider.min, Math.min(slider.max, value)));
  };
  const track = makeTrack(rail, slider.row, (to) => to !== position() && slideTo(to / STOPS));
  track.handle.setAttribute("aria-label", label);

  // A key moves from the value itself, by the same share of the track in JupyterLab and on the site.
  function press(event) {
    if (!Object.hasOwn(SLIDER_KEYS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    slideTo(withinTrack(withinTrack(scale.share(current)) + SLIDER_KEYS[event.key]));
  }
  rail.addEventListener("keydown", press, { capture: true });

  return (value) => {
    current = value;
    showNumber(value);
    track.place(position());
    setAttributes(track.handle, { "aria-valuetext": `${rounded(value)} ${slider.unit}`.trim() });
    setText(note, rangeNote(slider, value));
  };
}
