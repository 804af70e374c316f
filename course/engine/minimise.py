"""The least value of a function of a few parameters, with numpy alone.

Both methods go downhill from one start, so they find a minimum, and not always the lowest. Scale
the parameters to about 1. The function may return inf or NaN where a point is not allowed.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array

Heights = Callable[[Array], Array]
"""Maps K points, one a row, to K values."""

NUDGE = 1e-5
SHARES = 0.25 ** np.arange(16)
"""The parts of a step to try."""


class Minimum(NamedTuple):
    """The lowest point found, the function's value there, and whether the search came to rest."""

    point: Array
    value: float
    converged: bool


def minimise(
    f: Callable[[Array], Any],
    start: ArrayLike,
    bounds: Sequence[tuple[float, float]] | None = None,
    *,
    vectorised: bool = False,
    tolerance: float = 1e-11,
    max_steps: int = 500,
) -> Minimum:
    """Minimise a smooth f by the BFGS method, never calling it outside the (low, high) `bounds`.

    With `vectorised`, f takes K points, one a row, and returns K values, so that one pass through
    a series gives a whole gradient. The search ends when a step promises less than `tolerance`
    times max(1, |f|).

    >>> minimise(lambda u: (u[0] - 2) ** 2 + (u[1] - u[0]) ** 2, [0, 0], [(0, 1), (-5, 5)]).point
    array([1., 1.])
    """
    x = np.array(start, float, ndmin=1)
    low, high = np.array([(-np.inf, np.inf)] * len(x) if bounds is None else bounds).T.reshape(
        2, -1
    )
    if len(low) != len(x) or not (low <= high).all():
        raise ValueError("Give one pair of bounds (low, high) for each parameter.")

    def heights(points: Array) -> Array:
        with np.errstate(all="ignore"):
            values = np.array(f(points) if vectorised else [f(point) for point in points], float)
        return np.where(np.isfinite(values), values, np.inf)

    x = x.clip(low, high)
    value = float(heights(x[None])[0])
    if value == np.inf or not len(x):
        return Minimum(x, value, value < np.inf)
    slope, bends = _derivatives(heights, x, value, low, high)
    curvature, is_fresh = np.diag(bends), True
    for _ in range(max_steps):
        step = _bounded_step(slope, curvature, low - x, high - x)
        is_small = -slope @ step < tolerance * max(1, abs(value))
        trials = (x + SHARES[:, None] * step / max(1, np.abs(step).max())).clip(low, high)
        enough = value + 1e-4 * (trials - x) @ slope
        found = None if is_small else _first_good(heights, trials, enough, 4 if vectorised else 1)
        if found is None:
            if is_fresh:
                is_flat = -slope @ step < 1e4 * tolerance * max(1, abs(value))
                return Minimum(x, value, bool(is_flat))
            curvature, is_fresh = np.diag(bends), True  # what was learnt may have gone stale
            continue
        there, value = found
        new_slope, bends = _derivatives(heights, there, value, low, high)
        curvature, is_fresh = _updated(curvature, there - x, new_slope - slope), False
        x, slope = there, new_slope
    return Minimum(x, value, False)


def _derivatives(
    heights: Heights, x: Array, value: float, low: Array, high: Array
) -> tuple[Array, Array]:
    """The slope and a positive curvature along each axis, from a parabola through three points."""
    h = np.minimum(NUDGE * np.maximum(np.abs(x), 0.1), (high - low) / 4)
    # The neighbours lie on either side, or beside a bound both on the inner side.
    a = np.where(x + h <= high, h, -2 * h)
    b = np.where(x - h >= low, -h, 2 * h)
    rise_a, rise_b = heights(x + np.vstack([np.diag(a), np.diag(b)])).reshape(2, -1) - value
    with np.errstate(all="ignore"):
        chord_a, chord_b = rise_a / a, rise_b / b
        bends = 2 * (chord_a - chord_b) / (a - b)
        slope = chord_a - bends * a / 2
    for fallback in (chord_a, chord_b, 0.0):  # a neighbour is not allowed, or there is no room
        slope = np.where(np.isfinite(slope), slope, fallback)
    bends = np.abs(np.where(np.isfinite(bends), bends, 0))
    return slope, np.maximum(bends, np.abs(slope) + 1e-8 * max(1, abs(value)))


