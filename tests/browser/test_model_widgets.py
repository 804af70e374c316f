"""The widgets that show a model, under mouse, finger and keys."""

import re

import numpy as np
import pytest
from pytest import approx

from course import widgets


def show(lab, call):
    return lab.show(f"from course import ARMA, widgets\nw = widgets.{call}\nw")


def drawn_stems(widget, panel):
    """The heights of a panel's stems, read back from the SVG in the units of its axis."""
    frame = widget.panel(panel).locator("[data-limits]")
    *_, low, high = map(float, frame.get_attribute("data-limits").split(","))
    path = widget.panel(panel).locator('.arma-canvas [data-mark="stems"] path').first
    stalks = np.array(re.findall(r",([\d.]+)V([\d.]+)", path.get_attribute("d")), dtype=float)
    return (stalks[:, 0] - stalks[:, 1]) * (high - low) / float(frame.get_attribute("height"))


@pytest.mark.parametrize("touch", [False, True])
def test_dragging_a_complex_root(lab, touch):
    widget = show(lab, "RootExplorer(ARMA(phi=[1.5, -0.75]))")
    widget.drag("ar1", -1, 1, touch=touch)
    assert lab.value("w.model.phi") == approx([-1, -0.5], abs=0.02)
    assert widget.position("ar2") == approx((-1, -1), abs=0.02)
    assert drawn_stems(widget, "acf")[:3] == approx([1, -2 / 3, 1 / 6], abs=0.02)
    assert drawn_stems(widget, "pacf")[:3] == approx([-2 / 3, -0.5, 0], abs=0.02)


def test_a_root_goes_onto_the_circle_through_it_and_onto_another(lab):
    widget = show(lab, "RootExplorer(ARMA(phi=[0.5], theta=[0.5]))")
    widget.drag("ar1", 1.01, 0.04)
    assert lab.value("w.model.phi") == [1]
    assert "No stationary solution" in widget.status
    widget.drag("ar1", 0.5, 0)
    assert lab.value("w.model.phi") == approx([2], abs=0.05)
    assert "future shocks" in widget.status
    widget.drag("ar1", -1.95, 0.03)
    assert lab.value("w.model.phi") == approx([-0.5])
    assert "common factor cancels" in widget.status
    widget.drag("ma1", 2, 0)
    assert lab.value("w.model.theta") == approx([-0.5], abs=0.01)


def test_the_root_explorer_by_keys_and_buttons(lab):
    widget = show(lab, "RootExplorer(ARMA(phi=[0.8]))")
    widget.press("ar1", *["Shift+ArrowRight"] * 3)
    assert widget.heading == "Xt = 0.5 Xt−1 + Zt"
    widget.click("Inverse roots")
    widget.press("ar1", "ArrowLeft", "ArrowLeft")
    assert lab.value("w.model.phi") == approx([0.4])
    widget.click("+ MA pair")
    assert lab.value("w.model.q") == 2
    widget.press("ma2", "Delete")
    assert lab.value("w.model.p, w.model.q") == [1, 0]
    widget.choose("AR(2), real roots")
    assert lab.value("w.model.phi") == [1.3, -0.4]
    widget.click("Reset")
    assert widget.position("ar1") == approx((1.25, 0))


def test_the_triangle(lab):
    widget = show(lab, "AR2Triangle()")
    widget.drag("phi", 0.5, 0.25)
    assert lab.value("w.model.phi") == approx([0.5, 0.25], abs=0.011)
    assert drawn_stems(widget, "acf")[1] == approx(2 / 3, abs=0.03)
    widget.drag("phi", -1, -0.6, touch=True)
    assert lab.value("w.model.phi") == approx([-1, -0.6], abs=0.011)
    assert "complex" in widget.status
    widget.click_at("triangle", 1.5, 0.5)
    assert "not causal" in widget.status
    widget.choose("Repeated root")
    widget.press("phi", "Shift+ArrowUp")
    assert lab.value("w.model.phi") == [1, 0]
    assert "No stationary solution" in widget.status


def test_the_correlogram(lab):
    widget = show(lab, "Correlogram(ARMA(phi=[0.318]), n=144)")
    widget.settle()
    assert lab.value("w.model.phi, len(w.x)") == [[0.318], 144]
    widget.type("φ₁", 1.5)
    widget.type("φ₂", -0.74)
    widget.slide("φ₂", "ArrowLeft")
    assert lab.value("w.model.phi") == [1.5, -0.75]
    assert "PACF cuts off after lag 2" in widget.status
    grip = widget.slider("n").locator(".noUi-handle")
    grip.hover()
    lab.page.mouse.down()
    lab.page.mouse.move(1360, grip.bounding_box()["y"], steps=4)
    lab.page.mouse.up()
    widget.settle()
    assert lab.value("len(w.x)") == 2000
    assert lab.value("w.shown['pacf'].marks[1].y[:3]") == approx([6 / 7, -0.75, 0], abs=0.07)


