"""Differencing and its inverse, ARIMA simulation, and exponential smoothing."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import keep_index, timeline
from course.base.checks import Array, Lag, as_lags, as_number, as_series
from course.theory.model import ARMA


def difference(x: ArrayLike, d: int = 1, lag: Lag = 1, *, gaps: str = "refuse") -> Any:
    """(1 − B^lag)^d x: replace x_t by x_t − x_{t−lag}, d times over.

    The first d·lag values have no predecessor and are lost. `lag=(1, 12)` differences at both
    lags. With `gaps="keep"`, a difference that needs a NaN is NaN. pandas keeps its index.

    >>> difference([1, 4, 9, 16, 25]), difference([1, 4, 9, 16, 25], d=2)
    (array([3., 5., 7., 9.]), array([2., 2., 2.]))
    >>> difference([1, 5, 2, 6, 3], lag=2)
    array([1., 1., 1.])
    """
    lags = as_lags(d, lag)
    line = timeline(x, gaps, at_least=sum(lags) + 1)
    w = line.values
    for k in lags:
        w = w[k:] - w[:-k]
    return line.like(w, first=sum(lags))


def undifference(w: ArrayLike, start: ArrayLike, d: int = 1, lag: Lag = 1) -> Any:
    """The series that begins with `start` and has the differences w = (1 − B^lag)^d x.

    `start` holds the d·lag values that differencing loses, and the result includes them. If both
    are pandas Series, so is the result.

    >>> undifference([2, 2, 2], start=[1, 4], d=2)
    array([ 1.,  4.,  9., 16., 25.])
    """
    lags = as_lags(d, lag)
    x = as_series(w)
    first = as_series([start] if isinstance(start, Real) else start, "start", at_least=0)
    if first.size != sum(lags):
        raise ValueError(
            f"start must hold the d × lag = {sum(lags)} values that come before the first "
            f"difference, but it has {first.size}."
        )
    for j in reversed(range(len(lags))):  # the last difference is undone first
        k = lags[j]
        lost = difference(first, 1, lags[:j])[:k]  # the k values that this difference lost
        x = np.concatenate([lost, x])
        for season in range(k):
            x[season::k] = np.cumsum(x[season::k])
    return keep_index(x, start, w)


def simulate_arima(
    model: ARMA, n: int, d: int = 1, lag: Lag = 1, *, seed: Any = None, noise: Any = "gaussian"
) -> Array:
    """X_1, …, X_n whose differences (1 − B^lag)^d X_t follow `model`, with X_t = 0 for t ≤ 0.

    The model's mean is the mean of the differences: with d = lag = 1 it is the drift per step.

    >>> simulate_arima(ARMA(mean=2.0), 3, noise=np.zeros(3))
    array([2., 4., 6.])
    """
    if not isinstance(model, ARMA):
        raise ValueError("model must be the ARMA of the differences, such as ARMA(phi=[0.8]).")
    lost = sum(as_lags(d, lag))
    return undifference(model.simulate(n, seed=seed, noise=noise), np.zeros(lost), d, lag)[lost:]


def exponential_smoothing(x: ArrayLike, alpha: float) -> Any:
    """The smoothed level s_t = α x_t + (1 − α) s_{t−1}, started from s_1 = x_1.

    s_t is the truncated forecast of x_{t+1} under the ARIMA(0,1,1) model with θ = α − 1, which is
    invertible for 0 < α < 2. A pandas Series keeps its index.

    >>> exponential_smoothing([10, 14, 8], alpha=0.25)
    array([10.  , 11.  , 10.25])
    """
    if not 0 < as_number(alpha, "alpha") < 2:
        raise ValueError(f"alpha = 1 + θ must lie between 0 and 2, such as 0.3; it is {alpha}.")
    s = timeline(x, None).values
    for t in range(1, s.size):
        s[t] = alpha * s[t] + (1 - alpha) * s[t - 1]
    return keep_index(s, x)
