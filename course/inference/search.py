"""Find the best causal and invertible coefficients, among the many local optima of a likelihood.

The search moves through coordinates u in which every point is allowed. tanh(u) gives the partial
autocorrelations of φ(z), which may be anything in (−1, 1) and determine a causal φ (Jones, 1980).
sin(u) does the same for θ(z), and reaches ±1, since the best θ(z) often has a root on the circle.
"""

import numpy as np
from scipy.linalg import solve_toeplitz

from course.checks import Array
from course.inference.descent import descend
from course.inference.information import covariance_of
from course.inference.objectives import Objective, without_mean
from course.inference.sample import moments
from course.theory.model import ARMA

AR_EDGE, MA_EDGE = 1 - 1e-7, 1 - 1e-6
"""Every root has modulus at least 1/EDGE, so that a fitted model has ψ and π weights."""

_SHRINKS = [1.0, *(1 - 10.0 ** np.arange(-10, -1)), *(0.9 ** np.arange(1, 200)), 0.0]


def _from_partials(partials: Array, edge: float) -> Array:
    """The Durbin–Levinson step φ_kj = φ_{k−1,j} − φ_kk φ_{k−1,k−j}, for each row, in place."""
    for k in range(1, partials.shape[1]):
        partials[:, :k] -= partials[:, k, None] * partials[:, k - 1 :: -1]
    return partials * edge ** np.arange(1, partials.shape[1] + 1)


def _to_partials(coefficients: Array, edge: float, limit: float) -> list[float]:
    """Those steps undone, with the roots moved outwards until every partial is within ±limit."""
    for shrink in _SHRINKS:
        a = [c * (shrink / edge) ** j for j, c in enumerate(coefficients.tolist(), 1)]
        for k in reversed(range(len(a))):
            if not abs(a[k]) < limit:
                break
            a[:k] = [(a[j] + a[k] * a[k - 1 - j]) / (1 - a[k] ** 2) for j in range(k)]
        else:
            return a
    return [0.0] * len(coefficients)


def _coefficients(points: Array, p: int) -> tuple[Array, Array]:
    """φ and θ at each row of `points`."""
    ar, ma = np.tanh(points[:, :p]), np.sin(points[:, p:])
    return _from_partials(ar, AR_EDGE), -_from_partials(ma, MA_EDGE)


def _point(phi: Array, theta: Array, limit: float = 0.999) -> Array:
    """The coordinates of φ and θ."""
    ar, ma = _to_partials(phi, AR_EDGE, limit), _to_partials(-theta, MA_EDGE, limit)
    return np.concatenate([np.arctanh(ar), np.arcsin(ma)])


def _first_guess(x: Array, p: int, q: int) -> tuple[Array, Array]:
    """Hannan–Rissanen, with a little ridge in the regression so that no series makes it fail."""
    n, m = len(x), max(p, q)
    z = x
    if q:
        gamma = moments(x, min(max(int(np.log(n) ** 2 / 3), 2 * m), n // 2))
        z = np.convolve(x, np.append(1, -solve_toeplitz(gamma[:-1], gamma[1:])))
    lagged = [s[m - j : n - j] for s, lags in [(x, p), (z, q)] for j in range(1, lags + 1)]
    design = np.reshape(lagged, (p + q, n - m))
    beta: np.ndarray = np.linalg.solve(design @ design.T + 1e-9 * n * np.eye(p + q), design @ x[m:])
    return beta[:p], beta[p:]


def _is_clear(errors: Array, phi: Array, theta: Array) -> bool:
    """Whether an optimum with these errors can be trusted to be the best.

    Rivals appear when the series is short, when the data do not pin the coefficients down, when
    an MA root is at the circle, and when the model is too small and leaves its errors correlated.
    """
    n = len(errors)
    if n < 200 or np.trace(covariance_of(phi, theta)) > n / 20:
        return False
    gamma = moments(errors, 24)
    is_white = n * (gamma[1:] @ gamma[1:]) < 45 * gamma[0] ** 2  # white noise: 99 times in 100
    return bool(is_white and np.abs(_to_partials(-theta, 1, 1)).max() < 1 - 5 / n)


def _rivals(x: Array, p: int, q: int) -> Array:
    """Further starting points, fewer when each is costly.

    A rival optimum is usually a smaller model times an AR and an MA factor that nearly cancel,
    close to the circle, where they cut a notch at a frequency that this sample happens to lack.
    So try that at many frequencies, and add some points from all over the region.
    """
    count = int(np.clip(2e5 / (len(x) * (p + q)), 3, 18))
    cosines = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    factors = {1: np.array([[1, 1], [1, -1]]), 2: np.array([[1, -2 * c, 1] for c in cosines])}
    points = []
    for j in range(1, min(q, 2) + 1):
        phi, theta = _first_guess(x, p - j if p >= j else p, q - j)
        for factor in factors[j] if p >= j or j == 1 else factors[j][1::3]:
            ar = np.convolve(
                np.append(1, -phi), factor * 0.9 ** np.arange(j + 1) if p >= j else [1]
            )
            ma = np.convolve(np.append(1, theta), factor * 0.97 ** np.arange(j + 1))
            points.append(_point(-ar[1:], ma[1:]))
    # Multiples of irrational numbers fill a cube evenly, and are the same on every run.
    count = int(np.clip(2000 / len(x), 2, 16))
    spread = np.outer(np.arange(1, count + 1), np.exp(np.arange(1, p + q + 1) / (p + q + 1))) % 1
    return np.vstack([*points, 3 * spread - 1.5])


def search(
    objective: Objective, series: Array, p: int, q: int, start: ARMA | None, restarts: bool
) -> tuple[Array, Array, bool]:
    """The φ and θ that make the objective least, and whether the search converged.

    `series` holds the data, scaled to mean square 1, and a row of ones if a mean is fitted.
    """
    x, n = series[0], series.shape[1]
    if p + q == 0:
        return np.zeros(0), np.zeros(0), True

    def errors(points: Array) -> Array:
        return without_mean(objective(*_coefficients(points, p), series))[0]

    starts = [_point(*_first_guess(x, p, q), limit=0.99)] if restarts or start is None else []
    if start is not None:
        phi, theta = np.pad(start.phi, (0, p - start.p)), np.pad(start.theta, (0, q - start.q))
        starts.append(_point(phi, theta, limit=1))
    best = descend(errors, np.array(starts), n)
    (phi,), (theta,) = _coefficients(best.point[None], p)
    doubtful = restarts and q and not _is_clear(errors(best.point[None])[0], phi, theta)
    if doubtful or (restarts and not best.converged):
        best = descend(errors, _rivals(x, p, q), n, best)
        (phi,), (theta,) = _coefficients(best.point[None], p)
    return phi, theta, best.converged
