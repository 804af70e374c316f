"""Loess, and the decomposition that is built from it.

STL is from Cleveland, Cleveland, McRae & Terpenning, "STL: A seasonal-trend decomposition procedure
based on loess", *Journal of Official Statistics* 6.
"""

from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count
from course.engine.kernels import moving
from course.inference.components import Components, require_cycles

BLOCK = 1_000_000
"""How many weights `loess` holds at a time."""


def loess(y: Array, window: int, degree: int, trust: Array, at: np.ndarray) -> Array:
    """At each position in `at`, a level (`degree` 0) or a line (1) fitted to the nearest values.

    The `window` nearest values that are not NaN count, each with the weight (1 − u³)³ times its
    `trust`, where u is its distance as a share of the farthest one's.

    >>> loess(np.array([1.0, 3, 5, 7]), 5, 1, np.ones(4), at=np.array([1, 4]))
    array([3., 9.])
    """
    seen = np.flatnonzero(~np.isnan(y))
    count = min(window, seen.size)
    if at.size > 1 and at.size * count > BLOCK:
        return np.concatenate([loess(y, window, degree, trust, a) for a in np.array_split(at, 2)])
    first = np.searchsorted((seen[:-count] + seen[count:]) / 2, at)
    near = seen[first[:, None] + np.arange(count)]
    distance = near - at[:, None]
    reach = np.abs(distance).max(axis=1, keepdims=True) + (window - count) // 2
    closeness = (1 - (np.abs(distance) / np.maximum(reach, 1)) ** 3) ** 3
    w = closeness * trust[near]
    # Where no value has any weight, the nearest one stands.
    empty = np.flatnonzero(w.sum(axis=1) == 0)
    w[empty, np.abs(distance[empty]).argmin(axis=1)] = 1
    w /= w.sum(axis=1, keepdims=True)
    level = np.vecdot(w, y[near])
    if degree == 0:
        return level
    centre = np.vecdot(w, distance)
    deviation = distance - centre[:, None]
    spread = np.vecdot(w, deviation**2)
    slope = np.vecdot(w, deviation * y[near]) / np.where(spread > 1e-9, spread, np.inf)
    return level - slope * centre


def _season(detrended: Array, period: int, window: int, trust: Array) -> Array:
    """Smooth each season's own values, and take out whatever trend is left in the result."""
    n = detrended.size
    cycle = np.empty(n + 2 * period)  # one more period at each end, for the averages to use up
    for k in range(period):
        own = detrended[k::period]
        cycle[k::period] = loess(own, window, 0, trust[k::period], np.arange(-1, own.size + 1))
    slow = cycle
    for width in period, period, 3:
        slow = moving(np.add, slow, width) / width
    return cycle[period:-period] - loess(slow, _odd(period), 1, np.ones(n), np.arange(n))


def _bisquare(remainder: Array) -> Array:
    """The weights (1 − u²)², where u is the remainder over six times its median size; 0 beyond."""
    size = np.abs(remainder)
    limit = 6 * np.nanmedian(size)
    if limit == 0:
        return np.where(size == 0, 1.0, 0.0)
    return np.where(size < limit, (1 - (size / limit) ** 2) ** 2, 0)


def _odd(number: float) -> int:
    """The least odd number that is not below this one."""
    return ceil(number) // 2 * 2 + 1


def _as_window(window: int, name: str) -> int:
    if as_count(window, name, 3) % 2 == 0:
        raise ValueError(f"{name} must be odd, so that it has a middle: try {window + 1}.")
    return int(window)


def stl(
    x: ArrayLike,
    period: int | None = None,
    season_window: int = 13,
    robust: bool = False,
    *,
    trend_window: int | None = None,
) -> Components:
    """Trend, season and remainder by loess, as R's `stl` finds them with no jumps. NaN is a gap.

    `season_window` counts cycles: the smaller it is, the faster the season may change.
    `trend_window` counts values, and is by default the least that keeps the season out of the
    trend. With `robust`, fifteen more rounds take the weight off outliers, which then stay in the
    remainder. For a season that multiplies, decompose the logarithms.

    >>> parts = stl([2, 1, 4, 3, 6, 5, 8, 7], period=2, season_window=3, trend_window=7)
    >>> bool(np.allclose(parts.trend + parts.season + parts.remainder, parts.x))
    True
    """
    line = timeline(x)
    values = line.values
    period = line.period_or(period)
    require_cycles(values, period)
    season_window = _as_window(season_window, "season_window")
    if trend_window is None:
        trend_window = _odd(1.5 * period / (1 - 1.5 / season_window))
    trend_window = _as_window(trend_window, "trend_window")

    trend, trust = np.zeros(values.size), np.ones(values.size)
    for _ in range(16 if robust else 2):
        season = _season(values - trend, period, season_window, trust)
        trend = loess(values - season, trend_window, 1, trust, np.arange(values.size))
        if robust:
            trust = _bisquare(values - season - trend)
    return Components.of(line, trend, season, period, False, "STL")
