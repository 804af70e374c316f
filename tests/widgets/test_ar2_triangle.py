import pytest
from hypothesis import given
from hypothesis import strategies as st

from course import ARMA
from course.widgets import AR2Triangle


@given(st.integers(-24, 24), st.integers(-14, 14))
def test_the_verdict_agrees_with_the_three_inequalities(a, b):
    widget = AR2Triangle()
    widget.drag("phi", a / 10, b / 10)
    inside = a + b < 10 and b - a < 10 and b > -10
    assert list(widget.model.phi) == [a / 10, b / 10]
    assert (widget.shown.status == "Causal.") == inside
    assert ("All three conditions hold" in widget.shown.detail) == inside
    if inside:
        assert ("complex" in widget.shown.detail) == (a * a + 40 * b < 0)
        assert widget.shown["acf"].marks[0].y[1] == pytest.approx(a / (10 - b))


def test_the_point_snaps_to_a_side():
    widget = AR2Triangle()
    widget.drag("phi", 0.6, 0.39)
    assert widget.shown.status == "No stationary solution."
    assert "φ_{1} + φ_{2} = 1 is not below 1" in widget.shown.detail


def test_presets_and_reset():
    model = ARMA(phi=[1.318, -0.634], sigma2=289.2, mean=46.93)
    widget = AR2Triangle(model)
    assert "period 12" in widget.preset("Slow cycle").shown.detail
    assert "meet, here at 2." in widget.preset("Repeated root").shown.detail
    assert "1.25 and 2" in widget.preset("Two positive roots").shown.detail
    widget.reset()
    assert widget.model == model


@pytest.mark.parametrize("model", [ARMA(theta=[0.5]), ARMA(phi=[0, 0, 0.5]), ARMA(phi=[3])])
def test_models_that_have_no_place_in_the_picture(model):
    with pytest.raises(ValueError, match=r"AR\(2\) models|has room"):
        AR2Triangle(model)
