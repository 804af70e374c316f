"""The ARMA model: an equation, and the process that solves it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_coefficients
from course.theory.autocovariance import acvf_by_recursion, pacf
from course.theory.equation import Equation, as_model
from course.theory.forecast import Forecast, forecast
from course.theory.likelihood import loglik
from course.theory.simulation import Noise, simulate

__all__ = ["ARMA", "as_model"]


class ARMA(Equation):
    """φ(B)(X_t − μ) = θ(B)Z_t with Z_t ~ WN(0, σ²). A model cannot be changed once made.

    φ(z) = 1 − φ₁z − … − φ_p z^p and θ(z) = 1 + θ₁z + … + θ_q z^q. Arrays over lags start at
    lag 0, so that the index is the lag. The roots and the weights are in `Equation`.

    >>> m = ARMA(phi=[1.3, -0.4], theta=[0.4])
    >>> m
    X[t] = 1.3 X[t-1] - 0.4 X[t-2] + Z[t] + 0.4 Z[t-1],  Z[t] ~ WN(0, 1)
    >>> m.psi(2)
    array([1.  , 1.7 , 1.81])
    """

    def acvf(self, lags: int) -> Array:
        """The autocovariances γ(0), …, γ(lags). Needs stationarity only."""
        return acvf_by_recursion(self, lags)

    def acf(self, lags: int) -> Array:
        """The autocorrelations ρ(h) = γ(h)/γ(0) for h = 0, …, lags."""
        gamma = self.acvf(lags)
        return gamma / gamma[0]

    def pacf(self, lags: int) -> Array:
        """The partial autocorrelations 1, φ_11, φ_22, …, by Durbin–Levinson."""
        return pacf(self, lags)

    def spectrum(self, omega: ArrayLike) -> Array:
        """f(ω) = σ² |θ(e^{−iω})|² / (2π |φ(e^{−iω})|²), for ω in radians; γ(0) = ∫_{−π}^{π} f."""
        m = self._stationary()
        z = np.exp(-1j * as_coefficients(omega, "omega")).reshape(np.shape(omega))
        return m.sigma2 / (2 * np.pi) * np.abs(m.ma_polynomial(z) / m.ar_polynomial(z)) ** 2

    def simulate(
        self, n: int, seed: Any = None, *, noise: Noise = "gaussian", start: str = "stationary"
    ) -> Array:
        """A path X_1, …, X_n that is stationary from its first value, causal or not.

        One seed gives the same standardised shocks to every model. `noise` is "gaussian",
        "laplace", a function (rng, size) that draws values with mean 0 and variance 1 (all three
        are multiplied by σ), or the n shocks themselves, used as they are; earlier shocks are
        then drawn from among them. `start="zero"` instead runs the recursion forwards with no
        earlier shocks, which also works where no stationary solution exists.
        """
        return simulate(self, n, seed, noise, start)

    def loglik(self, x: ArrayLike) -> float:
        """The exact Gaussian log-likelihood of the series x under this model."""
        return loglik(self, x)

    def forecast(self, x: ArrayLike, steps: int = 1) -> Forecast:
        """The best linear forecasts of the next `steps` values of x, with their errors."""
        return forecast(self, x, steps)
