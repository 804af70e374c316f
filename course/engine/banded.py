"""One-step prediction errors in time proportional to n. Plain twin: `arma_innovations`.

Let W_t = X_t for t ≤ p and W_t = φ(B)X_t after that. W has the same one-step prediction errors as
X, and from t = p + 1 on it is an MA(q), so its covariance matrix K is banded. The innovations
algorithm is the Cholesky factorisation K = LL', with L_tt = √r_{t−1} and
L_{t,t−j} = θ_{t−1,j} √r_{t−1−j}, and LAPACK does that for a banded matrix in O(n). See Ansley
(1979) and Brockwell & Davis, *Introduction to Time Series and Forecasting*, §3.3.

`cholesky_band` and `whiten` take a stack of K models, one a row, because a search tries many
models on one short series and a call to numpy costs more than the arithmetic.

Near the unit circle K loses its digits. For the AR roots, `course.engine.precise` mends its corner;
for the MA roots, `innovations_of` turns to `course.engine.square_root`.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from course.base.checks import Array
from course.engine.kernels import backend, factorise_and_whiten, linear_filter, toeplitz
from course.engine.precise import NotCausal, first_predictions
from course.engine.square_root import filtered

Starts = dict[int, Array]
"""For each model whose W starts with the first p prediction errors, the matrix that gives them."""

HUGE = 1e8
"""The most by which a reported result may magnify rounding errors."""
HUGE_IN_SEARCH = 1e10


def _short(p: int, q: int) -> int:
    """Up to about this length, factorising the whole band is quicker than filtering its tail."""
    if q and backend() == "numpy":
        return 100
    return 2500 if max(p, q + 1) <= 2 else 800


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


def covariance_band(
    phi: Array, theta: Array, n: int, huge: float = HUGE_IN_SEARCH
) -> tuple[Array, Starts]:
    """band[k, t, h] = Cov(W_t, W_{t+h}) under model k, with σ² = 1 and t counted from 0.

    Solving for γ magnifies rounding errors by up to γ(0) times that of the AR part alone, and
    several MA roots near the circle magnify them again. Where this passes `huge`, the model is
    started in high precision.
    """
    p, q = phi.shape[1], theta.shape[1]
    width, starts = max(p, q + 1), {}
    ahead, for_psi, for_gamma, folded, first, inside = _patterns(p, q)
    ma = _polynomial(theta)
    hankel, ma = ma.take(ahead, axis=1), ma[:, :-1, None]
    band = (hankel @ ma).mT[:, :, :width].repeat(n, axis=1)  # Σ_j θ_{h+j} θ_j
    if p == 1 >= q:  # the commonest orders need no linear algebra
        a = phi[:, 0]
        psi1 = a + theta[:, 0] if q else a
        room = (1 - a) * (1 + a)
        room[room <= 0] = np.nan
        band[:, 0, 0] = 1 + psi1 * psi1 / room
    elif p:
        ar = _polynomial(-phi)
        psi = np.linalg.solve(ar.take(for_psi, axis=1), ma) if q > 1 else ma.copy()
        if q == 1:
            psi[:, 1, 0] += phi[:, 0]
        cross = hankel @ psi  # Σ_j θ_{h+j} ψ_j
        # γ(h) − φ₁γ(|h − 1|) − … − φ_p γ(|h − p|) = cross[h], with terms in the same γ gathered.
        left = ar.take(for_gamma, axis=1) + ar.take(folded, axis=1)
        right = np.zeros((len(phi), p + 1, 2))  # the second column is for φ with no MA part
        right[:, :, :1], right[:, 0, 1] = cross[:, : p + 1], 1
        try:
            gamma = np.linalg.solve(left, right)
        except np.linalg.LinAlgError:  # one model has a unit root; that must not stop the others
            left[np.linalg.det(left) == 0] = np.nan
            gamma = np.linalg.solve(left, right)
        band[:, :p] = np.concatenate([gamma[..., 0], cross[..., 0]], axis=1).take(first[:n], axis=1)
        risk = np.abs(gamma[:, 0, 0] * gamma[:, 0, 1]) * (100 if q > 1 else 1)
        if not risk.max() < huge:
            for k in np.flatnonzero(~(risk < huge)).tolist():
                starts[k] = _start_precisely(phi[k], theta[k], band[k])
    band[:, -width:] *= inside[-n:]
    return band, starts


def _start_precisely(phi: Array, theta: Array, band: Array) -> Array:
    """Rewrite one model's band for a W that starts with the first p prediction errors."""
    p, width = min(len(phi), len(band)), band.shape[1]
    try:
        to_errors, variances = first_predictions(phi, theta)
    except NotCausal:
        band[0, 0] = np.nan
        return np.eye(p)
    t, h = np.arange(p)[:, None], np.arange(width)
    rows = np.zeros((p, p + width))
    rows[t, t + h] = band[:p]
    rows[:, :p] = np.diag(variances[:p])
    rows[:, p:] = to_errors[:p, :p] @ rows[:, p:]
    band[:p] = rows[t, t + h]
    return to_errors[:p, :p]


def cholesky_band(phi: Array, theta: Array, n: int) -> Array:
    """The factor L for K causal models: phi is (K, p), theta (K, q), the result (K, n, width).

    With t counted from 0, band[k, t, h] = L_{t+h,t}. So r_t = band[k, t, 0]² and
    θ_{t,h} = band[k, t − h, h] / band[k, t − h, 0]. The width is max(p, q + 1). A model whose
    covariances are not positive definite gets NaN.

    >>> cholesky_band(np.array([[0.2]]), np.array([[0.4]]), 3)[0, :, 0] ** 2
    array([1.375     , 1.04363636, 1.0066899 ])
    """
    band, starts = covariance_band(phi, theta, n, HUGE)
    factorise_and_whiten(band, np.zeros((0, len(band), n)))
    for k, to_errors in starts.items():  # back from the first errors to the first values
        corner = np.linalg.inv(to_errors) * band[k, : len(to_errors), 0]
        row, column = np.tril_indices(len(to_errors))
        band[k, column, row - column] = corner[row, column]
    return band


