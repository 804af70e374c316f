"""Roots of polynomials, with repeated roots found as such. Plain twin: `numpy.roots`."""

from collections.abc import Iterable

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from course.base.checks import Array, ComplexArray

TOLERANCE = 1e-8
"""Roots this close, relative to their size, are equal; a root this close to the circle is on it."""


def find_roots(coefficients: Array) -> ComplexArray:
    """The roots of a₀ + a₁z + … + a_p z^p, smallest modulus first.

    Rounding splits a root of multiplicity m into m roots about 10^(−16/m) apart, enough to push
    some off the unit circle. Such clusters are put back together.

    >>> find_roots(np.array([1.0, -3, 3, -1])).round(12)
    array([1.+0.j, 1.+0.j, 1.+0.j])
    """
    if len(coefficients) == 2 and abs(coefficients[1]) > 1e-300 * abs(coefficients[0]):
        return np.array([0 - coefficients[0] / coefficients[1]], complex)
    a = coefficients if coefficients[:1].all() else np.trim_zeros(coefficients, "f")
    found = [0j] * (len(coefficients) - len(a))
    # Solving for 1/z stays accurate when the last coefficient is tiny.
    estimates = [1 / complex(w) for w in np.roots(a) if abs(w) > 1e-300]
    left = estimates.copy()
    while left:
        first = left[0]
        left.sort(key=lambda z: abs(z - first))
        count = sum(abs(z - first) < 0.25 * abs(first) for z in left)
        while (root := _repeated_root(a, left[:count])) is None:
            count -= 1
        found += [complex(root.real) if abs(root.imag) < 1e-12 * abs(root) else root] * count
        del left[:count]
    if split_common(found, np.conj(found))[1].size:  # too blurred to sort into clusters
        found = [0j] * (len(coefficients) - len(a)) + estimates
    found.sort(key=lambda z: (round(abs(z), 9), round(z.real, 9), -z.imag))
    return np.array(found, dtype=complex)


def _repeated_root(a: Array, cluster: list[complex]) -> complex | None:
    """The point where the polynomial and its first m − 1 derivatives vanish, if there is one."""
    m, z = len(cluster), sum(cluster) / len(cluster)

    def vanishes(order: int, tolerance: float) -> bool:
        size = polyval(abs(z), polyder(np.abs(a), order))
        return bool(abs(polyval(z, polyder(a, order))) <= tolerance * size)

    if m == 1:
        return z
    with np.errstate(all="ignore"):
        if not vanishes(0, 1e-10):
            return None
        for _ in range(2):  # Newton's method: z is a simple root of derivative m − 1.
            z -= complex(polyval(z, polyder(a, m - 1)) / polyval(z, polyder(a, m)))
        is_root = all(vanishes(order, 2e-15) for order in range(m))
    return complex(z) if is_root else None


def split_common(
    first: Iterable[complex], second: Iterable[complex]
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """The roots in both lists, counted with multiplicity, and what is left of each list."""
    common, rest, others = [], [], list(second)
    for z in first:
        match = next((w for w in others if abs(w - z) <= TOLERANCE * abs(z)), None)
        if match is None:
            rest.append(z)
        else:
            common.append(z)
            others.remove(match)
    return np.array(common, complex), np.array(rest, complex), np.array(others, complex)
