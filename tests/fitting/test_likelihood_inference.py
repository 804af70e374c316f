"""The likelihood-ratio test and profile intervals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from course import ARMA, bootstrap, data, fit, likelihood_ratio_test
from course.regressors import step, trend
from course.theory import reduced_likelihood

HURON = data.lake_huron()


def test_a_trend_in_lake_huron_as_in_r():
    # R's arima gives the log-likelihoods −103.6332 and −101.1983.
    test = likelihood_ratio_test(*(fit(HURON, (2, 0, 0), regressors=r) for r in (None, trend())))
    assert (test.statistic, test.df, test.p_value) == pytest.approx((4.8698, 1, 0.0273), abs=1e-3)
    assert "smaller model is rejected" in repr(test)


def test_adding_ar_and_ma_terms_together_draws_a_warning():
    assert "χ² law fails" in repr(likelihood_ratio_test(*(fit(HURON, (k, 0, k)) for k in (0, 1))))


@pytest.mark.parametrize(
    ("small", "large", "words"),
    [
        ({"order": (2, 0, 0)}, {}, "special case"),
        ({}, {}, "special case"),
        ({}, {"order": (0, 0, 2)}, "special case"),
        ({"regressors": step(1900)}, {"regressors": trend(2)}, "special case"),
        ({}, {"order": (2, 1, 0)}, "same differences"),
        ({}, {"order": (2, 0, 0), "x": HURON[1:]}, "same values"),
        ({"method": "css"}, {"order": (2, 0, 0)}, "method='mle'"),
    ],
)
def test_fits_that_are_not_nested_are_refused(small, large, words):
    fits = [fit(**{"x": HURON, "order": (1, 0, 0), **options}) for options in (small, large)]
    with pytest.raises(ValueError, match=words):
        likelihood_ratio_test(*fits)


@given(st.integers(0, 999), st.floats(-0.7, 0.7))
def test_the_profile_interval_of_an_ar1_solves_its_equation(seed, phi):
    x = ARMA([phi]).simulate(60, seed)
    f = fit(x, (1, 0, 0), mean=False)

    def excess(a):  # twice the fall from the AR(1)'s closed-form likelihood, less 3.84
        ss = (1 - a**2) * x[0] ** 2 + np.sum((x[1:] - a * x[:-1]) ** 2)
        return 2 * f.loglik + 60 * (np.log(2 * np.pi * ss / 60) + 1) - np.log(1 - a**2) - 3.841459

    ends = [brentq(excess, f.model.phi[0], edge) for edge in (-0.999999, 0.999999)]
    assert f.profile_interval(0) == pytest.approx(ends, abs=1e-5)


def test_the_other_coefficients_move_along_the_profile():
    x = HURON - HURON.mean()
    f = fit(x, (2, 0, 0), mean=False)
    lower, upper = f.profile_interval(0)
    for end in lower, upper:
        best = minimize_scalar(
            lambda b, a=end: reduced_likelihood(ARMA([a, b]), x)[0], bounds=(-0.9, 0.999 - end)
        )
        assert -49 * (best.fun + 1 + np.log(2 * np.pi)) == pytest.approx(
            f.loglik - 1.9207, abs=1e-3
        )
    curve = f.profile(0, [upper, 2.5, f.coefficients[0], lower]) - f.loglik
    assert curve == pytest.approx([-1.9207, -np.inf, 0, -1.9207], abs=1e-3)


def test_a_profile_interval_stops_at_the_circle_and_a_bootstrap_interval_says_that_it_did_not():
    f = fit(np.diff(ARMA().simulate(80, seed=3)), (0, 0, 1), mean=False)
    lower, upper = f.profile_interval(0)
    assert lower == pytest.approx(-1, abs=1e-4) and -1 < upper < -0.7
    b = bootstrap(fit(ARMA([0.98]).simulate(30, seed=2), (1, 0, 0)), 200, seed=1)
    assert b.interval()[1] > 1 and "leaves the causal region" in repr(b)
    assert not bootstrap(fit(HURON, (2, 0, 0), "yule-walker"), 200, seed=1).warnings
    with pytest.raises(ValueError, match="from 0 to 0"):
        f.profile_interval(1)
