import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import (
    ETS,
    State,
    data,
    diagnose,
    difference,
    ets,
    exponential_smoothing,
    plots,
    rolling_origin,
)
from course.engine.smoothing import greatest_beta

R = json.loads(Path(__file__).with_name("r-smoothing.json").read_bytes())["fits"]
DRIVERS = data.drivers()["1979":]
STEPS = np.array([1, 2, 12, 13, 26])
SAME_AS_R = {"A,N,A": 2, "M,N,A": 2, "M,N,M": 3, "M,A,M": 3, "M,Ad,M": 0}
"""At how many of the steps R uses our formulas. With no trend it puts γ one lag early; with an M
season it has further small terms after a period, and leaves the first step's slope undamped.
The tests against ARIMA models and simulated paths settle those cases."""

every_model = pytest.mark.parametrize("case", R, ids=lambda case: case["model"])


def loglik(model, x, start):
    """The normal density of each value, given the ones before."""
    states = model.filter(x, start)
    errors = np.asarray(states.errors)
    unit = np.asarray(states.predictions) if model.form.error == "M" else 1
    variance = unit**2 * np.nanmean((errors / unit) ** 2)
    return np.nansum(-np.log(2 * np.pi * variance) / 2 - errors**2 / (2 * variance))


@pytest.fixture(scope="module")
def chosen():
    return ets(DRIVERS)


@every_model
def test_at_rs_estimates_the_likelihood_forecasts_and_errors_are_rs(case, chosen):
    model = ETS(case["model"], *case["weights"], period=len(case["season"]))
    start = State(case["level"], case["slope"], case["season"])
    assert loglik(model, DRIVERS, start) == pytest.approx(case["loglik"], abs=1e-5)
    fit = chosen.candidates[f"ETS({case['model']})"]
    fit = replace(fit, model=model, start=start, loglik=case["loglik"])
    assert fit.aicc == pytest.approx(case["aicc"], abs=1e-5)
    ahead = fit.forecast(26)
    exact = SAME_AS_R.get(case["model"], 5)
    assert_allclose(ahead.mean[STEPS - 1][:exact], case["mean"][:exact], rtol=1e-7)
    assert_allclose(ahead.se[STEPS - 1][:exact], case["se"][:exact], rtol=1e-6)
    assert_allclose(ahead.mean[STEPS - 1], case["mean"], rtol=2e-3)
    assert_allclose(ahead.se[STEPS - 1], case["se"], rtol=2e-3)


@every_model
def test_the_search_reaches_rs_likelihood_and_the_plain_filter_confirms_it(case, chosen):
    fit = chosen.candidates[f"ETS({case['model']})"]
    assert fit.loglik >= case["loglik"] - 1e-4
    assert fit.loglik == pytest.approx(loglik(fit.model, DRIVERS, fit.start), abs=1e-6)
    assert chosen.aicc <= fit.aicc


def test_the_airline_series_gets_rs_likelihood_and_a_multiplicative_season():
    assert ets(data.airline(), "M,Ad,M").loglik >= -526.08381
    assert ets(data.airline()).model.form.season == "M"


def test_holt_and_winters_by_hand():
    model = ETS("A,A,A", alpha=0.5, beta=0.1, gamma=0.2, period=2)
    states = model.filter([25, 16], State(level=18, slope=2, season=[3, -3]))
    assert_allclose(states.errors, [2, -4.2])
    assert_allclose([*states.last[:2], *states.last.season], [21.1, 1.78, 3.4, -3.84])
    assert_allclose(model.means(states.last, 3), [26.28, 20.82, 29.84])
    assert_allclose(model.variances(states.last, 3, 4), 4 * np.cumsum([1, 0.6**2, 0.9**2]))


def test_simple_smoothing_is_the_one_of_chapter_11():
    x = data.lake_huron()
    level = ETS("A,N,N", 0.3).filter(x, State(x.iloc[0])).level
    assert_allclose(level, exponential_smoothing(x, 0.3))


shares = st.floats(0.02, 0.98)


