import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.api import OLS

from course import ARMA, data, decompose


@given(st.integers(0, 3), st.integers(1, 12), st.integers(30, 60))
def test_parts_and_their_continuation_agree_with_a_regression_on_indicators(degree, period, n):
    x = np.random.RandomState(n).randn(n).cumsum()
    t = np.arange(n + 15)
    design = np.column_stack(
        [np.eye(period)[t % period], *((t / n) ** (k + 1) for k in range(degree))]
    )
    peer = OLS(x, design[:n]).fit()
    parts = decompose(x, degree, period)
    forecast = ARMA(phi=[0.5]).forecast(parts.remainder, 15)
    restored = parts.restore(forecast)
    assert_allclose(parts.remainder, peer.resid, atol=1e-8)
    assert_allclose(parts.trend + parts.season + parts.remainder, x, atol=1e-12)
    assert parts.effects.sum() == pytest.approx(0, abs=1e-10)
    assert_allclose(restored.mean, forecast.mean + peer.predict(design[n:]), atol=1e-7)
    assert_allclose(restored.se, forecast.se)
    assert_allclose(restored.observed, x, atol=1e-12)


def test_an_exact_trend_and_season_are_recovered():
    t = np.arange(1, 15)
    parts = decompose(5 + 2 * t - 0.5 * t**2 + np.resize([3, -1, -2], 14), degree=2, period=3)
    assert_allclose(parts.effects, [3, -1, -2])
    assert "are 5, 2, -0.5" in repr(parts)


def test_dates_carry_through():
    x = data.airline()
    parts = decompose(x, period=12)
    assert parts.season.index.equals(x.index)
    assert str(parts.restore(ARMA().forecast(parts.remainder, 1)).index[0]) == "1961-01"


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match="needs at least 24"):
        decompose(np.arange(20), period=12)
    with pytest.raises(ValueError, match="takes a forecast"):
        decompose(np.arange(20)).restore([1.0, 2.0])
    with pytest.raises(ValueError, match="remainder"):
        decompose(np.arange(20)).restore(ARMA().forecast(np.arange(20), 3))
