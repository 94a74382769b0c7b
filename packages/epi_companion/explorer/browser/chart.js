// One chart in SVG: axes that keep still, curves over their faint baselines, and a cursor.
//
// A picture is {curves, baseline, marks, x, y, xLabel, yLabel, summary}. A curve is {xs, ys, colour, dash}, a mark
// is {x, y, kind}, and x and y are the axes that would just hold the picture.

import { between, shareAlong, ticks, widened } from "./axes.js";
import { append, rounded, setAttributes, setText } from "./dom.js";

const GLIDE = 300; // milliseconds for the axes to reach a new range
const MARGINS = { left: 4.9, right: 1.6, top: 0.7, bottom: 3 }; // in em
const [DIGIT, LETTER, AXIS_TITLE] = [0.64, 0.54, 1.8]; // widths in em, to find room for long labels
const ON_PAPER = { width: 320, height: 240 }; // pixels; a printed chart is drawn at this size and then scaled
const FAR = 50; // chart heights; a point further off is drawn there, since browsers drop huge coordinates

export class Chart {
  constructor(figure) {
    const frame = (this.frame = append(figure, "div", { class: "epi-frame" }));
    this.svg = append(frame, "svg", { role: "img", tabindex: 0 });
    this.grid = append(this.svg, "g", { class: "epi-grid" });
    this.plot = append(this.svg, "svg"); // an inner svg clips what leaves it
    this.layers = {
      baseline: append(this.plot, "g", { class: "epi-baseline" }),
      curves: append(this.plot, "g", { class: "epi-curves" }),
    };
    this.marks = append(this.svg, "g");
    this.cursor = append(this.svg, "g", { class: "epi-cursor" });
    this.tip = append(frame, "div", { class: "epi-tip", role: "status", hidden: "" });
    this.warning = append(frame, "div", { class: "epi-off" });
    this.observer = new ResizeObserver(([{ contentRect }]) => this.resize(contentRect));
    this.followFrame();
  }

  /** Draw at the frame's size, now and whenever it changes. */
  followFrame() {
    this.observer.disconnect();
    this.observer.observe(this.frame);
  }

  /** A browser tells no sizes while it prints, nor any of a chart that has never been near the screen. */
  drawForPaper() {
    this.observer.disconnect();
    this.resize(ON_PAPER);
  }

  resize({ width, height }) {
    this.size = { width, height };
    this.em = parseFloat(getComputedStyle(this.svg).fontSize);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.drawnFrame = null;
    this.draw();
  }

  /** Choose the levels to label, and the plot's box, which leaves room for those labels. A hidden chart has no box. */
  layOut() {
    const { em, size } = this,
      height = size.height - (MARGINS.top + MARGINS.bottom) * em;
    this.levels = ticks(this.axes.y, Math.max(3, height / (1.9 * em)));
    const left = Math.max(MARGINS.left, ...this.levels.map((level) => AXIS_TITLE + DIGIT * rounded(level).length));
    const box = { x: left * em, y: MARGINS.top * em, width: size.width - (left + MARGINS.right) * em, height };
    this.box = box.width > 0 && height > 0 ? box : null;
    if (this.box)
      setAttributes(this.plot, { ...box, y: box.y - 2, height: height + 4, viewBox: `0 -2 ${box.width} ${height + 4}` });
  }

  /** Show a picture on the axes as they stand, or with `fresh` on its own. */
  show(picture, fresh) {
    this.picture = picture;
    cancelAnimationFrame(this.gliding);
    if (fresh || !this.axes) this.axes = { x: picture.x, y: picture.y };
    this.svg.setAttribute("aria-label", picture.summary);
    this.draw();
  }

  /** Glide to axes that hold the picture. They shrink only with `tight`. */
  refit(tight) {
    if (!this.picture) return;
    const from = this.axes,
      started = performance.now();
    const [x, y] = ["x", "y"].map((name) => (tight ? this.picture[name] : widened(from[name], this.picture[name])));
    if (JSON.stringify({ x, y }) === JSON.stringify(from)) return;
    const advance = () => {
      const abrupt = matchMedia("(prefers-reduced-motion: reduce)").matches;
      const share = abrupt ? 1 : Math.min(1, (performance.now() - started) / GLIDE);
      this.axes = { x: between(from.x, x, share), y: between(from.y, y, share) };
      this.draw();
      if (share < 1) this.gliding = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.gliding);
    advance();
  }

