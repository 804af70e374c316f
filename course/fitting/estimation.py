"""`fit`: from a series and an order to a fitted model, by any of the course's methods."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array
from course.display.fit import METHODS
from course.engine.estimates import beta_slopes, regression_covariance, whitened
from course.engine.gaps import Gaps
from course.engine.information import expected_covariance, observed_covariance
from course.engine.objectives import OBJECTIVES
from course.engine.search import search
from course.fitting.fitted import Fit
from course.fitting.request import Request
from course.inference import preliminary
from course.theory.equation import causal_form
from course.theory.likelihood import gaussian_loglik
from course.theory.model import ARMA


def fit(
    x: ArrayLike,
    order: tuple[int, int, int],
    method: str = "mle",
    mean: bool | None = None,
    *,
    seasonal: tuple[int, int, int, int] | None = None,
    regressors: Any = None,
    gaps: str = "refuse",
    information: str | None = None,
    start: ARMA | Fit | None = None,
    restarts: bool = True,
) -> Fit:
    """Fit φ(B)Φ(Bˢ)(∇ᵈ∇ₛᴰ(Y_t − β′r_t) − μ) = θ(B)Θ(Bˢ)Z_t to the series x.

    `order` is (p, d, q) and `seasonal` (P, D, Q, s). `regressors` is a table with a row for each
    value, or a list of columns and helpers from `course.regressors`. With `gaps="keep"`, NaN is a
    value that was not observed.

    `method` is "mle" (exact Gaussian maximum likelihood), "css" or "uls" (conditional or
    unconditional least squares), "backcast" ("uls" by backcasting), or one that needs no search:
    "yule-walker", "burg", "innovations", "hannan-rissanen".

    `mean` says whether μ is estimated or 0. By default it is estimated only when d = D = 0; with
    one difference it is the drift.

    Standard errors come from the "expected" `information`, the large-sample formula, or from the
    "observed" one, the curvature of this series' likelihood. That is R's, and ours with gaps.

    `start`, a model or a fit of this order or a smaller one, is one more starting point, so the
    result is no worse than it. `restarts=False` searches from one point only: `start`, if given.

    >>> x = ARMA(phi=[0.7], theta=[0.4], mean=10).simulate(5000, seed=1)
    >>> f = fit(x, order=(1, 0, 1))
    >>> f.coefficients.round(1), round(f.model.mean)
    (array([0.7, 0.4]), 10)
    """
    asked = Request.of(x, order, seasonal, method, mean, regressors, gaps)
    observed, first = asked.is_observed(information), asked.as_start(start)
    (rows, holes), orders = asked.differenced(), asked.orders

    if method in OBJECTIVES:
        problem = asked.problem(rows, holes)
        coefficients, converged = search(problem, first, restarts)
        (linear, ss), n = problem.solution(coefficients), problem.n  # μ, if there is one, and β
        df = {"mle": n, "css": n - orders.degrees[0]}.get(method, n - orders.size - len(linear))
        (phi,), (theta,) = orders.multiply(coefficients[None])
        model = ARMA(phi, theta, ss / df, linear[0] if asked.has_mean else 0.0)
        covariance = expected_covariance(orders, coefficients, n)
    else:
        estimate = preliminary.METHODS[method](rows[0], *asked.order[::2], mean=asked.has_mean)
        model, coefficients, converged = estimate.model, estimate.coefficients, True
        linear = np.full(len(rows) - 1, model.mean)
        unknown = np.full((orders.size, orders.size), np.nan)
        covariance = unknown if estimate.covariance is None else estimate.covariance

    rows[0] -= linear @ rows[1:]
    errors, r = _errors(model, rows, holes, method)
    loglik = gaussian_loglik((errors[0] * r**0.5)[r > 0], model.sigma2 * r[r > 0])
    linear_covariance = model.sigma2 * regression_covariance(errors[1:, r > 0])
    if observed and orders.size:
        curved = observed_covariance(problem.height, coefficients, covariance.diagonal())
        if information or np.isfinite(curved).all():
            slopes = beta_slopes(problem, coefficients)
            covariance = curved
            linear_covariance += np.nan_to_num(slopes @ curved @ slopes.T)

    plain = (
        model,
        asked.order,
        method,
        asked.has_mean,
        asked.x,
        loglik,
        errors[0].copy(),
        covariance,
    )
    general = asked.seasonal, asked.regressors, coefficients, linear, linear_covariance
    return Fit(*plain, converged, *general)


def _errors(model: ARMA, rows: Array, holes: Gaps | None, method: str) -> tuple[Array, Array]:
    try:
        causal = model if method in OBJECTIVES else causal_form(model)
        errors, r = whitened(causal.phi, causal.theta, rows, holes)
    except ValueError:
        raise ValueError(
            f"The estimate by {METHODS[method]} has AR roots on the unit circle, so the series "
            "does not look stationary. Remove its trend or cycle, raise d, or use method='mle'."
        ) from None
    ratio = causal.sigma2 / model.sigma2
    return errors / ratio**0.5, r * ratio
