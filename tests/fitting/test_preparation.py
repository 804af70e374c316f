import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.stattools import kpss as peer_kpss

from course import ARMA, data, dickey_fuller, kpss, simulate_arima, suggest_preparation
from course.fitting.preparation import DICKEY_FULLER_5_PERCENT, choose_d, choose_seasonal_d

NOISE = np.random.RandomState(1).randn(240)


@pytest.mark.filterwarnings("ignore:adfuller currently returns")
@given(st.integers(0, 1000), st.integers(0, 6), st.booleans())
def test_dickey_fuller_agrees_with_statsmodels(seed, lags, trend):
    x = np.random.RandomState(seed).randn(80).cumsum()
    peer = adfuller(x, lags, "ct" if trend else "c", autolag=None)[0]
    assert dickey_fuller(x, lags, trend=trend) == pytest.approx(peer)


@pytest.mark.filterwarnings("ignore")
@given(st.integers(0, 1000), st.integers(0, 9), st.booleans())
def test_kpss_agrees_with_statsmodels(seed, lags, trend):
    x = np.random.RandomState(seed).randn(80).cumsum()
    peer = peer_kpss(x, "ct" if trend else "c", lags)[0]
    assert kpss(x, lags, trend=trend) == pytest.approx(peer)


def test_both_tests_agree_with_tseries_in_r():
    x = data.lake_huron()
    found = kpss(x), kpss(x, trend=True), dickey_fuller(x, 4, trend=True)
    assert found == pytest.approx((0.995290114, 0.200064479, -2.779591824))


def test_the_rules_for_the_lags_keep_the_size_near_five_per_cent():
    varves = [simulate_arima(ARMA(theta=[-0.77]), 300, seed=seed) for seed in range(200)]
    assert np.mean([dickey_fuller(x, 2) < -2.86 for x in varves]) > 0.5
    assert 0.01 < np.mean([dickey_fuller(x, "auto") < -2.86 for x in varves]) < 0.1
    assert 0.01 < np.mean([kpss(x) > 0.463 for x in np.random.RandomState(0).randn(300, 100)]) < 0.1


@pytest.mark.parametrize(
    ("name", "d"), [("varve", 1), ("dow_jones", 1), ("recruitment", 0), ("sunspots", 0)]
)
def test_d_is_the_one_that_the_books_take(name, d):
    assert suggest_preparation(getattr(data, name)()).d == d


@pytest.mark.parametrize("holes", [[], [0, 7, 8, 50, 143]])
def test_the_airline_series_gets_the_airline_models_preparation_with_or_without_gaps(holes):
    x = data.airline()
    x.iloc[holes] = np.nan
    steps, y = suggest_preparation(x), np.log(x)
    assert (steps.lam, steps.period, steps.d, choose_seasonal_d(y, 12)[0]) == (0, 12, 1, 1)


def test_differences_are_counted():
    assert [choose_d(x)[0] for x in (NOISE, NOISE.cumsum(), NOISE.cumsum().cumsum())] == [0, 1, 2]
    assert [choose_d(x)[0] for x in (np.ones(30), np.arange(30), np.arange(30) ** 2)] == [0, 1, 2]
    assert [choose_seasonal_d(x, 12)[0] for x in (NOISE, np.arange(50), NOISE[:20])] == [0, 0, 0]


def test_the_critical_value_is_mackinnons():
    assert round(mackinnoncrit()[1], 2) == DICKEY_FULLER_5_PERCENT


@pytest.mark.parametrize(("power", "lam"), [(0, 1), (0.5, 0.5), (1, 0)])
def test_lambda_matches_the_way_the_spread_grows(power, lam):
    level = np.geomspace(1000, 10000, 240)
    assert suggest_preparation(level + 200 * (level / 1000) ** power * NOISE).lam == lam


def test_a_series_with_zeros_or_negative_values_gets_a_lambda_that_it_can_take():
    x = np.geomspace(1, 1000, 240) * np.exp(NOISE / 2)
    assert suggest_preparation(np.append(0, x)).lam == 0.5
    assert suggest_preparation(np.append(-1, x)).lam == 1


def test_only_the_random_walk_is_differenced():
    assert [suggest_preparation(x).d for x in (NOISE, NOISE.cumsum())] == [0, 1]


@pytest.mark.parametrize(
    ("index", "period"),
    [
        (pd.period_range("2000", periods=240, freq="M"), 12),
        (pd.period_range("1950", periods=240, freq="Q"), 4),
        (pd.date_range("2000", periods=240, freq="MS"), 12),
        (pd.date_range("1950", periods=240, freq="QE"), 4),
        (pd.DatetimeIndex(list(pd.date_range("2000", periods=240))), 7),
        (pd.date_range("2000", periods=240, freq="B"), 5),
        (pd.date_range("2000", periods=240, freq="h"), 24),
    ],
)
def test_the_calendar_gives_the_period_only_if_there_is_a_season(index, period):
    season = np.resize(4 * np.random.RandomState(0).randn(period), 240)
    assert suggest_preparation(pd.Series(NOISE + season, index)).period == period
    assert suggest_preparation(pd.Series(NOISE, index)).period == 1


def test_choices_that_are_given_are_kept():
    steps = suggest_preparation(NOISE + 10, lam=0.3, period=5, d=2)
    assert (steps.lam, steps.period, steps.d) == (0.3, 5, 2)
    assert repr(steps).count("your choice") == 3


@pytest.mark.parametrize(
    ("x", "cause"),
    [(np.arange(50), "exact formula"), ([1] * 50, "constant"), ([1, 2], "at least 16")],
)
def test_bad_input_names_its_cause(x, cause):
    with pytest.raises(ValueError, match=cause):
        suggest_preparation(x)


@pytest.mark.parametrize(("period", "n"), [(7, 15), (12, 24), (12, 28), (12, 33)])
def test_two_cycles_of_noise_or_of_a_random_walk_seldom_pass_for_a_season(period, n):
    noise = np.random.RandomState(1).randn(200, n)
    for rows in noise, noise.cumsum(axis=1):
        assert np.mean([choose_seasonal_d(x, period).value for x in rows]) < 0.05
