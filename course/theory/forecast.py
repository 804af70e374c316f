"""Forecasts many steps ahead, with their errors: exact, truncated, and from given shocks."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import times_of
from course.base.checks import Array, Lag, as_coefficients, as_count, as_lags, as_level, as_series
from course.display.results import ForecastTable
from course.engine.banded import cholesky_band
from course.engine.forecasts import error_weights, predict
from course.theory.equation import Equation, as_model, causal_form
from course.theory.polynomial import differencing

MAX_STEPS = 10_000
"""The longest horizon. The work of finding the errors grows as its square."""


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(ForecastTable):
    """`mean[h − 1]` is the forecast h steps ahead, for the time `index[h − 1]`.

    `se[h − 1]` is the root of its mean squared error, given that the model is right. The forecast
    was made from the values `observed`, at the times `observed_index`. A pandas index is
    carried on by its usual step; any other series is numbered t = 1, …, n.
    """

    mean: Array
    se: Array
    index: Any
    observed: Array
    observed_index: Any
    df: float = inf

    @property
    def median(self) -> Array:
        """The same as `mean`, until `back_transform` parts them."""
        return self.mean

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and the upper prediction limits, mean ∓ z · se, for Gaussian shocks.

        z is the normal quantile, or Student's if `se` is estimated on `df` degrees of freedom.
        """
        from scipy.special import ndtri, stdtrit

        tail = (1 + as_level(level)) / 2
        half = (ndtri(tail) if self.df == inf else stdtrit(self.df, tail)) * self.se
        return self.mean - half, self.mean + half


def forecast(
    model: Equation,
    x: ArrayLike,
    steps: int = 1,
    d: int = 0,
    lag: Lag = 1,
    *,
    residuals: ArrayLike | None = None,
) -> Forecast:
    """The best linear predictors P_n X_{n+h}, h = 1, …, steps, and their exact standard errors.

    With d ≥ 1, `model` describes the differences (1 − B^lag)^d X_t, so its mean is the drift, and
    the first d·lag values are taken as uncorrelated with them. Forecasts are on the scale of `x`.
    `lag=(1, 12)` differences at both lags.

    `residuals` gives the latest shocks, oldest first, as exam papers do. They are then taken as
    known, and the standard errors are σ √(ψ_0² + … + ψ_{h−1}²).

    >>> from course import ARMA
    >>> forecast(ARMA(phi=[0.5], mean=10), [11, 14], steps=2)
    h  time  forecast     se  95% from      to
    1     3    12.000  1.000    10.040  13.960
    2     4    11.000  1.118     8.809  13.191
    >>> forecast(ARMA(mean=0.5), [3, 7], steps=3, d=1).mean  # a random walk with drift
    array([7.5, 8. , 8.5])
    """
    steps, lags = as_count(steps, "steps", 1, MAX_STEPS), as_lags(as_count(d, "d", 0, 20), lag)
    values = as_series(x, at_least=max(1, sum(lags)))
    if residuals is None:
        m = causal_form(model)
        mean, mse = predict(m.phi, m.theta, m.mean, values, lags, steps)
    else:
        m = as_model(model)
        mean = _run_on(m, lags, values, as_coefficients(residuals, "residuals"), steps)
        mse = np.cumsum(m.psi(steps - 1, d, lag) ** 2)
    past, future = times_of(x, len(values), steps)
    return Forecast(mean, np.sqrt(m.sigma2 * mse), future, values, past)


def _run_on(model: Equation, lags: tuple[int, ...], x: Array, z: Array, steps: int) -> Array:
    """Run a(B)X_t = c + θ(B)Z_t on with future shocks of 0, where a(B) includes the differences."""
    a = (model.ar_polynomial * differencing(lags)).coefficients[1:]
    p, q = len(a), model.q
    if len(x) < p or len(z) < q:
        raise ValueError(
            f"This model needs the last {p} values of x and the last {q} residuals, oldest first; "
            f"it has {len(x)} and {len(z)}."
        )
    x, z = np.append(x[len(x) - p :], np.zeros(steps)), np.append(z[len(z) - q :], np.zeros(steps))
    for h in range(steps):
        x[p + h] = model.intercept - a @ x[h : p + h][::-1] + model.theta @ z[h : q + h][::-1]
    return x[p:]


def backcast(model: Equation, x: ArrayLike, steps: int = 1) -> Forecast:
    """The best linear predictors of X_0, X_{−1}, …, in that order, from X_1, …, X_n.

    As γ(−h) = γ(h), the reversed series has the same model: forecast that.

    >>> from course import ARMA
    >>> backcast(ARMA(phi=[0.5]), [4, 1, 3], steps=2).mean
    array([2., 1.])
    """
    values = as_series(x)
    found = forecast(model, values[::-1], steps)
    past, before = times_of(x, len(values), steps, backwards=True)
    return replace(found, index=before, observed=values, observed_index=past)


def truncated_forecast(model: Equation, x: ArrayLike, steps: int = 1) -> Forecast:
    """The infinite-past predictors, with X_t = μ and Z_t = 0 put for the unseen times t ≤ 0.

    The standard errors are the infinite past's, σ √(ψ_0² + … + ψ_{h−1}²), and so too small for a
    short series. The model must be causal and invertible.

    >>> from course import ARMA
    >>> truncated_forecast(ARMA(theta=[0.5]), [2, 3], steps=2).mean  # shocks 2 and 3 − 1
    array([1., 0.])
    """
    from scipy.signal import lfilter

    values, steps = as_series(x), as_count(steps, "steps", 1, MAX_STEPS)
    causal_form(model)  # says why, if it is no stationary ARMA
    model.pi(0)  # likewise, if it is not invertible
    se = np.sqrt(model.sigma2 * np.cumsum(model.psi(steps - 1) ** 2))
    reduced = model.reduced()
    ar, ma = reduced.ar_polynomial.coefficients, reduced.ma_polynomial.coefficients
    shocks = np.append(lfilter(ar, ma, values - model.mean), np.zeros(steps))
    past, future = times_of(x, len(values), steps)
    return Forecast(model.mean + lfilter(ma, ar, shocks)[-steps:], se, future, values, past)


def error_covariance(
    model: Equation, steps: int, n: int | None = None, d: int = 0, lag: Lag = 1
) -> Array:
    """The covariance matrix of the errors 1, …, steps ahead of one origin, from n observations.

    By default the past is infinite, and the errors h and h + k steps ahead then have covariance
    σ² Σ_{j<h} ψ_j ψ_{j+k}. `d` and `lag` are as in `forecast`.

    >>> from course import ARMA
    >>> error_covariance(ARMA(phi=[0.5]), 2)
    array([[1.  , 0.5 ],
           [0.5 , 1.25]])
    """
    model, steps = causal_form(model), as_count(steps, "steps", 1, 2000)
    lags = as_lags(as_count(d, "d", 0, 20), lag)
    if n is None:
        model = model.twin()  # only an invertible model's shocks are its innovations
        used, band = model.p, np.tile(np.append(1.0, model.theta), (steps, 1))
    else:
        used = as_count(n, "n", max(1, sum(lags))) - sum(lags)
        band = cholesky_band(model.phi[None], model.theta[None], used + steps)[0, used:]
    if np.isnan(band).any():
        raise ValueError("φ(z) has a root on the unit circle, or too near it. Use d=1 instead.")
    weights = np.array(list(error_weights(model.phi, band, used, lags)))
    return model.sigma2 * weights @ weights.T
