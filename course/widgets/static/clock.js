// Beats while clock.py says that it is playing.

function keepTime({ model }) {
  let timer;
  function beat() {
    model.set("value", model.get("value") + 1);
    model.save_changes();
  }
  function follow() {
    clearInterval(timer);
    if (model.get("playing")) timer = setInterval(beat, model.get("interval"));
  }
  initialize({ model });
  model.on("change:playing", follow);
  follow();
  return () => clearInterval(timer);
}

export default { initialize: keepTime };
