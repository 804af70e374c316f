"""A series above its trend, season and remainder."""

from matplotlib.figure import Figure

from course.inference.components import Components
from course.inference.decomposition import Decomposition
from course.plots.figure import GREY, ORANGE, panels
from course.plots.time import series


def components(parts: Components | Decomposition) -> Figure:
    """Three panels on one time axis: the series with its trend, the season, and the remainder."""
    if not isinstance(parts, Components | Decomposition):
        raise ValueError(
            "plots.components draws the result of stl, classical_decomposition or decompose; "
            f"this is of type {type(parts).__name__}."
        )
    x = parts.x if isinstance(parts, Components) else parts.trend + parts.season + parts.remainder
    neutral = 1 if isinstance(parts, Components) and parts.multiplicative else 0
    figure, (top, middle, bottom) = panels(rows=3, height=1.5, sharex=True)
    series(x, ax=top, linewidth=0.8)
    series(parts.trend, ax=top, ylabel="data, trend", color=ORANGE, linewidth=2.2)
    series(parts.season, ax=middle, ylabel="season")
    series(parts.remainder, ax=bottom, ylabel="remainder", linewidth=0.9)
    for ax in middle, bottom:
        ax.axhline(neutral, color=GREY, linewidth=0.8)
    for ax in top, middle:
        ax.set_xlabel("")
    figure.align_ylabels()
    return figure
