// A Python in a worker, as the page sees it: requests go one at a time, and widgets have models.

// A widget's state, with the methods that anywidget promises to a widget's script.
class Model {
  #listeners = new Map();
  #unsaved = {};

  constructor(python, id, state) {
    Object.assign(this, { python, model_id: id, state });
  }

  get(name) {
    return this.state[name];
  }

  set(name, value) {
    if (this.state[name] === value) return;
    this.#unsaved[name] = value;
    this.update({ [name]: value });
  }

  save_changes() {
    const [state, buffer_paths, buffers] = [this.#unsaved, [], []];
    this.#unsaved = {};
    for (const [name, value] of Object.entries(state)) {
      if (!(value instanceof ArrayBuffer || ArrayBuffer.isView(value))) continue;
      buffer_paths.push([name]);
      buffers.push(value);
      delete state[name];
    }
    this.python.tell(this, { method: "update", state, buffer_paths }, buffers);
  }

  send(content, _callbacks, buffers = []) {
    this.python.tell(this, { method: "custom", content }, buffers);
  }

  on(events, listener) {
    for (const event of events.split(" ")) {
      this.#listeners.set(event, [...(this.#listeners.get(event) ?? []), listener]);
    }
  }

  off(event, listener) {
    for (const [name, listeners] of this.#listeners) {
      if (event && event !== name) continue;
      this.#listeners.set(name, listener ? listeners.filter((other) => other !== listener) : []);
    }
  }

  emit(event, ...details) {
    for (const listener of this.#listeners.get(event) ?? []) listener(...details);
  }

  update(state) {
    const changed = Object.keys(state).filter((name) => this.state[name] !== state[name]);
    Object.assign(this.state, state);
    for (const name of changed) this.emit(`change:${name}`, this, state[name]);
    if (changed.length) this.emit("change", this);
  }
}

const asBytes = (buffer) =>
  ArrayBuffer.isView(buffer)
    ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
    : new Uint8Array(buffer);

function withBuffers({ state, buffer_paths = [] }, buffers) {
  buffer_paths.forEach((path, k) => {
    path.slice(0, -1).reduce((inner, key) => inner[key], state)[path.at(-1)] = buffers[k];
  });
  return state;
}

// Events: "progress", with `percent` set; "ready"; and "failed", with `failure` set to the reason.
export class Python extends EventTarget {
  percent = 0;
  ready = false;
  failure = null;
  #models = new Map();
  #waiting = [];
  #current = null;
  #worker = null;

  constructor(parts, wanted) {
    super();
    try {
      this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker.onerror = (event) => this.stop(event.message || "its script did not load");
      this.#worker.onmessage = ({ data }) => this.#receive(JSON.parse(data.text), data.buffers);
      this.#worker.postMessage({ parts, wanted });
    } catch (error) {
      queueMicrotask(() => this.stop(error.message));
    }
  }

  model(reference) {
    return this.#models.get(reference.replace("IPY_MODEL_", ""));
  }

  // The answer of server.py; or {stopped: true}, if Python ends first.
  ask(request, { buffers = [], onStart, onPrint } = {}) {
    if (this.failure) return Promise.resolve({ stopped: true });
    return new Promise((resolve) => {
      this.#waiting.push({ request, buffers: buffers.map(asBytes), onStart, onPrint, resolve });
      this.#next();
    });
  }

  // The moves of a slider that pile up are merged, so that the figure never replays its past.
  async tell(model, data, buffers) {
    const last = this.#waiting.at(-1)?.request;
    const bothUpdate = data.method === "update" && last?.data?.method === "update";
    if (bothUpdate && last.model === model.model_id && !buffers.length) {
      return void Object.assign(last.data.state, data.state);
    }
    const { error } = await this.ask({ model: model.model_id, data }, { buffers });
    model.report?.(error);
  }

  stop(reason) {
    if (this.failure) return;
    this.failure = reason;
    this.#worker?.terminate();
    for (const job of [this.#current, ...this.#waiting.splice(0)]) job?.resolve({ stopped: true });
    this.dispatchEvent(new Event("failed"));
  }

  #next() {
    if (!this.ready || this.#current || !this.#waiting.length) return;
    const { request, buffers, onStart } = (this.#current = this.#waiting.shift());
    this.#worker.postMessage({ text: JSON.stringify(request), buffers });
    onStart?.();
  }

  #receive({ kind, model: id, data, ...rest }, bytes = []) {
    if (this.failure) return;
    const buffers = bytes.map((part) => new DataView(part.buffer, part.byteOffset, part.byteLength));
    const model = this.#models.get(id);
    if (kind === "comm_msg" && data.method === "update") model?.update(withBuffers(data, buffers));
    else if (kind === "comm_msg") model?.emit("msg:custom", data.content, buffers);
    else if (kind === "comm_open") this.#models.set(id, new Model(this, id, withBuffers(data, buffers)));
    else if (kind === "comm_close") this.#models.delete(id);
    else if (kind === "printed") this.#current.onPrint?.(rest.text);
    else if (kind === "failed") this.stop(rest.reason);
    else if (kind === "answer") {
      this.#current.resolve(rest);
      this.#current = null;
      this.#next();
    } else {
      if (kind === "progress") this.percent = rest.percent;
      if (kind === "ready") this.ready = true;
      this.dispatchEvent(new Event(kind));
      this.#next();
    }
  }
}
