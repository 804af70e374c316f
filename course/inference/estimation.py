"""`fit`: from a series and an order to a fitted model, by any of the course's methods."""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.checks import Array, as_count, as_series, require_varying
from course.inference import preliminary
from course.inference.estimate import Estimate
from course.inference.fitted import METHODS, Fit
from course.inference.information import covariance_of
from course.inference.objectives import OBJECTIVES, without_mean
from course.inference.search import search
from course.theory.likelihood import gaussian_loglik, prediction_errors
from course.theory.model import ARMA

MAX_ORDER = 40
MAX_DIFFERENCES = 5
MAX_SIZE = 10_000_000
"""The most that n × (p + q + 1) may be: the search holds that many errors at a time."""


def fit(
    x: ArrayLike,
    order: tuple[int, int, int],
    method: str = "mle",
    mean: bool | None = None,
    *,
    start: ARMA | None = None,
    restarts: bool = True,
) -> Fit:
    """Fit φ(B)(∇^d X_t − μ) = θ(B)Z_t to the series x, for `order` = (p, d, q).

    `method` is "mle" (exact Gaussian maximum likelihood), "css" or "uls" (conditional or
    unconditional least squares), "backcast" ("uls" by backcasting), or one that needs no search:
    "yule-walker", "burg", "innovations", "hannan-rissanen".

    `mean` says whether μ is estimated or 0. By default it is estimated only when d = 0; with
    d = 1 it is the drift.

    `start`, a model of this order or a smaller one, is one more starting point, so the result is
    no worse than it. `restarts=False` searches from one point only: `start`, if there is one.

    >>> x = ARMA(phi=[0.7], theta=[0.4], mean=10).simulate(5000, seed=1)
    >>> f = fit(x, order=(1, 0, 1))
    >>> f.coefficients.round(1), round(f.model.mean)
    (array([0.7, 0.4]), 10)
    """
    p, d, q = order = _as_order(order)
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(map(repr, METHODS))}, not {method!r}.")
    if not (mean is None or isinstance(mean, bool | np.bool_)):
        raise ValueError(
            f"mean must be True (estimate it) or False (it is 0), not {mean!r}. "
            "If you know the mean, subtract it and pass mean=False."
        )
    has_mean = d == 0 if mean is None else bool(mean)
    values = as_series(x, at_least=0)
    w = _differenced(values, order, spare=3 + has_mean + (p if method == "css" else 0))

    if method in OBJECTIVES:
        model, converged = _optimise(w, p, q, method, has_mean, _as_start(start, p, q), restarts)
        # A root on the circle would give a standard error of 0; there the error is of order 1/n.
        ar, ma = (_away_from_circle(c, 1 + 1 / len(w)) for c in (-model.phi, model.theta))
        covariance = covariance_of(-ar, ma) / len(w)
    elif start is not None:
        raise ValueError(f"The method {method!r} does not search, so it takes no start.")
    else:
        estimate = _without_search(w, p, q, method, has_mean)
        model, converged = estimate.model, True
        unknown = np.full((p + q, p + q), np.nan)
        covariance = unknown if estimate.covariance is None else estimate.covariance

    try:
        errors, r = prediction_errors(model, w)
    except ValueError:
        raise ValueError(
            f"The estimate by {METHODS[method]} has AR roots on the unit circle, so the series "
            "does not look stationary. Remove its trend or cycle, raise d, or use method='mle'."
        ) from None
    loglik = gaussian_loglik(errors, model.sigma2 * r)
    kept: Any = copy(x) if hasattr(x, "iloc") else values  # pandas keeps its dates for forecasts
    return Fit(model, order, method, has_mean, kept, loglik, errors / r**0.5, covariance, converged)


