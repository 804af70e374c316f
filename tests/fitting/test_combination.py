import numpy as np
import pytest
from numpy.testing import assert_allclose

from course import ARMA, Forecast, auto_fit, auto_forecast, data, plots, rolling_origin
from course.fitting.combination import Combination, theta_forecast


def test_it_is_the_mean_of_members_that_keep_the_dates():
    x = data.airline()
    ahead = auto_forecast(x[:-12], 12)
    assert isinstance(ahead, Forecast)
    assert_allclose(ahead.mean, np.mean([m.median for m in ahead.members.values()], axis=0))
    assert_allclose(ahead.members["ARIMA"].median, auto_fit(x[:-12]).forecast(12).median)
    assert all(found.index.equals(x.index[-12:]) for found in [ahead, *ahead.members.values()])
    lower, upper = ahead.interval()
    assert ((lower < x[-12:]) & (x[-12:] < upper)).sum() >= 10
    assert all(name in repr(ahead) for name in ahead.members)
    assert plots.forecast(ahead).lines


def test_the_interval_is_that_of_a_mixture_of_the_members():
    members = {str(mean): ARMA(mean=mean, sigma2=9).forecast([0], 1) for mean in (6, 14)}
    both = Combination(np.array([10.0]), np.ones(1), [2], np.zeros(1), [1], members=members)
    assert_allclose(both.interval(), [[10 - 1.96 * 5], [10 + 1.96 * 5]], atol=1e-3)


def test_the_theta_method_is_rs():
    """thetaf(LakeHuron - 570, 3) in R's package forecast 8.20."""
    assert_allclose(
        theta_forecast(data.lake_huron().to_numpy(), 3, 1).mean, [9.9479, 9.9358, 9.9237], atol=1e-3
    )


def test_only_a_series_that_wanders_gets_the_drift():
    noise = np.random.RandomState(1).normal(size=60)
    assert "drift" not in auto_forecast(noise, 3).members
    assert "drift" in auto_forecast(np.cumsum(noise + 1), 3).members


@pytest.mark.parametrize(
    ("x", "period", "coming"),
    [
        (np.arange(30.0), 1, [29.875, 30.75]),  # one member in four takes half the slope
        ([0, 4, 0, 8] * 8, 4, [0, 4]),
        ([2, 4, 1, 8] * 8, 4, [2, 4]),
        ([2, 4, 1, 8] * 3 + [2, np.nan, 1, 8] * 4 + [np.nan], 4, [4, 1]),
    ],
)
def test_a_clear_pattern_is_carried_on(x, period, coming):
    noise = np.random.RandomState(2).normal(0, 0.01, len(x))
    assert_allclose(auto_forecast(x + noise, 2, period).mean, coming, atol=0.2)


def test_a_long_season_is_left_to_the_members_that_can_take_it():
    season = np.random.RandomState(3).normal(0, 5, 64)
    ahead = auto_forecast(np.tile(season, 3) + np.random.RandomState(4).normal(size=192), 64, 64)
    assert np.abs(ahead.mean - season).mean() < 1


def test_rolling_origin_scores_it():
    scores = rolling_origin(data.gdp()[:60], lambda past: auto_forecast(past, 4), 4, origins=2)
    assert scores.mae["your method"] < scores.mae["naive"]


@pytest.mark.parametrize(
    ("x", "steps", "says"),
    [([1, 2, 3], 1, "at least 10"), ([1] * 12, 1, "constant"), (range(12), 0, "steps must be")],
)
def test_bad_input_is_named(x, steps, says):
    with pytest.raises(ValueError, match=says):
        auto_forecast(x, steps)
