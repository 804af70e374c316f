"""`auto_forecast`: the plain mean of a few forecasts that go wrong in different ways."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count
from course.base.distributions import normal_quantile
from course.base.limits import MAX_STEPS
from course.fitting.automatic import AutoFit, auto_fit
from course.fitting.smoothing import LONGEST_SEASON, LONGEST_SERIES, ETSFit, ets
from course.inference.box_cox import BackTransformed
from course.inference.components import require_cycles
from course.inference.loess import stl
from course.inference.naive import naive_forecast
from course.theory.forecast import Forecast


@dataclass(frozen=True, repr=False, eq=False)
class Combination(Forecast):
    """The mean of the forecasts in `members`, which have equal weights. `notes` describe them.

    `arima` is the result of `auto_fit`, with its choices and their reasons.
    The interval need not be symmetric, and `se` is that of a normal 95% interval as wide.
    """

    members: dict[str, Forecast | BackTransformed] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    arima: AutoFit | None = None

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The members' mean reach below and above their forecasts, widened by their disagreement.

        On each side it is √(reach² + z² v), with v the variance of the members' forecasts.
        """
        lower, upper = np.mean([member.interval(level) for member in self.members.values()], axis=0)
        points = [member.median for member in self.members.values()]
        doubt = normal_quantile((1 + level) / 2) * np.std(points, axis=0)
        centre = np.mean(points, axis=0)
        below, above = np.hypot(centre - lower, doubt), np.hypot(upper - centre, doubt)
        return self.mean - below, self.mean + above


def weighted_smoothing(chosen: ETSFit, steps: int) -> Forecast:
    """The forecasts of all that `ets` tried, averaged with Akaike's weights exp(−AICc/2)."""
    fits = [fit for fit in chosen.candidates.values() if fit.aicc < chosen.aicc + 12]
    weights = np.exp([(chosen.aicc - fit.aicc) / 2 for fit in fits])
    forecasts = [fit.forecast(steps) for fit in fits]
    mean = np.average([found.mean for found in forecasts], axis=0, weights=weights)
    se = np.average([found.se for found in forecasts], axis=0, weights=weights)
    return replace(forecasts[0], mean=mean, se=se)


def theta_forecast(values: Array, steps: int, period: int) -> Forecast:
    """Simple smoothing, with a drift of half the slope of the least squares line.

    That is the theta method, as Hyndman & Billah (2003) write it. STL takes a season out first,
    from the logarithms if there are any, and its last cycle is put back.
    """
    if period == 1:
        return _half_drift(values, steps)
    multiplies = np.nanmin(values) > 0
    season = stl(np.log(values) if multiplies else values, period).season
    coming = np.resize(season[-period:], steps)
    if not multiplies:
        found = _half_drift(values - season, steps)
        return replace(found, mean=found.mean + coming)
    found = _half_drift(values / np.exp(season), steps)
    return replace(found, mean=found.mean * np.exp(coming), se=found.se * np.exp(coming))


def _half_drift(values: Array, steps: int) -> Forecast:
    if np.nanmin(values) == np.nanmax(values):  # the series was its season and nothing else
        return naive_forecast(values, steps)
    seen = np.flatnonzero(~np.isnan(values))
    slope = np.polyfit(seen, values[seen], 1)[0]
    smoothed = ets(values, "A,N,N")
    found = smoothed.forecast(steps)
    # The smoothed level trails a trend by Σ (1 − α)^j steps, which the drift makes up first.
    trailing = (1 - (1 - smoothed.alpha) ** seen.size) / smoothed.alpha
    unseen = values.size - 1 - seen[-1]
    return replace(found, mean=found.mean + slope / 2 * (trailing + unseen + np.arange(steps)))


def auto_forecast(
    x: ArrayLike, steps: int, period: int | None = None, *, progress: bool = True
) -> Combination:
    """The mean of the forecasts of `auto_fit`, `ets` and the theta method. NaN is a gap.

    A series with no season that `auto_fit` differences also gets the random walk with drift. A
    transformed forecast enters by its median. `period` is by default that of the dates.

    >>> from course import data
    >>> list(auto_forecast(data.airline(), 12).members)
    ['ARIMA', 'ETS', 'theta']
    """
    line = timeline(x, at_least=10)
    values, steps = line.values, as_count(steps, "steps", 1, MAX_STEPS)
    as_count(values.size, "The length of the series", 10, LONGEST_SERIES)
    times = {"index": line.future(steps), "observed": values, "observed_index": line.index}
    arima = auto_fit(line.series, period, progress=progress)
    period = int(arima.choices["period"].value)

    scale = {1.0: "", 0.5: " of the square roots", 0.0: " of the logarithms"}[arima.lam]
    notes = [f"ARIMA: {arima.fit.name}{scale}, from auto_fit."]
    try:
        require_cycles(values, period)
    except ValueError as reason:
        if period > 1:
            notes.append(f"The other members have no season. {reason}")
        period = 1
    simple = {}
    if period <= LONGEST_SEASON:  # without the season, ETS would only spoil the mean
        smoothing = ets(values, period=period)
        simple["ETS"] = weighted_smoothing(smoothing, steps)
        notes.append(f"ETS: the models of ets, weighted by AICc; the best is {smoothing.name}.")
    simple["theta"] = theta_forecast(values, steps, period)
    notes.append("theta: simple smoothing, with half of the overall slope.")
    if period == 1 and arima.fit.order[1] > 0:
        simple["drift"] = naive_forecast(values, steps, "drift")
        notes.append("drift: the line through the first and last values.")
    members = {"ARIMA": arima.forecast(steps)}
    members |= {name: replace(found, **times) for name, found in simple.items()}

    mean = np.mean([member.median for member in members.values()], axis=0)
    found = Combination(
        mean, np.zeros(steps), **times, members=members, notes=tuple(notes), arima=arima
    )
    lower, upper = found.interval(0.95)
    return replace(found, se=(upper - lower) / (2 * normal_quantile(0.975)))
