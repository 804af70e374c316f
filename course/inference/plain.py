"""Maximum likelihood, its profiles and generalised least squares: `fit`, as on paper."""

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_series
from course.base.design import Regressors
from course.base.limits import MAX_EQUATIONS
from course.engine.kernels import toeplitz
from course.engine.minimise import nelder_mead
from course.inference.estimate import Estimate, centred
from course.theory.likelihood import reduced_likelihood
from course.theory.model import ARMA, as_model


def maximum_likelihood(x: ArrayLike, p: int, q: int, *, mean: bool = True) -> Estimate:
    """Minimise ℓ = log(S/n) + (1/n) Σ log r_{t−1} over φ, θ and μ, and then set σ̂² = S/n.

    Nelder and Mead's simplex walks downhill from white noise, among the causal and invertible
    models. It stops on the first peak of the likelihood that it meets, where `fit` looks further.

    >>> from course import data
    >>> maximum_likelihood(data.lake_huron(), 1, 1).coefficients.round(3)
    array([0.745, 0.321])
    """
    p = as_count(p, "p", 0, 5)
    q = as_count(q, "q", 0, 5)
    y, average = centred(x, p, q, mean)

    def model_at(point: Array) -> ARMA:
        # The last coordinate is μ − x̄ in standard deviations, so that all are of one size.
        shift = point[-1] * y.std() if mean else 0.0
        return ARMA(point[:p], point[p:-1], mean=shift)

    found = nelder_mead(lambda point: _criterion(model_at(point), y), np.zeros(p + q + 1))
    model = model_at(found.point)
    _, S = reduced_likelihood(model, y)
    model = model.replace(sigma2=S / len(y), mean=average + model.mean)
    notes = () if found.converged else ("The search did not converge.",)
    return Estimate(model, "maximum likelihood", len(y), None, notes)


def _criterion(model: ARMA, y: Array) -> float:
    """ℓ for a causal, invertible model, and a wall of ∞ around those."""
    roots = np.append(model.ar_roots, model.ma_roots)
    if (np.abs(roots) <= 1 + 1e-6).any():
        return np.inf
    return reduced_likelihood(model, y)[0]


def profile_loglik(start: ARMA, x: ArrayLike, i: int, *, mean: bool = True) -> float:
    """The greatest log L while entry i of (φ₁, …, φ_p, θ₁, …, θ_q) keeps its value in `start`.

    The other coefficients and μ walk downhill from there, and σ² is S/n. `Fit.profile` gives
    the same for a whole range of values.

    >>> from course import data
    >>> round(profile_loglik(ARMA([0.745], [0.1]), data.lake_huron(), 0), 2)  # φ̂ is 0.745
    -103.25
    """
    p, q = as_model(start).p, start.q
    y, _ = centred(x, p, q, mean)
    whole = np.concatenate([start.phi, start.theta, [0.0]])
    held = whole[as_count(i, "i", 0, p + q - 1)]

    def criterion(others: Array) -> float:
        point = np.insert(others, i, held)
        shift = point[-1] * y.std() if mean else 0.0
        return _criterion(ARMA(point[:p], point[p:-1], mean=shift), y)

    ell = nelder_mead(criterion, np.delete(whole, i)).value
    return float(-len(y) / 2 * (ell + 1 + np.log(2 * np.pi)))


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
    L = np.linalg.cholesky(toeplitz(as_model(model).acvf(n - 1)))
    y = np.linalg.solve(L, values)
    R = np.linalg.solve(L, Regressors.of(regressors, x).values.T)
    in_like_units = R / np.abs(R).max(axis=0, initial=1e-300)
    if np.linalg.matrix_rank(in_like_units) < R.shape[1]:
        raise ValueError("The regressors are collinear, so β is not determined. Leave one out.")
    covariance = np.linalg.inv(R.T @ R)
    return covariance @ R.T @ y, covariance
