"""The kernels of `course.engine.kernels` with numpy alone.

A recursion run one time after another would pay for a call to numpy at every step. So time is cut
into blocks, and each block is one small dense problem, solved for all models and series at once.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from course.base.checks import Array

BLOCK = 24
"""Times in a block of the factorisation: the work grows as its square, and the calls fall."""

FILTER_BLOCK = 64
FEW_STEPS = 600
"""Up to this many multiplications, a loop in Python is quicker than setting up blocks."""


def linear_filter(b: Array, a: Array, x: Array, carried: Array | None) -> Array:
    """Apply b(B), and then undo a(B)."""
    n = x.shape[-1]
    rows = x.reshape(-1, n)
    with np.errstate(all="ignore"):  # an explosive recursion may overflow, as scipy's does
        right = _apply(b / a[0], rows)
        if carried is not None:
            right[:, : carried.shape[-1]] += carried.reshape(len(rows), -1)[:, :n]
        phi = -a[1:n] / a[0]
        terms = [(j, c) for j, c in enumerate(phi.tolist(), 1) if c]
        if not terms:
            return right.reshape(x.shape)
        if right.size * len(terms) > FEW_STEPS:
            y = _undo_in_blocks(terms, right)
            if np.isfinite(y[:, -1]).all():  # else a NaN may have spread backwards in its block
                return y.reshape(x.shape)
    return np.array([_undo(terms, row) for row in right.tolist()]).reshape(x.shape)


def _apply(b: Array, rows: Array) -> Array:
    n = rows.shape[1]
    if len(rows) < len(b) - 1:
        return np.array([np.convolve(row, b)[:n] for row in rows])
    total = b[0] * rows
    for j, c in enumerate(b[1:n].tolist(), 1):
        total[:, j:] += c * rows[:, :-j]
    return total


def _undo(terms: list[tuple[int, float]], right: list[float]) -> list[float]:
    """y_t = right_t + Σ c y_{t−j}, over the `terms` (j, c)."""
    p = terms[-1][0]
    y = [0.0] * p
    for value in right:
        for j, c in terms:
            value += c * y[-j]
        y.append(value)
    return y[p:]


def _undo_in_blocks(terms: list[tuple[int, float]], right: Array) -> Array:
    """`_undo` for many rows. Within a block, y is the ψ weights times the right side.

    A root at or inside the circle makes the weights grow and cancel, which loses digits. One round
    of refinement, the same solution for what is left over, wins them back.
    """
    p = terms[-1][0]
    size = max(min(FILTER_BLOCK, right.shape[1]), p)
    ar = np.zeros(p + 1)
    ar[0] = 1
    for j, c in terms:
        ar[j] = -c
    psi = np.array(_undo(terms, [1.0] + [0.0] * (size - 1)) + [0.0] * size)
    response = psi[_lags(size)]  # [s, t] is ψ_{t−s}
    # What the last p values of a block add to the right side of the next, and so to its y.
    handed_on = -np.append(ar, np.zeros(p))[p + _lags(p)] @ response[:p]

    def solve(right: Array) -> Array:
        rows, n = right.shape
        padded = np.zeros((rows, -(-n // size) * size))
        padded[:, :n] = right
        y = (padded.reshape(-1, size) @ response).reshape(rows, -1, size)
        for i in range(1, y.shape[1]):
            y[:, i] += y[:, i - 1, -p:] @ handed_on
        return y.reshape(rows, -1)[:, :n]

    y = solve(right)
    if not np.abs(psi).max() < 4:
        y += solve(right - _apply(ar, y))
    return y


@lru_cache(maxsize=16)
def _lags(size: int) -> np.ndarray:
    """[s, t] is t − s."""
    return np.arange(size) - np.arange(size)[:, None]


@lru_cache(maxsize=64)
def _places(times: int, width: int, side: int) -> np.ndarray:
    """Where each entry of so many rows of a band stands in a flattened square matrix."""
    t, h = np.arange(times)[:, None], np.arange(width)
    return (t + h) * side + t


def factorise_and_whiten(band: Array, w: Array) -> Array:
    """numpy has Cholesky's method for a stack of dense matrices, but no triangular solver.

    None is needed: the factor of [A w; w′ ∞] has (L⁻¹w)′ for its last row. Each block takes in the
    first times of the next as well, and hands on what is left of their covariances and their w.
    """
    models, n, width = band.shape
    if len(w) > 2 * BLOCK:  # each row of w makes every block larger
        w[BLOCK:] = factorise_and_whiten(band.copy(), w[BLOCK:])
        w[:BLOCK] = factorise_and_whiten(band, w[:BLOCK])
        return w
    overlap, size = width - 1, max(BLOCK, width)
    units = np.abs(w).max(axis=2, keepdims=True) + 1e-300
    given = (w / units).swapaxes(0, 1)
    handed_on = np.zeros((models, len(w), 0))
    for start in range(0, n, size):
        times = min(size + overlap, n - start)
        side = times + len(w)
        places = _places(times, width, side)
        room = np.zeros((models, (side + overlap) * side))  # the band's corner juts out below
        room[:, places] = band[:, start : start + times]
        matrix = room[:, : side * side].reshape(models, side, side)
        matrix[:, times:, :times] = given[:, :, start : start + times]
        room[:, times * (side + 1) : side * side : side + 1] = 1e300
        if start:
            shared = handed_on.shape[2]
            matrix[:, :shared, :shared] = handed_on[:, :shared]
            matrix[:, times:, :shared] = handed_on[:, shared:]
        factor = _cholesky(matrix)
        done = min(size, times)
        given[:, :, start : start + done] = factor[:, times:, :done]
        rest = factor[:, done:, done:times]
        handed_on = rest @ rest[:, : times - done].mT
        matrix[:, :times] = factor[:, :times]
        room[:, times * side :] = 0
        band[:, start : start + done] = room[:, places[:done]]
    w[:] = given.swapaxes(0, 1) * units
    failed = np.isnan(band[:, :, 0].sum(axis=1))
    band[failed] = w[:, failed] = np.nan
    return w


def _cholesky(matrices: Array) -> Array:
    """The factors of a stack of lower triangles; NaN for one that is not positive definite."""
    try:
        return np.asarray(np.linalg.cholesky(matrices), float)
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.full(matrices.shape, np.nan)
        return np.concatenate([_cholesky(half) for half in np.array_split(matrices, 2)])


def banded_solver(matrix: Array) -> tuple[Callable[[Array], Array], Array]:
    """A QR factorisation, a block of columns at a time, which needs no search for pivots.

    Rows and columns are first scaled alike by the diagonal, so that a huge variance there does not
    swamp its neighbours. The matrix must be symmetric.
    """
    n, half = len(matrix), matrix.shape[1] // 3
    size, width = max(BLOCK, half), 2 * half + 1
    scales = np.sqrt(np.maximum(matrix[:, 2 * half], 1))
    neighbours = sliding_window_view(np.pad(scales, half, constant_values=1), width)
    band = matrix[:, half:] / scales[:, None] / neighbours
    steps, pivots, handed_on = [], [], np.zeros((0, 0))
    for start in range(0, n, size):
        rows, done = min(size + half, n - start), min(size, n - start)
        t = np.arange(rows)[:, None]
        panel = np.zeros((rows, rows + width))
        panel[t, t + np.arange(width)] = band[start : start + rows]
        panel = panel[:, half : half + min(size + 2 * half, n - start)]
        panel[: len(handed_on), : handed_on.shape[1]] = handed_on
        q, r = np.linalg.qr(panel[:, :done], mode="complete")
        rest = q.T @ panel[:, done:]
        steps.append((start, q, r[:done], rest[:done]))
        pivots.append(np.abs(r.diagonal()))
        handed_on = rest[done:]
    sizes = np.concatenate(pivots) * scales**2

    def solve(right: Array) -> Array:
        x = right / scales
        if not sizes.min() > 0:
            return x * np.nan
        for start, q, _, _ in steps:
            x[:, start : start + len(q)] = x[:, start : start + len(q)] @ q
        for start, _, r, rest in reversed(steps):
            stop = start + len(r)
            known = rest @ x[:, stop : stop + rest.shape[1]].T
            x[:, start:stop] = np.linalg.solve(r, x[:, start:stop].T - known).T
        return x / scales

    return solve, sizes
