// The outcome in words: R0 above the charts, and the stable state and the peak below them.

import { append, rounded, setText } from "./dom.js";

const EQUAL = 1e-9; // two values of R0 this close differ by rounding alone

const sideOfOne = (r0) => (Number.isNaN(r0) ? "none" : Math.abs(r0 - 1) < EQUAL ? "at" : r0 > 1 ? "above" : "below");
const attracts = ({ stability }) => stability === "stable" || stability === "family";

function kindOf(description, { endemic }) {
  return !description.states.some((state) => state.infected) ? "at rest" : endemic ? "endemic" : "disease-free";
}

/** What is stable, in a word or two and then in full. */
function stableText(description, resting) {
  if (description.timed) return ["none", "none, since the rates change with time."];
  const stable = resting.filter(attracts),
    kind = (point) => kindOf(description, point);
  if (stable.length) {
    const listed = stable.map((point) => {
      const values = point.state.flatMap((value, i) =>
        value === null ? [] : `${description.states[i].name}\u00a0=\u00a0${rounded(value)}`,
      );
      const bridge = point.stability === "family" ? ", one of many. This run ends at" : ",";
      return `${kind(point)}${bridge} ${values.join(", ")}`;
    });
    const choice = stable.length > 1 ? " The start decides which is reached." : "";
    return [[...new Set(stable.map(kind))].join(" or "), `${listed.join("; or ")}.${choice}`];
  }
  const undecided = resting.find(({ stability }) => stability === "undecided");
  if (undecided)
    return ["undecided", `undecided. The eigenvalues do not settle whether the ${kind(undecided)} state is stable.`];
  const spiral = resting.find(({ stability }) => stability === "spiral");
  return [
    "none found",
    spiral ? `none found. The ${kind(spiral)} state is unstable: swings around it grow.` : "none found.",
  ];
}

function peakText(description, { value, day, place }) {
  const amount = `${rounded(value)} ${description.states[description.peak[0]].unit}`.trim();
  if (place === "end") return `none so far. It is highest at the end: ${amount} on day ${rounded(day)}.`;
  return place === "start" ? `${amount} on day 0, the start.` : `${amount} on day ${rounded(day, 3)}.`;
}

/** A badge such as "R₀: 1.35, above 1". Returns the function that shows a value in it. */
function badge(parent, label) {
  const element = append(parent, "span", { class: "epi-badge" });
  const number = append(element, "b"),
    side = append(element, "small");
  return (r0) => {
    element.dataset.side = sideOfOne(r0);
    setText(number, `${label}: ${Number.isNaN(r0) ? "none" : r0 === Infinity ? "∞" : rounded(r0)}`);
    setText(side, Number.isNaN(r0) ? "" : ` ${sideOfOne(r0)} 1`);
  };
}

function fact(parent, label) {
  const line = append(parent, "p");
  append(line, "b", {}, `${label}: `);
  return append(line, "span");
}

/** Fill the headline and the facts. Returns the function that shows an outcome in them. */
export function makeReadouts(headline, facts, description) {
  const showR0 = badge(headline, description.r0Label);
  const showPrinted = description.printed && badge(headline, "Printed R₀");
  const verdict = append(headline, "span", { class: "epi-verdict" });
  const stable = fact(facts, "Stable state");
  const peak = fact(facts, `Peak of ${description.peak.map((i) => description.states[i].name).join(" + ")}`);
  for (const remark of description.remarks) append(facts, "p", { class: "epi-remark" }, remark);

  return (outcome) => {
    showR0(outcome.r0);
    showPrinted?.(outcome.printed);
    const [word, sentence] = outcome.failure ? [] : stableText(description, outcome.resting);
    const standing = description.timed ? "Rates change with time" : `Stable: ${word}`;
    setText(verdict, outcome.failure ? "Not redrawn" : standing);
    setText(stable, sentence ?? "not known.");
    setText(peak, outcome.failure ? "not known." : peakText(description, outcome.peak));
  };
}
