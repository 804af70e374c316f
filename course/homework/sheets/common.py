"""What several bundled sheets share: models with round coefficients, equations, and advice."""

import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from course import ARMA
from course.base.checks import Array
from course.homework import Convention, Mistake, tex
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


@cache
def _wording() -> dict[str, dict[str, dict[str, str]]]:
    return tomllib.loads(Path(__file__).with_name("advice.toml").read_text(encoding="utf-8"))


def advice(sheet: str) -> dict[str, Mistake]:
    """By name, the mistakes and conventions that advice.toml has for a sheet."""
    return {
        name: kind(name, text)
        for section in ("shared", sheet)
        for table, kind in (("mistakes", Mistake), ("conventions", Convention))
        for name, text in _wording().get(section, {}).get(table, {}).items()
    }
