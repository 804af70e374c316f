"""Seasons, regressors and gaps in `fit`, against R and against dense normal algebra.

r-fits.json holds fits by R 4.2's `arima` to data sets of R's `datasets` package: AirPassengers
(Box & Jenkins), USAccDeaths and LakeHuron (Brockwell & Davis), Nile (Durbin & Koopman) and
presidents (the Gallup Organisation).
"""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import null_space, toeplitz
from scipy.stats import multivariate_normal
from statsmodels.tsa.arima_process import arma_acovf

import course
from course import ARMA, B, data, diagnose, fit, plots, select_order, theory
from course.engine import gaps as gaps_module
from course.regressors import fourier, seasons, step, trend

R_FITS = json.loads((Path(__file__).parent / "r-fits.json").read_text(encoding="utf-8"))
LOG_AIR = np.log(data.airline())
AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12)}
NOISE = np.random.RandomState(3).standard_normal(60)


def holed(x, places):
    x = x.copy()
    getattr(x, "iloc", x)[places] = np.nan
    return x


@pytest.mark.parametrize("r", R_FITS, ids=lambda r: r["name"])
def test_agrees_with_r(r):
    options = {key: r[key] for key in ("order", "seasonal", "regressors")}
    f = fit(np.array(r["x"], float), **options, gaps="keep", information="observed")
    assert f.loglik == pytest.approx(r["loglik"], abs=1e-3)
    assert_allclose(f.coefficients, r["arma"], atol=5e-4)
    assert_allclose(f.beta, r["beta"], rtol=1e-3)
    assert_allclose(f.beta_se, r["beta_se"], rtol=3e-3)
    ahead = f.forecast(6, regressors=r["future_regressors"])
    assert_allclose(ahead.mean, r["forecast"], rtol=2e-4)
    assert_allclose(ahead.se, r["forecast_se"], rtol=1e-3)


def test_gaps_among_the_values_that_differencing_loses_agree_with_r():
    # x <- log(AirPassengers); x[c(1, 2, 7, 14, 50, 144)] <- NA
    # arima(x, c(0, 1, 1), c(0, 1, 1), kappa = 1e9)
    f = fit(holed(LOG_AIR, [0, 1, 6, 13, 49, 143]), **AIRLINE, gaps="keep")
    assert f.loglik == pytest.approx(231.3856, abs=1e-3)
    assert_allclose(f.coefficients, [-0.39279, -0.57927], atol=5e-4)
    assert_allclose(f.se, [0.09166, 0.07718], rtol=5e-3)
    assert f.residuals[37:40] == pytest.approx([0.012654, 0.059978, -0.000098], abs=2e-5)


@st.composite
def problems(draw):
    p, d, q, P, D, Q = (draw(st.integers(0, k)) for k in (2, 1, 2, 1, 1, 1))
    rng = np.random.RandomState(draw(st.integers(0, 10_000)))
    n, k, holes = (
        draw(st.integers(45, 70)),
        draw(st.integers(0, 2)),
        draw(st.sampled_from([0, 1, 4, 14])),
    )
    columns = rng.standard_normal((n, k))
    x = ARMA([0.5], [0.3], mean=3).simulate(n, rng) + columns.sum(axis=1)
    x[rng.choice(n, holes, replace=False)] = np.nan
    options = {"seasonal": (P, D, Q, draw(st.sampled_from([2, 3, 4]))), "mean": draw(st.booleans())}
    return x, columns, fit(x, (p, d, q), regressors=columns, gaps="keep", restarts=False, **options)


def differencing_matrix(f, n):
    matrix = np.eye(n)
    for lag in f.differences:
        matrix = matrix[lag:] - matrix[:-lag]
    return matrix


def covariance(f, n):
    """Of n differences, with the factors multiplied by numpy and γ from statsmodels."""
    (p, _, q), (P, _, _, s) = f.order, f.seasonal
    phi, theta, Phi, Theta = np.split(f.coefficients, np.cumsum([p, q, P]))

    def product(a, b):
        return np.convolve(np.r_[1, a], np.kron(np.r_[1, b], np.eye(1, s)[0]))

    return toeplitz(arma_acovf(product(-phi, -Phi), product(theta, Theta), n, f.model.sigma2))


