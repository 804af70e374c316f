"""How precisely a long series determines the coefficients: √n (β̂ − β) → N(0, Γ_pq⁻¹).

Let φ(B)A_t = Z_t and θ(B)M_t = Z_t, with σ² = 1. The information matrix Γ_pq is the covariance
matrix of (A_{t−1}, …, A_{t−p}, M_{t−1}, …, M_{t−q}).
"""

import numpy as np

from course.base.checks import Array
from course.engine.information import covariance_of
from course.engine.kernels import toeplitz
from course.theory.model import ARMA
from course.theory.roots import TOLERANCE, split_common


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
    p, q = model.p, model.q
    ar = np.append(1, -model.phi)
    ma = np.append(1, model.theta)
    # Both are filters of one autoregression φ(B)θ(B)Y = Z: A = θ(B)Y and M = φ(B)Y.
    gamma = ARMA.from_polynomials(np.convolve(ar, ma)).acvf(p + q)
    filters = np.zeros((p + q, p + q))  # each row's weights on Y_{t−1}, …, Y_{t−p−q}
    for j in range(p):
        filters[j, j : j + q + 1] = ma
    for j in range(q):
        filters[p + j, j : j + p + 1] = ar
    return filters @ toeplitz(gamma[: p + q]) @ filters.T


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
