"""Score any forecasting method, beside the naive ones, on values that it has not seen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count, as_level, as_series
from course.base.limits import MAX_LENGTH
from course.base.progress import progress_bar
from course.base.shown import Shown, views
from course.fitting.protocols import Forecaster, HasInterval, HasMedian
from course.inference.naive import naive_forecast

if TYPE_CHECKING:
    from course.display.table import Table

Method = Callable[[Any], Any]


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation(Shown):
    """`errors[name][i, h − 1]` is actual − forecast, h steps after the first `origins[i]` values.

    `mae`, `rmse`, `mase` and `coverage` hold each method's score, over all origins and steps.
    `left_out` maps each benchmark that could not be computed to the reason.
    """

    origins: np.ndarray
    errors: dict[str, Array]
    mae: dict[str, float]
    rmse: dict[str, float]
    mase: dict[str, float]
    coverage: dict[str, float]
    level: float
    period: int
    left_out: dict[str, str] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"left_out": {}} | state)  # one pickled by release 1.0.0 lacks it

    def by_step(self) -> "Table":
        """The root mean squared error of each method at each horizon."""
        return views().by_step(self)


class _Prediction(NamedTuple):
    """Point forecasts and their limits, which are NaN if the method gives none."""

    point: Array
    lower: Array
    upper: Array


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
    values. The `benchmarks` are those of `naive_forecast`; one that the first origin has too few
    values for is left out, with a note. A NaN is a gap, and is not scored.

    MAE is the mean of |error| and RMSE the root of the mean of error². MASE is the MAE after each
    error is divided by the mean of |x_t − x_{t−period}| before its origin.

    >>> rolling_origin([1, 2, 4, 7, 11], {"zero": lambda past: 0}, origins=2).mae["naive"]
    3.5
    """
    line = timeline(x)
    values = line.values
    period = line.period_or(period)
    level = as_level(level)
    own = _as_methods(methods)
    cuts = _cuts(line, steps, origins, every)
    actual = values[cuts[:, None] + np.arange(steps)]
    scored = ~np.isnan(actual)
    if not scored.any():
        raise ValueError("Every value after the origins is a gap, so there is nothing to score.")

    naive, left_out = _benchmarks(values[: cuts[0]], period) if benchmarks or not own else ([], {})
    names = list(dict.fromkeys([*naive, *own]))  # a method of the user's may replace a benchmark
    if not names:
        raise ValueError(f"No method works at the first origin. {left_out['naive']}")

    errors = {name: np.empty(actual.shape) for name in names}
    hits = dict.fromkeys(names, 0.0)  # the values inside the intervals; NaN without intervals
    with progress_bar(origins, "Forecasting", progress) as report:
        for i, n in enumerate(cuts):
            for name in names:
                if name in own:
                    found = _run(name, own[name], line.head(n), steps, level)
                else:
                    benchmark = naive_forecast(values[:n], steps, name, period=period)
                    found = _as_prediction(benchmark, steps, level)
                errors[name][i] = actual[i] - found.point
                inside = (found.lower <= actual[i]) & (actual[i] <= found.upper)
                hits[name] += np.nan if np.isnan(found.lower).any() else inside.sum()
            report(i + 1)

    def mean(scores: Array) -> float:
        return float(scores[scored].mean())

    scales = _mase_scales(values, period, cuts)[:, None]
    return Evaluation(
        origins=cuts,
        errors=errors,
        mae={name: mean(np.abs(e)) for name, e in errors.items()},
        rmse={name: mean(e**2) ** 0.5 for name, e in errors.items()},
        mase={name: mean(np.abs(e) / scales) for name, e in errors.items()},
        coverage={name: float(hits[name] / scored.sum()) for name in names},
        level=level,
        period=period,
        left_out=left_out,
    )


def _as_methods(methods: Any) -> dict[str, Method]:
    """One function, a mapping from names to functions, or None, as such a mapping."""
    if methods is None:
        return {}
    if callable(methods):
        return {"your method": methods}
    if not isinstance(methods, Mapping) or not all(map(callable, methods.values())):
        raise ValueError('methods must be like {"AR(1)": lambda past: fit(past, (1, 0, 0))}.')
    return dict(methods)


def _cuts(line: Timeline, steps: int, origins: int, every: int) -> np.ndarray:
    """The length of the series at each origin."""
    steps = as_count(steps, "steps", 1)
    origins = as_count(origins, "origins", 1)
    every = as_count(every, "every", 1)
    n = len(line.values)
    # A method is given the user's own rows, so an origin cannot follow a hole in the dates.
    lengths = 1 + np.flatnonzero(line.rows >= 0)
    usable = lengths[(lengths >= 3) & (lengths <= n - steps)]
    latest_first = usable[::-every][:origins]
    if len(latest_first) < origins:
        raise ValueError(
            f"These origins and steps hold back the last {steps + every * (origins - 1)} of {n} "
            "values, and at least 3 must come before them."
        )
    if origins * steps > MAX_LENGTH:
        raise ValueError(
            f"{origins:,} origins of {steps:,} steps make {origins * steps:,} forecasts; the limit "
            f"is {MAX_LENGTH:,}. Use fewer origins, further apart."
        )
    return latest_first[::-1]


def _benchmarks(shortest: Array, period: int) -> tuple[list[str], dict[str, str]]:
    """The naive methods that work from the first origin on, and why each of the others does not."""
    names = ["naive", "seasonal naive", "mean", "drift"]
    if period == 1:
        names.remove("seasonal naive")
    left_out = {}
    for name in names:
        try:
            naive_forecast(shortest, 1, name, period=period)
        except ValueError as error:
            left_out[name] = str(error)
    return [name for name in names if name not in left_out], left_out


def _run(name: str, method: Method, past: Any, steps: int, level: float) -> _Prediction:
    try:
        return _as_prediction(method(past.copy()), steps, level)
    except ValueError as error:
        raise ValueError(f"{name} failed on the first {len(past)} values. {error}") from error


def _as_prediction(found: Any, steps: int, level: float) -> _Prediction:
    """From a model, a forecast or plain numbers."""
    if isinstance(found, Forecaster):
        found = found.forecast(steps)
    if isinstance(found, HasInterval):
        point = found.median if isinstance(found, HasMedian) else found.mean
        lower, upper = found.interval(level)
    else:
        point = as_series(np.atleast_1d(found), "The forecast")
        lower = upper = np.full(len(point), np.nan)
    if len(point) < steps:
        raise ValueError(f"It gave {len(point)} forecasts, where steps={steps}.")
    return _Prediction(*(np.asarray(part)[:steps] for part in (point, lower, upper)))


def _mase_scales(x: Array, period: int, cuts: np.ndarray) -> Array:
    """The mean of |x_t − x_{t−period}| before each origin; NaN if there is none, or it is 0."""
    changes = np.full(len(x), np.nan)
    changes[period:] = np.abs(x[period:] - x[:-period])
    total = np.nancumsum(changes)[cuts - 1]
    count = np.cumsum(~np.isnan(changes))[cuts - 1]
    return np.where(total > 0, total, np.nan) / np.maximum(count, 1)
