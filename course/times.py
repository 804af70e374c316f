"""The times at which a series was observed, and the times that come next."""

import sys
from typing import Any

import numpy as np


def _continued(index: Any, steps: int) -> Any:
    """The next entries of an evenly spaced pandas index, or None if it has no even spacing."""
    pd = sys.modules["pandas"]
    ahead = np.arange(1, steps + 1)
    if index.dtype.kind not in "iufM" and not isinstance(index, pd.PeriodIndex):
        return None
    if index.hasnans:
        return None
    if isinstance(index, pd.DatetimeIndex):
        # Months and working days are even on the calendar, though not in seconds.
        freq = index.freq or index.inferred_freq
        if freq is None and index[::-1].inferred_freq:  # working days are seen only going forwards
            freq = -pd.tseries.frequencies.to_offset(index[::-1].inferred_freq)
        if freq is None:
            return None
        try:
            return pd.date_range(index[-1], periods=steps + 1, freq=freq, name=index.name)[1:]
        except (OverflowError, ValueError):  # past the last date that pandas can hold
            return None
    periods = isinstance(index, pd.PeriodIndex)
    values = index.asi8 if periods else index.to_numpy(float if index.dtype.kind == "f" else "i8")
    gaps = np.diff(values) if len(values) > 1 else np.array([index.freq.n if periods else 1])
    # Decimal years are often rounded in a file: 1950.08, 1950.17, 1950.25.
    step, slack = (gaps.mean(), 0.1) if values.dtype.kind == "f" else (gaps[0], 0)
    if step == 0 or np.abs(gaps - step).max() > slack * abs(step):
        return None
    following = values[-1] + step * ahead
    if periods:
        return pd.PeriodIndex.from_ordinals(following, freq=index.freq, name=index.name)
    return pd.Index(following, name=index.name)


def times_of(x: Any, n: int, steps: int, *, backwards: bool = False) -> tuple[Any, Any]:
    """The times of the `n` values of `x`, and the `steps` times after the last of them.

    An evenly spaced pandas index (periods, dates or numbers) is carried on. Anything else is
    numbered t = 1, …, n. With `backwards`, the new times run back from before the first value.

    >>> times_of([5.0, 7.0, 6.0], 3, 2)
    (array([1, 2, 3]), array([4, 5]))
    """
    # If pandas has not been imported, x cannot be one of its objects.
    pd = sys.modules.get("pandas")
    if pd and isinstance(x, pd.Series | pd.DataFrame) and len(x.index) == n:
        following = _continued(x.index[::-1] if backwards else x.index, steps)
        if following is not None:
            return x.index, following
    ahead = np.arange(1, steps + 1)
    return np.arange(1, n + 1), 1 - ahead if backwards else n + ahead


def labels(times: Any) -> list[Any]:
    """Times as a table shows them: numbers as they are, dates without a needless 00:00:00."""
    return list(times if times.dtype.kind in "iuf" else times.astype(str))
