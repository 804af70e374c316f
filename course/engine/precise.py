"""Autocovariances to 80 digits, for models whose AR roots crowd together near the circle.

There the equations of method 3 are so ill-conditioned that floats lose every digit: a triple
root at 1/0.999 would put the variance out by 6%. Plain twin: `acvf_by_recursion`.
"""

from collections.abc import Callable
from decimal import Decimal, localcontext

import numpy as np

from course.base.checks import Array

DIGITS = 80


class NotCausal(ValueError):
    """φ(z) has a root on the unit circle or inside it."""


def _acvf(phi: Array, theta: Array, lags: int) -> np.ndarray:
    # X = θ(B)U, where φ(B)U = Z. Durbin–Levinson run backwards gives U's predictors.
    rows, variance = [np.array([Decimal(c) for c in phi])], Decimal(1)
    while len(row := rows[0]):
        if not row[-1].is_finite() or abs(row[-1]) >= 1:
            raise NotCausal("The AR roots crowd too near the circle to be told from it.")
        variance /= 1 - row[-1] ** 2
        rows.insert(0, (row[:-1] + row[-1] * row[:-1][::-1]) / (1 - row[-1] ** 2))
    u, q = [variance], len(theta)
    for h in range(1, lags + q + 1):
        terms = (c * u[h - j] for j, c in enumerate(rows[min(h, len(phi))], 1))
        u.append(sum(terms, Decimal(0)))
    ma = np.array([Decimal(c) for c in (1, *theta)])
    return np.convolve(np.array(u[q:0:-1] + u), np.convolve(ma, ma[::-1]), "valid")


def precise_acvf(
    phi: Array, theta: Array, lags: int, then: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> Array:
    """γ(0), …, γ(lags) of a causal model with σ² = 1. `then` is applied before rounding."""
    with localcontext(prec=DIGITS):
        return then(_acvf(phi, theta, lags)).astype(float)


def first_predictions(phi: Array, theta: Array) -> tuple[Array, Array]:
    """The matrix that turns X₁, …, X_p into their prediction errors, and the errors' variances.

    Each variance is a small difference of huge covariances, so Durbin–Levinson runs before
    rounding. Its results are safe to use as floats.

    >>> first_predictions(np.array([0.0, 0.5]), np.array([]))[1]
    array([1.33333333, 1.33333333])
    """
    p = len(phi)
    to_errors, variances = np.eye(p), np.zeros(p)
    with localcontext(prec=DIGITS):
        gamma = _acvf(phi, theta, p)
        weights, v = gamma[:0], gamma[0]
        for t in range(p):
            to_errors[t, :t], variances[t] = -weights[::-1], v
            partial = (gamma[t + 1] - weights @ gamma[t:0:-1]) / v
            weights = np.append(weights - partial * weights[::-1], partial)
            v *= 1 - partial**2
    return to_errors, variances


def last_shocks(phi: Array, theta: Array) -> Array:
    """The last q rows of the Cholesky factor of (X₁, …, X_p, Z_p, Z_{p−1}, …, Z_{p−q+1})."""
    p, q = len(phi), len(theta)
    with localcontext(prec=DIGITS):
        psi = [Decimal(c) for c in (1, *theta)]
        for j in range(1, q):
            psi[j] += sum(Decimal(c) * psi[j - k] for k, c in enumerate(phi[:j], 1))
        gamma, t = _acvf(phi, theta, p), np.arange(p)
        table = np.eye(p + q, dtype=object) + np.array(Decimal(0))
        table[:p, :p] = gamma[abs(t - t[:, None])]
        for j in range(q):  # Cov(Z_s, X_t) = ψ_{t−s}
            known = min(j + 1, p)
            table[p + j, p - known : p] = psi[j + 1 - known : j + 1]
        for k in range(p + q):
            # The values may reveal a shock altogether, and leave it no variance.
            table[k:, k] *= 1 / table[k, k].sqrt() if table[k, k] > 1e-50 else 0
            table[k + 1 :, k + 1 :] -= np.outer(table[k + 1 :, k], table[k + 1 :, k])
    return np.tril(table.astype(float))[p:]
