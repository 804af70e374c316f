"""The Durbin–Levinson algorithm: the best linear predictors from 1, 2, 3, … past values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series
from course.base.limits import MAX_LAGS
from course.base.shown import Shown


@dataclass(frozen=True, repr=False, eq=False)
class DurbinLevinson(Shown):
    """`phi[n, j]` is φ_nj in X̂_{n+1} = φ_n1 X_n + … + φ_nn X_1, and `v[n]` its squared error."""

    phi: Array
    v: Array

    @property
    def pacf(self) -> Array:
        """1, φ_11, φ_22, …: the index is the lag."""
        return np.append(1.0, self.phi.diagonal()[1:])

    def coefficients(self, n: int) -> Array:
        """(φ_n1, …, φ_nn)."""
        return self.phi[as_count(n, "n", maximum=len(self.v) - 1), 1 : n + 1].copy()


def durbin_levinson(gamma: ArrayLike) -> DurbinLevinson:
    """Solve the prediction equations of every order, given γ(0), …, γ(N) or ρ(0), …, ρ(N).

    φ_nn = (γ(n) − Σ_{j<n} φ_{n−1,j} γ(n − j)) / v_{n−1},
    φ_nj = φ_{n−1,j} − φ_nn φ_{n−1,n−j},   v_n = v_{n−1}(1 − φ_nn²),   v_0 = γ(0).

    >>> durbin_levinson([1.25, 0.5, 0])
    n     φₙ₁      φₙ₂      vₙ
    0                   1.2500
    1  0.4000           1.0500
    2  0.4762  -0.1905  1.0119
    """
    gamma = as_series(gamma, "gamma")
    as_count(len(gamma) - 1, "The number of lags", maximum=MAX_LAGS)
    if gamma[0] <= 0:
        raise ValueError(f"gamma starts with the variance γ(0), which cannot be {gamma[0]:g}.")
    return DurbinLevinson(*recursion(gamma))


def recursion(gamma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The arrays `phi` and `v`, in whatever kind of number `gamma` holds."""
    size = len(gamma)
    phi = np.zeros((size, size), gamma.dtype)
    v = np.full(size, gamma[0])
    for n in range(1, size):
        previous = phi[n - 1, 1:n]
        phi[n, n] = (gamma[n] - previous @ gamma[n - 1 : 0 : -1]) / v[n - 1]
        phi[n, 1:n] = previous - phi[n, n] * previous[::-1]
        v[n] = v[n - 1] * (1 - phi[n, n] ** 2)
        if v[n] <= 0:
            raise ValueError(
                f"The partial autocorrelation at lag {n} comes out as {phi[n, n]:.4g}: these are "
                "not autocovariances, or they are those of a perfectly predictable series."
            )
    return phi, v
