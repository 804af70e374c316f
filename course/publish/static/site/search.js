// Search over the sections in search-index.js: [address, page's title, heading, terms, text, weight].

armaSite.search = (box, root) => {
  const MOST = 12;
  const list = document.getElementById("results");

  // Each letter stays one letter, so that a place in the folded text is a place in the text.
  const fold = (text) =>
    text.toLowerCase().replace(/[^\0-\x7f]/g, (letter) => letter.normalize("NFD")[0]).replace(/[^\p{L}\p{N}]/gu, " ");
  const count = (text, word) => text.split(` ${word}`).length - 1;
  const phrase = (words) => words.join(" ").replaceAll("  ", " ");

  const sections = armaSite.sections.map(([address, page, heading, terms, text, weight]) => ({
    ...{ address, page, heading, text, weight },
    folded: { heading: ` ${fold(heading)} `, terms: ` ${fold(terms)} `, text: ` ${fold(text)} `, page: ` ${fold(page)} ` },
  }));

  // Every word must begin a word of the section. A heading counts most, and next a bold term.
  function score({ folded, weight }, words) {
    const worth = (word) =>
      10 * Math.min(count(folded.heading, word), 1) +
      6 * Math.min(count(folded.terms, word), 1) +
      2 * Math.log1p(count(folded.text, word));
    const inTitle = (word) => Math.min(count(folded.page, word), 1);
    if (!words.some(worth) || !words.every((word) => worth(word) || inTitle(word))) return 0;
    const singly = words.reduce((sum, word) => sum + worth(word) + inTitle(word), 0) / words.length;
    const opens = folded.heading.startsWith(` ${phrase(words)}`) ? 10 : 0;
    return weight * (singly + 2 * worth(phrase(words)) + opens);
  }

  function make(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  function excerpt({ text, folded }, words) {
    const word = [phrase(words), ...words].find((word) => count(folded.text, word));
    if (!word) return [text.slice(0, 120)];
    const at = folded.text.indexOf(` ${word}`);
    const before = at > 50 ? `…${text.slice(at - 50, at).replace(/^\S*/, "")}` : text.slice(0, at);
    const end = at + word.trim().length;
    return [before, make("mark", text.slice(at, end)), text.slice(end, end + 90).replace(/\s\S*$/, " …")];
  }

  function result(section, words) {
    const where = section.heading === section.page ? [] : [make("small", section.page)];
    const link = make("a", make("strong", section.heading), ...where, make("span", ...excerpt(section, words)));
    link.href = new URL(section.address, root);
    link.onclick = () => (list.hidden = true);
    return make("li", link);
  }

  function show() {
    // A short word must be whole: MA is not the start of "matrix".
    // The last loses its ending, so that "invertible" finds "invertibility".
    const stemmed = fold(box.value).trim().replace(/(\p{L}{5,}?)(le|ility|ity|ing|s|y)$/u, "$1");
    const typed = stemmed.split(" ").filter(Boolean);
    const words = typed.map((word) => (word.length < 3 ? `${word} ` : word));
    const scored = sections.map((section) => [score(section, words), section]).filter(([points]) => points);
    const best = scored.sort((a, b) => b[0] - a[0]).slice(0, MOST);
    list.replaceChildren(...best.map(([, section]) => result(section, words)));
    if (!best.length) list.append(make("li", "No section has all of these words."));
    list.hidden = !words.length;
    document.getElementById("found").textContent = words.length ? `${best.length} results` : "";
  }

  box.addEventListener("input", show);
  box.addEventListener("click", show);
  box.form.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(document.activeElement) + step]?.focus();
    else if (event.key === "Escape") (box.focus(), (list.hidden = true));
    else return;
    event.preventDefault();
  });
  for (const event of ["pointerdown", "focusin"]) {
    addEventListener(event, ({ target }) => box.form.contains(target) || (list.hidden = true));
  }
  show();
};
