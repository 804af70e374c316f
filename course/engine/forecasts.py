"""Forecasts in time proportional to the length of the series. Plain twin: `best_linear_predictor`.

Write the model through its standardised innovations e_t: φ(B)X_t = σ Σ_j L_{t,t−j} e_{t−j}, where
L is the banded factor of `course.engine.banded`. The forecast runs this recursion with every future
e_t at zero. Its error runs the same recursion with every past e_t at zero.

The model describes a series differenced once at each of `lags`, with σ² = 1.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

import numpy as np

from course.base.checks import Array
from course.engine.banded import cholesky_band, colour, innovations_of
from course.engine.gaps import Gaps


def differences(x: Array, lags: tuple[int, ...]) -> list[Array]:
    """x, and x after each further difference. Time runs along the last axis."""
    return list(accumulate(lags, lambda y, lag: y[..., lag:] - y[..., :-lag], initial=x))


def _solve(phi: Array, past: Array, inputs: Iterable[Any]) -> Iterator[Any]:
    """y_t = input_t + Σ_j φ_j y_{t−j}, after `past`; the sum enters once p values exist."""
    recent, lags = deque(past[::-1][: len(phi)], maxlen=len(phi)), np.flatnonzero(phi)
    for y in inputs:
        if len(recent) == len(phi):
            y = y + sum(phi[j] * recent[j] for j in lags)
        recent.appendleft(y)
        yield y


def _integrate(values: Iterable[Any], levels: list[Array], lags: tuple[int, ...]) -> Iterable[Any]:
    """Undo each difference. `levels` are the series that the values go on from."""
    for past, lag in zip(levels[::-1], lags[::-1], strict=True):
        values = _solve(np.eye(1, lag, lag - 1)[0], past, values)
    return values


def error_weights(phi: Array, band: Array, n: int, lags: tuple[int, ...]) -> Iterable[Array]:
    """For h = 1, 2, …, the weights of the h-step error on e_{n+1}, e_{n+2}, ….

    `band[k, j]` is L_{n+1+k+j, n+1+k}, with one row for each step.
    """
    steps, width = band.shape

    def row(h: int) -> Array:
        weights, j = np.zeros(steps), np.arange(min(h + 1, width))
        weights[h - j] = band[h - j, j]
        return weights

    rows = _solve(phi, np.zeros(min(n, len(phi))), map(row, range(steps)))
    return _integrate(rows, [np.zeros(lag) for lag in lags], lags)


def predict(
    phi: Array, theta: Array, mean: float, x: Array, lags: tuple[int, ...], steps: int
) -> tuple[Array, Array]:
    """The next values of x, and their mean squared errors."""
    if np.isnan(x).any():  # the future is only a further gap
        longer = np.append(x, np.full(steps, np.nan))
        return interpolate(phi, theta, mean, longer, lags, steps)
    *levels, w = differences(x, lags)
    w, n = w - mean, len(w)
    errors = innovations_of(phi, theta, w[None])[0][0] if n else w
    band = cholesky_band(phi[None], theta[None], n + steps)[0]
    known = np.zeros(steps + band.shape[1])  # Σ_j L_{t,t−j} e_{t−j} over the past
    for t in range(max(0, n - band.shape[1]), n):
        known[: t + band.shape[1] - n] += band[t, n - t :] * errors[t]
    ahead = (mean + value for value in _solve(phi, w, known[:steps]))
    values = np.fromiter(_integrate(ahead, levels, lags), float)
    return values, np.array([row @ row for row in error_weights(phi, band[n:], n, lags)])


def interpolate(
    phi: Array, theta: Array, mean: float, x: Array, lags: tuple[int, ...], last: int
) -> tuple[Array, Array]:
    """The best values for the `last` gaps of x, and their mean squared errors."""
    gaps, centre = Gaps(np.isnan(x), lags), np.nanmean(x)
    w = differences(np.where(gaps.missing, centre, x), lags)[-1] - mean
    (excess,), variances = gaps.excess(phi, theta, w[None], last)
    return centre - excess[-last:], variances


def drawn_for_gaps(
    phi: Array, theta: Array, mean: float, sigma2: float, x: Array, lags: tuple[int, ...]
) -> Array:
    """Values for the gaps of x from their distribution given the rest, the same at every call.

    Each is the best value, plus the error that the best value makes in a simulated series.
    """
    gaps, centre = Gaps(np.isnan(x), lags), np.nanmean(x)
    w = differences(np.where(gaps.missing, centre, x), lags)[-1] - mean
    shocks = np.sqrt(sigma2) * np.random.RandomState(0).standard_normal((1, len(w)))
    (excess,), _ = gaps.excess(phi, theta, w - colour(phi, theta, shocks), 0)
    return centre - excess
