"""What several bundled sheets share: models with round coefficients, and equations."""

from collections.abc import Sequence

import numpy as np

from course import ARMA
from course.base.checks import Array
from course.homework import tex
from course.theory.weights import power_series


def factored(ar: Sequence[float], ma: Sequence[float] = (), sigma2: float = 1.0) -> ARMA:
    """The model Π(1 − aB)X_t = Π(1 − bB)Z_t, from its inverse roots a in `ar` and b in `ma`.

    >>> factored([0.8, 0.5], [-0.4])
    X[t] = 1.3 X[t-1] - 0.4 X[t-2] + Z[t] + 0.4 Z[t-1],  Z[t] ~ WN(0, 1)
    """
    phi, theta = (np.round(np.atleast_1d(np.poly(inverses))[1:], 10) for inverses in (ar, ma))
    return ARMA(-phi, theta, sigma2)


def with_noise(model: ARMA) -> str:
    """The equation in intercept form, and the variance of the shocks, in LaTeX."""
    equation = tex.equation(model.phi, model.theta, model.intercept)
    return rf"{equation}, \qquad Z_t \sim \mathrm{{WN}}(0, {tex.value(model.sigma2)})"


def ar2_acf(phi: Array, lags: int) -> Array:
    """What the Yule–Walker equations of an AR(2) give for ρ(0), ρ(1), …, causal or not."""
    a, b = np.append(phi, [0, 0])[:2]
    return power_series([1, a / (1 - b) - a], [1, -a, -b], lags)


def rmse(errors: Array) -> float:
    """The root of the mean squared error."""
    return float(np.sqrt(np.mean(errors**2)))
