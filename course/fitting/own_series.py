"""`analyse`: fit a series, check the fit, try other models if it fails, and test the forecasts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.shown import Shown
from course.fitting.automatic import AutoFit, auto_fit
from course.fitting.diagnostics import diagnose
from course.fitting.evaluation import Evaluation, rolling_origin
from course.fitting.request import CannotFit
from course.inference.box_cox import BackTransformed
from course.inference.sample import sample_acf
from course.regressors import seasons, trend
from course.theory.forecast import Forecast

LEAST_VALUES = 16
"""Observed values: so a series of 20 may have four gaps."""

LEVEL = 0.01
"""Ljung–Box fails a model only below this, since a long real series seldom fits one exactly."""

WORSE = 1.1
"""A model that passes replaces the first unless its RMSE is more than this many times as large."""

NARROW = 0.8
"""95% intervals that covered less than this are reported as too narrow."""

OUTLIER = 4
"""A standardised residual beyond this is reported."""

LONGEST_AR = 14
MOST_DUMMIES = 24
CHOICES = ("lam", "d", "D", "p", "q", "P", "Q", "mean")


class Remedy(Enum):
    """How a model differs from the one that `auto_fit` chooses alone."""

    NONE = auto()
    FIXED_SEASON = auto()
    LONGER_AR = auto()
    DETERMINISTIC_TREND = auto()


class Finding(Enum):
    """What a conclusion has to admit."""

    UNTESTED = auto()
    BEATEN = auto()
    NARROW_INTERVALS = auto()
    CORRELATION_LEFT = auto()
    OUTLIER = auto()
    NEGATIVE_LIMIT = auto()


class Plan(NamedTuple):
    """The arguments of `rolling_origin` for a series of some length."""

    steps: int
    origins: int
    every: int


def plan(n: int) -> Plan:
    """Six origins within the last third of n values, each forecasting up to 12 steps.

    >>> plan(192), plan(24)
    (Plan(steps=12, origins=6, every=10), Plan(steps=4, origins=6, every=1))
    """
    steps = min(12, n // 6)
    every = (n // 3 - steps) // 5
    return Plan(steps, 6, max(1, min(every, steps)))


@dataclass(frozen=True, eq=False)
class Attempt:
    """A `model` from `auto_fit` with these `options`, its Ljung–Box `p_value`, and its `scores`.

    `scores` is None if the model was not tested, or could not be fitted at the early origins.
    """

    remedy: Remedy
    options: dict[str, Any]
    model: AutoFit
    p_value: float
    scores: Evaluation | None = None

    @property
    def passes(self) -> bool:
        """Whether Ljung–Box has no serious objection."""
        return self.p_value >= LEVEL


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Shown):
    """Each of the `attempts` at a series, and the `chosen` one. It prints its conclusion."""

    line: Timeline
    attempts: tuple[Attempt, ...]
    chosen: Attempt

    @property
    def model(self) -> AutoFit:
        """The chosen model, fitted to all the values."""
        return self.chosen.model

    @property
    def scores(self) -> Evaluation | None:
        """Its record, as the method "model", beside the benchmarks'."""
        return self.chosen.scores

    @property
    def horizon(self) -> int:
        """The number of steps ahead that were tested."""
        return plan(len(self.line.values)).steps

    def forecast(self, steps: int | None = None) -> Forecast | BackTransformed:
        """The chosen model's forecast on the scale of the series, by default to the `horizon`."""
        return self.model.forecast(self.horizon if steps is None else steps)

    @property
    def best_benchmark(self) -> str | None:
        """The naive method with the least RMSE."""
        if self.scores is None:
            return None
        rivals = {name: rmse for name, rmse in self.scores.rmse.items() if name != "model"}
        return min(rivals, key=rivals.__getitem__, default=None)

    @property
    def outliers(self) -> np.ndarray:
        """The positions of the values whose residuals are beyond ±4, the largest first."""
        size = np.abs(np.asarray(diagnose(self.model).residuals))
        found = np.flatnonzero(size > OUTLIER)
        lost_to_differences = len(self.line.values) - len(size)
        return found[np.argsort(-size[found])] + lost_to_differences

    @property
    def findings(self) -> list[Finding]:
        """Everything that counts against the forecast."""
        found = []
        scores, rival = self.scores, self.best_benchmark
        if scores is None or rival is None:
            found.append(Finding.UNTESTED)
        else:
            if scores.rmse["model"] > scores.rmse[rival]:
                found.append(Finding.BEATEN)
            if scores.coverage["model"] < NARROW:
                found.append(Finding.NARROW_INTERVALS)
        if not self.chosen.passes:
            found.append(Finding.CORRELATION_LEFT)
        if len(self.outliers):
            found.append(Finding.OUTLIER)
        lower, _ = self.forecast().interval()
        if np.nanmin(self.line.values) >= 0 and np.min(lower) < 0:
            found.append(Finding.NEGATIVE_LIMIT)
        return found


