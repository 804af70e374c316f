// Draws one panel of scene.py as SVG, and reports gestures on its handles. No mathematics of the
// course lives here.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// ---- Text

const escape = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const SCRIPT = /([_^])\{([\p{L}\p{N}+−,|*-]+)\}/gu;

const MINUS = /(?<![\p{L}\p{N})-])-(?=\d)|(?<=\de)-(?=\d)/gu; // as in picture.py

const scripted = (markup) =>
  markup.replace(MINUS, "−").replace(SCRIPT, (_, kind, inner) =>
    kind === "_" ? `<sub>${inner}</sub>` : `<sup>${inner}</sup>`,
  );

const html = (text) => scripted(escape(text));

function svgText(text, x, y, anchor, extra = "") {
  const content = escape(text).replace(MINUS, "−").replace(SCRIPT, (_, kind, inner) => {
    const shift = kind === "_" ? 0.3 : -0.45;
    const back = `<tspan dy="${-0.75 * shift}em">&#8203;</tspan>`;
    return `<tspan dy="${shift}em" font-size="75%">${inner}</tspan>${back}`;
  });
  return `<text x="${x}" y="${y}" dy="0.34em" text-anchor="${anchor}" ${extra}>${content}</text>`;
}

function element(parent, className, tag = "div") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

// Leaves the page alone when nothing changed, which spares the browser a layout.
function fill(node, markup) {
  if (node.markup === markup) return false;
  node.innerHTML = node.markup = markup;
  return true;
}

// Fills one SVG group for each part. Most parts, the costly labels among them, outlast a drag.
function fillEach(parent, parts) {
  while (parent.children.length > parts.length) parent.lastChild.remove();
  while (parent.children.length < parts.length) parent.insertAdjacentHTML("beforeend", "<g></g>");
  parts.forEach((part, k) => fill(parent.children[k], part));
}

// ---- Axes

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function ticks([low, high], count, given, whole) {
  if (given) return given.filter(([at]) => at >= low && at <= high);
  const rough = (high - low) / Math.max(count, 2.5);
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  // A lone tick would give no scale, so take a finer step until there are two.
  const fits = (step) => Math.floor(high / step + 1e-9) > Math.ceil(low / step - 1e-9);
  const steps = [10, 5, 2, 1, 0.5].map((k) => k * power);
  const roomy = steps.findLast((step) => step >= rough * 0.8);
  let step = steps.find((step) => step <= roomy && fits(step)) ?? roomy;
  if (whole) step = Math.max(step, 1);
  const found = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + step * 1e-9; k++) {
    const at = Number((k * step).toPrecision(12));
    const extreme = at !== 0 && (Math.abs(at) >= 1e6 || Math.abs(at) < 1e-4);
    const label = extreme ? at.toExponential().replace("+", "") : String(at);
    if (found.push([at, label.replaceAll("-", "−")]) > 40) break;
  }
  return found;
}

// Where the axes lie in a box of this size, and the maps between data and pixels.
function frameOf(panel, width, height, em) {
  const { xlim, ylim } = panel;
  const top = 0.5 * em;
  let h = Math.max(height - top - (panel.xlabel ? 2.5 : 1.5) * em, 10);
  const yticks = ticks(ylim, h / ((panel.equal ? 3.6 : 2.2) * em), panel.yticks);
  const letters = Math.max(2.6, ...yticks.map(([, label]) => label.length - 0.4 * label.includes(".")));
  const gutter = (0.62 * letters + 0.7) * em;
  const left = gutter + (panel.ylabel ? 1.2 * em : 0);
  let w = Math.max(width - left - 1.35 * em, 10); // room for half of a last tick such as 2000
  if (panel.equal) {
    const unit = Math.min(w / (xlim[1] - xlim[0]), h / (ylim[1] - ylim[0]));
    [w, h] = [unit * (xlim[1] - xlim[0]), unit * (ylim[1] - ylim[0])];
  }
  const xticks = ticks(xlim, w / (3.6 * em), panel.xticks, panel.whole);
  // Browsers drop paths with huge coordinates, which an explosive series would give.
  const pixel = (value) => Math.round(clamp(value, -1e5, 1e5) * 10) / 10;
  return {
    ...{ left, top, w, h, width, em, gutter, xticks, yticks },
    x: (x) => pixel(left + ((x - xlim[0]) / (xlim[1] - xlim[0])) * w),
    y: (y) => pixel(top + ((ylim[1] - y) / (ylim[1] - ylim[0])) * h),
    data: (px, py) => [
      xlim[0] + clamp((px - left) / w, 0, 1) * (xlim[1] - xlim[0]),
      ylim[1] - clamp((py - top) / h, 0, 1) * (ylim[1] - ylim[0]),
    ],
  };
}

