"""The estimates from many artificial series, and what they say about the estimator."""

from dataclasses import dataclass

import numpy as np

from course.checks import Array, as_level
from course.display import ShownAsTable, Table, coefficient_names
from course.theory.model import ARMA


@dataclass(frozen=True, repr=False, eq=False)
class Replicates(ShownAsTable):
    """Estimates from series that `model` generated, one replicate a row.

    `phi` has shape (replicates, p) and `theta` (replicates, q); `mean` and `sigma2` have one value
    for each replicate. `bias` and `se` list φ and then θ, as the `se` of a fit does. `notes` says
    if the run was interrupted, or if some series had no estimate.
    """

    model: ARMA
    phi: Array
    theta: Array
    mean: Array
    sigma2: Array
    description: str
    notes: tuple[str, ...] = ()

    @property
    def coefficients(self) -> Array:
        """`phi` and `theta` side by side: shape (replicates, p + q)."""
        return np.hstack([self.phi, self.theta])

    @property
    def _centre(self) -> Array:
        return np.append(self.model.phi, self.model.theta)

    @property
    def bias(self) -> Array:
        """The average estimate less the value in the model that generated the series."""
        return self.coefficients.mean(axis=0) - self._centre

    @property
    def se(self) -> Array:
        """The standard deviation of the estimates, with divisor replicates − 1."""
        return self.coefficients.std(axis=0, ddof=1)

    def _table(self, centre: str, last: dict[str, Array]) -> Table:
        names = coefficient_names(self.model.p, self.model.q)
        numbers = {centre: self._centre, "bias": self.bias, "se": self.se, **last}
        caption = f"{self.description}: {len(self.phi):,} replicates"
        return Table({"": names, **numbers}, caption=caption, notes=self.notes)

    def table(self) -> Table:
        """Each coefficient's true value, bias, standard error and quantiles."""
        levels = (0.05, 0.25, 0.5, 0.75, 0.95)
        quantiles = {f"{a:.0%}": np.quantile(self.coefficients, a, axis=0) for a in levels}
        return self._table("true", quantiles)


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
        return (2 * self._centre - high, 2 * self._centre - low) if kind == "basic" else (low, high)

    def table(self) -> Table:
        """Each coefficient's estimate, bias, standard error and basic 95% interval."""
        lower, upper = self.interval()
        return self._table("estimate", {"basic 95% from": lower, "to": upper})
