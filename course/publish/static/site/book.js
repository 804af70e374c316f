// What every page does: mathematics, contents, search, theme and folds. It is no module, since a
// page that is opened from a file may not load one.

(() => {
  const assets = new URL(".", document.currentScript.src);
  const root = new URL("..", assets);
  const html = document.documentElement;
  const find = (selector) => document.querySelector(selector);
  const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
  const pause = () => new Promise((resume) => setTimeout(resume));

  function make(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  const load = (name) =>
    new Promise((onload, onerror) =>
      document.head.append(make("script", { src: new URL(name, assets), onload, onerror })),
    );

  // ---- Mathematics

  let mathJax = null;
  function startMathJax() {
    window.MathJax = {
      tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]], packages: { "[-]": ["noundefined", "noerrors", "require", "autoload"] } },
      svg: { fontCache: "local" },
      options: { enableMenu: false },
      startup: { typeset: false },
    };
    return load("mathjax.js").then(() => MathJax.startup.promise).then(() => MathJax);
  }

  // What scrolls sideways must be in reach of the keyboard.
  function markScrollers(parent) {
    const wide = all('pre, table, p, .output_subarea, mjx-container[display="true"]', parent).filter(
      (node) => node.scrollWidth > node.clientWidth + 1,
    );
    for (const node of wide) node.tabIndex = 0;
  }

  async function typeset(...nodes) {
    (await armaSite.mathJax).typeset(nodes);
    // A formula shrinks to fit a phone, but only so far; beyond that it scrolls.
    for (const svg of nodes.flatMap((node) => all("mjx-container:not([width]) > svg", node))) {
      svg.style.minWidth = `calc(0.65 * ${svg.getAttribute("width")})`;
    }
  }

  // A few cells at a time, from where the reader is, so that the page always answers.
  async function typesetPage() {
    const waiting = all("main .cell").filter((cell) => /\$|\\[(\[]|\\begin/.test(cell.textContent));
    while (waiting.length) {
      await armaSite.mathJax;
      const first = waiting.findIndex((cell) => cell.getBoundingClientRect().bottom > 0);
      await typeset(...waiting.splice(first < 0 ? -4 : first, 4));
      if (!hasMoved) reveal();
      await pause();
    }
    markScrollers(find("main"));
  }

  // ---- Going to a section

  let hasMoved = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(event, () => (hasMoved = true), { passive: true });
  }

  function reveal() {
    const target = find(":target");
    for (let fold = target?.closest("details"); fold; fold = fold.parentNode.closest("details")) {
      fold.open = true;
    }
    target?.scrollIntoView();
  }

  function followSections() {
    const links = new Map(all(".sections a").map((link) => [decodeURIComponent(link.hash.slice(1)), link]));
    const headings = all("main h2[id]").filter((heading) => links.has(heading.id));
    const mark = () => {
      const current = headings.findLast((heading) => heading.getBoundingClientRect().top < innerHeight / 3);
      for (const [id, link] of links) link.classList.toggle("here", id === current?.id);
    };
    addEventListener("scroll", mark, { passive: true });
  }

  // ---- The bar and the contents

  function showContents(open) {
    html.classList.toggle("contents-open", open);
    find("#menu").ariaExpanded = String(open);
    const here = find("#contents [aria-current]");
    if (here) find("#contents").scrollTop = here.offsetTop - innerHeight / 4;
  }

  function setTheme(dark) {
    html.dataset.theme = dark ? "dark" : "light";
    document.body.dataset.jpThemeLight = String(!dark);
    find("#theme").ariaPressed = String(dark);
  }

  function startBar() {
    showContents(false);
    setTheme(html.dataset.theme === "dark");
    find("#menu").onclick = () => showContents(!html.classList.contains("contents-open"));
    addEventListener("click", ({ target }) => {
      const leaves = target.closest("a") || !target.closest("#contents, #menu");
      if (leaves && html.classList.contains("contents-open")) showContents(false);
    });
    find("#theme").onclick = () => {
      setTheme(html.dataset.theme !== "dark");
      try {
        localStorage.setItem("arma-course theme", html.dataset.theme);
      } catch {} // storage may be forbidden
    };
    addEventListener("keydown", ({ key }) => {
      if (key !== "Escape" || !html.classList.contains("contents-open")) return;
      showContents(false);
      find("#menu").focus();
    });
  }

  // ---- Search. The index comes with the first use of the box.

  function startSearch() {
    let loading = null;
    const box = find("#search");
    const ready = () => (loading ??= load("search-index.js").then(() => load("search.js")).then(() => armaSite.search(box, root)));
    box.addEventListener("focus", ready);
    box.addEventListener("input", ready);
    box.form.onsubmit = async (event) => {
      event.preventDefault();
      await ready();
      find("#results a")?.click();
    };
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target.closest("input, textarea, select")) return;
      event.preventDefault();
      box.focus();
    });
  }

  // ---- Live parts

  // With ?widget=2 in its address, a page shows only its second widget, as large as will fit.
  function showAlone(widget) {
    for (const part of all("[data-live]")) if (part !== widget) delete part.dataset.live;
    for (let node = widget; node !== document.body; node = node.parentNode) {
      node.classList.add("leads-to-widget");
      if (node.matches("details")) node.open = true;
    }
    Object.assign(widget.querySelector(".address"), {
      href: `${location.pathname}#${widget.id}`,
      textContent: "Back to the text",
    });
    function fit() {
      const type = Math.min(Math.max(Math.min(innerWidth / 70, innerHeight / 38), 14), 30);
      widget.style.setProperty("--arma-type", `${type}px`);
      let stretch = 1;
      for (let round = 0; round < 2; round++) {
        widget.style.setProperty("--arma-stretch", stretch);
        const plots = widget.querySelector(".arma-chart:not(.arma-narrow)");
        if (!plots) return;
        const height = stretch * parseFloat(plots.style.getPropertyValue("--height"));
        stretch *= Math.max(1 + (innerHeight - 2.5 * type - widget.offsetHeight) / height, 0.7);
      }
      widget.style.setProperty("--arma-stretch", stretch);
    }
    const soon = () => requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(fit)));
    new MutationObserver(soon).observe(widget, { attributeFilter: ["data-live"] });
    addEventListener("resize", soon);
    fit();
  }

  function startLive(parts) {
    const keepStill = (reason) => {
      for (const part of parts) {
        part.querySelector(":scope > .live-note").textContent = `${part.dataset.otherwise} ${reason}`;
      }
    };
    if (!parts.length) return;
    if (location.protocol === "file:") {
      return keepStill(
        "The page was opened from a file, where a browser will not start Python. Put the folder " +
          "on a web server, or preview it with: arma-course export html DIR --serve",
      );
    }
    import(new URL("live.js", assets))
      .then((live) => live.start(parts))
      .catch((error) => keepStill(`Python could not start: ${error.message}`));
  }

  window.armaSite = {
    typeset,
    get mathJax() {
      return (mathJax ??= startMathJax());
    },
  };
  const alone = document.getElementById(`widget-${new URLSearchParams(location.search).get("widget")}`);
  html.classList.toggle("alone", alone !== null);
  startBar();
  startSearch();
  followSections();
  if (alone) showAlone(alone);
  startLive(all("[data-live]"));
  if (alone) return;
  reveal();
  addEventListener("hashchange", reveal);
  addEventListener("toggle", ({ target }) => markScrollers(target), true);
  armaSite.typesetting = typesetPage();
})();
