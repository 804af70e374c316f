import re

import pytest
from playwright.sync_api import expect

CODE = "from course import widgets\nw = widgets.BootstrapExplorer(n={})\nw"


def test_one_resample_is_built_value_by_value(lab):
    ui = lab.show(CODE.format(25))
    ui.click("hold x₁")
    ui.click("Next value")
    assert f"{lab.value('w.fitted.x[0]'):.2f}" in ui.status
    ui.click("Next value")
    assert "value 2" in ui.status
    ui.click("Build one")
    expect(ui.node).to_contain_text("Resample 1 gives", timeout=60_000)
    assert len(lab.value("w.estimates")) == 1


def test_hundreds_of_resamples_follow_the_controls(lab):
    ui = lab.show(CODE.format(100))
    ui.click("Add 200")
    ui.click("Add 200")
    assert len(lab.value("w.estimates")) == 400 and "normal curve fails" in ui.status
    assert [float(v) for v in ui.table[1][1:]] == pytest.approx([-0.056, 0.050], abs=0.003)
    ui.type("φ", 0)
    ui.slide("n", "ArrowRight", "ArrowRight")
    ui.choose("skewed")
    assert [float(row[2]) for row in ui.table[1:]] == pytest.approx([0.05] * 3, abs=0.006)


def test_only_a_long_run_makes_a_bar_and_an_interrupt_keeps_its_replicates(lab):
    code = """
import course, ipywidgets
from course.base import progress
x, made = course.ARMA([0.5], [0.4]).simulate(100, seed=1), []
ipywidgets.Widget.on_widget_constructed(made.append)
progress.DELAY = 1e6
course.bootstrap(course.fit(x, (1, 0, 0), "burg"), 10)
ipywidgets.Widget.on_widget_constructed(None)
progress.DELAY = 1
b = course.bootstrap(course.fit(x, (1, 0, 1)), 1_000_000)
b"""
    lab.show(CODE.format(25))
    lab.page.evaluate(
        """code => {
            panel.content.widgets[0].model.sharedModel.setSource(code);
            jupyterapp.commands.execute("notebook:run-cell");
        }""",
        code,
    )
    output = lab.page.locator(".jp-OutputArea:visible")
    expect(output).to_contain_text(re.compile(r"\b\d\d+/1000000"), timeout=60_000)
    lab.command("notebook:interrupt-kernel")
    expect(output).to_contain_text("Interrupted after", timeout=60_000)
    assert lab.value("len(b.phi)") >= 10 and lab.value("len(made)") == 0
