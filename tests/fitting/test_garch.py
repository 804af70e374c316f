"""GARCH against algebra, and against the packages arch and statsmodels."""

import numpy as np
import pytest
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import het_arch

from course import arch_test, data, diagnose, garch, ljung_box, rolling_origin
from course.engine.variances import filtered_variances
from course.fitting.garch import VarianceCaution
from course.theory import garch as theory

DATED = (100 * np.log(data.oil()).diff()).dropna()
RETURNS = DATED.to_numpy()


@given(st.integers(0, 10_000), st.integers(1, 3), st.integers(0, 3))
def test_the_engines_filter_is_the_plain_recursion(seed, p, q):
    rng = np.random.RandomState(seed)
    arguments = rng.randn(40), rng.rand(), rng.rand(p) / p, rng.rand(q) / max(q, 1)
    assert_allclose(filtered_variances(*arguments), theory.variances(*arguments))


@pytest.mark.parametrize(("order", "noise"), [((1, 1), "gaussian"), ((1, 1), "t"), ((3, 0), "t")])
def test_oil_agrees_with_arch(order, noise):
    ours = garch(RETURNS, order, noise=noise)
    peer = arch_model(RETURNS, p=order[0], q=order[1], dist=noise)
    peer = peer.fit(disp="off", backcast=RETURNS.var(), tol=1e-12)
    estimates = [ours.mean, ours.omega, *ours.alpha, *ours.beta, ours.df][: len(ours.se)]
    assert_allclose(estimates, peer.params, rtol=2e-3, atol=2e-4)
    assert_allclose(ours.se, peer.std_err, rtol=0.02)
    assert ours.loglik == pytest.approx(peer.loglikelihood, abs=0.01)
    assert_allclose(ours.volatility, peer.conditional_volatility, rtol=2e-3)
    ahead = peer.forecast(horizon=20).variance.iloc[-1]
    assert_allclose(ours.forecast(20).variance, ahead, rtol=3e-3)


def test_forecasts_return_to_the_long_run_and_limits_use_the_scaled_t():
    fitted = garch(RETURNS, noise="t")
    ahead, level = fitted.forecast(50), fitted.long_run_variance
    left = fitted.persistence ** np.arange(50) * (ahead.variance[0] - level)
    assert_allclose(ahead.variance, level + left)
    law = stats.t(fitted.df, fitted.mean, ahead.se[0] / stats.t(fitted.df).std())
    assert_allclose([limit[0] for limit in ahead.interval(0.99)], law.interval(0.99))


def test_units_do_not_matter():
    percent, fraction = garch(RETURNS), garch(RETURNS / 100)
    assert_allclose(fraction.omega, percent.omega / 1e4, rtol=1e-4)
    assert_allclose(fraction.se[2:], percent.se[2:], rtol=1e-2)
    assert fraction.loglik == pytest.approx(percent.loglik + len(RETURNS) * np.log(100))


def test_the_moments_of_a_long_simulation_are_those_of_the_formulas():
    alpha, beta = np.array([0.1]), np.array([0.7])
    z, _ = theory.drive(np.random.RandomState(1).randn(100_000), 0.4, alpha, beta)
    assert z.var() == pytest.approx(theory.long_run_variance(0.4, alpha, beta), rel=0.03)
    assert stats.kurtosis(z, fisher=False) == pytest.approx(theory.kurtosis(0.1, 0.7), abs=0.08)
    sample = [np.corrcoef(z[h:] ** 2, z[:-h] ** 2)[0, 1] for h in (1, 2, 3)]
    assert_allclose(sample, theory.model_of_squares(alpha, beta).acf(3)[1:], atol=0.015)


@pytest.mark.filterwarnings("ignore")
def test_engles_test_agrees_with_statsmodels():
    x = RETURNS[1000:1300]
    ours, peer = arch_test(x, 5), het_arch(x - x.mean(), nlags=5)
    assert_allclose([ours.statistic, ours.p_value], [peer[0], peer[1]])


def test_holidays_are_passed_over_and_the_dates_go_on():
    fitted = garch(DATED)
    assert fitted.loglik == pytest.approx(garch(RETURNS).loglik)
    assert fitted.volatility.index.equals(DATED.index)
    assert [day.day_name() for day in fitted.forecast(2).index] == ["Monday", "Tuesday"]
    assert "passed over" in repr(fitted)


def test_a_fit_can_be_diagnosed_and_scored():
    fitted = garch(RETURNS)
    by_hand = ljung_box(fitted.residuals / fitted.volatility, 10)
    assert diagnose(fitted, 10).ljung_box.statistic == pytest.approx(by_hand.statistic)
    scores = rolling_origin(RETURNS[:400], {"garch": garch}, 1, origins=3)
    assert np.isfinite(scores.mae["garch"])


def test_prices_and_a_variance_that_jumps_once_get_cautions():
    assert VarianceCaution.PREDICTABLE_MEAN in garch(np.asarray(data.oil())[:500]).cautions
    growing = np.random.RandomState(1).randn(600) * np.exp(np.arange(600) / 100)
    assert VarianceCaution.NO_LONG_RUN in garch(growing).cautions
    alternating = garch(np.tile([3, 0.3, -3, -0.3], 30), (1, 0))
    assert VarianceCaution.NO_CLUSTERS in alternating.cautions
    assert np.isnan(alternating.se).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: garch(RETURNS[:20]), "at least 30"),
        (lambda: garch(np.ones(50)), "constant"),
        (lambda: garch(np.log(data.oil()).diff()), "dropna"),
        (lambda: garch(RETURNS, (0, 1)), "number of α terms"),
        (lambda: garch(RETURNS, (1, 0, 1)), r"such as \(1, 1\)"),
        (lambda: garch(RETURNS, noise="cauchy"), "noise must be"),
        (lambda: arch_test([1, -1] * 20), "squares do not vary"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
