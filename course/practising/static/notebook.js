// Practice in a notebook. Python gives the variable `given` to one practice at a time, and so
// must know which are still on a screen.

function render({ model, el }) {
  const { link, remove } = practiceView(model, el);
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
