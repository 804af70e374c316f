import numpy as np
import pytest


def test_the_trial_the_first_value_and_the_length(lab):
    ui = lab.show("from course import widgets\nw = widgets.LikelihoodExplorer(0.8, n=20)\nw")
    x = np.array(lab.value("w.x"))
    ui.drag("trial", 0.5, -3)
    ui.press("trial", "ArrowRight")
    conditional = np.sum((x[1:] - 0.51 * x[:-1]) ** 2)
    assert "0.51" in ui.heading and f"{conditional:.2f}" in ui.heading
    assert f"{conditional + (1 - 0.51**2) * x[0] ** 2:.2f}" in ui.heading

    ui.drag("first", 1, 5, touch=True)
    moved = np.array(lab.value("w.x"))
    assert moved[0] == pytest.approx(5, abs=0.3) and moved[1:] == pytest.approx(x[1:])
    slope = np.linalg.lstsq(moved[:-1, None], moved[1:])[0][0]
    assert f"{slope:.3f}" in str(ui.table)

    ui.slide("n", "ArrowRight")
    assert lab.value("len(w.x)") == 30
    ui.choose("Near a unit root")
    assert "beyond |φ| = 1" in ui.status
    ui.click("Reset")
    assert lab.value("w.x") == pytest.approx(x)
