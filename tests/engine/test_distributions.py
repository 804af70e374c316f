"""The distributions against scipy's, far into the tails."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from course.base import distributions

CASES = [
    ("normal", stats.norm, ()),
    *[("t", stats.t, (df,)) for df in (1, 2.5, 30, 1e4, np.inf)],
    *[("chi2", stats.chi2, (df,)) for df in (0.7, 1, 2, 23, 4e5)],
    *[("f", stats.f, df) for df in [(1, 1), (3, 20), (11, 2.5), (200, 5000)]],
]


def functions(name):
    return (getattr(distributions, f"{name}_{kind}") for kind in ("cdf", "tail", "quantile"))


@pytest.mark.parametrize(("name", "peer", "df"), CASES)
def test_they_agree_with_scipy(name, peer, df):
    cdf, tail, quantile = functions(name)
    p = np.array([1e-12, 1e-4, 0.025, 0.3, 0.5, 0.6, 0.95, 1 - 1e-6])
    x = np.append(peer.ppf(p, *df), peer.isf(1e-13, *df))
    assert_allclose(quantile(p, *df), x[:-1], rtol=1e-8, atol=1e-15 * (name == "t"))
    assert_allclose(cdf(x, *df), peer.cdf(x, *df), rtol=1e-8)
    assert_allclose(tail(x, *df), peer.sf(x, *df), rtol=1e-8)


@pytest.mark.parametrize(("name", "peer", "df"), CASES)
def test_the_ends(name, peer, df):
    cdf, tail, quantile = functions(name)
    p, x = [-0.1, 0, 1, 1.1, np.nan], [-np.inf, 0, 1e300, np.inf, np.nan]
    assert_array_equal(quantile(p, *df), peer.ppf(p, *df))
    assert_allclose(cdf(x, *df), peer.cdf(x, *df), atol=1e-100)
    assert_allclose(tail(x, *df), peer.sf(x, *df), atol=1e-100)


def test_numbers_give_floats_and_bad_degrees_of_freedom_give_nan():
    assert type(distributions.chi2_tail(np.float64(2), df=2)) is float
    assert np.isnan(distributions.chi2_tail(1, [0, -1, np.nan])).all()
