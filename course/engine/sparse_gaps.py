"""A few hundred gaps in a long series, for a model whose π weights die out well within it.

Such a model is an AR(ℓ) to rounding, and the inverse of its covariance matrix is Π′Π − H′H: Π
applies the weights, and the Hankel matrix H holds those that would reach before the first value.
So the M′M of `course.engine.gaps` is read off the autocorrelation of the weights, less a corner at
each end of the series, and nothing of length n is factorised. Plain twin: `theory.interpolate`.
"""

import numpy as np

from course.base.checks import Array
from course.engine.kernels import convolve, linear_filter


def _weights(ar: Array, ma: Array, most: int) -> Array | None:
    """The power series of ar/ma until it has died out; None if that takes over `most` terms."""
    reach = len(ar) + len(ma)
    length = 4 * reach
    while True:
        length = min(length, most)
        weights = linear_filter(ar, ma, np.eye(1, length)[0])
        if length > 2 * reach and np.abs(weights[-reach:]).max() < 1e-9:
            return weights[: np.flatnonzero(np.abs(weights) > 1e-10)[-1] + 1]
        if length == most:
            return None
        length *= 3


def _times_inverse(ar: Array, ma: Array, w: Array, memory: int) -> Array:
    """Γ⁻¹ times each row of w."""

    def before_start(rows: Array) -> Array:
        backwards = np.hstack([rows[:, memory - 1 :: -1], np.zeros((len(rows), memory))])
        return linear_filter(ar, ma, backwards)[:, memory:]

    product = linear_filter(ar, ma, linear_filter(ar, ma, w)[:, ::-1])[:, ::-1]
    product[:, :memory] -= before_start(before_start(w))
    return product


def gap_regression(
    phi: Array, theta: Array, w: Array, delta: Array, at: np.ndarray
) -> tuple[Array, float] | None:
    """Each row's excess over the best values at the gaps `at`, and log det M′M.

    The rows of `w` are differences δ(B)x. None says that this way does not suit the case.
    """
    ar, ma, lost, n = np.append(1, -phi), np.append(1, theta), len(delta) - 1, w.shape[1]
    # The work is the cube of the number of gaps, against n times a width squared for the band.
    if len(at) ** 3 > 2e6 + 15 * n * (max(len(ar), len(ma)) + lost) ** 2:
        return None
    if (weights := _weights(np.convolve(ar, delta), ma, n // 2)) is None:
        return None
    memory = len(weights)
    products = np.append(convolve(weights, weights[::-1])[memory - 1 :], 0)
    gram = products.take(np.abs(at - at[:, None]), mode="clip")
    for room in (at, n + lost - 1 - at):  # how many values lie before each gap, and after
        near = np.flatnonzero(room < memory)
        cut_off = np.append(weights, 0).take(room[near, None] + np.arange(1, memory), mode="clip")
        gram[np.ix_(near, near)] -= cut_off @ cut_off.T
    try:
        pivots = np.linalg.cholesky(gram).diagonal() ** 2
    except np.linalg.LinAlgError:
        return None
    if not pivots.min() > 1e-4 * products[0]:  # as in a long run of gaps: M′M has lost its digits
        return None
    pulls = np.pad(_times_inverse(ar, ma, w, memory), ((0, 0), (lost, lost)))
    right = pulls[:, at[:, None] + np.arange(lost + 1)] @ delta
    return np.linalg.solve(gram, right.T).T, float(np.log(pivots).sum())
