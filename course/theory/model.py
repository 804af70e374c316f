"""The ARMA model: its equation, its roots, its weights, and the process that solves it.

What algebra alone gives is here. Each later topic has a file of functions of a model, such as
`autocovariance.py`, and the method of the same name imports its function from there.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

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
from course.base.limits import MAX_DEGREE
from course.base.shown import Typeset
from course.theory.existence import Verdict, judge
from course.theory.polynomial import LagPolynomial, differencing
from course.theory.roots import TOLERANCE, inside_circle, split_at_circle, split_common
from course.theory.weights import power_series, two_sided_series

if TYPE_CHECKING:
    from course.theory.forecast import Forecast
    from course.theory.simulation import Noise


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ARMA(Typeset):
    """φ(B)(X_t − μ) = θ(B)Z_t with Z_t ~ WN(0, σ²). A model cannot be changed once made.

    φ(z) = 1 − φ₁z − … − φ_p z^p and θ(z) = 1 + θ₁z + … + θ_q z^q. Arrays over lags start at
    lag 0, so that the index is the lag.

    >>> m = ARMA(phi=[1.3, -0.4], theta=[0.4])
    >>> m
    X[t] = 1.3 X[t-1] - 0.4 X[t-2] + Z[t] + 0.4 Z[t-1],  Z[t] ~ WN(0, 1)
    >>> m.psi(2)
    array([1.  , 1.7 , 1.81])
    """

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
        >>> ARMA.from_polynomials(ma=(1 + 0.5 * B) * (1 + 0.4 * B**3)).theta
        array([0.5, 0. , 0.4, 0.2])
        """
        ar = as_coefficients(ar, "A polynomial")
        ma = as_coefficients(ma, "A polynomial")
        if list(ar[:1]) != [1] or list(ma[:1]) != [1]:
            raise ValueError("Both polynomials must begin with 1, as 1 - 0.5 * B or [1, -0.5] do.")
        return cls(-ar[1:], ma[1:], sigma2, mean)

    @classmethod
    def from_intercept(
        cls, phi: ArrayLike = (), theta: ArrayLike = (), intercept: float = 0, sigma2: float = 1.0
    ) -> Self:
        """The model φ(B)X_t = c + θ(B)Z_t with intercept c. Its mean is c/φ(1)."""
        model = cls(phi, theta, sigma2)
        c = as_number(intercept, "intercept")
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

    # Polynomials and roots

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

        >>> ARMA(theta=[5]).twin()
        X[t] = Z[t] + 0.2 Z[t-1],  Z[t] ~ WN(0, 25)
        """
        model = self._stationary()
        ar_inside, ar_rest = split_at_circle(model.ar_roots)
        ma_inside, ma_rest = split_at_circle(model.ma_roots)
        if not ar_inside.size and not ma_inside.size:
            return model
        ar = np.append(1 / ar_inside.conj(), ar_rest)
        ma = np.append(1 / ma_inside.conj(), ma_rest)
        sigma2 = model.sigma2 * abs(ar_inside.prod() / ma_inside.prod()) ** 2
        return self.from_roots(ar, ma, sigma2, model.mean).reduced()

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

    # Weights

    def psi(self, lags: int, d: int = 0, lag: Lag = 1) -> Array:
        """ψ₀, …, ψ_lags in X_t − μ = Σ ψ_j Z_{t−j}, from ψ(z) = θ(z)/φ(z). Needs causality.

        With AR roots on the unit circle, or for the series whose differences (1 − B^lag)^d X_t
        follow this model, the sum diverges, but ψ_j is still the effect of a shock j steps on.

        >>> ARMA(theta=[-0.4]).psi(3, d=1)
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
        inside, outside = split_at_circle(m.ar_roots)
        inner = LagPolynomial.from_roots(inside).coefficients
        outer = LagPolynomial.from_roots(outside).coefficients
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
        # The weights fade like e^(−rate·j), and e⁻³⁵ is rounding error. Repeated roots take longer.
        rate = np.abs(np.log(np.abs(m.ar_roots))).min(initial=np.inf)
        return int((35 + 3 * min(m.p, 10)) / rate) + m.p + m.q

    # The process that solves the equation

    def acvf(self, lags: int) -> Array:
        """The autocovariances γ(0), …, γ(lags). Needs stationarity only."""
        from course.theory.autocovariance import acvf_by_recursion

        return acvf_by_recursion(self, lags)

    def acf(self, lags: int) -> Array:
        """The autocorrelations ρ(h) = γ(h)/γ(0) for h = 0, …, lags."""
        gamma = self.acvf(lags)
        return gamma / gamma[0]

    def pacf(self, lags: int) -> Array:
        """The partial autocorrelations 1, φ_11, φ_22, …, by Durbin–Levinson."""
        from course.theory.autocovariance import pacf

        return pacf(self, lags)

    def spectrum(self, omega: ArrayLike) -> Array:
        """f(ω) = σ² |θ(e^{−iω})|² / (2π |φ(e^{−iω})|²), for ω in radians; γ(0) = ∫_{−π}^{π} f."""
        m = self._stationary()
        z = np.exp(-1j * as_coefficients(omega, "omega")).reshape(np.shape(omega))
        return m.sigma2 / (2 * np.pi) * np.abs(m.ma_polynomial(z) / m.ar_polynomial(z)) ** 2

    def simulate(
        self, n: int, seed: Any = None, *, noise: "Noise" = "gaussian", start: str = "stationary"
    ) -> Array:
        """A path X_1, …, X_n that is stationary from its first value, causal or not.

        One seed gives the same standardised shocks to every model. `noise` is "gaussian",
        "laplace", a function (rng, size) that draws values with mean 0 and variance 1 (all three
        are multiplied by σ), or the n shocks themselves, used as they are; earlier shocks are
        then drawn from among them. `start="zero"` instead runs the recursion forwards with no
        earlier shocks, which also works where no stationary solution exists.
        """
        from course.theory.simulation import simulate

        return simulate(self, n, seed, noise, start)

    def loglik(self, x: ArrayLike) -> float:
        """The exact Gaussian log-likelihood of the series x under this model."""
        from course.theory.likelihood import loglik

        return loglik(self, x)

    def forecast(self, x: ArrayLike, steps: int = 1) -> "Forecast":
        """The best linear forecasts of the next `steps` values of x, with their errors."""
        from course.theory.forecast import forecast

        return forecast(self, x, steps)

    # A model is a value: equal to its copies, and fit to be a key

    def _key(self) -> tuple[Any, ...]:
        return tuple(self.phi), tuple(self.theta), self.sigma2, self.mean

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ARMA) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._key()  # a copy goes through __init__, and so stays read-only


def as_model(model: object) -> ARMA:
    """The model itself, or a sentence for whoever passed a fit or a list in its place."""
    if not isinstance(model, ARMA):
        raise ValueError(
            "model must be an ARMA, such as ARMA(phi=[0.8]) or the .model of a fit; "
            f"its type is {type(model).__name__}."
        )
    return model


def causal_form(model: ARMA) -> ARMA:
    """The model if it is causal as written, or else its twin, which has the same predictors."""
    inverse_roots = np.roots([1, *-as_model(model).phi])
    # Rounding can put a unit root just outside the circle. twin() then refuses the model.
    return model if (np.abs(inverse_roots) < 1 - TOLERANCE).all() else model.twin()


def causal_and_invertible(model: ARMA) -> ARMA:
    """The model without common factors, or the reason why it lacks ψ or π weights."""
    return as_model(model)._stationary()._invertible()._causal()
