import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from statsmodels.tsa.arima.model import ARIMA

from course import ARMA, data, fit
from course.engine import descent
from course.engine.objectives import backcast_shocks
from course.fitting.request import METHODS
from course.inference import preliminary

X = ARMA(phi=[0.7], theta=[0.4], mean=5).simulate(150, seed=1)
NOISE = np.random.RandomState(0).standard_normal(200)
LOG_VARVE = np.log(data.varve())


def close(expected, tolerance):
    return pytest.approx(expected, abs=tolerance)


def test_recruitment_as_in_r():
    f = fit(data.recruitment(), (2, 0, 0))
    assert f.model.phi == close([1.351225, -0.461232], 1e-5)
    assert (f.model.mean, f.model.sigma2) == close((61.895, 89.3344), 1e-3)
    assert f.loglik == close(-1661.50967, 1e-5)
    assert f.se == close([0.04, 0.04], 0.005)
    assert f.converged and not f.warnings
    ahead = f.forecast(24)
    assert ahead.mean[[0, 1, 23]] == close([20.370, 26.091, 61.888], 1e-3)
    assert ahead.se[[0, 1, 23]] == close([9.4517, 15.888, 27.984], 1e-3)
    assert str(ahead.index[0]) == "1987-10"


def test_varve_as_in_r():
    ma = fit(LOG_VARVE, (0, 1, 1))
    assert (*ma.coefficients, ma.model.sigma2, ma.loglik) == close(
        (-0.770538, 0.235316, -440.71751), 2e-5
    )
    mixed = fit(LOG_VARVE, (1, 1, 1))
    assert (*mixed.coefficients, mixed.loglik) == close((0.233003, -0.885764, -431.43753), 2e-5)
    assert mixed.forecast(3).mean == close([2.56049, 2.56143, 2.56165], 2e-5)
    assert mixed.forecast(3).se == close([0.47795, 0.50594, 0.51447], 2e-5)
    assert fit(LOG_VARVE, (1, 1, 1), mean=True).loglik == close(-431.33191, 1e-5)


def test_overshorts_as_in_r():
    f = fit(data.overshorts(), (0, 0, 1))
    assert (*f.coefficients, f.loglik) == close((-0.84727, -298.42212), 5e-5)
    assert (f.model.mean, f.model.sigma2) == pytest.approx((-4.7798, 2020.04), rel=1e-4)


def test_criteria_residuals_and_errors_agree_with_statsmodels():
    x = ARMA([0.5, -0.3], [0.4], mean=2).simulate(3000, seed=2)
    ours, theirs = fit(x, (2, 0, 1)), ARIMA(x, order=(2, 0, 1)).fit(cov_type="oim")
    assert ours.loglik >= theirs.llf - 1e-7
    assert (ours.aic, ours.aicc, ours.bic) == close((theirs.aic, theirs.aicc, theirs.bic), 1e-4)
    assert [ours.mean_se, *ours.se] == pytest.approx(theirs.bse[:4], rel=0.03)
    scaled = ours.residuals / ours.model.sigma2**0.5
    assert scaled == close(theirs.standardized_forecasts_error[0], 1e-3)


def test_conditional_least_squares_is_regression_for_an_autoregression():
    x = data.recruitment().to_numpy()
    beta, (ss,), *_ = np.linalg.lstsq(np.c_[x[1:-1], x[:-2], np.ones(451)], x[2:])
    m = fit(x, (2, 0, 0), "css").model
    assert [*m.phi, m.intercept, m.sigma2] == pytest.approx([*beta, ss / 451], rel=1e-5)


def test_conditional_least_squares_of_the_varve_series():
    m = fit(LOG_VARVE[1:], (0, 1, 1), "css").model
    assert (m.theta[0], m.sigma2 * 632) == close((-0.77257, 148.9799), 1e-4)


@pytest.mark.parametrize("method", ["uls", "backcast"])
def test_unconditional_least_squares_minimises_the_dense_quadratic_form(method):
    x, lags = X[:40], np.abs(np.subtract.outer(range(40), range(40)))

    def ss(b):
        return (x - b[2]) @ np.linalg.solve(ARMA(b[:1], b[1:2]).acvf(39)[lags], x - b[2])

    best = minimize(ss, [0.5, 0.3, 5], bounds=[(-0.95, 0.95)] * 2 + [(0, 10)], tol=1e-13)
    m = fit(x, (1, 0, 1), method).model
    assert [*m.phi, *m.theta, m.mean, m.sigma2] == close([*best.x, best.fun / 37], 1e-4)


