"""Ljung–Box for the residuals of a regression, which are correlated even when the model is right.

Take one mean for each month of ten years: the ten January residuals sum to 0, so ρ̂(12) is near
−1/10. Ljung and Box's Q takes every ρ̂(h) to have mean 0, and so rejects too often.

The residuals of white noise z are e = Mz, where M = I − R(R′R)⁻¹R′. So ρ̂(h) = z′MA_hMz / z′Mz,
where A_h holds ½ for each pair of times h apart. For Gaussian z such a ratio is independent of its
denominator, which makes its moments exact: the argument is Durbin and Watson's (1950).
`course.engine.estimates.portmanteau` gives the same numbers without any n × n matrix.
"""

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series
from course.inference.noise_tests import NoiseTest, chi_squared_test, require_spare_lags


def adjusted_ljung_box(
    residuals: ArrayLike, design: Array, lags: int = 20, fitted: int = 0
) -> NoiseTest:
    """Q* = (ρ̂ − m)′V⁻¹(ρ̂ − m) for ρ̂ = (ρ̂(1), …, ρ̂(lags)), against χ² on lags − fitted df.

    With ν = n − k for k regressors, the mean and the covariance of ρ̂ are

        m_h = tr(MA_h)/ν,    V_gh = 2 (tr(MA_g MA_h) − ν m_g m_h) / (ν(ν + 2)).

    `design` is R, one regressor a column, with the constant; for ARMA errors it is whitened as
    the residuals were. NaN is a gap. With no regressor and no gap, m = 0 and V is diagonal with
    V_hh = (n − h)/(n(n + 2)), and Q* is the usual Q.

    >>> round(adjusted_ljung_box([1, -1, 1, -1], np.zeros((4, 0)), lags=1).statistic, 6)
    4.5
    """
    values = as_series(residuals, gaps="keep")
    as_count(len(values), "The length of the series", 3, 500)  # each lag takes an n × n matrix
    require_spare_lags(as_count(lags, "lags", 1, min(len(values) - 1, 100)), fitted)
    t = np.flatnonzero(~np.isnan(values))
    e = values[t]
    R = design[t]

    M = np.eye(len(t)) - R @ np.linalg.pinv(R)
    nu = len(t) - R.shape[1]
    apart = np.abs(t[:, None] - t)
    A = [np.where(apart == h, 0.5, 0.0) for h in range(1, lags + 1)]
    MA = [M @ A_h for A_h in A]

    rho = np.array([e @ A_h @ e for A_h in A]) / (e @ e)
    m = np.array([np.trace(MA_h) for MA_h in MA]) / nu
    traces = np.array([[np.sum(MA_g * MA_h.T) for MA_h in MA] for MA_g in MA])  # tr(MA_g MA_h)
    V = 2 * (traces - nu * np.outer(m, m)) / (nu * (nu + 2))

    Q = float((rho - m) @ np.linalg.solve(V, rho - m))
    return chi_squared_test("Ljung–Box, adjusted", "autocorrelation", Q, lags - fitted)