  /** Functions from values to pixels within the plot. */
  scales() {
    const across = shareAlong(this.axes.x),
      up = shareAlong(this.axes.y),
      { width, height } = this.box;
    const near = (share) => Math.max(-FAR, Math.min(FAR, share));
    return { x: (value) => width * near(across(value)), y: (value) => height * (1 - near(up(value))) };
  }

  draw() {
    if (!this.size || !this.picture) return;
    const { picture, axes } = this,
      frame = JSON.stringify([axes, picture.xLabel, picture.yLabel]);
    if (frame !== this.drawnFrame) this.layOut();
    if (!this.box) return;
    if (frame !== this.drawnFrame) this.drawGrid();
    if (frame !== this.drawnFrame || picture.baseline !== this.drawnBaseline) this.drawCurves("baseline");
    this.drawnFrame = frame;
    this.drawnBaseline = picture.baseline;
    this.drawCurves("curves");
    this.marks.replaceChildren();
    for (const mark of picture.marks) this.drawDot(this.marks, mark.x, mark.y, { class: `epi-mark epi-${mark.kind}` });
    const exceeds = (name) => picture[name].high > axes[name].high + 1e-9 * Math.abs(axes[name].high);
    setText(this.warning, exceeds("y") ? "↑ off the chart" : exceeds("x") ? "off the chart →" : "");
    this.afterDraw?.();
  }

  drawGrid() {
    const { box, em, grid, axes, picture } = this,
      { x, y } = this.scales(),
      bottom = box.y + box.height;
    grid.replaceChildren();
    for (const value of this.levels) {
      const level = box.y + y(value);
      append(grid, "line", { x1: box.x, x2: box.x + box.width, y1: level, y2: level });
      append(grid, "text", { x: box.x - 0.4 * em, y: level + 0.35 * em, "text-anchor": "end" }, rounded(value));
    }
    const room = em * (1.6 + 0.7 * rounded(axes.x.log ? 1e-4 : axes.x.high).length); // that one label needs
    for (const value of ticks(axes.x, Math.max(2.5, box.width / room))) {
      append(grid, "line", { x1: box.x + x(value), x2: box.x + x(value), y1: bottom, y2: bottom + 0.3 * em });
      append(grid, "text", { x: box.x + x(value), y: bottom + 1.3 * em, "text-anchor": "middle" }, rounded(value));
    }
    append(grid, "text", { x: box.x + box.width / 2, y: bottom + 2.6 * em, "text-anchor": "middle" }, picture.xLabel);
    const turned = `translate(${0.9 * em} ${box.y + box.height / 2}) rotate(-90)`;
    const fitting = Math.min(em, (box.height + 2 * box.y) / (LETTER * picture.yLabel.length));
    append(grid, "text", { transform: turned, "text-anchor": "middle", "font-size": fitting }, picture.yLabel);
  }

  drawCurves(name) {
    const layer = this.layers[name],
      curves = this.picture[name],
      scales = this.scales();
    if (layer.children.length !== curves.length) {
      layer.replaceChildren();
      for (const { colour, dash } of curves)
        append(layer, "path", {
          transform: "scale(0.1)",
          style: `--epi-own: ${colour}`,
          "stroke-dasharray": dash.map((length) => 25 * length).join(" "),
        });
    }
    curves.forEach((curve, index) => layer.children[index].setAttribute("d", outline(curve, scales)));
  }

  drawDot(layer, xValue, yValue, attributes) {
    const { box } = this,
      scales = this.scales(),
      x = scales.x(xValue),
      y = scales.y(yValue);
    const inside = x >= -1 && x <= box.width + 1 && y >= -1 && y <= box.height + 1;
    if (inside) append(layer, "circle", { cx: box.x + x, cy: box.y + y, r: 0.35 * this.em, ...attributes });
  }
}

/** A path in whole tenths of a pixel, which print far faster than decimals, without points that barely move. */
function outline({ xs, ys }, scales) {
  let path = "",
    lastX = Infinity,
    lastY = Infinity;
  for (let k = 0; k < xs.length; k++) {
    const x = Math.round(10 * scales.x(xs[k])),
      y = Math.round(10 * scales.y(ys[k]));
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < 10 && k < xs.length - 1) continue;
    path += `${k ? "L" : "M"}${x} ${y}`;
    lastX = x;
    lastY = y;
  }
  return path;
}
