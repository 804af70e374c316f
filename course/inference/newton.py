"""Gauss–Newton, Newton–Raphson and scoring: replace the criterion by a quadratic, and repeat.

Shumway & Stoffer, *Time Series Analysis and Its Applications*, section 3.6. These are the plain
textbook methods, for a series with mean zero, and a bad start misleads them as it should.
`course.fit` is the safeguarded way to the same estimates.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import (
    Array,
    as_coefficients,
    as_count,
    as_number,
    require_varying,
)
from course.base.limits import MAX_ORDER
from course.inference.derivatives import slopes
from course.inference.information import information_matrix
from course.inference.iterations import Ending, Iterations, Local, Stop, iterate
from course.inference.preliminary import hannan_rissanen
from course.inference.residuals import conditional_residuals, residual_slopes
from course.theory.likelihood import reduced_likelihood
from course.theory.model import ARMA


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
    return _search(GAUSS_NEWTON, x, order, start, max_steps, tolerance, halving)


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
    return _search(NEWTON_RAPHSON, x, order, start, max_steps, tolerance)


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
    return _search(SCORING, x, order, start, max_steps, tolerance)


def _linearised(x: Array, p: int, beta: Array) -> Local:
    """Gauss–Newton at β: the step solves D′D Δ = D′z."""
    phi, theta = np.split(beta, [p])
    z = conditional_residuals(x, phi, theta)
    D = residual_slopes(x, z, p, theta)
    ss = float(z @ z)
    curvature = D.T @ D
    if not (np.isfinite(ss) and np.isfinite(curvature).all()):
        ss = np.inf
    return Local(criterion=ss, ss=ss, downhill=D.T @ z, curvature=curvature)


def _expanded(x: Array, p: int, beta: Array, expected: bool) -> Local:
    """Newton–Raphson at β: the step solves H Δ = −g. Scoring takes the `expected` H."""

    def criterion(at: Array) -> float:
        return reduced_likelihood(ARMA(at[:p], at[p:]), x)[0]

    def gradient(at: Array) -> Array:
        return slopes(criterion, at)

    model = ARMA(beta[:p], beta[p:])
    if not (model.is_causal and model.is_invertible):
        k = len(beta)
        return Local(np.nan, np.nan, np.full(k, np.nan), np.full((k, k), np.nan))
    ell, ss = reduced_likelihood(model, x)
    hessian = 2 * information_matrix(model) if expected else slopes(gradient, beta)
    return Local(criterion=ell, ss=ss, downhill=-gradient(beta), curvature=hessian)


class Method(NamedTuple):
    """A search: what it knows at a point, and whether it minimises S_c or else ℓ."""

    title: str
    local: Callable[[Array, int, Array], Local]
    conditional: bool


GAUSS_NEWTON = Method("Gauss–Newton", _linearised, conditional=True)
NEWTON_RAPHSON = Method("Newton–Raphson", partial(_expanded, expected=False), conditional=False)
SCORING = Method("Scoring", partial(_expanded, expected=True), conditional=False)


def _search(
    method: Method,
    x: ArrayLike,
    order: tuple[int, int],
    start: ArrayLike | None,
    max_steps: int,
    tolerance: float,
    halving: bool = False,
) -> Iterations:
    """Run the search, and estimate σ² and the standard errors where it ends."""
    p, q = _as_order(order)
    series = timeline(x, None, at_least=2 * p + q + 1).values
    require_varying(series)
    beta = _as_start(start, series, p, q)
    if as_number(tolerance, "tolerance") <= 0:
        raise ValueError(f"tolerance must be positive, not {tolerance}.")
    max_steps = as_count(max_steps, "max_steps", 0, 10_000)

    local = partial(method.local, series, p)
    with np.errstate(all="ignore"):  # overflow is one of the ways in which a search ends
        path, found, ending = iterate(local, beta, max_steps, tolerance, halving)
    last = found[-1]

    n = len(series)
    sigma2 = last.ss / (n - 2 * p - q) if method.conditional else last.ss / n
    # A search that blew up, or a perfect fit, has no variance to report.
    model = ARMA(path[-1, :p], path[-1, p:], sigma2 if 0 < sigma2 < np.inf else series.var())

    se = np.full(p + q, np.nan)
    if ending is Ending.SETTLED:
        ending = _kind_of_rest(last, model)
    if ending is Ending.SETTLED:
        scale = sigma2 if method.conditional else 2 / n
        se = np.sqrt(scale * np.linalg.inv(last.curvature).diagonal())

    return Iterations(
        method=method.title,
        path=path,
        ss=np.array([point.ss for point in found]),
        criterion=np.array([point.criterion for point in found]),
        curvature=np.array([point.curvature for point in found]),
        model=model,
        se=se,
        stop=Stop(ending, len(path) - 1, model, tolerance, method.conditional),
    )


def _kind_of_rest(last: Local, model: ARMA) -> Ending:
    """A tiny step need not mean a minimum."""
    if np.linalg.eigvalsh(last.curvature).min() <= 0:
        return Ending.NO_MINIMUM
    return Ending.SETTLED if model.is_invertible else Ending.STUCK


def _as_order(order: tuple[int, int]) -> tuple[int, int]:
    if np.array(order, object).shape != (2,):
        raise ValueError(f"order must be (p, q), such as (0, 1), not {order!r}.")
    p, q = order
    p = as_count(p, "p", 0, MAX_ORDER)
    q = as_count(q, "q", 0, MAX_ORDER)
    if p == q == 0:
        raise ValueError("An ARMA(0, 0) has no coefficients to estimate.")
    return p, q


def _as_start(start: ArrayLike | None, x: Array, p: int, q: int) -> Array:
    if start is None:
        return hannan_rissanen(x, p, q, mean=False).coefficients
    beta = as_coefficients(start, "start")
    if len(beta) != p + q:
        raise ValueError(f"start must list the {p + q} values of φ and then θ; it has {len(beta)}.")
    return beta
