// What practice and "Your series" both use to build their pages.

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Puts HTML into a node, unless it is there already, and draws the scenes that it holds.
function fillWithFigures(node, markup) {
  if (!fill(node, markup)) return;
  node.views?.forEach((view) => view.remove());
  node.views = [...node.querySelectorAll("[data-scene]")].map((figure) => {
    const view = sceneView(figure);
    view.root.role = "img";
    view.show(figure.dataset.scene);
    return view;
  });
}

function download({ name, text }) {
  const href = URL.createObjectURL(new Blob([text]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Calls `take(name, content)` with each file that is chosen, the same one again included. Of a
// huge file only so much is read that Python can tell that it is too long.
function onFile(input, take, longest = 2 ** 25) {
  input.onchange = async () => {
    const [file] = input.files;
    if (file) take(file.name, await file.slice(0, longest).arrayBuffer());
    input.value = "";
  };
}