def analyse(
    x: ArrayLike, period: int | None = None, *, progress: bool = True, **choices: Any
) -> Analysis:
    """Model a series, and say what can be claimed. NaN is a gap; 16 values must be observed.

    It starts from `auto_fit`, which takes the `period` and the `choices` (lam, d, D, p, q, P, Q,
    mean). If Ljung–Box rejects that model at 1%, it tries a fixed season, a longer autoregression
    and a deterministic trend, and takes the first that passes and forecasts about as well. It never
    drops data. The forecasts are tested by a rolling origin, with every choice made afresh.

    >>> from course import data
    >>> found = analyse(data.airline())
    >>> found.model.fit.name, found.findings
    ('ARIMA(0,1,1)×(0,1,1)₁₂', [])
    """
    if unknown := [name for name in choices if name not in CHOICES]:
        raise ValueError(f"analyse takes period, {', '.join(CHOICES)}; not {unknown[0]}.")
    line = timeline(x, at_least=LEAST_VALUES)
    period = line.period if period is None else period
    given = {name: value for name, value in choices.items() if value is not None}

    first = _tested(line, period, _attempt(line, period, Remedy.NONE, given), progress)
    attempts = [first]
    if not first.passes:
        for remedy, options in _remedies(first.model, period):
            if any(options[name] != given[name] for name in options.keys() & given.keys()):
                continue
            try:
                other = _attempt(line, period, remedy, options | given)
            except CannotFit:
                continue
            if other.passes:
                other = _tested(line, period, other, progress)
            attempts.append(other)
            if other.passes and _forecasts_as_well(other, first):
                return Analysis(line, tuple(attempts), other)
    return Analysis(line, tuple(attempts), first)


def _attempt(line: Timeline, period: int, remedy: Remedy, options: dict[str, Any]) -> Attempt:
    own_period = None if period == line.period else period  # so that its reason is the dates
    model = auto_fit(line.series, own_period, progress=False, **options)
    return Attempt(remedy, options, model, diagnose(model).ljung_box.p_value)


def _remedies(first: AutoFit, period: int) -> Iterator[tuple[Remedy, dict[str, Any]]]:
    """The options of `auto_fit` for each other model that the series is long enough for."""
    n = first.fit.n
    fixed_season: dict[str, Any] = {"D": 0, "P": 0, "Q": 0}
    dummies = [seasons(period)] if 1 < period <= min(MOST_DUMMIES, n / 3) else []
    if dummies:
        yield Remedy.FIXED_SEASON, fixed_season | {"regressors": dummies}

    # Reach the lag at which most correlation is left, beyond the orders that auto_fit tries.
    if (longest := min(LONGEST_AR, n // 5)) >= 3:
        rho = sample_acf(first.fit.residuals, longest, gaps="keep")
        lag = 1 + int(np.nanargmax(np.abs(rho[1:])))
        yield Remedy.LONGER_AR, {"p": max(3, lag), "q": 0}

    line_alone = {"d": 0, "regressors": [trend(), *dummies]}
    yield Remedy.DETERMINISTIC_TREND, (fixed_season if dummies else {}) | line_alone


def _tested(line: Timeline, period: int, attempt: Attempt, progress: bool) -> Attempt:
    """The attempt with its scores, if the early part of the series can be fitted as well."""
    method = partial(auto_fit, period=period, progress=False, **attempt.options)
    design = plan(len(line.values))._asdict()
    try:
        scores = rolling_origin(
            line.series, {"model": method}, **design, period=period, progress=progress
        )
    except ValueError:  # the early part is constant, mostly gaps, or too short for the options
        return attempt
    return replace(attempt, scores=scores)


def _forecasts_as_well(other: Attempt, first: Attempt) -> bool:
    if first.scores is None or other.scores is None:
        return first.scores is None
    return other.scores.rmse["model"] <= WORSE * first.scores.rmse["model"]
