"""The short cuts for a few gaps in a long series, against the ways that take none."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, B, auto_fit, fit, simulate_arima
from course.engine import gaps as gaps_module
from course.engine.forecasts import differences, drawn_for_gaps
from course.engine.kernels import toeplitz
from course.engine.sparse_gaps import gap_regression


@given(st.integers(0, 10_000), st.sampled_from([(), (1,), (4,), (1, 4)]))
def test_the_regression_on_the_gaps_is_the_dense_one(backend, seed, lags):
    rng = np.random.default_rng(seed)
    phi = -np.append([], np.poly(rng.uniform(-0.99, 0.99, seed % 3)))[1:]
    theta = np.append([], np.poly(rng.uniform(-0.7, 0.7, seed // 3 % 3)))[1:]
    at = np.unique([*rng.choice(250, 12), *rng.choice([0, 1, 2, 247, 248, 249], 3)])
    both = differences(np.eye(250), lags)[-1]
    delta, indicators = both[sum(lags) :: -1, 0], both[at]
    w = rng.normal(size=(2, both.shape[1]))
    weighted = np.linalg.solve(toeplitz(ARMA(phi, theta).acvf(w.shape[1] - 1)), indicators.T)
    gram = indicators @ weighted
    excess, logdet = gap_regression(phi, theta, w, delta, at)
    assert_allclose(excess, np.linalg.solve(gram, (w @ weighted).T).T, atol=1e-6)
    assert logdet == pytest.approx(np.linalg.slogdet(gram)[1], abs=1e-7)


@pytest.mark.parametrize("Theta", [-0.5, -1])
def test_a_long_fit_is_the_same_without_the_short_cuts(Theta, monkeypatch):
    model = ARMA.from_polynomials(1 - 0.7 * B, 1 + Theta * B**4)
    x = np.array(simulate_arima(model, 2100, lag=4, seed=1))
    x[[0, 5, *range(900, 930), *range(1000, 2000, 37), -1]] = np.nan
    fits = []
    for long in 2000, 10_000:
        monkeypatch.setattr(gaps_module, "LONG", long)
        fits.append(fit(x, (1, 0, 0), seasonal=(0, 1, 1, 4), gaps="keep", restarts=False))
    assert fits[0].loglik == pytest.approx(fits[1].loglik, abs=1e-5)
    assert_allclose(fits[0].coefficients, fits[1].coefficients, atol=1e-4)
    assert_allclose(fits[0].se, fits[1].se, rtol=0.01)


def test_drawn_values_scatter_as_the_true_ones_do():
    """In an AR(1), X_t given the rest is normal about φ(X_{t−1} + X_{t+1})/(1 + φ²)."""
    x = ARMA([0.8], sigma2=4).simulate(9001, seed=1)
    x[1::3] = np.nan
    drawn = drawn_for_gaps(np.array([0.8]), np.zeros(0), 0, 4, x, ())
    errors = drawn - 0.8 / 1.64 * (x[:-1:3] + x[2::3])
    assert np.mean(errors**2) == pytest.approx(4 / 1.64, rel=0.08)


def test_auto_fit_ends_with_the_exact_fit_to_a_long_series_with_gaps():
    r = np.sin(np.arange(2500) / 5)
    x = 50 + 3 * r + ARMA([0.6]).simulate(2500, seed=1)
    x[7::80] = np.nan
    days = pd.date_range("2001", periods=2500)
    x, r = pd.Series(x, days), pd.Series(r, days, name="wave")
    found = auto_fit(x, 1, q=0, regressors=r, progress=False)
    assert "gaps filled in" in found.choices["p"].why
    assert (found.fit.order, found.fit.n) == ((1, 0, 0), np.isfinite(x).sum())
    assert found.fit.loglik == pytest.approx(fit(x, (1, 0, 0), regressors=r, gaps="keep").loglik)
    assert np.isnan(found.fit.x).sum() == 32
