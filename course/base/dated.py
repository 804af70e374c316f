"""Series that carry their times: pandas' wherever it is installed, and otherwise our own.

pandas is imported only for one of its own objects, or to make a new series.
"""

import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from course.base.checks import Array
from course.base.spacing import labels


@dataclass(frozen=True, eq=False, repr=False)
class DatedSeries(NDArrayOperatorsMixin):
    """The `values` at the times `index`, which are numpy's dates or whole numbers.

    It stands in for a pandas Series where there is no pandas, as in a browser. It is indexed by
    position, like an array. Slices, arithmetic and numpy's elementwise functions keep the times.

    >>> x = DatedSeries(np.array([1.0, 2, 3]), np.arange("2024-01", "2024-04", dtype="M8[M]"))
    >>> 2 * x[1:]
    2024-02  4
    2024-03  6
    """

    values: Array
    index: np.ndarray
    name: str | None = None
    time_name: str | None = None

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Any:
        return iter(self.values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.values, dtype, copy=copy)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        dated = [x for x in inputs if isinstance(x, DatedSeries)]
        if not all(np.array_equal(x.index, self.index) for x in dated):
            raise ValueError("The two series have different times. Use .values to ignore them.")
        if "out" in options:
            options["out"] = tuple(map(np.asarray, options["out"]))
        plain = (x.values if isinstance(x, DatedSeries) else x for x in inputs)
        found = getattr(ufunc, method)(*plain, **options)
        return replace(self, values=found) if np.shape(found) == self.shape else found

    def __getitem__(self, key: Any) -> Any:
        key = key.values if isinstance(key, DatedSeries) else key
        found = self.values[key]
        return replace(self, values=found, index=self.index[key]) if found.ndim == 1 else found

    def __repr__(self) -> str:
        shown = self if len(self) <= 10 else self[np.r_[:5, -5:0]]
        lines = [f"{t}  {value:g}" for t, value in zip(labels(shown.index), shown, strict=True)]
        return "\n".join(lines if shown is self else [*lines[:5], "…", *lines[5:]])

    @property
    def shape(self) -> tuple[int, ...]:
        """(n,), as for an array."""
        return self.values.shape

    @property
    def size(self) -> int:
        """The number of values."""
        return self.values.size

    def to_numpy(self) -> Array:
        """The values without their times."""
        return self.values

    def tolist(self) -> list[float]:
        """The values as a list."""
        return list(self.values.tolist())

    def copy(self) -> "DatedSeries":
        """The same series with values of its own."""
        return replace(self, values=self.values.copy())

    def mean(self, **options: Any) -> Any:
        """The mean of the values that are not NaN, as in pandas."""
        return np.nanmean(self.values, **options)