def _as_order(order: Any) -> tuple[int, int, int]:
    if not isinstance(order, tuple | list | np.ndarray) or np.array(order, object).shape != (3,):
        raise ValueError(
            f"order must be three whole numbers (p, d, q), such as (1, 0, 1) for an ARMA(1, 1); "
            f"it is {order!r}."
        )
    limit = {"p": MAX_ORDER, "d": MAX_DIFFERENCES, "q": MAX_ORDER}
    p, d, q = (
        as_count(v, f"The order {k}", 0, limit[k]) for k, v in zip(limit, order, strict=True)
    )
    return p, d, q


def _as_start(start: Any, p: int, q: int) -> ARMA | None:
    if start is None:
        return None
    if not isinstance(start, ARMA):
        raise ValueError("start must be a model, such as ARMA(phi=[0.5]) or the .model of a fit.")
    if start.p > p or start.q > q:
        raise ValueError(
            f"start is an ARMA({start.p}, {start.q}), larger than the ({p}, {q}) to fit."
        )
    inside = (np.abs(np.append(start.ar_roots, start.ma_roots)) < 1).any()
    return start.twin() if inside and start.is_stationary else start


def _differenced(x: Array, order: tuple[int, int, int], spare: int) -> Array:
    """∇^d x, unless there is a reason why no model of this order can be fitted to it."""
    (p, d, q), n = order, len(x)
    if n < sum(order) + spare:
        raise ValueError(
            f"The series has {n} values, and a fit of order {order} needs at least "
            f"{sum(order) + spare}. Use a longer series or a lower order."
        )
    if n * (p + q + 1) > MAX_SIZE:
        raise ValueError(
            f"The series has {n:,} values; the limit for order {order} is "
            f"{MAX_SIZE // (p + q + 1):,}. Use part of the series or a lower order."
        )
    require_varying(x)
    size = np.abs(x).max()
    if not 1e-100 < size < 1e100:
        raise ValueError(f"The values reach {size:.0e}. Change their units: keep within 1e±100.")
    w = np.diff(x, d)
    if d and np.ptp(w) <= 2**d * 1e-15 * size:
        raise ValueError(
            f"The series is constant after differencing (d = {d}): it is exactly a polynomial "
            "trend, and there is nothing random to model."
        )
    return w


def _optimise(
    w: Array, p: int, q: int, method: str, has_mean: bool, start: ARMA | None, restarts: bool
) -> tuple[ARMA, bool]:
    # The search sees the same numbers whatever the units and the origin of the data.
    n, centre = len(w), w.mean() if has_mean else 0.0
    series = np.ones((1 + has_mean, n))
    series[0] = w - centre
    scale = np.sqrt(series[0] @ series[0] / n)
    series[0] /= scale
    with np.errstate(all="ignore"):  # a trial that overflows is merely a bad trial
        phi, theta, converged = search(OBJECTIVES[method], series, p, q, start, restarts)
    plain = OBJECTIVES["uls" if method == "mle" else method]
    (errors,), (mean,) = without_mean(plain(phi[None], theta[None], series))
    divisor = {"mle": n, "css": n - p}.get(method, n - p - q - has_mean)
    sigma2 = max(errors @ errors / divisor, 1e-30) * scale**2
    return ARMA(phi, theta, sigma2, centre + scale * mean), converged


def _away_from_circle(coefficients: Array, modulus: float) -> Array:
    """The coefficients of 1 + c₁z + …, with every root moved out to at least this modulus."""
    inverse = np.roots(np.append(1, coefficients))
    if (np.abs(inverse) * modulus <= 1).all():
        return coefficients
    return np.poly(inverse / np.maximum(1, np.abs(inverse) * modulus)).real[1:].astype(float)


def _without_search(w: Array, p: int, q: int, method: str, has_mean: bool) -> Estimate:
    if method == "innovations":
        return preliminary.innovations_estimate(w, p, q, mean=has_mean)
    if method == "hannan-rissanen":
        return preliminary.hannan_rissanen(w, p, q, mean=has_mean)
    if q:
        raise ValueError(
            f"The method {method!r} fits only autoregressions, but q = {q}. "
            "Set q = 0, or use method='mle'."
        )
    return (preliminary.burg if method == "burg" else preliminary.yule_walker)(w, p, mean=has_mean)
