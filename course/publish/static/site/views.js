// Draws a tree of widgets: ipywidgets' controls as the browser's own, and an anywidget by its script.

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Calls `update` now, and whenever one of the model's named values changes.
function follow(model, names, update) {
  for (const name of names) model.on(`change:${name}`, update);
  update();
}

function save(model, name, value) {
  model.set(name, value);
  model.save_changes();
}

function labelled(model, control, className, ...more) {
  const words = make("span", { className: "widget-label" });
  follow(model, ["description", "tooltip", "disabled"], () => {
    words.textContent = model.get("description");
    words.hidden = !words.textContent;
    control.ariaLabel = words.textContent || model.get("tooltip") || model.get("placeholder") || null;
    control.disabled = model.get("disabled");
  });
  const parts = control.type === "checkbox" ? [control, words] : [words, control];
  return make("label", { className }, ...parts, ...more);
}

function button(model) {
  const node = make("button", { type: "button", className: "jupyter-button" });
  const toggles = model.get("value") !== undefined;
  node.onclick = () =>
    toggles ? save(model, "value", !model.get("value")) : model.send({ event: "click" });
  follow(model, ["description", "disabled", "value"], () => {
    Object.assign(node, { textContent: model.get("description"), disabled: model.get("disabled") });
    if (toggles) node.ariaPressed = String(model.get("value"));
  });
  return node;
}

function checkbox(model) {
  const box = make("input", { type: "checkbox", onchange: () => save(model, "value", box.checked) });
  follow(model, ["value"], () => (box.checked = model.get("value")));
  return labelled(model, box, "widget-checkbox");
}

function menu(model) {
  const select = make("select", { onchange: () => save(model, "index", select.selectedIndex) });
  follow(model, ["_options_labels"], () =>
    select.replaceChildren(...model.get("_options_labels").map((text) => new Option(text))),
  );
  follow(model, ["_options_labels", "index"], () => (select.selectedIndex = model.get("index") ?? -1));
  return labelled(model, select, "widget-dropdown");
}

const withMinus = (text) => text.replace(/^-/, "−");
const typedNumber = (text) => (text.trim() ? Number(text.replace("−", "-").replace(",", ".")) : NaN);

function range(model, name) {
  const input = make("input", { type: "range" });
  const moved = () => save(model, name, input.valueAsNumber);
  input.addEventListener(model.get("continuous_update") ? "input" : "change", moved);
  return input;
}

function slider(model) {
  const input = range(model, "value");
  const readout = make("input", { className: "widget-readout", size: 5, autocomplete: "off" });
  function show() {
    const { min, max, step, value, readout_format, description, disabled } = model.state;
    Object.assign(input, { min, max, step: step ?? "any", value });
    const decimals = /\.(\d+)f/.exec(readout_format)?.[1];
    readout.value = input.ariaValueText = withMinus(decimals ? value.toFixed(decimals) : `${value}`);
    Object.assign(readout, { ariaLabel: `${description}, as a number`, disabled });
  }
  readout.onchange = () => {
    const { min, max, _model_name } = model.state;
    const typed = Math.min(Math.max(typedNumber(readout.value), min), max);
    if (!Number.isNaN(typed)) save(model, "value", _model_name[0] === "I" ? Math.round(typed) : typed);
    show();
  };
  follow(model, ["min", "max", "step", "value", "disabled"], show);
  return labelled(model, input, "widget-hslider", readout);
}

function steps(model) {
  const input = range(model, "index");
  const readout = make("span", { className: "widget-readout" });
  follow(model, ["_options_labels", "index"], () => {
    const labels = model.get("_options_labels");
    Object.assign(input, { max: labels.length - 1, value: model.get("index") });
    readout.textContent = input.ariaValueText = labels[model.get("index")];
  });
  return labelled(model, input, "widget-hslider", readout);
}