def test_backcast_shocks_are_conditional_expectations():
    m, x = ARMA([0.6], [0.5]), NOISE[:12]
    weights = np.linalg.solve(m.acvf(11)[np.abs(np.subtract.outer(range(12), range(12)))], x)
    psi = m.psi(20)
    expected = [sum(psi[s - t] * weights[s] for s in range(max(t, 0), 12)) for t in range(-5, 12)]
    assert backcast_shocks(x, m.phi, m.theta)[-17:] == close(expected, 1e-9)


def test_the_preliminary_estimators_are_reached():
    for method, order, direct in [
        ("yule-walker", (2, 0, 0), preliminary.yule_walker(X, 2)),
        ("burg", (2, 1, 0), preliminary.burg(np.diff(X), 2, mean=False)),
        ("innovations", (1, 0, 1), preliminary.innovations_estimate(X, 1, 1)),
        ("hannan-rissanen", (1, 0, 1), preliminary.hannan_rissanen(X, 1, 1)),
    ]:
        f = fit(X, order, method)
        assert f.model == direct.model
        np.testing.assert_array_equal(f.se, direct.se)


@pytest.mark.parametrize("method", METHODS)
def test_loglik_is_always_the_exact_one_and_none_beats_the_maximum(method):
    f = fit(X, (2, 0, 0), method)
    assert f.loglik == pytest.approx(f.model.loglik(X))
    assert f.loglik <= fit(X, (2, 0, 0)).loglik
    assert METHODS[method] in repr(f) and " nan" not in repr(f)


def test_a_random_walk_with_drift():
    x = 1000 + np.cumsum(0.5 + NOISE)
    f, drift = fit(x, (0, 1, 0), mean=True), (x[-1] - x[0]) / 199
    assert f.n == 199 and f.residuals == close(np.diff(x) - drift, 1e-9)
    assert f.forecast(2).mean == pytest.approx(x[-1] + drift * np.array([1, 2]))
    assert f.mean_se == pytest.approx(np.diff(x).std() / 199**0.5)
    assert "drift μ" in repr(f) and "μ" not in repr(fit(x, (0, 1, 0)))


def test_second_differences_are_undone_in_forecasts():
    x = NOISE.cumsum().cumsum()
    assert fit(x, (0, 2, 0)).forecast(1).mean == pytest.approx([2 * x[-1] - x[-2]])


@given(st.integers(0, 1000), st.sampled_from([(1, 0, 1), (2, 0, 0), (0, 0, 2), (2, 0, 1)]))
def test_units_and_origin_change_no_coefficient(seed, order):
    x = ARMA([0.6], [0.4]).simulate(80, seed)
    f = fit(x, order)
    for scale, shift in [(1e9, 0), (1e-9, 0), (1, 1e8)]:
        moved = fit(scale * x + shift, order)
        assert moved.coefficients == close(f.coefficients, 1e-5)
        assert moved.model.sigma2 / scale**2 == pytest.approx(f.model.sigma2, rel=1e-5)
        assert (moved.model.mean - shift) / scale == close(f.model.mean, 1e-5)


def test_every_container_gives_the_very_same_fit():
    whole = np.round(10 * X).astype(int)
    expected = fit(whole.astype(float), (1, 0, 1)).forecast(2).mean
    for x in [whole, whole.tolist(), whole[:, None], pd.Series(whole), pd.DataFrame({"a": whole})]:
        assert list(fit(x, [1, 0, 1]).forecast(2).mean) == list(expected)


@pytest.mark.parametrize("container", [np.array, pd.Series, pd.DataFrame])
def test_a_fit_keeps_its_own_copy_and_can_be_pickled(container):
    x = container(X.copy())
    f = fit(x, (1, 0, 0))
    before = f.forecast(1).mean
    x[-1:] = 99.0
    assert pickle.loads(pickle.dumps(f)).forecast(1).mean == before


