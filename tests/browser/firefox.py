"""The system's Firefox, driven through WebDriver BiDi.

Playwright needs its own build of Firefox, and Selenium a driver that Debian does not package.
"""

import json
import shutil
import time
from contextlib import closing, contextmanager

import websocket

from tests.browser.lab import PATIENCE, Lab, lab_server, running, visit, wait_for_file

EXECUTABLE = shutil.which("firefox-esr") or shutil.which("firefox")
KEYS = {"ArrowLeft": "\ue012", "ArrowRight": "\ue014"}


@contextmanager
def tab(home):
    """A `Tab` in a new Firefox, whose profile is in `home`."""
    (profile := home / "profile").mkdir()
    command = [EXECUTABLE, "--headless", "--profile", profile, "--remote-debugging-port", "0"]
    with running(command, home / "firefox.log") as process:
        port = wait_for_file(process, profile, "WebDriverBiDiServer.json")["ws_port"]
        address = f"ws://127.0.0.1:{port}/session"
        with closing(websocket.create_connection(address, PATIENCE, suppress_origin=True)) as line:
            yield Tab(line)


@contextmanager
def jupyterlab_in_firefox(home):
    """A `Lab` whose page is a `Tab`."""
    with lab_server(home) as url, tab(home) as page:
        yield FirefoxLab(page, url, home / "files")


class FirefoxLab(Lab):
    """Runs cells and reads values as `Lab` does. For gestures there are the `Tab`'s."""

    def __init__(self, page, url, files):
        self.page, self.files = page, files
        visit(page, url)
        page.wait_for_function("window.jupyterapp")
        page.evaluate("jupyterapp.restored.then(() => {})")
        page.wait_for_function("!document.querySelector('#jupyterlab-splash')")


class Tab:
    """The few methods of a Playwright page that `Lab` runs cells with, and a mouse and keys."""

    def __init__(self, line):
        self.line, self.sent = line, 0
        self.send("session.new", capabilities={})
        self.context = self.send("browsingContext.create", type="tab")["context"]
        size = {"width": 1366, "height": 768}
        self.send("browsingContext.setViewport", context=self.context, viewport=size)

    def send(self, method, **parameters):
        self.sent += 1
        self.line.send(json.dumps({"id": self.sent, "method": method, "params": parameters}))
        reply = json.loads(self.line.recv())
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, url):
        self.send("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def evaluate(self, script, argument=None):
        """The value of an expression, or of a function at `argument`."""
        expression = f"""(async found => JSON.stringify(
            await (typeof found === "function" ? found({json.dumps(argument)}) : found) ?? null
        ))({script})"""
        target = {"context": self.context}
        reply = self.send(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def wait_for_function(self, expression):
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({expression})"):
            assert time.monotonic() < deadline, f"Never true: {expression}"
            time.sleep(0.1)

    def wait_for_text(self, selector, text):
        node = f"document.querySelector({json.dumps(selector)})"
        self.wait_for_function(f"{node}?.textContent.includes({json.dumps(text)})")

    def box(self, selector):
        """The left, top, width and height of an element, once it is there."""
        node = f"document.querySelector({json.dumps(selector)})"
        self.wait_for_function(f"{node}?.getBoundingClientRect().width")
        box = self.evaluate(f"{node}.getBoundingClientRect()")
        return box["x"], box["y"], box["width"], box["height"]

    def click(self, selector, drag_to=None):
        """Press the mouse on an element, and let go there or at the pixel `drag_to`."""
        left, top, width, height = self.box(selector)
        start = left + width / 2, top + height / 2
        there, away = (
            {"type": "pointerMove", "x": round(x), "y": round(y)}
            for x, y in (start, drag_to or start)
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._perform("pointer", [there, down, away, up])

    def press(self, selector, key):
        self.box(selector)
        self.evaluate("selector => document.querySelector(selector).focus()", selector)
        self._perform("key", [{"type": kind, "value": KEYS[key]} for kind in ("keyDown", "keyUp")])

    def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self.send("input.performActions", context=self.context, actions=[source])
