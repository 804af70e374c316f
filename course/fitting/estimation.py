"""`fit`: from a series and an order to a fitted model, by any of the course's methods."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array
from course.engine.estimates import beta_slopes, regression_covariance, whitened
from course.engine.gaps import Gaps
from course.engine.information import expected_covariance, observed_covariance
from course.engine.search import search
from course.fitting.fitted import Fit
from course.fitting.request import METHODS, Request
from course.inference import preliminary
from course.theory.likelihood import gaussian_loglik
from course.theory.model import ARMA, causal_form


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
    request = Request.of(x, order, seasonal, method, mean, regressors, gaps)
    return fit_request(request, information=information, start=start, restarts=restarts)


class _Estimates(NamedTuple):
    model: ARMA
    coefficients: Array  # φ, θ, Φ and Θ
    covariance: Array  # theirs
    linear: Array  # μ, if there is one, and β
    converged: bool


def fit_request(
    request: Request,
    *,
    information: str | None = None,
    start: ARMA | Fit | None = None,
    restarts: bool = True,
) -> Fit:
    """`fit`, for a series and a model that are already checked."""
    wants_observed = request.is_observed(information)
    first = None
    if start is not None:
        first = request.as_start(start.factors if isinstance(start, Fit) else [start])

    # 1. Estimate. Row 0 is the differenced series, and the others are what μ and β multiply.
    rows, gaps = request.differenced()
    if request.searches:
        found = _by_search(request, rows, gaps, first, restarts)
    else:
        found = _by_formula(request, rows[0])
    model = found.model

    # 2. The residuals and the exact likelihood, whatever the method. At a gap, r is NaN.
    rows[0] -= found.linear @ rows[1:]
    whitened_rows, r = _whitened(request, model, rows, gaps)
    residuals = whitened_rows[0].copy()
    seen = r > 0
    loglik = gaussian_loglik(residuals[seen] * np.sqrt(r[seen]), model.sigma2 * r[seen])

    # 3. The covariances of the estimates.
    covariance = found.covariance
    linear_covariance = model.sigma2 * regression_covariance(whitened_rows[1:, seen])
    if wants_observed and request.orders.size:
        # μ and β are out of these rows, so a large level costs the derivatives no digits.
        problem = request.problem(rows, gaps)
        observed = observed_covariance(problem.height, found.coefficients, covariance.diagonal())
        if information == "observed" or np.isfinite(observed).all():
            covariance = observed
            slopes = beta_slopes(problem, found.coefficients)
            linear_covariance += np.nan_to_num(slopes @ observed @ slopes.T)

    return Fit(
        model=model,
        order=request.order,
        method=request.method,
        has_mean=request.has_mean,
        x=request.x,
        loglik=loglik,
        residuals=residuals,
        covariance=covariance,
        converged=found.converged,
        seasonal=request.seasonal,
        regressors=request.regressors,
        estimates=found.coefficients,
        linear=found.linear,
        linear_covariance=linear_covariance,
    )


def _by_search(
    request: Request, rows: Array, gaps: Gaps | None, first: Array | None, restarts: bool
) -> _Estimates:
    """Maximum likelihood, or one of the three kinds of least squares."""
    orders = request.orders
    problem = request.problem(rows, gaps)
    coefficients, converged = search(problem, first, restarts)
    linear, S = problem.solution(coefficients)
    if request.method == "mle":
        divisor = problem.n
    elif request.method == "css":
        p, _ = orders.degrees
        divisor = problem.n - p
    else:
        divisor = problem.n - orders.size - len(linear)
    (phi,), (theta,) = orders.multiply(coefficients[None])
    model = ARMA(phi, theta, S / divisor, mean=linear[0] if request.has_mean else 0.0)
    covariance = expected_covariance(orders, coefficients, problem.n)
    return _Estimates(model, coefficients, covariance, linear, converged)


def _by_formula(request: Request, w: Array) -> _Estimates:
    """A preliminary estimate from the differenced series w."""
    p, _, q = request.order
    mean = request.has_mean
    if request.method == "yule-walker":
        found = preliminary.yule_walker(w, p, mean=mean)
    elif request.method == "burg":
        found = preliminary.burg(w, p, mean=mean)
    elif request.method == "innovations":
        found = preliminary.innovations_estimate(w, p, q, mean=mean)
    else:
        found = preliminary.hannan_rissanen(w, p, q, mean=mean)
    covariance = np.full((p + q, p + q), np.nan) if found.covariance is None else found.covariance
    linear = np.array([found.model.mean] if mean else [])
    return _Estimates(found.model, found.coefficients, covariance, linear, converged=True)


def _whitened(request: Request, model: ARMA, rows: Array, gaps: Gaps | None) -> tuple[Array, Array]:
    """Each row's (X_t − X̂_t)/√r_{t−1} under the model, and r."""
    try:
        # Only a preliminary estimate can fail to be causal. Its twin has the same predictors.
        causal = model if request.searches else causal_form(model)
        errors, r = whitened(causal.phi, causal.theta, rows, gaps)
    except ValueError:
        raise ValueError(
            f"The estimate by {METHODS[request.method]} has AR roots on the unit circle, so the "
            "series does not look stationary. Remove its trend or cycle, raise d, or use "
            "method='mle'."
        ) from None
    ratio = causal.sigma2 / model.sigma2
    return errors / np.sqrt(ratio), r * ratio
