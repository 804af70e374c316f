"""Test for a changing variance, and estimate a GARCH model by maximum likelihood (chapter 19)."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series, require_varying
from course.base.distributions import chi2_tail
from course.engine.minimise import minimise
from course.engine.variances import filtered_variances
from course.inference.noise_tests import NoiseTest
from course.theory.garch import log_densities

STARTS = [(0.05, 0.93), (0.1, 0.8), (0.3, 0.3), (0.1, 0.0)]
"""The sums of the α and of the β from which the search sets out. It can have several peaks."""

DF_RANGE = (2.1, 500)


def arch_test(x: ArrayLike, lags: int = 10) -> NoiseTest:
    """Engle's test: regress the squared deviation on its last `lags` values; nR² against χ².

    n counts the rows of the regression. The null hypothesis is that x is independent noise.

    >>> from course import ARMA
    >>> arch_test(ARMA().simulate(500, seed=1)).p_value > 0.05
    True
    """
    lags = as_count(lags, "lags", 1, 100)
    values = as_series(x, at_least=2 * lags + 3)
    require_varying(values)
    z2 = ((values - values.mean()) / values.std()) ** 2
    y = z2[lags:]
    if np.ptp(y) < 1e-12:
        raise ValueError("Every value is equally far from the mean: the squares do not vary.")
    earlier = [z2[lags - j : -j] for j in range(1, lags + 1)]
    design = np.column_stack([np.ones(len(y)), *earlier])
    fitted = design @ np.linalg.lstsq(design, y)[0]
    statistic = len(y) * fitted.var() / y.var()
    p_value = chi2_tail(statistic, lags)
    name = f"ARCH, {lags} lags"
    return NoiseTest(name, "changing variance", float(statistic), lags, float(p_value))


class Parameters(NamedTuple):
    """X_t = mean + Z_t, where Z_t is a GARCH whose ε_t has `df` degrees of freedom."""

    mean: float
    omega: float
    alpha: Array
    beta: Array
    df: float


def unpack(point: Array, p: int, q: int) -> Parameters:
    """The search's point (μ, log ω, α₁, …, α_p, β₁, …, β_q), with 1/df last if ε_t is Student's."""
    df = 1 / point[-1] if len(point) > 2 + p + q else inf
    alpha = point[2 : 2 + p]
    beta = point[2 + p : 2 + p + q]
    return Parameters(float(point[0]), float(np.exp(point[1])), alpha, beta, float(df))


def loglik_terms(x: Array, model: Parameters) -> Array:
    """The log density of each value, given those before it."""
    z = x - model.mean
    return log_densities(z, filtered_variances(z, model.omega, model.alpha, model.beta), model.df)


def maximise(x: Array, p: int, q: int, *, student: bool) -> tuple[Array, bool]:
    """The point of greatest likelihood for a series of variance 1, and whether it is at rest."""
    bounds = [(-inf, inf), (-30.0, 5.0)] + [(0.0, 5.0)] * p + [(0.0, 1.0)] * q
    if student:
        bounds.append((1 / DF_RANGE[1], 1 / DF_RANGE[0]))

    def height(point: Array) -> float:
        return -float(np.mean(loglik_terms(x, unpack(point, p, q))))

    climbs = []
    for alpha, beta in STARTS:
        start = [0.0, np.log(1 - alpha - beta)]
        start += [alpha / p for _ in range(p)]
        start += [beta / q for _ in range(q)]
        if student:
            start.append(1 / 8)
        climbs.append(minimise(height, start, bounds, tolerance=1e-14))
    best = min(climbs, key=lambda climb: climb.value)
    return best.point, best.converged


def sandwich(terms: Callable[[Array], Array], point: Array) -> Array:
    """The covariance H⁻¹JH⁻¹ of estimates that maximise the sum of `terms`.

    H is the curvature of the sum, and J adds up the products of each term's slopes. Unlike H⁻¹
    alone, this holds when the density that the terms assume has the wrong tails.
    """
    nudges = 1e-5 * np.eye(len(point))

    def slopes(at: Array) -> Array:
        return np.array([terms(at + d) - terms(at - d) for d in nudges]) / 2e-5

    J = slopes(point) @ slopes(point).T
    H = np.array([(slopes(point + d) - slopes(point - d)).sum(axis=1) for d in nudges]) / 2e-5
    return np.linalg.solve(H, np.linalg.solve(H, J).T)
