"""Draw a calendar, holes and a pattern; get the period, the pattern and the next dates back.

pandas writes the calendars, so the expected dates owe nothing to the code under test.
"""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from course import (
    ARMA,
    auto_fit,
    data,
    decompose,
    difference,
    fit,
    naive_forecast,
    periodogram,
    read_series,
    rolling_origin,
    sample_acf,
    yule_walker,
)
from course.base.calendar import CalendarWarning, timeline
from course.base.dated import DatedSeries
from course.regressors import columns, lags, seasons, step

pytestmark = pytest.mark.filterwarnings("ignore:In [a-z_0-9]+\\.")

FILES = Path(__file__).parents[1] / "data" / "files"
DAYS = np.array(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])


def by_frequency(frequency, period, zone=None):
    def draw(random, start, n):
        return pd.date_range(start, periods=n(period), freq=frequency, tz=zone), period

    return draw


def a_day_of_the_month(random, start, n):
    first = start.replace(month=1, day=random.randint(2, 31))
    return pd.DatetimeIndex([first + pd.DateOffset(months=k) for k in range(n(12))]), 12


def paydays(random, start, n):
    days = pd.date_range(start, periods=n(24), freq="SME")
    return pd.DatetimeIndex([pd.offsets.BDay().rollback(day) for day in days]), 24


def open_days(random, start, n):
    days = DAYS[np.sort(random.choice(7, random.randint(2, 7), replace=False))]
    found = pd.bdate_range(start, periods=n(len(days)), freq="C", weekmask=" ".join(days))
    return found, len(days)


def opening_hours(random, start, n):
    hours = pd.to_timedelta([9, 10, 11, 14, 15, 16], "h")
    days = pd.bdate_range(start, periods=n(6))
    times = pd.DatetimeIndex([day + hour for day in days for hour in hours])
    return times[: 3 * n(6)].tz_localize("America/New_York"), 6


CALENDARS = {
    "years": by_frequency("YE-JUN", 1),
    "half years": by_frequency("6MS", 2),
    "quarters": by_frequency("QS-FEB", 4),
    "last trading days of quarters": by_frequency("BQE", 4),
    "months": by_frequency("MS", 12),
    "month ends": by_frequency("ME", 12),
    "a day of the month": a_day_of_the_month,
    "last trading days": by_frequency("BME", 12),
    "first trading days": by_frequency("BMS", 12),
    "third Fridays": by_frequency("WOM-3FRI", 12),
    "last Tuesdays": by_frequency(pd.offsets.LastWeekOfMonth(weekday=1), 12),
    "four weeks": by_frequency("28D", 13),
    "half months": by_frequency("SMS", 24),
    "paydays": paydays,
    "fortnights": by_frequency("2W-FRI", 26),
    "weeks": by_frequency("W-WED", 52),
    "days": by_frequency("D", 7),
    "24 hours": by_frequency("24h", 7),
    "days with summer time": by_frequency("D", 7, "Europe/Berlin"),
    "working days": by_frequency("B", 5),
    "open days": open_days,
    "opening hours": opening_hours,
    "six hours": by_frequency("6h", 4),
    "hours": by_frequency("h", 24),
    "hours with summer time": by_frequency("h", 24, "Europe/Berlin"),
    "quarter hours": by_frequency("15min", 96),
    "minutes": by_frequency("min", 60),
}


