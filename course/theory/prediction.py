"""Best linear predictors as weights on the past: a finite past, and the infinite one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, cho_factor, cho_solve, toeplitz

from course.checks import Array, as_coefficients, as_count, as_number, as_series
from course.display import ShownAsTable, Table, number
from course.theory.model import ARMA, causal_form

MAX_EQUATIONS = 5_000
"""The most prediction equations that are solved as one dense system."""


@dataclass(frozen=True, repr=False, eq=False)
class Predictor(ShownAsTable):
    """P_n X_{n+h} = μ + Σ_j weights[j] (X_{n−j} − μ), and its mean squared error `mse`."""

    weights: Array
    mse: float

    def predict(self, x: ArrayLike, mean: float = 0.0) -> float:
        """Apply the weights to the latest values of `x`, which is in time order."""
        n, mu = len(self.weights), as_number(mean, "mean")
        return float(mu + self.weights @ (as_series(x, at_least=n)[::-1][:n] - mu))

    def table(self) -> Table:
        """The weights, the latest observation first."""
        names = [f"X[n-{j}]" if j else "X[n]" for j in range(len(self.weights))]
        notes = [f"mean squared error {number(self.mse, 5)}"]
        return Table({"on": names, "weight": self.weights}, digits=4, notes=notes)


def best_linear_predictor(gamma: ArrayLike, n: int, h: int = 1) -> Predictor:
    """Solve the prediction equations Γ_n a = (γ(h), …, γ(h+n−1))′ for X_{n+h} given X_n, …, X_1.

    `gamma` holds γ(0), …, γ(n+h−1) at least. The mean squared error is γ(0) − a′Γ_n a.

    >>> best_linear_predictor([1.25, 0.5, 0], n=2)  # an MA(1) with θ = 0.5
    on       weight
    X[n]     0.4762
    X[n-1]  -0.1905
    mean squared error 1.0119
    """
    acvf = as_coefficients(gamma, "gamma")
    n, h = as_count(n, "n", 1, MAX_EQUATIONS), as_count(h, "h", 1)
    if len(acvf) < n + h:
        raise ValueError(f"gamma has {len(acvf)} values and needs {n + h}: γ(0) to γ({n + h - 1}).")
    try:
        weights = cho_solve(cho_factor(toeplitz(acvf[:n])), acvf[h : h + n])
    except LinAlgError:
        raise ValueError(f"Γ_{n} is not positive definite, so it cannot be inverted.") from None
    mse = float(acvf[0] - weights @ acvf[h : h + n])
    if mse < -1e-9 * acvf[0]:
        raise ValueError("gamma is no autocovariance function: it gives a negative squared error.")
    return Predictor(weights, max(mse, 0.0))


def infinite_past_predictor(model: ARMA, lags: int, h: int = 1) -> Predictor:
    """The weights on X_n, …, X_{n−lags} of the predictor of X_{n+h} from the infinite past.

    That predictor is Σ_k ψ_{h+k} Z_{n−k} with Z = π(B)X, so weight j is Σ_{k≤j} ψ_{h+k} π_{j−k},
    and its mean squared error is σ² Σ_{j<h} ψ_j². The model must be causal and invertible.

    >>> infinite_past_predictor(ARMA(theta=[0.5]), lags=2).weights
    array([ 0.5  , -0.25 ,  0.125])
    """
    lags, h = as_count(lags, "lags", 0, 100_000), as_count(h, "h", 1, 100_000)
    causal_form(model)  # says why, if it is no stationary ARMA
    psi = model.psi(h + lags)
    weights = np.convolve(psi[h:], model.pi(lags))[: lags + 1]
    return Predictor(weights, float(model.sigma2 * psi[:h] @ psi[:h]))