function textBox(model) {
  const input = make("input", { placeholder: model.get("placeholder")?.trim() ?? "" });
  const show = () => (input.value = model.get("value"));
  input.onchange = () => {
    if (typeof model.get("value") === "string") return save(model, "value", input.value);
    if (Number.isFinite(typedNumber(input.value))) save(model, "value", typedNumber(input.value));
    show();
  };
  follow(model, ["value"], show);
  return labelled(model, input, "widget-text");
}

const words = (property) => (model) => {
  const node = make("div");
  follow(model, ["value"], () => (node[property] = model.get("value")));
  return node;
};

const box = (className) => async (model, context) => {
  const node = make("div", { className });
  const views = new Map();
  async function fill() {
    const children = model.get("children");
    for (const child of children) {
      if (!views.has(child)) views.set(child, view(model.python.model(child), context));
    }
    const nodes = await Promise.all(children.map((child) => views.get(child)));
    if (children === model.get("children")) node.replaceChildren(...nodes);
  }
  model.on("change:children", fill);
  await fill();
  return node;
};

const scripts = new Map();
const styles = new Set();

async function anywidget(model, { later, signal }) {
  const [source, style] = [model.get("_esm"), model.get("_css")];
  if (style && !styles.has(style)) document.head.append(make("style", { textContent: style }));
  styles.add(style);
  if (!scripts.has(source)) {
    scripts.set(source, import(URL.createObjectURL(new Blob([source], { type: "text/javascript" }))));
  }
  const module = await scripts.get(source);
  const script = (typeof module.default === "function" ? await module.default() : module.default) ?? module;
  const tidyUp = (end) => typeof end === "function" && signal.addEventListener("abort", end);
  model.initialized ??= Promise.resolve(script.initialize?.({ model, signal })).then(tidyUp);
  await model.initialized;
  const el = make("div", { model });
  later(async () => tidyUp(await script.render?.({ model, el, signal })));
  return el;
}

const VIEWS = {
  AnyView: anywidget,
  VBoxView: box("widget-box widget-vbox"),
  HBoxView: box("widget-box widget-hbox"),
  BoxView: box("widget-box widget-hbox"),
  ButtonView: button,
  ToggleButtonView: button,
  CheckboxView: checkbox,
  DropdownView: menu,
  SelectView: menu,
  RadioButtonsView: menu,
  ToggleButtonsView: menu,
  IntSliderView: slider,
  FloatSliderView: slider,
  SelectionSliderView: steps,
  TextView: textBox,
  IntTextView: textBox,
  FloatTextView: textBox,
  LabelView: words("textContent"),
  HTMLView: words("innerHTML"),
};

async function view(model, context) {
  const draw = VIEWS[model.get("_view_name")];
  if (!draw) throw new Error(`Only Jupyter can show its ${model.get("_model_name").replace(/Model$/, "")}.`);
  model.report = context.report;
  const node = await draw(model, context);
  let classes = [];
  follow(model, ["_dom_classes", "tooltip"], () => {
    node.classList.remove(...classes);
    node.classList.add(...(classes = model.get("_dom_classes")));
    if (model.get("tooltip")) node.title = model.get("tooltip");
  });
  const layout = model.python.model(model.get("layout"));
  for (const name of ["display", "visibility", "width", "height", "flex"]) {
    follow(layout, [name], () => (node.style[name] = layout.get(name) ?? ""));
  }
  return node;
}

// Puts a widget into `parent`, until `signal` ends it. `report` learns of each answer from Python
// to one of its controls: with the error, if there was one.
export async function mount(model, parent, { report, signal }) {
  const scriptsToRun = [];
  // A script may measure its element, so it runs once that is on the page.
  const context = { report, signal, later: (render) => scriptsToRun.push(render) };
  parent.append(await view(model, context));
  context.later = (render) => setTimeout(render); // for a child that a box gains afterwards
  await Promise.all(scriptsToRun.map((render) => render()));
}
