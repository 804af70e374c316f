"""A fitted model: its estimates, their errors, and its forecasts."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import keep_index, times_of
from course.base.checks import Array, as_coefficients, as_count, as_level, as_series
from course.base.design import Regressors
from course.base.distributions import chi2_quantile
from course.base.limits import MAX_STEPS
from course.base.notation import model_name
from course.base.shown import Shown
from course.engine.estimates import profile_at, profile_end, spread, whitened
from course.engine.forecasts import interpolate, predict
from course.fitting.cautions import Caution, fit_cautions
from course.fitting.protocols import Standardised
from course.fitting.request import NO_SEASON, Request
from course.inference import criteria
from course.theory.forecast import Forecast
from course.theory.integrated import undifference
from course.theory.model import ARMA, causal_form


class Interpolation(Forecast):
    """Predictions from both sides: `mean` and `se` belong to the gaps at the times `index`."""


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Shown):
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
        return Request(
            x=self.x,
            values=as_series(self.x, gaps="keep"),
            order=self.order,
            seasonal=self.seasonal,
            method=self.method,
            has_mean=self.has_mean,
            regressors=Regressors.of(self.regressors, self.x),
        )

    @property
    def name(self) -> str:
        """The model in a few letters, such as ARIMA(0,1,1)×(0,1,1)₁₂."""
        name = model_name(self.order, self.seasonal)
        if self.beta.size:
            return f"Regression with {name.replace('White', 'white')} errors"
        return name

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """Reasons to distrust this fit, as values from `course.fitting.cautions`."""
        return fit_cautions(self.request, self.factors, self.n, self.converged)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The `cautions` in sentences; empty if there are none."""
        return tuple(map(str, self.cautions))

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
        P, _, Q, _ = self.seasonal
        if self.estimates is not None and (P or Q):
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
        return self.linear[int(self.has_mean) :]

    @property
    def beta_se(self) -> Array:
        """The standard errors of `beta`, by generalised least squares."""
        return np.sqrt(self.linear_covariance.diagonal()[int(self.has_mean) :])

    @property
    def mean_se(self) -> float:
        """The mean's standard error: σ |θ(1)/φ(1)| / √n, or the exact one where that is larger.

        The formula fails as θ(1) nears 0, and with regressors. It is 0 if no mean was fitted.
        """
        if not self.has_mean:
            return 0.0
        m = self.model
        large_sample = m.sigma2 / self.n * ((1 + m.theta.sum()) / (1 - m.phi.sum())) ** 2
        exact = self.linear_covariance[0, 0] if self.linear_covariance.size else 0.0
        return float(np.sqrt(max(large_sample, exact)))

    @property
    def parameters(self) -> int:
        """k, the number of things estimated: the coefficients, β, σ² and a fitted mean."""
        return len(self.coefficients) + len(self.beta) + int(self.has_mean) + 1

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
        asked = self.request
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        ahead = asked.regressors.future(self.x, steps, regressors)
        # Only a preliminary estimate can fail to be causal. Its twin has the same forecasts.
        m = self.model if asked.searches else causal_form(self.model)

        errors = asked.values - self._regression
        values, unit_mse = predict(m.phi, m.theta, m.mean, errors, asked.lags, steps)
        mse = m.sigma2 * unit_mse
        df = np.inf
        if estimation_error:
            df = self.n - self.parameters + 1
            mse += self._estimation_variance(ahead)
            if self.method not in ("uls", "backcast"):  # whose σ̂² already has this divisor
                mse *= self.n / df
        past, future = times_of(self.x, len(asked.values), steps)
        return Forecast(
            values + self.beta @ ahead, np.sqrt(mse), future, asked.values.copy(), past, df
        )

    @property
    def _regression(self) -> Array:
        """β′r_t at each time."""
        return self.beta @ self.request.regressors.values

    def _estimation_variance(self, ahead: Array) -> Array:
        """g′Cg at each step, given the future regressors. Plain twin: `delta_method`."""
        asked = self.request
        # The path with no shocks is forecast alike whatever φ and θ are. Taking it out leaves the
        # gradient as it is, and keeps a large level or trend from drowning it in rounding error.
        no_shocks = self.series_from(np.full(len(self.residuals), self.model.mean))
        rest = asked.values - no_shocks

        def forecast_of_rest(phi: Array, theta: Array, change: Array) -> Array:
            """With μ and β moved from their estimates by `change`."""
            mean = change[0] if self.has_mean else 0.0
            beta = change[int(self.has_mean) :]
            errors = rest - beta @ asked.regressors.values
            values, _ = predict(phi, theta, mean, errors, asked.lags, ahead.shape[1])
            return values + beta @ ahead

        return spread(
            forecast_of_rest,
            asked.orders,
            self.n,
            self.coefficients,
            self.covariance,
            np.zeros(len(self.linear)),
            self.linear_covariance,
        )

    def standardised(self) -> Standardised:
        """The residuals over σ̂, with what `diagnose` must allow for."""
        m = self.model
        design = None
        if self.beta.size or self.request.gap_count:
            rows, _ = whitened(m.phi, m.theta, *self.request.differenced())
            design = rows[1:]
        return Standardised(
            values=keep_index(self.residuals / np.sqrt(m.sigma2), self.x),
            fitted=len(self.coefficients),
            period=self.request.orders.s,
            design=design,
            has_regressors=self.beta.size > 0,
        )

    def interpolate(self) -> Interpolation:
        """The best value for each gap, from the observations on both sides, with its error."""
        x = self.request.values
        gaps = np.isnan(x)
        if not gaps.any():
            raise ValueError('The series has no gaps. Gaps are NaN, fitted with gaps="keep".')
        m = self.model
        errors = x - self._regression
        values, unit_mse = interpolate(m.phi, m.theta, m.mean, errors, self.differences, gaps.sum())
        times, _ = times_of(self.x, len(x), 1)
        return Interpolation(
            mean=values + self._regression[gaps],
            se=np.sqrt(m.sigma2 * unit_mse),
            index=times[gaps],
            observed=x.copy(),
            observed_index=times,
        )

    def simulate(self, seed: Any = None, *, noise: Any = "gaussian") -> Any:
        """Another series from the fitted model, at the times of x and with no gaps.

        It shares with x its regressors and the first values, which differencing loses.
        """
        w = self.model.simulate(len(self.residuals), seed, noise=noise)
        return keep_index(self.series_from(w), self.x)

    def series_from(self, w: ArrayLike) -> Array:
        """The series that begins like x and, less β′r_t, has the differences w."""
        x = self.request.values.copy()
        lost = sum(self.differences)
        if np.isnan(x[:lost]).any():
            x[np.isnan(x)] = self.interpolate().mean
        start = (x - self._regression)[:lost]
        return undifference(np.asarray(w), start, 1, self.differences) + self._regression

    def profile(self, i: int, values: ArrayLike) -> Array:
        """The greatest log-likelihood with `coefficients[i]` held at each of the values.

        It is −inf where no causal, invertible model has that value. Plain twin: `profile_loglik`.
        """
        targets = as_coefficients(values, "values")
        return self.loglik - profile_at(self.request.profiled(i), self.coefficients, i, targets)

    def profile_interval(self, i: int, level: float = 0.95) -> tuple[float, float]:
        """The values of `coefficients[i]` that the likelihood-ratio test would not reject.

        There 2(log L̂ − `profile`) stays below the χ²₁ quantile, 3.84 for 95%. The interval need not
        be symmetric, and it stops at the edge of the causal and invertible models.
        """
        fall = chi2_quantile(as_level(level), 1) / 2
        problem = self.request.profiled(i)
        lower = profile_end(problem, self.coefficients, i, -1, fall)
        upper = profile_end(problem, self.coefficients, i, +1, fall)
        return lower, upper