function xAxis(panel, f) {
  const bottom = f.top + f.h;
  let lines = `M${f.left},${f.top}V${bottom}h${f.w}`;
  // A long label moves over, and then shrinks, to stay inside its panel.
  const length = 0.54 * f.em * panel.xlabel.length;
  const half = Math.min(length, f.width) / 2;
  const middle = clamp(f.left + f.w / 2, half, f.width - half);
  const size = length > f.width ? `font-size="${(100 * f.width) / length}%"` : "";
  let words = svgText(panel.xlabel, middle, bottom + 1.9 * f.em, "middle", size);
  for (const [at, label] of panel.marks.length ? f.xticks : []) {
    lines += `M${f.x(at)},${bottom}v4`;
    words += svgText(label, f.x(at), bottom + 0.9 * f.em, "middle");
  }
  return `<path class="arma-axis" d="${lines}"/>${words}`;
}

function yAxis(panel, f) {
  const turn = `transform="translate(${f.left - f.gutter - 0.5 * f.em},${f.top + f.h / 2}) rotate(-90)"`;
  let lines = "";
  let words = svgText(panel.ylabel, 0, 0, "middle", turn);
  for (const [at, label] of panel.marks.length ? f.yticks : []) {
    lines += `M${f.left},${f.y(at)}h-4`;
    words += svgText(label, f.left - 6, f.y(at), "end");
  }
  if (panel.marks.length && panel.ylim[0] < 0 && panel.ylim[1] > 0) {
    words += `<path class="arma-zero" d="M${f.left},${f.y(0)}h${f.w}"/>`;
  }
  return `<path class="arma-axis" d="${lines}"/>${words}`;
}

// ---- Marks

