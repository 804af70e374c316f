"""How precisely a long series determines the coefficients: √n (β̂ − β) → N(0, Γ_pq⁻¹).

Let φ(B)A_t = Z_t and θ(B)M_t = Z_t, with σ² = 1. The information matrix Γ_pq is the covariance
matrix of (A_{t−1}, …, A_{t−p}, M_{t−1}, …, M_{t−q}). Both processes are filters of one AR(p + q),
φ(B)θ(B)Y_t = Z_t: A = θ(B)Y and M = φ(B)Y. So Γ_pq = F Γ_Y F′, where the rows of F hold shifted
copies of θ and φ. F is singular exactly when φ(z) and θ(z) share a root.
"""

import numpy as np

from course.checks import Array
from course.theory.model import ARMA
from course.theory.roots import TOLERANCE, split_common


def _shifted(coefficients: Array, rows: int, columns: int) -> Array:
    """The matrix whose row i is the coefficients moved i places to the right."""
    padded = np.concatenate([coefficients, np.zeros(rows + columns)])
    return padded[np.arange(columns) - np.arange(rows)[:, None]]


def _factors(phi: Array, theta: Array) -> tuple[Array, Array]:
    """F, and Γ_Y⁻¹ from the coefficients of Y alone (the Gohberg–Semencul formula)."""
    ar, ma, k = np.append(1, -phi), np.append(1, theta), len(phi) + len(theta)
    both = np.convolve(ar, ma)
    ahead, back = _shifted(both, k, k), _shifted(both[::-1], k, k)
    filters = np.vstack([_shifted(ma, len(phi), k), _shifted(ar, len(theta), k)])
    return filters, ahead.T @ ahead - back.T @ back


def covariance_of(phi: Array, theta: Array) -> Array:
    """Γ_pq⁻¹ for plain arrays, unchecked; infinite if φ(z) and θ(z) share a root."""
    filters, precision = _factors(phi, theta)
    try:
        undone = np.linalg.inv(filters)
    except np.linalg.LinAlgError:
        return np.full(filters.shape, np.inf)
    return undone.T @ precision @ undone


def _require_regular(model: ARMA) -> None:
    if not isinstance(model, ARMA):
        raise ValueError("Give a model, such as ARMA(phi=[0.5]) or the .model of a fit.")
    if (np.abs(np.append(model.ar_roots, model.ma_roots)) <= 1 + TOLERANCE).any():
        raise ValueError(
            "The large-sample theory needs a causal and invertible model, with every root of φ(z) "
            "and θ(z) outside the unit circle."
        )


def information_matrix(model: ARMA) -> Array:
    """Γ_pq, the information in one observation about (φ₁, …, φ_p, θ₁, …, θ_q).

    It does not depend on σ². The shape is (p + q, p + q).

    >>> information_matrix(ARMA(phi=[0.5], theta=[0.5]))  # 1/(1 − φ²), 1/(1 + φθ), 1/(1 − θ²)
    array([[1.33333333, 0.8       ],
           [0.8       , 1.33333333]])
    """
    _require_regular(model)
    filters, precision = _factors(model.phi, model.theta)
    return filters @ np.linalg.solve(precision, filters.T)


def asymptotic_covariance(model: ARMA) -> Array:
    """Γ_pq⁻¹: n times the covariance matrix of the estimates from a long series of n values.

    >>> asymptotic_covariance(ARMA(phi=[0.6]))  # 1 − φ²
    array([[0.64]])
    """
    _require_regular(model)
    covariance = covariance_of(model.phi, model.theta)
    if split_common(model.ar_roots, model.ma_roots)[0].size or np.isinf(covariance).any():
        raise ValueError(
            "φ(z) and θ(z) share a root, or both end in a zero coefficient, so no amount of data "
            "determines the coefficients. Use model.reduced()."
        )
    return covariance