def _bounded_step(slope: Array, curvature: Array, low: Array, high: Array) -> Array:
    """Walk down the quadratic model; a parameter that meets its bound stays there."""
    step = np.zeros(len(slope))
    free = ~(((low >= 0) & (slope >= 0)) | ((high <= 0) & (slope <= 0)))
    while free.any():
        move = np.zeros(len(slope))
        pull = slope + curvature @ step
        move[free] = -np.linalg.solve(curvature[np.ix_(free, free)], pull[free])
        room = np.where(move > 0, high, low) - step
        shares = np.divide(room, move, out=np.full(len(move), np.inf), where=move != 0)
        first = shares.argmin()
        if shares[first] >= 1:
            return step + move
        step += shares[first] * move
        free[first] = False
    return step


def _first_good(
    heights: Heights, trials: Array, enough: Array, together: int
) -> tuple[Array, float] | None:
    """The lowest trial that is below `enough`, in the first group that has one."""
    for i in range(0, len(trials), together):
        values = heights(trials[i : i + together])
        values[values >= enough[i : i + together]] = np.inf
        if values.min() < np.inf:
            return trials[i + values.argmin()], float(values.min())
    return None


def _updated(curvature: Array, step: Array, change: Array) -> Array:
    """The BFGS update, with Powell's damping to keep the curvature positive."""
    expected = curvature @ step
    bend = step @ expected
    if not bend > 0:
        return curvature
    if step @ change < 0.2 * bend:
        share = 0.8 * bend / (bend - step @ change)
        change = share * change + (1 - share) * expected
    updated = curvature + np.outer(change, change) / (step @ change)
    updated -= np.outer(expected, expected) / bend
    return updated + 1e-12 * np.diag(updated.diagonal())  # never quite singular


def nelder_mead(
    f: Callable[[Array], float], start: ArrayLike, size: float = 0.2, max_steps: int = 3000
) -> Minimum:
    """Minimise f with Nelder and Mead's simplex, which needs no slopes and slides along a wall.

    The first simplex is `start`, and `start` moved by `size` along each axis.

    >>> nelder_mead(lambda u: abs(u[0] - 1) + (u[1] - 2) ** 2, [0, 0]).point.round(4)
    array([1., 2.])
    """

    def height(point: Array) -> float:
        return float(value) if np.isfinite(value := f(point)) else np.inf

    x = np.array(start, float, ndmin=1)
    points = x + size * np.eye(len(x) + 1, len(x), -1)
    values = np.array([height(point) for point in points])
    for _ in range(max_steps):
        order = values.argsort(kind="stable")
        points, values = points[order], values[order]
        if values[0] == np.inf:
            break
        is_level = values[-1] - values[0] <= 1e-12 * max(1, abs(values[0]))
        if is_level and np.abs(points - points[0]).max(initial=0) <= 1e-6:
            return Minimum(points[0], float(values[0]), True)
        centre = points[:-1].mean(axis=0)
        away = centre - points[-1]
        point, value = centre + away, height(centre + away)
        if value < values[0] and (further := height(centre + 2 * away)) < value:
            point, value = centre + 2 * away, further
        elif value >= values[-2]:
            to_beat = min(value, values[-1])
            point = centre + (0.5 if value < values[-1] else -0.5) * away
            value = height(point)
            if value > to_beat or value == values[-1]:
                points = (points + points[0]) / 2
                values[1:] = [height(point) for point in points[1:]]
                continue
        points[-1], values[-1] = point, value
    return Minimum(points[values.argmin()], float(values.min()), False)
