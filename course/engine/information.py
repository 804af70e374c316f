"""The covariance matrix of the estimated coefficients. Plain twin: `information_matrix`.

Let φ(B)A_t = Z_t and θ(B)M_t = Z_t. Both are filters of one AR(p + q), φ(B)θ(B)Y_t = Z_t, since
A = θ(B)Y and M = φ(B)Y. So Γ_pq = F Γ_Y F′, where the rows of F hold shifted copies of θ and φ, and
Γ_Y⁻¹ is known in closed form. F is singular exactly when φ(z) and θ(z) share a root.
"""

from collections.abc import Callable

import numpy as np

from course.base.checks import Array
from course.engine.factors import Orders, partials
from course.engine.kernels import linear_filter


def _shifted(coefficients: Array, rows: int, columns: int) -> Array:
    """The matrix whose row i is the coefficients moved i places to the right."""
    padded = np.concatenate([coefficients, np.zeros(rows + columns)])
    return padded[np.arange(columns) - np.arange(rows)[:, None]]


def _inverse(matrix: Array) -> Array:
    try:
        return np.asarray(np.linalg.inv(matrix), float)
    except np.linalg.LinAlgError:
        return np.full(matrix.shape, np.inf)


def covariance_of(phi: Array, theta: Array) -> Array:
    """Γ_pq⁻¹ by the Gohberg–Semencul formula; infinite if φ(z) and θ(z) share a root."""
    if len(phi) <= 1 >= len(theta) and len(phi) + len(theta) and -phi.sum() != theta.sum():
        a = np.concatenate([phi, -theta])  # Γ holds 1/(1 − φ²), 1/(1 + φθ) and 1/(1 − θ²)
        products = 1 - a[:, None] * a
        if len(a) == 1:
            return products
        u, v, w = products[0, 0], products[0, 1], products[1, 1]
        return v / (a[0] - a[1]) ** 2 * np.array([[u * v, -u * w], [-u * w, w * v]])
    ar, ma, k = np.append(1, -phi), np.append(1, theta), len(phi) + len(theta)
    both = np.convolve(ar, ma)
    ahead, back = _shifted(both, k, k), _shifted(both[::-1], k, k)
    undone = _inverse(np.vstack([_shifted(ma, len(phi), k), _shifted(ar, len(theta), k)]))
    if np.isinf(undone).any():
        return undone
    return undone.T @ (ahead.T @ ahead - back.T @ back) @ undone


def _away_from_circle(c: Array, modulus: float) -> Array:
    """The coefficients of 1 + c₁z + …, with every root moved out to at least this modulus."""
    if abs(partials(-a * modulus**j for j, a in enumerate(c.tolist(), 1))[0]) < 1:
        return c
    inverse = np.roots(np.append(1, c))
    return np.poly(inverse / np.maximum(1, np.abs(inverse) * modulus)).real[1:].astype(float)


def off_the_circle(orders: Orders, coefficients: Array, n: int) -> Array:
    """The coefficients with no root nearer to the circle than n values can tell."""
    c = coefficients.copy()
    for place, sign, lag, _ in orders.factors:
        c[place] = sign * _away_from_circle(sign * c[place], 1 + lag / n)
    return c


def expected_covariance(orders: Orders, coefficients: Array, n: int) -> Array:
    """Γ⁻¹/n for φ, θ, Φ and Θ, where Γ sums the products of the factors' own ψ weights."""
    # A root on the circle would give a standard error of 0; there the error is of order 1/n.
    c = off_the_circle(orders, coefficients, n)
    if not orders.P + orders.Q:
        return covariance_of(*orders.split(c)[:2]) / n
    return _inverse(summed_information(orders, c, n)) / n


def summed_information(orders: Orders, c: Array, n: int) -> Array:
    """Γ at coefficients that are `off_the_circle` for n values."""
    length = min(10 * n, 500_000) + max(orders.degrees)  # the slowest weights are down to e⁻¹⁰
    weights = np.zeros((orders.size, length))
    for place, sign, lag, _ in orders.factors:
        psi = linear_filter([1.0], np.append(1, sign * c[place]), np.eye(1, length)[0])
        psi[np.abs(psi) < 1e-100] = 0  # products of subnormal numbers are slow
        for j, row in enumerate(weights[place], 1):
            row[j * lag :: lag] = psi[: len(row[j * lag :: lag])]
    return weights @ weights.T


def observed_covariance(height: Callable[[Array], Array], at: Array, variances: Array) -> Array:
    """The inverse of the second derivatives of −log L; NaN unless `at` is a regular minimum.

    `height` gives −log L at each row, and `variances` are rough ones of the coefficients.
    """
    k, steps = len(at), np.diag(np.clip(np.nan_to_num(np.abs(variances)) ** 0.5 / 200, 1e-6, 1e-4))
    i, j = np.triu_indices(k, 1)
    moves = np.vstack([steps, steps[i] + steps[j]])
    heights = height(np.vstack([at, at + moves, at - moves]))
    bends = (heights[1:] - heights[0]).reshape(2, -1).sum(axis=0)  # m′Hm for each move m
    hessian = np.diag(bends[:k])
    hessian[i, j] = hessian[j, i] = (bends[k:] - bends[i] - bends[j]) / 2
    hessian /= np.outer(steps.diagonal(), steps.diagonal())
    if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).min() <= 0:
        return np.full((k, k), np.nan)
    return _inverse(hessian)
