"""Find the best causal and invertible coefficients, among the many local optima of a likelihood.

The search moves through the coordinates of `course.engine.factors`. Plain twin:
`maximum_likelihood`, which climbs from one start.
"""

import numpy as np

from course.base.checks import Array
from course.engine.descent import descend
from course.engine.factors import Orders, partials
from course.engine.information import covariance_of
from course.engine.kernels import solve_toeplitz
from course.engine.objectives import Problem

SHORT = 200
"""No optimum of a series shorter than this is trusted until its rivals have been tried."""


def _moments(y: Array, lags: int) -> Array:
    """Σ_t y_t y_{t+h} for h = 0, …, lags."""
    return np.correlate(np.concatenate([y, np.zeros(lags)]), y)


def _first_guess(x: Array, orders: Orders) -> Array:
    """Hannan–Rissanen, with a little ridge in the regression so that no series makes it fail."""
    n, m = len(x), max(orders.p, orders.q)
    z, top = x, max(orders.degrees)
    if orders.q + orders.Q:
        gamma = _moments(x, min(max(int(np.log(n) ** 2 / 3), 2 * top), n // 2))
        z = np.convolve(x, np.append(1, -solve_toeplitz(gamma[:-1], gamma[1:])))
    design = np.zeros((orders.size, n))
    for place, sign, lag, _ in orders.factors:
        for j, row in enumerate(design[place], 1):
            row[j * lag :] = (z if sign > 0 else x)[: n - j * lag]
    design = design[:, m:]
    ridged = design @ design.T + 1e-9 * n * np.eye(orders.size)
    return np.asarray(np.linalg.solve(ridged, design @ x[m:]), float)


def _is_clear(problem: Problem, coefficients: Array) -> bool:
    """Whether this optimum can be trusted to be the best.

    Rivals appear when the series is short, when the data do not pin the coefficients down, when
    an MA root is at the circle, and when the model is too small and leaves its errors correlated.
    """
    n, (phi, theta, Phi, Theta) = problem.n, problem.orders.split(coefficients)
    if n < SHORT:
        return False
    pairs = [(ar, ma) for ar, ma in [(phi, theta), (Phi, Theta)] if ar.size + ma.size]
    if sum(covariance_of(*pair).trace() for pair in pairs) > n / 20:
        return False
    gamma = _moments(problem.errors(coefficients[None])[0], 24)
    is_white = n * (gamma[1:] @ gamma[1:]) < 45 * gamma[0] ** 2  # white noise: 99 times in 100
    return bool(is_white and np.abs(partials(-theta) + partials(-Theta)).max() < 1 - 5 / n)


def _rivals(x: Array, orders: Orders, leader: Array) -> Array:
    """Further starting points, fewer when each is costly.

    A rival optimum is usually a smaller model times an AR and an MA factor that nearly cancel,
    close to the circle, where they cut a notch at a frequency that this sample happens to lack.
    So try that at many frequencies, and add some points from all over the region.
    """
    p, q, k = orders.p, orders.q, orders.size
    is_seasonal = orders.P + orders.Q
    count = int(np.clip(2e5 / (len(x) * sum(orders.degrees)), 3, 9 if is_seasonal else 18))
    cosines = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    factors = {1: np.array([[1, 1], [1, -1]]), 2: np.array([[1, -2 * c, 1] for c in cosines])}
    points = []
    for j in range(1, min(q, 2) + 1):
        smaller = Orders(p - j if p >= j else p, q - j)
        phi, theta = smaller.split(_first_guess(x, smaller))[:2]
        for factor in factors[j] if p >= j or j == 1 else factors[j][1::3]:
            ar = np.convolve(
                np.append(1, -phi), factor * 0.9 ** np.arange(j + 1) if p >= j else [1]
            )
            ma = np.convolve(np.append(1, theta), factor * 0.97 ** np.arange(j + 1))
            points.append(orders.point(np.concatenate([-ar[1:], ma[1:], leader[p + q :]])))
    # Multiples of irrational numbers fill a cube evenly, and are the same on every run.
    count = int(np.clip(2000 / len(x), 2, 16))
    if is_seasonal:
        count = min(count, 4 if p and q else 2)
    spread = np.outer(np.arange(1, count + 1), np.exp(np.arange(1, k + 1) / (k + 1))) % 1
    return np.vstack([*points, 3 * spread - 1.5])


def search(problem: Problem, start: Array | None, restarts: bool) -> tuple[Array, bool]:
    """The coefficients that make the objective least, and whether the search converged."""
    if not problem.orders.size:
        return np.zeros(0), True
    if problem.gaps and problem.gaps.are_sparse:
        with np.errstate(all="ignore"):
            return _search_by_filling(problem, start, restarts)
    return _search(problem, start, restarts)


def _search_by_filling(problem: Problem, start: Array | None, restarts: bool) -> tuple[Array, bool]:
    """Search at the price of a series without gaps, and leave the exact likelihood the last steps.

    Fill the gaps by a model and fit the filled series. With few gaps, that lands close to the best.
    """
    orders = problem.orders

    def is_better(a: Array, b: Array) -> bool:
        return bool(np.less(*problem.height(np.array([a, b]))))

    def refitted(model: Array, restarts: bool) -> Array:
        return _search(problem.filled(model), model, restarts)[0]

    if start is None:
        guess = orders.coefficients(orders.point(_first_guess(problem.rows[0], orders), 0.99)[None])
        near = refitted(_search(problem.filled(guess[0]), None, False)[0], False)
    else:
        near = refitted(start, False)
        near = near if is_better(near, start) else start
    found, converged = _search(problem, near, False)
    if restarts and not (converged and (not orders.q + orders.Q or _is_clear(problem, found))):
        rival, rival_converged = _search(problem, refitted(found, True), False)
        if is_better(rival, found):
            return rival, rival_converged
    return found, converged


def _search(problem: Problem, start: Array | None, restarts: bool) -> tuple[Array, bool]:
    x, n, orders = problem.rows[0], problem.n, problem.orders

    def errors(points: Array) -> Array:
        return problem.errors(orders.coefficients(points))

    with np.errstate(all="ignore"):  # a trial that overflows is merely a bad trial
        guess = _first_guess(x, orders) if restarts or start is None else start
        starts = [orders.point(guess, 0.99)] if restarts or start is None else []
        if start is not None:
            starts.append(orders.point(start, limit=1))
        may_have_rivals = restarts and orders.q + orders.Q
        at_once = may_have_rivals and n < SHORT and orders.P + orders.Q  # they share each call
        best = descend(
            errors, np.vstack([*starts, *(_rivals(x, orders, guess) if at_once else [])]), n
        )
        (found,) = orders.coefficients(best.point[None])
        doubtful = may_have_rivals and not at_once and not _is_clear(problem, found)
        if doubtful or (restarts and not best.converged):
            best = descend(errors, _rivals(x, orders, found), n, best)
            (found,) = orders.coefficients(best.point[None])
    return found, best.converged


def search_with_one_fixed(
    problem: Problem, start: Array, i: int, value: float
) -> tuple[Array, float]:
    """The best coefficients near `start` among those whose number i is `value`, and their height.

    The height is infinite if no such model near `start` is causal and invertible. Another MA
    factor may cross the circle: that only reflects its roots, and changes no likelihood.
    """
    factors = [f for f in problem.orders.factors if f.sign < 0 or f.place.start <= i < f.place.stop]

    def errors(others: Array) -> Array:
        rows = np.insert(others, i, value, axis=1)
        valid = [all(abs(partials(-f.sign * c[f.place])[0]) < 1 for f in factors) for c in rows]
        return np.where(np.c_[valid], problem.errors(rows * np.c_[valid]), np.nan)

    with np.errstate(all="ignore"):
        others = np.delete(start, i)[None]
        if others.size:
            others = descend(errors, others, problem.n).point[None]
        (e,) = errors(others)
    return np.insert(others[0], i, value), np.nan_to_num(problem.n / 2 * np.log(e @ e), nan=np.inf)
