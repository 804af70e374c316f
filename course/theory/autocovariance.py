"""The autocovariance γ(0), …, γ(lags) of an ARMA model, three ways.

All three assume causality. A stationary model that is not causal is replaced by its causal twin,
which has the same autocovariance.
"""

from collections import Counter

import numpy as np

from course.base.checks import Array, as_count
from course.base.limits import MAX_LAGS, MAX_LENGTH
from course.engine.precise import precise_acvf
from course.engine.products import lagged_products
from course.theory.levinson import durbin_levinson, recursion
from course.theory.model import ARMA, as_model
from course.theory.weights import power_series


def acvf_by_psi(model: ARMA, lags: int) -> Array:
    """Method 1: γ(h) = σ² Σ_j ψ_j ψ_{j+h}, summed until the rest is below rounding error.

    >>> from course import ARMA
    >>> acvf_by_psi(ARMA(phi=[1, -0.25], theta=[1]), 2) * 3
    array([32., 28., 20.])
    """
    model = _causal(model)
    lags = as_count(lags, "lags")
    terms = model.memory + 1
    if terms + lags > MAX_LENGTH:
        raise ValueError("The ψ weights fade too slowly to be summed; use acvf_by_recursion.")
    psi = model.psi(terms + lags)
    return model.sigma2 * lagged_products(psi, psi[:terms], lags)


def acvf_by_difference_equation(model: ARMA, lags: int) -> Array:
    """Method 2: the general solution γ(h) = Σ_i Σ_j A_ij h^j z_i^(−h), for h ≥ m − p.

    The z_i are the distinct AR roots and j runs below their multiplicities. With
    m = max(p, q + 1), the first m equations fix the p constants and the m − p earlier values.
    """
    model = _causal(model)
    lags = as_count(lags, "lags")
    m = max(model.p, model.q + 1)
    solutions = _basic_solutions(model, first=m - model.p, last=max(lags, m))
    left, right = _equations(model.phi, model.theta, m + 1)
    if _ill_conditioned(model):  # then match the first values, found with more digits
        left = np.eye(m + 1)
        right = precise_acvf(model.phi, model.theta, m)
    constants = np.linalg.solve(left[:m] @ solutions[: m + 1], right[:m])
    gamma = (solutions @ constants).real
    return model.sigma2 * gamma[: lags + 1]


def _basic_solutions(model: ARMA, first: int, last: int) -> np.ndarray:
    """The sequences over h = 0, …, last of which γ is a combination, one a column.

    Before the lag `first`, each γ(h) is a constant of its own. From there on, each root z gives
    k^j z^(−k), where k = h − first.
    """
    columns = []
    for h in range(first):
        spike = np.zeros(last + 1)
        spike[h] = 1
        columns.append(spike)
    k = np.arange(last + 1.0 - first)
    for z, multiplicity in Counter(model.ar_roots).items():
        for j in range(multiplicity):
            columns.append(np.append(np.zeros(first), k**j * (1 / z) ** k))
    return np.transpose(columns)


def acvf_by_recursion(model: ARMA, lags: int) -> Array:
    """Method 3: solve p + 1 equations for γ(0), …, γ(p), then run the rest as a recursion."""
    model = _causal(model)
    method = precise_acvf if _ill_conditioned(model) else causal_acvf
    return model.sigma2 * method(model.phi, model.theta, as_count(lags, "lags"))


def pacf(model: ARMA, lags: int) -> Array:
    """1, φ_11, …, φ_{lags,lags}: Durbin–Levinson run on the model's autocovariances."""
    model = _causal(model)
    lags = as_count(lags, "lags", maximum=MAX_LAGS)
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
    ar = np.append(1.0, -phi)
    ma = np.append(1.0, theta)
    psi = power_series(ma, ar, len(theta))
    k = np.arange(count)
    left = np.zeros((count, count))
    for j, coefficient in enumerate(ar):
        left[k, abs(k - j)] += coefficient
    right = np.array([ma[i:] @ psi[: len(ma[i:])] for i in range(count)])
    return left, right


def _ill_conditioned(model: ARMA) -> bool:
    """Whether solving the equations in floats would leave fewer than about nine right digits."""
    left, _ = _equations(model.phi, np.zeros(0), model.p + 1)
    return bool(np.linalg.cond(left) > 1e7)


def _causal(model: ARMA) -> ARMA:
    return model.reduced() if as_model(model).is_causal else model.twin()
