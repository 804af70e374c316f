import numpy as np
import pandas as pd
import pytest

from course.times import labels, times_of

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
        pd.to_datetime(["2020-01-01", "2020-01-02", "2020-02-07"]),
        pd.to_datetime(["2020-01-01", None, "2020-01-03"]),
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
