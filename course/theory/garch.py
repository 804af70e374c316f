"""What a GARCH model implies (chapter 19). The shock is Z_t = σ_t ε_t, where ε_t is iid (0, 1) and

    σ_t² = ω + α₁Z²_{t−1} + … + α_p Z²_{t−p} + β₁σ²_{t−1} + … + β_q σ²_{t−q}.

`alpha` and `beta` are arrays throughout. With no β, the model is an ARCH(p).
"""

from math import inf, lgamma

import numpy as np

from course.base.checks import Array
from course.theory.model import ARMA


def next_variance(omega: float, alpha: Array, beta: Array, z2: list, sigma2: list) -> float:
    """σ_t², from the lists of the earlier squared shocks and variances, oldest first."""
    from_shocks = sum(a * z2[-j] for j, a in enumerate(alpha, 1))
    from_variances = sum(b * sigma2[-j] for j, b in enumerate(beta, 1))
    return float(omega + from_shocks + from_variances)


def variances(z: Array, omega: float, alpha: Array, beta: Array, steps: int = 0) -> Array:
    """σ_t² for t = 1, …, n, and then its forecasts for `steps` more times.

    Before the series starts, both Z² and σ² are set to the mean of the z_t². After it ends, an
    unseen Z_t² is replaced by its forecast, which is σ_t². `course.engine.variances` is faster.

    >>> variances(np.array([1.0, -3.0]), 1, np.array([0.2]), np.array([0.6]), steps=2)
    array([5.   , 4.2  , 5.32 , 5.256])
    """
    memory = max(len(alpha), len(beta))
    z2 = [float(np.mean(z**2))] * memory
    sigma2 = z2.copy()
    for t in range(len(z) + steps):
        sigma2.append(next_variance(omega, alpha, beta, z2, sigma2))
        z2.append(z[t] ** 2 if t < len(z) else sigma2[-1])
    return np.array(sigma2[memory:])


def long_run_variance(omega: float, alpha: Array, beta: Array) -> float:
    """Var(Z_t) = ω/(1 − Σα − Σβ), or infinity if the sums reach 1."""
    persistence = np.sum(alpha) + np.sum(beta)
    return float(omega / (1 - persistence)) if persistence < 1 else inf


def drive(noise: Array, omega: float, alpha: Array, beta: Array) -> tuple[Array, Array]:
    """The shocks Z_t = σ_t ε_t and their variances σ_t², from the given ε_t.

    The recursion starts at the long-run variance, or at ω if there is none.

    >>> drive(np.array([2.0, 1.0]), 1, np.array([0.5]), np.array([]))[1]
    array([2., 5.])
    """
    start = long_run_variance(omega, alpha, beta)
    memory = max(len(alpha), len(beta))
    z2 = [start if start < inf else omega] * memory
    sigma2 = z2.copy()
    for epsilon in noise:
        sigma2.append(next_variance(omega, alpha, beta, z2, sigma2))
        z2.append(sigma2[-1] * epsilon**2)
    variance = np.array(sigma2[memory:])
    return np.sqrt(variance) * noise, variance


def model_of_squares(alpha: Array, beta: Array) -> ARMA:
    """The ARMA model that Z_t² follows, with φ_j = α_j + β_j and θ_j = −β_j.

    Only the coefficients are set: its shocks Z_t² − σ_t² are white, but far from independent.

    >>> model_of_squares(np.array([0.1]), np.array([0.8])).acf(2).round(3)
    array([1.   , 0.14 , 0.126])
    """
    phi = np.zeros(max(len(alpha), len(beta)))
    phi[: len(alpha)] += alpha
    phi[: len(beta)] += beta
    return ARMA(phi, -beta)


def kurtosis(alpha: float, beta: float) -> float:
    """E Z⁴/(E Z²)² of a GARCH(1,1) with normal ε_t, or infinity if Z_t has no fourth moment.

    >>> round(kurtosis(0.1, 0.8), 2)
    3.35
    """
    room = 1 - (alpha + beta) ** 2
    return 3 * room / (room - 2 * alpha**2) if room > 2 * alpha**2 else inf


def log_densities(z: Array, sigma2: Array, df: float = inf) -> Array:
    """log f(z_t | the past), whose sum is the log-likelihood.

    ε_t is normal, or with a finite `df` it is Student's t, scaled to have variance 1.
    """
    if df == inf:
        return -(np.log(2 * np.pi * sigma2) + z**2 / sigma2) / 2
    spread = (df - 2) * sigma2
    constant = lgamma((df + 1) / 2) - lgamma(df / 2)
    return constant - np.log(np.pi * spread) / 2 - (df + 1) / 2 * np.log1p(z**2 / spread)
