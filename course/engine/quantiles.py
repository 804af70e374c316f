"""χ² quantiles for many nearby degrees of freedom. Plain twin: `distributions.chi2_quantile`."""

import numpy as np
from numpy.polynomial import Chebyshev

from course.base.checks import Array
from course.base.distributions import chi2_quantile

NODES = 12


def chi2_quantiles(p: float, df: Array) -> Array:
    """The quantile at p for each of `df`, of which the largest is at most about twice the least.

    Its logarithm is so smooth in log df that a polynomial through a few exact values gives the
    rest to about ten digits.
    """
    distinct, which = np.unique(df, return_inverse=True)
    if len(distinct) <= NODES:
        return chi2_quantile(p, distinct)[which]
    u = np.log(distinct)
    curve = Chebyshev.interpolate(
        lambda at: np.log(chi2_quantile(p, np.exp(at))), NODES - 1, domain=[u[0], u[-1]]
    )
    return np.exp(curve(u))[which]
