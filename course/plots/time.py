"""A series against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from numpy.typing import ArrayLike

from course.base.calendar import as_given, index_of
from course.base.checks import Array, as_series
from course.base.dated import instants, time_name
from course.plots.figure import axes_or_new


def times(index: Any) -> np.ndarray:
    """An index as values that matplotlib can place on an axis."""
    found = instants(index)
    return np.asarray(index) if found is None else found


def _with_breaks(x: Any, values: Array) -> tuple[np.ndarray, Array]:
    """The times and the values, with a NaN at each hole in the dates that is no holiday."""
    if index_of(x, len(values)) is None:
        return np.arange(1, len(values) + 1), values
    line = as_given(x)
    t, calendar = times(line.own_index), line.calendar
    if not calendar or not line.is_dated or calendar.is_working_week:
        return t, values
    after = np.flatnonzero(calendar.placed)[1:][np.diff(calendar.ticks) > 1]
    return np.insert(t, after, t[after]), np.insert(values, after, np.nan)


def label_dates(ax: Axes) -> None:
    """Give a time axis that holds dates short labels, and few enough that they do not overlap."""
    if isinstance(ax.xaxis.get_major_locator(), AutoDateLocator):
        width = ax.get_position().width
        dates = AutoDateLocator(minticks=3, maxticks=12 if width > 0.6 else 7)
        ax.xaxis.set(major_locator=dates, major_formatter=ConciseDateFormatter(dates))


def series(
    x: ArrayLike,
    *,
    ax: Axes | None = None,
    title: str = "",
    xlabel: str | None = None,
    ylabel: str | None = None,
    **line: Any,
) -> Axes:
    """x against its times, or against t = 1, …, n. NaN, or a hole in the dates, breaks the line.

    `line` goes to `ax.plot`.
    """
    ax, values = axes_or_new(ax), as_series(x, gaps="keep")
    t, values = _with_breaks(x, values)
    ax.plot(t, values, **{"linewidth": 1.2, **line})
    gap = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := ~gap[1:-1] & gap[:-2] & gap[2:]).any():  # no line reaches these
        ax.plot(t[alone], values[alone], ".", color=ax.lines[-1].get_color(), markersize=3)
    label_dates(ax)
    ax.set_title(title or ax.get_title())
    for put, given, name, default in (
        (ax.set_xlabel, xlabel, time_name(x), "time $t$"),
        (ax.set_ylabel, ylabel, getattr(x, "name", None), "$x_t$"),
    ):
        # A column's name is the user's text: a dollar sign in it is not mathematics.
        put(given or (str(name).replace("$", r"\$") if name else default))
    return ax
