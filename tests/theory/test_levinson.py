import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from course import ARMA, durbin_levinson
from tests.strategies import models


@given(models())
def test_each_row_solves_the_prediction_equations(model):
    gamma = model.acvf(6)
    table = durbin_levinson(gamma)
    for n in range(1, 7):
        phi = np.linalg.solve(toeplitz(gamma[:n]), gamma[1 : n + 1])
        assert_allclose(table.coefficients(n), phi, atol=1e-7)
        assert table.v[n] == pytest.approx(gamma[0] - phi @ gamma[1 : n + 1])


def test_the_pacf_of_an_autoregression_cuts_off():
    assert_allclose(ARMA([1.5, -0.75]).pacf(4), [1, 6 / 7, -0.75, 0, 0], atol=1e-12)
    assert_allclose(ARMA([0.9999]).pacf(3), [1, 0.9999, 0, 0], atol=1e-9)


def test_the_pacf_of_an_ma1_with_a_unit_root():
    assert_allclose(ARMA(theta=[-1]).pacf(5)[1:], -1 / np.arange(2, 7))


@pytest.mark.parametrize(("gamma", "message"), [([1, 0.9, 0], "lag 2"), ([0, 1], "variance")])
def test_numbers_that_are_no_autocovariances_are_refused(gamma, message):
    with pytest.raises(ValueError, match=message):
        durbin_levinson(gamma)