def test_the_display_names_mean_and_intercept():
    f = fit(data.recruitment(), (2, 0, 0))
    assert "X[t] - 61.89 = 1.351 (X[t-1] - 61.89)" in repr(f)
    table = dict(zip(f.table()[""], f.table()["estimate"], strict=True))
    assert (table["mean μ"], table["intercept c"]) == ("61.89", "6.809")
    assert "$X_{t} - 61.89 = " in f._repr_html_()
    assert "100000004." in repr(fit(X + 1e8 - 0.5, (1, 0, 0)).table())


@pytest.mark.parametrize(
    ("spoil", "order", "words"),
    [
        (np.diff, (0, 0, 1), "An MA root"),
        (np.cumsum, (1, 0, 0), "An AR root"),
        (np.array, (1, 0, 1), "nearly cancel"),
    ],
)
def test_a_wrong_model_for_white_noise_usually_draws_its_warning(spoil, order, words):
    fits = [fit(spoil(ARMA().simulate(200, seed)), order) for seed in range(20)]
    assert sum(words in repr(f) and words in f._repr_html_() for f in fits) >= 17
    assert all((f.se > 0.001).all() for f in fits)


def test_a_right_model_draws_none():
    model = ARMA([0.7], [0.4])
    assert not any(fit(model.simulate(200, seed), (1, 0, 1)).warnings for seed in range(20))


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(descent, "MAX_STEPS", 1)
    f = fit(X, (1, 0, 1))
    assert not f.converged and "did not converge" in f.warnings[0]


@pytest.mark.parametrize(
    ("x", "order", "options", "words"),
    [
        ([3] * 20, (1, 0, 0), {}, "constant"),
        (0.1 * np.arange(20), (1, 1, 0), {}, "constant after differencing"),
        ([1, 2, 4, 3], (2, 0, 1), {}, "has 4 values.*at least 7"),
        ([], (0, 0, 0), {}, "has 0 values"),
        ([1, 2, np.nan, 3, 5, 1], (1, 0, 0), {}, "NaN.*position 2"),
        ([1, np.inf, 2, 3, 5, 1], (1, 0, 0), {}, "infinite.*position 1"),
        (X * 1e200, (1, 0, 0), {}, "units"),
        (X, (1, 1), {}, "three whole numbers"),
        (X, 2, {}, "three whole numbers"),
        (X, (1.5, 0, 0), {}, "order p must be a whole number"),
        (X, (0, -1, 0), {}, "order d must be from 0"),
        (X, (0, 0, 10**6), {}, "order q must be from 0 to 40"),
        (np.arange(300_000), (40, 0, 0), {}, "limit for order"),
        (X, (1, 0, 0), {"method": "ml"}, "method must be one of 'mle'"),
        (X, (1, 0, 1), {"method": "burg"}, "only autoregressions"),
        (X, (1, 0, 0), {"mean": 5.0}, "subtract it"),
        (X, (1, 0, 0), {"start": [0.5]}, "start must be a model"),
        (X, (1, 0, 0), {"start": ARMA(theta=[0.5])}, "larger than"),
        (X, (1, 0, 0), {"start": ARMA(), "method": "burg"}, "takes no start"),
    ],
)
def test_bad_input_is_explained(x, order, options, words):
    with pytest.raises(ValueError, match=words):
        fit(x, order, **options)


def test_an_explosive_series_is_refused_or_warned_of():
    # Whether the variance at a double root on the circle can be computed is a matter of rounding.
    try:
        words = repr(fit(1.1 ** np.arange(120), (2, 0, 0), "css"))
    except ValueError as error:
        words = str(error)
    assert "does not look stationary" in words or "may not be stationary" in words


def test_with_an_ma_root_at_one_the_means_error_is_that_of_a_slope():
    f, n = fit(np.arange(200) + ARMA().simulate(200, seed=1), (0, 1, 1), mean=True), 200
    assert f.model.theta == close([-1], 1e-4)
    assert f.mean_se == pytest.approx((12 * f.model.sigma2 / (n**3 - n)) ** 0.5, rel=1e-3)


def test_observed_information_gives_rs_standard_error():
    assert fit(LOG_VARVE, (0, 1, 1), information="observed").se == close([0.0341], 1e-4)
