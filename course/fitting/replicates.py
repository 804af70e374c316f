"""The estimates from many artificial series, and what they say about the estimator."""

from dataclasses import dataclass

import numpy as np

from course.base.checks import Array, as_level
from course.base.shown import Shown
from course.fitting.cautions import Caution, interval_cautions
from course.fitting.fitted import Fit
from course.theory.model import ARMA


@dataclass(frozen=True, repr=False, eq=False)
class Replicates(Shown):
    """Estimates from series that `model` generated, one replicate a row.

    `phi` has shape (replicates, p) and `theta` (replicates, q); `mean` and `sigma2` have one value
    for each replicate. `bias` and `se` list φ and then θ, as the `se` of a fit does. `notes` says
    if the run was interrupted, or if some series had no estimate. Where the `fitted` model has
    them, `seasonal` holds Φ and Θ, which then follow φ and θ, and `beta` the regression.
    """

    model: ARMA
    phi: Array
    theta: Array
    mean: Array
    sigma2: Array
    description: str
    notes: tuple[str, ...] = ()
    seasonal: Array | None = None
    beta: Array | None = None
    fitted: Fit | None = None

    @property
    def coefficients(self) -> Array:
        """`phi`, `theta` and `seasonal` side by side, one replicate a row."""
        return np.hstack([c for c in (self.phi, self.theta, self.seasonal) if c is not None])

    @property
    def orders(self) -> tuple[int, int, int, int]:
        """p, q, P and Q."""
        P, _, Q, _ = self.fitted.seasonal if self.fitted else (0, 0, 0, 1)
        return self.phi.shape[1], self.theta.shape[1], P, Q

    @property
    def centre(self) -> Array:
        """The coefficients of the model that generated the series."""
        m = self.model
        return self.fitted.coefficients if self.fitted else np.append(m.phi, m.theta)

    @property
    def bias(self) -> Array:
        """The average estimate less the value in the model that generated the series."""
        return self.coefficients.mean(axis=0) - self.centre

    @property
    def se(self) -> Array:
        """The standard deviation of the estimates, with divisor replicates − 1."""
        return self.coefficients.std(axis=0, ddof=1)


class Bootstrap(Replicates):
    """`Replicates` whose `model` was fitted to data, and which therefore give intervals."""

    def interval(self, level: float = 0.95, kind: str = "basic") -> tuple[Array, Array]:
        """The lower and the upper confidence limits of φ and then θ.

        With q₁ and q₂ the quantiles of the replicates at (1 ∓ level)/2, the "percentile" interval
        is (q₁, q₂). The "basic" interval (2β̂ − q₂, 2β̂ − q₁) takes β̂* − β̂ to be distributed as
        β̂ − β, and so works against the bias that the percentile interval doubles.
        """
        if kind not in ("basic", "percentile"):
            raise ValueError(f'kind must be "basic" or "percentile", not {kind!r}.')
        tail = (1 - as_level(level)) / 2
        low, high = np.quantile(self.coefficients, [tail, 1 - tail], axis=0)
        if kind == "percentile":
            return low, high
        return 2 * self.centre - high, 2 * self.centre - low

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """One for each basic 95% interval that leaves the causal or the invertible region."""
        return interval_cautions(self.orders, *self.interval())

    @property
    def warnings(self) -> tuple[str, ...]:
        """The `cautions` in sentences."""
        return tuple(map(str, self.cautions))
