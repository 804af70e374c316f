"""Gauss–Newton, Newton–Raphson and scoring against the book, R, statsmodels and algebra."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from course import ARMA, data, gauss_newton, newton_raphson, scoring

VARVE = np.diff(np.log(data.varve().to_numpy()))
METHODS = [gauss_newton, newton_raphson, scoring]


def test_the_path_on_the_varve_series():
    run = gauss_newton(VARVE[1:], order=(0, 1), start=[-0.1])
    expected = [-0.1, -0.4649, -0.6553, -0.7289, -0.7547, -0.7649, -0.7692, -0.7711, -0.7719]
    assert_allclose(run.path[:9, 0], expected, atol=1e-4)
    assert_allclose(run.ss[[0, -1]], [195.0010, 148.9799], atol=1e-4)
    assert run.curvature[0, 0, 0] == pytest.approx(183.3464, abs=1e-4)
    assert run.converged and run.message.startswith("Converged")
    assert run.model.theta[0] == pytest.approx(-0.77257, abs=1e-5)
    assert run.se[0] == pytest.approx(0.025, abs=5e-4)


def test_keeping_the_first_difference():
    run = gauss_newton(VARVE, order=(0, 1), start=[-0.1])
    assert_allclose(run.path[1:3, 0], [-0.4648, -0.6550], atol=1e-4)
    assert run.ss[-1] == pytest.approx(149.0199, abs=1e-4)


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_an_autoregression_is_one_regression_from_any_start(phi1, phi2):
    from statsmodels.api import OLS

    ols = OLS(VARVE[2:], np.c_[VARVE[1:-1], VARVE[:-2]]).fit()
    run = gauss_newton(VARVE, (2, 0), [phi1, phi2])
    assert_allclose(run.path[1], ols.params, atol=1e-10)
    assert_allclose(run.se, ols.bse)
    assert run.model.sigma2 == pytest.approx(ols.scale)


def test_an_arma_2_2_reaches_the_minimum_that_scipy_finds_from_a_plain_loop():
    x = ARMA([0.9, -0.5], [0.4, 0.3]).simulate(150, seed=1)

    def residuals(b):
        z = [0.0, 0.0]
        for t in range(2, len(x)):
            z.append(x[t] - b @ [x[t - 1], x[t - 2], z[-1], z[-2]])
        return z

    best = least_squares(residuals, [0.9, -0.5, 0.4, 0.3], ftol=1e-14, xtol=1e-14)
    assert_allclose(gauss_newton(x, (2, 2)).path[-1], best.x, atol=1e-5)


@pytest.mark.parametrize("method", [newton_raphson, scoring])
@pytest.mark.parametrize(
    ("order", "start", "from_r", "loglik"),
    [
        ((0, 1), [-0.6], [-0.770538], -440.71751),
        ((1, 1), [0.2, -0.85], [0.233003, -0.885764], -431.43753),
    ],
)
def test_the_likelihood_methods_reach_the_estimates_of_r(method, order, start, from_r, loglik):
    run = method(VARVE, order, start)
    assert run.converged
    assert_allclose(run.path[-1], from_r, atol=3e-5)
    assert run.model.loglik(VARVE) == pytest.approx(loglik, abs=1e-5)


def test_the_first_steps_for_an_ar1_are_those_of_calculus():
    import sympy

    x, phi = [1, 2, 1, -1, 0], sympy.Symbol("phi")
    s = (1 - phi**2) * x[0] ** 2 + sum((x[t] - phi * x[t - 1]) ** 2 for t in range(1, 5))
    criterion = sympy.log(s / 5) - sympy.log(1 - phi**2) / 5
    value, slope, bend = (float(criterion.diff(phi, k).subs(phi, 0.2)) for k in range(3))
    run = newton_raphson(x, (1, 0), [0.2])
    assert run.criterion[0] == pytest.approx(value)
    assert run.path[1, 0] == pytest.approx(0.2 - slope / bend, abs=1e-6)
    assert scoring(x, (1, 0), [0.2]).path[1, 0] == pytest.approx(0.2 - slope * (1 - 0.2**2) / 2)


def test_scoring_gives_the_large_sample_standard_error():
    assert scoring(VARVE, (0, 1), [-0.6]).se[0] == pytest.approx(
        np.sqrt((1 - 0.770538**2) / 633), abs=1e-6
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_units_do_not_change_the_estimate(method, scale):
    plain, scaled = (method(c * VARVE, (0, 1), [-0.6]) for c in (1, scale))
    assert_allclose(scaled.path[-1], plain.path[-1], atol=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@given(st.floats(-2, 2), st.floats(-2, 2))
def test_any_start_ends_in_a_result_that_explains_itself(method, phi, theta):
    run = method(VARVE[:120], (1, 1), [phi, theta], max_steps=4)
    assert run.path[0].tolist() == [phi, theta]
    assert len(run.path) == len(run.ss) == len(run.curvature) <= 5
    assert run.message in repr(run)
    assert run.converged == np.isfinite(run.se).all()


@given(st.floats(-0.9, 0.9), st.floats(-0.9, 0.9))
def test_with_halving_the_sum_of_squares_never_rises(phi, theta):
    run = gauss_newton(VARVE, (1, 1), [phi, theta], halving=True)
    assert (np.diff(run.ss) <= 1e-9).all()


def test_each_ending_is_put_into_words():
    assert "still moving after 2 steps" in gauss_newton(VARVE, (0, 1), [0], max_steps=2).message
    assert "grow geometrically" in gauss_newton(VARVE, (0, 1), [-1.2]).message
    assert "No step was taken" in gauss_newton(VARVE, (0, 1), [9]).message
    assert "not causal" in scoring(VARVE, (1, 0), [1.5]).message
    assert "Diverged: step 1" in gauss_newton(VARVE, (1, 1), [0, 0]).message
    assert not gauss_newton(VARVE, (0, 1), [-1.05]).converged
    # On the line θ = −φ the two rows of the information matrix are equal.
    ridge = scoring(VARVE, (1, 1), [0.5, -0.5])
    assert "singular" in ridge.message and "nearly cancel" in ridge.message


def test_a_maximum_is_not_called_convergence():
    # With ρ(1) = 0 and ρ(2) = −1, S is proportional to 1 − θ² near θ = 0.
    run = newton_raphson([1, 0, -1, 0] * 10, (0, 1), [0.05])
    assert not run.converged and "maximum" in run.message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"order": (0, 0, 1)}, r"must be \(p, q\)"),
        ({"order": (0, 0)}, "no coefficients"),
        ({"order": (0, 99)}, "q must be from 0 to 40"),
        ({"start": [0.1, 0.2]}, "it has 2"),
        ({"start": [np.nan]}, "missing value"),
        ({"x": [3, 3, 3]}, "constant"),
        ({"x": [1]}, "has 1 values and needs at least 2"),
        ({"tolerance": 0}, "positive"),
    ],
)
def test_bad_input(method, arguments, words):
    with pytest.raises(ValueError, match=words):
        method(**{"x": VARVE, "order": (0, 1), "start": [0.1]} | arguments)
