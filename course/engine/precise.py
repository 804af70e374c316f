"""Autocovariances to 80 digits, for models whose AR roots crowd together near the circle.

There the equations of method 3 are so ill-conditioned that floats lose every digit: a triple
root at 1/0.999 would put the variance out by 6%. Plain twin: `acvf_by_recursion`.
"""

from collections.abc import Callable
from decimal import Decimal, localcontext

import numpy as np

from course.base.checks import Array


def precise_acvf(
    phi: Array, theta: Array, lags: int, then: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> Array:
    """γ(0), …, γ(lags) of a causal model with σ² = 1. `then` is applied before rounding."""
    with localcontext(prec=80):
        # X = θ(B)U, where φ(B)U = Z. Durbin–Levinson run backwards gives U's predictors.
        rows, variance = [np.array([Decimal(c) for c in phi])], Decimal(1)
        while len(row := rows[0]):
            if abs(row[-1]) >= 1:
                raise ValueError("The AR roots crowd too near the circle to be told from it.")
            variance /= 1 - row[-1] ** 2
            rows.insert(0, (row[:-1] + row[-1] * row[:-1][::-1]) / (1 - row[-1] ** 2))
        u, q = [variance], len(theta)
        for h in range(1, lags + q + 1):
            terms = (c * u[h - j] for j, c in enumerate(rows[min(h, len(phi))], 1))
            u.append(sum(terms, Decimal(0)))
        ma = np.array([Decimal(c) for c in (1, *theta)])
        gamma = np.convolve(np.array(u[q:0:-1] + u), np.convolve(ma, ma[::-1]), "valid")
        return then(gamma).astype(float)
