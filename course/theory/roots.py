"""Where the roots of a polynomial lie against the unit circle."""

import numpy as np

from course.base.checks import ComplexArray
from course.engine.roots import TOLERANCE, find_roots, split_common

__all__ = [
    "TOLERANCE",
    "find_roots",
    "inside_circle",
    "on_circle",
    "split_at_circle",
    "split_common",
]


def on_circle(roots: ComplexArray) -> ComplexArray:
    """Those roots with |z| = 1."""
    return roots[np.abs(np.abs(roots) - 1) <= TOLERANCE]


def inside_circle(roots: ComplexArray) -> ComplexArray:
    """Those roots with |z| < 1."""
    return split_at_circle(roots)[0]


def split_at_circle(roots: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """Those roots with |z| < 1, and the rest."""
    is_inside = np.abs(roots) < 1 - TOLERANCE
    return roots[is_inside], roots[~is_inside]
