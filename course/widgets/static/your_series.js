// Shows the page that your_series.py sends, and reports what the reader chooses.

const SKELETON = `
  <div class="actions">
    <label class="load">Choose a file <input type="file"></label>
    <label>or try <select class="examples"><option value="" disabled>an example…</option></select></label>
  </div>
  <p class="source"></p>
  <p class="notice problem" role="alert"></p>
  <div class="questions"></div>
  <section class="series"></section>
  <form class="actions settings" novalidate hidden>
    <label>Length of the season (1 for none) <input name="period" type="number" min="1"></label>
    <label>Steps to forecast <input name="steps" type="number" min="1"></label>
    <button>Forecast again</button>
  </form>
  <p class="notice failure" role="alert"></p>
  <section class="forecast"></section>
  <p><button class="save" hidden>Download the forecast (CSV)</button></p>
  <section class="choices"></section>
  <section class="record"></section>
  <p class="working" role="status"></p>
  <p class="away"></p>`;

function render({ model, el }) {
  const root = make("div", { className: "arma-app arma-series", innerHTML: SKELETON });
  el.append(root);
  const find = (selector) => root.querySelector(selector);
  const link = new Link(model, root, find(".away"), (_, next) => next);
  const form = find(".settings");
  let page = {};

  function ask(message, buffers) {
    link.post(message, buffers);
    root.classList.add("stale"); // until Python has taken that in
  }
  onFile(find(".load input"), (name, content) => ask({ kind: "file", name }, [content]));
  find(".examples").onchange = ({ target }) => ask({ kind: "example", name: target.value });
  find(".save").onclick = () => download(page.file);
  form.onsubmit = (event) => {
    event.preventDefault();
    const typed = ({ value }) => (value === "" ? null : Number(value));
    ask({ kind: "settings", period: typed(form.period), steps: typed(form.steps) });
  };

  function control({ text, options, chosen }, number, all) {
    const needed = page.open && number === all.findIndex((question) => question.chosen === null);
    const first = new Option(needed || chosen !== null ? "Choose…" : "Leave it so");
    const select = make("select", {}, first, ...options.map((label) => new Option(label)));
    select.selectedIndex = (chosen ?? -1) + 1;
    select.onchange = () => {
      const option = select.selectedIndex ? select.selectedIndex - 1 : null;
      ask({ kind: "answer", number, option, asked: all.map((question) => question.text) });
    };
    return make("label", { className: needed ? "needed" : "" }, make("span", {}, text), select);
  }

  function showQuestions() {
    const menus = () => [...root.querySelectorAll(".questions select")];
    const focused = menus().indexOf(document.activeElement);
    find(".questions").replaceChildren(...(page.questions ?? []).map(control));
    menus()[focused]?.focus();
  }

  function show() {
    const old = page;
    page = model.get("page");
    const changed = (name) => JSON.stringify(page[name]) !== JSON.stringify(old[name]);
    if (!old.examples) find(".examples").append(...page.examples.map(([name, text]) => new Option(text, name)));
    if (changed("example") || changed("source")) find(".examples").value = page.example;
    for (const name of ["source", "problem", "failure", "working"]) {
      if (changed(name)) find(`.${name}`).textContent = page[name] ?? "";
    }
    if (changed("questions")) showQuestions();
    for (const name of ["series", "forecast", "choices", "record"]) {
      fillWithFigures(find(`.${name}`), page[name] ?? "");
    }
    form.hidden = !page.settings;
    if (page.settings && (changed("settings") || changed("series") || changed("forecast"))) {
      form.period.value = page.settings.period;
      form.steps.value = page.settings.steps;
      form.steps.max = page.most_steps;
    }
    find(".save").hidden = !page.file;
  }

  function goOn() {
    if (link.sent) return; // the reader has asked for something else meanwhile
    root.classList.remove("stale");
    if (model.get("page").working && !model.get("failure")) link.post({ kind: "more" });
  }

  model.on("change:page", show);
  model.on("change:answered", goOn);
  show();
  return () => {
    model.off("change:page", show);
    model.off("change:answered", goOn);
    link.close();
  };
}

export default { initialize, render };
