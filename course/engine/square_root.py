"""Prediction errors from the observed past, with gaps or at the edge of the allowed models.

Plain twin: `StateSpace.filter`. Kalman's filter subtracts covariances, and near the unit circle a
variance can come out negative. Here no covariance is ever formed. Each W_t of
`course.engine.banded` is a row of weights on independent shocks, and a QR factorisation turns a
block of such rows into a triangle, whose diagonal is √r.

A gap holds an unknown number. The first equation that it enters is spent on removing it from the
later ones, and gives no prediction error.
"""

import numpy as np

from course.base.checks import Array
from course.engine.kernels import hankel, linear_filter, toeplitz
from course.engine.precise import first_predictions, last_shocks

BLOCK = 40


def _shifted(coefficients: Array, rows: int, columns: int) -> Array:
    """The matrix whose column j is the coefficients moved j places down."""
    return toeplitz(np.append(coefficients, np.zeros(rows))[:rows], np.zeros(columns))


def _opening(phi: Array, theta: Array) -> tuple[Array, Array]:
    """The matrix that gives the first p prediction errors, and the weights of W₁, …, W_{p+q}.

    The weights are on those p errors, scaled, and on what they leave unknown of the last q shocks.
    """
    p, q = len(phi), len(theta)
    to_errors, variances = first_predictions(phi, theta)
    psi = linear_filter(np.append(1, theta), np.append(1, -phi), np.eye(1, q)[0])
    with_values = _shifted(psi, q, p)[:, ::-1]  # Cov(Z_{p−j}, X_t)
    revealed = with_values @ to_errors.T / np.sqrt(variances)
    left, axes = np.linalg.eigh(np.eye(q) - revealed @ revealed.T)
    if left.min(initial=1) > 1e-6:
        shocks = np.hstack([revealed, axes * np.sqrt(left)])
    else:  # as where φ and θ nearly cancel: rounding would swamp what little is left
        shocks = last_shocks(phi, theta)
    later = hankel(theta, np.zeros(q)) @ shocks
    return to_errors, np.vstack([np.sqrt(variances)[:, None] * np.eye(p, p + q), later])


def filtered(
    phi: Array, theta: Array, w: Array, delta: Array, missing: np.ndarray
) -> tuple[Array, Array]:
    """Each row's scaled errors and their r, with NaN wherever an equation was spent on a gap.

    The rows of `w` are δ(B)x, where x has any numbers at the times that are `missing`.

    >>> gap = np.array([False, True, False])
    >>> filtered(np.zeros(0), np.zeros(0), np.array([[9.0, -7.0]]), np.array([1.0, -1]), gap)[1]
    array([nan,  2.])
    """
    p, n, lost = len(phi), w.shape[1], len(delta) - 1
    overlap = max(len(theta), p + lost)
    size = max(BLOCK, p, overlap // 2)
    height, ar = size + overlap, np.append(1.0, -phi)
    to_errors, opening = _opening(phi, theta)
    first_filter = _shifted(ar, height, height)
    first_filter[:p, :p] = to_errors
    values = np.pad(linear_filter(ar, [1.0, 0.0], w), ((0, 0), (0, size)))
    values[:, :p] = np.pad(w, ((0, 0), (0, p)))[:, :p] @ to_errors.T
    is_gap = np.pad(missing[lost:], (0, size))

    # Each column says how one thing enters the equations of a block and of the times after it.
    shocks = _shifted(np.append(1.0, theta), height, size)
    gaps = _shifted(np.convolve(ar, delta), height, size)
    first_gaps = first_filter @ _shifted(delta, height + lost, size + lost)[lost:]
    early = first_gaps[:, :lost][:, missing[:lost]]  # among the values that differencing loses
    weights = np.pad(opening, ((0, height - len(opening)), (0, 0)))
    data = np.zeros((height, len(w)))

    errors, r = np.full((n + size, len(w)), np.nan), np.full(n + size, np.nan)
    for start in range(0, n, size):
        own = np.flatnonzero(is_gap[start : start + size])
        data[:size] += values[:, start : start + size].T
        unknowns = (gaps if start else first_gaps[:, lost:])[:, own]
        table = np.hstack([unknowns, early, data, weights, shocks if start else shocks[:, p:]])
        is_seen, is_left = _remove_gaps(table, own, early.shape[1], size)
        early, table = np.hsplit(table[:, len(own) :], [early.shape[1]])
        seen = np.flatnonzero(is_seen)
        table = table[np.append(seen, np.arange(size, height))]

        triangle = np.asarray(np.linalg.qr(table[:, len(w) :].T, mode="r")).T
        k = len(seen)
        scaled = np.linalg.solve(triangle[:k, :k], table[:k, : len(w)])
        root_r = triangle.diagonal()[:k]
        errors[start + seen], r[start + seen] = np.sign(root_r)[:, None] * scaled, root_r**2

        data = _moved_up(table[k:, : len(w)] - triangle[k:, :k] @ scaled, height)
        weights = _moved_up(triangle[k:, k:], height)
        early = _moved_up(early[size:, is_left], height)
    return np.ascontiguousarray(errors[:n].T), r[:n]


def _moved_up(rows: Array, height: int) -> Array:
    """The rows that follow one block, as the first of the next."""
    return np.vstack([rows, np.zeros((height - len(rows), rows.shape[1]))])


def _remove_gaps(
    table: Array, own: np.ndarray, early: int, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Eliminate the unknowns of the first columns. Which rows are left, and which early unknowns?

    The gaps at the times `own` go by their own rows, and an early one by the first row to show it.
    """
    is_seen, is_left = np.ones(size, bool), np.ones(early, bool)
    columns = {t: column for column, t in enumerate(own.tolist())}
    for t in range(size) if early else columns:
        column = columns.get(t)
        if column is None:
            shown = np.abs(table[t, len(own) : len(own) + early]) * is_left
            if shown.max() < 1e-7:
                continue
            is_left[shown.argmax()] = False
            column = len(own) + int(shown.argmax())
        table[t + 1 :] -= table[t + 1 :, column, None] / table[t, column] * table[t]
        is_seen[t] = False
    return is_seen, is_left
