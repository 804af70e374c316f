"""Rules of thumb for what makes a series stationary.

Each `choose_` rule takes NaN as a gap, and returns its choice with the reason in words.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import calendar_period
from course.base.checks import Array, as_count, as_series
from course.display import reasons
from course.inference.box_cox import box_cox
from course.inference.sample import standardised
from course.inference.unit_roots import (
    DICKEY_FULLER_5_PERCENT,
    KPSS_5_PERCENT,
    dickey_fuller,
    kpss,
    regress,
)

STRONG_SEASON = 0.64
"""The strength above which R's `nsdiffs` takes a seasonal difference."""


def _by_season(y: Array, period: int) -> list[Array]:
    """The observed values of each season."""
    return [season[~np.isnan(season)] for season in (y[k::period] for k in range(period))]


def choose_lam(x: ArrayLike, period: int = 1) -> tuple[float, str]:
    """1, ½ or 0, whichever is nearest 1 − b, if a block's spread grows like its mean to the b.

    A block is one period, or ten values where there is no season.
    """
    from scipy.stats import linregress

    x, block = as_series(x, gaps="keep"), period if period > 1 else 10
    if np.nanmin(x) < 0:
        return 1, reasons.NEGATIVE
    blocks = np.ma.masked_invalid(x[x.size % block :].reshape(-1, block))
    blocks = blocks[(blocks.count(axis=1) > block / 2) & (blocks.std(axis=1).filled(0) > 0)]
    level, spread = blocks.mean(axis=1).data, blocks.std(axis=1).data
    if len(blocks) < 4 or np.max(level) < 1.5 * np.min(level):
        return 1, reasons.FLAT
    line = linregress(np.log(level), np.log(spread))
    if line.slope < max(0.25, 2 * line.stderr):
        return 1, reasons.STEADY
    return 0 if line.slope > 0.75 and np.nanmin(x) > 0 else 0.5, reasons.GROWS.format(line.slope)


def choose_period(y: ArrayLike, candidate: int) -> tuple[int, str]:
    """`candidate` if a Kruskal–Wallis test at 1% finds that the changes depend on the season."""
    from scipy.stats import kruskal

    if candidate == 1:
        return 1, reasons.NO_CALENDAR
    changes = _by_season(np.diff(as_series(y, gaps="keep")), candidate)
    if min(map(len, changes)) < 2 or np.ptp(np.concatenate(changes)) == 0:
        return 1, reasons.FEW_CYCLES.format(candidate)
    if kruskal(*changes).pvalue > 0.01:
        return 1, reasons.NO_PATTERN.format(candidate)
    return candidate, reasons.PATTERN.format(candidate)


def choose_seasonal_d(y: ArrayLike, period: int) -> tuple[int, str]:
    """D = 1 if the season's strength, 1 − Var(remainder)/Var(season + remainder), is above 0.64.

    The trend is the centred average over one period, and the season is the mean of what is left.
    """
    y = as_series(y, gaps="keep")
    if period == 1 or y.size < 2 * period:
        return 0, reasons.NO_SEASON if period == 1 else reasons.FEW_CYCLES.format(period)
    window = np.convolve(np.ones(period), [1] if period % 2 else [0.5, 0.5]) / period
    t, seen = np.arange(y.size), ~np.isnan(y)
    trend = np.convolve(np.interp(t, t[seen], y[seen]), window, "valid")
    seasons = [s for s in _by_season(y[period // 2 :][: trend.size] - trend, period) if s.size > 1]
    if 2 * len(seasons) < period:
        return 0, reasons.FEW_CYCLES.format(period)
    total, remainder = (np.var(np.concatenate([s - k * s.mean() for s in seasons])) for k in (0, 1))
    strength = 1 - remainder / total if total > 1e-20 * np.nanmean(y**2) else 0
    return int(strength > STRONG_SEASON), reasons.for_seasonal_d(strength, STRONG_SEASON)


def choose_d(
    y: ArrayLike, period: int = 1, seasonal_d: int = 0, most: int = 2, eager: bool = False
) -> tuple[int, str]:
    """Difference, up to `most` times, while `kpss` rejects stationarity.

    KPSS also rejects many stationary series with a long memory, so stop if `dickey_fuller` rejects
    a unit root. The season goes first: by `seasonal_d` differences, or else by removing its means.

    For forecasting, a needless difference costs less than a missing one. So the `eager` rule is
    that of R's `ndiffs`, KPSS with only 3√n/13 lags, and heeds Dickey–Fuller only with 200 values
    or more and no seasonal difference.
    """
    y, d, tests = as_series(y, gaps="keep"), 0, []
    noise = 1e-10 * np.nanstd(y)
    for _ in range(seasonal_d):
        y = y[period:] - y[:-period]
    while d < most and np.sum(seen := ~np.isnan(y)) > 8:
        position = np.flatnonzero(seen) % (1 if seasonal_d else period)
        w = y[seen] - np.bincount(position, y[seen])[position] / np.bincount(position)[position]
        if w.std() <= noise:
            break
        tests.append([kpss(w, int(3 * w.size**0.5 / 13) if eager else "auto"), 0])
        with suppress(ValueError):  # an exact trend leaves no noise for a t-ratio
            tests[-1][1] = 0 if eager and (seasonal_d or w.size < 200) else dickey_fuller(w, "auto")
        if tests[-1][0] <= KPSS_5_PERCENT or tests[-1][1] < DICKEY_FULLER_5_PERCENT:
            break
        y, d = np.diff(y), d + 1
    return d, reasons.for_d(tests, KPSS_5_PERCENT, DICKEY_FULLER_5_PERCENT)


@dataclass(frozen=True, repr=False)
class Preparation(reasons.PreparationView):
    """The Box–Cox `lam`, the season's `period` (1 for none) and `d`, with the reason for each."""

    lam: float
    period: int
    d: int
    reasons: tuple[str, str, str]


def suggest_preparation(
    x: Any, lam: float | None = None, period: int | None = None, d: int | None = None
) -> Preparation:
    """Rules of thumb for whichever of `lam`, `period` and `d` is left as None. NaN is a gap.

    λ is 1, ½ or 0, whichever is nearest to 1 − b when the standard deviation of a block grows
    clearly like its mean to the power b. The period is that of the pandas index's calendar (12 for
    months), if a Kruskal–Wallis test at 1% finds that the changes depend on the season. d is 1
    if `kpss` rejects stationarity and `dickey_fuller` does not reject a unit root, and otherwise 0.
    A plot can overrule all three.

    >>> from course import data
    >>> steps = suggest_preparation(data.airline())
    >>> steps.lam, steps.period, steps.d
    (0, 12, 1)
    """
    y, cycle = as_series(x, at_least=16, gaps="keep"), calendar_period(x, period)
    regress(standardised(y[seen := ~np.isnan(y)], 16), True)  # refuses a series with no noise
    lam, why_lam = choose_lam(y, cycle) if lam is None else (lam, reasons.GIVEN)
    y[seen] = box_cox(np.where(seen, y, 1), lam)[seen]
    period, why_period = choose_period(y, cycle) if period is None else (period, reasons.GIVEN)
    d, why_d = choose_d(y, period, most=1) if d is None else (as_count(d, "d"), reasons.GIVEN)
    return Preparation(lam, period, d, (why_lam, why_period, why_d))
