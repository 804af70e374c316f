// Shows the page that widget.py sends, and reports what the student does.

const SKELETON = `
  <div class="chapters" role="group" aria-label="Chapters to practise"></div>
  <p class="notice" role="alert"></p>
  <h2 class="title" tabindex="-1"></h2>
  <p class="source"></p>
  <div class="question"></div>
  <div class="boxes"></div>
  <div class="hints" aria-live="polite"></div>
  <div class="actions">
    <button class="check">Check</button>
    <button class="help"></button>
    <button class="next">Next problem</button>
    <span class="outcome" role="status"></span>
  </div>
  <p class="away"></p>
  <div class="solution" aria-live="polite"></div>
  <details class="mastery"><summary></summary><div class="skills"></div></details>`;
const STATE_SIGNS = { missed: "✗", new: "○", "right once": "◐", mastered: "✓" };

// `getMathJax(link)` promises the MathJax that is to typeset the formulas.
function practiceView(model, el, getMathJax) {
  const root = make("div", { className: "arma-app arma-practice mathjax_ignore tex2jax_ignore" });
  root.innerHTML = SKELETON;
  el.append(root);
  const find = (selector) => root.querySelector(selector);
  const boxes = () => [...root.querySelectorAll(".boxes input")];
  const link = new Link(model, root, find(".away"));
  const mathJax = getMathJax(link);
  const prefix = `arma-${Math.random().toString(36).slice(2)}`;
  let page = {};
  let chosen = [];

  function send(kind, more) {
    link.retry();
    link.post({ kind, turn: page.turn, ...more });
  }
  const check = () =>
    send("check", { texts: Object.fromEntries(boxes().map((box) => [box.name, box.value])) });
  find(".check").onclick = check;
  find(".help").onclick = () => page.solution || send("help");
  find(".next").onclick = () => send("next");

  // Jupyter would take these keys for commands: d, d on a button would delete the cell. Notebook 7
  // takes them on their way down to the target, unless that is marked; other hosts on their way up.
  const isOurs = (event) => !event.ctrlKey && !event.metaKey && event.key !== "Escape";
  const claim = (event) =>
    root.contains(event.target) && event.target.toggleAttribute("data-lm-suppress-shortcuts", isOurs(event));
  window.addEventListener("keydown", claim, true);
  root.addEventListener("keydown", (event) => {
    if (isOurs(event)) event.stopPropagation();
    if (event.key === "Enter" && event.target.matches(".boxes input") && !event.isComposing) {
      event.preventDefault();
      check();
    }
  });

  function showChapters() {
    const all = page.chapters.map(([sheet]) => sheet);
    let pressed = false;
    const choose = (sheets) => {
      if (!sheets.length) return;
      [pressed, chosen] = [true, sheets];
      send("choose", { sheets: chosen });
    };
    const toggle = (sheet) => {
      // The first press replaces what the widget opened with; later ones make a mix.
      if (!pressed || chosen.length === all.length) choose([sheet]);
      else choose(chosen.includes(sheet) ? chosen.filter((s) => s !== sheet) : [...chosen, sheet]);
    };
    const buttons = page.chapters.map(([value, textContent, title]) =>
      make("button", { value, textContent, title, onclick: () => toggle(value) }),
    );
    for (const button of buttons) button.setAttribute("aria-label", button.title);
    const every = make("button", { onclick: () => choose(all) }, "All");
    find(".chapters").append("Chapters", every, ...buttons);
  }

  function showProblem() {
    chosen = page.chosen;
    const every = chosen.length === page.chapters.length;
    for (const button of root.querySelectorAll(".chapters button"))
      button.setAttribute("aria-pressed", button.value ? !every && chosen.includes(button.value) : every);
    find(".title").textContent = page.title;
    find(".source").innerHTML = page.source;
    fillWithFigures(find(".question"), page.question);
    find(".hints").replaceChildren();
    const rows = page.boxes.map(([name, label, form, placeholder]) => {
      const id = `${prefix}-${name}`;
      const box = make("input", { id, name, placeholder, type: "text", autocomplete: "off", spellcheck: false });
      const mark = make("p", { id: `${id}-mark`, className: "mark" });
      box.setAttribute("autocapitalize", "off");
      box.setAttribute("aria-describedby", mark.id);
      mark.setAttribute("role", "status");
      const innerHTML = `${label} <small>(${form})</small>`;
      return make("div", {}, make("label", { htmlFor: id, innerHTML }), box, mark);
    });
    find(".boxes").replaceChildren(...rows);
  }

  function showSkills() {
    const groups = new Map();
    for (const [skill, chapter, title, state] of page.skills) {
      if (!groups.has(chapter)) groups.set(chapter, make("div", {}, make("h3", {}, chapter)));
      const sign = make("b", { ariaHidden: "true" }, STATE_SIGNS[state]);
      const button = make("button", {}, sign, ` ${title} `, make("small", {}, state));
      button.onclick = () => send("next", { skill });
      button.dataset.state = state;
      groups.get(chapter).append(button);
    }
    find(".mastery summary").textContent = page.summary;
    find(".skills").replaceChildren(...groups.values());
  }

  async function typeset() {
    const MathJax = await mathJax;
    for (const span of root.querySelectorAll("[data-tex]:not(.typeset)")) {
      const display = span.dataset.tex === "display";
      span.innerHTML = MathJax.tex2svg(span.textContent, { display }).innerHTML;
      span.classList.add("typeset");
      // A displayed formula shrinks to fit a phone, but only so far; beyond that it scrolls.
      const svg = span.querySelector("svg");
      if (display) svg.style.minWidth = `calc(0.65 * ${svg.getAttribute("width")})`;
    }
    // What scrolls sideways must be in reach of the keyboard.
    for (const node of root.querySelectorAll('table, pre, [data-tex="display"]')) {
      if (node.scrollWidth > node.clientWidth + 1) node.tabIndex = 0;
    }
  }

  function show() {
    const old = page;
    const focused = root.getRootNode().activeElement;
    const inside = root.contains(focused) && !focused.closest(".chapters, .python, .keeping");
    page = model.get("page");
    const fresh = page.turn !== old.turn;
    if (!old.turn) showChapters();
    if (fresh) showProblem();
    for (const box of boxes()) {
      const [status, text] = page.marks[box.name] ?? ["", ""];
      box.parentNode.dataset.status = status;
      box.nextSibling.textContent = text;
    }
    for (const innerHTML of page.hints.slice(find(".hints").children.length))
      find(".hints").append(make("div", { innerHTML }));
    fillWithFigures(find(".solution"), page.solution);
    find(".notice").textContent = page.notice;
    find(".outcome").textContent = page.outcome;
    find(".help").textContent = page.help;
    find(".help").setAttribute("aria-disabled", Boolean(page.solution));
    root.classList.toggle("done", page.solved || Boolean(page.solution));
    if (JSON.stringify(page.skills) !== JSON.stringify(old.skills)) showSkills();
    typeset();
    root.dataset.turn = page.turn;

    // The keyboard goes where the student would go next.
    if (!inside) return;
    if (fresh) {
      boxes()[0].focus({ preventScroll: true });
      find(".title").scrollIntoView({ block: "nearest" });
    } else if (page.solved && !old.solved) {
      find(".next").focus();
    } else if (page.marks[focused.name]?.[0] === "right") {
      boxes().find((box) => page.marks[box.name][0] !== "right")?.focus();
    }
  }

  model.on("change:page", show);
  show();
  function remove() {
    model.off("change:page", show);
    window.removeEventListener("keydown", claim, true);
    link.close();
  }
  return { root, link, remove };
}
