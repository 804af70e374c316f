"""The autocovariance γ(0), …, γ(lags) of an ARMA model, three ways.

All three assume causality. A stationary model that is not causal is replaced by its causal twin,
which has the same autocovariance.
"""

from collections import Counter

import numpy as np

from course.base.checks import MAX_LENGTH, Array, as_count
from course.engine.precise import precise_acvf
from course.theory.equation import Equation, as_model
from course.theory.levinson import MAX_LAGS, durbin_levinson, recursion
from course.theory.weights import power_series


def acvf_by_psi(model: Equation, lags: int) -> Array:
    """Method 1: γ(h) = σ² Σ_j ψ_j ψ_{j+h}, summed until the rest is below rounding error.

    >>> from course import ARMA
    >>> acvf_by_psi(ARMA(phi=[1, -0.25], theta=[1]), 2) * 3
    array([32., 28., 20.])
    """
    model, lags = _causal(model), as_count(lags, "lags")
    terms = model.memory + 1
    if terms + lags > MAX_LENGTH:
        raise ValueError("The ψ weights fade too slowly to be summed; use acvf_by_recursion.")
    psi = model.psi(terms + lags)
    return model.sigma2 * np.array([psi[:terms] @ psi[h : h + terms] for h in range(lags + 1)])


def acvf_by_difference_equation(model: Equation, lags: int) -> Array:
    """Method 2: the general solution γ(h) = Σ_i Σ_j A_ij h^j z_i^(−h), for h ≥ m − p.

    The z_i are the distinct AR roots and j runs below their multiplicities. With
    m = max(p, q + 1), the first m equations fix the p constants and the m − p earlier values.
    """
    model, lags = _causal(model), as_count(lags, "lags")
    m = max(model.p, model.q + 1)
    h = np.arange(max(lags, m) + 1) - (m - model.p)  # counted from where the solution holds
    columns = [1.0 * (h == early) for early in range(model.p - m, 0)]
    for root, multiplicity in Counter(model.ar_roots).items():
        columns += [(h >= 0) * h**j * (1 / root) ** abs(h * 1.0) for j in range(multiplicity)]
    basis = np.transpose(columns)  # γ = basis @ unknowns
    left, right = _equations(model.phi, model.theta, m + 1)
    if _ill_conditioned(model):
        left, right = np.eye(m + 1), precise_acvf(model.phi, model.theta, m)
    unknowns = np.linalg.solve(left[:m] @ basis[: m + 1], right[:m])
    return model.sigma2 * (basis @ unknowns).real[: lags + 1]


def acvf_by_recursion(model: Equation, lags: int) -> Array:
    """Method 3: solve p + 1 equations for γ(0), …, γ(p), then run the rest as a recursion."""
    model = _causal(model)
    method = precise_acvf if _ill_conditioned(model) else causal_acvf
    return model.sigma2 * method(model.phi, model.theta, as_count(lags, "lags"))


def pacf(model: Equation, lags: int) -> Array:
    """1, φ_11, …, φ_{lags,lags}: Durbin–Levinson run on the model's autocovariances."""
    model, lags = _causal(model), as_count(lags, "lags", maximum=MAX_LAGS)
    if not _ill_conditioned(model):
        return durbin_levinson(causal_acvf(model.phi, model.theta, lags)).pacf
    phi = precise_acvf(model.phi, model.theta, lags, then=lambda gamma: recursion(gamma)[0])
    return np.append(1.0, phi.diagonal()[1:])


def causal_acvf(phi: Array, theta: Array, lags: int) -> Array:
    """Method 3 for σ² = 1 and coefficients that are known to be causal."""
    p = len(phi)
    left, right = _equations(phi, theta, max(p, len(theta)) + 1)
    start = np.linalg.solve(left[: p + 1, : p + 1], right[: p + 1])
    # Beyond lag p, φ(B)γ(k) = right[k]: so Σ γ(k) z^k is a polynomial divided by φ(z).
    ar = np.append(1.0, -phi)
    right[: p + 1] = np.convolve(ar, start)[: p + 1]
    return power_series(right, ar, lags)


def _equations(phi: Array, theta: Array, count: int) -> tuple[Array, Array]:
    """γ(k) − Σ_j φ_j γ(|k − j|) = Σ_j θ_{k+j} ψ_j for k < count, as a matrix and a right side."""
    ar, ma = np.append(1.0, -phi), np.append(1.0, theta)
    psi = power_series(ma, ar, len(theta))
    left, k = np.zeros((count, count)), np.arange(count)
    for j, coefficient in enumerate(ar):
        left[k, abs(k - j)] += coefficient
    return left, np.array([ma[i:] @ psi[: len(ma[i:])] for i in range(count)])


def _ill_conditioned(model: Equation) -> bool:
    """Whether solving the equations in floats would leave fewer than about nine right digits."""
    return bool(np.linalg.cond(_equations(model.phi, model.theta[:0], model.p + 1)[0]) > 1e7)


def _causal(model: Equation) -> Equation:
    return model.reduced() if as_model(model).is_causal else model.twin()
