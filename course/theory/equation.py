"""The ARMA equation, and what algebra alone says of it: its roots and its weights."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import (
    Array,
    ComplexArray,
    Lag,
    as_coefficients,
    as_count,
    as_lags,
    as_number,
)
from course.display.equation import ShownAsEquation
from course.theory.existence import Verdict, judge
from course.theory.polynomial import MAX_DEGREE, LagPolynomial, differencing
from course.theory.roots import TOLERANCE, inside_circle, split_common
from course.theory.weights import power_series, two_sided_series


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Equation(ShownAsEquation):
    """φ(B)(X_t − μ) = θ(B)Z_t. `ARMA` adds what follows for the process that solves it."""

    phi: Array
    theta: Array
    sigma2: float
    mean: float

    def __init__(
        self, phi: ArrayLike = (), theta: ArrayLike = (), sigma2: float = 1.0, mean: float = 0.0
    ) -> None:
        for name, values in ("phi", phi), ("theta", theta):
            if isinstance(values, LagPolynomial):
                raise ValueError(f"{name} is a polynomial: use ARMA.from_polynomials(ar, ma).")
            coefficients = as_coefficients(values, name) + 0.0
            as_count(len(coefficients), f"The length of {name}", maximum=MAX_DEGREE)
            coefficients.flags.writeable = False
            object.__setattr__(self, name, coefficients)
        object.__setattr__(self, "sigma2", as_number(sigma2, "sigma2"))
        object.__setattr__(self, "mean", as_number(mean, "mean"))
        if self.sigma2 <= 0:
            raise ValueError(f"sigma2 is a variance and must be positive, not {self.sigma2:g}.")

    @classmethod
    def from_roots(
        cls, ar: ArrayLike = (), ma: ArrayLike = (), sigma2: float = 1.0, mean: float = 0.0
    ) -> Self:
        """The model whose φ(z) and θ(z) have these roots. List both of a complex pair."""
        return cls.from_polynomials(
            LagPolynomial.from_roots(ar), LagPolynomial.from_roots(ma), sigma2, mean
        )

    @classmethod
    def from_polynomials(
        cls, ar: Any = 1, ma: Any = 1, sigma2: float = 1.0, mean: float = 0.0
    ) -> Self:
        """The model ar(B)(X_t − μ) = ma(B)Z_t, for polynomials in `B` or lists (1, a₁, a₂, …).

        >>> from course import B
        >>> Equation.from_polynomials(ma=(1 + 0.5 * B) * (1 + 0.4 * B**3)).theta
        array([0.5, 0. , 0.4, 0.2])
        """
        a, b = (as_coefficients(c, "A polynomial") for c in (ar, ma))
        if [*a[:1], *b[:1]] != [1, 1]:
            raise ValueError("Both polynomials must begin with 1, as 1 - 0.5 * B or [1, -0.5] do.")
        return cls(-a[1:], b[1:], sigma2, mean)

    @classmethod
    def from_intercept(
        cls, phi: ArrayLike = (), theta: ArrayLike = (), intercept: float = 0, sigma2: float = 1.0
    ) -> Self:
        """The model φ(B)X_t = c + θ(B)Z_t with intercept c. Its mean is c/φ(1)."""
        model, c = cls(phi, theta, sigma2), as_number(intercept, "intercept")
        if c and abs(model.ar_polynomial(1)) < 1e-12:
            raise ValueError(
                "The AR coefficients add up to 1, so no mean satisfies the equation: with a root "
                "at 1 the intercept is a drift. Model the differenced series instead."
            )
        return model.replace(mean=c / model.ar_polynomial(1)) if c else model

    @classmethod
    def from_box_jenkins(
        cls, phi: ArrayLike = (), theta: ArrayLike = (), intercept: float = 0, sigma2: float = 1.0
    ) -> Self:
        """As `from_intercept`, for a book that writes θ(z) = 1 − θ₁z − … with minus signs."""
        return cls.from_intercept(phi, -as_coefficients(theta, "theta"), intercept, sigma2)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of `phi`, `theta`, `sigma2` and `mean` changed."""
        return replace(self, **changes)

    @property
    def p(self) -> int:
        """The number of AR coefficients."""
        return len(self.phi)

    @property
    def q(self) -> int:
        """The number of MA coefficients."""
        return len(self.theta)

    @cached_property
    def ar_polynomial(self) -> LagPolynomial:
        """φ(B)."""
        return LagPolynomial(np.append(1.0, -self.phi))

    @cached_property
    def ma_polynomial(self) -> LagPolynomial:
        """θ(B)."""
        return LagPolynomial(np.append(1.0, self.theta))

    @property
    def ar_roots(self) -> ComplexArray:
        """The roots of φ(z), smallest modulus first, before anything cancels."""
        return self.ar_polynomial.roots

    @property
    def ma_roots(self) -> ComplexArray:
        """The roots of θ(z), smallest modulus first, before anything cancels."""
        return self.ma_polynomial.roots

    @property
    def intercept(self) -> float:
        """c = μφ(1) in φ(B)X_t = c + θ(B)Z_t."""
        return float(self.mean * self.ar_polynomial(1))

    @cached_property
    def _verdict(self) -> Verdict:
        return judge(self.ar_roots, self.ma_roots)

    def verdict(self) -> Verdict:
        """Which kind of solution the equation has, with the reasons in words."""
        return self._verdict

    @property
    def is_stationary(self) -> bool:
        """No AR root lies on the unit circle, once common factors cancel."""
        return self._verdict.stationary

    @property
    def is_causal(self) -> bool:
        """Every AR root lies outside the unit circle, once common factors cancel."""
        return self._verdict.causal

    @property
    def is_invertible(self) -> bool:
        """Every MA root lies outside the unit circle, once common factors cancel."""
        return self._verdict.invertible

    def reduced(self) -> Self:
        """The model with the common factors of φ(z) and θ(z) cancelled, and no trailing zeros."""
        common, ar, ma = split_common(self.ar_roots, self.ma_roots)
        if common.size:
            return self.from_roots(ar, ma, self.sigma2, self.mean)
        if (len(ar), len(ma)) == (self.p, self.q):
            return self
        return self.replace(phi=self.phi[: len(ar)], theta=self.theta[: len(ma)])

    def twin(self) -> Self:
        """The causal, invertible model with the same autocovariance.

        Each root z inside the circle moves to 1/z̄, and σ² is multiplied by |z|² for an AR root
        and divided by it for an MA root. An MA root on the circle has nowhere to go, and stays.

        >>> Equation(theta=[5]).twin()
        X[t] = Z[t] + 0.2 Z[t-1],  Z[t] ~ WN(0, 25)
        """
        model = self._stationary()
        ar, ma = inside_circle(model.ar_roots), inside_circle(model.ma_roots)
        if not ar.size and not ma.size:
            return model
        return self.from_roots(
            np.append(1 / ar.conj(), model.ar_roots[ar.size :]),
            np.append(1 / ma.conj(), model.ma_roots[ma.size :]),
            model.sigma2 * abs(ar.prod() / ma.prod()) ** 2,
            model.mean,
        ).reduced()

    def _stationary(self) -> Self:
        if not self.is_stationary:
            raise ValueError(f"The model has no stationary solution. {self._verdict.ar_reason}")
        return self.reduced()

    def _causal(self) -> Self:
        if self.is_stationary and not self.is_causal:
            advice = "See two_sided_psi(), or twin() for a causal model with the same ACVF."
            raise ValueError(f"The model is not causal. {self._verdict.ar_reason} {advice}")
        return self._stationary()

    def _invertible(self) -> Self:
        if not self.is_invertible:
            raise ValueError(f"The model is not invertible. {self._verdict.ma_reason}")
        return self.reduced()

    def psi(self, lags: int, d: int = 0, lag: Lag = 1) -> Array:
        """ψ₀, …, ψ_lags in X_t − μ = Σ ψ_j Z_{t−j}, from ψ(z) = θ(z)/φ(z). Needs causality.

        With AR roots on the unit circle, or for the series whose differences (1 − B^lag)^d X_t
        follow this model, the sum diverges, but ψ_j is still the effect of a shock j steps on.

        >>> Equation(theta=[-0.4]).psi(3, d=1)
        array([1. , 0.6, 0.6, 0.6])
        """
        m = self._causal() if inside_circle(self.ar_roots).size else self.reduced()
        return power_series(m.ma_polynomial, m.ar_polynomial * differencing(as_lags(d, lag)), lags)

    def pi(self, lags: int) -> Array:
        """π₀, …, π_lags in Z_t = Σ π_j (X_{t−j} − μ), from φ(z)/θ(z). Needs invertibility."""
        m = self._invertible()
        return power_series(m.ar_polynomial, m.ma_polynomial, lags)

    def two_sided_psi(self, lags: int) -> tuple[np.ndarray, Array]:
        """j = −lags, …, lags and the ψ_j of the stationary solution; j < 0 are future shocks."""
        m = self._stationary()
        k = inside_circle(m.ar_roots).size
        inner, outer = (LagPolynomial.from_roots(z).coefficients for z in np.split(m.ar_roots, [k]))
        weights = two_sided_series(m.ma_polynomial.coefficients, outer, inner, lags)
        return np.arange(-lags, lags + 1), weights

    def impulse_response(self, lags: int, size: float = 1.0) -> Array:
        """The effect on X_t, …, X_{t+lags} of one shock of this size at time t."""
        return as_number(size, "size") * self.psi(lags)

    def cumulative_response(self, lags: int, size: float = 1.0) -> Array:
        """ψ₀ + … + ψ_j for each j: the effect of raising every shock from time t on by `size`."""
        return self.impulse_response(lags, size).cumsum()

    @property
    def long_run_response(self) -> float:
        """Σ ψ_j = θ(1)/φ(1), the limit of the cumulative response."""
        m = self._causal()
        return float(m.ma_polynomial(1) / m.ar_polynomial(1))

    @property
    def ar_constant(self) -> float:
        """The constant −μφ(1)/θ(1) in the AR form Z_t = constant + Σ π_j X_{t−j}."""
        m = self._invertible()
        return float(-m.intercept / m.ma_polynomial(1)) + 0.0

    @property
    def memory(self) -> int:
        """A number of lags beyond which the ψ weights are lost in rounding error."""
        m = self._stationary()
        rate = np.abs(np.log(np.abs(m.ar_roots))).min(initial=np.inf)
        return int((35 + 3 * min(m.p, 10)) / rate) + m.p + m.q

    def _key(self) -> tuple[Any, ...]:
        return tuple(self.phi), tuple(self.theta), self.sigma2, self.mean

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Equation) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._key()  # a copy goes through __init__, and so stays read-only


Model = TypeVar("Model", bound=Equation)


def as_model(model: Any) -> Any:
    """The model itself, or a sentence for whoever passed a fit or a list in its place."""
    if not isinstance(model, Equation):
        raise ValueError(
            "model must be an ARMA, such as ARMA(phi=[0.8]) or the .model of a fit; "
            f"its type is {type(model).__name__}."
        )
    return model


def causal_form(model: Model) -> Model:
    """The model if it is causal as written, or else its twin, which has the same predictors."""
    inverse_roots = np.roots([1, *-as_model(model).phi])
    # Rounding can put a unit root just outside the circle. twin() then refuses the model.
    return model if (np.abs(inverse_roots) < 1 - TOLERANCE).all() else model.twin()
