// The browser prints as soon as the page has loaded, so nothing here may wait.
// The title tells pdf.py how it went.

// Paper does not scroll: what is wider than its place is made smaller.
function shrinkToFit(selector, widthOf) {
  const nodes = [...document.querySelectorAll(selector)];
  const shares = nodes.map((node) => roomFor(node) / widthOf(node));
  nodes.forEach((node, k) => {
    if (shares[k] < 0.999) node.style.zoom = 0.99 * shares[k];
  });
}

function roomFor(node) {
  const parent = node.parentElement.closest("p, li, blockquote, div, article, nav, header");
  const style = getComputedStyle(parent);
  return parent.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
}

// A numbered equation takes the whole line, and states the least that it needs.
function formulaWidth(formula) {
  return formula.firstElementChild.getBoundingClientRect().width;
}

try {
  // Cell by cell, so that a stray dollar cannot pair with one in another.
  MathJax.typeset([...document.querySelectorAll(".text_cell, .output_latex, .output_html, .output_markdown, .contents a")]);
  shrinkToFit("mjx-container", formulaWidth);
  shrinkToFit("table", (table) => table.offsetWidth);
  for (const block of document.querySelectorAll(".highlight, .output_area, table, .aside, blockquote")) {
    block.classList.toggle("short", block.offsetHeight < 240);
  }
  document.title = "CSSMarginRule" in window ? "typeset" : "too old";
} catch (error) {
  document.title = error.message;
}
