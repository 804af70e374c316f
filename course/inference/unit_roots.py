"""Dickey–Fuller's test for a unit root, and KPSS, the test for stationarity."""

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series, require_room
from course.engine.products import lagged_products
from course.inference.sample import standardised

DICKEY_FULLER_5_PERCENT = -2.86
"""The large-sample 5% point of `dickey_fuller` under a unit root (MacKinnon, 2010)."""
KPSS_5_PERCENT = 0.463
"""That of `kpss` under stationarity (Kwiatkowski, Phillips, Schmidt & Shin, 1992)."""


def regress(y: Array, trend: bool, *columns: Array) -> tuple[Array, Array]:
    """The residuals of y on the columns, a constant and perhaps a line; and β̂₁'s weights on y."""
    line = [np.linspace(-1, 1, len(y))] if trend else []
    design = np.column_stack([*columns, *line, np.ones(len(y))])
    weights = np.linalg.pinv(design)  # (X′X)⁻¹X′, so that β̂ = weights @ y
    residuals = y - design @ (weights @ y)
    if np.mean(residuals**2) < 1e-20:
        raise ValueError("The series follows an exact formula: there is no noise to model.")
    return residuals, weights[0]


def dickey_fuller(x: ArrayLike, lags: int | str = 0, *, trend: bool = False) -> float:
    """The t-ratio of b in the regression ∇x_t = a + b x_{t−1} + Σ c_j ∇x_{t−j}, j = 1..lags.

    A unit root means b = 0. It is rejected at the 5% level if the ratio is below about −2.86, or
    −3.41 with `trend`, which adds a term in t and so allows stationarity about a line.
    Too few lags reject a true unit root far too often when the differences have a negative MA
    term. `lags="auto"` is Schwert's rule, 12 (n/100)^¼ rounded down, at most n/4 and 100.

    >>> round(dickey_fuller([1, 3, 2, 4, 1, 2]), 2)
    -3.62
    """
    n = len(as_series(x))
    if lags == "auto":
        lags = min(int(12 * (n / 100) ** 0.25), n // 4, 100)
    k = as_count(lags, 'lags, unless it is "auto",', 0, 100)
    require_room(n, k + 1)
    unknowns = k + 3 if trend else k + 2
    values = standardised(x, at_least=unknowns + k + 3)

    changes = np.diff(values)
    y = changes[k:]  # ∇x_t
    level = values[k:-1]  # x_{t−1}
    earlier = [changes[k - j : -j] for j in range(1, k + 1)]  # ∇x_{t−j}
    residuals, weights = regress(y, trend, level, *earlier)

    b = weights @ y
    sigma2 = residuals @ residuals / (len(y) - unknowns)
    return float(b / np.sqrt(sigma2 * weights @ weights))


def kpss(x: ArrayLike, lags: int | str = "auto", *, trend: bool = False) -> float:
    """Σ S_t² / (n² s²), where S_t = e_1 + … + e_t sums the deviations of x from its mean.

    s² = Σ_{|h| ≤ lags} (1 − |h|/(lags + 1)) γ̂(h). Stationarity is rejected at the 5% level above
    0.463, or above 0.146 with `trend`, which takes the deviations from a line. `lags="auto"` is
    4 (n/100)^¼ rounded down, as in R's `kpss.test`. That is too few for a stationary series with
    a long memory, which is then rejected too often: see docs/benchmarks.md.

    >>> round(kpss([1, 2, 3, 4], lags=0), 3)
    0.425
    """
    e, _ = regress(standardised(x, 4), trend)
    n = len(e)
    if lags == "auto":
        lags = int(4 * (n / 100) ** 0.25)
    k = as_count(lags, 'lags, unless it is "auto",', 0, n - 1)
    gamma = lagged_products(e, e, k) / n
    h = np.arange(1, k + 1)
    s2 = gamma[0] + 2 * np.sum((1 - h / (k + 1)) * gamma[h])
    S = np.cumsum(e)
    return float(np.sum(S**2) / (n**2 * s2))
