"""The general minimisers, against known minima and scipy's bounded least squares."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import lsq_linear, rosen

from course.engine.minimise import minimise, nelder_mead


@pytest.mark.parametrize(
    "search",
    [minimise, nelder_mead, lambda f, start: minimise(lambda u: f(u.T), start, vectorised=True)],
)
def test_rosenbrocks_valley(search):
    found = search(rosen, [-1.2, 1, 0.5])
    assert found.converged
    assert_allclose(found.point, 1, atol=1e-4)


@given(st.integers(0, 10_000), st.integers(1, 8))
def test_bounds_are_kept_and_the_least_is_found(seed, k):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(k + 2, k)) * 10 ** rng.uniform(-1, 1, k), 3 * rng.normal(size=k + 2)

    def squares(u):
        assert ((u >= 0) & (u <= 1)).all()
        return np.sum((a @ u - b) ** 2)

    found = minimise(squares, rng.uniform(-1, 2, k), [(0, 1)] * k)
    assert found.converged
    assert found.value == pytest.approx(2 * lsq_linear(a, b, (0, 1), "bvls").cost, rel=1e-8)


@pytest.mark.parametrize("search", [minimise, nelder_mead])
def test_points_that_are_not_allowed(search):
    found = search(lambda u: 50 * u[0] - np.log(u[0]) if u[0] > 0 else np.nan, [0.9])
    assert found.converged and found.point[0] == pytest.approx(0.02, rel=1e-4)
    assert not search(lambda u: np.inf, [0.0]).converged
    assert not search(lambda u: u[0], [0.0], max_steps=30).converged


def test_equal_bounds_fix_a_parameter():
    assert_allclose(minimise(rosen, [0, 0], [(2, 2), (-np.inf, np.inf)]).point, [2, 4], atol=1e-5)
    with pytest.raises(ValueError, match="one pair of bounds"):
        minimise(rosen, [0, 0], [(0, 1)])