def drawn(name, seed):
    """A series with holes, its period, and the times and the values of the next steps."""
    random = np.random.RandomState(seed)
    # The clocks go forward in the last days of March, and back in those of October.
    start = pd.Timestamp(random.randint(1990, 2020), random.choice([3, 10]), random.randint(20, 29))
    extra = random.randint(20)
    times, period = CALENDARS[name](random, start, lambda period: 5 * period + 35 + extra)
    values = np.resize(random.permutation(period) + 10.5, len(times))
    n = len(times) - 15
    holes = random.choice(np.arange(1, n - 1), random.randint(n // 10 + 1), replace=False)
    x = pd.Series(np.delete(values[:n], holes), np.delete(times[:n], holes), name="x")
    return x, period, times[n:], values[n:]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", CALENDARS)
def test_the_period_the_pattern_and_the_dates_come_back(name, seed, tmp_path):
    x, period, times, values = drawn(name, seed)
    x.rename_axis("date").to_csv(tmp_path / "drawn.csv")
    from_file = read_series(tmp_path / "drawn.csv", gaps="keep")
    for series in (x, from_file):
        assert timeline(series).period == period
        ahead = naive_forecast(series, 15, "seasonal" if period > 1 else "naive")
        assert_allclose(ahead.mean, values)
        if series is x:
            assert list(ahead.index) == list(times)
        elif isinstance(ahead.index, pd.PeriodIndex):
            assert list(ahead.index) == list(times.tz_localize(None).to_period(ahead.index.freq))
        else:  # a file has offsets and no zone, so it gives UTC, or the clock at its last offset
            last = x.index[-1].utcoffset() or pd.Timedelta(0)
            utc = times.tz_convert(None) if times.tz else times
            assert list(ahead.index) in [
                list(t) for t in (times.tz_localize(None), utc, utc + last)
            ]


def series(index):
    return pd.Series(np.arange(len(index)) % 5 + 1.0, index)


@pytest.mark.parametrize(
    ("index", "period", "following"),
    [
        # Good Friday moves a week's date, and Memorial Day a month's.
        (
            pd.to_datetime(["2024-03-08", "2024-03-15", "2024-03-22", "2024-03-28"]),
            52,
            "2024-04-05",
        ),
        (
            pd.date_range("2020-06", "2021-05", freq="BME").append(pd.to_datetime(["2021-05-28"])),
            12,
            "2021-06-30",
        ),
        (pd.bdate_range("2024-01-01", periods=5), 5, "2024-01-08"),
        (pd.period_range("2024-01-01", periods=5, freq="W"), 52, "2024-02-05/2024-02-11"),
        (pd.period_range("2024Q1", periods=1, freq="Q-MAR"), 4, "2024Q2"),
        (pd.period_range("1600", periods=4, freq="Y"), 1, "1604"),
        (
            pd.DatetimeIndex(
                [t for y in (2021, 2022) for t in pd.date_range(str(y), periods=52, freq="7D")]
            ),
            52,
            "2023-01-01",
        ),
        (
            pd.to_datetime([f"2024-0{m}-{d}" for m in (1, 2, 3) for d in ("01", "11", "21")]),
            36,
            "2024-04-01",
        ),
        (
            pd.date_range("2024-03-20 02:30", "2024-03-30 02:30", tz="Europe/Berlin"),
            7,
            "2024-03-31 03:00",
        ),
        (
            pd.date_range("2024-10-20 02:30", "2024-10-26 02:30", tz="Europe/Berlin"),
            7,
            "2024-10-27 02:30",
        ),
        (pd.Index((1950 + np.arange(30) / 12).round(2)), 12, "1952.5"),
        (pd.Index(["2023Q3", "2023Q4", "2024Q1"]), 4, "2024Q2"),
        (pd.Index(["Nov 2023", "Dec 2023", "Jan 2024"]), 12, "2024-02-01"),
        (pd.Index([50, 40, 30]), 1, "20"),
    ],
)
def test_rarer_calendars(index, period, following):
    line = timeline(series(index))
    assert line.period == period
    assert str(line.future(1)[0]).startswith(following)
    assert not np.isnan(line.values).any()


@pytest.mark.parametrize(("frequency", "n", "period"), [("h", 80, 24), ("D", 28, 7)])
def test_many_holes_in_a_short_series_close_no_hour_and_no_day(frequency, n, period):
    times, random = pd.date_range("2024", periods=n, freq=frequency), np.random.RandomState(0)
    found = [timeline(series(times[random.rand(n) > 0.2])).period for _ in range(100)]
    assert found.count(period) >= 95


def test_a_logger_that_is_seconds_out_is_hourly_and_says_that_its_dates_are_rough():
    seconds = 3600 * np.arange(100) + np.random.RandomState(1).randint(-20, 20, 100)
    line = timeline(series(pd.to_datetime(np.delete(seconds, 50), unit="s")))
    assert (line.period, np.flatnonzero(np.isnan(line.values)).tolist()) == (24, [50])
    with pytest.warns(CalendarWarning, match="roughly hourly"):
        assert line.future(1)[0].round("h") == pd.Timestamp(360_000, unit="s")


def test_the_hour_that_comes_twice_does_not_shift_the_season():
    hours = pd.date_range("2023-10-27", periods=100, freq="h", tz="Europe/Berlin").tz_localize(None)
    with pytest.warns(CalendarWarning, match="no step for 2023-10-29 02:00"):
        ahead = naive_forecast(pd.Series(hours.hour, hours), 24, "seasonal")
    assert_array_equal(ahead.mean, ahead.index.hour)


@pytest.mark.parametrize(
    ("name", "period", "pattern"),
    [
        ("six_day_week.csv", 6, [100, 90, 95, 110, 150, 220]),
        ("weekdays_two_holidays.csv", 5, [90, 95, 110, 150, 220]),
    ],
)
@pytest.mark.parametrize("gaps", [None, "keep", "skip"])
def test_a_working_week_keeps_its_pattern(name, period, pattern, gaps):
    x = read_series(FILES / name, gaps=gaps)
    found = auto_fit(x, p=0, q=0, P=0)
    ahead = found.forecast(period)
    assert found.choices["period"][0] == rolling_origin(x, progress=False).period == period
    assert list(ahead.index.day_of_week) == list(range(period))
    assert_allclose(ahead.mean, pattern, atol=6)


def test_a_dropped_month_is_a_gap():
    x = np.log(data.airline())
    gap = x.mask(x.index == "1960-07")
    model = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12)}
    with pytest.warns(CalendarWarning, match="skip 1960-07. The model has a gap there"):
        dropped = fit(gap.dropna(), **model)
    assert dropped.loglik == pytest.approx(fit(gap, **model, gaps="keep").loglik)
    assert_allclose(np.exp(dropped.forecast(4).mean), [450, 426, 479, 492], atol=1.5)


