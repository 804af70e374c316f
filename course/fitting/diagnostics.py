"""Check a fitted model: by its residuals, which should be noise, and against a larger model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from course.base.calendar import keep_index
from course.base.checks import Array, as_count
from course.display.fit import DiagnosticsTable, LikelihoodRatioTable
from course.engine.estimates import portmanteau, whitened
from course.fitting.fitted import Fit
from course.fitting.nesting import require_nested
from course.inference import noise_tests
from course.inference.noise_tests import NoiseTest
from course.inference.sample import sample_acf


@dataclass(frozen=True, repr=False, eq=False)
class Diagnostics(DiagnosticsTable):
    """The standardised `residuals` (X_t − X̂_t)/√v_{t−1} of a fit, and five tests on them.

    `p_values[h]` is Ljung–Box's for the lags 1 to h, or NaN where no degree of freedom is left.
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


def diagnose(fit: Fit, lags: int | None = None) -> Diagnostics:
    """Test the residuals of a fit. `plots.diagnostics` draws them.

    Ljung–Box has lags − p − q − P − Q degrees of freedom. By default `lags` is 20, or two seasons,
    or n/4 for a short series; but at least one season, and 3 more than the coefficients.

    Regressors leave autocorrelation of their own: monthly means put ρ̂(12) near −1/years. So with
    regressors or gaps, each ρ̂(h) is measured against its exact mean and spread under the model.

    >>> from course import data, fit
    >>> test = diagnose(fit(data.recruitment(), (2, 0, 0))).ljung_box
    >>> round(test.statistic, 1), test.expected
    (34.6, 18)
    """
    if not isinstance(fit, Fit):
        raise ValueError("Diagnostics need a result of fit(); to test a series, use ljung_box(x).")
    z, n, k, s = (
        fit.residuals / fit.model.sigma2**0.5,
        fit.n,
        len(fit.coefficients),
        fit.seasonal[3],
    )
    if lags is None:
        lags = min(max(min(max(20, 2 * s), n // 4), min(s, n // 2), k + 3), n - 1)
    if as_count(lags, "lags", 1, min(n - 1, 2000)) <= k:
        raise ValueError(f"lags must exceed p + q = {k}, or no degree of freedom is left.")
    if fit.beta.size or n < len(z):
        design = whitened(fit.model.phi, fit.model.theta, *fit.request.differenced())[0][1:]
        q = portmanteau(z, design, lags)
    else:
        q = n * (n + 2) * np.cumsum(sample_acf(z, lags)[1:] ** 2 / (n - np.arange(1, lags + 1)))
    p_values = np.append(np.full(k + 1, np.nan), chdtrc(np.arange(1, lags - k + 1), q[k:]))
    seen, name = z[np.isfinite(z)], f"Ljung–Box, {lags} lags"
    return Diagnostics(
        keep_index(z, fit.x),
        lags,
        NoiseTest(name, "autocorrelation", float(q[-1]), lags - k, float(p_values[-1])),
        noise_tests.turning_point_test(seen),
        noise_tests.difference_sign_test(seen),
        noise_tests.rank_test(seen),
        noise_tests.jarque_bera(seen),
        p_values,
        fit.beta.size > 0,
    )


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodRatio(LikelihoodRatioTable):
    """The test of the fit `small` against `large`: its `statistic`, `df` and `p_value`."""

    small: Fit
    large: Fit
    statistic: float
    df: int
    p_value: float


def likelihood_ratio_test(small: Fit, large: Fit) -> LikelihoodRatio:
    """2(log L_large − log L_small), against χ² on the number of parameters that `large` adds.

    Both are maximum likelihood fits to one series with the same differences, and `small` must be
    a special case of `large`. The χ² law fails if both an AR and an MA order grow.

    >>> from course import data, fit
    >>> test = likelihood_ratio_test(*(fit(data.lake_huron(), (p, 0, 0)) for p in (1, 2)))
    >>> round(test.statistic, 2), test.df
    (5.93, 1)
    """
    require_nested(small, large)
    statistic, df = max(0.0, 2 * (large.loglik - small.loglik)), large.parameters - small.parameters
    return LikelihoodRatio(small, large, statistic, df, float(chdtrc(df, statistic)))
