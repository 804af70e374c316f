"""Check a fitted model of any kind by its residuals, which should be noise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course.base.calendar import keep_index
from course.base.checks import Array, as_count, as_series, require_varying
from course.base.distributions import chi2_tail
from course.base.shown import Shown
from course.engine.estimates import portmanteau
from course.fitting.protocols import HasResiduals, Standardised, Standardises
from course.inference import noise_tests
from course.inference.noise_tests import NoiseTest
from course.inference.sample import NoPairs, sample_acf


@dataclass(frozen=True, repr=False, eq=False)
class Diagnostics(Shown):
    """The standardised `residuals` (X_t − X̂_t)/√v_{t−1} of a fit, and five tests on them.

    `plain_ljung_box` is Q as its formula gives it; None only if gaps leave some lag no pairs.
    `adjusted_ljung_box` allows for regressors and gaps, and is None without them.
    `p_values[h]` is that of `ljung_box` for the lags 1 to h; NaN with no degree of freedom left.
    """

    residuals: Any
    lags: int
    ljung_box: NoiseTest
    turning_points: NoiseTest
    difference_signs: NoiseTest
    rank: NoiseTest
    normality: NoiseTest
    p_values: Array
    has_regressors: bool
    plain_ljung_box: NoiseTest | None = None
    adjusted_ljung_box: NoiseTest | None = None

    @property
    def tests(self) -> list[NoiseTest]:
        """Every test that was made."""
        made = [test for test in (self.plain_ljung_box, self.adjusted_ljung_box) if test]
        made = made or [self.ljung_box]  # as in one pickled by release 1.0.0
        return [*made, self.turning_points, self.difference_signs, self.rank, self.normality]


def diagnose(fit: Standardises | HasResiduals, lags: int | None = None) -> Diagnostics:
    """Test the residuals of a fit, or of any model that has them. `plots.diagnostics` draws them.

    Ljung–Box has lags − p − q − P − Q degrees of freedom. By default `lags` is 20, or two seasons,
    or n/4 for a short series; but at least one season, and 3 more than the coefficients.

    Regressors leave autocorrelation of their own: monthly means put ρ̂(12) near −1/years. So with
    regressors or gaps there is a second, adjusted statistic, Q* = (ρ̂ − m)′V⁻¹(ρ̂ − m), where m and
    V are the mean and covariance of ρ̂ for regression residuals: see `course.inference.adjusted`.
    `.ljung_box` is the adjusted test where there is one, and otherwise the plain one.

    >>> from course import data, fit
    >>> test = diagnose(fit(data.recruitment(), (2, 0, 0))).ljung_box
    >>> round(test.statistic, 1), test.expected
    (34.6, 18)
    """
    residuals = _standardised(fit)
    z = as_series(residuals.values, "The residuals", at_least=3, gaps="keep")
    seen = z[~np.isnan(z)]
    n = len(seen)
    k = residuals.fitted
    if lags is None:
        lags = _usual_lags(n, k, residuals.period)
    lags = as_count(lags, "lags", 1, min(n - 1, 2000))
    noise_tests.require_spare_lags(lags, k)

    try:
        plain = noise_tests.ljung_box(z, lags, k, gaps="keep")
    except NoPairs:
        plain = None

    design = residuals.design
    if design is None and n == len(z):
        Q = noise_tests.portmanteau_sums(sample_acf(z, lags)[1:], n)
        adjusted = None
    else:
        Q = portmanteau(z, np.zeros((0, len(z))) if design is None else design, lags)
        adjusted = noise_tests.chi_squared_test(
            "Ljung–Box, adjusted", "autocorrelation", Q[-1], lags - k
        )
    h = np.arange(k + 1, lags + 1)
    p_values = np.full(lags + 1, np.nan)
    p_values[h] = chi2_tail(Q[h - 1], h - k)

    ljung_box = adjusted or plain
    assert ljung_box  # only gaps prevent the plain test, and they bring the adjusted one
    return Diagnostics(
        residuals=residuals.values,
        lags=lags,
        ljung_box=ljung_box,
        turning_points=noise_tests.turning_point_test(seen),
        difference_signs=noise_tests.difference_sign_test(seen),
        rank=noise_tests.rank_test(seen),
        normality=noise_tests.jarque_bera(seen),
        p_values=p_values,
        has_regressors=residuals.has_regressors,
        plain_ljung_box=plain,
        adjusted_ljung_box=adjusted,
    )


def _standardised(model: object) -> Standardised:
    if isinstance(model, Standardises):
        return model.standardised()
    if not isinstance(model, HasResiduals):
        raise ValueError(
            "Diagnostics need a result of fit(), or another model with residuals; to test a "
            "series, use ljung_box(x)."
        )
    errors = as_series(model.residuals, "The residuals", at_least=3, gaps="keep")
    require_varying(errors, "The series of residuals")
    return Standardised(keep_index(errors / np.sqrt(np.nanmean(errors**2)), model.residuals))


def _usual_lags(n: int, fitted: int, period: int) -> int:
    wanted = min(max(20, 2 * period), n // 4)
    least = max(min(period, n // 2), fitted + 3)
    return min(max(wanted, least), n - 1)
