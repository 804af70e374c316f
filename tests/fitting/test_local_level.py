import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.structural import UnobservedComponents

from course import data, diagnose, fit, local_level, rolling_origin


def test_the_nile_has_the_variances_of_durbin_and_koopman_and_rs_smoothed_level():
    nile = local_level(data.nile())
    assert nile.noise_variance == pytest.approx(15099, abs=1)
    assert nile.level_variance == pytest.approx(1469.1, abs=0.1)
    assert_allclose(nile.smoothed[:3], [1111.6687, 1110.8580, 1105.2656], atol=1e-3)  # StructTS
    assert list(nile.forecast(2).index) == [1971, 1972]


def test_it_is_an_arima_011():
    nile, arima = local_level(data.nile()), fit(data.nile(), (0, 1, 1))
    assert nile.loglik == pytest.approx(arima.loglik, abs=1e-5)
    assert nile.alpha == pytest.approx(1 + arima.model.theta[0], abs=1e-3)
    assert_allclose(nile.forecast(5).se, arima.forecast(5).se, rtol=1e-3)


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=10)
@given(st.integers(0, 10_000), st.sampled_from([0, 0.1, 1, 30]))
def test_with_gaps_it_agrees_with_statsmodels_and_climbs_as_high(seed, size):
    rng = np.random.RandomState(seed)
    x = size * rng.randn(50).cumsum() + rng.randn(50)
    x[rng.rand(50) < 0.15] = np.nan
    ours = local_level(x)
    peer = UnobservedComponents(x, "llevel", use_exact_diffuse=True)
    there = peer.smooth([ours.noise_variance, ours.level_variance])
    assert_allclose(ours.smoothed, there.smoothed_state[0], atol=1e-7)
    assert_allclose(ours.smoothed_se**2, there.smoothed_state_cov[0, 0], atol=1e-7)
    assert ours.loglik == pytest.approx(there.llf + np.log(2 * np.pi) / 2)  # their first term
    assert there.llf >= peer.fit(disp=False).llf - 1e-6


def test_units_and_offsets_do_not_matter():
    x = np.asarray(data.nile())
    assert local_level(1e-9 * x + 1).alpha == pytest.approx(local_level(x).alpha, abs=1e-4)


def test_a_missing_date_is_a_gap_and_the_model_can_be_diagnosed_and_scored():
    x = pd.Series(np.asarray(data.nile()), pd.period_range("2001-01", periods=100, freq="M"))
    dropped = local_level(x.drop(x.index[40]))
    assert dropped.loglik == pytest.approx(local_level(x.where(x.index != x.index[40])).loglik)
    assert str(dropped.forecast(1).index[0]) == "2009-05"
    ours, arima = diagnose(local_level(x), 10), diagnose(fit(x, (0, 1, 1)), 10)
    assert ours.ljung_box.p_value == pytest.approx(arima.ljung_box.p_value, abs=1e-3)
    scores = rolling_origin(data.nile(), {"level": local_level}, 1, origins=5)
    assert np.isfinite(scores.mae["level"])


@pytest.mark.parametrize(
    ("x", "words"),
    [([1, 2, 3], "at least 4"), ([2] * 9, "constant"), ([1, 2, np.inf, 4], "infinite")],
)
def test_bad_input_is_named(x, words):
    with pytest.raises(ValueError, match=words):
        local_level(x)
