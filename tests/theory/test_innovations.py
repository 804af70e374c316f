import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import innovations_algo

from course import ARMA, arma_innovations, innovations
from course.theory.likelihood import prediction_errors

factors = st.lists(st.integers(-8, 8).map(lambda k: k / 10), max_size=4)


@given(st.integers(1, 8), st.integers(0, 99))
def test_any_covariance_is_factorised_as_by_cholesky(size, seed):
    root = np.random.RandomState(seed).normal(size=(size, size + 3))
    table, factor = innovations(root @ root.T), np.linalg.cholesky(root @ root.T)
    assert_allclose(table.v, np.diag(factor) ** 2)
    for n in range(size):
        assert_allclose(table.theta[n, : n + 1], (factor / np.diag(factor))[n, n::-1])


def test_an_acvf_agrees_with_statsmodels():
    gamma = arma_acovf([1, -0.6], [1, 0.4, 0.3], 9)
    theta, v = innovations_algo(gamma)
    assert_allclose(innovations(gamma).theta[:, 1:], theta, atol=1e-12)
    assert_allclose(innovations(gamma).v, v)


def test_a_random_walk_is_predicted_by_its_last_value():
    t = np.arange(1, 6)
    assert_allclose(innovations(np.minimum.outer(t, t)).predict([3, 1, 4, 2]), [0, 3, 1, 4, 2])


@given(factors, factors, st.integers(1, 10))
def test_the_transformed_process_gives_the_projections(ar, ma, n):
    ar, ma = np.atleast_1d(np.poly(ar)), np.atleast_1d(np.poly(ma))
    model, x = ARMA(-ar[1:], ma[1:], 2, 5), np.random.RandomState(n).normal(5, size=n)
    factor = np.linalg.cholesky(toeplitz(arma_acovf(ar, ma, n + 9)[: n + 1]))
    table = arma_innovations(model, x)
    expected = 5 + np.tril(factor, -1)[:, :n] @ np.linalg.solve(factor[:n, :n], x - 5)
    assert_allclose(table.predictions, expected, atol=1e-6)
    assert_allclose(table.r, np.diag(factor) ** 2, rtol=1e-7)
    assert_allclose(prediction_errors(model, x)[0], x - table.predictions[:-1], atol=1e-6)


def test_brockwell_and_davis_arma11_table():
    x = [-1.1, 0.514, 0.116, -0.845, 0.872, -0.467, -0.977, -1.699, -1.228, -1.093]
    table = arma_innovations(ARMA([0.2], [0.4]), x)
    assert_allclose(table.r[:5], [1.375, 1.0436, 1.0067, 1.0011, 1.0002], atol=1e-4)
    assert_allclose(table.theta[1:5, 1], [0.2909, 0.3833, 0.3973, 0.3996], atol=1e-4)
    assert_allclose(table.predictions[[1, 2, 10]], [-0.54, 0.5068, -0.501], atol=1e-4)


def test_a_non_causal_model_keeps_r_in_units_of_its_own_sigma2():
    table = arma_innovations(ARMA(phi=[2]), [4, 8])
    assert_allclose(table.predictions, [0, 2, 4])
    assert_allclose(table.r, [1 / 3, 1 / 4, 1 / 4])


@pytest.mark.parametrize(
    ("covariance", "words"),
    [
        ([1, 0.9, 0], "not positive definite"),
        ([0, 0], "not positive definite"),
        ([[1, 0.5], [0.2, 1]], "symmetric"),
        ([[1, 0, 0], [0, 1, 0]], "square"),
        ([[1, 0], [1]], "real numbers"),
        ([], "from 1"),
        ([1, np.nan], "missing"),
    ],
)
def test_bad_covariances_are_explained(covariance, words):
    with pytest.raises(ValueError, match=words):
        innovations(covariance)


def test_a_series_longer_than_the_table_is_refused():
    with pytest.raises(ValueError, match="ends at n = 1"):
        innovations([1, 0.4]).predict([1, 2])
