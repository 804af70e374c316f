"""What a moment or preliminary estimator returns, and the checks that they all begin with."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count, as_level, require_varying
from course.base.distributions import normal_quantile
from course.base.limits import MAX_MOMENTS
from course.base.shown import Shown
from course.theory.model import ARMA


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Shown):
    """A `model` estimated from `n` values by `method`.

    `covariance` is the large-sample covariance matrix of (φ̂_1, …, φ̂_p, θ̂_1, …, θ̂_q), or None
    where the method has none. `notes` says what else there is to know about the estimate.
    """

    model: ARMA
    method: str
    n: int
    covariance: Array | None = None
    notes: tuple[str, ...] = ()

    @property
    def coefficients(self) -> Array:
        """φ̂_1, …, φ̂_p, θ̂_1, …, θ̂_q."""
        return np.append(self.model.phi, self.model.theta)

    @property
    def se(self) -> Array:
        """The standard errors of the coefficients; NaN where the method has none."""
        if self.covariance is None:
            return np.full(len(self.coefficients), np.nan)
        return np.sqrt(np.diag(self.covariance))

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence each if the estimated model is not causal, or not invertible."""
        holds = {"causal": self.model.is_causal, "invertible": self.model.is_invertible}
        return tuple(f"The estimated model is not {what}." for what in holds if not holds[what])

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and the upper confidence limits, coefficient ∓ z · se."""
        half = normal_quantile((1 + as_level(level)) / 2) * self.se
        return self.coefficients - half, self.coefficients + half


def centred(x: ArrayLike, p: int, q: int, mean: bool) -> tuple[Array, float]:
    """The series, checked for an ARMA(p, q), less its mean (x̄ or 0); and that mean."""
    order = as_count(p, "p", 0, MAX_MOMENTS) + as_count(q, "q", 0, MAX_MOMENTS)
    if not isinstance(mean, bool | np.bool_):
        raise ValueError(f"mean must be True (estimate it) or False (it is 0), not {mean!r}.")
    values = timeline(x, None, at_least=order + 2).values
    require_varying(values)
    size = np.abs(values).max()
    if not 1e-140 < size < 1e140:
        raise ValueError(f"Values of size {size:.0e} cannot be squared. Change their units.")
    mu = float(values.mean()) if mean else 0.0
    return values - mu, mu
