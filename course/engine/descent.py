"""Minimise a sum of squares from many starting points at once.

Each step is Gauss–Newton's (chapter 09) with two repairs. Levenberg–Marquardt damping shortens a
step that would go uphill, and a secant correction learns the curvature that Gauss–Newton leaves
out, which is nearly all of it when a root is close to the unit circle. Plain twin:
`gauss_newton`.
"""

from collections.abc import Callable
from functools import cache
from math import isfinite
from typing import NamedTuple

import numpy as np

from course.base.checks import Array
from course.engine.kernels import principal_axes
from course.engine.objectives import MAX_NUMBERS

Errors = Callable[[Array], Array]
"""Maps K points, one a row, to K rows of errors."""

NUDGE = 1e-7
LONGEST_STEP = 0.7
MAX_STEPS = 200


class Optimum(NamedTuple):
    """The lowest point found, its height (n/2) log S, and whether it is a minimum."""

    point: Array
    height: float
    converged: bool


@cache
def _nudges(k: int) -> Array:
    return NUDGE * np.eye(k + 1, k, -1)


def _local_shape(errors: Errors, points: Array, n: int) -> tuple[Array, Array, Array]:
    """The height (n/2) log S at each point, its gradient, and Gauss–Newton's second derivatives."""
    k = points.shape[1]
    nudged = points[:, None] + _nudges(k)
    products = np.empty((len(points), k + 1, k + 1))
    size = max(1, MAX_NUMBERS // (n * (k + 1)))
    for i in range(0, len(points), size):
        e = errors(nudged[i : i + size].reshape(-1, k))
        e = e.reshape(-1, k + 1, e.shape[-1])
        e[:, 1:] -= e[:, :1]
        np.vecdot(e[:, :, None], e[:, None], out=products[i : i + size])
    ss = products[:, :1, :1] + 1e-300
    height = n / 2 * np.log(ss[:, 0, 0])
    products *= n / ss
    if not isfinite(products.sum()):
        failed = ~np.isfinite(products.sum(axis=(1, 2)))
        height[failed], products[failed] = np.inf, 0
    return height, products[:, 0, 1:] / NUDGE, products[:, 1:, 1:] / NUDGE**2


def _newton_steps(slope: Array, curvature: Array, damping: Array) -> tuple[Array, Array, Array]:
    """Damped Newton steps, the fall that undamped ones promise, and the curvatures.

    Along each principal axis the curvature is taken as positive, so that the step leads downhill.
    """
    bends, axes = principal_axes(curvature)
    bends, along = np.abs(bends), slope[:, None] @ axes
    move = along / (bends + damping[:, None])[:, None]
    move *= -LONGEST_STEP / np.abs(move).max(axis=2, keepdims=True, initial=LONGEST_STEP)
    promise = np.vecdot(along[:, 0], along[:, 0] / (bends + 1e-3)) / 2
    return np.vecdot(axes, move), promise, bends


def _secant_update(curvature: Array, step: Array, change: Array) -> Array:
    """The symmetric rank-one term with which the curvature explains a change in the slope."""
    miss = change - np.vecdot(curvature, step[:, None])
    overlap = np.vecdot(miss, step)
    guard = 1e-3 * np.vecdot(miss, miss) * np.vecdot(step, step) + 1e-300  # for overlap near 0
    return (overlap / (overlap**2 + guard))[:, None, None] * miss[:, :, None] * miss[:, None, :]


def descend(errors: Errors, starts: Array, n: int, best: Optimum | None = None) -> Optimum:
    """The lowest point reached from any row of `starts`, or `best` if none is lower.

    The height is (n/2) log S, so differences in it are differences in log-likelihood. A start is
    given up once it trails the leader by far more than its next step promises, or has joined it.

    >>> point, _, converged = descend(lambda u: np.c_[u - 2, np.ones(len(u))], np.zeros((1, 1)), 2)
    >>> point.round(3), converged
    (array([2.]), True)
    """
    points, tolerance = starts.copy(), 1e-8 + 1e-13 * n
    height, slope, curvature = _local_shape(errors, points, n)
    correction, damping = np.zeros_like(curvature), np.full(len(points), 1e-3 * n)
    best, fallen = best or Optimum(starts[0], np.inf, False), 0.0
    for count in range(MAX_STEPS):
        step, promise, bends = _newton_steps(slope, curvature + correction, damping)
        finished = (promise < tolerance) | (np.vecdot(step, step) < 1e-16)
        leader = height.argmin()
        if height[leader] < best.height + (-tolerance if best.converged else tolerance):
            best = Optimum(points[leader].copy(), height[leader], bool(finished[leader]))
            # So small a step, after a good one, is sure to end the search: it needs no trial.
            if len(starts) == 1 and tolerance <= promise[0] < min(1e-6, 1e-3 * fallen):
                return Optimum(points[0] + step[0], height[0] - promise[0], True)
        going = ~finished
        if len(points) > 1 or height[0] > best.height:
            going &= height - 15 * promise < best.height + 4 * 0.7**count
            going &= (np.abs(points - best.point).max(axis=1) >= 0.1) | (height <= best.height)
        if not (left := np.count_nonzero(going)):
            break
        if left < len(going):
            state = points, height, slope, curvature, correction, damping, step, bends
            points, height, slope, curvature, correction, damping, step, bends = (
                rows[going] for rows in state
            )
        new_height, new_slope, new_curvature = _local_shape(errors, points + step, n)
        update = _secant_update(new_curvature + correction, step, new_slope - slope)
        if np.count_nonzero(better := new_height < height) < left:
            worse = ~better
            step[worse] = update[worse] = 0
            new_height[worse], new_slope[worse] = height[worse], slope[worse]
            new_curvature[worse] = curvature[worse]
            damping[worse] = 5 * (4 * damping[worse] + bends[worse].min(axis=1) + 0.1)
        fallen = height[0] - new_height[0]
        points, correction, damping = points + step, correction + update, damping / 5
        height, slope, curvature = new_height, new_slope, new_curvature
    return best