@settings(max_examples=60)
@given(st.sampled_from(["N", "A", "Ad"]), st.sampled_from([1, 2, 4, 12]), *[shares] * 4)
def test_an_additive_model_is_its_arima_model(trend, m, alpha, b, g, phi):
    beta = 0 if trend == "N" else alpha * b
    gamma = 0 if m == 1 else (1 - alpha) * g
    phi = phi if trend == "Ad" else 1
    model = ETS(f"A,{trend},{'N' if m == 1 else 'A'}", alpha, beta, gamma, phi, m)
    x = np.random.RandomState(1).normal(size=40)
    errors = model.filter(x, State(1, 0, np.arange(m))).errors
    arma = model.arma()
    left = np.convolve(difference(x, 1, model.lags), arma.ar_polynomial.coefficients, "valid")
    right = np.convolve(errors, arma.ma_polynomial.coefficients, "valid")
    assert_allclose(left[-20:], right[-20:], atol=1e-8)
    nearest = np.abs(arma.ma_roots).min()
    if m > 1 and abs(nearest - 1) > 1e-6:
        assert (beta < greatest_beta(alpha, gamma, phi, m)) == (nearest > 1)


@settings(max_examples=40)
@given(shares, shares, st.sampled_from([0.8, 0.9, 1.0]), st.sampled_from([4, 7, 12, 24]))
def test_an_ma_root_crosses_the_circle_at_the_greatest_beta(alpha, g, phi, m):
    gamma, form = (1 - alpha) * g, "A,A,A" if phi == 1 else "A,Ad,A"
    most = float(greatest_beta(alpha, gamma, phi, m))
    below, above = (ETS(form, alpha, k * most, gamma, phi, m).arma() for k in (0.999, 1.002))
    assert np.abs(below.ma_roots).min() > 1 > np.abs(above.ma_roots).min()


def test_the_search_slides_along_the_edge_of_the_invertible_models():
    """The greatest likelihood of the retail jobs lies there. The figure is R's."""
    assert ets(data.retail_jobs(), "M,Ad,M").loglik >= -1804.537


@pytest.mark.parametrize(
    ("model", "season"),
    [
        (ETS("M,Ad,N", 0.6, 0.2, phi=0.9), [0]),
        (ETS("M,N,A", 0.4, gamma=0.5, period=2), [5, -5]),
        (ETS("M,Ad,M", 0.4, 0.1, 0.3, 0.8, period=4), [1.2, 0.7, 1, 1.1]),
    ],
)
def test_with_relative_errors_the_mean_and_variance_are_those_of_simulated_paths(model, season):
    state = State(50, 0 if model.form.trend == "N" else 4, season)
    level, slope, season = state.level, state.slope, list(season)
    for h, shock in enumerate(np.random.RandomState(1).normal(0, 0.2, (4, 100_000))):
        base = level + model.phi * slope
        multiplies = model.form.season == "M"
        prediction = base * season[h] if multiplies else base + season[h]
        error = shock * (base if multiplies else prediction)
        level, slope = base + model.alpha * error, model.phi * slope + model.beta * error
        season.append(season[h] + model.gamma * error)  # not reached again with the M season
    paths = prediction * (1 + shock)
    assert model.means(state, 4)[-1] == pytest.approx(paths.mean(), rel=0.003)
    assert model.variances(state, 4, 0.04)[-1] == pytest.approx(paths.var(), rel=0.02)


def test_given_weights_are_kept_and_not_counted():
    fit = ets(DRIVERS, "A,A,A", beta=0.02, gamma=0.3)
    assert (fit.beta, fit.gamma, fit.estimated, fit.parameters) == (0.02, 0.3, ("alpha",), 15)
    assert 0.02 <= fit.alpha <= 0.7


