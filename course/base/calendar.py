"""The times at which a series was observed, and the times that come next.

pandas is imported only once a series has turned out to be one of its objects.
"""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from course.base.checks import Array, as_count


def index_of(x: Any, n: int) -> Any:
    """The pandas index that gives a time to each of the `n` values of `x`, or None.

    Python's dates, and text such as "2024-01-31" or "2024-01", become a DatetimeIndex.
    """
    if not hasattr(x, "iloc") or len(x.index) != n or x.index.nlevels > 1:
        return None
    import pandas as pd

    if x.index.inferred_type in ("date", "datetime", "string"):
        text = x.index.astype(str)
        # Offsets that change with summer time have no time zone in common but UTC.
        offsets = text.str.extract(r":\d\d([-+]\d\d:?\d\d|Z)$", expand=False)
        with suppress(ValueError):
            if text.str.match(r"\d{4}-\d\d").all():
                return pd.to_datetime(x.index, format="ISO8601", utc=offsets.nunique() > 1)
    return x.index


def keep_index(values: Array, *sources: Any) -> Any:
    """`values` under the last labels of the sources laid end to end, if all are pandas columns."""
    if not all(hasattr(source, "iloc") and source.size == len(source) for source in sources):
        return values
    import pandas as pd

    index = sources[0].index.append([source.index for source in sources[1:]])
    return pd.Series(values, index[-len(values) :], name=getattr(sources[0], "name", None))


def _usual_step(counts: np.ndarray) -> int:
    """The step that most neighbours are apart, if all steps go the same way; otherwise 0."""
    gaps = np.diff(counts)
    if not gaps.size or not ((gaps > 0).all() or (gaps < 0).all()):
        return 0
    steps, often = np.unique(gaps, return_counts=True)
    return int(steps[often.argmax()]) if 2 * often.max() > gaps.size else 0


def _date_step(index: Any) -> Any:
    """The usual step between dates in which pandas sees no frequency, or None."""
    import pandas as pd

    clock = index.tz_localize(None)
    months, days = (clock.to_numpy().astype(f"M8[{unit}]").astype(int) for unit in "MD")
    # Months and working days are even on the calendar, though not in seconds.
    four_weekly = not (np.diff(days) % 28).any() and (clock.day > 1).any()
    if (step := _usual_step(months)) and np.median(abs(np.diff(days))) > 27 and not four_weekly:
        if clock[-1].is_month_end and (clock.day > 25).all():
            return pd.offsets.MonthEnd(step)
        return pd.DateOffset(months=step)
    if step := _usual_step(days):
        working = abs(step) == 1 and (clock.day_of_week < 5).mean() >= 0.95 and np.ptp(days) > 4
        return pd.offsets.BDay(step) if working else pd.DateOffset(days=step)
    step = _usual_step(index.asi8)
    return pd.Timedelta(step, index.unit) if step else None


def frequency_of(index: Any) -> Any:
    """The frequency that a pandas index has or shows, as an offset or its name; else None."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas warns that it will change from one to the other
        return getattr(index, "freq", None) or getattr(index, "inferred_freq", None)


def _continued(index: Any, steps: int) -> Any:
    """The next entries of a pandas index, or None if it has no usual step."""
    import pandas as pd

    ahead = np.arange(1, steps + 1)
    if index.hasnans:
        return None
    if isinstance(index, pd.DatetimeIndex):
        with suppress(OverflowError, ValueError):  # past the last date that pandas can hold
            if freq := frequency_of(index):
                return pd.date_range(index[-1], periods=steps + 1, freq=freq, name=index.name)[1:]
            if (gap := _date_step(index)) is not None:
                return pd.DatetimeIndex([index[-1] + gap * int(h) for h in ahead], name=index.name)
    elif isinstance(index, pd.PeriodIndex):
        if step := _usual_step(index.asi8) if len(index) > 1 else index.freq.n:
            following = index.asi8[-1] + step * ahead
            return pd.PeriodIndex.from_ordinals(following, freq=index.freq, name=index.name)
    elif index.dtype.kind in "iu":
        if step := _usual_step(index.to_numpy("i8")) if len(index) > 1 else 1:
            return pd.Index(int(index[-1]) + step * ahead, name=index.name)
    elif index.dtype.kind == "f":
        # Decimal years are often rounded in a file: 1950.08, 1950.17, 1950.25.
        gaps = np.diff(index.to_numpy(float)) if len(index) > 1 else np.ones(1)
        if gaps.mean() and np.abs(gaps - gaps.mean()).max() <= 0.1 * abs(gaps.mean()):
            return pd.Index(index[-1] + gaps.mean() * ahead, name=index.name)
    return None


def times_of(x: Any, n: int, steps: int, *, backwards: bool = False) -> tuple[Any, Any]:
    """The times of the `n` values of `x`, and the `steps` times after the last of them.

    A pandas index of periods, dates or numbers is carried on by the step that most of its entries
    are apart. Anything else is numbered t = 1, …, n, with a warning if dates are lost that way.
    With `backwards`, the new times run back from before the first value.

    >>> times_of([5.0, 7.0, 6.0], 3, 2)
    (array([1, 2, 3]), array([4, 5]))
    """
    if (index := index_of(x, n)) is not None:
        dated = index.inferred_type in ("datetime64", "period")
        if dated and index.is_monotonic_decreasing and index[0] > index[-1]:
            raise ValueError("The series runs newest first. Put it in order with x.sort_index().")
        following = _continued(index[::-1] if backwards else index, steps)
        if following is not None:
            return index, following
        if dated:
            warnings.warn(
                "The dates of the series cannot be carried on, so it is numbered t = 1, …, n. "
                "They must be in order, without repeats, and mostly one step apart.",
                stacklevel=3,
            )
    ahead = np.arange(1, steps + 1)
    return np.arange(1, n + 1), 1 - ahead if backwards else n + ahead


def labels(times: Any) -> list[Any]:
    """Times as a table shows them: numbers as they are, dates without a needless 00:00:00."""
    return list(times if times.dtype.kind in "iuf" else times.astype(str))


_PERIODS = {"h": 24, "B": 5, "D": 7, "W": 52, "M": 12, "BM": 12, "Q": 4, "BQ": 4}


def calendar_period(x: Any, period: int | None = None) -> int:
    """`period` if it is given, or else what the dates suggest: 12 for months, 1 for no season."""
    if period is not None:
        return as_count(period, "period", 1)
    unit = frequency_of(index_of(x, len(x))) or ""
    return _PERIODS.get(getattr(unit, "freqstr", unit).split("-")[0].rstrip("SE"), 1)


def require_same_times(x: Any, y: Any, n: int, m: int) -> None:
    """Refuse two series, of n and m values, that differ in length or in their pandas labels."""
    if n != m:
        raise ValueError(f"x has {n} values and y has {m}; they must be equally long.")
    s, t = index_of(x, n), index_of(y, m)
    if s is not None and t is not None and not s.equals(t):
        raise ValueError('x and y have different times. Try x, y = x.align(y, join="inner").')
