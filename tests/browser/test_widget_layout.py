"""How the widgets reflow as the window narrows."""

import pytest

from course import widgets
from tests.browser.test_model_widgets import CLIPPED, show

# The width of an output in a window of 768, 1024 and 1366 pixels, with the file browser open and
# closed; and widths between them.
OUTPUTS = 336, 588, 592, 844, 934, 1176
BETWEEN = 560, 660, 730, 800, 880

RESIZE = """async (root, width) => {
    root.style.width = `${width}px`;
    for (let k = 0; k < 5; k++) await new Promise(requestAnimationFrame);
}"""
PANELS_HEIGHT = """root => {
    const boxes = [...root.querySelectorAll(".arma-panel")].map(p => p.getBoundingClientRect());
    return Math.max(...boxes.map(box => box.bottom)) - Math.min(...boxes.map(box => box.top));
}"""
Y_TICKS = "panel => panel.querySelectorAll('text[text-anchor=end]:not(.arma-words)').length"


def plot_widths(widget, which=""):
    """Of each plot that is free to stretch, the width between its axes."""
    frames = widget.node.locator(f".arma-panel:not(.arma-square){which} [data-limits]")
    return frames.evaluate_all("frames => frames.map(frame => +frame.getAttribute('width'))")


def bottom(node):
    box = node.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("name", widgets.__all__)
def test_no_plot_is_squeezed_at_any_width(lab, name):
    widget = show(lab, f"{name}()")
    if name == "GaussNewtonExplorer":  # its widest table
        widget.choose("On the ridge")
        widget.click("Step")
    assert "_" not in widget.chart.inner_text()
    for width in *OUTPUTS, *BETWEEN:
        widget.node.evaluate(RESIZE, width)
        if width == OUTPUTS[0]:  # on a phone, pairs of small plots keep all of them on one screen
            assert min(plot_widths(widget)) >= 100
            assert min(plot_widths(widget, ":not(.arma-half)"), default=170) >= 170
            assert widget.node.evaluate(PANELS_HEIGHT) <= 620
        else:
            assert min(plot_widths(widget)) >= (170 if width in OUTPUTS[:3] else 135), width
        for panel in widget.node.locator(".arma-panel").all():
            assert panel.evaluate(Y_TICKS) != 1, (width, panel.get_attribute("data-panel"))
        assert widget.node.evaluate(CLIPPED) == [], width
        if width >= 934:
            assert widget.node.locator(".arma-wrapped, .arma-narrow").count() == 0


@pytest.mark.parametrize("width", [336, 588])
def test_the_histogram_is_in_view_with_the_button_that_fills_it(lab, width):
    widget = show(lab, "BootstrapExplorer()")
    widget.node.evaluate(RESIZE, width)
    widget.click("Add 200")
    top = widget.node.get_by_role("button", name="Add 200").bounding_box()["y"]
    assert bottom(widget.panel("errors")) - top < 620  # the notebook, in a window 768 high


def test_a_verdict_that_grows_moves_no_handle_in_two_columns(lab):
    widget = show(lab, "LikelihoodExplorer()")
    widget.node.evaluate(RESIZE, 588)
    verdict = widget.node.locator(".arma-status").bounding_box()
    assert bottom(widget.panel("series")) <= verdict["y"]