def test_the_seasonal_model(lab):
    widget = show(lab, "SeasonalExplorer()")
    widget.type("θ", 0.5)
    widget.slide("period s", *["ArrowLeft"] * 8)
    assert widget.heading == "(1 − 0.8 B4)Xt = (1 + 0.5 B)Zt"
    widget.choose("Seasonal AR with an MA(1)")
    assert drawn_stems(widget, "acf")[10:15] == approx([0, 0.32, 0.8, 0.32, 0], abs=0.02)
    widget.type("Φ", 1)
    assert "No stationary solution" in widget.status


def test_the_periodogram(lab):
    widget = show(lab, "PeriodogramExplorer(n=100)")
    widget.slide("m", "ArrowRight", "ArrowRight")
    assert "Means of 5 ordinates: bandwidth 0.05." in widget.status
    widget.drag("m", 12, 1.5, touch=True)
    widget.press("m", "ArrowLeft")
    assert widget.slider("m").locator(".widget-readout").inner_text() == "11"
    widget.slide("n", "ArrowRight")
    assert lab.value("w.estimate.bandwidth") == 23 / 200


def test_the_game(lab):
    widget = show(lab, "GuessTheModel(seed=1)")
    assert lab.value("w.model.p, w.model.q") == [0, 1]
    widget.click("MA(1)")
    assert "Right" in widget.status and "Score: 1 of 1" in widget.heading
    widget.click("Next series")
    wrong = "AR(1)" if lab.value("w.model.p") != 1 else "MA(2)"
    widget.node.get_by_role("button", name=wrong, exact=True).press("Enter")
    widget.settle()
    assert lab.value("w.score") == [1, 2]


CLIPPED = """root => {
    const box = root.getBoundingClientRect();
    return [...root.querySelectorAll("text, button, select, .arma-key, .arma-table table")]
        .filter(node => {
            const part = node.getBoundingClientRect();
            return part.width && (part.left < box.left - 1 || part.right > box.right + 1);
        }).map(node => node.textContent);
}"""


@pytest.mark.parametrize("name", widgets.__all__)
def test_a_widget_fits_a_laptop_screen(lab, name):
    widget = show(lab, f"{name}()")
    widget.settle()
    assert widget.node.bounding_box()["height"] < 540  # of 768, less the browser and JupyterLab
    assert widget.node.evaluate(CLIPPED) == []


def test_a_table_is_whole_in_a_narrow_window(lab):
    widget = show(lab, "BootstrapExplorer(resamples=20)")
    widget.node.evaluate("root => root.style.width = '640px'")
    assert widget.node.evaluate(CLIPPED.replace("text, button, select, .arma-key, ", "")) == []


def contrast(*colors):
    """The contrast ratio of two CSS colours, as WCAG 2 defines it."""
    rgb = np.array([re.findall(r"[\d.]+", color)[:3] for color in colors], dtype=float) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    light = linear @ [0.2126, 0.7152, 0.0722] + 0.05
    return light.max() / light.min()


def test_outside_jupyterlab_a_widget_brings_its_own_paper(lab):
    """VS Code's dark theme has light text, and yet leaves the page white behind a widget."""
    widget = show(lab, "SeasonalExplorer(theta=0.5)")
    paper, *inks = widget.node.evaluate(
        """root => {
            const {body} = document, theme = body.dataset.jpThemeLight;
            delete body.dataset.jpThemeLight;
            body.classList.add("vscode-dark");
            const light = ["--jp-ui-font-color1", "--jp-widgets-color", "--jp-widgets-label-color"];
            for (const name of light) body.style.setProperty(name, "#ddd");
            const parts = root.querySelectorAll("text, [data-mark], label, .widget-readout");
            const inks = [...parts].map(part => getComputedStyle(part).color);
            const paper = getComputedStyle(root).backgroundColor;
            for (const name of light) body.style.removeProperty(name);
            body.classList.remove("vscode-dark");
            body.dataset.jpThemeLight = theme;
            return [paper, ...inks];
        }"""
    )
    assert paper == "rgb(255, 255, 255)"
    assert min(contrast(ink, paper) for ink in inks) >= 3


def test_text_and_marks_stand_out_in_both_themes(lab):
    widget = show(lab, "RootExplorer(ARMA(phi=[2], theta=[0.5]))")
    colors = "nodes => [...new Set(nodes.map(node => getComputedStyle(node).color))]"
    for theme in "Dark", "Light":
        lab.theme(theme)
        paper = lab.page.evaluate("getComputedStyle(panel.content.node).backgroundColor")
        for selector, least in ("text, .arma-status", 4.5), ("[data-mark]", 3):
            used = widget.node.locator(selector).evaluate_all(colors)
            assert min(contrast(color, paper) for color in used) >= least


def test_a_reader_chooses_the_root_explorers_panels(lab):
    widget = show(lab, "RootExplorer(ARMA(phi=[1.5, -0.75]), panels=['path'])")
    widget.click("PACF")
    assert drawn_stems(widget, "pacf")[:3] == approx([6 / 7, -0.75, 0], abs=0.03)
    widget.click("path")
    widget.click("PACF")
    assert widget.node.locator("[data-panel]").count() == 1
    widget.click("Reset")
    assert lab.value("w.panels") == ["path"]
