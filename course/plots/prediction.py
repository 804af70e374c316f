"""A forecast with its prediction interval."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course.base.checks import as_count, as_series
from course.fitting.fitted import Interpolation
from course.fitting.protocols import Forecaster, HasInterval
from course.plots.figure import BLUE, GREY, ORANGE, axes_or_new
from course.plots.time import label_dates, times


def forecast(
    result: Any,
    *,
    steps: int | None = None,
    last: int | None = None,
    level: float = 0.95,
    actual: ArrayLike | None = None,
    ax: Axes | None = None,
    title: str = "",
    ylabel: str = "$x_t$",
    legend: bool = True,
) -> Axes:
    """The forecast or backcast, its interval, and the `last` observations next to it.

    `result` is anything with a `mean` and an `interval`, or with `steps` any model that forecasts.
    By default `last` is five times the steps, and at least 60. `actual` holds the
    values that came true, from the first step on. For `f.interpolate()` it draws the whole
    series, and each gap's value with a bar.
    """
    if isinstance(result, Forecaster) and steps is not None:
        result = result.forecast(steps)
    if not isinstance(result, HasInterval):
        raise ValueError(
            "plots.forecast draws a forecast, such as fit(x, order).forecast(12) or "
            f"model.forecast(x, 12); this is of type {type(result).__name__}."
        )
    mean, (lower, upper) = np.asarray(result.mean), result.interval(level)
    steps = len(mean)
    # A forecast from elsewhere may know neither its series nor its times.
    observed = np.asarray(getattr(result, "observed", ()))
    past = times(getattr(result, "observed_index", np.arange(1, len(observed) + 1)))
    index = getattr(result, "index", len(observed) + np.arange(1, steps + 1))
    future = times(index)
    gaps = isinstance(result, Interpolation)
    last = max(60, 5 * steps) if last is None else as_count(last, "last", 1)
    backcast = not gaps and len(past) > 1 and (future[0] < past[0]) == (past[0] < past[1])
    near = slice(None) if gaps else slice(last) if backcast else slice(-last, None)
    happened = np.zeros(0) if actual is None else as_series(actual, "actual", gaps="keep")[:steps]

    ax = axes_or_new(ax)
    dots: dict[str, Any] = {"marker": "o", "markersize": 3.5 if steps <= 40 else 0}
    ax.plot(past[near], observed[near], color=BLUE, linewidth=1.2, label="observed")
    name = "interpolated" if gaps else "backcast" if backcast else "forecast"
    dots |= {"linestyle": "", "markersize": 3.5} if gaps else {}
    ax.plot(future, mean, color=ORANGE, label=name, **dots)
    interval: dict[str, Any] = {
        "color": ORANGE,
        "alpha": 0.2,
        "label": f"{100 * level:g}% interval",
    }
    if steps > 1 and not gaps:
        ax.fill_between(future, lower, upper, linewidth=0, **interval)
    else:
        ax.vlines(future, lower, upper, linewidth=6, **interval)
    if happened.size:
        style = "x" if gaps else "x:"
        ax.plot(future[: len(happened)], happened, style, color=GREY, markersize=4, label="actual")

    if future.dtype.kind in "iu":
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    label_dates(ax)
    # An index's name is the user's text: a dollar sign in it is not mathematics.
    name = str(getattr(index, "name", None) or "").replace("$", r"\$")
    ax.set(xlabel=name or "time $t$", ylabel=ylabel, title=title)
    if legend:
        # Make room above the data, in a way that lets lines drawn later widen the axes further.
        box, wide = ax.dataLim, ax.get_position().width > 0.6
        ax.update_datalim([(box.x0, box.y1 + (0.18 if wide else 0.35) * box.height)])
        ax.autoscale_view()
        ax.legend(frameon=False, loc="upper left", ncols=4 if wide else 2, borderaxespad=0.1)
    return ax
