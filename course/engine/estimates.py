"""What follows once a search has ended: errors, the regression's covariance, and profiles.

Plain twins: `innovations_loglik`, `generalised_least_squares`, `delta_method` for `spread`,
`profile_loglik` for the profiles, and `adjusted_ljung_box` for `portmanteau`.
"""

from collections.abc import Callable

import numpy as np

from course.base.checks import Array
from course.engine.banded import innovations_of
from course.engine.factors import Orders
from course.engine.gaps import Gaps
from course.engine.information import off_the_circle, summed_information
from course.engine.objectives import Problem
from course.engine.search import search_with_one_fixed


def whitened(phi: Array, theta: Array, rows: Array, gaps: Gaps | None) -> tuple[Array, Array]:
    """Each row's scaled errors in predicting from the observed past, and their r; NaN at gaps."""
    return gaps.innovations(phi, theta, rows) if gaps else innovations_of(phi, theta, rows)


def regression_covariance(design: Array) -> Array:
    """(X′X)⁻¹ for whitened regressors, one a row, without squaring their condition number."""
    if len(design) < 2:
        return 1 / (design @ design.T)
    root = np.linalg.inv(np.linalg.qr(design.T, mode="r"))
    return root @ root.T


def beta_slopes(problem: Problem, at: Array, h: float = 1e-7) -> Array:
    """How the best β changes with each coefficient: one row for each β."""
    moved = [problem.solution(at + step)[0] for step in h * np.eye(len(at))]
    return (np.array(moved) - problem.solution(at)[0]).T / h


def spread(
    forecast: Callable[[Array, Array, Array], Array],
    orders: Orders,
    n: int,
    coefficients: Array,
    covariance: Array,
    linear: Array,
    linear_covariance: Array,
) -> Array:
    """The variance that errors in the estimates give `forecast(φ, θ, linear)`: the delta method."""
    at, h = off_the_circle(orders, coefficients, n), 1e-7
    if not (np.abs(covariance) < 1).all():
        # Where roots cancel the formula has no bound, but the coefficients themselves have one.
        covariance = np.asarray(
            np.linalg.inv(n * summed_information(orders, at, n) + np.eye(len(at))), float
        )
    phi, theta = orders.multiply(at + h * np.eye(len(at) + 1, len(at), -1))
    here, *moved = (forecast(*model, linear) for model in zip(phi, theta, strict=True))
    slopes = (np.reshape(moved, (len(at), len(here))) - here) / h
    variance = np.maximum(np.vecdot(slopes.T @ covariance, slopes.T), 0)
    se = np.sqrt(
        linear_covariance.diagonal()
    )  # the forecast is linear in μ and β: any step will do
    moved = [forecast(phi[0], theta[0], linear + step) for step in np.diag(se)]
    slopes = (np.reshape(moved, (len(se), len(here))) - here) / se[:, None]
    return variance + np.vecdot(slopes.T @ linear_covariance, slopes.T)


def _walk(
    problem: Problem, start: Array, i: int, target: float, ceiling: float
) -> tuple[Array, float]:
    """Move coefficient i towards `target` with the others at their best, and give the height.

    It stops there, at the edge of the causal and invertible models, or at the height `ceiling`.
    """
    here, level = start, problem.height(start[None])[0]
    step, drift = np.copysign(0.05, target - start[i]), np.zeros(len(start))
    while abs(step) > 1e-6 and here[i] != target:
        value = target if abs(target - here[i]) <= abs(step) else here[i] + step
        there, height = search_with_one_fixed(problem, here + drift * (value - here[i]), i, value)
        if height == np.inf:
            there, height = search_with_one_fixed(problem, here, i, value)
        if height < ceiling:
            here, level, drift = there, height, (there - here) / (value - here[i])
        else:
            step /= 2
    return here, level


def profile_end(problem: Problem, best: Array, i: int, way: int, fall: float) -> float:
    """Where, going this way from the maximum, the profile of coefficient i has fallen so far."""
    return float(_walk(problem, best, i, way * np.inf, problem.height(best[None])[0] + fall)[0][i])


def profile_at(problem: Problem, best: Array, i: int, values: Array) -> Array:
    """How far the profile of coefficient i lies below the maximum, at each value."""
    heights, outwards = np.full(len(values), np.inf), np.argsort(np.abs(values - best[i]))
    for side in (values < best[i], values >= best[i]):
        here = best
        for k in outwards[side[outwards]]:
            here, height = _walk(problem, here, i, values[k], np.inf)
            if here[i] != values[k]:
                break
            heights[k] = height
    return heights - problem.height(best[None])[0]


def portmanteau(errors: Array, design: Array, lags: int) -> Array:
    """Ljung and Box's Q up to each lag, for the residuals of a regression with gaps (NaN).

    The residuals are M z for white noise z, where M = I − UU′ projects off the whitened `design`.
    So ρ̂(h) = z′MA_hMz / z′Mz, with ½ in A_h for each observed pair h apart, and its exact mean and
    covariances are traces (Durbin and Watson, 1950). Q is the squared distance from that mean.
    With no regressors and no gaps the mean is 0 and the variance (n − h)/(n(n + 2)), as usual.
    """
    seen, n = np.isfinite(errors), len(errors)
    e = np.where(seen, errors, 0)
    # In so long a series the regressors' effect is lost in the noise.
    design = design if design.size * lags < 2e7 else design[:0]
    u = np.linalg.qr(np.where(seen, design, 0).T)[0].T * seen
    moved = np.zeros((lags, len(u), n))  # U′A_h
    rho, pairs, df = np.zeros(lags), np.zeros(lags), float(seen.sum() - len(u))
    for h in range(1, lags + 1):
        moved[h - 1, :, h:] += u[:, :-h] * seen[h:] / 2
        moved[h - 1, :, :-h] += u[:, h:] * seen[:-h] / 2
        rho[h - 1], pairs[h - 1] = e[h:] @ e[:-h] / (e @ e), np.sum(seen[h:] & seen[:-h])
    inner = moved @ u.T
    traces = -np.trace(inner, axis1=1, axis2=2)
    a, b = moved.reshape(lags, -1), inner.reshape(lags, -1)
    products = np.diag(pairs / 2 + 1e-8) - 2 * a @ a.T + b @ b.T
    covariance = 2 * (products - np.outer(traces, traces) / df) / (df * (df + 2))
    z = np.linalg.solve(np.linalg.cholesky(covariance), rho - traces / df)
    return np.cumsum(z**2)
