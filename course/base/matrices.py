"""Check the matrices that a student passes."""

from typing import Any

import numpy as np

from course.base.checks import Array


def as_square(values: Any, name: str, size: int) -> Array:
    """A `size` by `size` matrix of finite numbers. One number is a matrix of size 1."""
    try:
        matrix = np.array(values, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a matrix of real numbers, in rows of one length."
        ) from None
    if matrix.shape != (size, size):
        found = " by ".join(map(str, matrix.shape))
        raise ValueError(f"{name} must be {size} by {size}, to match the state, and it is {found}.")
    if not np.isfinite(matrix).all():
        raise ValueError(f"{name} must hold finite numbers.")
    return matrix


def as_covariance(values: Any, name: str, size: int) -> Array:
    """A symmetric matrix that gives no combination a negative variance."""
    matrix = as_square(values, name, size)
    rounding = 1e-10 * np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > rounding:
        raise ValueError(f"{name} is a covariance matrix, and must be symmetric.")
    if np.linalg.eigvalsh(matrix).min() < -rounding:
        raise ValueError(f"{name} is no covariance matrix: it implies a negative variance.")
    return matrix