function symbol(shape, x, y, r) {
  const d = 1.3 * r;
  const a = 0.62 * r;
  return {
    circle: () => `M${x - r},${y}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
    square: () => `M${x - 0.9 * r},${y - 0.9 * r}h${1.8 * r}v${1.8 * r}h${-1.8 * r}z`,
    diamond: () => `M${x - d},${y}l${d},${-d}l${d},${d}l${-d},${d}z`,
    triangle: () => `M${x},${y - d}l${d},${2.1 * r}h${-2 * d}z`,
    cross: () =>
      `M${x},${y - a / 1.5}l${a},${-a}l${a / 1.5},${a / 1.5}l${-a},${a}l${a},${a}` +
      `l${-a / 1.5},${a / 1.5}l${-a},${-a}l${-a},${a}l${-a / 1.5},${-a / 1.5}l${a},${-a}` +
      `l${-a},${-a}l${a / 1.5},${-a / 1.5}z`,
  }[shape]();
}

// Joins what `piece` makes of each point; it also learns whether a gap came before the point.
function trace(mark, f, piece) {
  let path = "";
  let gap = true;
  mark.x.forEach((x, k) => {
    const missing = x === null || (mark.y[k] ?? null) === null;
    if (!missing) path += piece(f.x(x), f.y(mark.y[k]), gap);
    gap = missing;
  });
  return path;
}

const polyline = (mark, f) => trace(mark, f, (x, y, gap) => `${gap ? "M" : "L"}${x},${y}`);
const solid = (d) => `<path d="${d}" fill="currentColor"/>`;
const stroked = (d, width, dashed) =>
  `<path d="${d}" fill="none" stroke="currentColor" stroke-width="${width}"` +
  ` stroke-linejoin="round"${dashed ? ` stroke-dasharray="${3 * width + 1} ${2 * width + 1}"` : ""}/>`;

// Sizes in a scene are for 14-pixel type, and grow with the type on a slide.
const MARKS = {
  line: (m, f, zoom) => stroked(polyline(m, f), m.width * zoom, m.dashed),
  area: (m, f) => solid(polyline(m, f)),
  points(m, f, zoom) {
    const d = trace(m, f, (x, y) => symbol(m.shape, x, y, m.size * zoom));
    return m.hollow ? stroked(d, 1.6 * zoom) : solid(d);
  },
  stems(m, f, zoom) {
    const r = clamp((0.3 * f.w) / m.x.length, 1.5, 3.5 * zoom);
    const stalks = trace(m, f, (x, y) => `M${x},${f.y(0)}V${y}`);
    return stroked(stalks, 0.65 * r) + solid(trace(m, f, (x, y) => symbol("circle", x, y, r)));
  },
  bars(m, f) {
    const w = Math.max(f.x(m.x[0] + m.width) - f.x(m.x[0]), 1);
    return solid(trace(m, f, (x, y) => `M${x - w / 2},${f.y(0)}V${y}h${w}V${f.y(0)}z`));
  },
  rule(m, f, zoom) {
    const upright = m.x.map((x) => (x === null ? "" : `M${f.x(x)},${f.top}v${f.h}`));
    const level = m.y.map((y) => (y === null ? "" : `M${f.left},${f.y(y)}h${f.w}`));
    return stroked([...upright, ...level].join(""), m.width * zoom, m.dashed);
  },
  text: (m, f) => svgText(m.text, f.x(m.x[0]), f.y(m.y[0]), m.anchor, 'class="arma-words"'),
  handle: () => "",
};

const painted = (mark, content) =>
  `<g data-mark="${mark.kind}" style="color:var(--arma-${escape(mark.color)})"` +
  ` opacity="${mark.opacity}">${content}</g>`;

function legendEntry(mark) {
  const dot = symbol(mark.shape ?? "circle", 10, 7, 4.5);
  let key = mark.hollow ? stroked(dot, 1.6) : solid(dot);
  if (mark.kind === "line" || mark.kind === "rule") key = stroked("M0,7h20", 2, mark.dashed);
  if (mark.kind === "area" || mark.kind === "bars") key = solid("M2,1h16v12h-16z");
  if (mark.kind === "stems") key = stroked("M10,14V4", 2) + solid(symbol("circle", 10, 4, 3.5));
  const picture = `<svg viewBox="0 0 20 14" aria-hidden="true">${painted(mark, key)}</svg>`;
  return `<span class="arma-key">${picture}${html(mark.label)}</span>`;
}

// ---- Panels

class PanelView {
  constructor(grid, name, post) {
    this.post = post;
    this.node = element(grid, "arma-panel");
    this.node.dataset.panel = name;
    this.head = element(this.node, "arma-head");
    this.plot = element(this.node, "arma-plot");
    this.canvas = element(this.plot, "arma-canvas");
    this.note = element(this.plot, "arma-note");
    this.handles = new Map();
    this.clip = `arma-clip-${Math.random().toString(36).slice(2)}`;
    this.canvas.innerHTML =
      `<svg width="100%" height="100%" aria-hidden="true">` +
      `<g></g><g clip-path="url(#${this.clip})"></g></svg>`;
    [this.axes, this.marks] = this.canvas.firstChild.children;
    this.sizer = new ResizeObserver(([{ contentRect }]) => {
      const em = parseFloat(getComputedStyle(this.canvas).fontSize);
      this.size = contentRect.width ? [contentRect.width, contentRect.height, em] : null;
      this.draw();
    });
    this.sizer.observe(this.plot);
    this.plot.addEventListener("pointerdown", (event) => this.press(event));
    // A pointermove waits for the next frame, which Python could have spent on the answer.
    for (const moved of ["pointerrawupdate", "pointermove"]) {
      this.plot.addEventListener(moved, (event) => this.move(event));
    }
    this.plot.addEventListener("lostpointercapture", (event) => this.release(event));
  }

  show(panel) {
    this.panel = panel;
    const keys = panel.marks.filter((mark) => mark.label).map(legendEntry);
    fill(this.head, `<span class="arma-title">${html(panel.title)}</span>${keys.join("")}`);
    fill(this.note, panel.note && `<span>${html(panel.note)}</span>`);
    this.draw();
  }

  draw() {
    if (!this.size || !this.panel) return;
    const { panel } = this;
    const f = (this.frame = frameOf(panel, ...this.size));
    const box = `x="${f.left}" y="${f.top}" width="${f.w}" height="${f.h}"`;
    fillEach(this.axes, [
      `<clipPath id="${this.clip}"><rect ${box}/></clipPath>`,
      `<rect ${box} fill="none" data-limits="${[...panel.xlim, ...panel.ylim]}"/>`,
      xAxis(panel, f),
      yAxis(panel, f),
    ]);
    fillEach(this.marks, panel.marks.map((m) => painted(m, MARKS[m.kind](m, f, f.em / 14))));
    this.drawHandles(panel.marks.filter((mark) => mark.kind === "handle"));
  }

  // Handles are kept from scene to scene, since the keyboard focus lives on them.
  drawHandles(marks) {
    const f = this.frame;
    this.anywhere = marks.find((mark) => mark.anywhere)?.name;
    this.plot.classList.toggle("arma-anywhere", this.anywhere !== undefined);
    for (const mark of marks) {
      const node = this.handles.get(mark.name) ?? this.addHandle(mark.name);
      const [x, y] = [f.x(mark.x[0]), f.y(mark.y[0])];
      node.at = [clamp(x, f.left, f.left + f.w), clamp(y, f.top, f.top + f.h)];
      node.style.transform = `translate(${node.at[0]}px, ${node.at[1]}px)`;
      node.classList.toggle("arma-beyond", Math.hypot(x - node.at[0], y - node.at[1]) > 1);
      node.classList.toggle("arma-selected", mark.selected);
      Object.assign(node.dataset, { x: mark.x[0], y: mark.y[0] });
      const place = [mark.x[0], mark.y[0]].map((value) => Number(value?.toPrecision(3)));
      node.ariaLabel = `${mark.description || mark.name} at ${place.join(", ")}. Arrow keys move it.`;
      const d = symbol(mark.shape, 0, 0, mark.hollow ? 9.5 : 7.5);
      const glyph = painted(mark, mark.hollow ? stroked(d, 3) : solid(d));
      fill(node, `<svg viewBox="-16 -16 32 32">${glyph}</svg>`);
    }
    for (const [name, node] of this.handles) {
      if (marks.some((mark) => mark.name === name)) continue;
      const focused = node === document.activeElement;
      this.handles.delete(name);
      if (focused) this.handles.get(marks.at(-1)?.name)?.focus({ preventScroll: true });
      node.remove();
    }
  }

  addHandle(name) {
    const node = element(this.plot, "arma-handle");
    Object.assign(node, { tabIndex: 0, role: "application" });
    node.dataset.handle = name;
    node.addEventListener("focus", () => this.held || this.post("grab", name));
    node.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const steps = ARROWS[event.key]?.map((step) => step * (event.shiftKey ? 5 : 1));
      if (steps) this.post("nudge", name, ...steps);
      else if (event.key === "Delete" || event.key === "Backspace") this.post("delete", name);
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
    this.handles.set(name, node);
    return node;
  }

  pointer(event) {
    const box = this.plot.getBoundingClientRect();
    const zoom = box.width / this.size[0];
    return [(event.clientX - box.left) / zoom, (event.clientY - box.top) / zoom];
  }

  press(event) {
    if (event.button || this.held) return;
    const onHandle = event.target.closest("[data-handle]") !== null;
    if (!onHandle && this.anywhere === undefined) return;
    const [x, y] = this.pointer(event);
    // Handles overlap, so take the nearest; of two in one place, the one drawn on top.
    const distance = (node) => Math.round(Math.hypot(node.at[0] - x, node.at[1] - y));
    const nearest = (best, node) => (distance(node) <= distance(best) ? node : best);
    const node = onHandle
      ? [...this.handles.values()].reduce(nearest)
      : this.handles.get(this.anywhere);
    const offset = onHandle ? [node.at[0] - x, node.at[1] - y] : [0, 0];
    this.held = { name: node.dataset.handle, pointer: event.pointerId, offset };
    event.preventDefault();
    this.plot.setPointerCapture(event.pointerId);
    this.plot.classList.add("arma-dragging");
    node.focus({ preventScroll: true });
    this.post("grab", this.held.name);
    if (!onHandle) this.move(event);
  }

  move(event) {
    const place = `${event.clientX} ${event.clientY}`;
    if (this.held?.pointer !== event.pointerId || this.held.place === place) return;
    this.held.place = place;
    const [x, y] = this.pointer(event);
    const [dx, dy] = this.held.offset;
    this.post("drag", this.held.name, ...this.frame.data(x + dx, y + dy));
  }

  release(event) {
    if (this.held?.pointer !== event.pointerId || event.target !== this.plot) return;
    this.post("release", this.held.name);
    this.plot.classList.remove("arma-dragging");
    this.held = null;
  }

  remove() {
    this.sizer.disconnect();
    this.node.remove();
  }
}
