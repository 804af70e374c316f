// A cell of Python that the reader can edit, run and stop.

import { make, mount } from "./views.js";

function remembered(key, text) {
  try {
    if (text === undefined) return localStorage.getItem(key);
    if (text === null) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
  } catch {} // storage may be forbidden or full
  return null;
}

function editorFor(code, run) {
  const editor = make("textarea", { value: code, ariaLabel: "Python code", spellcheck: false, wrap: "off" });
  for (const help of ["autocapitalize", "autocomplete", "autocorrect"]) editor.setAttribute(help, "off");
  editor.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    if (event.shiftKey || event.ctrlKey || event.metaKey) return run();
    const line = editor.value.slice(0, editor.selectionStart).split("\n").at(-1);
    const indent = /^ */.exec(line)[0] + (line.trimEnd().endsWith(":") ? "    " : "");
    document.execCommand("insertText", false, `\n${indent}`); // the one way that keeps Undo working
  });
  return editor;
}

// `getPython` gives the Python that runs cells: stopping a cell ends it, and the next is new.
// `earlier` are the chapter's cells above, and `before` gives code to run first. With a `key`, the
// reader's version outlasts the visit.
export function addCell(parent, getPython, { code = "", earlier = [], before, key, output }) {
  const editor = editorFor((key && remembered(key)) ?? code, run);
  const runButton = make("button", { type: "button", className: "run", onclick: run }, "Run");
  const stopButton = make("button", { type: "button", disabled: true }, "Stop");
  const resetButton = make("button", { type: "button" }, "Reset");
  const state = make("span", { className: "caption", role: "status" });
  const result = make("div", { className: "result", ariaLive: "polite" }, output ?? "");
  const bar = make("div", { className: "bar" }, runButton, stopButton, resetButton, state);
  const node = make("div", { className: "editable" }, editor, bar, result);
  let shown = new AbortController();

  function edited() {
    editor.rows = Math.max(editor.value.split("\n").length, 2);
    resetButton.hidden = editor.value === code;
    if (key) remembered(key, editor.value === code ? null : editor.value);
  }

  function print(text) {
    if (!result.lastChild?.matches?.("pre.printed")) {
      result.append(make("pre", { className: "printed", tabIndex: 0 }));
    }
    result.lastChild.append(text);
  }

  async function show(answer, python) {
    const complain = (error) => error && result.append(make("pre", { className: "error", role: "alert" }, error));
    complain(answer.error);
    if (answer.text) print(answer.text);
    if (answer.html) result.append(make("div", { innerHTML: answer.html }));
    if (answer.latex) result.append(make("p", {}, answer.latex));
    if (answer.html || answer.latex) armaSite.typeset(result.lastChild);
    if (answer.widget) {
      const context = { report: complain, signal: shown.signal };
      python.addEventListener("failed", () => result.replaceChildren(), { signal: shown.signal });
      await mount(python.model(answer.widget), result, context).catch((error) => complain(error.message));
    }
  }

  async function run() {
    if (node.ariaBusy === "true") return;
    const python = getPython();
    shown.abort();
    shown = new AbortController();
    result.replaceChildren();
    node.ariaBusy = runButton.ariaDisabled = "true";
    stopButton.disabled = false;
    stopButton.onclick = () => python.stop("stopped");
    state.textContent = python.ready ? "Waiting for another cell…" : "Starting Python…";
    const request = { code: editor.value, earlier, before: before?.() ?? "" };
    const onStart = () => (state.textContent = "Running…");
    const answer = await python.ask(request, { onStart, onPrint: print });
    await show(answer, python);
    if (!answer.stopped) state.textContent = result.firstChild ? "" : "Done. Use print to see a value.";
    else if (python.failure === "stopped") state.textContent = "Stopped.";
    else state.textContent = `Python failed: ${python.failure}. Run the cell to try again.`;
    if (document.activeElement === stopButton) runButton.focus();
    stopButton.disabled = true;
    node.ariaBusy = runButton.ariaDisabled = "false";
  }

  editor.addEventListener("input", edited);
  editor.addEventListener("focus", getPython);
  resetButton.onclick = () => {
    editor.value = code;
    edited();
    editor.focus();
  };
  edited();
  parent.append(node);
  return node;
}
