import numpy as np
import pytest
from numpy.testing import assert_allclose

from course import data, ets
from course.widgets import SmoothingExplorer


def test_simple_smoothing_has_one_root_and_a_flat_forecast():
    widget = SmoothingExplorer(alpha=0.25).preset("Simple smoothing")
    assert widget.shown.heading.endswith("(1 − B)X_{t} = e_{t} − 0.7 e_{t−1}")
    assert_allclose(widget.shown["roots"].marks[-1].x, [0.7])
    assert np.ptp(widget.shown["forecast"].marks[-1].y) == 0
    assert widget.beta.disabled and widget.shown["season"].note


def test_the_damped_forecast_rises_by_ever_less():
    widget = SmoothingExplorer(data.gdp(), "A,Ad,N", phi=0.8)
    rises = np.diff(widget.shown["forecast"].marks[-1].y)
    assert_allclose(rises[1:] / rises[:-1], 0.8, rtol=1e-6)


def test_the_tone_follows_the_roots():
    widget = SmoothingExplorer()
    tones = [widget.preset(name).shown.tone for name in widget.presets]
    assert tones == ["good"] * 4 + ["warn", "bad"]


def test_the_button_takes_the_fitted_weights():
    widget = SmoothingExplorer(data.drivers(), "A,N,A")
    widget.children[0].children[3].click()
    assert widget.alpha.value == round(ets(data.drivers(), "A,N,A").alpha, 2)


def test_a_series_without_a_season_is_offered_none():
    widget = SmoothingExplorer(data.lake_huron())
    assert widget.season.disabled and "Holt–Winters" not in widget.presets


@pytest.mark.parametrize("options", [{"model": "M,A,M"}, {"alpha": 2}, {"x": [1, 2]}, {"steps": 0}])
def test_bad_input_is_refused(options):
    with pytest.raises(ValueError, match=r"additive|must be from|at least 10"):
        SmoothingExplorer(**options)
