"""Forecasts many steps ahead, with their errors: exact, truncated, and from given shocks."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, Lag, as_coefficients, as_count, as_lags, as_level
from course.base.distributions import t_quantile
from course.base.limits import MAX_STEPS
from course.base.shown import Shown
from course.engine.banded import cholesky_band
from course.engine.forecasts import error_weights, predict
from course.engine.kernels import linear_filter
from course.theory.model import ARMA, as_model, causal_and_invertible, causal_form
from course.theory.polynomial import differencing


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(Shown):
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
        z = t_quantile((1 + as_level(level)) / 2, self.df)
        return self.mean - z * self.se, self.mean + z * self.se


def forecast(
    model: ARMA,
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
    steps = as_count(steps, "steps", 1, MAX_STEPS)
    lags = as_lags(as_count(d, "d", 0, 20), lag)
    line = timeline(x, None, at_least=max(1, sum(lags)))
    values = line.values
    if residuals is None:
        m = causal_form(model)
        mean, mse = predict(m.phi, m.theta, m.mean, values, lags, steps)
    else:
        m = as_model(model)
        mean = _run_on(m, lags, values, as_coefficients(residuals, "residuals"), steps)
        mse = np.cumsum(m.psi(steps - 1, d, lag) ** 2)
    return Forecast(mean, np.sqrt(m.sigma2 * mse), line.future(steps), values, line.index)


def _run_on(model: ARMA, lags: tuple[int, ...], x: Array, z: Array, steps: int) -> Array:
    """Run a(B)X_t = c + θ(B)Z_t on with future shocks of 0, where a(B) includes the differences."""
    a = (model.ar_polynomial * differencing(lags)).coefficients[1:]
    p = len(a)
    q = model.q
    if len(x) < p or len(z) < q:
        raise ValueError(
            f"This model needs the last {p} values of x and the last {q} residuals, oldest first; "
            f"it has {len(x)} and {len(z)}."
        )
    x = np.append(x[len(x) - p :], np.zeros(steps))
    z = np.append(z[len(z) - q :], np.zeros(steps))
    for h in range(steps):
        x[p + h] = model.intercept - a @ x[h : p + h][::-1] + model.theta @ z[h : q + h][::-1]
    return x[p:]


def backcast(model: ARMA, x: ArrayLike, steps: int = 1) -> Forecast:
    """The best linear predictors of X_0, X_{−1}, …, in that order, from X_1, …, X_n.

    As γ(−h) = γ(h), the reversed series has the same model: forecast that.

    >>> from course import ARMA
    >>> backcast(ARMA(phi=[0.5]), [4, 1, 3], steps=2).mean
    array([2., 1.])
    """
    line = timeline(x, None)
    found = forecast(model, line.values[::-1], steps)
    before = line.future(steps, backwards=True)
    return replace(found, index=before, observed=line.values, observed_index=line.index)


def truncated_forecast(model: ARMA, x: ArrayLike, steps: int = 1) -> Forecast:
    """The infinite-past predictors, with X_t = μ and Z_t = 0 put for the unseen times t ≤ 0.

    The standard errors are the infinite past's, σ √(ψ_0² + … + ψ_{h−1}²), and so too small for a
    short series. The model must be causal and invertible.

    >>> from course import ARMA
    >>> truncated_forecast(ARMA(theta=[0.5]), [2, 3], steps=2).mean  # shocks 2 and 3 − 1
    array([1., 0.])
    """
    line = timeline(x, None)
    values = line.values
    steps = as_count(steps, "steps", 1, MAX_STEPS)
    model = causal_and_invertible(model)
    ar = model.ar_polynomial.coefficients
    ma = model.ma_polynomial.coefficients
    shocks = linear_filter(ar, ma, values - model.mean)  # θ(B)Z_t = φ(B)(X_t − μ), solved for Z
    path = linear_filter(ma, ar, np.append(shocks, np.zeros(steps)))  # and for X, with no new shock
    se = np.sqrt(model.sigma2 * np.cumsum(model.psi(steps - 1) ** 2))
    return Forecast(model.mean + path[-steps:], se, line.future(steps), values, line.index)


def error_covariance(
    model: ARMA, steps: int, n: int | None = None, d: int = 0, lag: Lag = 1
) -> Array:
    """The covariance matrix of the errors 1, …, steps ahead of one origin, from n observations.

    By default the past is infinite, and the errors h and h + k steps ahead then have covariance
    σ² Σ_{j<h} ψ_j ψ_{j+k}. `d` and `lag` are as in `forecast`.

    >>> from course import ARMA
    >>> error_covariance(ARMA(phi=[0.5]), 2)
    array([[1.  , 0.5 ],
           [0.5 , 1.25]])
    """
    model = causal_form(model)
    steps = as_count(steps, "steps", 1, 2000)
    lags = as_lags(as_count(d, "d", 0, 20), lag)
    if n is None:
        model = model.twin()  # only an invertible model's shocks are its innovations
        used = model.p
        band = np.tile(np.append(1.0, model.theta), (steps, 1))
    else:
        used = as_count(n, "n", max(1, sum(lags))) - sum(lags)
        band = cholesky_band(model.phi[None], model.theta[None], used + steps)[0, used:]
    if np.isnan(band).any():
        raise ValueError("φ(z) has a root on the unit circle, or too near it. Use d=1 instead.")
    # Row h holds the weights of the h-step error on the innovations still to come.
    weights = np.array(list(error_weights(model.phi, band, used, lags)))
    return model.sigma2 * weights @ weights.T
