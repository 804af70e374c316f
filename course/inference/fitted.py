"""A fitted model: its estimates, their errors, its forecasts, and what to beware of."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course.checks import Array
from course.display import Table, coefficient_names, equation_latex, number, order_name
from course.inference import criteria
from course.theory.forecast import Forecast, forecast
from course.theory.model import ARMA

METHODS = {
    "mle": "maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
    "backcast": "unconditional least squares with backcasting",
    "yule-walker": "Yule–Walker",
    "burg": "Burg's algorithm",
    "innovations": "the innovations algorithm",
    "hannan-rissanen": "Hannan–Rissanen",
}


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """What `fit` returns. It displays as its equation and a table of coefficients.

    `model` is the ARMA of the series `x` after d differences, which leave n values. `loglik` is
    the exact Gaussian log-likelihood of those values under `model`, whatever the method.
    `residuals` are their n scaled prediction errors (X_t − X̂_t)/√r_{t−1}, which have variance σ².
    `covariance` is the large-sample covariance matrix of `coefficients`.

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

    @property
    def n(self) -> int:
        """The number of values after differencing."""
        return len(self.residuals)

    @property
    def coefficients(self) -> Array:
        """φ₁, …, φ_p, θ₁, …, θ_q."""
        return np.append(self.model.phi, self.model.theta)

    @property
    def se(self) -> Array:
        """The standard errors of `coefficients`; NaN if the method gives none."""
        return np.sqrt(np.abs(np.diag(self.covariance)))

    @property
    def mean_se(self) -> float:
        """The standard error of the mean, σ |θ(1)/φ(1)| / √n; 0 if the mean was not fitted."""
        m = self.model
        # A root at 1 would make θ(1) zero, but even then the error is about σ/n^1.5.
        gain = max(abs(1 + m.theta.sum()), 1 / self.n) / abs(1 - m.phi.sum())
        return float(gain * np.sqrt(m.sigma2 / self.n)) if self.has_mean else 0.0

    @property
    def _parameters(self) -> int:
        return self.model.p + self.model.q + self.has_mean + 1

    @property
    def aic(self) -> float:
        """−2 log L + 2k, where k counts the coefficients, σ² and a fitted mean."""
        return criteria.aic(self.loglik, self._parameters)

    @property
    def aicc(self) -> float:
        """−2 log L + 2kn/(n − k − 1)."""
        return criteria.aicc(self.loglik, self._parameters, self.n)

    @property
    def bic(self) -> float:
        """−2 log L + k log n."""
        return criteria.bic(self.loglik, self._parameters, self.n)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust this fit, in sentences; empty if there are none."""
        found = _root_warnings(self.model, self.n)
        if not self.converged:
            found.insert(
                0, "The search did not converge, so better estimates may exist. Try a lower order."
            )
        return tuple(found)

    def forecast(self, steps: int = 1) -> Forecast:
        """Forecasts of the next `steps` values on the scale of x, with the differencing undone."""
        return forecast(self.model, self.x, steps, d=self.order[1])

    def table(self) -> Table:
        """The estimates and their standard errors, with the criteria and warnings as notes."""
        m, d = self.model, self.order[1]
        names = coefficient_names(m.p, m.q)
        errors = [None if np.isnan(se) else se for se in self.se]
        rows: list[Any] = list(zip(names, self.coefficients, errors, strict=True))
        if self.has_mean:
            # A large mean needs more digits, or its standard error would be lost in the rounding.
            digits = int(np.clip(np.log10(abs(m.mean) / self.mean_se + 1) + 3, 4, 12))
            name = "drift μ" if d == 1 else "mean μ"
            rows.append((name, number(m.mean, digits), number(self.mean_se)))
            rows.append(("intercept c", number(m.intercept), None))
        rows.append(("variance σ²", number(m.sigma2), None))
        scores = "log-likelihood {:z.2f}, AIC {:z.2f}, AICc {:z.2f}, BIC {:z.2f}"
        notes = [scores.format(self.loglik, self.aic, self.aicc, self.bic)]
        notes += [f"Warning: {warning}" for warning in self.warnings]
        return Table.from_rows(["", "estimate", "standard error"], rows, digits=4, notes=notes)

    def _title(self) -> str:
        (p, d, q), method = self.order, METHODS[self.method]
        if not d:
            return f"{order_name(p, q)} fitted to {self.n:,} values by {method}"
        times = "once" if d == 1 else "twice" if d == 2 else f"{d} times"
        title = f"ARIMA({p},{d},{q}) fitted to {self.n + d:,} values by {method}"
        return f"{title}; below, X is the series differenced {times}"

    def __repr__(self) -> str:
        return f"{self._title()}\n{self.model!r}\n{self.table()!r}"

    def _repr_html_(self) -> str:
        m = self.model
        equation = equation_latex(m.phi, m.theta, m.sigma2, m.mean)
        head = f'<p>{self._title()}</p><p style="overflow-x:auto">${equation}$</p>'
        return head + self.table()._repr_html_()


def _root_warnings(model: ARMA, n: int) -> list[str]:
    found = []
    ar, ma = (np.abs(roots).min(initial=np.inf) for roots in (model.ar_roots, model.ma_roots))
    if min(ar, ma) < 0.999:
        kind = "causal" if ar < 0.999 else "invertible"
        found.append(
            f"The estimate is not {kind}: a root lies inside the unit circle. Try method='mle'."
        )
    # With n values, a true unit root is estimated within 14/n of the circle 19 times in 20.
    if 0.999 <= ar < 1 + np.clip(14 / n, 0.002, 0.05):
        found.append(
            f"An AR root has modulus {ar:.3f}, at or near the boundary (the unit circle). The "
            "series may not be stationary: look for a trend or a cycle, and consider differencing. "
            "The standard errors are unreliable."
        )
    if 0.999 <= ma < 1 + np.clip(5 / n, 0.002, 0.02):
        found.append(
            f"An MA root has modulus {ma:.3f}, at or near the boundary (the unit circle), so the "
            "model is barely invertible. The series may have been differenced too often, or q may "
            "be too high. The standard errors are unreliable."
        )
    # Against their inverse roots a and b, the data offer a z-score of √n |a − b| / |1 − āb|.
    a, b = 1 / model.ar_roots[:, None], 1 / model.ma_roots
    reach = np.clip(3 / n**0.5, 0.06, 0.35)
    limit = np.maximum(min(0.15, 2 * reach / 3), reach * np.abs(1 - a.conj() * b))
    for i, j in np.argwhere(np.abs(a - b) < limit)[:1]:
        pair = " and the MA root ".join(
            number(z, 3) for z in (model.ar_roots[i], model.ma_roots[j])
        )
        found.append(
            f"The AR root {pair} nearly cancel, so the coefficients are poorly determined. "
            "A model with lower p and q may fit as well."
        )
    return found
