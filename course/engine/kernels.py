"""The core's one door to scipy: a few loops that are quicker compiled.

scipy is loaded at the first call that needs it, since loading takes longer than a first lesson's
sums. Where it is absent, or `ARMA_COURSE_BACKEND=numpy` is set, `course.engine.blocks` gives the
same numbers with numpy alone. The other functions here need no scipy at all.
"""

import os
from collections.abc import Callable
from functools import cache
from importlib import import_module
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array
from course.engine import blocks

SWITCH = "ARMA_COURSE_BACKEND"


@cache
def _scipy(name: str) -> Any:
    """That part of scipy, or None if we must do without."""
    wanted = os.environ.get(SWITCH, "")
    if wanted not in ("", "numpy", "scipy"):
        raise ValueError(f'{SWITCH} must be "numpy" or "scipy", and it is {wanted!r}.')
    if wanted == "numpy":
        return None
    try:
        return import_module(f"scipy.{name}")
    except ImportError:
        if wanted:
            raise
        return None


def backend() -> str:
    """Which library does the work: "scipy" or "numpy"."""
    return "scipy" if _scipy("linalg.lapack") else "numpy"


def use_backend(name: str) -> None:
    """Change to "numpy" or "scipy", here and in the processes started from here."""
    os.environ[SWITCH] = name
    _scipy.cache_clear()


def linear_filter(b: ArrayLike, a: ArrayLike, x: ArrayLike, carried: Array | None = None) -> Array:
    """The y with a(B)y = b(B)x along the last axis, where x and y are zero before they start.

    `carried` is what an earlier past adds to the right side at the first max(p, q) times.

    >>> linear_filter([1.0], [1.0, -0.5], [1.0, 0.0, 0.0])
    array([1.  , 0.5 , 0.25])
    """
    x = np.asarray(x, float)
    if not x.size:
        return x.copy()
    if (signal := _scipy("signal")) is None:
        return blocks.linear_filter(np.asarray(b, float), np.asarray(a, float), x, carried)
    if carried is None:
        return signal.lfilter(b, a, x)
    return signal.lfilter(b, a, x, zi=carried)[0]


def factorise_and_whiten(band: Array, w: Array) -> Array:
    """For K banded matrices LL′, turn `band` into the L's and return L⁻¹w. `w` is overwritten.

    `band[k, t, h]` is entry (t + h, t) of matrix k, and zero where that lies outside it. `w` is
    (rows, K, n), and may have no rows. A matrix that is not positive definite gets NaN in both.

    >>> band = np.array([[[4.0, 2.0], [2.0, 0.0]]])
    >>> factorise_and_whiten(band, np.array([[[2.0, 4.0]]])), band[0, :, 0]
    (array([[[1., 3.]]]), array([2., 1.]))
    """
    spoilt = []
    if not isfinite(band[:, 0, 0].sum()):
        spoilt = np.flatnonzero(~np.isfinite(band[:, 0, 0])).tolist()
        band[spoilt] = np.eye(1, band.shape[2])  # NaN would leak from one matrix to the next
        w[:, spoilt] = 0
    if (lapack := _scipy("linalg.lapack")) is None:
        w = blocks.factorise_and_whiten(band, w)
    elif (
        band.shape[2] == 2 <= band.shape[1] and (quick := _tridiagonal(lapack, band, w)) is not None
    ):
        w = quick
    else:
        spoilt += _factorise(lapack, band)
        if len(w):
            factor, columns = band.reshape(-1, band.shape[2]).T, w.reshape(len(w), -1).T
            w = lapack.dtbtrs(factor, columns, uplo="L", overwrite_b=1)[0].T.reshape(w.shape)
    if spoilt:
        band[spoilt] = w[:, spoilt] = np.nan
    return w


def _tridiagonal(lapack: Any, band: Array, w: Array) -> Array | None:
    """LAPACK's quicker way for three diagonals; None, with nothing changed, if a matrix fails.

    It solves LL′y = w in half the time that it takes over L alone, and then L⁻¹w = L′y.
    """
    flat = band.reshape(-1, 2)
    r, below, failed = lapack.dpttrf(flat[:, 0], flat[:-1, 1])
    if failed:
        return None
    y = w.reshape(len(w), len(r))
    if len(w):
        y = lapack.dpttrs(r, below, y.T, overwrite_b=1)[0].T
    y[:, :-1] += below * y[:, 1:]
    flat[:, 0] = np.sqrt(r, out=r)
    flat[:-1, 1] = below * r[:-1]
    y *= r
    return y.reshape(w.shape)


def _factorise(lapack: Any, band: Array) -> list[int]:
    """Factorise in place, and list the matrices that failed, which get L = I.

    The K matrices, set corner to corner, are one banded matrix.
    """
    _, n, width = band.shape
    failed, done = [], 0
    while info := lapack.dpbtrf(band[done:].reshape(-1, width).T, lower=1, overwrite_ab=1)[1]:
        done += (info - 1) // n
        band[done] = np.eye(1, width)
        failed.append(done)
    return failed


