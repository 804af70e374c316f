"""Fit the local level model by maximum likelihood (chapter 18).

Every pair of variances can be written Q = α²σ² and R = (1 − α)σ², with α from 0 to 1. Then α is the
gain at which the filter settles, and σ² the variance of its errors there. As in chapter 8 the best
σ² has a formula, which leaves a search over α alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count, require_varying
from course.base.shown import Shown
from course.engine.minimise import minimise
from course.fitting.protocols import Standardised
from course.theory.forecast import MAX_STEPS, Forecast
from course.theory.local_level import filter_level, smooth_level

MAX_LENGTH = 100_000
STARTS = np.linspace(0, 1, 31) ** 2
"""The values of α to try first. They crowd near 0, where the likelihood may have a second peak."""


@dataclass(frozen=True, repr=False, eq=False)
class LocalLevel(Shown):
    """A random walk with steps of `level_variance`, seen through noise of `noise_variance`.

    `filtered` is the level given the values so far, and `smoothed` given them all; each has its
    standard error. `residuals` are the one-step errors, and `loglik` is that of the values after
    the first. The filter settles into exponential smoothing with the weight `alpha`.
    """

    level_variance: float
    noise_variance: float
    alpha: float
    loglik: float
    filtered: Any
    filtered_se: Any
    smoothed: Any
    smoothed_se: Any
    residuals: Any
    residual_se: Array
    line: Timeline

    def forecast(self, steps: int = 1) -> Forecast:
        """The last filtered level at every step h, with the mean squared error C_n + hQ + R."""
        h = np.arange(1, as_count(steps, "steps", 1, MAX_STEPS) + 1)
        m = np.asarray(self.filtered)[-1]
        C = np.asarray(self.filtered_se)[-1] ** 2
        se = np.sqrt(C + h * self.level_variance + self.noise_variance)
        line = self.line
        return Forecast(np.full(len(h), m), se, line.future(len(h)), line.values, line.index)

    def standardised(self) -> Standardised:
        """The errors over their standard deviations, for `diagnose`."""
        first = int(np.isfinite(self.residual_se).argmax())
        values = (np.asarray(self.residuals) / self.residual_se)[first:]
        return Standardised(self.line.like(values, first), fitted=1, period=self.line.period)


def profile_loglik(x: Array, alpha: Array) -> tuple[Array, Array]:
    """For each α, the log-likelihood at the best σ², and that σ² = (1/n) Σ u_t²/r_t."""
    predicted, _ = filter_level(x, Q=alpha**2, R=1 - alpha)
    counted = np.flatnonzero(~np.isnan(x))[1:]  # the first value only starts the filter
    u = x[counted, None] - predicted.mean[counted]
    r = predicted.variance[counted] + 1 - alpha
    sigma2 = np.mean(u**2 / r, axis=0)
    loglik = -np.sum(np.log(2 * np.pi * sigma2 * r) + 1, axis=0) / 2
    return loglik, sigma2


def _best_alpha(x: Array) -> float:
    standard = (x - np.nanmean(x)) / np.nanstd(x)

    def height(points: Array) -> Array:
        return -profile_loglik(standard, points[:, 0])[0]

    start = STARTS[height(STARTS[:, None]).argmin()]
    return float(minimise(height, [start], [(0, 1)], vectorised=True, tolerance=1e-14).point[0])


def local_level(x: ArrayLike) -> LocalLevel:
    """Fit X_t = L_t + e_t, where the level L_t is a random walk. NaN is a gap.

    >>> from course import data
    >>> nile = local_level(data.nile())
    >>> round(nile.noise_variance), round(nile.level_variance)
    (15099, 1469)
    """
    line = timeline(x, at_least=4)
    values = line.values
    as_count(len(values), "The length of the series", 4, MAX_LENGTH)
    require_varying(values)

    alpha = _best_alpha(values)
    [loglik], [sigma2] = profile_loglik(values, np.array([alpha]))
    Q = alpha**2 * sigma2
    R = (1 - alpha) * sigma2

    predicted, updated = filter_level(values, Q, R)
    smoothed = smooth_level(updated, Q)
    return LocalLevel(
        level_variance=float(Q),
        noise_variance=float(R),
        alpha=alpha,
        loglik=float(loglik),
        filtered=line.like(np.where(np.isfinite(updated.variance), updated.mean, np.nan)),
        filtered_se=line.like(np.sqrt(updated.variance)),
        smoothed=line.like(smoothed.mean),
        smoothed_se=line.like(np.sqrt(smoothed.variance)),
        residuals=line.like(
            np.where(np.isfinite(predicted.variance), values - predicted.mean, np.nan)
        ),
        residual_se=np.sqrt(predicted.variance + R),
        line=line,
    )