@given(problems())
def test_likelihood_and_regression_are_those_of_a_dense_normal(problem):
    x, columns, f = problem
    delta, missing = differencing_matrix(f, len(x)), np.isnan(x)
    # The contrasts of the differences that no gap enters.
    free = null_space(delta[:, missing].T).T if missing.any() else np.eye(len(delta))
    gamma = free @ covariance(f, len(delta)) @ free.T
    w = free @ delta @ np.nan_to_num(x)
    design = free @ np.c_[np.ones((len(delta), int(f.has_mean))), delta @ columns]
    weights = np.linalg.solve(gamma, design).T
    linear = np.linalg.solve(weights @ design, weights @ w)
    assert_allclose(f.linear, linear, atol=1e-5)
    if not missing[: sum(f.differences)].any():  # else R's convention adds a constant
        volume = np.linalg.slogdet(delta[:, missing].T @ delta[:, missing])[1] / 2
        dense = multivariate_normal(design @ linear, gamma).logpdf(w) - volume
        assert f.loglik == pytest.approx(dense, abs=1e-5)
    assert np.nansum(f.residuals**2) / f.n == pytest.approx(f.model.sigma2, rel=1e-6)
    assert f.n == len(w)


@given(problems())
def test_forecasts_and_interpolations_are_the_dense_conditional_normal(problem):
    x, columns, f = problem
    future = np.ones((5, columns.shape[1]))
    longer, part = np.append(x, [np.nan] * 5), np.vstack([columns, future]) @ f.beta
    delta, missing = differencing_matrix(f, len(longer)), np.isnan(longer)
    weights = np.linalg.solve(covariance(f, len(delta)), delta[:, missing]).T
    errors = np.linalg.inv(weights @ delta[:, missing])
    best = part[missing] - errors @ weights @ (delta @ np.nan_to_num(longer - part) - f.model.mean)
    found = [f.interpolate()] if np.isnan(x).any() else []
    found.append(f.forecast(5, regressors=future if future.size else None))
    assert_allclose(np.concatenate([each.mean for each in found]), best, atol=1e-5)
    assert_allclose(np.concatenate([each.se for each in found]) ** 2, errors.diagonal(), rtol=1e-5)


def test_few_and_many_gaps_take_two_routes_to_one_answer(monkeypatch):
    x, options = (
        holed(LOG_AIR, [3, 40, 41, 42, 100]),
        {"regressors": step("1955-01"), "gaps": "keep"},
    )
    dense = fit(x, (1, 1, 1), seasonal=(0, 1, 1, 12), **options)
    monkeypatch.setattr(gaps_module, "FEW", 0)
    banded = fit(x, (1, 1, 1), seasonal=(0, 1, 1, 12), **options)
    assert_allclose(banded.coefficients, dense.coefficients, atol=1e-4)
    assert banded.loglik == pytest.approx(dense.loglik, abs=1e-7)


def test_the_plain_twins_agree_with_the_engine():
    x = data.lake_huron()
    f, plain = fit(x, (1, 0, 1)), course.maximum_likelihood(x, 1, 1).model
    assert_allclose(
        [*plain.phi, *plain.theta, plain.mean, plain.sigma2],
        [*f.coefficients, f.model.mean, f.model.sigma2],
        atol=1e-4,
    )
    assert theory.innovations_loglik(f.model, x) == pytest.approx(f.loglik, abs=1e-9)
    f = fit(x, (2, 0, 0), regressors=trend())
    beta, cov = course.generalised_least_squares(f.model, x, np.c_[np.ones(98), np.arange(1, 99)])
    assert_allclose(beta, f.linear)
    assert_allclose(cov, f.linear_covariance)
    x = holed(x, [0, 20, 21, 60])
    f = fit(x, (1, 0, 1), gaps="keep")
    assert_allclose(theory.interpolate(f.model, x), [f.interpolate().mean, f.interpolate().se])
    assert list(f.interpolate().index) == [1875, 1895, 1896, 1935]


