"""The classical decomposition X_t = m_t + s_t + Y_t, fitted by least squares."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import keep_index, timeline
from course.base.checks import Array, as_count
from course.base.shown import Shown
from course.theory.forecast import Forecast


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(Shown):
    """`trend` + `season` + `remainder` is the series; each keeps its pandas index.

    `effects` is one period of the season, from the first observation on, and sums to zero.
    `polynomial` is the trend as a function of t, which is 1 at the first observation.
    """

    trend: Any
    season: Any
    remainder: Any
    effects: Array
    polynomial: Any

    def restore(self, forecast: Forecast) -> Forecast:
        """A forecast of the remainder with the trend and season, continued, added back.

        Its standard errors are unchanged: they treat the trend and season as known.
        """
        if not isinstance(forecast, Forecast) or not np.array_equal(
            forecast.observed, self.remainder
        ):
            raise ValueError("restore takes a forecast made from this decomposition's .remainder.")
        observed = np.asarray(self.trend + self.season + self.remainder)
        t = len(self.remainder) + np.arange(1, len(forecast.mean) + 1)
        known = self.polynomial(t) + self.effects[(t - 1) % self.effects.size]
        return replace(forecast, mean=forecast.mean + known, observed=observed)


def season_means(y: Array, position: np.ndarray) -> Array:
    """The mean of y in each season, where y[t] is in the season position[t]; 0 in an empty one."""
    return np.bincount(position, y) / np.maximum(np.bincount(position), 1)


def less_season_means(y: Array, position: np.ndarray) -> Array:
    """Each value less the mean of its own season."""
    return y - season_means(y, position)[position]


def decompose(x: ArrayLike, degree: int = 1, period: int = 1) -> Decomposition:
    """Fit a polynomial trend m_t and a season with s_{t+period} = s_t together, and remove them.

    `degree=0` removes only a constant, and `period=1` no season.

    >>> parts = decompose([2, 1, 4, 3, 6, 5], degree=1, period=2)
    >>> parts.trend, parts.effects
    (array([1., 2., 3., 4., 5., 6.]), array([ 1., -1.]))
    """
    degree = as_count(degree, "degree", 0, 6)
    period = as_count(period, "period", 1)
    values = timeline(x, None, at_least=max(2 * period, period + degree + 1)).values
    n = len(values)
    position = np.arange(n) % period
    u = np.arange(1, n + 1) / n  # time, rescaled so that its powers stay at most 1
    powers = np.vander(u, degree + 1, increasing=True)

    # Regressing on one indicator a season only subtracts each season's mean, so do that to the
    # data and to the powers of time, and regress what is left.
    y = less_season_means(values, position)
    design = np.column_stack([less_season_means(power, position) for power in powers.T])
    beta = np.zeros(degree + 1)
    beta[1:] = np.linalg.lstsq(design[:, 1:], y)[0]

    # Each season's level is the constant plus that season's effect.
    levels = season_means(values - powers @ beta, position)
    beta[0] = levels.mean()
    effects = levels - levels.mean()

    trend = powers @ beta
    season = effects[position]
    return Decomposition(
        trend=keep_index(trend, x),
        season=keep_index(season, x),
        remainder=keep_index(values - trend - season, x),
        effects=effects,
        polynomial=np.polynomial.Polynomial(beta / float(n) ** np.arange(degree + 1)),
    )
