// Brings to life each part of the page that has `data-live`.

import { addCell } from "./cell.js";
import { Python } from "./python.js";
import { make, mount } from "./views.js";

const parts = JSON.parse(document.getElementById("runtime").textContent);
for (const part of Object.values(parts)) part.url = new URL(`../${part.url}`, import.meta.url).href;
const everything = Object.keys(parts);

// Cells have a Python of their own, so that stopping one leaves the widgets as they are.
let forCells = null;
function cellPython() {
  if (!forCells || forCells.failure) forCells = new Python(parts, everything);
  return forCells;
}

const sourceOf = (cell) => cell.querySelector(".input_area pre").textContent.replace(/\n$/, "");

function cellsAbove(part) {
  const cells = [...document.querySelectorAll(".code_cell:has(.input_area pre)")];
  return cells.slice(0, cells.indexOf(part.closest(".code_cell"))).map(sourceOf);
}

function say(part, ...words) {
  part.querySelector(":scope > .live-note").replaceChildren(...words);
}

function showProgress(part, python) {
  const bar = make("progress", { max: 100, ariaLabel: "Download of Python" });
  const words = make("span", {}, "Loading Python, to make this live…");
  say(part, bar, words);
  python.addEventListener("progress", () => {
    if (python.percent < 100) return void (bar.value = python.percent);
    bar.removeAttribute("value");
    words.textContent = "Starting Python, to make this live…";
  });
}

function keepStill(part, reason) {
  part.dataset.live = "false";
  part.querySelector(".stage")?.remove();
  say(part, `${part.dataset.otherwise} ${reason}`);
}

function whyNot(python) {
  const what = python.ready ? "Python has stopped" : "Python could not start";
  return `${what}: ${python.failure}. Reload the page to try again.`;
}

async function startWidget(part, python) {
  const request = part.dataset.make
    ? JSON.parse(part.dataset.make)
    : { code: sourceOf(part.closest(".code_cell")), earlier: cellsAbove(part) };
  const { widget, error, stopped } = await python.ask(request);
  if (stopped) return;
  const stage = make("div", { className: "stage" });
  const ending = new AbortController();
  python.addEventListener("failed", () => ending.abort());
  const report = (fault) => say(part, fault ? `That did not work. ${fault}` : "");
  try {
    if (!widget) throw new Error(error ?? "Its cell does not end with the widget.");
    part.prepend(stage);
    await mount(python.model(widget), stage, { report, signal: ending.signal });
    say(part);
    part.dataset.live = "true";
  } catch (fault) {
    ending.abort();
    keepStill(part, fault.message);
  }
}

function startCell(part) {
  const code = sourceOf(part);
  const output = part.querySelector(".output_wrapper");
  const key = `arma-course ${location.pathname} ${code}`;
  const editor = addCell(part, cellPython, { code, earlier: cellsAbove(part), key, output });
  editor.after(part.querySelector(".live-note"));
  say(part);
  part.dataset.live = "true";
}

export function start(liveParts) {
  armaSite.cell = (parent, options) => addCell(parent, cellPython, options);
  const cells = liveParts.filter((part) => part.matches(".your-turn"));
  const widgets = liveParts.filter((part) => !cells.includes(part));
  const lean = everything.filter((name) => name !== "files.zip");
  const rerun = widgets.some((part) => !part.dataset.make);
  // Practice follows an edition's settings, and may set a teacher's own sheets.
  const needsFiles = rerun || widgets.some((part) => part.matches(".app"));
  const python = widgets.length ? new Python(parts, needsFiles ? everything : lean) : cellPython();

  for (const part of liveParts) showProgress(part, python);
  python.addEventListener("failed", () => {
    for (const part of python.ready ? widgets : liveParts) keepStill(part, whyNot(python));
  });
  python.addEventListener("ready", async () => {
    cells.forEach(startCell);
    const distance = (part) => Math.abs(part.getBoundingClientRect().top - innerHeight / 4);
    for (const waiting = [...widgets]; waiting.length; ) {
      waiting.sort((a, b) => distance(a) - distance(b));
      await startWidget(waiting.shift(), python);
    }
  });
}
