"""Each routine that the engine tunes agrees with the plain one that a student reads."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, data, diagnose, fit, forecast, ljung_box, regressors
from course.base.distributions import chi2_quantile
from course.engine.estimates import portmanteau
from course.engine.products import FEW, lagged_products
from course.engine.quantiles import chi2_quantiles
from course.inference.adjusted import adjusted_ljung_box
from course.inference.derivatives import delta_method
from course.inference.plain import profile_loglik
from course.inference.sample import moments

LAKE = np.asarray(data.lake_huron())


@pytest.mark.parametrize(
    ("order", "mean"), [((1, 0, 1), True), ((2, 0, 0), True), ((1, 1, 0), True)]
)
def test_the_estimation_error_is_that_of_the_delta_method(order, mean):
    f = fit(LAKE, order, mean=mean)
    p, d, _ = order

    def ahead(coefficients, mu):
        return forecast(ARMA(coefficients[:p], coefficients[p:], mean=mu), LAKE, 4, d).mean

    added = delta_method(lambda c: ahead(c, f.model.mean), f.coefficients, f.covariance)
    added += delta_method(lambda mu: ahead(f.coefficients, mu[0]), f.linear, f.linear_covariance)
    mse = (f.forecast(4).se ** 2 + added) * f.n / (f.n - f.parameters + 1)
    assert_allclose(f.forecast(4, estimation_error=True).se ** 2, mse, rtol=1e-6)


@pytest.mark.parametrize("i", [0, 1])
def test_a_profile_and_its_interval_are_those_of_the_plain_search(i):
    f = fit(LAKE, (1, 0, 1))
    ends = f.profile_interval(i)
    plain = []
    for end in ends:
        start = f.coefficients
        start[i] = end
        plain.append(profile_loglik(ARMA(start[:1], start[1:]), LAKE, i))
    assert_allclose(f.profile(i, ends), plain, atol=1e-5)
    assert_allclose(2 * (f.loglik - np.array(plain)), 3.8415, atol=2e-3)


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(0, 4), st.integers(0, 5))
def test_the_engines_portmanteau_is_the_dense_one(seed, columns, gaps):
    rng = np.random.RandomState(seed)
    design = rng.randn(50, columns).cumsum(axis=0)
    seen = np.ones(50, bool)
    seen[rng.choice(50, gaps)] = False
    z = rng.randn(50)
    z[seen] -= design[seen] @ np.linalg.lstsq(design[seen], z[seen])[0]
    z[~seen] = np.nan
    dense = [adjusted_ljung_box(z, design, lags).statistic for lags in (1, 8)]
    assert_allclose(portmanteau(z, design.T, 8)[[0, 7]], dense, rtol=1e-6, atol=1e-9)


def test_with_nothing_to_allow_for_the_adjusted_statistic_is_ljung_and_boxs():
    z = LAKE - LAKE.mean()
    adjusted = adjusted_ljung_box(z, np.zeros((len(z), 0)), 10)
    assert adjusted.statistic == pytest.approx(ljung_box(z, 10).statistic)


def test_diagnose_gives_the_formulas_statistic_beside_the_adjusted_one():
    f = fit(
        np.log(data.airline()), (1, 0, 0), regressors=[regressors.trend(), regressors.seasons(12)]
    )
    found = diagnose(f, 24)
    z = f.residuals - f.residuals.mean()
    Q = 144 * 146 * sum((z[h:] @ z[:-h] / (z @ z)) ** 2 / (144 - h) for h in range(1, 25))
    dense = adjusted_ljung_box(f.residuals, f.standardised().design.T, 24, fitted=1)
    assert (found.plain_ljung_box.statistic, found.plain_ljung_box.expected) == (
        pytest.approx(Q),
        23,
    )
    assert found.ljung_box is found.adjusted_ljung_box
    assert found.ljung_box.p_value == pytest.approx(dense.p_value, rel=1e-5)
    assert found.table()["test"][:2] == ["Ljung–Box, 24 lags", "Ljung–Box, adjusted"]

    without = diagnose(fit(LAKE, (2, 0, 0)))
    assert without.adjusted_ljung_box is None and without.ljung_box is without.plain_ljung_box


@pytest.mark.parametrize("lags", [3, FEW + 1, 999])
def test_lagged_products_are_the_plain_sums(lags):
    a, b = np.random.RandomState(lags).randn(2, 1000)
    assert_allclose(lagged_products(a, a, lags) / 1000, moments(a, lags), atol=1e-12)
    plain = [sum(a[h:] * b[: 1000 - h]) for h in range(lags + 1)]
    assert_allclose(lagged_products(a, b, lags), plain, atol=1e-9)


@pytest.mark.parametrize("least", [13, 300, 100_000])
@pytest.mark.parametrize("p", [0.0005, 0.975])
def test_many_quantiles_at_once_are_the_exact_ones(least, p):
    df = np.linspace(2 * least, least, 14)
    assert_allclose(chi2_quantiles(p, df), chi2_quantile(p, df), rtol=1e-9)
