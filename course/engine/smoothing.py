"""Fit many smoothing models at once, from several starts each. Plain twin: `ETS.filter`.

Either kind of error makes −log L equal to (n/2) log S and a constant, with S a sum of squares: of
the errors e_t, or of e_t/x̂_t times the geometric mean of the x̂_t. So the weights and the initial
states are found together by damped Gauss–Newton steps. One loop over time serves every model,
start and derivative, and a fit takes some twenty such loops where a simplex takes thousands.

A point is α, β and γ as shares of the most that each may be, φ, the level, the slope, and all but
the last of the season's effects. The shares turn the allowed region into a box, along whose walls
the search can slide: γ ≤ 1 − α, and β ≤ α but no more than keeps the model invertible.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from course.base.checks import Array

EDGE = 1e-4
"""How near to 0 or 1 an estimated weight, or its share, may come."""
DAMPING = 0.8, 0.98
"""The range of an estimated φ."""
STARTS = [
    (0.5, 0.1, 0.1, 0.95),
    (0.02, EDGE, EDGE, 0.98),
    (0.9, 0.6, 0.5, 0.85),
    (0.1, 0.9, 0.3, 0.9),
]

NUDGE = 1e-7
MAX_STEPS = 100
MAX_NUMBERS = 4_000_000


class Model(NamedTuple):
    """Whether the error is `relative`, and whether there is a `trend`. NaN marks a free weight."""

    relative: bool
    trend: bool
    alpha: float
    beta: float
    gamma: float
    phi: float


class Solution(NamedTuple):
    """The weights α, β, γ and φ, the states at t = 0, and the log-likelihood; −∞ if none fits."""

    weights: Array
    level: float
    slope: float
    season: Array
    loglik: float


@dataclass(frozen=True)
class _Problem:
    """The series as offset + z, in units near its spread, and the model of each row of points."""

    z: Array
    offset: float
    multiplies: bool
    relative: np.ndarray
    given: Array

    def weights(self, points: Array, rows: np.ndarray) -> Array:
        """α, β, γ and φ along the first axis, for points (row, nudge, coordinate)."""
        alpha, beta_share, gamma_share, phi = points[..., :4].transpose(2, 0, 1)
        given = self.given[rows].T[..., None]
        gamma = np.where(np.isnan(given[2]), (1 - alpha) * gamma_share, given[2])
        m = points.shape[-1] - 5
        most = greatest_beta(alpha, gamma, phi, m) if m > 1 else np.inf
        # A given β that is too great has no likelihood.
        allowed = np.where(given[1] <= most, given[1], np.nan)
        beta = np.where(np.isnan(given[1]), np.minimum(alpha, most) * beta_share, allowed)
        return np.array([alpha, beta, gamma, phi])

    def season(self, points: Array) -> Array:
        """The effects along the first axis. Their mean is 0, or 1 if they multiply."""
        free = points[..., 6:].transpose(2, 0, 1)
        total = len(free) + 1 if self.multiplies else 0
        return np.concatenate([free, total - free.sum(axis=0, keepdims=True)])

    def errors(self, points: Array, rows: np.ndarray) -> Array:
        """The terms whose squares make S, as (time, row, nudge). Gaps are left out."""
        alpha, beta, gamma, phi = self.weights(points, rows)
        level, slope = points[..., 4].copy(), points[..., 5].copy()
        m = points.shape[-1] - 5
        season = list(self.season(points)) if m > 1 else []
        errors = []
        for t, value in enumerate(self.z.tolist()):
            slope *= phi
            level += slope
            if value != value:  # a gap
                continue
            if m == 1:
                error = adjusted = value - level
            elif self.multiplies:
                effect = season[t % m]
                error = value - level * effect
                adjusted = error / effect
                effect += gamma * error / level
            else:
                error = adjusted = value - level - season[t % m]
                season[t % m] += gamma * error
            level += alpha * adjusted
            slope += beta * adjusted
            errors.append(error)
        found = np.array(errors)
        relative = self.relative[rows]
        if relative.any():
            observed = self.offset + self.z[~np.isnan(self.z), None, None]
            predictions = observed - found[:, relative]
            # A prediction below 0 has no logarithm, and that rules the point out.
            found[:, relative] *= np.exp(np.log(predictions).mean(axis=0)) / predictions
        return found

    def shape(self, points: Array, rows: np.ndarray) -> tuple[Array, Array, Array]:
        """The height (n/2) log(S/n), its gradient, and Gauss–Newton's second derivatives."""
        count, k = points.shape
        n = np.count_nonzero(~np.isnan(self.z))
        nudged = points[:, None] + NUDGE * np.eye(k + 1, k, -1)
        products = np.empty((count, k + 1, k + 1))
        size = max(1, MAX_NUMBERS // (n * (k + 1)))
        for i in range(0, count, size):
            e = self.errors(nudged[i : i + size], rows[i : i + size])
            e[..., 1:] -= e[..., :1]
            products[i : i + size] = e.transpose(1, 2, 0) @ e.transpose(1, 0, 2)
        variance = products[:, 0, 0] / n + 1e-20  # an exact fit would have no finite height
        height = n / 2 * np.log(variance)
        products /= variance[:, None, None]
        failed = ~np.isfinite(products.sum(axis=(1, 2)))
        height[failed] = np.inf
        products[failed] = 0
        return height, products[:, 0, 1:] / NUDGE, products[:, 1:, 1:] / NUDGE**2


def greatest_beta(alpha: Array, gamma: Array, phi: Array, m: int) -> Array:
    """The β above which a model with a trend and a season is no longer invertible.

    There ψ(z) = 1 + αz/(1 − z) + γzᵐ/(1 − zᵐ) + βG(z), with G = φz/((1 − z)(1 − φz)), has a root
    z = exp(iω). Both fractions then have the real part −½, so the real part of ψ gives β from ω.
    The imaginary part gives ω from β, and the first root to arrive has π/m < ω < 2π/m. Each round
    of the two gains about a digit, and an odd number of them ends on the safe side.
    """
    omega = np.full(np.shape(alpha), 2 * np.pi / m)
    for _ in range(6):  # the last only finds β
        z = np.exp(1j * omega)
        g = phi * z / ((1 - z) * (1 - phi * z))
        beta = ((alpha + gamma) / 2 - 1) / g.real
        omega = 2 / m * (np.pi - np.arctan2(gamma, alpha / np.tan(omega / 2) + 2 * beta * g.imag))
    return np.where(gamma > 0, beta, np.inf)  # a fixed season takes no part


def _step(slope: Array, curvature: Array, damping: Array, down: Array, up: Array) -> Array:
    """The damped Newton step that moves each coordinate by at least `down` and at most `up`."""
    eye = np.eye(slope.shape[1])
    diagonal = np.diagonal(curvature, axis1=1, axis2=2)
    damped = curvature + eye * (damping[:, None] * diagonal + 1e-6)[:, None]
    held = ((down >= 0) & (slope >= 0)) | ((up <= 0) & (slope <= 0))
    step = np.zeros_like(slope)
    for _ in range(3):  # hold each coordinate that meets a wall there, and solve for the rest
        system = np.where(held[..., None], eye, damped)
        wanted = np.linalg.solve(system, np.where(held, step, -slope)[..., None])[..., 0]
        step = np.clip(wanted, down, up)
        stopped = (step != wanted) & ~held
        if not stopped.any():
            break
        held |= stopped
    return step


def _descend(problem: _Problem, points: Array, low: Array, high: Array) -> Array:
    """Move the points downhill in place, and return their heights. Rows go model by model."""
    rows = np.arange(len(points))
    height, slope, curvature = problem.shape(points, rows)
    damping = np.full(len(points), 1e-2)
    for count in range(MAX_STEPS):
        here = points[rows]
        down, up = low[rows] - here, high[rows] - here
        step = _step(slope[rows], curvature[rows], damping[rows], down, up)
        bend = np.vecdot(step, np.vecdot(curvature[rows], step[:, None]))
        promise = -np.vecdot(step, slope[rows]) - bend / 2
        # Give up a start that trails the best of its model by far more than it promises.
        leader = height.reshape(-1, len(STARTS)).min(axis=1)[rows // len(STARTS)]
        going = height[rows] - 30 * np.abs(promise) <= leader + 20 * 0.5**count
        going &= (np.abs(promise) > 1e-6) & (damping[rows] < 1e6)
        if not going.any():
            break
        rows, promise, trial = rows[going], promise[going], (here + step)[going]
        new_height, new_slope, new_curvature = problem.shape(trial, rows)
        kept = (height[rows] - new_height) / np.abs(promise)  # the share of the promise
        damping[rows] *= np.where(kept > 0.6, 0.2, np.where(kept > 0.2, 1, 4))
        better = kept > 0
        damping[rows[~better]] += 0.02
        moved = rows[better]
        points[moved] = trial[better]
        height[moved] = new_height[better]
        slope[moved] = new_slope[better]
        curvature[moved] = new_curvature[better]
    return height


def _box(model: Model, size: int) -> tuple[Array, Array]:
    """The least and the greatest value of each coordinate. They are equal where it is not free."""
    low = np.append([EDGE, EDGE, EDGE, DAMPING[0]], np.full(size - 4, -np.inf))
    high = np.append([1 - EDGE, 1, 1, DAMPING[1]], np.full(size - 4, np.inf))
    low[0] = np.fmax(low[0], model.beta)
    high[0] = np.fmin(high[0], 1 - model.gamma)
    given = np.array(model[2:])
    fixed = np.flatnonzero(~np.isnan(given))
    low[fixed] = high[fixed] = given[fixed]
    if not model.trend:
        low[5] = high[5] = 0
    return low, high


def maximise(
    x: Array, models: list[Model], level: float, slope: float, season: Array, multiplies: bool
) -> list[Solution]:
    """The maximum likelihood fit of each model, from a guess at the states at t = 0.

    All the models have the one kind of season, and `season=[0]` is none.
    """
    centre = 0.0 if multiplies else float(np.nanmean(x))
    scale = float(np.nanmean(np.abs(x - centre)))
    unit = 1.0 if multiplies else scale
    each = [model for model in models for _ in STARTS]
    states = np.append([(level - centre) / scale, slope / scale], season[:-1] / unit)
    boxes = np.repeat([_box(model, 4 + len(states)) for model in models], len(STARTS), axis=0)
    low, high = boxes[:, 0], boxes[:, 1]
    points = np.tile([np.append(start, states) for start in STARTS], (len(models), 1))
    # One start has no slope and no season, so that its predictions begin above 0.
    flat = points[:: len(STARTS)]
    flat[:, 4] = (x[~np.isnan(x)][: len(season)].mean() - centre) / scale
    flat[:, 5] = 0
    flat[:, 6:] = 1 if multiplies else 0
    points = np.clip(points, low, high)
    relative = np.array([model.relative for model in each])
    given = np.array([model[2:] for model in each])
    problem = _Problem((x - centre) / scale, centre / scale, multiplies, relative, given)
    with np.errstate(all="ignore"):
        height = _descend(problem, points, low, high)

    rows = height.reshape(-1, len(STARTS)).argmin(axis=1) + len(STARTS) * np.arange(len(models))
    best = points[rows]
    n = np.count_nonzero(~np.isnan(x))
    logliks = -height[rows] - n * np.log(scale) - n / 2 * np.log(2 * np.pi * np.e)
    weights = problem.weights(best[:, None], rows)[..., 0].T
    seasons = unit * problem.season(best[:, None])[..., 0].T
    return [
        Solution(weights[i], centre + scale * point[4], scale * point[5], seasons[i], logliks[i])
        for i, point in enumerate(best)
    ]
