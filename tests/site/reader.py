"""A site on loopback, and a page in Chromium that uses it as a reader would."""

import json
from contextlib import contextmanager
from threading import Thread

from course.publish.serve import preview
from tests.browser.lab import PATIENCE

PHONE = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1366, "height": 768}}

SETTLED = """() => [...document.querySelectorAll('[data-live="false"] > .live-note')].every(
    note => !note.firstElementChild
        && note.textContent.startsWith(note.parentNode.dataset.otherwise)
)"""

# Keeps what passes between the page and its first Python, for `mirror.py`.
RECORDER = """(() => {
    const Plain = Worker;
    window.Worker = class extends Plain {
        constructor(...given) {
            super(...given);
            this.talk = {asked: [], heard: []};
            window.talk ??= this.talk;
            this.addEventListener("message", ({data}) => this.talk.heard.push(data.text));
        }
        postMessage(message) {
            if (message.text) this.talk.asked.push(message.text);
            super.postMessage(message);
        }
    };
})()"""
IDLE = """() => !document.querySelector("[data-busy]")
    && talk.asked.length === talk.heard.filter(t => t.startsWith('{"kind": "answer')).length"""


@contextmanager
def hosted(folder):
    """The address of a site, which is served from a subfolder."""
    with preview(folder.parent) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{folder.name}/"
        finally:
            server.shutdown()


class Reader:
    """One visitor. `faults` gathers the pages' errors, and any request that leaves the site."""

    def __init__(self, browser, url, **options):
        self.url, self.faults, self.requests = url, [], []
        self.context = browser.new_context(**(DESKTOP | options))
        self.context.set_default_timeout(1000 * PATIENCE)
        self.context.add_init_script(RECORDER)
        self.context.on("weberror", lambda error: self.faults.append(error.error.message))
        self.context.on("request", self._note)
        self.page = self.context.new_page()

    def _note(self, request):
        self.requests.append(request.url)
        if not request.url.startswith((self.url, "blob:", "data:", "file:")):
            self.faults.append(f"asked for {request.url}")

    def visit(self, name, page=None):
        """Open a page, and wait until each part is live or has given up. Returns their reasons."""
        page = page or self.page
        page.goto(self.url + name)
        page.wait_for_function(SETTLED, polling=100)
        return page.locator('[data-live="false"] > .live-note').all_inner_texts()

    def open(self, name, page=None):
        """Open a page, all of whose parts must come to life."""
        reasons = self.visit(name, page)
        assert not reasons, reasons
        return page or self.page

    def rest(self):
        """Wait until Python has answered everything."""
        self.page.wait_for_function(IDLE, polling=20)

    def talk(self):
        """The page's requests to Python so far, and the messages that came back."""
        talk = self.page.evaluate("talk")
        return ([json.loads(text) for text in talk[side]] for side in ("asked", "heard"))

    def run(self, cell, code=None):
        """Run an editable cell, with `code` in place of its own, and return what it shows."""
        if code is not None:
            cell.locator("textarea").fill(code)
        cell.get_by_role("button", name="Run", exact=True).click()
        cell.locator('[aria-busy="false"]').wait_for()
        return cell.locator(".result").inner_text().strip()