@pytest.mark.parametrize(
    "use",
    [
        lambda x: fit(x, (1, 0, 0)),
        lambda x: fit(x, (1, 0, 0), "yule-walker"),
        lambda x: ARMA([0.5]).forecast(x, 1),
        lambda x: sample_acf(x, 5),
        decompose,
        difference,
        periodogram,
        lambda x: yule_walker(x, 1),
    ],
)
def test_a_hole_that_a_model_ignores_is_named(use):
    with pytest.warns(CalendarWarning, match="skip 1900, but .* taken as neighbours"):
        use(data.lake_huron().drop(1900))


def test_months_that_are_always_closed_are_no_holes():
    x = data.airline()[lambda x: x.index.month.isin([6, 7, 8])]
    ahead = naive_forecast(x, 3, "seasonal")
    assert (str(ahead.index[0]), list(ahead.mean)) == ("1961-06", list(x.iloc[-3:]))
    model = {"order": (0, 1, 0), "seasonal": (0, 1, 1, 3)}
    assert fit(x, **model).loglik == fit(x.to_numpy(), **model).loglik


def test_a_season_that_counts_the_closed_days_is_questioned():
    with pytest.warns(CalendarWarning, match="Monday to Saturday.*7 steps does not keep time"):
        fit(read_series(FILES / "six_day_week.csv"), (0, 0, 0), seasonal=(0, 1, 0, 7))


def test_dates_that_fit_no_calendar_are_told():
    x = pd.read_csv(FILES / "rate_changes.csv", index_col=0, parse_dates=True).iloc[:, 0]
    with pytest.warns(CalendarWarning, match="fit no calendar"):
        assert fit(x, (0, 1, 0)).forecast(1).index[0] == len(x) + 1


def test_regressors_may_have_a_row_for_each_row_or_for_each_step():
    x, z = data.recruitment().iloc[:60], data.soi().iloc[:60]
    hole = x.index[30]
    expected = fit(x.mask(x.index == hole), (1, 0, 0), regressors=z, gaps="keep").loglik
    for column in (z, z.drop(hole), z.drop(hole).to_numpy(), lags(z, 0)):
        found = fit(x.drop(hole), (1, 0, 0), regressors=column, gaps="keep")
        assert found.loglik == pytest.approx(expected)


def test_dummies_are_named_after_the_open_days_whatever_the_holidays():
    x = series(pd.bdate_range("2024-01-03", periods=30).delete(7))
    table = columns(seasons(5), x, 5)
    assert list(table) == ["Tue", "Wed", "Thu", "Fri"]
    assert_array_equal(table["Fri"], table.index.day_of_week == 4)


def test_future_regressors_are_matched_by_name():
    random = np.random.RandomState(1)
    table = pd.DataFrame(random.randn(42, 3), columns=["price", "heat", "other"])
    f = fit(random.randn(40), (0, 0, 0), regressors=table[["price", "heat"]][:40])
    future = table[40:]
    expected = f.model.mean + future[["price", "heat"]].to_numpy() @ f.beta
    with warnings.catch_warnings(action="error"):
        assert_allclose(f.forecast(2, regressors=future.iloc[:, ::-1]).mean, expected)
    with pytest.warns(CalendarWarning, match="no regressor 'other'.*future of 'heat'"):
        f.forecast(2, regressors=future[["price", "other"]])
    with pytest.raises(ValueError, match="do not match"):
        f.forecast(2, regressors=future[["other", "price"]])


def test_a_dated_series_behaves_like_one_of_pandas():
    x = data.airline().drop(pd.Period("1950-02"))
    own = DatedSeries(x.to_numpy(), x.index.asi8.astype("M8[M]"))
    options = {"regressors": [seasons(12), step("1955-03"), lags(np.sqrt(own), 0)], "gaps": "keep"}
    with warnings.catch_warnings(action="ignore"):
        theirs, ours = (fit(np.log(y), (1, 0, 0), **options) for y in (x, own))
    assert ours.regressor_names == theirs.regressor_names
    assert_allclose(ours.beta, theirs.beta)
    assert str(ours.interpolate().index[0]) == "1950-02"


WITHOUT_PANDAS = """
import sys
sys.modules["pandas"] = None
from course import auto_fit, data, rolling_origin
from course.data.reader import read
print(auto_fit(data.airline(), p=0, q=1, P=0, Q=1).forecast(1).index[0])
x = read(sys.argv[1]).series
print(rolling_origin(x, progress=False).period, len(read(sys.argv[2]).series))
"""


def test_nothing_needs_pandas():
    files = FILES / "weekdays_two_holidays.csv", FILES / "sheet_attribute.xlsx"
    command = [sys.executable, "-c", WITHOUT_PANDAS, *files]
    done = subprocess.run(command, capture_output=True, text=True, cwd=FILES.parents[2])
    assert done.stdout.split() == ["1961-01", "5", "6"], done.stderr
