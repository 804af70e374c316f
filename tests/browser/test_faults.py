"""A widget neither misleads nor dies in silence: not after a late start, a restart or a save."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.lab import KERNEL, PATIENCE
from tests.browser.test_model_widgets import show

LONG = {"timeout": 1000 * PATIENCE}

# anywidget imports a widget's script from a Blob, and gives it two seconds.
DELAY_SCRIPTS = """() => {
    window.QuickBlob = Blob;
    const pause = "await new Promise((go) => setTimeout(go, 3000));";
    window.Blob = class extends QuickBlob {
        constructor(parts, options) {
            super(options?.type === "text/javascript" ? [pause, ...parts] : parts, options);
        }
    };
}"""


@pytest.fixture
def slow_lab(lab):
    lab.page.evaluate(DELAY_SCRIPTS)
    yield lab
    lab.page.evaluate("() => { window.Blob = QuickBlob; }")


def test_a_chart_that_starts_late_catches_up_and_stays_live(slow_lab):
    slow_lab.run(
        "from course import ARMA, widgets\nw = widgets.RootExplorer(ARMA(phi=[0.8]))\n"
        "display(w)\nw.drag('ar1', 0.5, 0)"
    )
    widget = slow_lab.widget()
    expect(widget.node.locator(".arma-heading")).to_have_text("Xt = 2 Xt−1 + Zt", **LONG)
    widget.choose("Random walk")
    assert "No stationary solution" in widget.status
    widget.press("ar1", *["Shift+ArrowRight"] * 4)
    assert widget.heading == "Xt = 0.5 Xt−1 + Zt"


def test_a_clock_that_starts_late_plays(slow_lab):
    widget = show(slow_lab, "GaussNewtonExplorer()")
    widget.node.get_by_role("button", name="Play").click()
    expect(widget.node.locator(".arma-table tr").nth(3)).to_be_attached(**LONG)


def test_practice_that_starts_late_answers(slow_lab):
    slow_lab.run("import course\ncourse.practice(3)")
    room = slow_lab.page.locator(".arma-practice")
    room.locator("button.help").click()
    expect(room).to_contain_text("Hint 1.", **LONG)


def test_after_a_restart_every_kind_of_control_names_the_kernel(lab):
    lab.run(
        "import course\nfrom course import widgets\n"
        "display(*(widgets.AR2Triangle() for _ in range(4)), widgets.SeasonalExplorer())\n"
        "course.practice(3)"
    )
    handle, slider, menu, button, box = (lab.widget(k) for k in range(5))
    room = lab.page.locator(".arma-practice")
    room.locator(".boxes input").first.wait_for()
    lab.restart()
    handle.handle("phi").press("ArrowUp")
    slider.slider("φ₁").locator(".noUi-handle").press("ArrowLeft")
    menu.node.locator("select").select_option(index=2)
    button.node.get_by_role("button", name="Reset").click()
    box.node.get_by_text("Sample ACF", exact=True).click()
    room.locator("button.help").click()
    for node in *(w.node for w in (handle, slider, menu, button, box)), room:
        expect(node.get_by_text("the kernel has stopped")).to_be_visible(**LONG)
    assert slider.node.locator(".arma-status").is_hidden()  # no green tick for another model


def test_a_saved_notebook_reopens_with_the_picture(lab):
    sources = (
        "from course import widgets\nwidgets.RootExplorer()",
        "import course\ncourse.practice(3)",
        "import ipywidgets\nipywidgets.IntSlider()",
    )
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    lab.open("saved.ipynb", nbformat.v4.new_notebook(cells=cells, metadata=KERNEL))
    lab.command("notebook:run-all-cells")
    widget = lab.widget()
    lab.page.evaluate("panel.context.save()")
    widget.choose("AR(1)")
    assert widget.heading == "Xt = 0.8 Xt−1 + Zt"  # saving has not killed it
    lab.close()

    saved = [cell.outputs[0] for cell in nbformat.read(lab.files / "saved.ipynb", 4).cells[:3]]
    assert ["model_id" in str(output.data) for output in saved] == [False, False, True]
    assert "RootExplorer" in saved[0].metadata["arma-course"]["recipe"]
    lab.open("saved.ipynb")
    expect(lab.page.locator(".jp-RenderedImage img:visible")).to_be_visible(**LONG)
    expect(lab.page.get_by_text("<Practice: run this cell")).to_be_visible(**LONG)
    lab.close()


def test_a_readout_takes_a_true_minus_sign_and_the_chart_prints_one(lab):
    widget = show(lab, "LikelihoodExplorer()")
    widget.type("true φ", "−0.5")
    assert lab.value("w._phi.value") == -0.5
    assert "-0" not in widget.chart.inner_text()
    assert "−0" in widget.node.locator(".arma-table").inner_text()
