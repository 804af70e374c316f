import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, auto_fit, data, naive_forecast, read_series, regressors
from course.base import progress

AIR = data.airline()


def test_from_a_monthly_file_with_a_hole_to_a_forecast_that_beats_last_year(tmp_path):
    past, future = AIR[:"1959-12"], AIR["1960-01":]
    past.drop(past.index[50]).to_csv(tmp_path / "air.csv")

    x = read_series(tmp_path / "air.csv", gaps="keep")
    ahead = auto_fit(x).forecast(12)

    assert list(ahead.index) == list(future.index)
    naive = naive_forecast(x, 12, "seasonal").mean
    assert np.abs(ahead.median - future).mean() < 0.5 * np.abs(naive - future).mean()


def test_the_airline_series_gets_box_and_jenkins_model_with_reasons():
    a = auto_fit(AIR)
    assert (a.lam, a.fit.order, a.fit.seasonal) == (0, (0, 1, 1), (0, 1, 1, 12))
    assert_allclose(a.fit.coefficients, [-0.4018, -0.5569], atol=1e-4)  # R
    assert all(why in repr(a) for _, why in a.choices.values())
    assert "KPSS" in a._repr_html_() and "AICc" in repr(a.candidates)


@pytest.mark.parametrize(
    "choice",
    [
        {"lam": 0.5},
        {"period": 1},
        {"d": 0},
        {"D": 0},
        {"p": 3},
        {"q": 0},
        {"P": 1},
        {"Q": 0},
        {"mean": True},
    ],
)
def test_any_choice_can_be_overruled(choice):
    a, ((name, value),) = auto_fit(AIR[:72], **choice), choice.items()
    made = [a.lam, *a.fit.order, *a.fit.seasonal, a.fit.has_mean]
    assert made[["lam", "p", "d", "q", "P", "D", "Q", "period", "mean"].index(name)] == value
    assert a.choices[name] == (value, "your choice")


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(10, 50), st.sampled_from([1, 4, 12]), st.integers(0, 2))
def test_any_short_series_gets_a_finite_forecast(seed, n, period, sums):
    x = ARMA().simulate(n, seed) + 3 * (np.arange(n) % period)
    for _ in range(sums):
        x = x.cumsum()
    ahead = auto_fit(x, period).forecast(8)
    lower, upper = ahead.interval()
    assert (lower <= ahead.median).all() and (ahead.median < upper).all()
    assert np.isfinite([lower, upper, ahead.mean]).all()


def test_a_trend_among_the_regressors_takes_the_place_of_a_drift():
    x = np.arange(100) + ARMA().simulate(100, seed=1).cumsum()
    a = auto_fit(x, d=1, regressors=regressors.trend())
    assert not a.fit.has_mean and a.fit.beta == pytest.approx([1], abs=0.3)
    assert a.forecast(1).mean == pytest.approx(x[-1] + 1, abs=1)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        ([1, 2, 3], {}, "needs at least 10"),
        ([2] * 30, {}, "constant"),
        (AIR[::-1], {}, "newest first"),
        (AIR - 200, {"lam": 0}, "above 0"),
        (AIR, {"lam": -1}, "no finite mean"),
        (AIR, {"p": 1.5}, "p must be a whole number"),
        (AIR, {"q": "two"}, "q must be a whole number"),
        (AIR, {"mean": 3}, "mean must be True"),
        (AIR.to_numpy(), {"D": 1}, "period"),
    ],
)
def test_bad_input_names_its_cause(x, options, words):
    with pytest.raises(ValueError, match=words):
        auto_fit(x, **options)


def test_logarithms_with_a_drift_are_kept_only_for_growth_that_is_clearly_exponential():
    t, noise = np.arange(200), np.random.RandomState(1).normal(size=200)
    exponential = np.exp(np.cumsum(0.03 + 0.02 * noise))
    assert auto_fit(exponential).lam == 0
    straight = (50 + 2 * t) * np.exp(0.15 * np.resize([1, -1, 2, -2], 200) + 0.03 * noise)
    logs, milder = (auto_fit(straight[:48], 4, lam=lam, d=0) for lam in (0, None))
    assert logs.fit.model.mean > 0
    assert milder.lam == 0.5
    assert "exponential growth" in milder.choices["lam"].why
    assert milder.choices["D"] == logs.choices["D"]
    errors = [
        np.abs(found.forecast(24).median - straight[48:72]).mean() for found in (logs, milder)
    ]
    assert errors[1] < errors[0]


@pytest.mark.parametrize(
    ("terms", "declined"),
    [
        (regressors.trend(), "d"),
        (regressors.fourier(12, 2), "D"),
        ({"December": np.arange(144) % 12 == 11}, "D"),
    ],
)
def test_it_takes_no_difference_that_removes_a_regressor(terms, declined):
    a = auto_fit(AIR, regressors=terms)
    assert a.choices[declined] == (0, "a difference would remove a regressor")
    assert np.isfinite(a.fit.beta_se).all()


def test_a_difference_that_the_user_asks_for_is_not_declined_in_silence():
    with pytest.raises(ValueError, match="removed by the differencing"):
        auto_fit(AIR, D=1, regressors=regressors.fourier(12, 2))


def test_it_takes_no_difference_that_cannot_be_estimated():
    week = np.resize([100, 90, 95, 110, 150, 220, np.nan], 140) + ARMA().simulate(140, seed=1)
    a = auto_fit(week, period=7)
    assert a.choices["D"].value == 0 and "gaps" in a.choices["D"].why
    assert_allclose(a.forecast(6).median, [100, 90, 95, 110, 150, 220], atol=5)

    day = 10 * np.sin(np.arange(1500) * 2 * np.pi / 480) + ARMA().simulate(1500, seed=1)
    assert "too long" in auto_fit(day, period=480, p=1, q=0).choices["D"].why
    assert "too few" in auto_fit(AIR[:30], lam=0, p=16, q=0).choices["D"].why


def test_the_walk_passes_over_a_model_that_is_beyond_a_limit():
    x = ARMA([0.5]).simulate(600, seed=1)
    a = auto_fit(x, period=170, p=31, q=0, Q=0)  # p + sP would be 201
    assert a.fit.seasonal == (0, 0, 0, 170)


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from([7, 12, 24]), st.integers(1, 4))
def test_a_plain_season_is_found_in_just_over_two_cycles(seed, period, more):
    n = 2 * period + more
    pattern = 20 * np.random.RandomState(seed).permutation(period) / period
    t = np.arange(n + period)
    truth = 100 + 0.1 * t + pattern[t % period]
    ahead = auto_fit(truth[:n] + ARMA(sigma2=0.25).simulate(n, seed), period).forecast(period)
    assert np.abs(ahead.median - truth[n:]).mean() < 2.5  # a flat forecast misses by 5


def test_a_long_search_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0)
    auto_fit(AIR[:40], progress=False)
    assert not capsys.readouterr().err
    auto_fit(AIR[:40])
    assert "Models" in capsys.readouterr().err
