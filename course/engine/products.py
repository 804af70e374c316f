"""Sums of lagged products, in n log n steps when there are many. Plain twin: `sample.moments`."""

import numpy as np

from course.base.checks import Array
from course.engine.kernels import convolve

FEW = 200
"""Up to this many lags, the sums are quicker one at a time."""


def lagged_products(a: Array, b: Array, lags: int) -> Array:
    """Σ_t a_{t+h} b_t for h = 0, …, lags, over the t at which both exist. Needs lags < len(a).

    >>> lagged_products(np.array([1.0, 2, 3]), np.array([1.0, 1]), 2)
    array([3., 5., 3.])
    """
    if lags <= FEW:
        return np.array([a[h : h + len(b)] @ b[: len(a) - h] for h in range(lags + 1)])
    # A correlation is a convolution with one of the two reversed.
    return convolve(a, b[::-1])[len(b) - 1 : len(b) + lags]
