"""Autoregressions fitted to many series at once, one series a row.

Each function gives the same numbers as `fit` with that method, and returns one row
(φ̂₁, …, φ̂_p, μ̂, σ̂²) for each series. A series that it cannot settle gives NaN. Plain twins:
`yule_walker`, `burg` and `gauss_newton`.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from course.base.checks import Array


def _centred(x: Array, mean: bool) -> tuple[Array, Array]:
    mu = x.mean(axis=1) if mean else np.zeros(len(x))
    return x - mu[:, None], mu


def _extended(phi: Array, partial: Array) -> Array:
    """The Durbin–Levinson step from order k − 1 to order k, given φ_kk."""
    return np.column_stack([phi - partial[:, None] * phi[:, ::-1], partial])


def _yule_walker(x: Array, p: int, mean: bool) -> Array:
    (y, mu), n = _centred(x, mean), x.shape[1]
    gamma = np.column_stack([np.vecdot(y[:, h:], y[:, : n - h]) / n for h in range(p + 1)])
    phi, v = gamma[:, :0], gamma[:, 0]
    for k in range(1, p + 1):
        partial = (gamma[:, k] - np.vecdot(phi, gamma[:, k - 1 : 0 : -1])) / v
        phi, v = _extended(phi, partial), v * (1 - partial**2)
    return np.column_stack([phi, mu, v])


def _burg(x: Array, p: int, mean: bool) -> Array:
    y, mu = _centred(x, mean)
    f, b, phi = y, y, y[:, :0]
    for _ in range(p):
        f, b = f[:, 1:], b[:, :-1]
        partial = 2 * np.vecdot(f, b) / (np.vecdot(f, f) + np.vecdot(b, b))
        f, b, phi = f - partial[:, None] * b, b - partial[:, None] * f, _extended(phi, partial)
    return np.column_stack([phi, mu, np.mean(f**2 + b**2, axis=1) / 2])


def _regression(x: Array, p: int, mean: bool) -> Array:
    """Conditional least squares. A regression that is not causal needs `fit`'s search instead."""
    lags = sliding_window_view(x, p + 1, axis=1)[:, :, ::-1]  # x_t, x_{t−1}, …, x_{t−p}
    averages = lags.mean(axis=1) * mean
    lags = lags - averages[:, None]
    products = lags.mT @ lags
    phi = (np.linalg.pinv(products[:, 1:, 1:]) @ products[:, 1:, :1])[:, :, 0]
    companion = np.tile(np.eye(p, k=-1), (len(x), 1, 1))
    companion[:, :1] = phi[:, None]
    phi[(np.abs(np.linalg.eigvals(companion)) > 1 - 1e-6).any(axis=1)] = np.nan
    ar = np.column_stack([np.ones(len(x)), -phi])
    sigma2 = np.mean(np.vecdot(lags, ar[:, None]) ** 2, axis=1)
    return np.column_stack([phi, np.vecdot(averages, ar) / ar.sum(axis=1), sigma2])


TOGETHER: dict[str, Callable[[Array, int, bool], Array]] = {
    "yule-walker": _yule_walker,
    "burg": _burg,
    "css": _regression,
}
"""The methods of `fit` that need no search when q = 0, and so run on many series at once."""
