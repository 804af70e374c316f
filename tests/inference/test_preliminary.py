import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from statsmodels.tsa.arima.estimators.burg import burg as their_burg
from statsmodels.tsa.arima.estimators.hannan_rissanen import hannan_rissanen as their_hr
from statsmodels.tsa.arima.estimators.innovations import innovations as their_innovations
from statsmodels.tsa.arima.estimators.yule_walker import yule_walker as their_yule_walker
from statsmodels.tsa.arima_process import arma2ma, arma_acovf

from course import (
    ARMA,
    burg,
    data,
    durbin_levinson_estimate,
    hannan_rissanen,
    innovations_estimate,
    ma1_moments,
    yule_walker,
    yule_walker_from_moments,
)

X = ARMA([0.6, -0.3], [0.4], mean=0.5).simulate(300, seed=1)
ESTIMATORS = [
    lambda x: yule_walker(x, 2),
    lambda x: burg(x, 2),
    lambda x: durbin_levinson_estimate(x, 3),
    lambda x: ma1_moments(x, nearest=True),
    lambda x: innovations_estimate(x, 1, 1),
    lambda x: hannan_rissanen(x, 2, 1),
]


def test_recruitment_agrees_with_r():
    textbook, r = (yule_walker(data.recruitment(), 2, scaling=s) for s in ("textbook", "R"))
    assert_allclose(textbook.model.phi, [1.331587, -0.444545], atol=1e-6)
    assert textbook.model.mean == pytest.approx(62.26278, abs=1e-5)
    assert_allclose([textbook.model.sigma2, r.model.sigma2], [94.171, 94.799], atol=1e-3)
    assert_allclose(r.covariance, textbook.covariance * 453 / 450)
    assert "R's factor" in repr(r) and "R's" not in repr(textbook)


def test_shumway_and_stoffer_from_given_moments():
    found = yule_walker_from_moments(8.903 * np.array([1, 0.849, 0.519]), 144)
    assert_allclose([*found.model.phi, found.model.sigma2], [1.463, -0.723, 1.187], atol=1e-3)
    assert_allclose(found.se, np.sqrt((1 - found.model.phi[1] ** 2) / 144))
    assert_allclose(found.interval(0.9)[1] - found.model.phi, 1.644854 * found.se, rtol=1e-6)


@pytest.mark.parametrize("mean", [True, False])
@pytest.mark.parametrize("p", [1, 4])
@pytest.mark.parametrize(("ours", "theirs"), [(yule_walker, their_yule_walker), (burg, their_burg)])
def test_autoregressions_agree_with_statsmodels(ours, theirs, p, mean):
    found, expected = ours(X, p, mean=mean), theirs(X, p, demean=mean)[0]
    assert_allclose(found.model.phi, expected.ar_params)
    assert found.model.sigma2 == pytest.approx(expected.sigma2)
    assert found.model.mean == pytest.approx(X.mean() if mean else 0)
    gamma = arma_acovf(np.r_[1, -expected.ar_params], [1], 9)
    assert_allclose(found.covariance, np.linalg.inv(toeplitz(gamma)[:p, :p]) / 300)


@given(st.lists(st.integers(-50, 50), min_size=6, max_size=20).filter(np.ptp), st.integers(1, 4))
def test_yule_walker_is_causal_and_matches_the_moments_of_any_series(x, p):
    model, y = yule_walker(x, p).model, x - np.mean(x)
    assert model.is_causal
    assert_allclose(
        model.acvf(p), np.correlate(y, y, "full")[len(x) - 1 :][: p + 1] / len(x), atol=1e-8
    )


def test_the_order_is_the_last_lag_outside_the_band():
    assert durbin_levinson_estimate(data.sunspots(), 20).model.p == 2
    assert durbin_levinson_estimate([1, 0, -1, 0], 1).model.p == 0


def test_ma1_by_moments():
    found = ma1_moments([2, 1, 0], mean=False)  # γ̂ = 5/3, 2/3
    assert (found.model.theta[0], found.model.sigma2) == pytest.approx((0.5, 4 / 3))
    assert 3 * found.se[0] ** 2 / (1 - 0.5**2) == pytest.approx(3.602, abs=1e-3)
    assert ma1_moments([1, 0, -1]).model.theta[0] == 0


