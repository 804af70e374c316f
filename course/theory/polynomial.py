"""Polynomials in the lag operator B, where B X_t = X_{t−1}."""

from functools import cached_property
from math import prod
from numbers import Real
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as P
from numpy.typing import ArrayLike

from course.base.checks import Array, ComplexArray, as_coefficients, as_count, as_roots, as_series
from course.base.limits import MAX_DEGREE
from course.base.notation import number
from course.base.shown import Typeset
from course.theory.roots import find_roots, split_common
from course.theory.weights import power_series


class LagPolynomial(Typeset):
    """a₀ + a₁B + … + a_p B^p, from its coefficients (a₀, …, a_p), or written with `B`.

    >>> (1 - 0.5 * B) * (1 + 4 * B**2)
    1 - 0.5 B + 4 B² - 2 B³
    """

    __array_ufunc__ = None  # so that a numpy number times B is a LagPolynomial

    def __init__(self, coefficients: ArrayLike) -> None:
        a = as_coefficients(coefficients, "coefficients")
        if a.size and a[-1] == 0:
            a = np.trim_zeros(a, "b")
        self._a = a + 0.0 if a.size else np.zeros(1)
        self._a.flags.writeable = False
        as_count(self.degree, "The degree of a polynomial", maximum=MAX_DEGREE)

    @classmethod
    def from_roots(cls, roots: ArrayLike) -> "LagPolynomial":
        """(1 − B/z₁) ⋯ (1 − B/z_p). A complex root needs its conjugate in the list."""
        z = as_roots(roots)
        lonely = split_common(z, z.conj())[1]
        if lonely.size:
            raise ValueError(
                f"The root {number(lonely[0])} needs its conjugate {number(lonely[0].conj())} "
                "beside it, or the coefficients would not be real."
            )
        a = np.atleast_1d(np.poly(1 / z)).real
        # Each coefficient is a sum of terms. One that is tiny beside its terms is rounding error.
        terms = np.atleast_1d(np.poly(-1 / np.abs(z)))
        return cls(np.where(np.abs(a) < 1e-15 * terms, 0, a))

    @property
    def coefficients(self) -> Array:
        """(a₀, …, a_p): the index is the power of B."""
        return self._a

    @property
    def degree(self) -> int:
        """The highest power of B."""
        return len(self._a) - 1

    @cached_property
    def roots(self) -> ComplexArray:
        """The complex z with a(z) = 0, smallest modulus first, each as often as it is repeated."""
        roots = find_roots(self._a) if self.degree else np.zeros(0, complex)
        roots.flags.writeable = False
        return roots

    def __call__(self, z: ArrayLike) -> Any:
        """The value a(z) at real or complex z."""
        return P.polyval(np.asarray(z), self._a)

    def apply(self, x: ArrayLike) -> Array:
        """a(B)x_t for t = p + 1, …, n: the first p values have too short a past.

        >>> (1 - B).apply([1, 4, 9, 16])
        array([3., 5., 7.])
        """
        return np.convolve(as_series(x, at_least=len(self._a)), self._a, "valid")

    def inverse(self, lags: int) -> Array:
        """The coefficients 0, …, `lags` of the power series 1/a(z)."""
        return power_series([1.0], self._a, lags)

    def _with(self, other: Any, operation: Any) -> Any:
        if isinstance(other, Real):
            other = LagPolynomial([float(other)])
        if not isinstance(other, LagPolynomial):
            return NotImplemented
        result = operation(self._a, other._a)
        is_pair = isinstance(result, tuple)
        return tuple(map(LagPolynomial, result)) if is_pair else LagPolynomial(result)

    def __add__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return self._with(other, P.polyadd)

    def __sub__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return self._with(other, P.polysub)

    def __mul__(self, other: "LagPolynomial | float") -> "LagPolynomial":
        return self._with(other, P.polymul)

    def __divmod__(self, other: "LagPolynomial") -> tuple["LagPolynomial", "LagPolynomial"]:
        return self._with(other, P.polydiv)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: float) -> "LagPolynomial":
        return -self + other

    def __neg__(self) -> "LagPolynomial":
        return self * -1

    def __truediv__(self, divisor: float) -> "LagPolynomial":
        if not isinstance(divisor, Real) or not divisor:
            raise ValueError("Divide by a non-zero number, or use divmod(a, b) or b.inverse(lags).")
        return self * (1 / divisor)

    def __rtruediv__(self, _: float) -> "LagPolynomial":
        raise ValueError("1/a(B) is an infinite series: a.inverse(lags) gives its coefficients.")

    def __pow__(self, power: int) -> "LagPolynomial":
        power = as_count(power, "The power of a lag polynomial", maximum=MAX_DEGREE)
        return LagPolynomial(P.polypow(self._a, power, MAX_DEGREE))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._a, dtype)  # so that it serves wherever a list of coefficients does

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LagPolynomial) and np.array_equal(self._a, other._a)

    def __hash__(self) -> int:
        return hash(tuple(self._a))


B = LagPolynomial([0, 1])
"""The lag operator."""


def differencing(lags: tuple[int, ...]) -> LagPolynomial:
    """The product of 1 − B^lag over `lags`."""
    return prod((1 - B**lag for lag in lags), start=LagPolynomial([1]))
