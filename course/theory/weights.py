"""Series expansions of a ratio of polynomials: ψ(z) = θ(z)/φ(z) and π(z) = φ(z)/θ(z)."""

from typing import Any

import numpy as np

from course.base.checks import Array, as_coefficients, as_count
from course.engine.kernels import linear_filter

LONG = 1000
"""From this many terms on, a recursion is worth handing to the engine's filter."""


def power_series(numerator: Any, denominator: Any, lags: int) -> Array:
    """c₀, …, c_lags in b(z)/a(z) = Σ c_j z^j, whether or not the series converges.

    a and b are `LagPolynomial`s or lists of coefficients.
    Matching powers of z in a(z)c(z) = b(z) gives a₀c_j = b_j − a₁c_{j−1} − … − a_p c_{j−p}.

    >>> power_series([1, 0.4], [1, -0.5], 3)
    array([1.   , 0.9  , 0.45 , 0.225])
    """
    b = as_coefficients(numerator, "numerator")
    a = as_coefficients(denominator, "denominator")
    if not a.size or a[0] == 0:
        raise ValueError("A denominator that is 0 at z = 0 has no power series in z.")
    c = np.zeros(as_count(lags, "lags") + 1)
    c[: len(b)] = b[: len(c)]
    if lags >= LONG:
        return linear_filter([1.0], a, c)  # the same recursion as the loop below
    for j in range(lags + 1):
        k = min(j, len(a) - 1)
        c[j] = (c[j] - a[1 : k + 1] @ c[j - k : j][::-1]) / a[0]
    return c + 0.0  # which turns −0.0 into 0.0


def two_sided_series(numerator: Array, outer: Array, inner: Array, lags: int) -> Array:
    """c_{−lags}, …, c_lags in b(z) / (outer(z) inner(z)) = Σ c_j z^j on the unit circle.

    `outer` has its roots outside the circle and `inner` inside. Partial fractions split the ratio
    into u/outer, a series in z (the past), and v/inner, a series in 1/z (the future).
    """
    k = len(inner) - 1
    size = max(len(numerator), len(outer) + k)
    # Column by column, the equations u(z) inner(z) + v(z) outer(z) = b(z).
    columns = [np.pad(inner, (j, size - len(inner) - j)) for j in range(size - k)]
    columns += [np.pad(outer, (j, size - len(outer) - j)) for j in range(k)]
    solution = np.linalg.solve(np.transpose(columns), np.pad(numerator, (0, size - len(numerator))))
    u, v = np.split(solution, [size - k])
    past = power_series(u, outer, lags)
    # Reversing both lists of coefficients rewrites v/inner in powers of 1/z.
    future = power_series(np.append(v, 0)[::-1], inner[::-1], lags)
    return np.concatenate([future[:0:-1], past])
