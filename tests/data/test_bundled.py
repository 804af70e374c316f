import pytest
from numpy.testing import assert_array_equal
from statsmodels.datasets import macrodata, sunspots
from statsmodels.tsa.arima.datasets import brockwell_davis_2002 as bd

from course import data
from course.data import bundled


def test_series_taken_from_statsmodels_match_it():
    assert_array_equal(data.overshorts(), bd.oshorts)
    assert_array_equal(data.lake_huron(), bd.lake)
    assert_array_equal(data.dow_jones(), bd.dowj)
    years = sunspots.load_pandas().data.set_index("YEAR")["SUNACTIVITY"]
    assert_array_equal(data.sunspots(), years.loc[1770:1869])
    assert_array_equal(data.gdp(), macrodata.load_pandas().data["realgdp"])


def test_series_of_shumway_and_stoffer():
    x = data.recruitment()
    assert (len(x), str(x.index[0]), str(x.index[-1])) == (453, "1950-01", "1987-09")
    assert x.mean() == pytest.approx(62.26278, abs=1e-5)
    assert len(data.varve()) == 634


@pytest.mark.parametrize(
    ("name", "n", "first", "last"),
    [
        ("gdp", 203, "1959Q1", "2009Q3"),
        ("retail_jobs", 357, "1990-01", "2019-09"),
        ("co2", 746, "1958-03", "2020-04"),
        ("temperature", 144, "1880", "2023"),
        ("drivers", 192, "1969-01", "1984-12"),
        ("soi", 453, "1950-01", "1987-09"),
        ("electricity", 2016, "2000-06-05 00:00:00", "2000-08-27 23:00:00"),
        ("births", 365, "2015-01-01", "2015-12-31"),
    ],
)
def test_series_span_the_times_that_they_state(name, n, first, last):
    x = getattr(data, name)()
    assert (len(x), str(x.index[0]), str(x.index[-1])) == (n, first, last)
    assert x.isna().sum() == (5 if name == "co2" else 0)
    assert x.equals(data.read_series(bundled.FOLDER / f"{name}.csv", gaps="keep"))


def test_co2_has_no_gap_from_1965_on():
    assert data.co2()["1965":].notna().all()


def test_each_call_gives_a_fresh_copy():
    x = data.overshorts()
    x.iloc[0] = 0
    assert data.overshorts().iloc[0] == 78
