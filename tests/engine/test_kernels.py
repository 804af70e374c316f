"""Each kernel, on both back ends, against scipy or dense algebra."""

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

from course.engine import kernels

seeds = st.integers(0, 10_000)


@given(seeds, st.integers(0, 4), st.integers(0, 4), st.sampled_from([1, 3, 70, 900]), st.booleans())
def test_the_filter_is_scipys(backend, seed, p, q, n, carries):
    rng = np.random.default_rng(seed)
    a, b = np.atleast_1d(np.poly(rng.uniform(-1, 1, p))), rng.normal(size=q + 1)
    x = rng.normal(size=[(n,), (1, n), (2, 3, n)][seed % 3])
    if carries and p + q:
        carried = rng.normal(size=(*x.shape[:-1], max(p, q)))
        expected = scipy.signal.lfilter(b, a, x, zi=carried)[0]
    else:
        carried, a = None, 2 * a
        expected = scipy.signal.lfilter(b, a, x)
    found = kernels.linear_filter(b, a, x, carried)
    assert_allclose(found, expected, atol=1e-11 * np.abs(expected).max())


@pytest.mark.parametrize("a", [[1, -3, 3, -1], [1, -1, *[0] * 98, -1, 1]], ids=["triple", "long"])
def test_unit_roots_cost_the_filter_no_digits(backend, a):
    y = np.random.default_rng(0).integers(-9, 9, 3000).cumsum()
    assert_allclose(kernels.linear_filter([1], a, np.convolve(y, a)[: len(y)]), y, atol=1e-9)


def test_overflow_and_nan_spoil_only_what_follows(backend):
    assert_array_equal(
        kernels.linear_filter([1], [1, -2], np.eye(1, 2000)[0])[:1024], 2.0 ** np.arange(1024)
    )
    x = np.where(np.arange(2000) == 1000, np.nan, 1)
    assert_array_equal(np.isnan(kernels.linear_filter([1], [1, -0.5], x)), np.arange(2000) >= 1000)


@given(seeds, st.integers(1, 30), st.integers(1, 80), st.sampled_from([0, 1, 3, 60]))
def test_banded_factors_are_the_dense_ones_and_a_failure_stays_apart(backend, seed, width, n, rows):
    rng = np.random.default_rng(seed)
    factors = np.triu(np.tril(rng.normal(size=(4, n, n)) / width, -1), 1 - width) + 2 * np.eye(n)
    dense, band = factors @ factors.mT, np.zeros((4, n, width))
    for h in range(min(width, n)):
        band[:, : n - h, h] = dense.diagonal(-h, 1, 2)
    band[0, 0, 0], band[2, seed % n, 0] = np.nan, -1
    w = rng.normal(size=(rows, 4, n))
    found = kernels.factorise_and_whiten(band, w.copy())
    assert np.isnan(band[[0, 2]]).all() and np.isnan(found[:, [0, 2]]).all()
    for k in (1, 3):
        assert_allclose(found[:, k] @ factors[k].T, w[:, k], atol=1e-10)
        for h in range(width):
            assert_allclose(
                band[k, :, h], np.append(factors[k].diagonal(-h), [0] * h)[:n], 0, 1e-10
            )


@given(seeds, st.integers(0, 30), st.integers(1, 90))
def test_a_banded_system_of_either_sign_is_solved(backend, seed, half, n):
    rng, half = np.random.default_rng(seed), min(half, n - 1)
    dense = np.triu(np.tril(rng.normal(size=(n, n))), -half)
    dense, right = dense + dense.T, rng.normal(size=(2, n))
    matrix = np.zeros((n, 3 * half + 1))
    i, j = dense.nonzero()
    matrix[j, 2 * half + i - j] = dense[i, j]
    solve, pivots = kernels.banded_solver(matrix)
    assert_allclose(solve(right) @ dense, right, atol=1e-8)
    assert np.log(pivots).sum() == pytest.approx(np.linalg.slogdet(dense)[1])


@given(st.integers(1, 5), st.integers(1, 5))
def test_patterned_matrices_are_scipys(rows, columns):
    column, row = np.arange(rows), np.arange(columns) + 10
    assert_array_equal(kernels.toeplitz(column), scipy.linalg.toeplitz(column))
    assert_array_equal(kernels.toeplitz(column, row), scipy.linalg.toeplitz(column, row))
    assert_array_equal(kernels.hankel(column, row), scipy.linalg.hankel(column, row))
    assert kernels.toeplitz([]).shape == (0, 0)


@pytest.mark.parametrize("n", [3, 100])
def test_toeplitz_equations_are_solved(backend, n):
    gamma = 0.6 ** np.arange(n + 1)
    assert_allclose(kernels.solve_toeplitz(gamma[:-1], gamma[1:]), 0.6 * np.eye(n)[0], atol=1e-12)


@given(seeds, st.integers(1, 70), st.integers(1, 70))
def test_runs_and_pairs_are_those_counted_one_by_one(seed, n, width):
    x, width = np.random.default_rng(seed).integers(0, 9, n).astype(float), min(width, n)
    assert_array_equal(kernels.moving(np.add, x, width), sliding_window_view(x, width).sum(1))
    assert_array_equal(kernels.moving(np.maximum, x, width), sliding_window_view(x, width).max(1))
    assert kernels.rising_pairs(x) == np.triu(x[:, None] < x).sum()


def test_long_jobs():
    assert kernels.rising_pairs(np.arange(70_000.0)) == 70_000 * 69_999 // 2  # more than 2³¹
    a, b = np.random.default_rng(0).normal(size=(2, 700))
    assert_allclose(kernels.convolve(a, b[:600]), np.convolve(a, b[:600]), atol=1e-11)
