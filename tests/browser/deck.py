"""The real `arma-course slides` command, and a page that turns its slides."""

import socket
import sys
from contextlib import contextmanager

from tests.browser.lab import Lab, serving


@contextmanager
def projector(browser, home, notebook):
    """A `Lab` of 1280 × 720 pixels that presents this notebook file."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", "from course.cli import main; main()", "slides", str(notebook)]
    with serving([*command, "--no-browser", f"--port={port}"], home) as (url, token):
        lab = Lab(browser, f"{url}?token={token}", notebook.parent, size=(1280, 720))
        try:
            lab.page.locator("[data-presented]").wait_for()
            # Until its file browser is restored, JupyterLab may open this notebook once more.
            lab.page.locator(".jp-mod-restoring").wait_for(state="detached")
            lab.page.evaluate("window.panel = jupyterapp.shell.currentWidget, null")
            yield lab
        finally:
            lab.page.context.close()


def present(lab, name, *, run=False):
    """Open another notebook as slides, showing its stored outputs unless it is to be `run`."""
    lab.open(name, kernel=run)
    lab.page.wait_for_function("'presented' in panel.node.dataset")


MEASURE = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const cells = () => [...panel.node.querySelectorAll(".jp-deck-mod-onscreen")];
    const untypeset = node => node.nodeType === Node.TEXT_NODE ? node.data.includes("$")
        : !node.matches?.("code, mjx-container") && [...node.childNodes].some(untypeset);
    const pending = cell =>
        [...cell.querySelectorAll(".jp-RenderedMarkdown, .jp-RenderedLatex")].some(untypeset);
    for (let k = 0; k < 600 && cells().some(pending); k++) await frame();
    await Promise.all(cells().flatMap(c => [...c.querySelectorAll("img")].map(i => i.decode())));
    await document.fonts.ready;
    for (let k = 0; k < 3; k++) await frame();
    const bar = document.querySelector(".arma-slide-bar");
    const [number, count] = bar.querySelector("output").textContent.split("/").map(Number);
    const boxes = cells().map(cell => cell.getBoundingClientRect());
    const first = panel.content.activeCell.model.sharedModel.getSource().trim().split("\\n")[0];
    return {
        number, count, first, scale: +bar.dataset.scale, across: +bar.dataset.across,
        top: boxes[0]?.top, bottom: boxes.at(-1)?.bottom,
        errors: cells().filter(cell => cell.querySelector("mjx-merror") || pending(cell)).length,
    };
}"""


def each_slide(lab):
    """Turn through the slides with the keyboard, and yield the measurements of each."""
    lab.page.keyboard.press("Home")
    while True:
        slide = lab.page.evaluate(MEASURE)
        # The type is fitted again as each part of a slide arrives, so a fault counts once it stays.
        for _ in range(10):
            if fault(slide):
                lab.page.wait_for_timeout(300)
                slide = lab.page.evaluate(MEASURE)
        yield slide
        if slide["number"] == slide["count"]:
            return
        lab.page.keyboard.press("PageDown")


def fault(slide):
    """What is wrong with a slide on the 1280 × 720 screen, or an empty string."""
    if slide["top"] is None:
        return "it is empty"
    if slide["top"] < 0 or slide["bottom"] > 700:
        return f"{slide['bottom'] - min(slide['top'], 0) - 700:.0f} pixels too tall"
    if slide["across"]:
        return f"{slide['across']} pixels too wide"
    return "its mathematics has an error" if slide["errors"] else ""
