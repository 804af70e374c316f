"""Sample autocovariances, autocorrelations and partial autocorrelations, with their bands."""

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import require_same_times, timeline
from course.base.checks import Array, as_count, as_level, as_series, require_varying
from course.base.distributions import normal_quantile
from course.base.limits import MAX_LAGS
from course.engine.products import lagged_products
from course.theory.levinson import durbin_levinson


def sample_acvf(x: ArrayLike, lags: int, *, gaps: str = "refuse") -> Array:
    """γ̂(h) = (1/n) Σ_{t=1}^{n−h} (x_{t+h} − x̄)(x_t − x̄) for h = 0, …, lags.

    Dividing by n, not n − h, keeps every matrix of these values a valid covariance matrix.
    With `gaps="keep"` the sum runs over the pairs that hold no NaN, and n is their number plus h,
    as in R. The matrices need then no longer be valid.

    >>> sample_acvf([1, 2, 3, 4], 1)
    array([1.25  , 0.3125])
    """
    x = timeline(x, gaps).values
    lags = as_count(lags, "lags")
    n = len(x)
    if lags >= n:
        raise ValueError(f"The series has {n} values, so lags can be at most {n - 1}, not {lags}.")
    y = np.nan_to_num(x - np.nanmean(x))  # a gap becomes 0, and so adds nothing to a sum
    return lagged_products(y, y, lags) / divisors(x, lags)


class NoPairs(ValueError):
    """The gaps leave nothing from which to estimate the autocorrelation at some lag."""


def divisors(x: Array, lags: int) -> Array:
    """h plus the number of observed pairs h apart, for h = 0, …, lags: n, if x has no gaps."""
    seen = np.where(np.isnan(x), 0.0, 1.0)
    if seen.all():
        return np.full(lags + 1, float(len(x)))
    pairs = lagged_products(seen, seen, lags).round()
    if not pairs.all():
        raise NoPairs(f"The gaps leave no two values that are {pairs.argmin()} steps apart.")
    return pairs + np.arange(lags + 1)


def moments(y: Array, lags: int) -> Array:
    """(1/n) Σ_t y_t y_{t+h} for h = 0, …, lags: the sample ACVF of a series already centred."""
    return np.array([y[h:] @ y[: len(y) - h] for h in range(lags + 1)]) / len(y)


def sample_acf(x: ArrayLike, lags: int, *, gaps: str = "refuse") -> Array:
    """ρ̂(h) = γ̂(h)/γ̂(0) for h = 0, …, lags. With `gaps="keep"`, NaN is a gap."""
    gamma = sample_acvf(standardised(x, 2, gaps), lags, gaps=gaps)
    return np.clip(gamma / gamma[0], -1, 1)  # only gaps can carry it past 1


def standardised(x: ArrayLike, at_least: int, gaps: str = "refuse") -> Array:
    """(x_t − x̄)/√γ̂(0)."""
    x = timeline(x, gaps, at_least=at_least).values
    seen = x[~np.isnan(x)]
    require_varying(seen)
    x = (x - seen.mean()) / np.ptp(seen)  # rescaled first, so that squares cannot overflow
    return x / np.nanstd(x)


def sample_pacf(x: ArrayLike, lags: int, *, gaps: str = "refuse") -> Array:
    """1, φ̂_11, φ̂_22, …: Durbin–Levinson run on the sample autocorrelations."""
    return durbin_levinson(sample_acf(x, as_count(lags, "lags", 0, MAX_LAGS), gaps=gaps)).pacf


def sample_ccf(x: ArrayLike, y: ArrayLike, lags: int) -> tuple[np.ndarray, Array]:
    """h = −lags, …, lags and ρ̂_xy(h), the sample correlation of x_{t+h} with y_t.

    A peak at h > 0 says that y leads x by h steps. The sums are divided by n, as for the ACF.

    >>> sample_ccf([0, 0, 1, -1], [0, 1, -1, 0], 1)[1].round(2)
    array([ 0. , -0.5,  1. ])
    """
    u = standardised(x, 2)
    v = standardised(y, 2)
    require_same_times(x, y, len(u), len(v))
    n = len(u)
    lags = as_count(lags, "lags", 0, n - 1)
    x_later = lagged_products(u, v, lags) / n
    y_later = lagged_products(v, u, lags) / n  # ρ̂_xy(−h) = ρ̂_yx(h)
    return np.arange(-lags, lags + 1), np.concatenate([y_later[:0:-1], x_later])


def white_noise_band(n: int, level: float = 0.95) -> float:
    """1.96/√n: the half-width for ρ̂(h) of independent noise, and for φ̂_hh of an AR(p), h > p.

    >>> round(white_noise_band(100), 3)
    0.196
    """
    return normal_quantile((1 + as_level(level)) / 2) / as_count(n, "n", minimum=1) ** 0.5


def bartlett_band(rho: ArrayLike, n: int, level: float = 0.95) -> Array:
    """The half-width for ρ̂(h) at each lag h, if the series is an MA(h − 1).

    It is 1.96 √((1 + 2ρ(1)² + … + 2ρ(h − 1)²)/n). `rho` starts at lag 0, where the band is 0.
    """
    squares = as_series(rho, "rho") ** 2
    w = np.zeros(len(squares))
    w[1:] = 2 * np.cumsum(squares[:-1]) - squares[0]  # ρ(0)² = 1 counts only once
    return white_noise_band(n, level) * np.sqrt(w)
