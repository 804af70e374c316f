"""Derivatives by central differences, and the delta method, which is built on them."""

from collections.abc import Callable

import numpy as np

from course.base.checks import Array


def slopes(f: Callable[[Array], Array | float], at: Array, h: float = 2e-5) -> Array:
    """Row j is ∂f/∂β_j ≈ (f(β + h e_j) − f(β − h e_j))/2h.

    >>> slopes(lambda beta: beta[0] * beta[1], np.array([2.0, 3.0])).round(6)
    array([3., 2.])
    """
    return np.array([(f(at + step) - f(at - step)) / (2 * h) for step in h * np.eye(len(at))])


def delta_method(f: Callable[[Array], Array], estimates: Array, covariance: Array) -> Array:
    """Var f(β̂) ≈ g′Cg for each entry of f, where g is its gradient and C the covariance of β̂.

    With a forecast for f, this is what `estimation_error=True` adds to its squared error.

    >>> delta_method(lambda phi: phi**2, np.array([0.5]), np.array([[0.01]])).round(6)  # (2φ)²C
    array([0.01])
    """
    return np.array([g @ covariance @ g for g in slopes(f, estimates).T])
