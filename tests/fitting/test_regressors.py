import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import data, fit
from course.regressors import columns, fourier, lags, pulse, seasons, step, trend

MONTHS = data.airline()["1950-03":"1952-12"]


@given(st.integers(5, 20), st.integers(1, 14))
def test_the_future_of_a_helper_is_what_a_longer_series_would_get(n, steps):
    terms = [trend(2), seasons(12), fourier(5.5, 2), step("1950-05"), pulse("1950-06")]
    short, long = columns(terms, MONTHS[:n], steps), columns(terms, MONTHS[: n + steps])
    pd.testing.assert_frame_equal(short, long)


def test_seasons_follow_the_calendar():
    table = columns(seasons(12), MONTHS)
    assert list(table.index[table["Feb"] == 1].astype(str)) == ["1951-02", "1952-02"]
    assert "Jan" not in table
    assert columns(seasons(3), [5, 6, 7, 8]).to_numpy().tolist() == [[0, 0], [1, 0], [0, 1], [0, 0]]


def test_all_the_waves_of_a_period_span_its_seasons():
    by_waves, by_seasons = (
        fit(MONTHS, (1, 0, 0), regressors=r) for r in (fourier(12, 6), seasons(12))
    )
    assert by_waves.loglik == pytest.approx(by_seasons.loglik)


@pytest.mark.parametrize(
    ("x", "at"),
    [
        (MONTHS, "1951-01"),
        (MONTHS, 1951),
        (MONTHS.to_timestamp(), "1951-01"),
        (MONTHS.to_numpy(), 11),
        (data.sunspots(), 1780),
    ],
)
def test_a_step_is_placed_by_label_or_by_time(x, at):
    assert list(columns(step(at), x).iloc[8:12, 0]) == [0, 0, 1, 1]


def test_a_lagged_series_is_known_as_far_ahead_as_its_lag():
    x, z = data.recruitment(), data.soi()
    for series, leader in (
        (x.iloc[6:], z),
        (x.to_numpy()[6:], z.to_numpy()),
        (x.iloc[6:], z.to_timestamp()),
    ):
        table = columns(lags(leader, [5, 6]), series, 6).to_numpy()
        assert_allclose(table[:, 1], z)
        assert_allclose(table[:, 0], np.append(z.iloc[1:], np.nan))
    f = fit(x.iloc[5:], (1, 0, 0), regressors=lags(z, 5))
    with pytest.raises(ValueError, match="known for 5 of the 6 steps"):
        f.forecast(6)
    assert_allclose(f.forecast(6, regressors=[*z.iloc[-5:], 0]).mean[:5], f.forecast(5).mean)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: step("1970-01"), "no such time.*1950-03 to 1952-12"),
        (lambda: step("soon"), "no such time"),
        (lambda: pulse([1, 2]), "no such time"),
        (lambda: fourier(12, 7), "at most 6 harmonics"),
        (lambda: seasons(1), "period must be from 2"),
        (lambda: trend(MONTHS), "degree must be a whole number"),
        (lambda: lags(MONTHS, 2), r"fit x\.iloc\[2:\]"),
        (lambda: lags(data.sunspots(), 2), "do not match"),
        (lambda: lags(MONTHS.iloc[:-3], 0), "missing value"),
    ],
)
def test_bad_input_names_its_cause(make, words):
    with pytest.raises(ValueError, match=words):
        columns(make(), MONTHS)
