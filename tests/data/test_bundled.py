import pytest
from numpy.testing import assert_array_equal
from statsmodels.datasets import sunspots
from statsmodels.tsa.arima.datasets import brockwell_davis_2002 as bd

from course import data


def test_series_taken_from_statsmodels_match_it():
    assert_array_equal(data.overshorts(), bd.oshorts)
    assert_array_equal(data.lake_huron(), bd.lake)
    assert_array_equal(data.dow_jones(), bd.dowj)
    years = sunspots.load_pandas().data.set_index("YEAR")["SUNACTIVITY"]
    assert_array_equal(data.sunspots(), years.loc[1770:1869])


def test_series_of_shumway_and_stoffer():
    x = data.recruitment()
    assert (len(x), str(x.index[0]), str(x.index[-1])) == (453, "1950-01", "1987-09")
    assert x.mean() == pytest.approx(62.26278, abs=1e-5)
    assert len(data.varve()) == 634


def test_each_call_gives_a_fresh_copy():
    x = data.overshorts()
    x.iloc[0] = 0
    assert data.overshorts().iloc[0] == 78