def _whiten_by_band(phi: Array, theta: Array, series: Array, huge: float) -> tuple[Array, Array]:
    """L⁻¹W for each row of `series` and each model, of shape (rows, K, n), and L's diagonal."""
    (models, p), n = phi.shape, series.shape[1]
    head = n if theta.shape[1] else min(max(p, 1), n)  # an AR's W is white from t = p + 1 on
    band, starts = covariance_band(phi, theta, head, huge)
    w = series[:, None].repeat(models, axis=1)
    if 3 < p < n:
        w[:, :, p:] -= phi[:, ::-1] @ sliding_window_view(series[:, :-1], n - p, axis=1)
    elif p < n:
        for j in range(1, p + 1):
            w[:, :, p:] -= phi[:, j - 1, None] * series[:, None, p - j : n - j]
    for k, to_errors in starts.items():
        w[:, k, :p] = series[:, :p] @ to_errors.T
    if head == n:
        return factorise_and_whiten(band, w), band[:, :, 0]
    w[:, :, :head] = factorise_and_whiten(band, w[:, :, :head].copy())
    w[:, np.isnan(band[:, 0, 0])] = np.nan
    return w, band[:, :, 0]


def whiten(
    phi: Array, theta: Array, series: Array, huge: float = HUGE_IN_SEARCH
) -> tuple[Array, Array]:
    """The scaled errors (X_t − X̂_t)/√r_{t−1} of each row of `series` under K causal models.

    Returns the errors, of shape (rows, K, n), and √r, of shape (K, head). After its first `head`
    values r_t is 1 and θ_tj is θ_j to rounding, so the rest of a long series is filtered by the
    plain recursion Z_t = φ(B)X_t − θ₁Z_{t−1} − … − θ_q Z_{t−q}.
    """
    (models, p), q, n = phi.shape, theta.shape[1], series.shape[1]
    head = 2 * (p + q) + 100
    while head + _short(p, q) < n:
        first, root_r = _whiten_by_band(phi, theta, series[:, :head], huge)
        if not q or not (np.abs(root_r[:, head - q - 1] - 1) > 1e-13).any():
            break
        head *= 4
    else:
        return _whiten_by_band(phi, theta, series, huge)

    errors, m = np.empty((len(series), models, n)), max(p, q) + 1
    errors[:, :, :head] = first
    ar, ma = np.zeros((2, models, m + 1))
    ar[:, : p + 2], ma[:, : q + 2] = _polynomial(-phi), _polynomial(theta)
    future = np.minimum(np.add.outer(np.arange(m), np.arange(1, m + 1)), m)
    last = slice(head - 1, head - m - 1, -1)
    state = ar[:, future] @ series[:, last].T - ma[:, future] @ errors[..., last].transpose(1, 2, 0)
    for k in range(models):
        errors[:, k, head:] = linear_filter(ar[k], ma[k], series[:, head:], state[k].T)
    return errors, root_r


def innovations_of(phi: Array, theta: Array, series: Array) -> tuple[Array, Array]:
    """The scaled errors of each row of `series` under one causal model, and r_0, …, r_{n−1}."""
    scaled, root_r = whiten(phi[None], theta[None], series, HUGE)
    r = np.ones(series.shape[1])
    r[: root_r.shape[1]] = root_r[0] ** 2
    is_settled = len(theta) < 2 or (np.abs(r[-1:] - 1) < 1e-9).all()
    if not np.isnan(r[:1]).any() and (is_settled or not _is_nearly_singular(phi, theta, len(r))):
        return scaled[:, 0], r
    try:
        return filtered(phi, theta, series, np.ones(1), np.zeros(len(r), bool))
    except NotCausal:
        raise ValueError(
            "φ(z) has a root on the unit circle, or too near it for the variance of the series to "
            "be computed. Difference the series, or move the root outwards."
        ) from None


def _is_nearly_singular(phi: Array, theta: Array, n: int) -> bool:
    """Whether MA roots crowd at the circle. A W with a flat spectrum shows the trace of K⁻¹."""
    chirp = np.cos(np.pi / (2 * n) * np.arange(float(n)) ** 2)
    x = linear_filter([1.0], np.append(1, -phi), chirp)
    errors = whiten(phi[None], theta[None], x[None])[0].ravel()
    return not (1 + theta @ theta) * (errors @ errors) < HUGE


def colour(phi: Array, theta: Array, shocks: Array) -> Array:
    """`whiten` undone: the series of mean zero whose scaled errors are the rows of `shocks`.

    W = Le, and X follows from W.

    >>> colour(np.array([0.6]), np.array([]), np.array([[0.8, 1.0, 0.0]]))
    array([[1.  , 1.6 , 0.96]])
    """
    n, p, ar = shocks.shape[1], len(phi), np.append(1.0, -phi)
    diagonals = cholesky_band(phi[None], theta[None], n)[0].T
    w = diagonals[0] * shocks
    for h in range(1, min(len(diagonals), n)):
        w[:, h:] += (diagonals[h] * shocks)[:, : n - h]
    if p:  # the first p values of W are X itself, so the last line must give them back
        w[:, :p] = w[:, :p] @ np.triu(toeplitz(ar[:-1]))
    return linear_filter([1.0], ar, w)
