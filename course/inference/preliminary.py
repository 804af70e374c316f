"""Estimators that need no search: moments, and the preliminary estimators that start one.

Brockwell & Davis, *Introduction to Time Series and Forecasting*, section 5.1. Each takes
`mean=False` for a series whose mean is known to be 0, and returns an `Estimate`.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_coefficients, as_count, require_room
from course.base.limits import MAX_MOMENTS
from course.engine.information import covariance_of
from course.engine.kernels import toeplitz
from course.inference.estimate import Estimate, centred
from course.inference.sample import moments, white_noise_band
from course.theory.innovations import innovations
from course.theory.levinson import durbin_levinson
from course.theory.model import ARMA


def _delayed(values: Array, columns: int) -> Array:
    """The matrix whose column j is `values` moved down j places."""
    return toeplitz(values, np.zeros(columns + 1))[:, :columns]


def yule_walker_from_moments(gamma: ArrayLike, n: int, *, mean: float = 0.0) -> Estimate:
    """The AR(p) whose autocovariances are the given γ̂(0), …, γ̂(p), from a sample of size n.

    φ̂ = Γ̂_p⁻¹ γ̂_p and σ̂² = γ̂(0) − φ̂′γ̂_p; the covariance of φ̂ is σ̂² Γ̂_p⁻¹ / n.

    >>> yule_walker_from_moments(8.903 * np.array([1, 0.849, 0.519]), n=144).se.round(3)
    array([0.058, 0.058])
    """
    acvf = as_coefficients(gamma, "gamma")
    table = durbin_levinson(acvf)
    p = len(acvf) - 1
    n = as_count(n, "n", p + 1)
    model = ARMA(phi=table.coefficients(p), sigma2=table.v[p], mean=mean)
    covariance = model.sigma2 * np.linalg.inv(toeplitz(acvf)[:p, :p]) / n
    return Estimate(model, "Yule–Walker", n, covariance)


def yule_walker(x: ArrayLike, p: int, *, mean: bool = True, scaling: str = "textbook") -> Estimate:
    """The Yule–Walker estimate of an AR(p): match the sample autocovariances at lags 0 to p.

    `scaling="R"` multiplies σ̂², and with it the covariance, by n / (n − p − 1), as R's `ar.yw`.

    >>> yule_walker([1, 2, 3, 4], 1).model.phi
    array([0.25])
    """
    if scaling not in ("textbook", "R"):
        raise ValueError(f'scaling must be "textbook" or "R", not {scaling!r}.')
    y, mu = centred(x, p, 0, mean)
    n = len(y)
    found = yule_walker_from_moments(moments(y, p), n, mean=mu)
    if scaling == "textbook" or found.covariance is None:
        return found
    factor = n / (n - p - 1)
    model = found.model.replace(sigma2=factor * found.model.sigma2)
    note = "σ² and the variances carry R's factor n/(n − p − 1)."
    return Estimate(model, found.method, n, factor * found.covariance, (note,))


def durbin_levinson_estimate(x: ArrayLike, max_p: int, *, mean: bool = True) -> Estimate:
    """Yule–Walker at the least order p after which every |φ̂_mm|, m ≤ max_p, is below 1.96 / √n.

    >>> durbin_levinson_estimate(ARMA(phi=[1.5, -0.75]).simulate(144, seed=1), 5).model.p
    2
    """
    y, _ = centred(x, max_p, 0, mean)
    pacf = durbin_levinson(moments(y, max_p)).pacf
    band = white_noise_band(len(y))
    p = max((m for m in range(1, max_p + 1) if abs(pacf[m]) >= band), default=0)
    note = f"Beyond lag {p} and up to lag {max_p}, the sample PACF stays within ±1.96/√n."
    return replace(yule_walker(x, p, mean=mean), notes=(note,))


def ma1_moments(x: ArrayLike, *, mean: bool = True, nearest: bool = False) -> Estimate:
    """The invertible MA(1) with θ̂ / (1 + θ̂²) = ρ̂(1) and σ̂² (1 + θ̂²) = γ̂(0).

    The variance of θ̂ is (1 + θ² + 4θ⁴ + θ⁶ + θ⁸) / (n (1 − θ²)²). If |ρ̂(1)| > 1/2 there is no real
    solution, which is an error unless `nearest` asks for the MA(1) that comes closest, θ = ±1.

    >>> ma1_moments([2.0, 1.0, 0.0], mean=False).model.theta  # ρ̂(1) = 0.4
    array([0.5])
    """
    y, mu = centred(x, 0, 1, mean)
    gamma = moments(y, 1)
    rho = gamma[1] / gamma[0]
    notes = []
    if abs(rho) > 0.5:
        problem = f"ρ̂(1) = {rho:.4f} lies beyond ±0.5, so θ/(1 + θ²) = ρ̂(1) has no real solution."
        if not nearest:
            raise ValueError(f"{problem} Pass nearest=True for the MA(1) that comes closest.")
        rho = np.sign(rho) / 2
        notes.append(f"{problem} This is the nearest MA(1).")
    # The usual (1 − √(1 − 4ρ²)) / (2ρ), written so that ρ = 0 is no special case.
    theta = 2 * rho / (1 + np.sqrt(1 - 4 * rho**2))
    model = ARMA(theta=[theta], sigma2=gamma[0] / (1 + theta**2), mean=mu)
    covariance = None
    if abs(theta) < 1:
        top = 1 + theta**2 + 4 * theta**4 + theta**6 + theta**8
        covariance = np.array([[top / (len(y) * (1 - theta**2) ** 2)]])
    return Estimate(model, "moments", len(y), covariance, tuple(notes))


def burg(x: ArrayLike, p: int, *, mean: bool = True) -> Estimate:
    """Burg's AR(p): each φ̂_kk minimises the forward and backward squared errors together.

    With the errors f and b of order k − 1, φ̂_kk = 2 Σ f_t b_{t−1} / Σ (f_t² + b_{t−1}²); the other
    coefficients follow as in Durbin–Levinson. The large-sample covariance is Yule–Walker's.

    >>> burg([1.0, 2.0, 1.0], 1, mean=False).model.phi
    array([0.8])
    """
    y, mu = centred(x, p, 0, mean)
    f = b = y
    phi = np.zeros(0)
    for k in range(1, p + 1):
        f, b = f[1:], b[:-1]
        total = f @ f + b @ b
        if 2 * abs(f @ b) >= total * (1 - 1e-14):
            raise ValueError(f"An AR({k}) predicts this series exactly: there is no noise to fit.")
        partial = 2 * (f @ b) / total
        f, b = f - partial * b, b - partial * f
        phi = np.append(phi - partial * phi[::-1], partial)
    model = ARMA(phi=phi, sigma2=float(f @ f + b @ b) / (2 * len(f)), mean=mu)
    return Estimate(model, "Burg", len(y), covariance_of(model.phi, model.theta) / len(y))


def innovations_estimate(
    x: ArrayLike, p: int, q: int, *, mean: bool = True, m: int | None = None
) -> Estimate:
    """An ARMA(p, q) from row m of the innovations algorithm run on the sample autocovariances.

    θ̂_mj estimates ψ_j, so solve ψ_j = θ_j + Σ_i φ_i ψ_{j−i} for j = 1, …, p + q; σ̂² = v̂_m. By
    default m is 17, or n/4 if that is less, and at least p + q. The model need not be causal.

    >>> innovations_estimate([1, 2, 3, 4], 0, 1).model.theta
    array([0.25])
    """
    y, mu = centred(x, p, q, mean)
    n = len(y)
    if m is None:
        m = max(p + q, min(17, n // 4))
    m = as_count(m, "m", p + q, min(n - 1, MAX_MOMENTS))
    table = innovations(moments(y, m))
    psi = table.theta[m, : p + q + 1]

    earlier = _delayed(psi, p + 1)[:, 1:]  # row j holds ψ_{j−1}, …, ψ_{j−p}
    # For j > q, θ_j is 0: those p equations give φ, and the first q then give θ.
    if p and np.linalg.svd(earlier[q + 1 :], compute_uv=False)[-1] < 1e-12:
        raise ValueError("The estimated ψ-weights do not determine φ. Try a lower order.")
    phi = np.linalg.solve(earlier[q + 1 :], psi[q + 1 :])
    theta = (psi - earlier @ phi)[1 : q + 1]

    model = ARMA(phi, theta, table.v[m], mu)
    return Estimate(model, f"innovations (m = {m})", n, _innovations_covariance(model, psi) / n)


def _innovations_covariance(model: ARMA, psi: Array) -> Array:
    """n Cov(φ̂, θ̂), from n Cov(ψ̂) → TT′ with T_ij = ψ_{i−j}, by the delta method.

    Small changes obey φ(z) dψ(z) = ψ(z) Σ z^i dφ_i + Σ z^j dθ_j, and φ(z)ψ(z) = θ(z).
    """
    p, q = model.p, model.q
    by_phi = _delayed(psi, p + 1)[1:, 1:]
    by_theta = np.eye(p + q, q)
    ma = np.concatenate([[1.0], model.theta, np.zeros(p)])
    root = np.linalg.solve(np.hstack([by_phi, by_theta]), _delayed(ma, p + q)[: p + q])
    return root @ root.T


def hannan_rissanen(
    x: ArrayLike, p: int, q: int, *, mean: bool = True, m: int | None = None
) -> Estimate:
    """Regress X_t on its last p values and on the last q residuals of a long AR(m).

    The AR(m) is fitted by Yule–Walker; m is (log n)² by default, within what the length allows.
    σ̂² is the mean squared residual. The model need not be causal or invertible, and the
    regression's own standard errors do not hold, so none are given.

    >>> x = ARMA(phi=[0.7], theta=[0.4]).simulate(5000, seed=1)
    >>> hannan_rissanen(x, 1, 1).coefficients.round(1)
    array([0.7, 0.4])
    """
    y, mu = centred(x, p, q, mean)
    n = len(y)
    m = _long_order(m, n, p, q)
    start = max(m + q, p)  # the first time for which every regressor exists
    if n <= start + p + q:
        raise ValueError(f"The series has {n} values and needs at least {start + p + q + 1}.")
    require_room(n, p + q)

    long_phi = durbin_levinson(moments(y, m)).coefficients(m)
    z = np.convolve(y, np.append(1, -long_phi))

    past_values = [y[start - j : n - j] for j in range(1, p + 1)]
    past_shocks = [z[start - j : n - j] for j in range(1, q + 1)]
    design = np.reshape(past_values + past_shocks, (p + q, n - start)).T
    beta = np.linalg.lstsq(design, y[start:])[0]
    sigma2 = float(np.mean((y[start:] - design @ beta) ** 2))
    if sigma2 <= 1e-24 * np.mean(y**2):
        raise ValueError("The regression predicts this series exactly: there is no noise to fit.")
    model = ARMA(phi=beta[:p], theta=beta[p:], sigma2=sigma2, mean=mu)
    return Estimate(model, f"Hannan–Rissanen (m = {m})", n)


def _long_order(m: int | None, n: int, p: int, q: int) -> int:
    """The order of Hannan and Rissanen's long autoregression. Without MA terms none is needed."""
    least = max(p, q) if q else 0
    if m is not None:
        return as_count(m, "m", least, MAX_MOMENTS)
    if not q:
        return 0
    wanted = max(int(np.log(n) ** 2), 2 * least)
    return max(least, min(wanted, n // 3, MAX_MOMENTS))
