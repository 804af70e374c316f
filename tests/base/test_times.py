from datetime import date, datetime

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from course import ARMA, data, difference, naive_forecast, plots, suggest_preparation
from course.base.calendar import labels, times_of

EVEN = [
    pd.period_range("1950-11", periods=9, freq="M"),
    pd.period_range("1950", periods=9, freq="Y"),
    pd.period_range("1950-01", periods=9, freq="2M"),
    pd.date_range("2020-01-31", periods=9, freq="ME"),
    pd.date_range("2020-01-01", periods=9, freq="QS"),
    pd.date_range("2020-01-01", periods=9, freq="B"),
    pd.date_range("2020-03-24", periods=9, freq="D", tz="Europe/London"),
    pd.date_range("2020-01-01", periods=9, freq="15min"),
    pd.RangeIndex(9),
    pd.Index(np.arange(1770, 1815, 5)),
    pd.Index(1950 + np.arange(9) / 4),
]


@pytest.mark.parametrize("index", EVEN, ids=lambda index: f"{index.dtype}")
def test_an_even_index_is_carried_on_both_ways(index):
    x = pd.Series(1.0, list(index[2:7]))  # a list forgets the frequency, as a file does
    past, future = times_of(x, 5, 2)
    assert (list(past), list(future)) == (list(index[2:7]), list(index[7:]))
    assert list(times_of(x.to_frame(), 5, 2, backwards=True)[1]) == [index[1], index[0]]


@pytest.mark.parametrize(
    "index",
    [
        ["2020-13", "2020-14", "2020-15"],
        ["a", "b", "c"],
        [1, 2, 5],
        [7, 7, 7],
        pd.MultiIndex.from_tuples([(1, 1), (1, 2), (2, 1)]),
    ],
)
def test_any_other_index_is_numbered(index):
    past, future = times_of(pd.Series(1.0, index), 3, 2)
    assert (list(past), list(future)) == ([1, 2, 3], [4, 5])


def test_dates_are_labelled_without_midnight():
    assert labels(pd.date_range("2020-01-01", periods=2)) == ["2020-01-01", "2020-01-02"]


def dates(text):
    return pd.to_datetime(text.split())


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        ([date(2020, 1, day) for day in (29, 30, 31)], "2020-02-01 2020-02-02"),
        ([date(2020, month, 1) for month in (1, 2, 3)], "2020-04-01 2020-05-01"),
        (pd.Index([datetime(2020, 1, d) for d in (1, 8, 15)], object), "2020-01-22 2020-01-29"),
        (["2020-10", "2020-11", "2020-12"], "2021-01-01 2021-02-01"),
        (dates("2020-01-01 2020-01-08"), "2020-01-15 2020-01-22"),
        (dates("2020-01-31 2020-02-01"), "2020-02-02 2020-02-03"),
        (dates("2020-01-15 2020-02-15 2020-03-15"), "2020-04-15 2020-05-15"),
        (dates("2019-10-30 2019-11-30 2019-12-30"), "2020-01-30 2020-02-29"),
        (dates("2019-10-31 2019-12-31 2020-01-31 2020-02-29"), "2020-03-31 2020-04-30"),
        (dates("2020-01-06 2020-02-03 2020-03-02 2020-04-27"), "2020-05-25 2020-06-22"),
        (pd.bdate_range("2024-12-16", "2025-01-09").delete([7, 12]), "2025-01-10 2025-01-13"),
        (pd.date_range("2024-12-16", "2025-01-10").delete(9), "2025-01-11 2025-01-12"),
        (
            pd.date_range("2020", periods=9, freq="h").delete(3),
            "2020-01-01 09:00:00 2020-01-01 10:00:00",
        ),
        (
            ["2020-03-29T00:00+00:00", "2020-03-29T02:00+01:00", "2020-03-29T03:00+01:00"],
            "2020-03-29 03:00:00+00:00 2020-03-29 04:00:00+00:00",
        ),
        (pd.period_range("2020-01", "2020-12", freq="M").delete(4), "2021-01 2021-02"),
        ([1937, 1938, 1946, 1947, 1948], "1949 1950"),
    ],
)
def test_dates_of_any_type_and_with_gaps_go_on_by_their_usual_step(index, expected):
    past, future = times_of(pd.Series(1.0, index), len(index), 2)
    assert " ".join(map(str, labels(future))) == expected
    assert past.dtype.kind == future.dtype.kind


@pytest.mark.parametrize(
    "index",
    [
        dates("2020-01-01 2020-01-02 2020-02-07"),
        dates("2020-01-01 NaT 2020-01-03"),
        dates("2020-01-01 2020-01-01 2020-01-02"),
        pd.PeriodIndex(["2020-01", "2020-03", "2020-02"], freq="M"),
    ],
)
def test_dates_without_a_usual_step_are_numbered_with_a_warning(index):
    with pytest.warns(UserWarning, match="cannot be carried on"):
        past, future = times_of(pd.Series(1.0, index), 3, 2)
    assert (list(past), list(future)) == ([1, 2, 3], [4, 5])


def test_python_dates_reach_the_season_and_the_plots():
    x = data.airline()
    x.index = x.index.to_timestamp().date
    assert suggest_preparation(x).period == 12
    lines = plots.series(x).lines + plots.forecast(ARMA().forecast(x, 2)).lines
    plt.close("all")
    last = [line.get_xdata()[-1] for line in lines]
    assert last == [np.datetime64(month) for month in ("1960-12", "1960-12", "1961-02")]


def test_a_row_or_a_nested_index_has_no_times():
    assert list(difference(pd.DataFrame([[1, 4, 9]]))) == [3, 5]
    nested = pd.Series(1.0, pd.MultiIndex.from_product([[2020], [1, 2]]))
    assert list(plots.series(nested).lines[0].get_xdata()) == [1, 2]
    plt.close("all")


def test_a_series_dated_newest_first_is_not_forecast_into_the_past():
    with pytest.raises(ValueError, match="newest first"):
        ARMA([0.5]).forecast(data.recruitment()[::-1], 2)


@pytest.mark.filterwarnings("error")
def test_dates_with_no_stated_frequency_draw_no_warning():
    x = pd.Series(np.arange(24.0), pd.date_range("2020-01", periods=24, freq="MS").to_numpy())
    found = naive_forecast(x, 1, "seasonal")
    assert (found.index[0], found.mean[0]) == (pd.Timestamp("2022-01-01"), 12)
