"""Sample paths of an ARMA model."""

from collections.abc import Callable
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from course.checks import Array, as_count, as_series, random_stream
from course.theory.autocovariance import causal_acvf
from course.theory.polynomial import LagPolynomial
from course.theory.roots import inside_circle

if TYPE_CHECKING:
    from course.theory.model import ARMA

Draw = Callable[[np.random.RandomState, int], Any]
Noise = str | Draw | ArrayLike

NOISES: dict[str, Draw] = {
    "gaussian": lambda rng, size: rng.standard_normal(size),
    "laplace": lambda rng, size: rng.laplace(scale=np.sqrt(0.5), size=size),
}
"""The named noise distributions, each with mean 0 and variance 1."""

MAX_RUN_IN = 200_000


def simulate(model: "ARMA", n: int, seed: Any, noise: Noise, start: str) -> Array:
    """X_1, …, X_n: see `ARMA.simulate`."""
    from scipy.signal import lfilter

    if start not in ("stationary", "zero"):
        raise ValueError(f'start must be "stationary" or "zero", not {start!r}.')
    n, rng = as_count(n, "n", minimum=1), random_stream(seed)
    z, draw = _shocks(noise, n, np.sqrt(model.sigma2), rng)
    if start == "zero":
        x = lfilter(model.ma_polynomial.coefficients, model.ar_polynomial.coefficients, z)
        if not np.isfinite(x).all():
            raise ValueError(f"The path overflows after {np.isfinite(x).sum()} steps.")
        return model.mean + x
    if not model.is_stationary:
        advice = 'Use start="zero" to run the recursion anyway.'
        raise ValueError(f"No stationary solution. {model.verdict().ar_reason} {advice}")
    model = model.reduced()
    margin = min(model.memory, MAX_RUN_IN)
    # Shocks before time 1 and after time n have a stream of their own, and are drawn outwards,
    # so that the path moves smoothly with the coefficients.
    rng = np.random.RandomState([int(seed), 1]) if isinstance(seed, Integral) else rng
    past, future = draw(rng, 2 * margin).reshape(margin, 2).T
    x = np.concatenate([past[::-1], z, future])
    scale = x.std() if model.memory > margin else 0.0
    inner = inside_circle(model.ar_roots)
    outer = LagPolynomial.from_roots(model.ar_roots[inner.size :]) if inner.size else None
    x = _autoregress((outer or model.ar_polynomial).coefficients, x, scale, rng)
    if inner.size:  # these factors are stable only when run backwards in time
        a = LagPolynomial.from_roots(inner).coefficients
        x = np.roll(_autoregress(a[::-1] / a[-1], x[::-1], scale, rng)[::-1] / a[-1], -inner.size)
    return model.mean + np.convolve(x, model.ma_polynomial.coefficients)[margin : margin + n]


def _autoregress(ar: Array, z: Array, scale: float, rng: np.random.RandomState) -> Array:
    """Solve ar(B)x = z forwards, from rest or, if `scale` > 0, with the stationary covariances.

    The second is for a root so near the circle that no run-in would forget a start at rest.
    """
    from scipy.linalg import toeplitz
    from scipy.signal import lfilter, lfiltic

    if not scale or len(ar) == 1:
        return lfilter([1.0], ar, z)
    covariance = toeplitz(causal_acvf(-ar[1:], np.zeros(0), len(ar) - 2))
    before = scale * rng.multivariate_normal(
        np.zeros(len(ar) - 1), covariance, check_valid="ignore"
    )
    return lfilter([1.0], ar, z, zi=lfiltic([1.0], ar, before))[0]


def _shocks(noise: Noise, n: int, sigma: float, rng: np.random.RandomState) -> tuple[Array, Draw]:
    """Z_1, …, Z_n, and a way to draw more like them."""
    if isinstance(noise, str) and noise not in NOISES:
        raise ValueError(
            f'noise must be "gaussian", "laplace", a function or an array of shocks, not {noise!r}.'
        )
    if not isinstance(noise, str) and not callable(noise):
        given = as_series(noise, "noise")
        if len(given) != n:
            raise ValueError(f"noise has {len(given)} shocks, but n is {n}.")
        return given, lambda rng, size: rng.choice(given, size)
    standard = NOISES[noise] if isinstance(noise, str) else noise

    def draw(rng: np.random.RandomState, size: int) -> Array:
        values = as_series(standard(rng, size), "What noise(rng, size) returns", at_least=0)
        if len(values) != size:
            raise ValueError(f"noise(rng, {size}) returned {len(values)} values.")
        return sigma * values

    return draw(rng, n), draw
