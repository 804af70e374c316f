"""Tests of the hypothesis that a series is independent, identically distributed noise.

The formulas are those of Brockwell & Davis, *Introduction to Time Series and Forecasting*, §1.6.
"""

from dataclasses import dataclass
from math import erfc, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series, random_stream, require_varying
from course.display.hypotheses import NoiseTestView
from course.display.hypotheses import tabulate as tabulate
from course.inference.sample import divisors, sample_acf, standardised


@dataclass(frozen=True, repr=False)
class NoiseTest(NoiseTestView):
    """A test's `statistic`, its mean under the hypothesis (`expected`), and the `p_value`.

    For a χ² test, `expected` is the number of degrees of freedom.
    """

    name: str
    looks_for: str
    statistic: float
    expected: float
    p_value: float


def _chi_squared(name: str, looks_for: str, statistic: float, df: int) -> NoiseTest:
    from scipy.special import chdtrc

    return NoiseTest(name, looks_for, float(statistic), df, float(chdtrc(df, statistic)))


def _normal(name: str, looks_for: str, count: Any, mean: float, variance: float) -> NoiseTest:
    return NoiseTest(
        name, looks_for, int(count), mean, erfc(abs(count - mean) / sqrt(2 * variance))
    )


def _ranks(x: ArrayLike) -> Array:
    # Ties are broken by lot, always the same one. Every ordering of iid noise is then equally
    # likely, as the formulas below assume, even when the data are counts or are rounded.
    require_varying(values := as_series(x, at_least=3))
    return np.argsort(np.lexsort((random_stream(0).permutation(values.size), values))).astype(float)


def _ljung_box(rho: Array, n: Any, fitted: int) -> NoiseTest:
    if rho.size <= as_count(fitted, "fitted"):
        raise ValueError(f"lags must exceed p + q = {fitted}, or no degree of freedom is left.")
    q = np.sum(n * (n + 2) * rho**2 / (n - np.arange(1, rho.size + 1)))
    return _chi_squared(f"Ljung–Box, {rho.size} lags", "autocorrelation", q, rho.size - fitted)


def ljung_box(x: ArrayLike, lags: int = 20, fitted: int = 0, *, gaps: str = "refuse") -> NoiseTest:
    """Q = n(n + 2) Σ ρ̂(h)²/(n − h) over h = 1..lags, against χ² on lags − fitted df.

    For the residuals of an ARMA(p, q), `fitted` is p + q. With `gaps="keep"`, n − h is the number
    of observed pairs at each lag. For autocorrelations in place of x, see `ljung_box_from_acf`.

    >>> ljung_box([1, -1, 1, -1], lags=1).statistic
    4.5
    """
    values = as_series(x, at_least=3, gaps=gaps)
    if as_count(lags, "lags", 1) >= values.size:
        raise ValueError(
            f"lags must be from 1 to {values.size - 1} for this series, not {lags}. If the values "
            "are autocorrelations, use ljung_box_from_acf(rho, n)."
        )
    return _ljung_box(sample_acf(values, lags, gaps=gaps)[1:], divisors(values, lags)[1:], fitted)


def ljung_box_from_acf(rho: ArrayLike, n: int, fitted: int = 0) -> NoiseTest:
    """`ljung_box` from the printed ρ̂(1), ρ̂(2), … of n values. A leading ρ̂(0) = 1 is dropped.

    >>> round(ljung_box_from_acf([0.2, -0.1], n=100).statistic, 2)
    5.16
    """
    values = as_series(rho, "rho")
    if np.abs(values := values[int(values[0] == 1) :]).max(initial=0) >= 1:
        raise ValueError("rho must hold autocorrelations, which lie between −1 and 1.")
    return _ljung_box(values, as_count(n, "n", values.size + 1), fitted)


def turning_point_test(x: ArrayLike) -> NoiseTest:
    """The number of peaks and troughs, against N(2(n − 2)/3, (16n − 29)/90).

    >>> turning_point_test([1, 3, 2, 4, 5]).statistic
    2
    """
    rises = np.diff(_ranks(x)) > 0
    n, turns = rises.size + 1, np.sum(rises[1:] != rises[:-1])
    return _normal("turning points", "runs or zigzags", turns, 2 * (n - 2) / 3, (16 * n - 29) / 90)


def difference_sign_test(x: ArrayLike) -> NoiseTest:
    """The number of times t with x_t > x_{t−1}, against N((n − 1)/2, (n + 1)/12).

    >>> difference_sign_test([1, 3, 2, 4, 5]).statistic
    3
    """
    rises = np.diff(_ranks(x)) > 0
    n = rises.size + 1
    return _normal("difference signs", "trend", np.sum(rises), (n - 1) / 2, (n + 1) / 12)


def rank_test(x: ArrayLike) -> NoiseTest:
    """The number of pairs s < t with x_t > x_s, against N(n(n − 1)/4, n(n − 1)(2n + 5)/72).

    >>> rank_test([1, 3, 2, 4, 5]).statistic
    9
    """
    from scipy.stats import kendalltau

    ranks = _ranks(x)
    n, pairs = ranks.size, ranks.size * (ranks.size - 1) / 2
    # Kendall's τ is (rising pairs − falling pairs)/pairs, and scipy counts them in n log n steps.
    rising = round(pairs * (1 + kendalltau(np.arange(n), ranks).statistic) / 2)
    return _normal("rank", "trend", rising, pairs / 2, pairs * (2 * n + 5) / 36)


def jarque_bera(x: ArrayLike) -> NoiseTest:
    """n(S²/6 + (K − 3)²/24) for the sample skewness S and kurtosis K, against χ² on 2 df.

    It tests normality rather than independence.

    >>> jarque_bera([1, -1] * 3).statistic
    1.0
    """
    z = standardised(x, 3)
    statistic = z.size * (np.mean(z**3) ** 2 / 6 + (np.mean(z**4) - 3) ** 2 / 24)
    return _chi_squared("Jarque–Bera", "non-normality", statistic, 2)
