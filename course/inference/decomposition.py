"""The classical decomposition X_t = m_t + s_t + Y_t, fitted by least squares."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import keep_index
from course.base.checks import Array, as_count, as_series
from course.display.results import DecompositionTable
from course.theory.forecast import Forecast


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(DecompositionTable):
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


def decompose(x: ArrayLike, degree: int = 1, period: int = 1) -> Decomposition:
    """Fit a polynomial trend m_t and a season with s_{t+period} = s_t together, and remove them.

    `degree=0` removes only a constant, and `period=1` no season.

    >>> parts = decompose([2, 1, 4, 3, 6, 5], degree=1, period=2)
    >>> parts.trend, parts.effects
    (array([1., 2., 3., 4., 5., 6.]), array([ 1., -1.]))
    """
    degree, period = as_count(degree, "degree", 0, 6), as_count(period, "period", 1)
    values = as_series(x, at_least=max(2 * period, period + degree + 1))
    t = np.arange(1, values.size + 1)
    position = (t - 1) % period

    def season_means(y: Array) -> Array:
        return np.bincount(position, y) / np.bincount(position)

    # Regressing on one indicator a season only subtracts each season's mean, so do that to the
    # data and to the powers of t (rescaled to at most 1), and regress what is left.
    powers = np.vander(t / t.size, degree + 1, increasing=True)
    centred = np.column_stack([y - season_means(y)[position] for y in (values, *powers.T[1:])])
    beta = np.append(0, np.linalg.lstsq(centred[:, 1:], centred[:, 0])[0])
    levels = season_means(values - powers @ beta)
    beta[0], effects = levels.mean(), levels - levels.mean()
    trend, season = powers @ beta, effects[position]
    m, s, y = (keep_index(part, x) for part in (trend, season, values - trend - season))
    polynomial = np.polynomial.Polynomial(beta / float(t.size) ** np.arange(degree + 1))
    return Decomposition(m, s, y, effects, polynomial)
