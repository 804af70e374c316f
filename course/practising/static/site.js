// Practice on the site: the browser keeps the entries of site.py's journal, each under a key of
// its own, so that no tab overwrites another's.

const STORE = "arma-course/practice/"; // then the time, and some random letters
const EXTRAS = `
  <details class="python" open><summary>Your working, in Python</summary>
    <p>The problem's numbers are in <code>given</code>. <code>np</code> and <code>course</code> are imported.</p>
  </details>
  <div class="actions keeping">
    <button class="save">Save progress to a file</button>
    <label class="load">Load progress from a file <input type="file" accept=".json,application/json"></label>
  </div>
  <p class="loaded" role="status"></p>
  <p><small class="kept">Your progress is kept in this browser. The file takes it to another, or to Jupyter.</small></p>`;

class Entries {
  unsaved = {}; // what the browser refused to keep

  all() {
    let stored = {};
    try {
      stored = { ...localStorage };
    } catch {
      this.refused = true;
    }
    const entries = Object.entries({ ...stored, ...this.unsaved });
    return entries.filter(([key]) => key.startsWith(STORE)).sort(([a], [b]) => (a < b ? -1 : 1));
  }

  keep(entry) {
    // Later than every other, even if the clock has been set back.
    const times = this.all().map(([key]) => parseInt(key.slice(STORE.length)) + 1 || 0);
    const time = String(Math.max(Date.now(), ...times.slice(-50))).padStart(15, "0");
    const key = `${STORE}${time}-${Math.random().toString(36).slice(2, 8)}`;
    try {
      localStorage.setItem(key, entry);
    } catch {
      this.unsaved[key] = entry;
      this.refused = true;
    }
  }
}

function render({ model, el }) {
  const { root, link, remove } = practiceView(model, el, () => armaSite.mathJax);
  const find = (selector) => root.querySelector(selector);
  const entries = new Entries();
  root.querySelector(".solution").insertAdjacentHTML("afterend", EXTRAS);
  root.append(find(".keeping"), find(".loaded"), find(".kept").parentNode);
  armaSite.cell(find(".python"), { code: "given", before: () => model.get("page").setup });

  function report() {
    const { chapter, seed } = Object.fromEntries(new URLSearchParams(location.search));
    const opening = { chapter, seed: /^\d{1,9}$/.test(seed) ? Number(seed) : null };
    link.post({ kind: "entries", entries: entries.all().map(([, entry]) => entry), ...opening });
    if (!entries.refused) return;
    find(".kept").textContent = "This browser is not keeping your progress. Save it to a file before you leave.";
    find(".kept").parentNode.className = "notice";
  }
  function keep({ entry }) {
    entries.keep(entry);
    report();
  }
  let turn;
  function showExtras() {
    const page = model.get("page");
    find(".loaded").textContent = page.loaded;
    if (page.turn !== turn) find(".python .result").replaceChildren(); // it was for other numbers
    turn = page.turn;
  }

  find(".save").onclick = () => download(model.get("page").file);
  onFile(find(".load input"), (name, content) => link.post({ kind: "load", name }, [content]));
  model.on("msg:custom", keep);
  model.on("change:page", showExtras);
  window.addEventListener("storage", report);
  // The first problem depends on the progress, so none is shown until Python has heard of that.
  root.classList.add("opening");
  model.on("change:answered", () => root.classList.remove("opening"));
  report();

  return () => {
    model.off("msg:custom", keep);
    model.off("change:page", showExtras);
    window.removeEventListener("storage", report);
    remove();
  };
}

export default { initialize, render };
