"""Check a fitted model: if it is right, its residuals are close to independent noise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course.checks import as_series
from course.display import ShownAsTable, Table
from course.inference import noise_tests
from course.inference.fitted import Fit
from course.inference.noise_tests import NoiseTest
from course.times import keep_index


@dataclass(frozen=True, repr=False, eq=False)
class Diagnostics(ShownAsTable):
    """The standardised `residuals` (X_t − X̂_t)/√v_{t−1} of a fit, and five tests on them."""

    residuals: Any
    lags: int
    ljung_box: NoiseTest
    turning_points: NoiseTest
    difference_signs: NoiseTest
    rank: NoiseTest
    normality: NoiseTest

    def table(self) -> Table:
        """The tests, one to a row."""
        tests = [test for test in vars(self).values() if isinstance(test, NoiseTest)]
        return noise_tests.tabulate(tests, f"Tests on {len(self.residuals)} standardised residuals")


def diagnose(fit: Fit, lags: int | None = None) -> Diagnostics:
    """Test the residuals of a fit. `plots.diagnostics` draws them.

    Ljung–Box has lags − p − q degrees of freedom. By default `lags` is 20, or n/4 for a short
    series, but at least p + q + 3. For a seasonal series take two periods.

    >>> from course import data, fit
    >>> test = diagnose(fit(data.recruitment(), (2, 0, 0))).ljung_box
    >>> round(test.statistic, 1), test.expected
    (34.6, 18)
    """
    if not isinstance(fit, Fit):
        raise ValueError("Diagnostics need a result of fit(); to test a series, use ljung_box(x).")
    z = as_series(fit.residuals, at_least=3) / np.sqrt(fit.model.sigma2)
    fitted = fit.model.p + fit.model.q
    if lags is None:
        lags = min(max(min(20, z.size // 4), fitted + 3), z.size - 1)
    return Diagnostics(
        keep_index(z, fit.x),
        lags,
        noise_tests.ljung_box(z, lags, fitted),
        noise_tests.turning_point_test(z),
        noise_tests.difference_sign_test(z),
        noise_tests.rank_test(z),
        noise_tests.jarque_bera(z),
    )
