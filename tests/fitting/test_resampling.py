"""The bootstrap and the Monte Carlo distribution against the book, algebra and statsmodels."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz

from course import ARMA, bootstrap, fit, sampling_distribution
from course.engine.batch import TOGETHER
from course.fitting import resampling
from course.fitting.resampling import rebuild

BOOK = ARMA(phi=[0.95], sigma2=8, mean=50)
X = BOOK.simulate(100, seed=1, noise="laplace")
YULE_WALKER = fit(X, (1, 0, 0), "yule-walker")
coefficients = st.lists(st.floats(-0.3, 0.3).map(lambda c: round(c, 2)), max_size=3)


@given(coefficients, coefficients)
def test_rebuilding_multiplies_by_the_cholesky_factor_of_the_covariance(phi, theta):
    from statsmodels.tsa.arima_process import arma_acovf

    gamma = arma_acovf(np.r_[1, -np.array(phi)], np.r_[1, theta], 12)
    found = rebuild(ARMA(phi, theta, mean=3), np.eye(12))
    assert_allclose(found.T - 3, np.linalg.cholesky(toeplitz(gamma)), atol=1e-10)


def test_the_residuals_in_their_own_order_rebuild_the_data():
    f = fit(X, (2, 0, 1))
    assert_allclose(rebuild(f.model, f.residuals[None])[0], X)


@pytest.mark.parametrize("hold_first", [False, True])
def test_both_forms_equal_the_books_loop_draw_for_draw(hold_first):
    from statsmodels.tsa.stattools import acf

    def estimate(x):
        return acf(x, nlags=1)[1]

    mu, phi, rng, expected = X.mean(), estimate(X), np.random.RandomState(5), []
    first = (X[0] - mu) * np.sqrt(1 - phi**2)
    pool = np.r_[[] if hold_first else first, X[1:] - mu - phi * (X[:-1] - mu)]
    for _ in range(20):
        drawn = list(rng.choice(pool, len(pool)))
        x = [X[0] if hold_first else mu + drawn.pop(0) / np.sqrt(1 - phi**2)]
        for e in drawn:
            x.append(mu + phi * (x[-1] - mu) + e)
        expected.append([estimate(np.array(x)), np.mean(x)])
    b = bootstrap(YULE_WALKER, 20, seed=5, hold_first=hold_first)
    assert_allclose(np.c_[b.phi, b.mean], expected)


@pytest.mark.parametrize("method", TOGETHER)
@given(st.integers(0, 4), st.booleans(), st.integers(0, 99))
def test_fitting_together_equals_fitting_one_by_one(method, p, mean, seed):
    block = ARMA([0.5], mean=0.3).simulate(120, seed).reshape(2, 60)
    for x, row in zip(block, TOGETHER[method](block, p, mean), strict=True):
        m = fit(x, (p, 0, 0), method, mean).model
        assert_allclose(row, [*m.phi, m.mean, m.sigma2], atol=1e-4)


def test_a_regression_that_is_not_causal_is_left_to_the_search():
    s = sampling_distribution(ARMA([0.99]), 15, 100, seed=1, method="css", mean=False)
    assert len(s.phi) == 100 and 0.999 < s.phi.max() <= 1


def test_the_books_sampling_distribution():
    s = sampling_distribution(BOOK, 100, 20_000, seed=1, method="yule-walker", noise="laplace")
    assert_allclose([0.95 + s.bias[0], s.se[0]], [0.894, 0.050], atol=0.002)
    quantiles = np.quantile(s.phi, [0.05, 0.25, 0.5, 0.75, 0.95])
    assert_allclose(quantiles, [0.798, 0.867, 0.903, 0.930, 0.956], atol=0.004)
    assert abs(np.corrcoef(s.mean[1:], s.mean[:-1])[0, 1]) < 3 / np.sqrt(20_000)


def test_for_a_long_arma_series_the_bootstrap_agrees_with_large_sample_theory():
    f = fit(ARMA([0.6], [0.4]).simulate(1000, seed=1), (1, 0, 1))
    phi, theta = f.coefficients
    b = bootstrap(f, 150, seed=1)
    factor = (1 + phi * theta) / (phi + theta) / np.sqrt(1000)
    assert b.phi.shape == b.theta.shape == (150, 1)
    assert_allclose(b.se, factor * np.sqrt([1 - phi**2, 1 - theta**2]), rtol=0.2)


@pytest.mark.parametrize("method", ["mle", "css", "uls", "innovations", "hannan-rissanen"])
def test_a_differenced_fit_keeps_its_method_and_its_zero_mean(method):
    f = fit(ARMA(theta=[-0.5]).simulate(300, seed=2).cumsum(), (0, 1, 1), method)
    b = bootstrap(f, 15, seed=1, hold_first=True)
    assert b.phi.shape == (15, 0) and not b.mean.any()
    assert abs(b.bias[0]) < 0.06


def test_without_a_mean_the_residuals_are_centred():
    f = fit(ARMA(mean=1).simulate(400, seed=1), (0, 0, 0), "yule-walker", mean=False)
    assert bootstrap(f, 200, seed=1).sigma2.mean() == pytest.approx(np.var(f.x), rel=0.02)


def test_intervals_are_quantiles_or_their_mirror_image():
    b, estimate = bootstrap(YULE_WALKER, 201, seed=1), YULE_WALKER.model.phi[0]
    low, high = np.sort(b.phi[:, 0])[[10, 190]]
    assert_allclose(np.ravel(b.interval(0.9, "percentile")), [low, high])
    assert_allclose(np.ravel(b.interval(0.9)), [2 * estimate - high, 2 * estimate - low])
    assert b.bias[0] == pytest.approx(b.phi.mean() - estimate)
    assert "201 replicates" in repr(b)


def test_a_seed_fixes_the_replicates_whatever_their_number():
    few, many = (bootstrap(YULE_WALKER, count, seed=3).phi for count in (10, 2500))
    assert_array_equal(few, many[:10])
    assert len(np.unique(many)) == 2500


def test_memory_grows_with_the_results_and_not_with_the_series():
    bootstrap(YULE_WALKER, 2)
    tracemalloc.start()
    bootstrap(YULE_WALKER, 50_000, seed=1)  # all the series at once would take 40 MB
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12e6


def failing_at(monkeypatch, calls, error):
    """Make these calls to `fit`, counted from 0, raise the error."""
    count = iter(range(10**6))

    def flaky(*arguments):
        if next(count) in calls:
            raise error
        return fit(*arguments)

    monkeypatch.setattr(resampling, "fit", flaky)


def test_an_interrupt_keeps_the_replicates_so_far(monkeypatch):
    f = fit(X, (1, 0, 0))
    whole = bootstrap(f, 7, seed=1)
    failing_at(monkeypatch, {7}, KeyboardInterrupt)
    b = bootstrap(f, 1000, seed=1)
    assert_array_equal(b.phi, whole.phi)
    assert "Interrupted after 7 of 1,000" in repr(b)
    failing_at(monkeypatch, {0}, KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        bootstrap(f, 1000)


def test_series_without_an_estimate_are_counted(monkeypatch):
    failing_at(monkeypatch, {1, 3}, ValueError)
    b = bootstrap(fit(X, (1, 0, 0)), 6, seed=1)
    assert len(b.phi) == 4 and b.notes == ("2 series had no estimate, and are left out.",)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bootstrap(X), "result of course.fit"),
        (lambda: bootstrap(YULE_WALKER, 1), "replicates must be from 2"),
        (lambda: bootstrap(YULE_WALKER, 1e3), "whole number"),
        (lambda: bootstrap(YULE_WALKER, 5).interval(95), "between 0 and 1"),
        (lambda: bootstrap(YULE_WALKER, 5).interval(kind="bca"), "basic"),
        (lambda: sampling_distribution(YULE_WALKER, 50), "must be an ARMA"),
        (lambda: sampling_distribution(BOOK, 2), "needs at least"),
        (lambda: sampling_distribution(BOOK, 50, method="ols"), "method must be"),
        (lambda: sampling_distribution(BOOK, 100, noise=X), "noise must be"),
        (lambda: sampling_distribution(ARMA([1]), 50), "No stationary solution"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
