import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kurtosis

from course import ARMA
from tests.strategies import models


@given(models(inside=True))
def test_a_path_solves_its_equation_with_the_shocks_of_its_seed(model):
    x, k = model.simulate(30, seed=4), max(model.p, model.q)
    z = np.sqrt(model.sigma2) * np.random.RandomState(4).standard_normal(30)
    left, right = model.ar_polynomial.apply(x), model.ma_polynomial.apply(z)
    assert_allclose(left[k - 30 :], right[k - 30 :], atol=1e-6)


@pytest.mark.parametrize(
    ("phi", "noise"), [(0.95, "gaussian"), (0.95, "laplace"), (1.05, "gaussian")]
)
def test_both_ends_have_the_stationary_variance(phi, noise):
    rng, model = np.random.RandomState(0), ARMA([phi], sigma2=2, mean=5)
    x = np.array([model.simulate(3, rng, noise=noise) for _ in range(1500)])
    assert_allclose(((x - 5) ** 2).mean(axis=0), 2 / abs(1 - phi**2), rtol=0.12)


def test_a_root_too_near_the_circle_for_any_run_in():
    first = [ARMA([1 - 1e-7]).simulate(1, seed)[0] for seed in range(40)]
    assert np.std(first) == pytest.approx(np.sqrt(1 / 2e-7), rel=0.35)


def test_laplace_noise_has_heavy_tails():
    z = ARMA(sigma2=8).simulate(100_000, seed=1, noise="laplace")
    assert (z.var(), kurtosis(z)) == (pytest.approx(8, rel=0.03), pytest.approx(3, abs=0.4))


def test_the_users_own_noise():
    coin = ARMA(sigma2=4).simulate(50, seed=1, noise=lambda rng, size: rng.choice([-1, 1], size))
    assert set(coin) == {-2, 2}
    assert_allclose(ARMA([0.5]).simulate(3, noise=[1, 1, 1]), [2, 2, 2])
    assert_allclose(ARMA([2]).simulate(3, noise=[1, 1, 1], start="zero"), [1, 3, 7])


def test_the_noise_is_held_while_the_length_or_a_coefficient_moves():
    x = ARMA([0.9]).simulate(50, seed=1)
    assert_array_equal(ARMA([0.9]).simulate(80, seed=1)[:50], x)
    assert_allclose(ARMA([0.9001]).simulate(50, seed=1), x, atol=0.02)


@pytest.mark.parametrize(
    ("phi", "options", "message"),
    [
        (1, {}, 'start="zero"'),
        (9, {"start": "zero"}, "overflows"),
        (0.5, {"start": "cold"}, "start must be"),
        (0.5, {"noise": "cauchy"}, "noise must be"),
        (0.5, {"noise": [1, 2]}, "2 shocks, but n is 500"),
        (0.5, {"noise": lambda rng, size: [1]}, "returned 1 values"),
        (0.5, {"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(phi, options, message):
    with pytest.raises(ValueError, match=message):
        ARMA([phi]).simulate(500, **options)
