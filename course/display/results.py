"""The tables of the smaller results. Each class is a base of the result that it shows."""

from typing import Any

import numpy as np

from course.base.calendar import labels
from course.base.checks import Array
from course.display.equation import coefficient_names, number, order_name, subscript
from course.display.table import ShownAsTable, Table


class ForecastTable(ShownAsTable):
    """The look of a `Forecast`."""

    def table(self: Any) -> Table:
        """One row for each step, with the 95% prediction interval."""
        lower, upper = self.interval()
        columns = {"h": range(1, len(self.mean) + 1), "time": labels(self.index)}
        numbers = {"forecast": self.mean, "se": self.se, "95% from": lower, "to": upper}
        return Table({**columns, **numbers}, digits=max(3, 2 - int(np.log10(self.se[0]))))


class InterpolationTable(ForecastTable):
    """The look of an `Interpolation`."""

    def table(self: Any) -> Table:
        """One row for each gap, with the 95% interval."""
        full = ForecastTable.table(self)
        columns = {name.replace("forecast", "value"): full[name] for name in list(full.columns)[1:]}
        return Table(columns, digits=full.digits)


class LevinsonTable(ShownAsTable):
    """The look of a `DurbinLevinson`."""

    def table(self: Any) -> Table:
        """One row for each n, with the first ten coefficients at most."""
        rows = range(len(self.v))
        columns = {
            f"φₙ{subscript(j)}": [self.phi[n, j] if j <= n else None for n in rows]
            for j in rows[1:11]
        }
        last = {"φₙₙ": [None, *self.pacf[1:]]} if len(rows) > 11 else {}
        return Table({"n": rows, **columns, **last, "vₙ": self.v}, digits=4)


def _theta_columns(theta: Array) -> dict[str, list[float | None]]:
    """Up to eight columns θ_nj, blank where j > n, without those that are zero throughout."""
    last = min(8, np.flatnonzero(theta.any(axis=0))[-1])
    return {f"θₙ{subscript(j)}": [None] * j + list(theta[j:, j]) for j in range(1, last + 1)}


class InnovationsTable(ShownAsTable):
    """The look of an `Innovations`."""

    def table(self: Any) -> Table:
        """One row for each n: v_n and the first eight θ_nj."""
        columns = {"n": range(len(self.v)), "vₙ": self.v, **_theta_columns(self.theta)}
        return Table(columns, digits=4)


class PredictionsTable(ShownAsTable):
    """The look of an `ARMAInnovations`."""

    def table(self: Any) -> Table:
        """One row for each n = 0, …, len(x)."""
        columns = {"n": range(len(self.r)), "Xₙ₊₁": self.x, "rₙ": self.r}
        return Table(columns | _theta_columns(self.theta) | {"X̂ₙ₊₁": self.predictions}, digits=4)


class PredictorTable(ShownAsTable):
    """The look of a `Predictor`."""

    def table(self: Any) -> Table:
        """The weights, the latest observation first."""
        names = [f"X[n-{j}]" if j else "X[n]" for j in range(len(self.weights))]
        notes = [f"mean squared error {number(self.mse, 5)}"]
        return Table({"on": names, "weight": self.weights}, digits=4, notes=notes)


class EstimateTable(ShownAsTable):
    """The look of an `Estimate`."""

    def table(self: Any) -> Table:
        """The coefficients with their standard errors and 95% intervals."""
        m = self.model
        names = coefficient_names(m.p, m.q)
        columns: dict[str, list[str] | Array] = {"": names, "estimate": self.coefficients}
        if self.covariance is not None:
            lower, upper = self.interval()
            columns |= {"se": self.se, "95% from": lower, "to": upper}
        caption = f"{order_name(m.p, m.q)} by {self.method}, n = {self.n}"
        rest = f"mean = {number(m.mean, 5)}, σ² = {number(m.sigma2, 5)}"
        return Table(columns, digits=4, caption=caption, notes=[rest, *self.notes, *self.warnings])


class IterationsTable(ShownAsTable):
    """The look of an `Iterations`."""

    def table(self: Any) -> Table:
        """One row for each iterate, with the message below."""
        names = coefficient_names(self.model.p, self.model.q)
        columns = {"j": range(len(self.path)), **dict(zip(names, self.path.T, strict=True))}
        conditional = self.method == "Gauss–Newton"
        sums = {"S_c": self.ss} if conditional else {"S": self.ss, "ℓ": self.criterion}
        digits = dict.fromkeys(columns | sums, 4) | {"ℓ": 6}
        return Table(columns | sums, digits=digits, caption=self.method, notes=[self.message])


class BackTransformedTable(ShownAsTable):
    """The look of a `BackTransformed`."""

    def table(self: Any) -> Table:
        """Median, mean and 95% bounds at each time."""
        lower, upper = self.interval()
        columns = {"h": range(1, len(lower) + 1), "time": labels(self.index)}
        numbers = {"median": self.median, "mean": self.mean, "95% from": lower, "to": upper}
        digits = 2 - int(np.floor(np.log10(upper[0] - lower[0] or 1)))
        return Table({**columns, **numbers}, digits=max(digits, 0))


class DecompositionTable(ShownAsTable):
    """The look of a `Decomposition`."""

    def table(self: Any) -> Table:
        """The seasonal effects, under the trend's formula."""
        trend = ", ".join(f"{c:z.4g}" for c in self.polynomial.coef)
        columns = {"season": range(1, self.effects.size + 1), "effect": self.effects}
        return Table(columns, caption=f"Trend: coefficients of 1, t, … are {trend}")