def test_seasonal_standard_errors_are_the_textbook_ones():
    f = fit(LOG_AIR, **AIRLINE)  # Box & Jenkins: (1 − θ²)/n and (1 − Θ²)/n, nearly uncorrelated
    assert_allclose(f.se**2, (1 - f.coefficients**2) / 131, rtol=1e-4)


@pytest.mark.parametrize("method", ["css", "uls", "backcast"])
def test_least_squares_takes_seasons_and_regressors(method):
    f = fit(LOG_AIR, **AIRLINE, method=method)  # R's CSS; Box & Jenkins give 0.40 and 0.61
    expected, tolerance = ([-0.3772, -0.5724], 1e-3) if method == "css" else ([-0.40, -0.61], 0.01)
    assert_allclose(f.coefficients, expected, atol=tolerance)
    line = fit(NOISE, (0, 0, 0), method, regressors=trend())
    assert_allclose(line.linear, np.polyfit(np.arange(1, 61), NOISE, 1)[::-1])


def test_weekly_data_and_many_gaps():
    model = ARMA.from_polynomials(1 - 0.6 * B, 1 - 0.5 * B**52)
    x = course.simulate_arima(model, 520, lag=52, seed=1)
    assert_allclose(fit(x, (1, 0, 0), seasonal=(0, 1, 1, 52)).coefficients, [0.6, -0.5], atol=0.1)
    x = holed(ARMA([0.7], [0.4]).simulate(5000, seed=1), np.random.RandomState(1).rand(5000) < 0.1)
    assert_allclose(fit(x, (1, 0, 1), gaps="keep").coefficients, [0.7, 0.4], atol=0.04)


def test_the_fit_shows_its_factors_and_keeps_a_users_names_as_text():
    f = fit(LOG_AIR, **AIRLINE)
    assert "(1 - B)(1 - B¹²) Y[t] = (1 - 0.4018 B)(1 - 0.5569 B¹²) Z[t]" in repr(f)
    assert "ARIMA(0,1,1)×(0,1,1)₁₂" in repr(f) and "B^{12}" in f._repr_html_()
    f = fit(NOISE, (1, 0, 0), regressors={"<b>$x$": NOISE[::-1]})
    assert "&lt;b&gt;$x$" in f._repr_html_() and "<b>" not in f._repr_html_()
    assert "(Y[t] - β′r[t] " in repr(f)


def test_everything_works_on_a_fit_with_all_three():
    x = holed(LOG_AIR, [30, 31, 90])
    options = {"seasonal": (0, 1, 1, 12), "regressors": [step("1954-01")], "gaps": "keep"}
    f = pickle.loads(pickle.dumps(fit(x, (0, 1, 1), **options)))
    assert str(f.forecast(3).index[0]) == "1961-01"
    assert "141 values (and 3 gaps)" in repr(f) and "1951-07" in repr(f.interpolate())
    found = diagnose(f)
    assert found.ljung_box.expected == 22 and found.residuals.isna().sum() == 3
    assert len(plots.diagnostics(f).axes) == 4 and plots.forecast(f.forecast(12)).lines
    b = course.bootstrap(f, 60, seed=1)
    assert_allclose(b.se, f.se, rtol=0.35)
    assert_allclose(b.beta.std(axis=0), f.beta_se, rtol=0.35)
    assert "Θ₁" in repr(b)
    twin = f.simulate(seed=1)
    assert twin.index.equals(x.index) and twin.notna().all()
    assert_allclose(twin[:13], x[:13])
    assert_allclose(course.difference(twin, lag=(1, 12)).std(), f.model.acvf(0) ** 0.5, rtol=0.2)
    chosen = select_order(x, 1, 1, 1, **options)
    assert chosen.best.order + chosen.best.seasonal == (0, 1, 1, 0, 1, 1, 12)
    assert (
        chosen.fits[0, 1, 0, 1].loglik == pytest.approx(f.loglik) and "Q" in chosen.table().columns
    )


