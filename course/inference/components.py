"""Moving averages, and the classical decomposition into trend, season and remainder."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count
from course.base.shown import Shown
from course.engine.kernels import moving


def moving_average(x: ArrayLike, window: int) -> Any:
    """The mean of the `window` values around each time. A pandas Series keeps its index.

    An even window has no middle, so the two nearest are averaged: the 2 × m average, which gives
    half weight to its two ends. It is NaN where the window runs off the series or covers a gap.

    >>> moving_average([1, 2, 6, 4, 5], 3)
    array([nan,  3.,  4.,  5., nan])
    >>> moving_average([1, 2, 6, 4, 5], 4)
    array([ nan,  nan, 3.75,  nan,  nan])
    """
    line = timeline(x)
    values = line.values
    half = as_count(window, "window", 1) // 2
    if values.size <= 2 * half:
        raise ValueError(
            f"A centred window of {window} needs {2 * half + 1} values, and the series has "
            f"{values.size}."
        )
    means = moving(np.add, values, window) / window
    if window % 2 == 0:
        means = (means[:-1] + means[1:]) / 2
    return line.like(np.pad(means, half, constant_values=np.nan))


@dataclass(frozen=True, repr=False, eq=False)
class Components(Shown):
    """The series `x` as `trend` + `season` + `remainder`, or their product if `multiplicative`.

    `adjusted` is the series without its season. Each keeps the pandas index of the series.
    """

    x: Any
    trend: Any
    season: Any
    remainder: Any
    adjusted: Any
    period: int
    multiplicative: bool
    method: str

    @classmethod
    def of(
        cls,
        line: Timeline,
        trend: Array,
        season: Array,
        period: int,
        multiplicative: bool,
        method: str,
    ) -> "Components":
        """The components of a series with this trend and season."""
        remove = np.divide if multiplicative else np.subtract
        adjusted = remove(line.values, season)
        remainder = remove(adjusted, trend)
        return cls(
            x=line.series,
            trend=line.like(trend),
            season=line.like(season),
            remainder=line.like(remainder),
            adjusted=line.like(adjusted),
            period=period,
            multiplicative=multiplicative,
            method=method,
        )


def require_cycles(values: Array, m: int) -> None:
    """Refuse a series without two cycles of a season of m, or with a season that is all gaps."""
    if m == 1:
        raise ValueError(
            "This needs a season of 2 or more values. Give its length, as in period=12 for months."
        )
    if values.size < 2 * m:
        raise ValueError(
            f"A season of {m} needs two whole cycles, {2 * m} values; the series has {values.size}."
        )
    by_season(values, m)


def require_positive(values: Array, what: str) -> None:
    """Refuse a series that is not above 0 throughout, as `what` needs it to be."""
    if (values <= 0).any():
        where = int(np.argmax(values <= 0))
        raise ValueError(
            f"{what} needs values above 0, but position {where}, counting from 0, holds "
            f"{values[where]:g}. Use an additive one."
        )


def by_season(values: Array, period: int) -> list[np.ndarray]:
    """For each season, the positions at which it is not NaN. It must have one."""
    seen = np.flatnonzero(~np.isnan(values))
    positions = [seen[seen % period == k] for k in range(period)]
    for k, found in enumerate(positions):
        if found.size == 0:
            raise ValueError(
                f"The gaps leave nothing from which to find the effect of season {k + 1} of "
                f"{period}, counting from the first value."
            )
    return positions


def classical_decomposition(
    x: ArrayLike, period: int | None = None, multiplicative: bool = False
) -> Components:
    """The trend is the moving average over one period, and the season the mean of what is left.

    The effects repeat exactly, and average 0, or 1 if `multiplicative`. The trend and remainder
    are NaN for half a period at each end, and around a gap. `period` is by default the dates'.

    >>> parts = classical_decomposition([2, 1, 4, 3, 6, 5], period=2)
    >>> parts.trend, parts.season[:2]
    (array([nan,  2.,  3.,  4.,  5., nan]), array([ 1., -1.]))
    """
    line = timeline(x)
    values = line.values
    period = line.period_or(period)
    require_cycles(values, period)
    if multiplicative:
        require_positive(values, "A multiplicative decomposition")
    remove = np.divide if multiplicative else np.subtract
    trend = moving_average(values, period)
    detrended = remove(values, trend)
    means = np.array([detrended[times].mean() for times in by_season(detrended, period)])
    season = np.resize(remove(means, means.mean()), values.size)
    return Components.of(
        line, trend, season, period, bool(multiplicative), "Classical decomposition"
    )
