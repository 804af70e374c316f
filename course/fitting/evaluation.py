"""Naive forecasts, and the scoring of any method against them on values that it has not seen."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import calendar_period, times_of
from course.base.checks import Array, as_count, as_level, as_series
from course.display.progress import progress_bar
from course.display.scores import EvaluationView
from course.fitting.methods import Method, as_cuts, as_methods, predicted
from course.theory.forecast import Forecast

BENCHMARKS = {"naive": "naive", "seasonal naive": "seasonal", "mean": "mean", "drift": "drift"}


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
    values, steps = as_series(x, at_least=3, gaps="keep"), as_count(steps, "steps", 1)
    if (method := BENCHMARKS.get(method, method)) not in BENCHMARKS.values():
        raise ValueError(f'method must be "naive", "seasonal", "mean" or "drift", not {method!r}.')
    lag = calendar_period(x, period) if method == "seasonal" else 1
    if method == "seasonal" and period is None and lag == 1:
        raise ValueError("No dates tell the length of the season: give it, as in period=12.")
    seen, t = np.flatnonzero(~np.isnan(values)), values.size + np.arange(steps)
    seasons = [seen[seen % lag == k] for k in range(min(lag, values.size))]
    if seen.size <= lag or min(map(len, seasons)) == 0:
        raise ValueError(f"This needs more than {lag} values, and one in each of the seasons.")
    last = np.array([times[-1] for times in seasons])[t % lag]
    slope = (values[seen[-1]] - values[seen[0]]) / np.ptp(seen) if method == "drift" else 0
    # Over k periods, a random walk's change has k times the variance of one shock.
    shocks = [np.diff(values[s] - slope * s) / np.sqrt(np.diff(s) / lag) for s in seasons]
    sigma2 = np.sum(np.concatenate(shocks) ** 2) / (seen.size - lag - (method == "drift"))
    k = (t - last) / lag
    mean, mse = values[last] + slope * k, sigma2 * (k + (method == "drift") * k**2 / np.ptp(seen))
    if method == "mean":
        mean[:], mse[:] = np.nanmean(values), np.nanvar(values, ddof=1) * (1 + 1 / seen.size)
    past, future = times_of(x, values.size, steps)
    return Forecast(mean, np.sqrt(mse), future, values, past)


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation(EvaluationView):
    """`errors[name][i, h − 1]` is actual − forecast, h steps after the first `origins[i]` values.

    `mae`, `rmse`, `mase` and `coverage` hold each method's score, over all origins and steps.
    """

    origins: np.ndarray
    errors: dict[str, Array]
    mae: dict[str, float]
    rmse: dict[str, float]
    mase: dict[str, float]
    coverage: dict[str, float]
    level: float
    period: int


def rolling_origin(
    x: ArrayLike,
    methods: Mapping[str, Method] | Method | None = None,
    steps: int = 1,
    *,
    origins: int = 10,
    every: int = 1,
    period: int | None = None,
    level: float = 0.95,
    benchmarks: bool = True,
    progress: bool = True,
) -> Evaluation:
    """Cut the series short, forecast `steps` ahead, compare with what came, and move the cut on.

    `methods` maps names to functions of the series so far. Each returns something that has
    `.forecast(steps)`, such as a fit, or a forecast, or plain numbers. A back-transformed forecast
    is scored by its median. The `origins` are `every` steps apart, and the last leaves `steps`
    values. The `benchmarks` are those of `naive_forecast`. A NaN is a gap, and is not scored.

    MAE is the mean of |error| and RMSE the root of the mean of error². MASE is the MAE after each
    error is divided by the mean of |x_t − x_{t−period}| before its origin.

    >>> rolling_origin([1, 2, 4, 7, 11], {"zero": lambda past: 0}, origins=2).mae["naive"]
    3.5
    """
    values, period = as_series(x, gaps="keep"), calendar_period(x, period)
    cuts, level = as_cuts(values, steps, origins, every, period + 2), as_level(level)
    naive = {
        name: partial(naive_forecast, steps=steps, method=kind, period=period)
        for name, kind in BENCHMARKS.items()
        if (benchmarks or not methods) and (kind != "seasonal" or period > 1)
    }
    methods = naive | as_methods(methods)
    found = np.empty((len(methods), 3, origins, steps))
    with progress_bar(origins, "Forecasting", progress) as report:
        for i, past in enumerate(getattr(x, "iloc", values)[:n] for n in cuts):
            found[:, :, i] = [predicted(*named, past, steps, level) for named in methods.items()]
            report(i + 1)
    actual, changes = values[cuts[:, None] + np.arange(steps)], values[period:] - values[:-period]
    scale = np.array([[np.nanmean(abs(changes[: n - period])) or np.nan] for n in cuts])
    errors = actual - found[:, 0]
    inside = (found[:, 1] <= actual) & (actual <= found[:, 2])

    def mean(scores: Array, power: float = 1) -> dict[str, float]:
        means = scores[:, ~np.isnan(actual)].mean(axis=1) ** power
        return dict(zip(methods, means.tolist(), strict=True))

    scores = mean(abs(errors)), mean(errors**2, 0.5), mean(abs(errors) / scale)
    coverage = mean(np.where(np.isnan(found[:, 1]), np.nan, inside))
    by_name = dict(zip(methods, errors, strict=True))
    return Evaluation(cuts, by_name, *scores, coverage, level, period)
