"""A series cut into its cycles, which are laid over one another."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course.base.calendar import labels, timeline
from course.base.checks import as_count
from course.plots.figure import axes_or_new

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
    line = timeline(x)
    values = line.values
    period = line.period if period is None else as_count(period, "period", 1)
    if period == 1:
        raise ValueError("No dates tell the length of the season: give it, as in period=12.")
    if not period <= len(values) <= MAX_CYCLES * period:
        raise ValueError(
            f"A seasonal plot shows 1 to {MAX_CYCLES} cycles, and this series has "
            f"{len(values) / period:.1f} of {period} values."
        )
    names, first = line.seasons if period == line.period else ((), 0)
    after = -(first + len(values)) % period
    cycles = np.pad(values, (first, after), constant_values=np.nan).reshape(-1, period)
    starts = labels(line.index[[0, max(0, (len(cycles) - 1) * period - first)]])

    ax, seasons = axes_or_new(ax), np.arange(1, period + 1)
    shades = colormaps["Blues"](np.linspace(0.35, 1, len(cycles)))
    for cycle, shade in zip(cycles, shades, strict=True):
        ax.plot(seasons, cycle, color=shade, linewidth=1.2)
    ax.lines[-len(cycles)].set(label=f"from {starts[0]}", linestyle="--")
    ax.lines[-1].set(label=f"from {starts[1]}", linewidth=2.2)
    ax.legend()
    ax.set(title=title, xlabel="season", ylabel=ylabel)
    if 0 < len(names) <= 12:
        ax.set_xticks(seasons, names)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return ax
