"""A real JupyterLab on loopback, and a page in Chromium that drives it as a reader would."""

import json
import os
import secrets
import shutil
import socket
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil

from course.cli.lab import PROMPT_CONNECTION, SAVE_PICTURES
from course.cli.lab import SETTINGS as COURSE_SETTINGS

ROOT = Path(__file__).parents[2]
PATIENCE = 90  # seconds; generous, since nothing here is a test of speed
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
SCRATCH = "scratch.ipynb"
SERVER = "--no-browser", "--allow-root", "--ip=127.0.0.1"
APPS = "LabApp", "JupyterNotebookApp"
SETTINGS = {
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}


def launch_chromium(playwright):
    """The system's Chromium or Chrome, or else the one from `playwright install chromium`."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return playwright.chromium.launch(
        executable_path=next(filter(None, map(shutil.which, names)), None)
    )


def visit(page, url):
    """Go to a server that has announced itself, which it does a moment before it listens."""
    address = urlsplit(url)
    for _ in range(10 * PATIENCE):
        with suppress(ConnectionError), socket.create_connection((address.hostname, address.port)):
            break
        time.sleep(0.1)
    page.goto(url)


def wait_for_file(process, folder, pattern):
    """The JSON file in which a starting server says where it listens."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline and process.poll() is None:
        for path in folder.glob(pattern):
            if (text := path.read_text(encoding="utf-8")).rstrip().endswith("}"):
                return json.loads(text)
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start; see the log in {folder.parent}.")


@contextmanager
def running(command, log_path, **options):
    """A process that is ended afterwards, with all its children."""
    with log_path.open("wb") as log:
        process = psutil.Popen(command, stdout=log, stderr=log, **options)
        try:
            yield process
        finally:
            family = [*process.children(recursive=True), process] if process.poll() is None else []
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            psutil.wait_procs(family, timeout=10)


@contextmanager
def serving(command, home, cwd=None, source=ROOT):
    """Run a command that starts JupyterLab, with all of Jupyter's own files under `home`."""
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    environment = os.environ | {key: str(home / name) for key, name in folders.items()}
    environment |= {"JUPYTER_TOKEN": secrets.token_hex(16), "PYTHONPATH": str(source)}
    (home / "config").mkdir(parents=True, exist_ok=True)
    expose = json.dumps({app: {"expose_app_in_browser": True} for app in APPS})
    (home / "config" / "jupyter_server_config.json").write_text(expose, encoding="utf-8")
    with running(command, home / "jupyter.log", env=environment, cwd=cwd) as process:
        info = wait_for_file(process, home / "runtime", "??server-*.json")
        yield info["url"], info["token"]


def write_scratch(files, *sources):
    """A notebook of these code cells, as `files / SCRATCH`."""
    files.mkdir(parents=True, exist_ok=True)
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=KERNEL), files / SCRATCH)


@contextmanager
def notebook7(browser, home):
    """A `Lab` on the scratch notebook in Jupyter Notebook 7."""
    write_scratch(files := home / "files", "")
    command = [
        sys.executable,
        "-m",
        "notebook",
        *SERVER,
        "--port=0",
        f"--ServerApp.root_dir={files}",
    ]
    with serving(command, home) as (url, token):
        lab = Lab(browser, f"{url}notebooks/{SCRATCH}?token={token}", files)
        try:
            lab.page.wait_for_function("jupyterapp.shell.currentWidget")
            yield lab
        finally:
            lab.page.context.close()


