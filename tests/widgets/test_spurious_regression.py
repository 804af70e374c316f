import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import linregress

from course.widgets import SpuriousRegression


@pytest.mark.parametrize("preset", SpuriousRegression().presets)
def test_the_pair_that_is_drawn_has_the_line_and_t_ratio_of_least_squares(preset):
    widget = SpuriousRegression().preset(preset)
    line = linregress(widget.r, widget.y)
    assert widget.t_ratios[0] == pytest.approx(line.slope / line.stderr)
    drawn = widget.shown["scatter"].marks[1]
    assert_allclose(drawn.y, line.intercept + line.slope * drawn.x)
    assert sum(widget.shown["ratios"].marks[0].y) == pytest.approx(1)


@pytest.mark.parametrize(("phi_y", "phi_r"), [(0, 0), (0.8, 0), (0.8, 0.8), (0.8, -0.8)])
def test_the_t_ratios_have_the_variance_that_theory_gives(phi_y, phi_r):
    ratios = SpuriousRegression(phi_y, phi_r, n=1000).t_ratios
    product = phi_y * phi_r
    assert ratios.var() == pytest.approx((1 + product) / (1 - product), rel=0.2)


def test_random_walks_seem_related_as_often_as_granger_and_newbold_found():
    widget = SpuriousRegression(n=50)
    assert 0.6 < np.mean(abs(widget.t_ratios) > 1.96) < 0.8
    assert widget.shown.tone == "warn"
    widget.differences.value = True
    assert np.mean(abs(widget.t_ratios) > 1.96) < 0.09


def test_a_larger_n_continues_the_pair_and_reset_returns_to_it():
    widget = SpuriousRegression(n=50)
    y = widget.y
    widget.n.value = 200
    assert_allclose(widget.y[:50], y)
    widget.children[0].children[2].click()
    assert widget.shown["path"].title == "Pair 2"
    widget.reset()
    assert_allclose(widget.y, y)


@pytest.mark.parametrize("arguments", [{"phi_y": 1.1}, {"phi_r": "a"}, {"n": 5}, {"seed": -1}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        SpuriousRegression(**arguments)
