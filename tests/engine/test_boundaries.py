"""Likelihoods near every edge of the allowed models, against a dense normal in 120 digits."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, fit
from course.engine import gaps as gaps_module
from course.engine.banded import cholesky_band, colour, innovations_of, whiten
from course.engine.forecasts import differences
from course.engine.gaps import Gaps


def exact(values):
    return np.array([Decimal(float(v)) for v in values], object)


def eliminate(table, pivots, exchange=False):
    """Gaussian elimination in place."""
    for k in range(pivots):
        largest = k + abs(table[k:, k]).argmax() * exchange
        table[[k, largest]] = table[[largest, k]]
        table[k + 1 :, k:] -= np.outer(table[k + 1 :, k] / table[k, k], table[k, k:])


def acvf(phi, theta, n):
    """The linear equations for γ(0), …, γ(m), and then the recursion."""
    m = max(len(phi), len(theta)) + 1
    phi, ma = exact(np.pad(phi, (0, m - len(phi)))), exact([1, *theta, *[0] * 2 * m])
    psi = []
    for j in range(m):
        psi.append(ma[j] + sum(phi[k] * psi[j - 1 - k] for k in range(j)))
    table = np.full((m + 1, m + 2), Decimal(0))
    for h in range(m + 1):
        table[h, h] += 1
        for j in range(m):
            table[h, abs(h - j - 1)] -= phi[j]
        table[h, -1] = ma[h : h + m] @ psi
    eliminate(table, m, exchange=True)
    gamma = np.full(m + n, Decimal(0))
    for h in reversed(range(m + 1)):
        gamma[h] = (table[h, -1] - table[h, :-1] @ gamma[: m + 1]) / table[h, h]
    for h in range(m + 1, n):
        gamma[h] = phi @ gamma[h - 1 : h - m - 1 : -1]
    return gamma[:n]


def dense(phi, theta, x, lags=()):
    """The scaled errors of the observed values and their r. Where differencing loses values, they
    get a variance of 10⁶⁰, and the observations that reveal them are left out."""
    with localcontext(prec=120):
        n, seen = len(x), np.isfinite(x)
        t, lost = np.arange(n - sum(lags)), sum(lags)
        covariance = np.diag(exact([1e60] * n))
        covariance[lost:, lost:] = acvf(phi, theta, len(t))[abs(t - t[:, None])]
        for _ in range(2):
            for i, lag in enumerate(lags):
                for k in range(lost - sum(lags[:i]), n):
                    covariance[k] += covariance[k - lag]
            covariance = covariance.T
        table = np.column_stack([covariance[np.ix_(seen, seen)], exact(x[seen])])
        eliminate(table, len(table))
        r, errors = table.diagonal().astype(float), table[:, -1].astype(float)
    return (errors / r**0.5)[r < 1e50], r[r < 1e50]


def loglik(errors, r):
    """With σ² at its best value."""
    n = len(r)
    return -(n * np.log(2 * np.pi * (errors @ errors) / n) + np.log(r).sum() + n) / 2


@st.composite
def polynomials(draw, nearest):
    """Up to three factors with roots at 1, at −1, at an angle or at every season."""
    product = np.ones(1)
    for _ in range(draw(st.integers(0, 3))):
        a = 1 - draw(st.sampled_from([0.5, 1e-2, 1e-4, nearest]))
        factors = [[1, -a], [1, a], [1, -a, a * a], [1, 0, 0, 0, -a]]
        product = np.convolve(product, draw(st.sampled_from(factors)))
    return product[1:]


@st.composite
def cases(draw, with_gaps):
    phi = -draw(polynomials(2e-5))
    cancels = draw(st.integers(0, 7)) == 7
    theta = -phi if cancels else draw(polynomials(0.0))
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    x = ARMA(phi, theta).simulate(
        draw(st.sampled_from([5, 30, 60])), rng.integers(99), start="zero"
    )
    if not with_gaps:
        return phi, theta, x, ()
    lags = draw(st.sampled_from([(), (), (1,), (1, 1), (4,), (1, 4)])) if len(x) > 5 else ()
    for lag in lags:
        for t in range(lag, len(x)):
            x[t] += x[t - lag]
    x[rng.random(len(x)) < draw(st.sampled_from([0, 0.2])) * (len(x) > 5)] = np.nan
    first = draw(st.sampled_from([0, 1, 3, len(x) // 2, len(x) - 1]))
    x[first : first + draw(st.sampled_from([1, len(x) // 5]))] = np.nan
    return phi, theta, x, lags


@settings(max_examples=80)
@given(cases(with_gaps=False))
def test_without_gaps(backend, case):
    phi, theta, x, _ = case
    errors, r = dense(phi, theta, x)
    (found,), found_r = innovations_of(phi, theta, x[None])
    assert_allclose(found_r, r, rtol=1e-6)
    assert_allclose(found, errors, atol=1e-5)
    searched, root_r = whiten(phi[None], theta[None], x[None])
    searched_r = np.append(root_r[0] ** 2, np.ones(len(x)))[: len(x)]
    assert loglik(searched[0, 0], searched_r) == pytest.approx(loglik(errors, r), abs=1e-4)
    assert_allclose(cholesky_band(phi[None], theta[None], len(x))[0, :, 0] ** 2, r, rtol=1e-4)
    if len(x) > len(phi):
        assert_allclose(colour(phi, theta, errors[None])[0], x, atol=1e-4 * np.abs(x).max())


@settings(max_examples=80)
@given(cases(with_gaps=True), st.sampled_from([0, 100]))
def test_with_gaps(backend, case, few):
    phi, theta, x, lags = case
    gaps = Gaps(np.isnan(x), lags)
    if not gaps.are_determined():
        return
    errors, r = dense(phi, theta, x, lags)
    w = differences(np.nan_to_num(x)[None], lags)[-1]
    (found,), found_r = gaps.innovations(phi, theta, w)
    assert_allclose(found_r[np.isfinite(found_r)], r, rtol=1e-5)
    assert_allclose(found[np.isfinite(found)], errors, atol=1e-5)

    # What the search sees differs by a constant, which white noise shows.
    def log_determinants(phi, theta):
        searched, logdet = gaps.whiten(phi[None], theta[None], w)
        return np.sum(searched**2), logdet[0] - np.nansum(
            np.log(gaps.innovations(phi, theta, w)[1])
        )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gaps_module, "FEW", few)
        ss, excess = log_determinants(phi, theta)
        assert ss == pytest.approx(errors @ errors, rel=1e-4)
        assert excess == pytest.approx(log_determinants(phi[:0], theta[:0])[1], abs=1e-3)


@pytest.mark.parametrize(("times", "n"), [(2, 20_000), (3, 2000), (4, 300)])
def test_a_long_series_differenced_too_often(backend, times, n):
    """Differences of white noise: S is that about a polynomial, and det K has a closed form."""
    z, t = np.random.default_rng(0).normal(size=n + times), np.linspace(-1, 1, n + times)
    theta = np.poly(np.ones(times))[1:]
    (errors,), r = innovations_of(np.zeros(0), theta, np.diff(z, times)[None])
    left = z - np.polyval(np.polyfit(t, z, times - 1), t)
    ratios = [(n + i + j + 1) / (i + j + 1) for i in range(times) for j in range(times)]
    assert errors @ errors == pytest.approx(left @ left, abs=1e-4)
    assert np.log(r).sum() == pytest.approx(np.log(ratios).sum(), abs=1e-5)


def test_factors_that_cancel_at_the_circle_leave_white_noise(backend):
    theta, x = np.poly([0.9999] * 3)[1:], np.random.default_rng(0).normal(size=3000)
    (errors,), r = innovations_of(-theta, theta, x[None])
    assert_allclose(r, 1, atol=1e-8)
    assert_allclose(errors, x, atol=1e-5)


@pytest.mark.parametrize("gap", [0, 70])
def test_a_steady_season_with_a_gap(backend, gap):
    rng = np.random.default_rng(gap)
    x = np.tile(10 * rng.normal(size=12), 12) + 0.01 * rng.normal(size=144)
    x[gap] = np.nan
    found = fit(x, (1, 0, 0), seasonal=(1, 0, 1, 12), gaps="keep")
    assert found.n == 143
    expected = loglik(*dense(found.model.phi, found.model.theta, x - found.model.mean))
    assert found.loglik == pytest.approx(expected, abs=1e-5)
    assert found.loglik > 300  # the season was found: noise of 0.01 alone would give 456
