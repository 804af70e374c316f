// Lays out the panels, the table and the words of a scene, in whatever room there is.

const SIGNS = { plain: "", good: "✓ ", warn: "! ", bad: "✕ " };
const NARROW = 560; // below this width, in pixels, the layout is that for a phone
const WIDE = 64; // from this width, in ems, a scene always has its own layout

// ---- Layout. Widths are in ems.

const rowsOf = ({ layout }, name) => layout.filter((row) => row.includes(name)).length;
const isTall = (scene, name) => 2 * rowsOf(scene, name) > scene.layout.length;

function shareOf({ layout, widths }, name) {
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  return sum(widths.filter((_, k) => layout.some((row) => row[k] === name))) / sum(widths);
}

// Whether the scene's own layout leaves each panel room. A table counts as 17 ems whatever it
// holds, so that the layout does not jump when a row is added.
function hasRoom(scene, width) {
  const free = width - 0.6 * (scene.widths.length - 1);
  const table = shareOf(scene, "table");
  const whole = table ? Math.min(free, (free - 17) / (1 - table)) : free;
  const least = ({ name, equal }) => (equal ? 12 : isTall(scene, name) ? 16 : 15);
  return width >= WIDE || scene.panels.every((p) => whole * shareOf(scene, p.name) >= least(p));
}

// The scene's own layout, in which plots can shrink and a table's figures cannot.
function spread({ layout, widths }) {
  const least = (k) => (layout.some((row) => row[k] === "table") ? "min-content" : 0);
  return { layout, columns: widths.map((w, k) => `minmax(${least(k)}, ${w}fr)`) };
}

// Fewer columns, each of which takes one tall panel or two short ones. Under them come the
// verdict, and then the panels that are left over and the table.
function wrapped(scene, width) {
  const rest = scene.panels.map((panel) => panel.name);
  const lead = shareOf(scene, rest[0]) > 0.5 ? 1.4 : 1;
  const most = Math.max(Math.floor(width / 19 + 1 - lead), 2);
  const columns = [];
  while (rest.length && columns.length < most) {
    const alone = rest.slice(0, 2).some((name) => isTall(scene, name));
    columns.push(rest.splice(0, alone ? 1 : 2));
  }
  // The verdict changes height, and must not move a handle away from the finger.
  const held = scene.panels.some((panel) => rest.includes(panel.name) && hasHandle(panel));
  if (scene.table) rest.push("table");
  const across = (names) => columns.map((_, k) => names[k] ?? names.at(-1));
  const rows = [0, -1].map((k) => columns.map((column) => column.at(k)));
  const below = [];
  while (rest.length) below.push(across(rest.splice(0, columns.length)));
  below.splice(held ? below.length : 0, 0, across([".status"]));
  return {
    layout: [across([".heading"]), ...rows, ...below],
    columns: columns.map((_, k) => `minmax(0, ${k ? 1 : lead}fr)`),
  };
}

const hasHandle = (panel) => panel.marks.some((mark) => mark.kind === "handle");

// On a phone, the first panel leads if it has handles, or is alone. More than three panels would
// not fit under each other, so then the others stand in pairs.
const leads = ({ panels }, panel) => panel === panels[0] && (hasHandle(panel) || panels.length === 1);

function halves(scene) {
  const others = scene.panels.filter((panel) => !leads(scene, panel));
  return scene.panels.length > 3 ? others.slice(0, others.length - (others.length % 2)) : [];
}

// ---- The whole chart

// A chart at the end of `parent`. `post(kind, name, x, y)` hears of gestures.
function sceneView(parent, post = () => {}) {
  const root = element(parent, "arma-chart mathjax_ignore tex2jax_ignore");
  const heading = element(root, "arma-heading");
  const grid = element(root, "arma-grid");
  const table = element(grid, "arma-table");
  const status = element(root, "arma-status");
  root.role = "group";
  status.role = "status";

  const views = new Map();
  let scene = null;
  let room = { pixels: 0, ems: Infinity };

  // A heading that wrapped would push the panels down under the pointer, so it shrinks instead.
  function fitHeading() {
    const line = heading.firstChild;
    if (!line) return;
    line.style.fontSize = "";
    const room = heading.clientWidth / line.offsetWidth;
    if (room < 1) line.style.fontSize = `${Math.max(98 * room, 60)}%`;
  }

  const area = (name) => (name[0] === "." ? name.slice(1) : `a${scene.layout.flat().indexOf(name)}`);

  function arrange() {
    if (!scene) return;
    const narrow = room.pixels > 0 && room.pixels < NARROW;
    const wraps = !narrow && !hasRoom(scene, room.ems);
    root.classList.toggle("arma-narrow", narrow);
    root.classList.toggle("arma-wrapped", wraps);
    const { layout, columns } = wraps ? wrapped(scene, room.ems) : spread(scene);
    root.style.setProperty("--areas", layout.map((row) => `"${row.map(area).join(" ")}"`).join(" "));
    root.style.setProperty("--columns", columns.join(" "));
    root.style.setProperty("--height", scene.height);
  }

  function show(json) {
    scene = JSON.parse(json);
    if (!scene) return;
    arrange();
    for (const [name, view] of views) {
      if (scene.panels.some((panel) => panel.name === name)) continue;
      view.remove();
      views.delete(name);
    }
    for (const panel of scene.panels) {
      if (!views.has(panel.name)) views.set(panel.name, new PanelView(grid, panel.name, post));
      const view = views.get(panel.name);
      view.node.style.setProperty("--area", area(panel.name));
      view.node.classList.toggle("arma-square", panel.equal);
      view.node.style.setProperty("--place", scene.panels.indexOf(panel));
      view.node.classList.toggle("arma-lead", leads(scene, panel));
      view.node.classList.toggle("arma-half", halves(scene).includes(panel));
      view.show(panel);
    }
    table.style.setProperty("--area", area("table"));
    fill(table, scripted(scene.table ?? "")); // Table has escaped its own text
    const verdict = scene.status && `<strong>${SIGNS[scene.tone]}${html(scene.status)}</strong> `;
    fill(status, verdict + html(scene.detail));
    status.dataset.tone = scene.tone;
    root.ariaLabel = scene.alt;
    const title = scene.heading && `<span>${html(scene.heading)}</span>`;
    // Only a long heading is worth the layout that measuring it costs.
    if (fill(heading, title) && heading.textContent.length > 40) fitHeading();
    root.dataset.drawn = Number(root.dataset.drawn ?? 0) + 1;
  }

  const sizer = new ResizeObserver(() => {
    requestAnimationFrame(() => {
      const pixels = root.clientWidth;
      room = { pixels, ems: pixels / parseFloat(getComputedStyle(root).fontSize) || Infinity };
      arrange();
      fitHeading();
    });
  });
  sizer.observe(root);

  function remove() {
    sizer.disconnect();
    views.forEach((view) => view.remove());
    root.remove();
  }

  return { root, show, remove };
}
