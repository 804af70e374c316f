import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.stattools import adfuller

from course import dickey_fuller, suggest_preparation
from course.inference.preparation import DICKEY_FULLER_5_PERCENT

NOISE = np.random.RandomState(1).randn(240)


@pytest.mark.filterwarnings("ignore:adfuller currently returns")
@given(st.integers(0, 1000), st.integers(0, 6))
def test_dickey_fuller_agrees_with_statsmodels(seed, lags):
    x = np.random.RandomState(seed).randn(80).cumsum()
    assert dickey_fuller(x, lags) == pytest.approx(adfuller(x, lags, autolag=None)[0])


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
