"""Gauss–Newton, Newton–Raphson and scoring: replace the criterion by a quadratic, and repeat.

Shumway & Stoffer, *Time Series Analysis and Its Applications*, section 3.6. These are the plain
textbook methods, for a series with mean zero, and a bad start misleads them as it should.
`course.fit` is the safeguarded way to the same estimates.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import (
    Array,
    as_coefficients,
    as_count,
    as_number,
    as_series,
    require_varying,
)
from course.display.cautions import ending_in_words
from course.inference.information import information_matrix
from course.inference.iterations import Iterations, Local, iterate
from course.inference.preliminary import hannan_rissanen
from course.inference.residuals import conditional_residuals, residual_slopes
from course.theory.likelihood import reduced_likelihood
from course.theory.model import ARMA

MAX_ORDER = 30
"""The largest p and the largest q."""


def gauss_newton(
    x: ArrayLike,
    order: tuple[int, int],
    start: ArrayLike | None = None,
    *,
    max_steps: int = 50,
    tolerance: float = 1e-6,
    halving: bool = False,
) -> Iterations:
    """Minimise the conditional sum of squares S_c = Σ z_t² of a zero-mean ARMA(p, q).

    Each step regresses the residuals z on D = −∂z/∂β and adds the slopes to β:
    β ← β + (D′D)⁻¹D′z. `start` lists φ₁, …, φ_p, θ₁, …, θ_q, and is the Hannan–Rissanen estimate
    by default. The search ends when no coefficient moves by `tolerance`. With `halving`, a step
    that raises S_c is halved until it does not. `curvature[j]` is D′D, σ̂² is S_c/(n − 2p − q),
    and `se` comes from σ̂²(D′D)⁻¹.

    >>> gauss_newton([1, 2, 1, -1], order=(1, 0), start=[0.0])
    Gauss–Newton
    j      φ₁     S_c
    0  0.0000  6.0000
    1  0.5000  4.5000
    2  0.5000  4.5000
    Converged: step 2 moved no coefficient by as much as 1e-06.
    """
    return _search("Gauss–Newton", _linearised, x, order, start, max_steps, tolerance, halving)


def newton_raphson(
    x: ArrayLike,
    order: tuple[int, int],
    start: ArrayLike | None = None,
    *,
    max_steps: int = 50,
    tolerance: float = 1e-6,
) -> Iterations:
    """Maximise the exact Gaussian likelihood of a zero-mean ARMA(p, q): β ← β − H⁻¹g.

    g and H are the gradient and the Hessian, by central differences, of the criterion
    ℓ(β) = log(S/n) + (1/n) Σ log r_{t−1}, where S is the unconditional sum of squares.
    `curvature[j]` is H, σ̂² is S/n, and `se` comes from 2H⁻¹/n. The arguments are those of
    `gauss_newton`.

    >>> x = ARMA(theta=[0.5]).simulate(2000, seed=1)
    >>> newton_raphson(x, order=(0, 1), start=[0.3]).model.theta.round(1)
    array([0.5])
    """
    local = partial(_expanded, expected=False)
    return _search("Newton–Raphson", local, x, order, start, max_steps, tolerance)


def scoring(
    x: ArrayLike,
    order: tuple[int, int],
    start: ArrayLike | None = None,
    *,
    max_steps: int = 50,
    tolerance: float = 1e-6,
) -> Iterations:
    """`newton_raphson` with the Hessian replaced by its large-sample expectation 2Γ_{p,q}.

    >>> x = ARMA(theta=[0.5]).simulate(2000, seed=1)
    >>> scoring(x, order=(0, 1), start=[0.3]).model.theta.round(1)
    array([0.5])
    """
    local = partial(_expanded, expected=True)
    return _search("Scoring", local, x, order, start, max_steps, tolerance)


def _linearised(x: Array, p: int, beta: Array) -> Local:
    z = conditional_residuals(x, beta[:p], beta[p:])
    d = residual_slopes(x, z, p, beta[p:])
    curvature = d.T @ d
    ss = float(z @ z) if np.isfinite(curvature).all() and np.isfinite(z @ z) else np.inf
    return Local(ss, ss, d.T @ z, curvature)


def _expanded(x: Array, p: int, beta: Array, expected: bool) -> Local:
    def gradient(at: Array) -> Array:
        return _slopes(lambda b: reduced_likelihood(ARMA(b[:p], b[p:]), x)[0], at)

    model = ARMA(beta[:p], beta[p:])
    if not (model.is_causal and model.is_invertible):
        return Local(np.nan, np.nan, beta * np.nan, np.outer(beta, beta) * np.nan)
    hessian = 2 * information_matrix(model) if expected else _slopes(gradient, beta)
    return Local(*reduced_likelihood(model, x), -gradient(beta), hessian)


def _slopes(f: Callable[[Array], Array | float], at: Array, h: float = 2e-5) -> Array:
    return np.array([(f(at + e) - f(at - e)) / (2 * h) for e in h * np.eye(len(at))])


def _search(
    method: str,
    local: Callable[[Array, int, Array], Local],
    x: ArrayLike,
    order: tuple[int, int],
    start: ArrayLike | None,
    max_steps: int,
    tolerance: float,
    halving: bool = False,
) -> Iterations:
    """Check the arguments, run the search, and put the result together."""
    if np.array(order, object).shape != (2,):
        raise ValueError(f"order must be (p, q), such as (0, 1), not {order!r}.")
    p, q = (as_count(k, name, 0, MAX_ORDER) for k, name in zip(order, "pq", strict=True))
    if not p + q:
        raise ValueError("An ARMA(0, 0) has no coefficients to estimate.")
    series = as_series(x, at_least=2 * p + q + 1)
    require_varying(series)
    if start is None:
        start = hannan_rissanen(series, p, q, mean=False).coefficients
    beta = as_coefficients(start, "start")
    if len(beta) != p + q:
        raise ValueError(f"start must list the {p + q} values of φ and then θ; it has {len(beta)}.")
    if as_number(tolerance, "tolerance") <= 0:
        raise ValueError(f"tolerance must be positive, not {tolerance}.")
    max_steps = as_count(max_steps, "max_steps", 0, 10_000)

    with np.errstate(all="ignore"):  # overflow is one of the ways in which a search ends
        path, found, ending = iterate(
            partial(local, series, p), beta, max_steps, tolerance, halving
        )
    criterion, ss, _, curvature = map(np.array, zip(*found, strict=True))
    conditional, n = method == "Gauss–Newton", len(series)
    sigma2 = ss[-1] / (n - 2 * p - q if conditional else n)
    # A search that blew up, or a perfect fit, has no variance to report.
    model = ARMA(path[-1, :p], path[-1, p:], sigma2 if 0 < sigma2 < np.inf else series.var())
    if ending == "settled" and np.linalg.eigvalsh(curvature[-1]).min() <= 0:
        ending = "no minimum"
    if ending == "settled" and not model.is_invertible:
        ending = "stuck"
    converged, se = ending == "settled", np.full(p + q, np.nan)
    if converged:
        se = np.sqrt(np.diag(np.linalg.inv(curvature[-1])) * (sigma2 if conditional else 2 / n))
    message = ending_in_words(ending, model, len(path) - 1, tolerance, conditional)
    return Iterations(method, path, ss, criterion, curvature, model, se, converged, message)
