"""The innovations algorithm as the textbooks give it, with its whole table.

Brockwell & Davis, *Introduction to Time Series and Forecasting*, section 3.3. The same numbers
come much faster from the banded Cholesky factor in `course.engine.banded`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_coefficients, as_count, as_series
from course.base.limits import MAX_INNOVATIONS
from course.base.shown import Shown
from course.engine.kernels import toeplitz
from course.theory.autocovariance import acvf_by_recursion
from course.theory.model import ARMA, causal_form

Covariance = Callable[[int, int], float]


def _recursion(kappa: Covariance, rows: int, width: int) -> tuple[Array, Array]:
    """θ_nj and v_n for n < rows, where θ_nj is known to vanish for j > width."""
    theta = np.zeros((rows, width + 1))
    v = np.zeros(rows)
    theta[:, 0] = 1
    for n in range(rows):
        first = max(0, n - width)
        for k in range(first, n):
            # Σ θ_{k,k−i} θ_{n,n−i} v_i over first ≤ i < k: the second index falls as i rises
            known = theta[k, k - first : 0 : -1] * theta[n, n - first : n - k : -1] @ v[first:k]
            theta[n, n - k] = (kappa(n + 1, k + 1) - known) / v[k]
        v[n] = kappa(n + 1, n + 1) - theta[n, n - first : 0 : -1] ** 2 @ v[first:n]
        if v[n] <= 1e-14 * abs(kappa(n + 1, n + 1)):
            raise ValueError(
                f"The covariances are not positive definite: v_{n} = {v[n]:.3g}, and a mean "
                "squared error must be above 0 for the recursion to go on."
            )
    return theta, v


def _predictions(theta: Array, x: Array, phi: Array, m: int) -> Array:
    """X̂_1, …, X̂_{n+1} of a centred series; the terms in φ enter from X̂_{m+1} on."""
    predicted = np.zeros(len(x) + 1)
    for n in range(1, len(x) + 1):
        j = np.arange(1, min(n + 1, theta.shape[1]))
        predicted[n] = theta[n, j] @ (x[n - j] - predicted[n - j])
        if n >= m:
            predicted[n] += phi @ x[n - len(phi) : n][::-1]
    return predicted


@dataclass(frozen=True, repr=False, eq=False)
class Innovations(Shown):
    """`theta[n, j]` is θ_nj (with θ_n0 = 1) and `v[n]` is v_n = E(X_{n+1} − X̂_{n+1})²."""

    theta: Array
    v: Array

    def predict(self, x: ArrayLike) -> Array:
        """X̂_1, …, X̂_{n+1} from x_1, …, x_n of mean zero: X̂_{n+1} = Σ_j θ_nj U_{n+1−j}.

        U_t = X_t − X̂_t is the innovation at time t.
        """
        values = as_series(x)
        if len(values) >= len(self.v):
            raise ValueError(
                f"The table ends at n = {len(self.v) - 1}, but the series has {len(values)} "
                "values. Run the algorithm on more covariances."
            )
        return _predictions(self.theta, values, np.zeros(0), 0)


def innovations(covariance: ArrayLike) -> Innovations:
    """Run the innovations algorithm on γ(0), …, γ(N), or on any matrix κ(i, j) = E X_i X_j.

        θ_{n,n−k} = (κ(n+1, k+1) − Σ_{i<k} θ_{k,k−i} θ_{n,n−i} v_i) / v_k,    k = 0, …, n − 1
        v_n       =  κ(n+1, n+1) − Σ_{i<n} θ_{n,n−i}² v_i

    >>> innovations([1.25, 0.5, 0, 0])  # an MA(1) with θ = 0.5
    n      vₙ     θₙ₁
    0  1.2500
    1  1.0500  0.4000
    2  1.0119  0.4762
    3  1.0029  0.4941
    """
    covariance = np.asarray(covariance, dtype=object)  # so that ragged rows get our message
    shape = covariance.shape
    rows = as_count(shape[0] if shape else 1, "The number of rows or lags", 1, MAX_INNOVATIONS)
    values = as_coefficients(list(covariance.flat), "The covariance")
    kappa = values.reshape(shape) if len(shape) > 1 else toeplitz(values)
    if kappa.shape != (rows, rows) or abs(kappa - kappa.T).max() > 1e-10 * abs(kappa).max():
        raise ValueError("Give the autocovariances γ(0), γ(1), ... or a square, symmetric matrix.")
    return Innovations(*_recursion(lambda i, j: kappa[i - 1, j - 1], rows, rows - 1))


def transformed_covariance(model: ARMA) -> Covariance:
    """κ(i, j) = E W_i W_j, where σW_t is X_t − μ up to t = max(p, q) and φ(B)(X_t − μ) after."""
    p, q = model.p, model.q
    m = max(p, q)
    gamma = acvf_by_recursion(model, m) / model.sigma2
    theta = np.append(1.0, model.theta)

    def kappa(i: int, j: int) -> float:
        h = abs(i - j)
        if max(i, j) <= m:
            return gamma[h]
        if h > q:
            return 0.0
        if min(i, j) <= m:
            return gamma[h] - model.phi @ gamma[abs(np.arange(1, p + 1) - h)]
        return theta[: q + 1 - h] @ theta[h:]

    return kappa


@dataclass(frozen=True, repr=False, eq=False)
class ARMAInnovations(Shown):
    """Row n holds `theta[n, j]` = θ_nj, `r[n]` = v_n / σ² and `predictions[n]` = X̂_{n+1}."""

    x: Array
    theta: Array
    r: Array
    predictions: Array


def arma_innovations(model: ARMA, x: ArrayLike) -> ARMAInnovations:
    """Every one-step prediction of `x`, by the innovations algorithm on the transformed process.

    For n ≥ max(p, q) and mean zero, X̂_{n+1} = Σ_{j≤p} φ_j X_{n+1−j} + Σ_{j≤q} θ_nj U_{n+1−j},
    where U_t = X_t − X̂_t. Its mean squared error is σ² r_n.

    >>> from course import ARMA
    >>> arma_innovations(ARMA(phi=[0.2], theta=[0.4]), [-1.1, 0.514])
    n     Xₙ₊₁      rₙ     θₙ₁    X̂ₙ₊₁
    0  -1.1000  1.3750           0.0000
    1   0.5140  1.0436  0.2909  -0.5400
    2           1.0067  0.3833   0.5068
    """
    values = as_series(x)
    causal = causal_form(model)
    m = max(causal.p, causal.q)
    kappa = transformed_covariance(causal)
    theta, r = _recursion(kappa, rows=len(values) + 1, width=max(causal.q, m - 1))
    predicted = model.mean + _predictions(theta, values - model.mean, causal.phi, m)
    return ARMAInnovations(values, theta, r * causal.sigma2 / model.sigma2, predicted)
