import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import acf, pacf

from course import data
from course.widgets import DifferencingExplorer


@pytest.fixture(scope="module")
def shared():
    return DifferencingExplorer()


def test_the_panels_show_the_differences_and_their_correlograms(shared):
    scene = shared.preset("Airline: lags 12 and 1").shown
    w = np.log(data.airline()).diff(12).diff().dropna()
    assert scene["result"].title == "w = (1 − B)(1 − B^{12})y"
    assert_allclose(scene["result"].marks[0].y, w, atol=1e-12)
    assert scene["result"].marks[0].x[0] == 14
    assert_allclose(scene["acf"].marks[1].y, acf(w, nlags=36)[1:])
    assert_allclose(scene["pacf"].marks[1].y, pacf(w, nlags=36, method="ldb")[1:])


@pytest.mark.parametrize(
    ("preset", "words"),
    [
        ("Airline: logarithm", "dies out slowly"),
        ("Airline: lags 12 and 1", "dies out quickly"),
        ("Varve: logarithm, one difference", "dies out quickly"),
        ("Dow Jones: one difference", "dies out quickly"),
        ("Overshorts: differenced needlessly", "raised the standard deviation"),
        ("Root near −1: the wrong lag", "raised the standard deviation"),
        ("Period 6: the right lag", "dies out quickly"),
    ],
)
def test_each_preset_shows_what_its_name_says(shared, preset, words):
    assert words in shared.preset(preset).shown.status


def test_a_needless_difference_is_named_even_if_a_useful_one_follows():
    widget = DifferencingExplorer(lam=0, d=2, lag=12)
    widget.extra.value = True
    assert widget.shown.status.startswith("Difference 2 raised")


def test_a_season_is_named_and_reset_goes_back():
    widget = DifferencingExplorer(lam=0, d=1)
    assert "every 12 steps" in widget.shown.status
    widget.lag.value = 12
    widget.reset()
    assert_allclose(widget.result, np.diff(np.log(data.airline())), atol=1e-12)


@given(
    series=st.sampled_from(["airline", "overshorts", "Dow Jones", "period 6"]),
    lam=st.sampled_from([-1, 0, 0.5, 1, 2]),
    d=st.integers(0, 3),
    lag=st.integers(1, 24),
    extra=st.booleans(),
)
def test_every_setting_is_drawn_or_explained(shared, series, lam, d, lag, extra):
    with shared.changing():
        shared.load({"series": series, "lam": lam, "d": d, "lag": lag, "extra": extra})
    if shared.shown.tone == "bad":
        assert "Box–Cox" in shared.shown.detail or "too few" in shared.shown.detail
    else:
        assert np.all(np.abs(shared.shown["pacf"].marks[1].y) <= 1)


def test_the_readers_own_series():
    widget = DifferencingExplorer(np.arange(-5.0, 20), d=1)
    assert "constant" in widget.shown.detail
    widget.lam.value = 0
    assert "needs values above 0" in widget.shown.detail


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"x": [1, 2]}, "at least 10"), ({"lam": 5}, "from -1 to 2"), ({"d": 4}, "from 0 to 3")],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        DifferencingExplorer(**options)
