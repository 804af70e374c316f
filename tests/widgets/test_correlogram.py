import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import acf, pacf

from course import ARMA
from course.widgets import Correlogram


def test_sample_beside_theory():
    widget = Correlogram(ARMA(theta=[0.5]), n=100)
    band, sample, theory = widget.shown["acf"].marks
    assert_allclose(abs(band.y), 0.196, atol=1e-5)
    assert_allclose(sample.y, acf(widget.x, nlags=20)[1:])
    assert_allclose(theory.y, [0.4] + [0] * 19, atol=1e-12)
    _, sample, theory = widget.shown["pacf"].marks
    h = np.arange(1, 21)
    assert_allclose(sample.y, pacf(widget.x, nlags=20, method="ldb")[1:])
    assert_allclose(theory.y, -((-0.5) ** h) * 0.75 / (1 - 0.25 ** (h + 1)), atol=1e-12)
    assert "ACF cuts off after lag 1" in widget.shown.detail


def test_the_shocks_are_held_and_a_larger_n_continues_the_series():
    widget = Correlogram(ARMA(), n=50)
    z = widget.x
    widget._theta[0].value, widget._n.value = 0.5, 300
    assert_allclose(widget.x[1:50], z[1:] + 0.5 * z[:-1])


def test_sliders_reach_the_given_model():
    model = ARMA(phi=[0.2, 0, 0.318], theta=[5], sigma2=2, mean=1)
    widget = Correlogram(model, n=5000)
    assert (widget.model, len(widget.x)) == (model, 5000)
    assert "not invertible" in widget.shown.status
    assert widget.preset("MA(1)").model == ARMA(theta=[0.8])


def test_with_a_unit_root_there_is_no_theory_to_draw():
    scene = Correlogram(n=20).preset("Random walk").shown
    assert [mark.label for mark in scene["acf"].marks] == ["±1.96/√n", "sample"]
    assert scene.status == "No stationary solution."


def test_the_pacf_can_be_left_out():
    widget = Correlogram(ARMA(theta=[0.5]), pacf=False)
    assert "ACF cuts off after lag 1" in widget.shown.detail
    assert "pacf" not in widget._chart.scene.lower()


def test_too_large_a_model():
    with pytest.raises(ValueError, match="room for 6"):
        Correlogram(ARMA(phi=[0] * 11 + [0.5]))
