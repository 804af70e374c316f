"""Time from a pointer move to the redrawn figure: RootExplorer beside `ipywidgets.interact`.

Both show the same six panels of the same models, in one JupyterLab and one Chromium, in
alternating rounds. The peer is plain matplotlib with the default inline backend and no layout
engine. The clock runs in the page, from the pointer event to the end of the first frame that
holds the new figure. Needs the test extra.
"""

import sys
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from playwright.sync_api import sync_playwright

from tests.browser.lab import jupyterlab, launch_chromium

ROUNDS, MOVES, WARM_UP = 3, 15, 3

OURS = """
from course import ARMA, widgets
widgets.RootExplorer(ARMA.from_roots([1.2 + 0.8j, 1.2 - 0.8j], [-2]))
"""

PEER = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import FloatSlider, interact
from course import ARMA

@interact(x=FloatSlider(1.2, min=0.7, max=2.2, step=0.01))
def draw(x):
    m = ARMA.from_roots([x + 0.8j, x - 0.8j], [-2])
    fig, ax = plt.subplot_mosaic("rpac;rsxx", figsize=(9, 3.6), width_ratios=[1.9, 1, 1, 1])
    circle, omega = np.exp(1j * np.linspace(0, 2 * np.pi, 73)), np.linspace(0, np.pi, 121)
    ax["r"].plot(circle.real, circle.imag)
    ax["r"].plot(m.ar_roots.real, m.ar_roots.imag, "x", m.ma_roots.real, m.ma_roots.imag, "o")
    ax["p"].stem(m.psi(16))
    ax["a"].stem(m.acf(16))
    ax["c"].stem(m.pacf(16))
    ax["s"].plot(omega, m.spectrum(omega))
    ax["x"].plot(m.simulate(150, seed=1))
    for axes, title in zip(ax.values(), ["roots", "psi", "ACF", "PACF", "spectrum", "path"]):
        axes.set_title(title)
    plt.show()
"""

STOPWATCH = """selector => {
    const figure = () => panel.node.querySelector(selector);
    const content = () => figure()?.src ?? figure()?.innerHTML;
    const before = content();
    window.lap = new Promise(resolve => {
        let start;
        addEventListener("pointermove", e => start = e.timeStamp, {capture: true, once: true});
        const watcher = new MutationObserver(async () => {
            if (!content() || content() === before) return;
            watcher.disconnect();
            await figure().decode?.();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        watcher.observe(panel.node, {subtree: true, childList: true, attributes: true});
    });
}"""


def laps(page, grip: str, figure: str) -> list[float]:
    """Milliseconds for each of a series of small moves with the button held down."""
    page.locator(figure).wait_for()
    page.wait_for_timeout(500)
    box = page.locator(grip).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for move in range(1, WARM_UP + MOVES + 1):
        page.wait_for_timeout(100 + 3 * move)  # at rest, and out of step with the frames
        page.evaluate(STOPWATCH, figure)
        page.mouse.move(x + 3 * move, y)
        times.append(page.evaluate("lap"))
    page.mouse.up()
    return times[WARM_UP:]


def main() -> None:
    ours, peer = [], []
    with (
        TemporaryDirectory() as home,
        sync_playwright() as playwright,
        jupyterlab(launch_chromium(playwright), Path(home)) as lab,
    ):
        for _ in range(ROUNDS):
            lab.run(OURS)
            ours += laps(lab.page, '[data-handle="ar1"]', '[data-panel="acf"] .arma-canvas')
            lab.run(PEER)
            peer += laps(lab.page, ".noUi-handle", ".widget-output img")
    print(f"| Pointer to redraw, {len(ours)} moves | median, ms | 90th percentile, ms | ratio |")
    print("|---|--:|--:|--:|")
    for name, times in ("RootExplorer", ours), ("`interact` with matplotlib", peer):
        figures = median(times), quantiles(times, n=10)[-1], median(times) / median(ours)
        print("| {} | {:.0f} | {:.0f} | {:.1f} |".format(name, *figures))


if __name__ == "__main__":
    main()
