// Practice in a notebook.

// MathJax runs in a frame of its own, where it cannot clash with the one that the page may have.
function loadMathJax(model, link) {
  return new Promise((resolve) => {
    model.on("msg:custom", async (_, [script]) => {
      const frame = make("iframe", { srcdoc: "<!doctype html>", tabIndex: -1, ariaHidden: "true" });
      frame.style.cssText = "position:fixed;top:0;width:0;height:0;border:0;visibility:hidden";
      await new Promise((loaded) => document.body.append(Object.assign(frame, { onload: loaded })));
      const inner = frame.contentWindow;
      inner.eval(`MathJax = {startup: {typeset: false}, svg: {fontCache: "none"},
                             options: {enableMenu: false, enableAssistiveMml: true}}`);
      inner.eval(new TextDecoder().decode(script));
      await inner.MathJax.startup.promise;
      resolve((globalThis.armaMathJax = inner.MathJax));
    });
    link.post({ kind: "mathjax" });
  });
}

function render({ model, el }) {
  const getMathJax = async (link) => globalThis.armaMathJax ?? loadMathJax(model, link);
  const { link, remove } = practiceView(model, el, getMathJax);
  // Python gives the variable `given` to one practice at a time, so it must know which are shown.
  function leave() {
    try {
      model.send({ kind: "left", id: "" });
    } catch {} // the kernel has gone first
  }
  link.post({ kind: "shown" });
  window.addEventListener("pagehide", leave);
  return () => {
    window.removeEventListener("pagehide", leave);
    leave();
    remove();
  };
}

export default { initialize, render };
