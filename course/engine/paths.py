"""A path that is stationary from its first value, causal or not, however slowly it forgets.

Plain twin: `ARMA.simulate` with `start="zero"`, which runs the recursion from rest.
"""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np

from course.base.checks import Array
from course.engine.kernels import hankel, linear_filter, toeplitz
from course.engine.precise import precise_acvf

MAX_RUN_IN = 200_000


def stationary_path(
    outer: Array,
    inner: Array,
    ma: Array,
    memory: int,
    z: Array,
    draw: Callable[[np.random.RandomState, int], Array],
    seed: Any,
    rng: np.random.RandomState,
) -> Array:
    """The solution of outer(B) inner(B) X = ma(B) Z at the times of the shocks `z`.

    `outer` has its roots outside the unit circle and `inner` inside. `draw` gives the shocks of
    the `memory` times before and after.
    """
    margin = min(memory, MAX_RUN_IN)
    # Shocks before time 1 and after time n have a stream of their own, and are drawn outwards,
    # so that the path moves smoothly with the coefficients.
    rng = np.random.RandomState([int(seed), 1]) if isinstance(seed, Integral) else rng
    past, future = draw(rng, 2 * margin).reshape(margin, 2).T
    x = np.concatenate([past[::-1], z, future])
    scale = x.std() if memory > margin else 0.0
    x = _autoregress(outer, x, scale, rng)
    if len(inner) > 1:  # these factors are stable only when run backwards in time
        backwards = _autoregress(inner[::-1] / inner[-1], x[::-1], scale, rng)
        x = np.roll(backwards[::-1] / inner[-1], 1 - len(inner))
    return np.convolve(x, ma)[margin : margin + len(z)]


def _autoregress(ar: Array, z: Array, scale: float, rng: np.random.RandomState) -> Array:
    """Solve ar(B)x = z forwards, from rest or, if `scale` > 0, with the stationary covariances.

    The second is for a root so near the circle that no run-in would forget a start at rest.
    """
    if not scale or len(ar) == 1:
        return linear_filter([1.0], ar, z)
    covariance = toeplitz(precise_acvf(-ar[1:], np.zeros(0), len(ar) - 2))
    before = scale * rng.multivariate_normal(
        np.zeros(len(ar) - 1), covariance, check_valid="ignore"
    )
    carried = -hankel(ar[1:], np.zeros(len(before))) @ before  # the newest value comes first
    return linear_filter([1.0], ar, z, carried)
