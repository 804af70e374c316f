// The link to Python that all our widgets share; linked.py is its other end. It notices when
// Python does not answer, and mends a widget that started late.

const PATIENCE = 1500; // milliseconds of silence before Python is said to be away

// anywidget gives a script two seconds to load. After that it still draws the widget, but drops
// every message from Python, for good. Then we hand the messages to the plain ipywidgets model
// underneath, and ask for what was lost.
async function initialize({ model }) {
  const own = await model.widget_manager?.get_model(model.get("own_id"));
  if (!own?._handle_comm_msg) return;
  const empty = { content: { data: {} } };
  Promise.resolve(own._handle_comm_msg(empty)).catch(() => {
    const plain = Object.getPrototypeOf(Object.getPrototypeOf(own));
    own.comm.on_msg((message) => plain._handle_comm_msg.call(own, message));
    own.comm.send({ method: "request_state" });
  });
}

// Keeps one message under way at a time. `merge(last, next)` may fold a message into the one that
// waits before it. While Python is silent, `root` has the class arma-silent, and `notice` says so,
// as it does of a failure in Python.
class Link {
  constructor(model, root, notice, merge = () => null) {
    Object.assign(this, { model, root, notice, merge, waiting: [], sent: null, count: 0 });
    this.sender = Math.random().toString(36).slice(2);
    this.onAnswer = () => this.answered(model.get("answered"));
    model.on("change:answered", this.onAnswer);
    notice.role = "alert";
  }

  post(message, buffers) {
    const last = this.waiting.at(-1);
    const merged = last?.message.kind === message.kind && this.merge(last.message, message);
    if (merged) last.message = merged;
    else this.waiting.push({ message, buffers });
    this.flush();
  }

  // Ask whether Python is there. Its answer comes after that to anything sent before.
  ping() {
    this.retry();
    if (this.waiting.length) this.flush();
    else this.post({ kind: "ping" });
  }

  // An answer can be lost, as when a laptop sleeps. A fresh try must not wait for it.
  retry() {
    if (this.silent) this.sent = null;
  }

  flush() {
    if (!this.sent && this.waiting.length) {
      const { message, buffers } = this.waiting.shift();
      this.sent = `${this.sender}-${++this.count}`;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.setSilent(true), PATIENCE);
      try {
        this.model.send({ ...message, id: this.sent }, undefined, buffers);
      } catch {
        this.setSilent(true); // the kernel has been shut down
      }
    }
    this.root.toggleAttribute("data-busy", this.sent !== null);
  }

  answered(id) {
    if (id !== this.sent) return;
    clearTimeout(this.timer);
    this.setSilent(false);
    this.sent = null;
    this.flush();
  }

  setSilent(silent) {
    this.silent = silent;
    this.root.classList.toggle("arma-silent", silent);
    const words = globalThis.armaSite
      ? "Python is still working…"
      : "Waiting for Python. If no cell is running, the kernel has stopped or been restarted: run this cell again.";
    const text = silent ? words : this.model.get("failure");
    if (text !== this.notice.textContent) this.notice.textContent = text;
  }

  close() {
    clearTimeout(this.timer);
    this.model.off("change:answered", this.onAnswer);
  }
}
