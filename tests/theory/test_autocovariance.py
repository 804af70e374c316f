from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy.special import comb

from course import ARMA, B
from course.theory import acvf_by_difference_equation, acvf_by_psi, acvf_by_recursion
from tests.strategies import models

each_method = pytest.mark.parametrize(
    "method", [acvf_by_psi, acvf_by_difference_equation, acvf_by_recursion]
)
h = np.arange(8)


@each_method
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (ARMA(sigma2=3), 3.0 * (h == 0)),
        (ARMA(theta=[5]), [26, 5, 0, 0, 0, 0, 0, 0]),
        (ARMA([1.3, -0.4], [0.4]), 220 / 9 * 0.8**h - 8 * 0.5**h),
        (ARMA([1, -0.25], [1]), (32 / 3 + 8 * h) / 2.0**h),
        (ARMA([2]), 0.5**h / 3),
        (ARMA([0.9999]), 0.9999**h / (1 - 0.9999**2)),
        (ARMA([-0.9999, 0]), (-0.9999) ** h / (1 - 0.9999**2)),
        (ARMA([-1], [1]), 1.0 * (h == 0)),
    ],
)
def test_known_autocovariances(method, model, expected):
    assert_allclose(method(model, 7), expected, rtol=1e-9, atol=1e-12)
    assert_allclose(method(model, 0), expected[:1], rtol=1e-9)


@each_method
def test_a_double_root_near_the_circle(method):
    a = Fraction(999, 1000)
    variance = float((1 + a**2) / (1 - a**2) ** 3)
    assert_allclose(method(ARMA([1.998, -0.998001]), 0), variance, rtol=1e-6)


@each_method
@pytest.mark.parametrize(("a", "k"), [(1023 / 1024, 3), (15 / 16, 6), (7 / 8, 8)])
def test_roots_that_crowd_near_the_circle(method, a, k):
    """The ψ weights of 1/(1 − az)^k are binomial coefficients, and these φ are exact floats."""
    phi = -((1 - a * B) ** k).coefficients[1:]
    j = np.arange(60_000)
    psi = np.convolve(comb(j + k - 1, k - 1) * a**j, [1, 0.5])
    assert_allclose(method(ARMA(phi, [0.5]), 1), [psi @ psi, psi[1:] @ psi[:-1]], rtol=1e-6)
    assert_allclose(ARMA(phi).pacf(k + 2)[k:], [phi[-1], 0, 0], atol=1e-12)


@each_method
@given(model=models(inside=True))
def test_the_autocovariance_is_the_transform_of_the_spectrum(method, model):
    z = np.exp(2j * np.pi * np.arange(1024) / 1024)
    power = model.sigma2 * abs(model.ma_polynomial(z) / model.ar_polynomial(z)) ** 2
    expected = np.fft.ifft(power).real[:13]
    assert_allclose(method(model, 12), expected, atol=1e-8 * expected[0])


@settings(max_examples=100)
@given(models())
def test_the_three_methods_agree(model):
    gamma = acvf_by_recursion(model, 30)
    for other in acvf_by_psi, acvf_by_difference_equation:
        assert_allclose(other(model, 30), gamma, atol=1e-9 * gamma[0])


def test_the_spectrum_of_an_ar1():
    expected = 3 / (2 * np.pi) / np.array([0.25, 1.25, 2.25])
    assert_allclose(ARMA([0.5], sigma2=3).spectrum([0, np.pi / 2, np.pi]), expected)


def test_an_endless_sum_is_refused():
    with pytest.raises(ValueError, match="acvf_by_recursion"):
        acvf_by_psi(ARMA([0.9999999]), 2)
