"""`garch`: a series' changing variance, fitted, with its cautions and forecasts (chapter 19)."""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count, as_level, as_series, require_varying
from course.base.distributions import t_quantile
from course.base.shown import Shown
from course.fitting.protocols import Standardised
from course.inference import garch as estimation
from course.theory.forecast import MAX_STEPS, Forecast
from course.theory.garch import long_run_variance, variances

MAX_LENGTH = 1_000_000
MAX_TERMS = 12
SHORTEST = 30
EDGE = 1e-4
"""An α or a β below this is on its boundary, zero."""


class VarianceCaution(Enum):
    """What a reader of a GARCH fit should know."""

    NOT_CONVERGED = auto()
    ON_A_BOUNDARY = auto()
    NO_CLUSTERS = auto()
    NO_LONG_RUN = auto()
    PREDICTABLE_MEAN = auto()


@dataclass(frozen=True, repr=False, eq=False)
class VarianceForecast(Forecast):
    """A `Forecast` whose `se` is the volatility to come. `df` is that of ε_t."""

    @property
    def variance(self) -> Array:
        """The forecast of σ² at each step."""
        return self.se**2

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """mean ∓ se times the quantile of ε_t: exact at one step, and approximate after that."""
        quantile = t_quantile((1 + as_level(level)) / 2, self.df) * np.sqrt(1 - 2 / self.df)
        return self.mean - quantile * self.se, self.mean + quantile * self.se


@dataclass(frozen=True, repr=False, eq=False)
class GARCH(Shown):
    """X_t = mean + σ_t ε_t, with σ_t² = omega + Σ alpha_j Z²_{t−j} + Σ beta_j σ²_{t−j}.

    `volatility` is σ_t, and `residuals` are Z_t = X_t − mean. `df` is infinite for normal ε_t.
    `se` has the sandwich standard errors of the mean, ω, the α, the β and a finite `df`; they are
    NaN if an estimate is on a boundary.
    """

    mean: float
    omega: float
    alpha: Array
    beta: Array
    df: float
    se: Array
    loglik: float
    volatility: Any
    residuals: Any
    cautions: tuple[VarianceCaution, ...]
    line: Timeline

    @property
    def persistence(self) -> float:
        """Σα + Σβ. In a GARCH(1,1), the share of today's excess variance that is left tomorrow."""
        return float(self.alpha.sum() + self.beta.sum())

    @property
    def long_run_variance(self) -> float:
        """ω/(1 − persistence), to which the forecasts of σ² return."""
        return long_run_variance(self.omega, self.alpha, self.beta)

    @property
    def aic(self) -> float:
        """−2 log L + 2k."""
        return -2 * self.loglik + 2 * len(self.se)

    def forecast(self, steps: int = 1) -> VarianceForecast:
        """The mean at every step, within limits that follow the forecast of the variance."""
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        z = np.asarray(self.residuals)
        se = np.sqrt(variances(z, self.omega, self.alpha, self.beta, steps)[-steps:])
        line = self.line
        mean = np.full(steps, self.mean)
        return VarianceForecast(mean, se, line.future(steps), line.values, line.index, self.df)

    def standardised(self) -> Standardised:
        """Z_t/σ_t, for `diagnose`."""
        return Standardised(self.residuals / np.asarray(self.volatility))


def garch(x: ArrayLike, order: tuple[int, int] = (1, 1), *, noise: str = "gaussian") -> GARCH:
    """Fit a constant mean and a GARCH variance to returns, or to the residuals of another model.

    `order` is the number of α terms and of β terms, so (2, 0) is an ARCH(2). With `noise="t"`,
    ε_t is Student's t, whose degrees of freedom are estimated too. Each row is one step: a day
    that the dates skip, such as a holiday, is passed over.

    >>> from course import data
    >>> returns = 100 * np.diff(np.log(np.asarray(data.oil())))
    >>> oil = garch(returns)
    >>> oil.alpha.round(2), oil.beta.round(2)
    (array([0.07]), array([0.93]))
    """
    p, q = _as_order(order)
    if noise not in ("gaussian", "t"):
        raise ValueError(f'noise must be "gaussian" or "t", not {noise!r}.')
    if np.isnan(as_series(x, at_least=SHORTEST, gaps="keep")).any():
        raise ValueError(
            "The series has missing values (NaN), as the first of a pandas diff() is. Leave them "
            "out with x.dropna(): the values on either side then count as neighbours."
        )
    line = timeline(x)
    seen = ~np.isnan(line.values)
    values = line.values[seen]
    as_count(len(values), "The length of the series", SHORTEST + 5 * (p + q - 1), MAX_LENGTH)
    require_varying(values)

    # The search runs on a series of mean 0 and variance 1, so that the units do not matter.
    centre = values.mean()
    scale = values.std()
    standard = (values - centre) / scale
    point, converged = estimation.maximise(standard, p, q, student=noise == "t")
    found = estimation.unpack(point, p, q)
    model = found._replace(mean=centre + scale * found.mean, omega=scale**2 * found.omega)

    cautions = _cautions(model, standard, converged=converged)
    se = np.full(len(point), np.nan)
    if VarianceCaution.ON_A_BOUNDARY not in cautions:
        se = _standard_errors(standard, point, model, scale)

    def dated(column: Array) -> Any:
        spread = line.values.copy()
        spread[seen] = column
        return line.like(spread)[seen]

    z = values - model.mean
    return GARCH(
        **model._asdict(),
        se=se,
        loglik=float(estimation.loglik_terms(values, model).sum()),
        volatility=dated(np.sqrt(variances(z, model.omega, model.alpha, model.beta))),
        residuals=dated(z),
        cautions=cautions,
        line=line,
    )


def _as_order(order: Any) -> tuple[int, int]:
    if not isinstance(order, tuple | list) or len(order) != 2:
        raise ValueError(f"order is the numbers of α and β terms, such as (1, 1), not {order!r}.")
    p = as_count(order[0], "The number of α terms", 1, MAX_TERMS)
    q = as_count(order[1], "The number of β terms", 0, MAX_TERMS)
    return p, q


def _cautions(
    model: estimation.Parameters, standard: Array, *, converged: bool
) -> tuple[VarianceCaution, ...]:
    least = np.append(model.alpha, model.beta).min()
    holds = {
        VarianceCaution.PREDICTABLE_MEAN: np.mean(standard[1:] * standard[:-1]) > 0.5,
        VarianceCaution.NOT_CONVERGED: not converged,
        VarianceCaution.NO_CLUSTERS: model.alpha.max() < EDGE,
        VarianceCaution.ON_A_BOUNDARY: least < EDGE,
        VarianceCaution.NO_LONG_RUN: model.alpha.sum() + model.beta.sum() >= 1,
    }
    return tuple(caution for caution, found in holds.items() if found)


def _standard_errors(
    standard: Array, point: Array, model: estimation.Parameters, scale: float
) -> Array:
    """The search's standard errors, each times the slope of its parameter in the search's one."""
    p = len(model.alpha)
    q = len(model.beta)

    def terms(at: Array) -> Array:
        return estimation.loglik_terms(standard, estimation.unpack(at, p, q))

    slopes = [scale, model.omega, *np.ones(p + q)]
    if model.df < inf:
        slopes.append(model.df**2)
    try:
        with np.errstate(all="ignore"):
            return np.sqrt(estimation.sandwich(terms, point).diagonal()) * slopes
    except np.linalg.LinAlgError:
        return np.full(len(point), np.nan)