def is_pandas(x: Any) -> bool:
    """Whether x is a Series or a DataFrame."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(x, pandas.Series | pandas.DataFrame)


def new_series(
    values: Array, times: np.ndarray, frequency: str, name: str | None, time_name: str | None
) -> Any:
    """A pandas Series, or without pandas a `DatedSeries`.

    `frequency` is "Y", "Q", "M" or "D" if the times stand for such whole periods, and else "".
    """
    if frequency:
        times = times.astype(f"M8[{frequency.replace('Q', 'M')}]")
    try:
        import pandas as pd
    except ImportError:
        return DatedSeries(values, times, name, time_name)
    if frequency:
        ordinals = times.astype(np.int64) // (3 if frequency == "Q" else 1)
        index = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency)
    else:
        index = (
            pd.DatetimeIndex(times, freq="infer") if times.dtype.kind == "M" else pd.Index(times)
        )
    return pd.Series(values, index.rename(time_name), name=name)


def state_holidays(series: Any, open_days: tuple[str, ...], holidays: np.ndarray) -> None:
    """Give a pandas Series of working days the frequency that lists the holidays it lacks."""
    if is_pandas(series):
        days = sys.modules["pandas"].offsets.CustomBusinessDay
        series.index.freq = days(
            weekmask=" ".join(open_days), holidays=list(holidays.astype("M8[D]"))
        )


def series_like(x: Any, values: Array, index: Any) -> Any:
    """A series of the kind and name of x. Anything that has no times gives the bare values."""
    if isinstance(x, DatedSeries):
        return replace(x, values=values, index=index)
    if not is_pandas(x):
        return values
    return sys.modules["pandas"].Series(values, index, name=x.name if x.ndim == 1 else None)


def index_of(x: Any, n: int) -> Any:
    """The index that gives a time to each of the `n` values of `x`, or None.

    In pandas, Python's dates and text such as "2024-01-31", "Jan 2024" or "2024Q1" become dates.
    """
    if isinstance(x, DatedSeries):
        return x.index
    if not is_pandas(x) or len(x.index) != n or x.index.nlevels > 1:
        return None
    if x.index.inferred_type in ("date", "datetime", "string"):
        text = x.index.astype(str)
        # Offsets that change with summer time have no time zone in common but UTC.
        offsets = text.str.extract(r":\d\d([-+]\d\d:?\d\d|Z)$", expand=False)
        pd = sys.modules["pandas"]
        with suppress(ValueError):
            if text.str.fullmatch(r"\d{4}-?Q[1-4]").all():
                return pd.PeriodIndex(text, freq="Q")
            if text.str.fullmatch(r"[A-Za-z]{3,9}[ -]\d{4}").all():
                return pd.to_datetime(text, format="mixed")
            if text.str.match(r"\d{4}-\d\d|\d{4}/\d\d").all():
                return pd.to_datetime(x.index, format="ISO8601", utc=offsets.nunique() > 1)
    return x.index


def time_name(x: Any) -> Any:
    """What a series calls its times, or None."""
    if isinstance(x, DatedSeries):
        return x.time_name
    return x.index.name if is_pandas(x) else None


def is_periods(index: Any) -> bool:
    """Whether this is a pandas PeriodIndex."""
    return not isinstance(index, np.ndarray) and index.inferred_type == "period"


def zone_of(index: Any) -> Any:
    """The time zone of an index, or None."""
    return getattr(index, "tz", None)


def instants(index: Any, *, utc: bool = False) -> np.ndarray | None:
    """An index as numpy's dates or as numbers; None if it holds neither.

    A period gives its start. A time zone's dates are read off the local clock, unless `utc`.
    """
    if is_periods(index):
        return np.asarray(index.asfreq("us", "start").asi8.view("M8[us]"))
    if zone_of(index):
        index = index.tz_convert(None) if utc else index.tz_localize(None)
    times = np.asarray(index)
    if times.dtype.kind not in "Miuf":
        return None
    return times.astype("M8[us]") if times.dtype.kind == "M" else times


def index_like(index: Any, times: np.ndarray, *, utc: bool = False) -> Any:
    """The inverse of `instants`: these times as an index of the same kind."""
    if isinstance(index, np.ndarray):
        return times.astype(index.dtype)
    pd = sys.modules["pandas"]
    if is_periods(index):
        exact = pd.PeriodIndex.from_ordinals(times.astype(np.int64), freq="us", name=index.name)
        return exact.asfreq(index.freq)
    found = pd.Index(times, name=index.name)
    if times.dtype.kind != "M":
        return found
    with suppress(ValueError):  # past the last date that nanoseconds can hold
        found = found.as_unit(index.unit)
    if utc:
        return found.tz_localize("UTC").tz_convert(index.tz)
    # A clock change skips some local times, and has others twice.
    first = np.ones(len(found), bool)
    return found.tz_localize(index.tz, ambiguous=first, nonexistent="shift_forward")


def comparable(a: Any, b: Any) -> tuple[np.ndarray, np.ndarray]:
    """Two indexes as arrays that are equal where the times are. A date is in its period."""
    if is_periods(a) and hasattr(b, "to_period"):
        b = b.tz_localize(None).to_period(a.freq)
    elif is_periods(b) and hasattr(a, "to_period"):
        a = a.tz_localize(None).to_period(b.freq)
    utc = bool(zone_of(a) and zone_of(b))
    first, second = instants(a, utc=utc), instants(b, utc=utc)
    if first is None or second is None or (first.dtype.kind == "M") != (second.dtype.kind == "M"):
        return np.array([str(label) for label in a]), np.array([str(label) for label in b])
    return first, second


def extended(index: Any, length: int) -> Any:
    """A short pandas index that states its frequency, carried on until its calendar shows."""
    if len(index) >= length or not len(index) or getattr(index, "freq", None) is None:
        return index
    pd = sys.modules["pandas"]
    # At a clock change pandas 2 raises pytz's errors, which have no narrower parent.
    with suppress(Exception):
        if is_periods(index):
            return index if len(index) > 1 else pd.period_range(index[0], periods=2)
        return pd.date_range(index[0], periods=length, freq=index.freq)
    return index


def keep_index(values: Array, *sources: Any) -> Any:
    """`values` under the last labels of the sources laid end to end, if all have times."""
    if all(isinstance(source, DatedSeries) for source in sources):
        index = np.concatenate([source.index for source in sources])
    elif all(is_pandas(source) and source.size == len(source) for source in sources):
        index = sources[0].index.append([source.index for source in sources[1:]])
    else:
        return values
    return series_like(sources[0], values, index[-len(values) :])