@pytest.mark.parametrize(("offset", "factor"), [(1e9, 1), (0, 1e-9), (-5000, 1e9)])
def test_the_units_do_not_matter(offset, factor):
    plain, moved = ets(DRIVERS, "A,N,A"), ets(factor * (DRIVERS + offset), "A,N,A")
    assert moved.alpha == pytest.approx(plain.alpha, abs=1e-3)
    assert_allclose(moved.forecast(3).se, factor * plain.forecast(3).se, rtol=1e-3)


def test_an_exact_line_or_season_is_carried_on():
    assert_allclose(ets(np.arange(20.0)).forecast(2).mean, [20, 21], atol=1e-6)
    assert_allclose(ets([1, 5, 3] * 6, period=3).forecast(2).mean, [1, 5], atol=1e-6)


def test_a_dropped_month_is_a_gap_and_gaps_at_the_end_widen_the_interval():
    fit = ets(DRIVERS.drop(DRIVERS.index[30]), "A,N,A")
    assert (fit.n, len(fit.states), str(fit.forecast(1).index[0])) == (71, 72, "1985-01")
    assert fit.loglik == pytest.approx(loglik(fit.model, fit.states.x, fit.start))
    x = DRIVERS.to_numpy()
    late = ets(np.append(x, [np.nan] * 2), "A,N,A", 12).forecast(1)
    ahead = ets(x, "A,N,A", 12).forecast(3)
    assert_allclose([late.mean[0], late.se[0]], [ahead.mean[2], ahead.se[2]])


def test_it_works_with_diagnose_rolling_origin_and_the_plots(chosen):
    test = diagnose(chosen, 24).ljung_box
    assert test.expected == 24 - len(chosen.estimated)
    scores = rolling_origin(DRIVERS, {"ets": lambda past: ets(past, "A,N,A")}, 6, origins=3)
    assert scores.mae["ets"] < scores.mae["mean"]
    assert len(plots.diagnostics(chosen).axes) == 4
    assert plots.forecast(chosen.forecast(6)).lines
    assert "the least AICc of 15 models" in repr(chosen)


def test_a_season_larger_than_the_first_values_does_not_stop_a_relative_error():
    level = np.append(np.full(4, 3.0), np.full(20, 30.0))
    x = level * np.resize([0.2, 1, 1.8, 1], 24) + np.random.RandomState(1).uniform(size=24)
    assert (ets(x, "M,N,A", 4).states.predictions > 0).all()


def test_it_says_why_it_tried_no_season():
    assert "two whole cycles" in repr(ets(DRIVERS[:20]))
    assert "too long" in repr(ets(data.births(), period=70))


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: ets(DRIVERS, "A,A,M"), "An M season needs an M error"),
        (lambda: ets(DRIVERS, 12), "Give three parts"),
        (lambda: ets(DRIVERS - 1500, "M,N,N"), "above 0"),
        (lambda: ets(DRIVERS.to_numpy(), "A,N,A"), "period=12"),
        (lambda: ets(DRIVERS[::-1]), "newest first"),
        (lambda: ets([1, 3, 2, 5, 4, 6], "A,Ad,N"), "at least 8 values"),
        (lambda: ets([2] * 9), "constant"),
        (lambda: ets(1e200 * DRIVERS), "Change their units"),
        (lambda: ets(DRIVERS, alpha=0.3), "name the model"),
        (lambda: ets(DRIVERS, "A,N,N", beta=0.1), "has no beta"),
        (lambda: ets(DRIVERS, "A,A,N", alpha=0.2, beta=0.5), "beta ≤ alpha"),
        (lambda: ets(DRIVERS, "A,N,N", alpha=1.5), "between 0 and 1"),
        (lambda: ets(DRIVERS, "A,A,A", alpha=0.3, beta=0.25, gamma=0.6), "swing ever wider"),
        (lambda: ETS("A,N,A", 0.3, period=4).means(State(1), 2), "must hold 4 effects"),
        (lambda: ETS("A,A,N", 0.3, phi=0.9), "has no phi"),
        (lambda: ETS("M,N,N", 0.3).arma(), "not linear"),
    ],
)
def test_bad_input_is_named(call, says):
    with pytest.raises(ValueError, match=says):
        call()
