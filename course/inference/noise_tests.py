"""Tests of the hypothesis that a series is independent, identically distributed noise.

The formulas are those of Brockwell & Davis, *Introduction to Time Series and Forecasting*, §1.6.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count, as_series, random_stream, require_varying
from course.base.distributions import chi2_tail, normal_tail
from course.base.shown import Shown
from course.engine.kernels import rising_pairs
from course.inference.sample import divisors, sample_acf, standardised


@dataclass(frozen=True, repr=False)
class NoiseTest(Shown):
    """A test's `statistic`, its mean under the hypothesis (`expected`), and the `p_value`.

    For a χ² test, `expected` is the number of degrees of freedom.
    """

    name: str
    looks_for: str
    statistic: float
    expected: float
    p_value: float


def chi_squared_test(name: str, looks_for: str, statistic: float, df: int) -> NoiseTest:
    """The test that rejects for large values of a statistic that should be χ² on `df`."""
    return NoiseTest(name, looks_for, float(statistic), df, float(chi2_tail(statistic, df)))


def _normal_test(name: str, looks_for: str, count: Any, mean: float, variance: float) -> NoiseTest:
    """The test that rejects for a count far from its mean, on either side."""
    z = (count - mean) / np.sqrt(variance)
    return NoiseTest(name, looks_for, int(count), mean, float(2 * normal_tail(abs(z))))


def _ranks(x: ArrayLike) -> Array:
    # Ties are broken by lot, always the same one. Every ordering of iid noise is then equally
    # likely, as the formulas below assume, even when the data are counts or are rounded.
    values = as_series(x, at_least=3)
    require_varying(values)
    lots = random_stream(0).permutation(values.size)
    order = np.lexsort((lots, values))  # by value, and then by lot
    return np.argsort(order).astype(float)


def portmanteau_sums(rho: Array, n: Any) -> Array:
    """Q = n(n + 2) Σ ρ̂(h)²/(n − h) up to each lag, given ρ̂(1), ρ̂(2), ….

    With gaps, n differs from lag to lag: see `divisors`.
    """
    h = np.arange(1, len(rho) + 1)
    return np.cumsum(n * (n + 2) * rho**2 / (n - h))


def require_spare_lags(lags: int, fitted: int) -> None:
    """Refuse a portmanteau test that would have no degree of freedom."""
    if lags <= as_count(fitted, "fitted"):
        raise ValueError(f"lags must exceed p + q = {fitted}, or no degree of freedom is left.")


def _ljung_box(rho: Array, n: Any, fitted: int) -> NoiseTest:
    lags = len(rho)
    require_spare_lags(lags, fitted)
    Q = portmanteau_sums(rho, n)[-1]
    return chi_squared_test(f"Ljung–Box, {lags} lags", "autocorrelation", Q, lags - fitted)


def ljung_box(x: ArrayLike, lags: int = 20, fitted: int = 0, *, gaps: str = "refuse") -> NoiseTest:
    """Q = n(n + 2) Σ ρ̂(h)²/(n − h) over h = 1..lags, against χ² on lags − fitted df.

    For the residuals of an ARMA(p, q), `fitted` is p + q. With `gaps="keep"`, n − h is the number
    of observed pairs at each lag. For autocorrelations in place of x, see `ljung_box_from_acf`.

    >>> ljung_box([1, -1, 1, -1], lags=1).statistic
    4.5
    """
    values = timeline(x, gaps, at_least=3).values
    if as_count(lags, "lags", 1) >= values.size:
        raise ValueError(
            f"lags must be from 1 to {values.size - 1} for this series, not {lags}. If the values "
            "are autocorrelations, use ljung_box_from_acf(rho, n)."
        )
    rho = sample_acf(values, lags, gaps=gaps)
    n = divisors(values, lags)  # the length of the series at every lag, if it has no gaps
    return _ljung_box(rho[1:], n[1:], fitted)


def ljung_box_from_acf(rho: ArrayLike, n: int, fitted: int = 0) -> NoiseTest:
    """`ljung_box` from the printed ρ̂(1), ρ̂(2), … of n values. A leading ρ̂(0) = 1 is dropped.

    >>> round(ljung_box_from_acf([0.2, -0.1], n=100).statistic, 2)
    5.16
    """
    values = as_series(rho, "rho")
    if values[0] == 1:
        values = values[1:]
    if (np.abs(values) >= 1).any():
        raise ValueError("rho must hold autocorrelations, which lie between −1 and 1.")
    return _ljung_box(values, as_count(n, "n", values.size + 1), fitted)


def turning_point_test(x: ArrayLike) -> NoiseTest:
    """The number of peaks and troughs, against N(2(n − 2)/3, (16n − 29)/90).

    >>> turning_point_test([1, 3, 2, 4, 5]).statistic
    2
    """
    ranks = _ranks(x)
    n = len(ranks)
    rises = np.diff(ranks) > 0
    turns = np.sum(rises[1:] != rises[:-1])
    mean = 2 * (n - 2) / 3
    variance = (16 * n - 29) / 90
    return _normal_test("turning points", "runs or zigzags", turns, mean, variance)


def difference_sign_test(x: ArrayLike) -> NoiseTest:
    """The number of times t with x_t > x_{t−1}, against N((n − 1)/2, (n + 1)/12).

    >>> difference_sign_test([1, 3, 2, 4, 5]).statistic
    3
    """
    ranks = _ranks(x)
    n = len(ranks)
    rises = np.sum(np.diff(ranks) > 0)
    return _normal_test("difference signs", "trend", rises, (n - 1) / 2, (n + 1) / 12)


def rank_test(x: ArrayLike) -> NoiseTest:
    """The number of pairs s < t with x_t > x_s, against N(n(n − 1)/4, n(n − 1)(2n + 5)/72).

    >>> rank_test([1, 3, 2, 4, 5]).statistic
    9
    """
    ranks = _ranks(x)
    n = len(ranks)
    mean = n * (n - 1) / 4
    variance = n * (n - 1) * (2 * n + 5) / 72
    return _normal_test("rank", "trend", rising_pairs(ranks), mean, variance)


def jarque_bera(x: ArrayLike) -> NoiseTest:
    """n(S²/6 + (K − 3)²/24) for the sample skewness S and kurtosis K, against χ² on 2 df.

    It tests normality rather than independence.

    >>> jarque_bera([1, -1] * 3).statistic
    1.0
    """
    z = standardised(x, 3)
    S = np.mean(z**3)
    K = np.mean(z**4)
    statistic = len(z) * (S**2 / 6 + (K - 3) ** 2 / 24)
    return chi_squared_test("Jarque–Bera", "non-normality", statistic, 2)


def kruskal_wallis(groups: Sequence[Array]) -> NoiseTest:
    """H = (n − 1) Σ n_g (r̄_g − r̄)² / Σ (r_t − r̄)² for the ranks r, against χ² on groups − 1 df.

    It tests whether some groups, such as the months, hold larger values than others.

    >>> round(kruskal_wallis([np.array([1.0, 2]), np.array([3.0, 4])]).statistic, 6)
    2.4
    """
    _, which, ties = np.unique(np.concatenate(groups), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which]  # equal values share their mean rank
    ranks -= ranks.mean()
    ends = np.cumsum([len(group) for group in groups])
    between = sum(len(r) * r.mean() ** 2 for r in np.split(ranks, ends[:-1]))
    H = (len(ranks) - 1) * between / np.sum(ranks**2)
    return chi_squared_test("Kruskal–Wallis", "unlike groups", H, len(groups) - 1)
