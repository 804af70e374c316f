"""A series against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from numpy.typing import ArrayLike

from course.base.calendar import index_of
from course.base.checks import as_series
from course.plots.figure import axes_or_new


def times(index: Any) -> np.ndarray:
    """A pandas index as values that matplotlib can place on an axis."""
    return np.asarray(index.to_timestamp() if hasattr(index, "to_timestamp") else index)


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
    """x against its pandas index, or against t = 1, …, n. NaN breaks the line.

    `line` goes to `ax.plot`.
    """
    ax, values = axes_or_new(ax), as_series(x, gaps="keep")
    index = index_of(x, len(values))
    t = np.arange(1, len(values) + 1) if index is None else times(index)
    ax.plot(t, values, **{"linewidth": 1.2, **line})
    gap = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := ~gap[1:-1] & gap[:-2] & gap[2:]).any():  # no line reaches these
        ax.plot(t[alone], values[alone], ".", color=ax.lines[-1].get_color(), markersize=3)
    label_dates(ax)
    ax.set_title(title or ax.get_title())
    for put, given, name, default in (
        (ax.set_xlabel, xlabel, getattr(index, "name", None), "time $t$"),
        (ax.set_ylabel, ylabel, getattr(x, "name", None), "$x_t$"),
    ):
        # A column's name is the user's text: a dollar sign in it is not mathematics.
        put(given or (str(name).replace("$", r"\$") if name else default))
    return ax