def test_each_factor_is_judged_by_itself():
    # Θ = −0.8 gives twelve roots of modulus 1.019 in B, but is far from the circle in B¹².
    x = ARMA.from_polynomials(1, 1 - 0.8 * B**12).simulate(200, seed=2)
    assert not fit(x, (0, 0, 0), seasonal=(0, 0, 1, 12)).warnings
    fixed = [np.tile(np.arange(12.0), 15) + ARMA().simulate(180, seed) for seed in range(10)]
    found = [fit(x, (0, 0, 0), seasonal=(0, 1, 1, 12)).warnings for x in fixed]
    assert all(len(each) == 1 and "seasonal MA root" in each[0] for each in filter(None, found))
    assert sum(map(len, found)) >= 5  # Θ̂ is exactly −1 about two times in three


@given(st.integers(0, 1000), st.integers(0, 1), st.integers(0, 1))
def test_warnings_never_ask_for_more_and_for_less_differencing(seed, d, D):
    x = np.tile([3, 0, -2, 1], 15) + ARMA().simulate(60, seed) + 0.02 * np.arange(60) ** 2
    words = " ".join(fit(x, (1, d, 1), seasonal=(1, D, 1, 4), restarts=False).warnings)
    assert not ("consider" in words and "too often" in words)


def test_estimation_error_gives_the_prediction_interval_of_a_regression():
    import statsmodels.api as sm

    design = sm.add_constant(np.arange(1.0, 64))
    theirs = sm.OLS(NOISE, design[:60]).fit().get_prediction(design[60:]).conf_int(obs=True)
    ours = fit(NOISE, (0, 0, 0), regressors=trend()).forecast(3, estimation_error=True)
    assert_allclose(np.transpose(ours.interval()), theirs)


def test_estimation_error_of_an_ar1_follows_the_delta_method():
    x = ARMA([0.6]).simulate(80, seed=1)
    f, h = fit(x, (1, 0, 0), mean=False), np.arange(1, 5)
    extra = (h * f.model.phi ** (h - 1) * x[-1] * f.se) ** 2
    expected = (f.forecast(4).se ** 2 + extra) * 80 / 79
    assert_allclose(f.forecast(4, estimation_error=True).se ** 2, expected, rtol=1e-5)


def test_a_line_a_season_and_an_ar1_are_covered_and_pass_ljung_box():
    t, covered, rejected = np.arange(96), [], []
    for seed in range(300):
        y = 0.1 * t + 3 * np.sin(np.pi * t / 6) + ARMA([0.75]).simulate(96, seed)
        f = fit(y[:72], (1, 0, 0), regressors=[trend(), seasons(12)])
        lower, upper = f.forecast(24, estimation_error=True).interval()
        covered.append((lower < y[72:]) & (y[72:] < upper))
        rejected.append(diagnose(f).ljung_box.p_value < 0.05)
    assert np.mean(covered) >= 0.9 and np.mean(rejected) <= 0.08


