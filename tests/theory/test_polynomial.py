import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import B, LagPolynomial
from tests.strategies import roots

polynomials = st.lists(st.integers(-5, 5), min_size=1, max_size=5).map(LagPolynomial)


def test_algebra_follows_the_rules_for_numbers():
    assert (1 - B) * (1 + B) == 1 - B**2
    assert LagPolynomial([1, -3, 3, -1]) == (1 - B) ** 3
    assert divmod(1 - B**3, 1 - B) == (1 + B + B**2, LagPolynomial([0]))
    assert np.float64(2) * B - B / 2 == 1.5 * B
    assert (1 - 0.5 * B)(2) == 0


@given(polynomials, polynomials)
def test_a_product_acts_as_one_factor_after_the_other(a, b):
    x = np.arange(12.0) ** 2 % 7
    in_turn = a.apply(b.apply(x))
    assert_allclose((a * b).apply(x)[-len(in_turn) :], in_turn)


@given(roots(inside=True, most=4))
def test_roots_come_back_with_their_multiplicities(z):
    def ordered(values):
        return sorted(values, key=lambda w: (round(w.real, 5), round(w.imag, 5)))

    assert_allclose(ordered(LagPolynomial.from_roots(z).roots), ordered(z), rtol=1e-8)


@pytest.mark.parametrize("power", range(2, 9))
@pytest.mark.parametrize("factor", [1 - B, 1 + B, 1 - B + B**2, 1 - B**4], ids=repr)
def test_repeated_roots_stay_on_the_circle(factor, power):
    found = (factor**power * (1 - 0.3 * B)).roots
    assert_allclose(abs(found), [1] * (factor.degree * power) + [1 / 0.3], rtol=1e-9)


def test_close_roots_are_not_mistaken_for_a_repeated_one():
    assert_allclose(((1 - B) * (1 - 0.9999 * B)).roots, [1, 1 / 0.9999], rtol=1e-10)


def test_a_factor_of_b_is_a_root_at_zero():
    assert_allclose((B - 0.5 * B**2).roots, [0, 2])


def test_the_inverse_is_the_geometric_series():
    assert_allclose((2 - B).inverse(3), [1 / 2, 1 / 4, 1 / 8, 1 / 16])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: LagPolynomial.from_roots([1 + 1j]), "conjugate 1 - 1i"),
        (lambda: LagPolynomial.from_roots([0]), "0 cannot be a root"),
        (lambda: LagPolynomial.from_roots(["two"]), "must be numbers"),
        (lambda: 1 / (1 - B), "infinite series"),
        (lambda: B / (1 - B), "divmod"),
        (lambda: B**-1, "power"),
        (lambda: B.inverse(3), "no power series"),
        (lambda: (B**3).apply([1, 2]), "2 values and needs at least 4"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(ValueError, match=message):
        action()
