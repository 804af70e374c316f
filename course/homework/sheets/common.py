"""What several bundled sheets share: models with round coefficients, and equations."""

import ast
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from course import ARMA
from course.base.checks import Array
from course.homework import Convention, Mistake, mistakes, tex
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


def advice(sheet: str) -> dict[str, Mistake]:
    """By name, the classic mistakes and those that a bundled sheet writes out.

    No bundled sheet needs this. A teacher's copy of one from version 1.0 does.
    """
    found = [value for value in vars(mistakes).values() if isinstance(value, Mistake)]
    kinds = {"Mistake": Mistake, "Convention": Convention}
    files = {path.stem: path for path in Path(__file__).parent.glob("sheet_*.py")}
    source = files[sheet].read_text(encoding="utf-8") if sheet in files else ""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name(kind), [ast.Constant(str(name)), ast.Constant(str(text))]):
                found += [kinds[kind](name, text)] if kind in kinds else []
    return {mistake.name: mistake for mistake in found}
