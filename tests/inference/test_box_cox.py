import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from course import ARMA, back_transform, box_cox, data, inverse_box_cox

positive = st.lists(st.floats(0.01, 1000), min_size=1, max_size=10)


@given(positive, st.sampled_from([-1, -0.5, 0.25, 0.5, 1, 2]))
def test_box_cox_is_its_formula(x, lam):
    assert_allclose(box_cox(x, lam), (np.array(x) ** lam - 1) / lam, atol=1e-12)


@given(positive, st.floats(-1, 2))
def test_the_inverse_undoes_it(x, lam):
    assert_allclose(inverse_box_cox(box_cox(x, lam), lam), x, rtol=1e-9)


@pytest.mark.parametrize("lam", [0, 1e-14])
def test_the_limit_is_the_logarithm_and_the_index_is_kept(lam):
    x = data.airline()
    pd.testing.assert_series_equal(box_cox(x, lam), np.log(x))
    pd.testing.assert_series_equal(inverse_box_cox(np.log(x), lam), x)


def test_lambda_one_takes_any_series():
    assert_allclose(inverse_box_cox(box_cox([-5, 0, 5], 1), 1), [-5, 0, 5])


def test_a_forecast_of_logarithms_comes_back_lognormal():
    forecast = ARMA(phi=[0.5], sigma2=0.3, mean=2).forecast([1.0, 3.0], 5)
    back, law = back_transform(forecast, 0), stats.lognorm(forecast.se, scale=np.exp(forecast.mean))
    assert_allclose(back.median, law.median())
    assert_allclose(back.mean, law.mean())
    assert_allclose(back.interval(0.8), law.interval(0.8))


def test_the_mean_after_a_square_root_is_a_second_moment():
    forecast = ARMA(phi=[0.5], mean=20).forecast([19.0, 22.0], 3)
    expected = (1 + forecast.mean / 2) ** 2 + forecast.se**2 / 4
    assert_allclose(back_transform(forecast, 0.5).mean, expected)


def test_a_lower_bound_stops_at_zero():
    lower, upper = back_transform(ARMA(sigma2=9).forecast([0.1, 0.2], 1), 0.5).interval()
    assert lower[0] == 0
    assert upper[0] == pytest.approx((1 + 1.959964 * 3 / 2) ** 2)


def test_dates_carry_through():
    forecast = ARMA(phi=[0.9], mean=6).forecast(box_cox(data.airline(), 0), 2)
    assert "1961-02" in repr(back_transform(forecast, 0))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: box_cox([3, 0, 1], 0), "above 0, but position 1"),
        (lambda: box_cox([3, 0, -1], 0.5), "at least 0, but position 2"),
        (lambda: box_cox([1], "log"), "lam must be a finite real number"),
        (lambda: inverse_box_cox([0.5, 2], -1), "position 1"),
        (lambda: back_transform([1.0], 0), "use inverse_box_cox"),
        (lambda: back_transform(ARMA().forecast([1, 2], 1), -1), "no finite mean"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
