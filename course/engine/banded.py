"""One-step prediction errors in time proportional to n. Plain twin: `arma_innovations`.

Let W_t = X_t for t ≤ p and W_t = φ(B)X_t after that. W has the same one-step prediction errors as
X, and from t = p + 1 on it is an MA(q), so its covariance matrix K is banded. The innovations
algorithm is the Cholesky factorisation K = LL', with L_tt = √r_{t−1} and
L_{t,t−j} = θ_{t−1,j} √r_{t−1−j}, and LAPACK does that for a banded matrix in O(n). See Ansley
(1979) and Brockwell & Davis, *Introduction to Time Series and Forecasting*, §3.3.

`cholesky_band` and `whiten` take a stack of K models, one a row, because a search tries many
models on one short series and a call to numpy costs more than the arithmetic.
"""

from functools import cache, lru_cache
from math import isfinite
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from course.base.checks import Array

SHORT = 800
"""Up to about this length, factorising the whole band is quicker than filtering its tail."""


@lru_cache(maxsize=64)
def _patterns(p: int, q: int) -> tuple[np.ndarray, ...]:
    """Indices that depend on the order alone. One that is out of range points at a final zero."""
    width = max(p, q + 1)
    h, j = np.arange(max(p, q) + 1)[:, None], np.arange(max(p, q) + 1)
    ahead, behind = np.minimum(h + j, q + 1), np.where((h >= j) & (h - j <= p), h - j, -1)
    folded = np.where((j > 0) & (h + j <= p), h + j, -1)[: p + 1, : p + 1]
    # The first p rows of the band, as places in γ(0), …, γ(p) and the cross-covariances after them.
    first = np.where(h + j < p, j, p + 1 + j)[:p, :width]
    inside = 1.0 * (h + j < width)[:width, :width]
    return (
        ahead[:, : q + 1],
        behind[: q + 1, : q + 1],
        behind[: p + 1, : p + 1],
        folded,
        first,
        inside,
    )


def _polynomial(coefficients: Array) -> Array:
    """1, the coefficients and a zero, for each model."""
    padded = np.zeros((len(coefficients), coefficients.shape[1] + 2))
    padded[:, 0], padded[:, 1:-1] = 1, coefficients
    return padded


def covariance_band(phi: Array, theta: Array, n: int) -> Array:
    """band[k, t, h] = Cov(W_t, W_{t+h}) under model k, with σ² = 1 and t counted from 0."""
    p, q = phi.shape[1], theta.shape[1]
    width = max(p, q + 1)
    ahead, for_psi, for_gamma, folded, first, inside = _patterns(p, q)
    ma = _polynomial(theta)
    hankel, ma = ma.take(ahead, axis=1), ma[:, :-1, None]
    band = (hankel @ ma).mT[:, :, :width].repeat(n, axis=1)  # Σ_j θ_{h+j} θ_j
    if p == 1 >= q:  # the commonest orders need no linear algebra
        a, b = phi[:, 0], theta.sum(axis=1)
        band[:, 0, 0] = 1 + (a + b) ** 2 / np.where(a * a == 1, np.nan, 1 - a * a)
    elif p:
        ar = _polynomial(-phi)
        psi = np.linalg.solve(ar.take(for_psi, axis=1), ma) if q > 1 else ma.copy()
        if q == 1:
            psi[:, 1, 0] += phi[:, 0]
        cross = hankel @ psi  # Σ_j θ_{h+j} ψ_j
        # γ(h) − φ₁γ(|h − 1|) − … − φ_p γ(|h − p|) = cross[h], with terms in the same γ gathered.
        left = ar.take(for_gamma, axis=1) + ar.take(folded, axis=1)
        try:
            gamma = np.linalg.solve(left, cross[:, : p + 1])
        except np.linalg.LinAlgError:  # one model has a unit root; that must not stop the others
            left[np.linalg.det(left) == 0] = np.nan
            gamma = np.linalg.solve(left, cross[:, : p + 1])
        band[:, :p] = np.concatenate([gamma, cross], axis=1)[:, :, 0].take(first[:n], axis=1)
    band[:, -width:] *= inside[-n:]
    return band


def cholesky_band(phi: Array, theta: Array, n: int) -> Array:
    """The factor L for K causal models: phi is (K, p), theta (K, q), the result (K, n, width).

    With t counted from 0, band[k, t, h] = L_{t+h,t}. So r_t = band[k, t, 0]² and
    θ_{t,h} = band[k, t − h, h] / band[k, t − h, 0]. The width is max(p, q + 1). A model so near a
    unit root that rounding spoils its covariances gets NaN.

    >>> cholesky_band(np.array([[0.2]]), np.array([[0.4]]), 3)[0, :, 0] ** 2
    array([1.375     , 1.04363636, 1.0066899 ])
    """
    band, spoilt = _factorised(phi, theta, n)
    band[spoilt] = np.nan
    return band


@cache
def _lapack() -> Any:
    """Loading scipy takes longer than a first lesson's sums, so it waits until it is needed."""
    from scipy.linalg import lapack

    return lapack


