import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.holtwinters import SimpleExpSmoothing
from statsmodels.tsa.statespace.tools import diff

from course import ARMA, B, difference, exponential_smoothing, simulate_arima, undifference

whole_numbers = st.lists(st.integers(-1000, 1000), min_size=40, max_size=60)
orders, lags = st.integers(0, 3), st.integers(1, 12)


@given(whole_numbers, orders, lags)
def test_difference_agrees_with_statsmodels(x, d, lag):
    assert_array_equal(difference(x, d, lag), diff(np.array(x), 0, d, lag))


@given(whole_numbers, orders, lags)
def test_undifference_is_the_inverse(x, d, lag):
    assert_array_equal(undifference(difference(x, d, lag), x[: d * lag], d, lag), x)


@pytest.mark.parametrize(("k", "factorial"), [(1, 1), (2, 2), (3, 6), (4, 24)])
def test_k_differences_turn_a_polynomial_of_degree_k_into_a_constant(k, factorial):
    t = np.arange(12)
    assert_array_equal(difference(3 * t**k + 5 * t ** (k - 1), k), 3 * factorial)


def test_the_index_survives_both_ways():
    months = pd.period_range("2001-01", periods=30, freq="M")
    x = pd.Series(np.arange(30.0) ** 2, months, name="sales")
    pd.testing.assert_series_equal(difference(x, lag=12), x.diff(12).dropna())
    pd.testing.assert_series_equal(undifference(difference(x, 2, 12), x[:24], 2, 12), x)
    assert exponential_smoothing(x, 0.5).index.equals(months)


def test_the_input_is_left_alone():
    x = np.array([1.0, 4.0, 9.0])
    undifference(x, [0.0]), exponential_smoothing(x, 0.5), difference(x, 0).fill(0)
    assert_array_equal(x, [1, 4, 9])


@given(st.integers(0, 2), st.integers(1, 4), st.integers(0, 100))
def test_a_simulation_solves_the_arima_equation(d, lag, seed):
    model = ARMA(phi=[0.8])
    x = simulate_arima(model, 40, d, lag, seed=seed)
    operator = (1 - 0.8 * B) * (1 - B**lag) ** d
    shocks = np.convolve(x, operator.coefficients, "valid")
    assert len(x) == 40
    assert_allclose(shocks, ARMA().simulate(40, seed=seed)[d * lag + 1 :], atol=1e-9)


def test_exponential_smoothing_agrees_with_statsmodels():
    x = np.random.RandomState(1).randn(50).cumsum()
    peer = SimpleExpSmoothing(x, initialization_method="known", initial_level=x[0])
    assert_allclose(exponential_smoothing(x, 0.3), peer.fit(0.3, optimized=False).level)


@pytest.mark.parametrize("theta", [-0.7, 0.0, 0.5])
def test_smoothing_is_the_arima_011_forecast_after_a_long_past(theta):
    model = ARMA(theta=[theta])
    x = simulate_arima(model, 200, seed=2)
    errors = x[1:] - exponential_smoothing(x, 1 + theta)[:-1]
    assert_allclose(errors[-50:], ARMA().simulate(200, seed=2)[-50:], atol=1e-9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: difference([1, 2, 3], lag=3), "needs at least 4"),
        (lambda: difference([1, 2, 3], d=-1), "d must be from 0"),
        (lambda: difference([1, 2, 3], lag=0), "lag must be from 1"),
        (lambda: difference([1, np.nan, 3]), "missing value"),
        (lambda: undifference([1, 2], [0], d=2), "2 values that come before"),
        (lambda: simulate_arima([0.8], 10), "ARMA of the differences"),
        (lambda: exponential_smoothing([1, 2], -0.3), "between 0 and 2"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
