import numpy as np
from numpy.testing import assert_allclose

from course import data

SHOW = "from course import widgets\nw = widgets.DifferencingExplorer()\nw"


def test_the_sliders_take_the_airline_series_to_a_stationary_one(lab):
    widget = lab.show(SHOW)
    assert "dies out slowly" in widget.status
    widget.type("λ", 0)
    widget.slide("d", "ArrowRight")
    assert "every 12 steps" in widget.status
    widget.type("lag", 12)
    widget.click("one more, at lag 1")
    expected = np.log(data.airline()).diff(12).diff().dropna()
    assert_allclose(lab.value("w.result"), expected, atol=1e-12)
    assert f"131 values, standard deviation {expected.std(ddof=0):.3g}" in widget.node.inner_text()
    widget.click("Reset")
    assert_allclose(lab.value("w.result"), data.airline() - 1)


def test_a_logarithm_of_negative_values_is_explained_and_can_be_undone(lab):
    widget = lab.show(SHOW)
    widget.choose("Varve: logarithm, one difference")
    assert_allclose(lab.value("w.result"), np.diff(np.log(data.varve())), atol=1e-12)
    widget.choose("overshorts")
    assert "needs values above 0" in widget.node.inner_text()
    widget.type("λ", 1)
    assert "raised the standard deviation" in widget.status
