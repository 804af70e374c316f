"""Sample paths of an ARMA model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series, random_stream
from course.engine.kernels import linear_filter
from course.engine.paths import stationary_path
from course.theory.model import ARMA
from course.theory.polynomial import LagPolynomial
from course.theory.roots import split_at_circle

Draw = Callable[[np.random.RandomState, int], Any]
Noise = str | Draw | ArrayLike

NOISES: dict[str, Draw] = {
    "gaussian": lambda rng, size: rng.standard_normal(size),
    "laplace": lambda rng, size: rng.laplace(scale=np.sqrt(0.5), size=size),
}
"""The named noise distributions, each with mean 0 and variance 1."""


def simulate(model: ARMA, n: int, seed: Any, noise: Noise, start: str) -> Array:
    """X_1, …, X_n: see `ARMA.simulate`."""
    if start not in ("stationary", "zero"):
        raise ValueError(f'start must be "stationary" or "zero", not {start!r}.')
    n = as_count(n, "n", minimum=1)
    rng = random_stream(seed)
    z, draw = _shocks(noise, n, np.sqrt(model.sigma2), rng)
    if start == "zero":
        x = linear_filter(model.ma_polynomial.coefficients, model.ar_polynomial.coefficients, z)
        if not np.isfinite(x).all():
            raise ValueError(f"The path overflows after {np.isfinite(x).sum()} steps.")
        return model.mean + x
    if not model.is_stationary:
        advice = 'Use start="zero" to run the recursion anyway.'
        raise ValueError(f"No stationary solution. {model.verdict().ar_reason} {advice}")
    model = model.reduced()
    # The roots outside the circle sum past shocks, and those inside sum future ones.
    inside, outside = split_at_circle(model.ar_roots)
    outer = LagPolynomial.from_roots(outside) if inside.size else model.ar_polynomial
    inner = LagPolynomial.from_roots(inside)
    ma = model.ma_polynomial.coefficients
    path = stationary_path(
        outer.coefficients, inner.coefficients, ma, model.memory, z, draw, seed, rng
    )
    return model.mean + path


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
