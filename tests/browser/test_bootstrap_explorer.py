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