def test_the_adjusted_portmanteau_is_ljung_box_when_there_is_nothing_to_adjust():
    from statsmodels.stats.diagnostic import acorr_ljungbox

    from course.engine.estimates import portmanteau

    z = NOISE - NOISE.mean()
    assert_allclose(portmanteau(z, np.zeros((0, 60)), 10), acorr_ljungbox(z, 10).lb_stat)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (NOISE, {"regressors": np.c_[NOISE[::-1], 2 * NOISE[::-1]]}, "'r₂' is collinear"),
        (NOISE, {"regressors": np.ones(60)}, "collinear with the mean"),
        (NOISE, {"regressors": np.zeros(60)}, "0 throughout"),
        (NOISE, {"regressors": [seasons(12), fourier(12)]}, "'cos 2πt/12' is collinear"),
        (LOG_AIR, {**AIRLINE, "regressors": seasons(12)}, "'Feb' is removed by the differencing"),
        (NOISE, {"order": (0, 1, 0), "mean": True, "regressors": trend()}, "once differenced"),
        (NOISE, {"regressors": 3 * NOISE + 1}, "exact formula"),
        (NOISE, {"regressors": NOISE[1:]}, "has 59 values.*60 values of the series"),
        (NOISE, {"regressors": {"price": holed(NOISE, [7])}}, "'price' has a missing value"),
        (NOISE, {"regressors": ["a"] * 60}, "real numbers"),
        (NOISE, {"regressors": [[1, 2], [3]] * 30}, "real numbers"),
        (NOISE, {"regressors": 5}, "a row for each"),
        (NOISE, {"regressors": trend}, "Call the helper"),
        (NOISE, {"regressors": np.eye(60)}, "with 60 regressors needs at least"),
        (np.arange(999), {"regressors": np.eye(999)}, "number of regressors"),
        (LOG_AIR[1:], {"regressors": LOG_AIR[:-1]}, "not dated like.*1949-01 against 1949-02"),
        (LOG_AIR[:24], AIRLINE, "has 24 values.*at least 29"),
        (NOISE, {"seasonal": (0, 1, 1)}, "four whole numbers"),
        (NOISE, {"seasonal": (1, 0, 0, 1)}, "at least 2"),
        (NOISE, {"seasonal": (0, 3, 0, 4)}, "order D must be from 0 to 2"),
        (np.arange(2000), {"seasonal": (1, 0, 0, 365)}, "limit is 200.*fourier"),
        (np.tile([1, 5, 2], 20), {"seasonal": (0, 1, 0, 3)}, "constant after differencing"),
        (holed(NOISE, [5]), {}, 'position 5.*gaps="keep"'),
        (NOISE, {"gaps": "drop"}, 'gaps must be "keep"'),
        (
            holed(NOISE, [5]),
            {"gaps": "keep", "method": "css"},
            "'css' cannot fit a series with gaps",
        ),
        (NOISE, {"seasonal": (1, 0, 0, 4), "method": "burg"}, "cannot fit seasonal"),
        (NOISE, {"regressors": trend(), "method": "yule-walker"}, "cannot fit regressors"),
        (NOISE * np.nan, {"gaps": "keep"}, "has 0 values"),
        (holed(LOG_AIR, slice(0, None, 12)), {**AIRLINE, "gaps": "keep"}, "every season"),
        (holed(NOISE, [5]), {"gaps": "keep", "regressors": np.eye(60)[5]}, "the gaps"),
        (holed(np.arange(200_000.0), [5]), {"gaps": "keep"}, "with gaps is 100,000"),
        (NOISE, {"information": "fisher"}, '"expected" or "observed"'),
        (NOISE, {"information": "observed", "method": "css"}, "method='mle'"),
    ],
)
def test_bad_input_names_its_cause(x, options, words):
    with pytest.raises(ValueError, match=words):
        fit(x, **{"order": (1, 0, 0), **options})


def test_the_future_of_a_users_regressors_is_checked():
    table = pd.DataFrame(
        {"a": np.sin(np.arange(146)), "b": np.cos(np.arange(146))},
        pd.period_range("1949-01", periods=146, freq="M"),
    )
    f = fit(LOG_AIR, (1, 0, 0), regressors=[trend(), table[:144]])
    right = f.forecast(2, regressors=table[144:]).mean
    assert_allclose(f.forecast(2, regressors=table[144:][["b", "a"]]).mean, right)
    assert_allclose(f.forecast(2, regressors=table[144:].to_numpy()).mean, right)
    assert_allclose(f.forecast(2, regressors=np.c_[[145, 146], table[144:]]).mean, right)
    for given_future, words in [
        (None, "needs the future of 'a', 'b'"),
        (table[145:], "has 1 values"),
        (table[:2], "not dated like"),
        (table[144:]["a"], "do not match"),
        (table[144:] * np.nan, "missing value"),
        (trend(), "carry themselves on"),
    ]:
        with pytest.raises(ValueError, match=words):
            f.forecast(2, regressors=given_future)
    with pytest.raises(ValueError, match="without regressors"):
        fit(NOISE, (1, 0, 0)).forecast(2, regressors=[1, 2])


def test_estimation_error_stays_bounded_where_roots_cancel():
    fits = [fit(ARMA().simulate(30, seed), (1, 0, 1)) for seed in range(40)]
    assert max(f.se.max() for f in fits) > 2
    assert max((f.forecast(8, estimation_error=True).se / f.forecast(8).se).max() for f in fits) < 3
