"""Maximum likelihood and generalised least squares with nothing tuned: `fit`, as on paper."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import toeplitz
from scipy.optimize import minimize

from course.base.checks import Array, as_count, as_series
from course.fitting.design import Regressors
from course.inference.estimate import Estimate, centred
from course.theory.likelihood import reduced_likelihood
from course.theory.model import ARMA, as_model
from course.theory.prediction import MAX_EQUATIONS


def maximum_likelihood(x: ArrayLike, p: int, q: int, *, mean: bool = True) -> Estimate:
    """Minimise ℓ = log(S/n) + (1/n) Σ log r_{t−1} over φ, θ and μ, and then set σ̂² = S/n.

    Nelder and Mead's simplex walks downhill from white noise, among the causal and invertible
    models. It stops on the first peak of the likelihood that it meets, where `fit` looks further.

    >>> from course import data
    >>> maximum_likelihood(data.lake_huron(), 1, 1).coefficients.round(3)
    array([0.745, 0.321])
    """
    y, average = centred(x, as_count(p, "p", 0, 5), as_count(q, "q", 0, 5), mean)

    def model(b: Array) -> ARMA:
        return ARMA(b[:p], b[p:-1], mean=b[-1] * y.std() * mean)

    def criterion(b: Array) -> float:
        m = model(b)
        allowed = (np.abs(np.append(m.ar_roots, m.ma_roots)) > 1 + 1e-6).all()
        return reduced_likelihood(m, y)[0] if allowed else np.inf

    simplex = 0.2 * np.eye(p + q + 2, p + q + 1, -1)
    options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-12, "maxfev": 5000}
    found = minimize(criterion, simplex[0], method="Nelder-Mead", options=options)
    m, notes = model(found.x), () if found.success else ("The search did not converge.",)
    m = m.replace(sigma2=reduced_likelihood(m, y)[1] / len(y), mean=average + m.mean)
    return Estimate(m, "maximum likelihood", len(y), None, notes)


def generalised_least_squares(
    model: ARMA, x: ArrayLike, regressors: ArrayLike
) -> tuple[Array, Array]:
    """β̂ = (R′Γ⁻¹R)⁻¹R′Γ⁻¹x and its covariance (R′Γ⁻¹R)⁻¹, for errors from a known model.

    With Γ = LL′, it is least squares on the whitened L⁻¹x and L⁻¹R. No constant is added to R.

    >>> generalised_least_squares(ARMA(phi=[0.5]), [1, 4, 1], [1, 1, 1])[0]  # the ends count double
    array([1.6])
    """
    values = as_series(x)
    n = as_count(len(values), "The length of the series", 1, MAX_EQUATIONS)
    root = np.linalg.cholesky(toeplitz(as_model(model).acvf(n - 1)))
    y, r = (np.linalg.solve(root, a) for a in (values, Regressors.of(regressors, x).values.T))
    if np.linalg.matrix_rank(r / np.abs(r).max(axis=0, initial=1e-300)) < r.shape[1]:
        raise ValueError("The regressors are collinear, so β is not determined. Leave one out.")
    covariance = np.linalg.inv(r.T @ r)
    return covariance @ r.T @ y, covariance
