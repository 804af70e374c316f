import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from course import ARMA, asymptotic_covariance, information_matrix

INVERSE_ROOTS = st.lists(st.integers(-8, 8).map(lambda k: k / 10), max_size=3)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (ARMA(phi=[0.6], sigma2=7), [[0.64]]),
        (ARMA(theta=[-0.6]), [[0.64]]),
        (ARMA(phi=[1.0, -0.5]), [[0.75, -0.5], [-0.5, 0.75]]),
        (ARMA(theta=[0.4, 0.5]), [[0.75, 0.2], [0.2, 0.75]]),  # θ₁(1 − θ₂)
        (ARMA(phi=[0.6, 0]), [[1, -0.6], [-0.6, 1]]),
        (ARMA([0.5], [0.4]), np.linalg.inv([[1 / 0.75, 1 / 1.2], [1 / 1.2, 1 / 0.84]])),
    ],
)
def test_the_textbook_cases(model, expected):
    assert asymptotic_covariance(model) == pytest.approx(np.array(expected))


@given(INVERSE_ROOTS, INVERSE_ROOTS)
def test_information_is_the_covariance_of_the_two_autoregressions(ar, ma):
    ar, ma = (np.atleast_1d(np.poly(roots)) for roots in (ar, ma))
    pulses = np.eye(3, 400)
    weights = np.vstack([lfilter([1], a, pulses)[: len(a) - 1] for a in (ar, ma)])
    found = information_matrix(ARMA(-ar[1:], ma[1:]))
    assert found == pytest.approx(weights @ weights.T, rel=1e-5, abs=1e-6)


def test_models_outside_the_theory_are_refused():
    with pytest.raises(ValueError, match="share a root"):
        asymptotic_covariance(ARMA([0.5], [-0.5]))
    with pytest.raises(ValueError, match="causal and invertible"):
        information_matrix(ARMA(theta=[1]))
    with pytest.raises(ValueError, match="Give a model"):
        information_matrix([0.5])
