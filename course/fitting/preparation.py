"""Rules of thumb for what makes a series stationary.

Each `choose_` rule takes NaN as a gap, and returns its choice with the reason in words.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count, as_series
from course.base.distributions import f_tail
from course.base.shown import Shown
from course.inference.box_cox import box_cox
from course.inference.components import moving_average
from course.inference.decomposition import less_season_means
from course.inference.noise_tests import kruskal_wallis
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


class Choice(NamedTuple):
    """A value, and the reason for it. The reason is only ever shown."""

    value: Any
    why: str


def given(value: Any) -> Choice:
    """A choice that the user made."""
    return Choice(value, "your choice")


def _by_season(y: Array, period: int) -> list[Array]:
    """The observed values of each season."""
    seasons = [y[k::period] for k in range(period)]
    return [season[~np.isnan(season)] for season in seasons]


def choose_lam(x: ArrayLike, period: int = 1) -> Choice:
    """1, ½ or 0, whichever is nearest 1 − b, if a block's spread grows like its mean to the b.

    A block is one period, or ten values where there is no season.
    """
    x = as_series(x, gaps="keep")
    if np.nanmin(x) < 0:
        return Choice(1, "there are negative values")
    level, spread = _blocks(x, period if period > 1 else 10)
    if len(level) < 4 or level.max() < 1.5 * level.min():
        return Choice(1, "too little change of level to tell")
    b, se = _slope(np.log(level), np.log(spread))
    if b < max(0.25, 2 * se):
        return Choice(1, "the spread does not clearly grow with the level")
    lam = 0 if b > 0.75 and np.nanmin(x) > 0 else 0.5
    return Choice(lam, f"the spread grows like the level to the power {b:.1f}")


def _blocks(x: Array, size: int) -> tuple[Array, Array]:
    """The mean and the standard deviation of each block that varies and is mostly observed."""
    blocks = x[len(x) % size :].reshape(-1, size)
    blocks = blocks[np.sum(~np.isnan(blocks), axis=1) > size / 2]
    level = np.nanmean(blocks, axis=1)
    spread = np.nanstd(blocks, axis=1)
    return level[spread > 0], spread[spread > 0]


def _slope(u: Array, v: Array) -> tuple[float, float]:
    """The slope of the least-squares line of v on u, and its standard error."""
    u = u - u.mean()
    v = v - v.mean()
    b = u @ v / (u @ u)
    sigma2 = np.sum((v - b * u) ** 2) / (len(u) - 2)
    return b, np.sqrt(sigma2 / (u @ u))


def choose_period(y: ArrayLike, candidate: int) -> Choice:
    """`candidate` if a Kruskal–Wallis test at 1% finds that the changes depend on the season."""
    if candidate == 1:
        return Choice(1, "no calendar suggests one")
    changes = _by_season(np.diff(as_series(y, gaps="keep")), candidate)
    if min(map(len, changes)) < 2 or np.ptp(np.concatenate(changes)) == 0:
        return Choice(1, f"too few cycles of {candidate} to tell")
    if kruskal_wallis(changes).p_value > 0.01:
        return Choice(1, f"no clear pattern repeats every {candidate} steps")
    return Choice(candidate, f"the changes repeat a pattern every {candidate} steps")


def choose_seasonal_d(y: ArrayLike, period: int) -> Choice:
    """D = 1 if the season's strength, 1 − Var(remainder)/Var(season + remainder), is above 0.64.

    The trend is the centred average over one period, and the season is the mean of what is left.
    That average loses a cycle, so with fewer than three the trend is a straight line.
    """
    y = as_series(y, gaps="keep")
    if period == 1:
        return Choice(0, "there is no season")
    too_few = Choice(0, f"too few cycles of {period} to tell")
    if len(y) < 2 * period:
        return too_few
    strength = _strength_about_average(y, period) if len(y) >= 3 * period else None
    if strength is None:
        strength = _strength_about_line(y, period)
    if strength is None:
        return too_few
    found = f"the season explains {strength:.0%} of the variance about the trend"
    if strength > STRONG_SEASON:
        return Choice(1, f"{found}, above {STRONG_SEASON:.0%}")
    return Choice(0, f"{found}, not above {STRONG_SEASON:.0%}")


def _is_rounding(variance: float, y: Array) -> bool:
    """Whether a variance is so small beside the values y that it is only their rounding error."""
    return bool(variance <= 1e-26 * np.nanmean(y**2))


def _strength_about_average(y: Array, period: int) -> float | None:
    """The strength about a moving average; None if that leaves most seasons with one value."""
    t = np.arange(len(y))
    seen = ~np.isnan(y)
    bridged = np.interp(t, t[seen], y[seen])
    detrended = y - moving_average(bridged, period)

    seasons = [season for season in _by_season(detrended, period) if len(season) > 1]
    if len(seasons) < period / 2:
        return None
    total = float(np.var(np.concatenate(seasons)))
    remainder = np.var(np.concatenate([season - season.mean() for season in seasons]))
    return 0.0 if _is_rounding(total, y) else float(1 - remainder / total)


def _strength_about_line(y: Array, period: int) -> float | None:
    """The strength about a straight line; None if so few values could show it by chance.

    Each variance is divided by its degrees of freedom, since a mean of two values fits much noise.
    """
    t = np.flatnonzero(~np.isnan(y))
    position = t % period
    seasons = len(np.unique(position))
    df = len(t) - seasons - 1
    if seasons < 2 or df < seasons / 2:
        return None

    def sum_of_squares(group: np.ndarray) -> float:
        """What is left of y by one slope, and a level for each group."""
        u = less_season_means(t.astype(float), group)
        v = less_season_means(y[t], group)
        return float(np.sum((v - u * (u @ v) / (u @ u)) ** 2))

    without = sum_of_squares(np.zeros_like(t))
    within = sum_of_squares(position)
    if _is_rounding(without / len(t), y):
        return 0.0
    strength = max(0.0, 1 - (within / df) / (without / (len(t) - 2)))
    F = (without - within) / (seasons - 1) / (within / df) if within else np.inf
    is_doubtful = strength > STRONG_SEASON and f_tail(F, seasons - 1, df) > 0.01
    return None if is_doubtful else strength


def choose_d(
    y: ArrayLike, period: int = 1, seasonal_d: int = 0, most: int = 2, eager: bool = False
) -> Choice:
    """Difference, up to `most` times, while `kpss` rejects stationarity.

    KPSS also rejects many stationary series with a long memory, so stop if `dickey_fuller` rejects
    a unit root. The season goes first: by `seasonal_d` differences, or else by removing its means.

    For forecasting, a needless difference costs less than a missing one. So the `eager` rule is
    that of R's `ndiffs`, KPSS with only 3√n/13 lags, and heeds Dickey–Fuller only with 200 values
    or more and no seasonal difference.
    """
    y = as_series(y, gaps="keep")
    negligible = 1e-10 * np.nanstd(y)
    for _ in range(seasonal_d):
        y = y[period:] - y[:-period]
    if seasonal_d:
        period = 1  # no season is left

    d = 0
    reasons = []
    while d < most:
        t = np.flatnonzero(~np.isnan(y))
        if len(t) <= 8:
            break
        w = less_season_means(y[t], t % period)
        if w.std() <= negligible:
            break
        if eager:
            lags = int(3 * np.sqrt(len(w)) / 13)
            stationary = _stationarity(w, lags, len(w) >= 200 and not seasonal_d)
        else:
            stationary = _stationarity(w, "auto", heed_dickey_fuller=True)
        reasons.append(stationary.why)
        if stationary.value:
            break
        y = np.diff(y)
        d += 1
    return Choice(d, "; after a difference, ".join(reasons) or "too little is left to test")


def _stationarity(w: Array, kpss_lags: int | str, heed_dickey_fuller: bool) -> Choice:
    """Whether the tests let w pass as stationary."""
    statistic = kpss(w, kpss_lags)
    if statistic <= KPSS_5_PERCENT:
        return Choice(True, f"KPSS ({statistic:.2f}) does not reject stationarity")
    if heed_dickey_fuller:
        try:
            ratio = dickey_fuller(w, "auto")
        except ValueError:  # an exact trend leaves no noise for a t-ratio
            ratio = 0.0
        if ratio < DICKEY_FULLER_5_PERCENT:
            return Choice(True, f"Dickey–Fuller ({ratio:.2f}) rejects a unit root")
    return Choice(False, f"KPSS ({statistic:.2f}) rejects stationarity")


@dataclass(frozen=True, repr=False)
class Preparation(Shown):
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
    line = timeline(x, at_least=16)
    cycle = line.period_or(period)
    seen = line.values[~np.isnan(line.values)]
    regress(standardised(seen, 16), trend=True)  # refuses a series with no noise

    power = choose_lam(line.values, cycle) if lam is None else given(lam)
    y = box_cox(line.values, power.value)
    season = choose_period(y, cycle) if period is None else given(period)
    differences = choose_d(y, season.value, most=1) if d is None else given(as_count(d, "d"))
    reasons = power.why, season.why, differences.why
    return Preparation(power.value, season.value, differences.value, reasons)
