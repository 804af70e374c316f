"""A series against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course.checks import as_series
from course.plots.figure import axes_or_new


def times(index: Any) -> np.ndarray:
    """A pandas index as values that matplotlib can place on an axis."""
    return np.asarray(index.to_timestamp() if hasattr(index, "to_timestamp") else index)


def series(
    x: ArrayLike,
    *,
    ax: Axes | None = None,
    title: str = "",
    xlabel: str | None = None,
    ylabel: str | None = None,
    **line: Any,
) -> Axes:
    """x against its pandas index, or against t = 1, …, n. `line` goes to `ax.plot`."""
    ax, values = axes_or_new(ax), as_series(x)
    index = getattr(x, "index", None) if hasattr(x, "to_numpy") else None
    t = np.arange(1, len(values) + 1) if index is None else times(index)
    ax.plot(t, values, **{"linewidth": 1.2, **line})
    ax.set_title(title or ax.get_title())
    for put, given, name, default in (
        (ax.set_xlabel, xlabel, getattr(index, "name", None), "time $t$"),
        (ax.set_ylabel, ylabel, getattr(x, "name", None), "$x_t$"),
    ):
        # A column's name is the user's text: a dollar sign in it is not mathematics.
        put(given or (str(name).replace("$", r"\$") if name else default))
    return ax
