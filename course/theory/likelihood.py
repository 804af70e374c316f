"""The exact Gaussian likelihood of an ARMA model.

The one-step prediction errors X_t − X̂_t of a Gaussian series are independent, with variances
σ²r_{t−1}, so the likelihood is a product of normal densities. The innovations algorithm gives both.
See Brockwell & Davis, *Introduction to Time Series and Forecasting*, section 5.2.
"""

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_series
from course.engine.banded import innovations_of
from course.theory.innovations import arma_innovations
from course.theory.model import ARMA, causal_form


def gaussian_loglik(errors: Array, variances: Array) -> float:
    """The log density of independent normal errors with mean 0 and these variances."""
    return float(-0.5 * np.sum(np.log(2 * np.pi * variances) + errors**2 / variances))


def innovations_loglik(model: ARMA, x: ArrayLike) -> float:
    """log L = −½ Σ [log(2πσ²r_{t−1}) + (X_t − X̂_t)²/(σ²r_{t−1})], by the innovations recursion.

    >>> from course import ARMA
    >>> round(innovations_loglik(ARMA(phi=[0.5]), [2, 3, 1]), 4)
    -6.5257
    """
    table = arma_innovations(model, x)
    return gaussian_loglik(table.x - table.predictions[:-1], model.sigma2 * table.r[:-1])


def reduced_likelihood(model: ARMA, x: ArrayLike) -> tuple[float, float]:
    """ℓ = log(S/n) + (1/n) Σ log r_{t−1}, and S = Σ (X_t − X̂_t)²/r_{t−1}.

    The best σ² is S/n, and there log L = −(n/2)(ℓ + 1 + log 2π). So the likelihood is greatest
    where ℓ is least, and ℓ does not depend on σ².
    """
    errors, r = prediction_errors(model, x)
    ss = float(np.sum(errors**2 / r))
    return float(np.log(ss / len(r)) + np.log(r).mean()), ss


def prediction_errors(model: ARMA, x: ArrayLike) -> tuple[Array, Array]:
    """X_t − X̂_t for t = 1, …, n, and r_0, …, r_{n−1}: `arma_innovations`' numbers, but fast.

    >>> from course import ARMA
    >>> prediction_errors(ARMA(phi=[0.5]), [2, 3, 1])
    (array([ 2. ,  2. , -0.5]), array([1.33333333, 1.        , 1.        ]))
    """
    causal = causal_form(model)
    centred = as_series(x) - model.mean
    (scaled,), r = innovations_of(causal.phi, causal.theta, centred[None])
    return scaled * np.sqrt(r), r * (causal.sigma2 / model.sigma2)


def loglik(model: ARMA, x: ArrayLike) -> float:
    """`innovations_loglik`, from the fast `prediction_errors`."""
    errors, r = prediction_errors(model, x)
    return gaussian_loglik(errors, model.sigma2 * r)
