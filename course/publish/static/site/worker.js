// Python, off the page's thread. The first message names the runtime's parts; each later one is a
// request for course/publish/kernel/server.py.

const PACKAGES = "/lib/packages.zip";
const START = `
from course.publish.kernel.imports import install
install("${PACKAGES}")

from pyodide.ffi import to_js
from course.publish.kernel.server import Server

def connect(post):
    server = Server(lambda text, buffers: post(text, to_js(buffers)))
    return lambda text, buffers: server.receive(text, buffers.to_py())

connect`;

const tell = (message) => postMessage({ text: JSON.stringify(message) });

// A browser's ordinary cache may pass over large files, and a host may forbid it. A part's name
// holds its checksum, so a kept copy is never stale. Over plain HTTP there is no such store.
async function openStore(parts) {
  try {
    const store = await caches.open(`arma-course ${new URL(".", location.href)}`);
    const current = Object.values(parts).map((part) => part.url);
    for (const old of await store.keys()) if (!current.includes(old.url)) store.delete(old);
    return store;
  } catch {
    return null;
  }
}

async function checksum(blob) {
  const digest = new DataView(await crypto.subtle.digest("SHA-256", await blob.arrayBuffer()));
  return digest.getBigUint64(0).toString(16).padStart(16, "0");
}

async function download({ url, size }, store, onBytes) {
  const kept = await store?.match(url);
  if (kept) return (onBytes(size), kept.blob());
  const response = await fetch(url, { cache: store ? "no-store" : "default" });
  const name = url.split("/").at(-1);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${name}`);
  const chunks = [];
  const reader = response.body.getReader();
  for (let read; !(read = await reader.read()).done; onBytes(read.value.length)) {
    chunks.push(read.value);
  }
  const blob = new Blob(chunks);
  if (blob.size !== size || (store && !name.includes(await checksum(blob)))) {
    throw new Error(`${name} did not arrive whole`);
  }
  await store?.put(url, new Response(blob)).catch(() => {}); // the disk may be full
  return blob;
}

async function start({ parts, wanted }) {
  if (!globalThis.WebAssembly) throw new Error("WebAssembly is switched off in this browser");
  if (!globalThis.DecompressionStream) throw new Error("this browser is too old");
  const store = await openStore(parts);
  const total = wanted.reduce((sum, name) => sum + parts[name].size, 0);
  let [received, percent] = [0, -1];
  function onBytes(count) {
    received += count;
    const now = Math.floor((100 * received) / total);
    if (now !== percent) tell({ kind: "progress", percent: (percent = now) });
  }
  const blobs = new Map(wanted.map((name) => [name, download(parts[name], store, onBytes)]));
  async function open(name, type = "") {
    const stream = (await blobs.get(name)).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream, { headers: { "Content-Type": type } });
  }
  return boot(open, wanted);
}

async function boot(open, wanted) {
  const bytes = async (name) => new Uint8Array(await (await open(name)).arrayBuffer());
  const load = async (name) =>
    import(URL.createObjectURL(await (await open(name, "text/javascript")).blob()));
  const [packages, course] = [bytes("packages.zip"), bytes("course.zip")];

  // Pyodide fetches two files for itself, and takes a failure to compile for a mere warning.
  const own = {
    "pyodide.asm.wasm": open("pyodide.asm.wasm", "application/wasm"),
    "python_stdlib.zip": open("stdlib.zip"),
  };
  const ordinary = fetch;
  globalThis.fetch = (url, ...rest) => own[String(url).split("/").at(-1)] ?? ordinary(url, ...rest);
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...given) => instantiate(...given).catch(fail);
  own["python_stdlib.zip"].catch(fail);

  const [{ loadPyodide }, core] = await Promise.all([load("pyodide.mjs"), load("pyodide.asm.mjs")]);
  const here = new URL(".", location.href).href;
  const pyodide = await loadPyodide({
    indexURL: here,
    packageBaseUrl: here,
    lockFileContents: await (await open("pyodide-lock.json")).text(),
    createPyodideModule: core.default,
  });

  pyodide.FS.writeFile(PACKAGES, await packages, { canOwn: true });
  pyodide.unpackArchive(await course, "zip", { extractDir: pyodide._api.sitePackages });
  if (wanted.includes("files.zip")) pyodide.unpackArchive(await bytes("files.zip"), "zip");
  return pyodide.runPython(START)((text, buffers) => postMessage({ text, buffers }));
}

// Python's own errors are answers. One that gets here has broken it, as when memory runs out.
function fail(error) {
  tell({ kind: "failed", reason: String(error?.message ?? error).trim().split("\n").at(-1) });
}

onunhandledrejection = (event) => {
  event.preventDefault();
  fail(event.reason);
};

onmessage = async ({ data: settings }) => {
  try {
    const receive = await start(settings);
    onmessage = ({ data: { text, buffers } }) => {
      try {
        receive(text, buffers);
      } catch (error) {
        fail(error);
      }
    };
    tell({ kind: "ready" });
  } catch (error) {
    fail(error);
  }
};