@contextmanager
def lab_server(home):
    """The address of a JupyterLab whose files are in `home / "files"`."""
    files = home / "files"
    files.mkdir(parents=True, exist_ok=True)
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    command = [
        *(sys.executable, "-m", "jupyterlab", *SERVER, "--port=0", f"--ServerApp.root_dir={files}"),
        f"--LabApp.app_settings_dir={COURSE_SETTINGS}",
        PROMPT_CONNECTION,
        SAVE_PICTURES,
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with serving(command, home) as (url, token):
        yield f"{url}lab?token={token}"


@contextmanager
def jupyterlab(browser, home, *, size=(1366, 768), scale=1):
    """A `Lab` whose files are in `home / "files"`."""
    with lab_server(home) as url:
        lab = Lab(browser, url, home / "files", size=size, scale=scale)
        try:
            yield lab
        finally:
            lab.page.context.close()


class Lab:
    """One browser tab of JupyterLab. `page` is its Playwright page."""

    def __init__(self, browser, url, files, *, size=(1366, 768), scale=1):
        self.url, self.files = url, files
        self.errors, self.requests = [], []
        self.page = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            device_scale_factor=scale,
            has_touch=True,
        ).new_page()
        self.page.set_default_timeout(1000 * PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(error.stack or error.message))
        self.page.on("request", lambda request: self.requests.append(request.url))
        visit(self.page, url)
        self.page.wait_for_function("window.jupyterapp")
        self.page.evaluate("jupyterapp.restored.then(() => {})")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def second_tab(self, browser):
        """Another tab on the same server, whose notebooks share this one's kernels."""
        return Lab(browser, self.url.replace("/lab?", "/lab/workspaces/second?"), self.files)

    def command(self, name, **arguments):
        """Run a JupyterLab command and wait for it."""
        script = "([name, args]) => jupyterapp.commands.execute(name, args).then(() => {})"
        self.page.evaluate(script, [name, arguments])

    def theme(self, name):
        """Switch to the "Light" or the "Dark" theme."""
        self.command("apputils:change-theme", theme=f"JupyterLab {name}")
        self.page.locator(f'body[data-jp-theme-name="JupyterLab {name}"]').wait_for(
            state="attached"
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def open(self, name, notebook=None, *, kernel=True):
        """Bring a notebook to the front, after writing it if it is given."""
        if notebook is not None:
            nbformat.write(notebook, self.files / name)
        self.page.evaluate(
            """async ([path, kernel]) => {
                const kernelPreference = kernel ? {} : {shouldStart: false, canStart: false};
                // In Notebook 7 a page is one document, and opening it would make another tab.
                const panel = jupyterapp.name === "Jupyter Notebook"
                    ? jupyterapp.shell.currentWidget
                    : await jupyterapp.commands.execute(
                        "docmanager:open", {path, kernelPreference});
                await panel.context.ready;
                await panel.revealed;
                if (kernel) {
                    await panel.sessionContext.ready;
                    const connection = panel.sessionContext.session.kernel;
                    await connection.info;
                    // Widgets' messages may be handled on a thread of their own, so to know
                    // that they are done we follow each until the kernel reports it idle.
                    if (!panel.unanswered) connection.anyMessage.connect((_, {msg, direction}) => {
                        if (direction === "send" && msg.header.msg_type === "comm_msg")
                            panel.unanswered.add(msg.header.msg_id);
                        if (msg.content.execution_state === "idle")
                            panel.unanswered.delete(msg.parent_header.msg_id);
                    });
                    panel.unanswered ??= new Set();
                }
                jupyterapp.shell.activateById(panel.id);
                window.panel = panel;
            }""",
            [name, kernel],
        )
        self.page.wait_for_function("jupyterapp.shell.currentWidget === panel")

    def close(self):
        """Close the front notebook unsaved, and stop its kernel."""
        self.page.evaluate("panel.sessionContext.shutdown().then(() => panel.dispose())")

    def restart(self):
        """Restart the front notebook's kernel."""
        self.page.evaluate("panel.sessionContext.restartKernel()")
        self.page.evaluate("panel.unanswered.clear()")

    def show(self, code):
        """Run `code`, which ends in a widget, and return that as a `Widget`."""
        self.run(code)
        return self.widget()

    def run(self, code):
        """Run `code` as the only cell of a scratch notebook, whose kernel lives on."""
        if not (self.files / SCRATCH).exists():
            write_scratch(self.files, "")
        self.open(SCRATCH)
        self.page.evaluate(
            """code => {
                const cell = panel.content.widgets[0];
                cell.model.sharedModel.setSource(code);
                cell.inputHidden = true;
                panel.content.activeCellIndex = 0;
            }""",
            code,
        )
        self.command("notebook:run-cell")
        outputs = self.page.evaluate("panel.content.widgets[0].model.outputs.toJSON()")
        failures = [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
        assert not failures, failures

    def widget(self, index=0):
        """One of the widgets that are visible in the front notebook."""
        return Widget(self, self.page.locator(".arma-explorer:visible").nth(index))

    def value(self, expression):
        """What a Python expression gives in the notebook's kernel; arrays come as lists."""
        encode = "lambda v: v.tolist() if hasattr(v, 'tolist') else str(v)"
        code = f"__import__('json').dumps(({expression}), default={encode}).encode().hex()"
        result = self.page.evaluate(
            """async code => {
                const request = {code: "", silent: true, user_expressions: {code}};
                const kernel = panel.sessionContext.session.kernel;
                return (await kernel.requestExecute(request).done).content.user_expressions.code;
            }""",
            code,
        )
        assert result["status"] == "ok", f"{result['ename']}: {result['evalue']}"
        return json.loads(bytes.fromhex(result["data"]["text/plain"].strip("'")))


class Widget:
    """Gestures on one widget. Each returns once Python has answered and the chart is redrawn."""

    def __init__(self, lab, node):
        self.lab, self.page, self.node = lab, lab.page, node
        self.chart = node.locator(".arma-chart")
        node.locator("[data-limits]").first.wait_for(state="attached")

    @property
    def status(self):
        return self.node.locator(".arma-status").inner_text()

    @property
    def heading(self):
        return self.node.locator(".arma-heading").inner_text()

    @property
    def table(self):
        rows = self.node.locator(".arma-table tr").all()
        texts = (row.locator("th, td").all_inner_texts() for row in rows)
        return [[text.replace("−", "-") for text in row] for row in texts]

    def panel(self, name):
        return self.node.locator(f'[data-panel="{name}"]')

    def handle(self, name):
        return self.node.locator(f'[data-handle="{name}"]')

    def position(self, name):
        """Where a handle is drawn, in the units of its panel."""
        return tuple(self.handle(name).evaluate("node => [+node.dataset.x, +node.dataset.y]"))

    def pixel(self, panel, x, y):
        """Where a point of a panel (its name, or a locator inside it) lies in the window."""
        inside = self.panel(panel) if isinstance(panel, str) else panel
        return inside.evaluate(
            """(node, [x, y]) => {
                const frame = node.closest("[data-panel]").querySelector("[data-limits]");
                const [x0, x1, y0, y1] = frame.dataset.limits.split(",").map(Number);
                const box = frame.getBoundingClientRect();
                return [box.left + (x - x0) / (x1 - x0) * box.width,
                        box.top + (y1 - y) / (y1 - y0) * box.height];
            }""",
            [x, y],
        )

    def settle(self):
        idle = "chart => !chart.hasAttribute('data-busy') && !window.panel?.unanswered?.size"
        # A control's message can be held back until the one before it has been answered.
        drawn = None
        while drawn != (drawn := self.chart.get_attribute("data-drawn")):
            self.lab.value("None")
            self.page.wait_for_function(idle, arg=self.chart.element_handle())

    def drag(self, name, x, y, *, touch=False, steps=6):
        """Pull a handle to (x, y) with the mouse or a finger; it lands within a pixel."""
        handle = self.handle(name)
        handle.scroll_into_view_if_needed()
        box = handle.bounding_box()
        x0, y0 = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        x1, y1 = self.pixel(handle, x, y)
        if touch:
            device = self.page.context.new_cdp_session(self.page)
            for k in range(steps + 1):
                point = {"x": x0 + (x1 - x0) * k / steps, "y": y0 + (y1 - y0) * k / steps}
                event = {"type": "touchMove" if k else "touchStart", "touchPoints": [point]}
                device.send("Input.dispatchTouchEvent", event)
            device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            device.detach()
        else:
            self.page.mouse.move(x0, y0)
            self.page.mouse.down()
            self.page.mouse.move(x1, y1, steps=steps)
            self.page.mouse.up()
        self.settle()

    def click_at(self, panel, x, y):
        self.panel(panel).scroll_into_view_if_needed()
        self.page.mouse.click(*self.pixel(panel, x, y))
        self.settle()

    def press(self, name, *keys):
        """Focus a handle and press keys, such as "ArrowUp" or "Shift+ArrowLeft"."""
        self._keys(self.handle(name), keys)

    def click(self, label):
        """Click the button or tick box with this label."""
        controls = self.node.locator("button:visible, .widget-checkbox label:visible")
        controls.get_by_text(label, exact=True).or_(
            self.node.get_by_role("button", name=label, exact=True)
        ).first.click()
        self.settle()

    def choose(self, option):
        """Pick a preset, or an option of any other menu."""
        entry = self.page.locator(f"option[value={json.dumps(option, ensure_ascii=False)}]")
        self.node.locator("select", has=entry).first.select_option(value=option)
        self.settle()

    def slider(self, label):
        name = self.page.get_by_text(label, exact=True)
        return self.node.locator(".widget-slider:visible", has=name)

    def slide(self, label, *keys):
        """Press keys on a slider."""
        self._keys(self.slider(label).locator(".noUi-handle"), keys)

    def type(self, label, value):
        """Type a value into a slider's readout."""
        readout = self.slider(label).locator(".widget-readout")
        readout.fill(str(value))
        readout.press("Enter")
        self.settle()

    def _keys(self, target, keys):
        target.focus()
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def screenshot(self, path):
        self.node.screenshot(path=path)
