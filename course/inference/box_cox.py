"""Box–Cox transformations, which steady a spread that grows with the level, and the way back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import keep_index
from course.base.checks import Array, as_number, as_series
from course.base.shown import Shown
from course.theory.forecast import Forecast

TINY = 1e-19
"""Nearer to 0 than this, λ gives the logarithm to the last digit."""


def _refuse(values: Array, bad: Any, rule: str) -> None:
    if bad.any():
        where = int(np.argmax(bad))
        raise ValueError(f"{rule}, but position {where}, counting from 0, holds {values[where]:g}.")


def box_cox(x: ArrayLike, lam: float) -> Any:
    """(x^λ − 1)/λ, or its limit log x at λ = 0. A pandas Series keeps its index.

    Values must be positive, or may be zero if λ > 0. λ = 1 only subtracts 1, and takes any series.
    A gap (NaN) stays a gap.

    >>> box_cox([1, 4, 9], 0.5)
    array([0., 2., 4.])
    """
    values = as_series(x, gaps="keep")
    lam = as_number(lam, "lam")
    if lam == 1:
        return keep_index(values - 1, x)
    if lam > 0:
        _refuse(values, values < 0, f"Box–Cox with λ = {lam:g} needs values of at least 0")
    else:
        _refuse(values, values <= 0, f"Box–Cox with λ = {lam:g} needs values above 0")
    with np.errstate(divide="ignore", over="ignore"):  # log 0 = −∞ gives the right value, −1/λ
        # expm1(u) is e^u − 1, and keeps its digits as λ nears 0.
        y = np.log(values) if abs(lam) < TINY else np.expm1(lam * np.log(values)) / lam
    return keep_index(y, x)


def inverse_box_cox(y: ArrayLike, lam: float) -> Any:
    """(1 + λy)^(1/λ), or exp(y) at λ = 0. A pandas Series keeps its index.

    For λ > 0, other than 1, a y below −1/λ (where 0 is sent) comes back as 0.

    >>> inverse_box_cox([0, 2, 4], 0.5)
    array([1., 4., 9.])
    """
    values = as_series(y, gaps="keep")
    lam = as_number(lam, "lam")
    if lam == 1:
        return keep_index(values + 1, y)
    if lam < 0:
        _refuse(values, lam * values <= -1, f"λ = {lam:g} only gives values below −1/λ")
    with np.errstate(divide="ignore", over="ignore"):
        # log1p(u) is log(1 + u), and keeps its digits as λ nears 0.
        log_x = values if abs(lam) < TINY else np.log1p(np.maximum(lam * values, -1)) / lam
        return keep_index(np.exp(log_x), y)


@dataclass(frozen=True, repr=False, eq=False)
class BackTransformed(Shown):
    """A Gaussian forecast of `box_cox(x, lam)`, seen on the scale of x, where it is skewed."""

    transformed: Forecast
    lam: float

    @property
    def index(self) -> Any:
        """The times that are forecast."""
        return self.transformed.index

    @property
    def observed(self) -> Array:
        """The series that the forecast was made from."""
        return inverse_box_cox(self.transformed.observed, self.lam)

    @property
    def observed_index(self) -> Any:
        """Its times."""
        return self.transformed.observed_index

    @property
    def median(self) -> Array:
        """The point forecast transformed back: the outcome is as likely to be above as below."""
        return inverse_box_cox(self.transformed.mean, self.lam)

    @property
    def mean(self) -> Array:
        """E f⁻¹(m + s·N(0, 1)), by Gauss–Hermite quadrature. At λ = 0 it is exp(m + s²/2)."""
        z, weights = np.polynomial.hermite_e.hermegauss(100)
        m = self.transformed.mean
        s = self.transformed.se
        outcomes = [inverse_box_cox(m + s * z_k, self.lam) for z_k in z]
        return np.average(outcomes, axis=0, weights=weights)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper bounds. An increasing function carries quantiles to quantiles."""
        lower, upper = self.transformed.interval(level)
        return inverse_box_cox(lower, self.lam), inverse_box_cox(upper, self.lam)


def back_transform(forecast: Forecast, lam: float) -> BackTransformed:
    """Carry a forecast of `box_cox(x, lam)` back to the scale of x. It needs λ ≥ 0.

    >>> from course import ARMA
    >>> back = back_transform(ARMA().forecast([0.3, -0.2], 1), lam=0)
    >>> back.median, back.mean.round(4)
    (array([1.]), array([1.6487]))
    """
    if not isinstance(forecast, Forecast):
        raise ValueError("back_transform takes a forecast; for numbers, use inverse_box_cox.")
    if as_number(lam, "lam") < 0:
        raise ValueError(f"With λ = {lam} a forecast has no finite mean. Use λ ≥ 0, such as 0.")
    return BackTransformed(forecast, float(lam))
