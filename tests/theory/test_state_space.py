"""The Kalman filter and smoother against the normal distribution of all the states at once."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from course import ARMA, StateSpace, data, fit, forecast
from course.theory.local_level import filter_level, smooth_level, steady_gain


def joint(model, n):
    """The mean and covariance of S_1, …, S_n in one vector, and the matrix that observes it."""
    k = len(model.g)
    powers = [np.linalg.matrix_power(model.F, j) for j in range(n)]
    spread = np.block([[powers[t - s] * (s <= t) for s in range(n)] for t in range(n)])
    shocks = np.kron(np.eye(n), model.Q)
    shocks[:k, :k] = model.start_covariance
    return spread[:, :k] @ model.start, spread @ shocks @ spread.T, np.kron(np.eye(n), model.g)


@given(st.integers(0, 10_000), st.integers(1, 3))
def test_filter_smoother_and_likelihood_are_those_of_the_joint_normal(seed, k):
    rng, n = np.random.RandomState(seed), 9
    A, B = rng.standard_normal((2, k, k))
    F, g, start = rng.uniform(-0.7, 0.7, (k, k)), rng.randn(k), rng.randn(k)
    model = StateSpace(F, g, A @ A.T, 0.3, mean=2, start=start, start_covariance=B @ B.T)
    x = np.where(rng.rand(n) < 0.3, np.nan, rng.randn(n))
    x[4] = 1
    seen = ~np.isnan(x)

    mean, covariance, G = joint(model, n)
    G = G[seen]
    V = G @ covariance @ G.T + 0.3 * np.eye(seen.sum())
    weights = covariance @ G.T @ np.linalg.inv(V)
    states = (mean + weights @ (x[seen] - 2 - G @ mean)).reshape(n, k)
    left = (covariance - weights @ G @ covariance).diagonal().reshape(n, k)

    smoothed = model.smooth(x)
    assert_allclose(smoothed.states, states, atol=1e-7)
    assert_allclose(smoothed.covariance.diagonal(axis1=1, axis2=2), left, atol=1e-7)
    assert_allclose(model.filter(x).updated[-1], states[-1], atol=1e-7)
    assert model.loglik(x) == pytest.approx(multivariate_normal.logpdf(x[seen], 2 + G @ mean, V))


@pytest.mark.parametrize(
    ("phi", "theta"),
    [([], []), ([0.999], []), ([1.3, -0.6], [0.4]), ([], [2.0, 0.3]), ([0.5], [-1])],
)
def test_an_arma_has_the_likelihood_and_forecasts_of_its_autocovariances(phi, theta):
    model = ARMA(phi, theta, sigma2=2, mean=5)
    x = model.simulate(30, seed=1)
    lags = abs(np.subtract.outer(range(30), range(30)))
    dense = multivariate_normal.logpdf(x - 5, cov=model.acvf(29)[lags])
    form = StateSpace.from_arma(model)
    assert form.loglik(x) == pytest.approx(dense)
    assert_allclose(form.forecast(x, 4).mean, forecast(model, x, 4).mean)
    assert_allclose(form.forecast(x, 4).se, forecast(model, x, 4).se)


def test_the_filter_is_the_plain_twin_of_the_engines_likelihood_with_gaps():
    x = np.array(data.lake_huron())
    x[[0, 20, 21, 22, 60, 97]] = np.nan
    fitted = fit(x, (2, 0, 1), gaps="keep")
    form = StateSpace.from_arma(fitted.model)
    assert form.loglik(x) == pytest.approx(fitted.loglik, abs=1e-8)
    assert_allclose(form.smooth(x).signal[np.isnan(x)], fitted.interpolate().mean)


def test_the_level_filter_is_the_general_one_with_a_vague_start():
    x = np.array([np.nan, np.nan, 3, 5, np.nan, 4, 9, np.nan])
    general = StateSpace(1, 1, 0.5, 2, start_covariance=1e7).smooth(x)
    level = smooth_level(filter_level(x, 0.5, 2)[1], 0.5)
    assert_allclose(level.mean, general.signal, atol=1e-5)
    assert_allclose(level.variance[2:], general.se[2:] ** 2, atol=1e-2)
    assert_allclose(level.variance[:2] - level.variance[2], [1, 0.5])


@pytest.mark.parametrize("q", [0.01, 0.5, 40])
def test_the_gain_settles_where_the_formula_says(q):
    predicted, _ = filter_level(np.zeros(400), q, 1)
    assert predicted.variance[-1] / (predicted.variance[-1] + 1) == pytest.approx(steady_gain(q))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: StateSpace(1, 1, 1), "start_covariance"),
        (lambda: StateSpace([[0.5, 0]], [1, 0], np.eye(2)), "F must be 2 by 2"),
        (lambda: StateSpace(0.5, 1, -1), "negative variance"),
        (lambda: StateSpace(0.5, 1, 1, -1), "R is a variance"),
        (lambda: StateSpace(np.eye(2) / 2, [1, 0], [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: StateSpace("a", 1, 1), "real numbers"),
        (lambda: StateSpace(0.5, 1, 1, start=[0, 0]), "start must have 1"),
        (lambda: StateSpace(0.5, 1, 0).loglik([1, 2]), "no density"),
        (lambda: StateSpace.from_arma(ARMA([1.0])), "unit circle"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
