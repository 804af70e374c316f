import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, best_linear_predictor, infinite_past_predictor

inside = st.integers(-8, 8).map(lambda k: k / 10)


@given(inside, st.integers(1, 6), st.integers(1, 5))
def test_an_ar1_uses_its_last_value_alone(phi, n, h):
    found = best_linear_predictor(phi ** np.arange(n + h) / (1 - phi**2), n, h)
    assert_allclose(found.weights, np.r_[phi**h, np.zeros(n - 1)], atol=1e-12)
    assert found.mse == pytest.approx((1 - phi ** (2 * h)) / (1 - phi**2))
    assert found.predict([9] * n + [4], mean=1) == pytest.approx(1 + 3 * phi**h)


@given(inside, inside, st.integers(1, 4))
def test_a_long_past_is_as_good_as_the_infinite_one(phi, theta, h):
    model = ARMA([phi], [theta], 2)
    infinite = infinite_past_predictor(model, 5, h)
    finite = best_linear_predictor(model.acvf(150), 120, h)
    expected = phi ** (h - 1) * (phi + theta) * (-theta) ** np.arange(6)
    assert_allclose(infinite.weights, expected, atol=1e-12)
    assert_allclose(finite.weights[:6], expected, atol=1e-9)
    assert infinite.mse == pytest.approx(finite.mse)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: best_linear_predictor([1, 0.5], 2), "needs 3"),
        (lambda: best_linear_predictor([1, 1, 1], 2), "not positive definite"),
        (lambda: best_linear_predictor([1, 2], 1), "no autocovariance"),
        (lambda: best_linear_predictor([1, 0.5, 0], 2).predict([1]), "needs at least 2"),
        (lambda: infinite_past_predictor([0.5], 3), "must be an ARMA"),
        (lambda: infinite_past_predictor(ARMA(theta=[1]), 3), "not invertible"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
