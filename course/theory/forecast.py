"""Forecasts many steps ahead, with their errors, in time proportional to the length of the series.

Write the model through its standardised innovations e_t: φ(B)(X_t − μ) = σ Σ_j L_{t,t−j} e_{t−j},
where L is the banded factor of `course.theory.likelihood`. The forecast runs this recursion with
every future e_t at zero. Its error runs the same recursion with every past e_t at zero.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.checks import Array, as_count, as_level, as_series
from course.display import ShownAsTable, Table
from course.theory.likelihood import cholesky_band, prediction_errors
from course.theory.model import ARMA, causal_form
from course.times import labels, times_of

MAX_STEPS = 10_000
"""The longest horizon. The work of finding the errors grows as its square."""


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(ShownAsTable):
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

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and the upper prediction limits, mean ∓ z · se, for Gaussian shocks."""
        half = NormalDist().inv_cdf((1 + as_level(level)) / 2) * self.se
        return self.mean - half, self.mean + half

    def table(self) -> Table:
        """One row for each step, with the 95% prediction interval."""
        lower, upper = self.interval()
        columns = {"h": range(1, len(self.mean) + 1), "time": labels(self.index)}
        numbers = {"forecast": self.mean, "se": self.se, "95% from": lower, "to": upper}
        return Table({**columns, **numbers}, digits=max(3, 2 - int(np.log10(self.se[0]))))


def _solve(phi: Array, past: Array, inputs: Iterable[Any]) -> Iterator[Any]:
    """y_t = input_t + Σ_j φ_j y_{t−j}, after `past`; the sum enters once p values exist."""
    recent, lags = deque(past[::-1][: len(phi)], maxlen=len(phi)), np.flatnonzero(phi)
    for y in inputs:
        if len(recent) == len(phi):
            y = y + sum(phi[j] * recent[j] for j in lags)
        recent.appendleft(y)
        yield y


def _differences(x: Array, d: int, lag: int) -> list[Array]:
    """x, (1 − B^lag)x, …, (1 − B^lag)^d x."""
    return [x] if d == 0 else [x, *_differences(x[lag:] - x[:-lag], d - 1, lag)]


def _integrate(values: Iterable[Any], levels: list[Array], lag: int) -> Iterable[Any]:
    """Undo one difference for each of `levels`, the series that the values go on from."""
    for past in reversed(levels):
        values = _solve(np.eye(1, lag, lag - 1)[0], past, values)
    return values


def _error_weights(model: ARMA, band: Array, n: int, d: int, lag: int) -> Iterable[Array]:
    """For h = 1, 2, …, the weights of the h-step error on e_{n+1}, e_{n+2}, ….

    `band[k, j]` is L_{n+1+k+j, n+1+k}, with one row for each step.
    """
    steps, width = band.shape

    def row(h: int) -> Array:
        weights, j = np.zeros(steps), np.arange(min(h + 1, width))
        weights[h - j] = np.sqrt(model.sigma2) * band[h - j, j]
        return weights

    rows = _solve(model.phi, np.zeros(min(n, model.p)), map(row, range(steps)))
    return _integrate(rows, [np.zeros(lag)] * d, lag)


def _sizes(steps: int, d: int, lag: int) -> tuple[int, int, int]:
    return as_count(steps, "steps", 1, MAX_STEPS), as_count(d, "d", 0, 20), as_count(lag, "lag", 1)


def forecast(model: ARMA, x: ArrayLike, steps: int = 1, d: int = 0, lag: int = 1) -> Forecast:
    """The best linear predictors P_n X_{n+h}, h = 1, …, steps, and their exact standard errors.

    With d ≥ 1, `model` describes the differences (1 − B^lag)^d X_t, so its mean is the drift, and
    the first d·lag values are taken as uncorrelated with them. Forecasts are on the scale of `x`.

    >>> forecast(ARMA(phi=[0.5], mean=10), [11, 14], steps=2)
    h  time  forecast     se  95% from      to
    1     3    12.000  1.000    10.040  13.960
    2     4    11.000  1.118     8.809  13.191
    >>> forecast(ARMA(mean=0.5), [3, 7], steps=3, d=1).mean  # a random walk with drift
    array([7.5, 8. , 8.5])
    """
    model, (steps, d, lag) = causal_form(model), _sizes(steps, d, lag)
    values = as_series(x, at_least=d * lag + 1)
    *levels, y = _differences(values, d, lag)
    n, (errors, r) = len(y), prediction_errors(model, y)
    band = cholesky_band(model.phi[None], model.theta[None], n + steps)[0]
    known = np.zeros(steps + band.shape[1])  # Σ_j θ_{n+h−1,j} U_{n+h−j} over the past innovations
    for t in range(max(0, n - band.shape[1]), n):
        known[: t + band.shape[1] - n] += band[t, n - t :] * errors[t] / np.sqrt(r[t])
    ahead = (model.mean + value for value in _solve(model.phi, y - model.mean, known[:steps]))
    mean = np.fromiter(_integrate(ahead, levels, lag), float)
    se = np.array([np.sqrt(row @ row) for row in _error_weights(model, band[n:], n, d, lag)])
    past, future = times_of(x, len(values), steps)
    return Forecast(mean, se, future, values, past)


def backcast(model: ARMA, x: ArrayLike, steps: int = 1) -> Forecast:
    """The best linear predictors of X_0, X_{−1}, …, in that order, from X_1, …, X_n.

    As γ(−h) = γ(h), the reversed series has the same model: forecast that.

    >>> backcast(ARMA(phi=[0.5]), [4, 1, 3], steps=2).mean
    array([2., 1.])
    """
    values = as_series(x)
    found = forecast(model, values[::-1], steps)
    past, before = times_of(x, len(values), steps, backwards=True)
    return replace(found, index=before, observed=values, observed_index=past)


def truncated_forecast(model: ARMA, x: ArrayLike, steps: int = 1) -> Forecast:
    """The infinite-past predictors, with X_t = μ and Z_t = 0 put for the unseen times t ≤ 0.

    The standard errors are the infinite past's, σ √(ψ_0² + … + ψ_{h−1}²), and so too small for a
    short series. The model must be causal and invertible.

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
    model: ARMA, steps: int, n: int | None = None, d: int = 0, lag: int = 1
) -> Array:
    """The covariance matrix of the errors 1, …, steps ahead of one origin, from n observations.

    By default the past is infinite, and the errors h and h + k steps ahead then have covariance
    σ² Σ_{j<h} ψ_j ψ_{j+k}. `d` and `lag` are as in `forecast`.

    >>> error_covariance(ARMA(phi=[0.5]), 2)
    array([[1.  , 0.5 ],
           [0.5 , 1.25]])
    """
    model, (steps, d, lag) = causal_form(model), _sizes(as_count(steps, "steps", 1, 2000), d, lag)
    if n is None:
        model = model.twin()  # only an invertible model's shocks are its innovations
        used, band = model.p, np.tile(np.append(1.0, model.theta), (steps, 1))
    else:
        used = as_count(n, "n", d * lag + 1) - d * lag
        band = cholesky_band(model.phi[None], model.theta[None], used + steps)[0, used:]
    if np.isnan(band).any():
        raise ValueError("φ(z) has a root on the unit circle, or too near it. Use d=1 instead.")
    weights = np.array(list(_error_weights(model, band, used, d, lag)))
    return weights @ weights.T
