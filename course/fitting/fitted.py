"""A fitted model: its estimates, their errors, and its forecasts."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri

from course.base.calendar import keep_index, times_of
from course.base.checks import Array, as_coefficients, as_count, as_level, as_series
from course.display.fit import FitTable
from course.display.results import InterpolationTable
from course.engine.estimates import profile_at, profile_end, spread
from course.engine.forecasts import interpolate, predict
from course.engine.objectives import OBJECTIVES
from course.fitting.design import Regressors
from course.fitting.request import NO_SEASON, Request
from course.inference import criteria
from course.theory.equation import causal_form
from course.theory.forecast import MAX_STEPS, Forecast
from course.theory.integrated import undifference
from course.theory.model import ARMA


class Interpolation(InterpolationTable, Forecast):
    """Predictions from both sides: `mean` and `se` belong to the gaps at the times `index`."""


@dataclass(frozen=True, repr=False, eq=False)
class Fit(FitTable):
    """What `fit` returns. It displays as its equation and a table of coefficients.

    `model` is the ARMA, multiplied out, of the series `x` less its regression part, once
    differenced. `loglik` is the exact Gaussian log-likelihood of those n differences, whatever the
    method. `residuals` are their scaled prediction errors (X_t − X̂_t)/√r_{t−1}, which have
    variance σ²; each gap makes one of them NaN. `covariance` is that of `coefficients`, and
    `linear_covariance` that of `linear`: μ, if it was fitted, and then β.

    >>> from course import fit
    >>> fit([1, 3, 2, 6, 3], order=(0, 0, 0))
    White noise fitted to 5 values by maximum likelihood
    X[t] - 3 = Z[t],  Z[t] ~ WN(0, 2.8)
                 estimate  standard error
    mean μ              3          0.7483
    intercept c         3
    variance σ²       2.8
    log-likelihood -9.67, AIC 23.34, AICc 29.34, BIC 22.56
    """

    model: ARMA
    order: tuple[int, int, int]
    method: str
    has_mean: bool
    x: Any
    loglik: float
    residuals: Array
    covariance: Array
    converged: bool
    seasonal: tuple[int, int, int, int] = NO_SEASON
    regressors: Regressors | None = None
    estimates: Array | None = None
    linear: Array = field(default_factory=lambda: np.zeros(0))
    linear_covariance: Array = field(default_factory=lambda: np.zeros((0, 0)))

    @cached_property
    def request(self) -> Request:
        """What was asked of `fit`, as checked."""
        values, columns = as_series(self.x, gaps="keep"), Regressors.of(self.regressors, self.x)
        asked = self.order, self.seasonal, self.method, self.has_mean
        return Request(self.x, values, *asked, columns)

    @property
    def n(self) -> int:
        """The number of observed values, less those that differencing loses."""
        return int(np.isfinite(self.residuals).sum())

    @property
    def differences(self) -> tuple[int, ...]:
        """The lag of each difference, such as (1, 12): the `lag` for `course.difference`."""
        return self.request.lags

    @property
    def coefficients(self) -> Array:
        """φ₁, …, φ_p, θ₁, …, θ_q, and then Φ₁, …, Φ_P, Θ₁, …, Θ_Q."""
        if self.estimates is not None and any(self.seasonal[::2]):
            return self.estimates.copy()
        return np.append(self.model.phi, self.model.theta)

    @cached_property
    def factors(self) -> tuple[ARMA, ARMA]:
        """φ and θ as one model, and Φ and Θ as another, whose time runs in whole seasons."""
        phi, theta, Phi, Theta = self.request.orders.split(self.coefficients)
        return ARMA(phi, theta), ARMA(Phi, Theta)

    @property
    def se(self) -> Array:
        """The standard errors of `coefficients`; NaN if the method gives none."""
        return np.sqrt(np.abs(np.diag(self.covariance)))

    @property
    def regressor_names(self) -> tuple[str, ...]:
        """The name of each entry of `beta`."""
        return self.request.regressors.names

    @property
    def beta(self) -> Array:
        """The coefficient of each regressor. The mean is not among them: see `model.mean`."""
        return self.linear[self.has_mean :]

    @property
    def beta_se(self) -> Array:
        """The standard errors of `beta`, by generalised least squares."""
        return np.sqrt(self.linear_covariance.diagonal()[self.has_mean :])

    @property
    def mean_se(self) -> float:
        """The mean's standard error: σ |θ(1)/φ(1)| / √n, or the exact one where that is larger.

        The formula fails as θ(1) nears 0, and with regressors. It is 0 if no mean was fitted.
        """
        m = self.model
        large_sample = m.sigma2 / self.n * ((1 + m.theta.sum()) / (1 - m.phi.sum())) ** 2
        return float(
            self.linear_covariance[:1, :1].max(initial=large_sample) ** 0.5 * self.has_mean
        )

    @property
    def parameters(self) -> int:
        """k, the number of things estimated: the coefficients, β, σ² and a fitted mean."""
        return len(self.coefficients) + len(self.beta) + self.has_mean + 1

    @property
    def aic(self) -> float:
        """−2 log L + 2k."""
        return criteria.aic(self.loglik, self.parameters)

    @property
    def aicc(self) -> float:
        """−2 log L + 2kn/(n − k − 1)."""
        return criteria.aicc(self.loglik, self.parameters, self.n)

    @property
    def bic(self) -> float:
        """−2 log L + k log n."""
        return criteria.bic(self.loglik, self.parameters, self.n)

    @property
    def fpe(self) -> float:
        """σ̂²(n + p)/(n − p), the final prediction error of an autoregression."""
        return criteria.fpe(self.model.sigma2, self.model.p, self.n)

    def forecast(
        self, steps: int = 1, *, regressors: Any = None, estimation_error: bool = False
    ) -> Forecast:
        """Forecasts of the next `steps` values on the scale of x, with the differencing undone.

        `regressors` holds their future, a row a step, unless the helpers can carry them on.

        The intervals take the estimates as exact, as R's do. With `estimation_error`, the squared
        error gains g′Cg, where C is the covariance of the estimates and g the forecast's gradient
        in them; σ² then has n − k + 1 degrees of freedom, and the quantile is Student's.
        """
        asked, steps = self.request, as_count(steps, "steps", 1, MAX_STEPS)
        ahead = asked.regressors.future(self.x, steps, regressors)
        # Only a preliminary estimate can fail to be causal. Its twin has the same forecasts.
        m = self.model if self.method in OBJECTIVES else causal_form(self.model)

        def predicted(phi: Array, theta: Array, linear: Array) -> tuple[Array, Array]:
            mean, beta = linear[: self.has_mean].sum(), linear[self.has_mean :]
            errors = asked.values - beta @ asked.regressors.values
            values, mse = predict(phi, theta, mean, errors, asked.lags, steps)
            return values + beta @ ahead, m.sigma2 * mse

        linear, df = np.append([m.mean] * self.has_mean, self.beta), np.inf
        values, mse = predicted(m.phi, m.theta, linear)
        if estimation_error:
            df = self.n - self.parameters + 1
            mse += spread(
                lambda *at: predicted(*at)[0],
                asked.orders,
                self.n,
                self.coefficients,
                self.covariance,
                linear,
                self.linear_covariance,
            )
            mse *= 1 if self.method in ("uls", "backcast") else self.n / df
        past, future = times_of(self.x, len(asked.values), steps)
        return Forecast(values, np.sqrt(mse), future, asked.values.copy(), past, df)

    def interpolate(self) -> Interpolation:
        """The best value for each gap, from the observations on both sides, with its error."""
        x, m, part = self.request.values, self.model, self.beta @ self.request.regressors.values
        if not (gaps := np.isnan(x)).any():
            raise ValueError('The series has no gaps. Gaps are NaN, fitted with gaps="keep".')
        values, mse = interpolate(m.phi, m.theta, m.mean, x - part, self.differences, gaps.sum())
        times = times_of(self.x, len(x), 1)[0]
        return Interpolation(
            values + part[gaps], (m.sigma2 * mse) ** 0.5, times[gaps], x.copy(), times
        )

    def simulate(self, seed: Any = None, *, noise: Any = "gaussian") -> Any:
        """Another series from the fitted model, at the times of x and with no gaps.

        It shares with x its regressors and the first values, which differencing loses.
        """
        w = self.model.simulate(len(self.residuals), seed, noise=noise)
        return keep_index(self.series_from(w), self.x)

    def series_from(self, w: ArrayLike) -> Array:
        """The series that begins like x and, less β′r_t, has the differences w."""
        x, part = self.request.values.copy(), self.beta @ self.request.regressors.values
        if np.isnan(x[: (lost := sum(self.differences))]).any():
            x[np.isnan(x)] = self.interpolate().mean
        return undifference(np.asarray(w), (x - part)[:lost], 1, self.differences) + part

    def profile(self, i: int, values: ArrayLike) -> Array:
        """The greatest log-likelihood with `coefficients[i]` held at each of the values.

        It is −inf where no causal, invertible model has that value.
        """
        targets, problem = as_coefficients(values, "values"), self.request.profiled(i)
        return self.loglik - profile_at(problem, self.coefficients, i, targets)

    def profile_interval(self, i: int, level: float = 0.95) -> tuple[float, float]:
        """The values of `coefficients[i]` that the likelihood-ratio test would not reject.

        There 2(log L̂ − `profile`) stays below the χ²₁ quantile, 3.84 for 95%. The interval need not
        be symmetric, and it stops at the edge of the causal and invertible models.
        """
        fall, problem = chdtri(1, 1 - as_level(level)) / 2, self.request.profiled(i)
        lower, upper = (profile_end(problem, self.coefficients, i, way, fall) for way in (-1, 1))
        return lower, upper
