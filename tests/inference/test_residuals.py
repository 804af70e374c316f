"""The residual recursion against a plain loop, and its derivatives against differences."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course.inference.residuals import conditional_residuals, residual_slopes

coefficients = st.lists(st.floats(-0.3, 0.3), max_size=3).map(np.array)
X = np.random.RandomState(0).normal(size=25)


@given(coefficients, coefficients)
def test_residuals_follow_the_recursion_written_as_a_loop(phi, theta):
    z = {}
    for t in range(len(phi), len(X)):
        z[t] = X[t] - sum(c * X[t - j] for j, c in enumerate(phi, 1))
        z[t] -= sum(c * z.get(t - j, 0.0) for j, c in enumerate(theta, 1))
    assert_allclose(conditional_residuals(X, phi, theta), list(z.values()), atol=1e-12)


@given(coefficients, coefficients)
def test_slopes_are_minus_the_central_differences(phi, theta):
    p, beta = len(phi), np.append(phi, theta)

    def z(b):
        return conditional_residuals(X, b[:p], b[p:])

    slopes = residual_slopes(X, z(beta), p, theta)
    assert slopes.shape == (len(X) - p, len(beta))
    for column, step in zip(slopes.T, 1e-6 * np.eye(len(beta)), strict=True):
        assert_allclose(column, (z(beta - step) - z(beta + step)) / 2e-6, atol=1e-7)