def test_the_overshorts_have_no_real_root():
    with pytest.raises(ValueError, match=r"-0\.5035.*no real solution"):
        ma1_moments(data.overshorts())
    found = ma1_moments(data.overshorts(), nearest=True)
    assert (found.model.theta[0], round(found.model.sigma2)) == (-1, 1708)
    assert np.isnan(found.se).all()
    assert "no real solution" in repr(found) and "not invertible" in repr(found)


def test_innovations_ma_agrees_with_statsmodels():
    found, expected = innovations_estimate(X, 0, 3, m=12), their_innovations(X, 12)[0][12]
    theta = expected.ma_params[:3]
    assert_allclose(found.model.theta, theta)
    assert found.model.sigma2 == pytest.approx(expected.sigma2)
    assert_allclose(found.se**2, np.cumsum(np.r_[1, theta[:2]] ** 2) / 300)


@pytest.mark.parametrize(("p", "q"), [(1, 1), (2, 1), (1, 2), (3, 0)])
def test_innovations_arma_has_the_estimated_psi_weights_and_their_covariance(p, q):
    found = innovations_estimate(X, p, q)

    def psi(beta):
        return arma2ma(np.r_[1, -beta[:p]], np.r_[1, beta[p:]], p + q + 1)[1:]

    beta = found.coefficients
    assert_allclose(psi(beta), their_innovations(X, 17)[0][17].ma_params[: p + q])
    slopes = np.array([psi(beta + e) - psi(beta - e) for e in 1e-6 * np.eye(p + q)]).T / 2e-6
    root = np.tril(toeplitz(np.r_[1, psi(beta)[:-1]]))
    assert_allclose(slopes @ found.covariance @ slopes.T, root @ root.T / 300, atol=1e-9)


@pytest.mark.parametrize(("p", "q"), [(1, 1), (2, 1), (0, 2), (2, 0)])
def test_hannan_rissanen_agrees_with_statsmodels(p, q):
    expected = their_hr(X, p, q, unbiased=False)[0]
    found = hannan_rissanen(X, p, q)
    assert_allclose(found.coefficients, np.r_[expected.ar_params, expected.ma_params])
    used = 300 - (32 + q if q else p)  # statsmodels divides by the degrees of freedom
    assert found.model.sigma2 * used / (used - p - q) == pytest.approx(expected.sigma2)


def test_order_zero_is_white_noise():
    mixed = [innovations_estimate(X, 0, 0, m=0), hannan_rissanen(X, 0, 0)]
    for found in [yule_walker(X, 0), burg(X, 0), *mixed]:
        assert (len(found.se), found.model.sigma2) == (0, pytest.approx(X.var()))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("scale", "shift"), [(1e9, 0), (1e-9, 0), (1, 1e8)])
def test_units_change_no_coefficient(estimator, scale, shift):
    assert_allclose(estimator(scale * X + shift).coefficients, estimator(X).coefficients, atol=1e-6)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("x", "words"),
    [([3] * 9, "constant"), ([1, 2], "has 2 values"), ([*X, np.inf], "position 300")],
)
def test_bad_series_are_explained(estimator, x, words):
    with pytest.raises(ValueError, match=words):
        estimator(x)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: yule_walker(1e200 * X, 1), "Change their units"),
        (lambda: yule_walker(X, -1), "p must"),
        (lambda: yule_walker(X, 1, scaling="r"), "scaling"),
        (lambda: yule_walker(X, 1, mean=62.3), "True"),
        (lambda: yule_walker_from_moments([1, 0.9, 0], 50), "not autocovariances"),
        (lambda: burg([1, -1] * 5, 1), "exactly"),
        (lambda: hannan_rissanen([1, -1] * 5, 1, 0), "exactly"),
        (lambda: hannan_rissanen(X[:8], 2, 2), "has 8 values and needs at least 9"),
        (lambda: innovations_estimate(X, 1, 1, m=1), "m must"),
        (lambda: innovations_estimate([1, 0, -1, 0] * 5, 1, 1), "do not determine"),
    ],
)
def test_bad_requests_are_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
