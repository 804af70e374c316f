"""A series cut into its cycles, which are laid over one another."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course.base.calendar import calendar_period, index_of
from course.base.checks import as_series
from course.plots.figure import axes_or_new

CALENDARS = {
    12: ("month", 1, "J F M A M J J A S O N D"),
    4: ("quarter", 1, "Q1 Q2 Q3 Q4"),
    7: ("day_of_week", 0, "Mon Tue Wed Thu Fri Sat Sun"),
}
"""For a period: the attribute of a date that counts the seasons, its first value, their names."""

MAX_CYCLES = 1000


def seasonal(
    x: ArrayLike,
    period: int | None = None,
    *,
    ax: Axes | None = None,
    title: str = "",
    ylabel: str = "$x_t$",
) -> Axes:
    """The seasonal plot: one line for each cycle, such as a year, against the time within it.

    Later cycles are darker, and the first and the last are named. `period` is by default that of
    the dates.
    """
    values, period = as_series(x, gaps="keep"), calendar_period(x, period)
    if period == 1:
        raise ValueError("No dates tell the length of the season: give it, as in period=12.")
    if not period <= len(values) <= MAX_CYCLES * period:
        raise ValueError(
            f"A seasonal plot shows 1 to {MAX_CYCLES} cycles, and this series has "
            f"{len(values) / period:.1f} of {period} values."
        )
    index = index_of(x, len(values))
    first, names = _place_in_calendar(index, period)
    after = -(first + len(values)) % period
    cycles = np.pad(values, (first, after), constant_values=np.nan).reshape(-1, period)
    labels = [f"cycle {k + 1}" for k in range(len(cycles))]
    if names and period != 7:
        labels = [str(index.year[0] + k) for k in range(len(cycles))]

    ax, seasons = axes_or_new(ax), np.arange(1, period + 1)
    shades = colormaps["Blues"](np.linspace(0.35, 1, len(cycles)))
    for cycle, shade in zip(cycles, shades, strict=True):
        ax.plot(seasons, cycle, color=shade, linewidth=1.2)
    ax.lines[-len(cycles)].set(label=labels[0], linestyle="--")
    ax.lines[-1].set(label=labels[-1], linewidth=2.2)
    ax.legend()
    ax.set(title=title, xlabel="place in the cycle", ylabel=ylabel)
    if names:
        ax.set_xticks(seasons, names)
        ax.set_xlabel(CALENDARS[period][0].replace("_", " "))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return ax


def _place_in_calendar(index: Any, period: int) -> tuple[int, list[str]]:
    """The season of the first value, from 0, and the seasons' names if the dates run in them."""
    if period in CALENDARS and hasattr(index, "month"):
        unit, origin, names = CALENDARS[period]
        place = np.asarray(getattr(index, unit)) - origin
        if np.all(np.diff(place) % period == 1):
            return int(place[0]), names.split()
    return 0, []
