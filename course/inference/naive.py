"""Four forecasts that need no fit. Each takes NaN as a gap, and gives forecasts and their MSEs.

Hyndman & Athanasopoulos, *Forecasting: Principles and Practice*, chapter 5.
"""

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count
from course.theory.forecast import Forecast


def mean_forecast(x: Array, steps: int) -> tuple[Array, Array]:
    """x̄ at every step. A new draw misses it by s²(1 + 1/n) in mean square."""
    seen = x[~np.isnan(x)]
    mse = seen.var(ddof=1) * (1 + 1 / len(seen))
    return np.full(steps, seen.mean()), np.full(steps, mse)


def drift_forecast(x: Array, steps: int) -> tuple[Array, Array]:
    """x_n + bh with the slope b = (x_n − x_1)/(n − 1). The MSE is σ²(h + h²/(n − 1))."""
    t = np.flatnonzero(~np.isnan(x))
    first, last = t[0], t[-1]
    b = (x[last] - x[first]) / (last - first)
    sigma2 = _sum_of_squared_shocks(x - b * np.arange(len(x))) / (len(t) - 2)
    h = len(x) + np.arange(steps) - last
    return x[last] + b * h, sigma2 * (h + h**2 / (last - first))


def walk_forecast(x: Array, steps: int, period: int = 1) -> tuple[Array, Array]:
    """The last value of the same season, which lies k periods back. The MSE is kσ²."""
    n = np.count_nonzero(~np.isnan(x))
    seasons = [x[first::period] for first in range(min(period, len(x)))]
    if n <= period or any(np.isnan(season).all() for season in seasons):
        raise ValueError(f"This needs more than {period} values, and one in each of the seasons.")
    sigma2 = sum(map(_sum_of_squared_shocks, seasons)) / (n - period)

    latest = np.zeros(period, int)  # the time of each season's last value
    for first, season in enumerate(seasons):
        latest[first] = first + period * np.flatnonzero(~np.isnan(season))[-1]
    future = len(x) + np.arange(steps)
    repeated = latest[future % period]
    k = (future - repeated) / period
    return x[repeated], k * sigma2


def _sum_of_squared_shocks(walk: Array) -> float:
    """Of a random walk. A change over k steps has k times the variance of one shock."""
    t = np.flatnonzero(~np.isnan(walk))
    return float(np.sum(np.diff(walk[t]) ** 2 / np.diff(t)))


def naive_forecast(
    x: ArrayLike, steps: int = 1, method: str = "naive", *, period: int | None = None
) -> Forecast:
    """A forecast that needs no fit: the benchmark that a model has to beat. NaN is a gap.

    "naive" repeats the last value, "seasonal" the last value of the same season, "mean" the mean,
    and "drift" continues the line through the first and last values. `period` is by default that
    of the dates. The standard errors hold where the method is the best one: for a random walk,
    a seasonal random walk, independent noise, and a random walk with drift.

    >>> naive_forecast([1, 5, 2, 7], 3, "seasonal", period=2).mean
    array([2., 7., 2.])
    """
    line = timeline(x, at_least=3)
    steps = as_count(steps, "steps", 1)
    if method == "naive":
        mean, mse = walk_forecast(line.values, steps)
    elif method in ("seasonal", "seasonal naive"):
        if period is None and line.period == 1:
            raise ValueError("No dates tell the length of the season: give it, as in period=12.")
        s = line.period_or(period)
        mean, mse = walk_forecast(line.values, steps, s)
    elif method == "mean":
        mean, mse = mean_forecast(line.values, steps)
    elif method == "drift":
        mean, mse = drift_forecast(line.values, steps)
    else:
        raise ValueError(f'method must be "naive", "seasonal", "mean" or "drift", not {method!r}.')
    return Forecast(mean, np.sqrt(mse), line.future(steps), line.values, line.index)