def banded_solver(matrix: Array) -> tuple[Callable[[Array], Array], Array]:
    """For a banded matrix of any sign: what solves for rows of right sides, and the pivots' sizes.

    With h diagonals on each side, `matrix[j, 2h + i − j]` is entry (i, j); its first h columns are
    room to work in. The product of the pivots is the size of the determinant.
    """
    if (lapack := _scipy("linalg.lapack")) is None:
        return blocks.banded_solver(matrix)
    half = matrix.shape[1] // 3
    lu, swaps, _ = lapack.dgbtrf(matrix.T, half, half, overwrite_ab=1)
    return lambda right: lapack.dgbtrs(lu, half, half, right.T, swaps)[0].T, np.abs(lu[2 * half])


def principal_axes(matrices: Array) -> tuple[Array, Array]:
    """`np.linalg.eigh` of a stack. For one small matrix, its checks take longer than the work."""
    if len(matrices) == 1 and (lapack := _scipy("linalg.lapack")):
        values, vectors, _ = lapack.dsyev(matrices[0])
        return values[None], vectors[None]
    return np.linalg.eigh(matrices)


def solve_toeplitz(column: Array, right: Array) -> Array:
    """The solution of `toeplitz(column) @ x = right`."""
    if len(column) > 60 and (linalg := _scipy("linalg")):
        return linalg.solve_toeplitz(column, right)
    return np.asarray(np.linalg.solve(toeplitz(column), right), float)


def toeplitz(column: ArrayLike, row: ArrayLike | None = None) -> Array:
    """The matrix with constant diagonals, this first column and this first row (else symmetric).

    >>> toeplitz([2, 1, 0])
    array([[2., 1., 0.],
           [1., 2., 1.],
           [0., 1., 2.]])
    """
    down = np.asarray(column, float)
    across = down if row is None else np.asarray(row, float)
    return _windows(np.concatenate([across[:0:-1], down]), len(down), len(across))[:, ::-1].copy()


def hankel(column: ArrayLike, last_row: ArrayLike) -> Array:
    """The matrix with constant antidiagonals, this first column and this last row.

    >>> hankel([1, 2], [2, 3, 4])
    array([[1., 2., 3.],
           [2., 3., 4.]])
    """
    down, across = np.asarray(column, float), np.asarray(last_row, float)
    return _windows(np.concatenate([down, across[1:]]), len(down), len(across)).copy()


def _windows(values: Array, rows: int, columns: int) -> Array:
    """A view whose entry (i, j) is values[i + j]."""
    if not rows or not columns:
        return np.zeros((rows, columns))
    return np.ndarray((rows, columns), float, values, strides=(values.itemsize,) * 2)


def convolve(a: Array, b: Array) -> Array:
    """`np.convolve`, by the FFT when both are long. Errors are then relative to the largest term.

    >>> convolve(np.array([1.0, 1.0]), np.array([1.0, 2.0]))
    array([1., 3., 2.])
    """
    if min(len(a), len(b)) < 500:
        return np.convolve(a, b)
    length = len(a) + len(b) - 1
    padded = 1 << (length - 1).bit_length()
    return np.fft.irfft(np.fft.rfft(a, padded) * np.fft.rfft(b, padded), padded)[:length]


def moving(combine: np.ufunc, x: Array, width: int) -> Array:
    """The sum (`np.add`) or greatest (`np.maximum`) of each run of `width` values.

    Runs of 1, 2, 4, … are joined, so a small sum beside a huge one keeps its digits.

    >>> moving(np.add, np.array([1.0, 2, 3, 4]), 3)
    array([6., 9.])
    """
    count = max(len(x) - width + 1, 0)
    total, covered = x[:count].copy(), 1
    runs, length, left = x, 1, width - 1
    while left and count:
        if left % 2:
            total = combine(total, runs[covered : covered + count])
            covered += length
        runs = combine(runs[:-length], runs[length:])
        length, left = 2 * length, left // 2
    return total


def rising_pairs(x: Array) -> int:
    """How many pairs i < j have x_i < x_j, counted in a merge sort.

    >>> rising_pairs(np.array([1.0, 3, 2, 2]))
    3
    """
    size = 1 << max(len(x) - 1, 0).bit_length()
    runs = np.append(x, np.full(size - len(x), -np.inf)).reshape(size, 1)
    count = 0
    while len(runs) > 1:
        half = runs.shape[1]
        # The later run goes first, so that a stable sort puts it before its equals in the earlier.
        both = np.hstack([runs[1::2], runs[::2]])
        order = both.argsort(axis=1, kind="stable")
        is_earlier = order >= half
        count += int(is_earlier.cumsum(axis=1)[~is_earlier].sum(dtype=np.int64))
        runs = np.take_along_axis(both, order, axis=1)
    return count
