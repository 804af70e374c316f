"""Test a fit against a larger one in which it is nested."""

from dataclasses import dataclass

import numpy as np

from course.base.distributions import chi2_tail
from course.base.shown import Shown
from course.engine.factors import Orders
from course.fitting.fitted import Fit
from course.fitting.request import Request


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodRatio(Shown):
    """The test of the fit `small` against `large`: its `statistic`, `df` and `p_value`."""

    small: Fit
    large: Fit
    statistic: float
    df: int
    p_value: float

    @property
    def both_sides_grow(self) -> bool:
        """Whether AR and MA terms were added together, in which case the χ² law fails."""
        a = self.small.request.orders
        b = self.large.request.orders
        return (a.p < b.p and a.q < b.q) or (a.P < b.P and a.Q < b.Q)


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
    statistic = max(0.0, 2 * (large.loglik - small.loglik))
    df = large.parameters - small.parameters
    return LikelihoodRatio(small, large, statistic, df, float(chi2_tail(statistic, df)))


def require_nested(small: Fit, large: Fit) -> None:
    """Say why the likelihoods of these two fits cannot be compared, if they cannot."""
    if not all(isinstance(f, Fit) and f.method == "mle" for f in (small, large)):
        raise ValueError("A likelihood-ratio test takes two results of fit() with method='mle'.")
    a = small.request
    b = large.request
    if a.lags != b.lags or not np.array_equal(a.values, b.values, equal_nan=True):
        raise ValueError(
            "The two fits must be to the same values with the same differences, or their "
            "likelihoods are of different data."
        )
    is_nested = _orders_within(a.orders, b.orders) and _regressors_within(a, b)
    if not is_nested or small.parameters >= large.parameters:
        raise ValueError(
            "The first model must be a special case of the second, with fewer coefficients or "
            "regressors. Give the smaller first; compare models that are not nested by their AICc."
        )
    if large.loglik < small.loglik - 1e-4:
        raise ValueError(
            "The larger model has the lower likelihood, so its search missed the peak. "
            "Fit it again with start= the smaller fit."
        )


def _orders_within(a: Orders, b: Orders) -> bool:
    """Whether b's polynomials can be a's, on the AR side and on the MA side."""

    def within(order: int, seasonal: int, larger: int, larger_seasonal: int) -> bool:
        if order + a.s * seasonal <= larger:  # a long ordinary factor holds a seasonal one
            return True
        return order <= larger and seasonal <= larger_seasonal and a.s == b.s

    return within(a.p, a.P, b.p, b.P) and within(a.q, a.Q, b.q, b.Q)


def _regressors_within(a: Request, b: Request) -> bool:
    """Whether a's mean and regressors, once differenced, are combinations of b's."""

    def columns(request: Request) -> np.ndarray:
        rows, _ = request.differenced()
        return rows[1:].T / np.abs(rows[1:]).max(axis=1)

    left = columns(a)
    others = columns(b)
    if left.size and others.size:
        left = left - others @ np.linalg.lstsq(others, left)[0]
    return bool((np.abs(left) <= 1e-7).all())
