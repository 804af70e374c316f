// The chart of an explorer. It sends gestures to Python, and watches the controls around it.

const STEERED = "select, .noUi-handle, .ui-slider-handle, .widget-readout, .arma-handle";

// Jupyter would take these keys for commands: an arrow changes cell, and d, d deletes it.
// Escape, the page keys, Shift+Enter and arrows that steer nothing are left to it and the deck.
function isOurs({ key, target, ctrlKey, metaKey, shiftKey }) {
  if (ctrlKey || metaKey) return false;
  if (key in ARROWS) return target.matches(STEERED);
  if (key === " " || key === "Enter") return !shiftKey && target.matches("button, input, select");
  return key.length === 1 || key === "Delete" || key === "Backspace";
}

// Notebook 7 takes keys on their way down to the target, unless that is marked. Other hosts take
// them on their way back up.
function keepKey(event, explorer) {
  if (!explorer?.contains(event.target)) return;
  event.target.toggleAttribute("data-lm-suppress-shortcuts", isOurs(event));
  explorer.onkeydown = (rising) => void (isOurs(rising) && rising.stopPropagation());
}

// A slider's readout shows a true minus sign, but reads only a hyphen.
function readMinus({ type, key, target }) {
  if (!target.matches(".widget-readout") || (type !== "blur" && key !== "Enter")) return;
  if (target.isContentEditable) target.textContent = target.textContent.replace(/[−–]/g, "-");
}

// Moves that pile up are merged, so that the figure follows the pointer and never replays its past.
function mergeGestures(last, next) {
  if (last.name !== next.name) return null;
  return next.kind === "nudge" ? { ...next, x: last.x + next.x, y: last.y + next.y } : next;
}

function render({ model, el }) {
  const view = sceneView(el, (kind, name, x = 0, y = 0) => {
    if (kind === "grab" || kind === "nudge") link.retry();
    link.post({ kind, name, x, y });
  });
  const link = new Link(model, view.root, element(view.root, "arma-away"), mergeGestures);
  const draw = () => view.show(model.get("scene"));
  model.on("change:scene", draw);
  draw();

  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  const explorer = () => el.closest(".arma-explorer");
  function onControls(types, react) {
    const filtered = (event) =>
      event.target.closest?.(".arma-controls") && explorer()?.contains(event.target) && react(event);
    for (const type of types) window.addEventListener(type, filtered, options);
  }
  window.addEventListener("keydown", (event) => keepKey(event, explorer()), options);
  onControls(["keydown", "blur"], readMinus);
  // The controls are not ours, and move whether or not Python hears of it.
  onControls(["pointerdown", "click", "keyup", "change"], () => setTimeout(() => link.ping()));

  return () => {
    model.off("change:scene", draw);
    listening.abort();
    link.close();
    view.remove();
  };
}

export default { initialize, render };
