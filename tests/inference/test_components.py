import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.seasonal import STL

from course import classical_decomposition, data, moving_average, plots, stl

R = json.loads(Path(__file__).with_name("r-decompositions.json").read_bytes())


def test_a_moving_average_by_hand():
    assert_allclose(moving_average([3, 6, 12, 3, 9], 3), [np.nan, 7, 7, 8, np.nan])
    assert_allclose(
        moving_average([8, 4, 12, 4, 16, 8], 4), [np.nan, np.nan, 8, 9.5, np.nan, np.nan]
    )
    assert_allclose(moving_average([1, 2, np.nan, 4, 5, 6], 3), [np.nan] * 4 + [5, np.nan])


@settings(max_examples=25)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=9), st.integers(-3, 3))
def test_a_line_and_a_fixed_season_are_recovered_exactly(pattern, slope):
    m, season = len(pattern), np.tile(pattern - np.mean(pattern), 4)
    line = 5 + slope * np.arange(4.0 * m)
    parts = classical_decomposition(line + season, m)
    inner = slice(m // 2, -(m // 2))
    assert_allclose(parts.trend[inner], line[inner], atol=1e-9)
    assert_allclose(parts.season, season, atol=1e-9)
    assert_allclose(parts.adjusted, line, atol=1e-9)


def test_the_classical_decomposition_is_rs_and_keeps_the_dates():
    x = data.airline()
    parts = classical_decomposition(x, multiplicative=True)
    assert_allclose(parts.trend, np.array(R["classical"]["trend"], float), atol=1e-6)
    assert_allclose(parts.season, R["classical"]["season"], atol=1e-7)
    assert_allclose((parts.trend * parts.season * parts.remainder)[6:-6], x[6:-6])
    assert parts.adjusted.index.equals(x.index)
    assert "1949-07  148.00  126.79   1.227      0.952" in repr(parts)


@pytest.mark.parametrize(("name", "window"), [("airline", 13), ("drivers", 11)])
def test_stl_is_rs(name, window):
    parts = stl(np.log(getattr(data, name)()), season_window=window)
    assert_allclose(parts.trend, R[name]["trend"], atol=1e-7)
    assert_allclose(parts.season, R[name]["season"], atol=1e-7)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize(("n", "period", "window"), [(101, 2, 7), (31, 4, 35), (63, 12, 9)])
def test_stl_agrees_with_statsmodels_on_ragged_series(n, period, window, robust):
    x = np.random.RandomState(n).standard_t(3, n) + np.sin(2 * np.pi * np.arange(n) / period)
    peer = STL(x, period, window, 21, period + 1, seasonal_deg=0, robust=robust)
    found = peer.fit(inner_iter=1 if robust else 2, outer_iter=15 if robust else 0)
    assert_allclose(
        stl(x, period, window, robust, trend_window=21).season, found.seasonal, atol=1e-6
    )


def test_a_robust_stl_leaves_an_outlier_in_the_remainder():
    x = np.tile([3.0, -1, -4, 2], 12) + np.random.RandomState(1).normal(0, 0.1, 48)
    x[20] += 10
    assert stl(x, 4, robust=True).remainder[20] == pytest.approx(10, abs=0.3)
    assert stl(x, 4).remainder[20] < 8


@pytest.mark.parametrize("method", [stl, classical_decomposition])
def test_a_dropped_month_is_a_gap_and_does_not_shift_the_seasons(method):
    x = np.log(data.airline())
    parts = method(x.drop(x.index[70]))
    assert_allclose(parts.season, method(x).season, atol=0.01)
    assert np.isnan(parts.remainder.iloc[70])
    assert len(plots.components(parts).axes) == 3


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: moving_average([1, 2, 3, 4], 4), "needs 5 values"),
        (lambda: moving_average([1, 2, 3], 0), "window must be from 1"),
        (lambda: stl(np.arange(30.0)), "period=12"),
        (lambda: stl(np.arange(20.0), 12), "two whole cycles"),
        (lambda: stl(np.arange(30.0), 4, 8), "must be odd"),
        (lambda: stl([1, np.nan] * 6, 2), "season 2 of 2"),
        (lambda: classical_decomposition([1, 0] * 6, 2, True), "above 0, but position 1"),
        (lambda: plots.components([1, 2]), "of type list"),
    ],
)
def test_bad_input_is_named(call, says):
    with pytest.raises(ValueError, match=says):
        call()
