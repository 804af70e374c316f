"""Sample autocovariances, autocorrelations and partial autocorrelations, with their bands."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from course.checks import Array, as_count, as_level, as_series, require_varying
from course.theory.levinson import MAX_LAGS, durbin_levinson


def sample_acvf(x: ArrayLike, lags: int) -> Array:
    """γ̂(h) = (1/n) Σ_{t=1}^{n−h} (x_{t+h} − x̄)(x_t − x̄) for h = 0, …, lags.

    Dividing by n, not n − h, keeps every matrix of these values a valid covariance matrix.

    >>> sample_acvf([1, 2, 3, 4], 1)
    array([1.25  , 0.3125])
    """
    x, lags = as_series(x), as_count(lags, "lags")
    n = len(x)
    if lags >= n:
        raise ValueError(f"The series has {n} values, so lags can be at most {n - 1}, not {lags}.")
    x -= x.mean()
    if lags > 200:  # the same sums for all lags at once: a correlation is a product of transforms
        return np.fft.irfft(np.abs(np.fft.rfft(x, 2 * n)) ** 2)[: lags + 1] / n
    return moments(x, lags)


def moments(y: Array, lags: int) -> Array:
    """(1/n) Σ_t y_t y_{t+h} for h = 0, …, lags: the sample ACVF of a series already centred."""
    return np.array([y[h:] @ y[: len(y) - h] for h in range(lags + 1)]) / len(y)


def sample_acf(x: ArrayLike, lags: int) -> Array:
    """ρ̂(h) = γ̂(h)/γ̂(0) for h = 0, …, lags."""
    x = as_series(x, at_least=2)
    require_varying(x)
    gamma = sample_acvf((x - x.mean()) / np.ptp(x), lags)  # rescaled, so squares cannot overflow
    return gamma / gamma[0]


def sample_pacf(x: ArrayLike, lags: int) -> Array:
    """1, φ̂_11, φ̂_22, …: Durbin–Levinson run on the sample autocorrelations."""
    return durbin_levinson(sample_acf(x, as_count(lags, "lags", maximum=MAX_LAGS))).pacf


def white_noise_band(n: int, level: float = 0.95) -> float:
    """1.96/√n: the half-width for ρ̂(h) of independent noise, and for φ̂_hh of an AR(p), h > p.

    >>> round(white_noise_band(100), 3)
    0.196
    """
    return NormalDist().inv_cdf((1 + as_level(level)) / 2) / as_count(n, "n", minimum=1) ** 0.5


def bartlett_band(rho: ArrayLike, n: int, level: float = 0.95) -> Array:
    """The half-width for ρ̂(h) at each lag h, if the series is an MA(h − 1).

    It is 1.96 √((1 + 2ρ(1)² + … + 2ρ(h − 1)²)/n). `rho` starts at lag 0, where the band is 0.
    """
    squares = as_series(rho, "rho") ** 2
    return white_noise_band(n, level) * np.sqrt(
        np.append(0, 2 * squares.cumsum()[:-1] - squares[0])
    )