def _factorised(phi: Array, theta: Array, n: int) -> tuple[Array, list[int]]:
    """`cholesky_band`, and which models are spoilt. They get L = I: NaN would leak to the next."""
    band = covariance_band(phi, theta, n)
    width, spoilt, done = band.shape[2], [], 0
    if not isfinite(band[:, 0, 0].sum()):
        spoilt = np.flatnonzero(~np.isfinite(band[:, 0, 0])).tolist()
        band[spoilt] = np.eye(1, width)
    # The K matrices, set corner to corner, are one banded matrix, factorised in place.
    if width == 2 <= n:  # LAPACK has a quicker way for three diagonals
        flat = band.reshape(-1, 2)
        r, below, info = _lapack().dpttrf(flat[:, 0], flat[:-1, 1])
        if not info:
            flat[:, 0] = np.sqrt(r)
            flat[:-1, 1] = below * flat[:-1, 0]
            return band, spoilt
    while info := _lapack().dpbtrf(band[done:].reshape(-1, width).T, lower=1, overwrite_ab=1)[1]:
        done += (info - 1) // n
        band[done] = np.eye(1, width)
        spoilt.append(done)
    return band, spoilt


def _whiten_by_band(
    phi: Array, band: Array, spoilt: list[int], series: Array
) -> tuple[Array, Array]:
    """L⁻¹W for each row of `series` and each model, of shape (rows, K, n), and L's diagonal."""
    (models, n, width), p = band.shape, phi.shape[1]
    w = series[:, None, :n].repeat(models, axis=1)
    if 3 < p < n:
        w[:, :, p:] -= phi[:, ::-1] @ sliding_window_view(series[:, : n - 1], n - p, axis=1)
    elif p < n:
        for j in range(1, p + 1):
            w[:, :, p:] -= phi[:, j - 1, None] * series[:, None, p - j : n - j]
    flat = w.reshape(len(w), -1).T
    flat = _lapack().dtbtrs(band.reshape(-1, width).T, flat, uplo="L", overwrite_b=1)[0]
    w = flat.T.reshape(w.shape)
    if spoilt:
        band[spoilt] = w[:, spoilt] = np.nan
    return w, band[:, :, 0]


def whiten(phi: Array, theta: Array, series: Array) -> tuple[Array, Array]:
    """The scaled errors (X_t − X̂_t)/√r_{t−1} of each row of `series` under K causal models.

    Returns the errors, of shape (rows, K, n), and √r, of shape (K, head). After its first `head`
    values r_t is 1 and θ_tj is θ_j to rounding, so the rest of a long series is filtered by the
    plain recursion Z_t = φ(B)X_t − θ₁Z_{t−1} − … − θ_q Z_{t−q}.
    """
    (models, p), q, n = phi.shape, theta.shape[1], series.shape[1]
    head = 2 * (p + q) + 100
    while head + SHORT < n:
        band, spoilt = _factorised(phi, theta, head)
        if not (np.abs(band[:, head - q - 1, 0] - 1) > 1e-13).any():
            break
        head *= 4
    else:
        return _whiten_by_band(phi, *_factorised(phi, theta, n), series)

    from scipy.signal import lfilter

    errors, m = np.empty((len(series), models, n)), max(p, q) + 1
    errors[:, :, :head] = _whiten_by_band(phi, band, spoilt, series)[0]
    ar, ma = np.zeros((2, models, m + 1))
    ar[:, : p + 2], ma[:, : q + 2] = _polynomial(-phi), _polynomial(theta)
    future = np.minimum(np.add.outer(np.arange(m), np.arange(1, m + 1)), m)
    last = slice(head - 1, head - m - 1, -1)
    state = ar[:, future] @ series[:, last].T - ma[:, future] @ errors[..., last].transpose(1, 2, 0)
    for k in range(models):
        errors[:, k, head:] = lfilter(ar[k], ma[k], series[:, head:], zi=state[k].T)[0]
    return errors, band[:, :, 0]


def innovations_of(phi: Array, theta: Array, series: Array) -> tuple[Array, Array]:
    """The scaled errors of each row of `series` under one causal model, and r_0, …, r_{n−1}."""
    scaled, head = whiten(phi[None], theta[None], series)
    if np.isnan(head).any():
        raise ValueError(
            "φ(z) has a root on the unit circle, or too near it for the variance of the series to "
            "be computed. Difference the series, or move the root outwards."
        )
    r = np.ones(series.shape[1])
    r[: head.shape[1]] = head[0] ** 2
    return scaled[:, 0], r


def colour(phi: Array, theta: Array, shocks: Array) -> Array:
    """`whiten` undone: the series of mean zero whose scaled errors are the rows of `shocks`.

    W = Le, and X follows from W.

    >>> colour(np.array([0.6]), np.array([]), np.array([[0.8, 1.0, 0.0]]))
    array([[1.  , 1.6 , 0.96]])
    """
    from scipy.linalg import toeplitz
    from scipy.signal import lfilter

    n, p, ar = shocks.shape[1], len(phi), np.append(1.0, -phi)
    diagonals = cholesky_band(phi[None], theta[None], n)[0].T
    w = diagonals[0] * shocks
    for h in range(1, len(diagonals)):
        w[:, h:] += (diagonals[h] * shocks)[:, : n - h]
    if p:  # the first p values of W are X itself, so the last line must give them back
        w[:, :p] = w[:, :p] @ np.triu(toeplitz(ar[:-1]))
    return lfilter([1.0], ar, w)
