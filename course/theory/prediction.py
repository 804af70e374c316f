"""Best linear predictors: a finite past, the infinite one, and both sides."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_coefficients, as_count, as_number, as_series
from course.base.limits import MAX_EQUATIONS
from course.base.shown import Shown
from course.engine.kernels import convolve, toeplitz
from course.theory.model import ARMA, as_model, causal_and_invertible


@dataclass(frozen=True, repr=False, eq=False)
class Predictor(Shown):
    """P_n X_{n+h} = μ + Σ_j weights[j] (X_{n−j} − μ), and its mean squared error `mse`."""

    weights: Array
    mse: float

    def predict(self, x: ArrayLike, mean: float = 0.0) -> float:
        """Apply the weights to the latest values of `x`, which is in time order."""
        n = len(self.weights)
        mu = as_number(mean, "mean")
        latest_first = as_series(x, at_least=n)[::-1][:n]
        return float(mu + self.weights @ (latest_first - mu))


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
    n = as_count(n, "n", 1, MAX_EQUATIONS)
    h = as_count(h, "h", 1)
    if len(acvf) < n + h:
        raise ValueError(f"gamma has {len(acvf)} values and needs {n + h}: γ(0) to γ({n + h - 1}).")
    Gamma = toeplitz(acvf[:n])
    try:
        np.linalg.cholesky(Gamma)  # exists only if Γ_n is positive definite
        weights = np.linalg.solve(Gamma, acvf[h : h + n]).astype(float)
    except np.linalg.LinAlgError:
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
    lags = as_count(lags, "lags", 0, 100_000)
    h = as_count(h, "h", 1, 100_000)
    model = causal_and_invertible(model)
    psi = model.psi(h + lags)
    weights = convolve(psi[h:], model.pi(lags))[: lags + 1]
    return Predictor(weights, float(model.sigma2 * psi[:h] @ psi[:h]))


def interpolate(model: ARMA, x: ArrayLike) -> tuple[Array, Array]:
    """The best linear predictors of the gaps (NaN) of x from both sides, and their standard errors.

    With m for missing and o for observed, they are μ + Γ_mo Γ_oo⁻¹ (x_o − μ), and their errors
    have the covariance Γ_mm − Γ_mo Γ_oo⁻¹ Γ_om. `Fit.interpolate` does this for a long series.

    >>> interpolate(ARMA(phi=[0.5]), [2, np.nan, 3])[0]  # φ(2 + 3)/(1 + φ²)
    array([2.])
    """
    values = as_series(x, gaps="keep")
    n = as_count(len(values), "The length of the series", 1, MAX_EQUATIONS)
    Gamma = toeplitz(as_model(model).acvf(n - 1))
    missing = np.isnan(values)
    observed = ~missing
    Gamma_oo = Gamma[observed][:, observed]
    Gamma_om = Gamma[observed][:, missing]
    Gamma_mm = Gamma[missing][:, missing]
    weights = np.linalg.solve(Gamma_oo, Gamma_om).T
    predictions = model.mean + weights @ (values[observed] - model.mean)
    errors = Gamma_mm - weights @ Gamma_om
    return predictions, np.sqrt(errors.diagonal())
