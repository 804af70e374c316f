"""The exported site beside its peers: a drag, the start, and what a visit downloads.

A drag in the front page's root explorer is timed as in `widgets.py`, in turn with the same widget
in JupyterLab. The start runs from asking for the front page, with empty caches, until its widget is
live; the peer is a blank page that starts Pyodide as npm ships it, unpacks numpy's wheel and
imports numpy. Both come from loopback. Needs the test extra, and pip's and npm's registries.
"""

import gzip
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np
from playwright.sync_api import sync_playwright
from widgets import MOVES, STOPWATCH, WARM_UP

from course import materials
from course.publish.book import Book, Entry
from course.publish.folder import write_files
from course.publish.runtime import build, fetch
from course.publish.site import build_site
from tests.browser.lab import jupyterlab, launch_chromium
from tests.site.reader import DESKTOP, hosted

ROUNDS = 3
GRIP, FIGURE = '[data-handle="ar1"]', '[data-panel="acf"] .arma-canvas'

BARE = """<!doctype html><script type="module">
import { loadPyodide } from "./pyodide.mjs";
const wheel = fetch("numpy.zip").then((response) => response.arrayBuffer());
const pyodide = await loadPyodide();
pyodide.unpackArchive(await wheel, "zip", { extractDir: pyodide._api.sitePackages });
pyodide.runPython("import numpy");
document.body.dataset.live = "true";
</script>"""

WATCH = """
window.longest = 0;
new PerformanceObserver((list) => {
    for (const task of list.getEntries()) longest = Math.max(longest, task.duration);
}).observe({ type: "longtask" });
new MutationObserver(() => {
    if (document.querySelector('[data-live="true"]')) window.liveAt ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["data-live"] });
"""
TIMES = """[
    liveAt, performance.getEntriesByName("first-contentful-paint")[0]?.startTime ?? 0, longest
]"""


def write_site(folder: Path, scratch: Path) -> None:
    """Two chapters of the course, and the peer in the subfolder `bare`."""
    chapters = [Entry(path, f"chapter{k}") for k, path in enumerate(materials.chapters()[:2])]
    files = build_site(Book({"Chapters": chapters}), build.load_runtime()).files
    names = [*build.PYODIDE_FILES, build.STDLIB]
    bare = fetch.unpack(fetch.PYODIDE, fetch.find_node(scratch), scratch, names)
    numpy = next(wheel for wheel in fetch.wheels(scratch) if wheel.name.startswith("numpy"))
    bare |= {"numpy.zip": numpy.read_bytes(), "index.html": BARE.encode()}
    write_files(folder, files | {f"bare/{name}": content for name, content in bare.items()})


def visit(context, url: str):
    """A page once it is live, and the addresses that it asked for."""
    asked = []
    context.on("request", note := lambda request: asked.append(request.url))
    page = context.new_page()
    page.add_init_script(WATCH)
    page.goto(url)
    page.wait_for_function("window.liveAt", polling=250, timeout=120_000)
    context.remove_listener("request", note)
    return page, asked


def starts(browser, url: str) -> None:
    pages = {"Bare Pyodide and numpy": "bare/", "The front page": "", "Chapter 0": "chapter0.html"}
    times = {name: [] for name in pages}
    for _ in range(ROUNDS):
        for name, path in pages.items():
            with browser.new_context(**DESKTOP) as context:
                times[name].append(visit(context, url + path)[0].evaluate(TIMES))
    print("| Start, in ms | Live | Ratio | Text is painted | Longest freeze |")
    print("|---|--:|--:|--:|--:|")
    bare = np.median(times["Bare Pyodide and numpy"], axis=0)[0]
    for name, rounds in times.items():
        live, text, freeze = np.median(rounds, axis=0)
        print(f"| {name} | {live:.0f} | {live / bare:.2f} | {text:.0f} | {freeze:.0f} |")


def downloads(browser, url: str, folder: Path) -> None:
    print("\n| Asked for, in MB | Runtime | All, as stored | All, with gzip |\n|---|--:|--:|--:|")
    with browser.new_context(**DESKTOP) as context:
        for name, path in ("First, chapter 0", "chapter0.html"), ("Then 0b", "chapter1.html"):
            asked = {unquote(a.removeprefix(url)) for a in visit(context, url + path)[1]}
            files = {a: (folder / a).read_bytes() for a in asked if not a.startswith("blob:")}
            runtime = sum(len(files[a]) for a in files if a.startswith("runtime/"))
            stored = sum(map(len, files.values()))
            packed = sum(len(gzip.compress(content, 6)) for content in files.values())
            print(f"| {name} | {runtime / 1e6:.1f} | {stored / 1e6:.1f} | {packed / 1e6:.1f} |")


def laps(page) -> list[float]:
    """Milliseconds for each of a series of small drags."""
    page.bring_to_front()
    page.locator(FIGURE).wait_for()
    page.locator(GRIP).hover()
    page.wait_for_timeout(500)
    box = page.locator(GRIP).bounding_box()
    page.mouse.down()
    times = []
    for move in range(1, WARM_UP + MOVES + 1):
        page.wait_for_timeout(100 + 3 * move)  # at rest, and out of step with the frames
        page.evaluate(STOPWATCH, FIGURE)
        page.mouse.move(box["x"] + box["width"] / 2 + 3 * move, box["y"] + box["height"] / 2)
        times.append(page.evaluate("lap"))
    page.mouse.up()
    return times[WARM_UP:]


def drags(browser, url: str, home: Path) -> None:
    times = {"JupyterLab": [], "The site": []}
    with jupyterlab(browser, home) as lab, browser.new_context(**DESKTOP) as context:
        page = visit(context, url)[0]
        page.evaluate("window.panel = { node: document.body }")
        for _ in range(ROUNDS):
            lab.run("from course import widgets\nwidgets.RootExplorer()")
            times["JupyterLab"] += laps(lab.page)
            page.get_by_role("button", name="Reset").click()
            times["The site"] += laps(page)
    print("\n| Drag, in ms | Median | Ratio | 90th percentile |\n|---|--:|--:|--:|")
    for name, all_laps in times.items():
        median, slow = np.percentile(all_laps, [50, 90])
        ratio = median / np.median(times["JupyterLab"])
        print(f"| {name} | {median:.0f} | {ratio:.2f} | {slow:.0f} |")


def main() -> None:
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        home = Path(name)
        write_site(home / "site", home / "scratch")
        browser = launch_chromium(playwright)
        with hosted(home / "site") as url:
            starts(browser, url)
            downloads(browser, url, home / "site")
            drags(browser, url, home / "lab")


if __name__ == "__main__":
    main()
