"""Whole families of wrong methods, for an answer's `added`: an exercise solves each of them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from course import ARMA, Estimate, burg, fit, sample_acvf, yule_walker, yule_walker_from_moments
from course.base.checks import Array
from course.homework import mistakes
from course.homework.mistakes import Convention, Mistake

Slips = Iterator[tuple[Mistake, Any]]

SIDES = np.array([-1.96, 1.96])

ADJUSTED = Convention(
    "the divisor n − h",
    "statsmodels' yule_walker divides the sum at lag h by n − h, unless you give it "
    'method="mle". This course divides by n.',
)
R_VARIANCE = Convention(
    "R's corrected σ²", "R's ar multiplies the variance by n/(n − p − 1). This course does not."
)
LEAST_SQUARES = Convention(
    "least squares",
    "statsmodels' AutoReg and R's ar.ols regress on the past values. Here, match the "
    "autocovariances.",
)
LIKELIHOOD = Convention(
    "maximum likelihood",
    "That is what fit, R's arima and statsmodels' ARIMA do by default. The question asks for "
    "another estimator.",
)
BURG = Convention("Burg's estimate", "Here, match the autocovariances.")


def _coefficients(phi: Array, theta: Array) -> list[tuple[Mistake, Array, Array]]:
    """φ and θ as each misreading has them."""
    mixed = len(phi) > 0 and len(theta) > 0
    readings = [
        (len(phi), mistakes.AR_SIGN, -phi, theta),
        (len(theta), mistakes.MA_SIGN, phi, -theta),
        (mixed, mistakes.BOTH_SIGNS, -phi, -theta),
        (mixed, mistakes.MA_LOST, phi, theta[:0]),
        (mixed, mistakes.AR_LOST, phi[:0], theta),
        (True, mistakes.PARTS_EXCHANGED, theta, phi),
        (max(len(phi), len(theta)) > 1, mistakes.REVERSED, phi[::-1], theta[::-1]),
        (len(phi) > 1, mistakes.LAST_LOST, phi[:-1], theta),
        (len(theta) > 1, mistakes.LAST_LOST, phi, theta[:-1]),
    ]
    return [(mistake, a, b) for applies, mistake, a, b in readings if applies]


def _same(a: Any, b: Any) -> bool:
    return a == b if isinstance(a, ARMA) else np.shape(a) == np.shape(b) and np.allclose(a, b)


def misread(
    model: ARMA, solve: Callable[[ARMA], Any], more: Mapping[Mistake, Any] | None = None
) -> Slips:
    """`more`, then what `solve` gives for each misreading of the model that changes the answer.

    >>> wrong = dict(misread(ARMA([0.5], sigma2=9), lambda m: m.acvf(0)))
    >>> wrong[mistakes.SD_FOR_VARIANCE], mistakes.AR_SIGN in wrong
    (array([4.]), False)
    """
    yield from (more or {}).items()
    readings = [
        (m, model.replace(phi=a, theta=b)) for m, a, b in _coefficients(model.phi, model.theta)
    ]
    readings += [
        (mistakes.FORGOTTEN_SIGMA2, model.replace(sigma2=1)),
        (mistakes.SD_FOR_VARIANCE, model.replace(sigma2=model.sigma2**0.5)),
        (mistakes.VARIANCE_SQUARED, model.replace(sigma2=model.sigma2**2)),
        (mistakes.FORGOTTEN_MEAN, model.replace(mean=0)),
        (mistakes.INTERCEPT_FOR_MEAN, model.replace(mean=model.intercept)),
    ]
    right = solve(model)
    for mistake, other in readings:
        with suppress(ArithmeticError, ValueError):  # A misread model need not be causal.
            if other != model and not _same(value := solve(other), right):
                yield mistake, value


def miswritten(model: ARMA, more: Mapping[Mistake, Any] | None = None) -> Slips:
    """`more`, then the slips in writing a model down."""
    leading = Mistake("the leading 1 listed", "phi and theta start at lag 1.")
    with_one = model.replace(phi=np.append(1, -model.phi), theta=np.append(1, model.theta))
    return misread(model, lambda m: m, {**(more or {}), leading: with_one})


def misread_arguments(right: Callable[..., Any]) -> dict[Mistake, Callable[..., Any]]:
    """The misreadings, for a function whose first two arguments are the arrays φ and θ."""
    return {
        mistakes.AR_SIGN: lambda phi, theta, *rest: right(-phi, theta, *rest),
        mistakes.MA_SIGN: lambda phi, theta, *rest: right(phi, -theta, *rest),
        mistakes.BOTH_SIGNS: lambda phi, theta, *rest: right(-phi, -theta, *rest),
        mistakes.MA_LOST: lambda phi, theta, *rest: right(phi, theta[:0], *rest),
        mistakes.AR_LOST: lambda phi, theta, *rest: right(phi[:0], theta, *rest),
        mistakes.REVERSED: lambda phi, theta, *rest: right(phi[::-1], theta[::-1], *rest),
        mistakes.LAST_LOST: lambda phi, theta, *rest: right(phi[:-1], theta[:-1], *rest),
    }


def interval(centre: float, se: float) -> dict[Mistake, Array]:
    """The slips in centre ± 1.96 se."""
    reaches = {
        mistakes.VARIANCE_FOR_SD: 1.96 * se**2,
        mistakes.ONE_STANDARD_ERROR: se,
        mistakes.ONE_SIDED: 1.645 * se,
        mistakes.TWO_SDS: 2 * se,
    }
    return {mistake: centre + np.array([-reach, reach]) for mistake, reach in reaches.items()}


def adjusted_yule_walker(x: Array, p: int) -> Estimate:
    """Yule–Walker with the divisor n − h, as statsmodels has it by default."""
    n = len(x)
    gamma = sample_acvf(x, p) * n / (n - np.arange(p + 1))
    return yule_walker_from_moments(gamma, n)


def regression(x: Array, p: int) -> tuple[ARMA, Array]:
    """The AR(p) from a regression on a constant and the past values, and its residuals."""
    design = np.column_stack([np.ones(len(x) - p), *(x[p - j : -j] for j in range(1, p + 1))])
    beta = np.linalg.lstsq(design, x[p:])[0]
    residuals = x[p:] - design @ beta
    return ARMA.from_intercept(beta[1:], (), beta[0], np.mean(residuals**2)), residuals


def other_estimators(
    x: Array, p: int, solve: Callable[[ARMA], Any], more: Mapping[Mistake, Any] | None = None
) -> Slips:
    """`more`, then `solve` of the AR(p) that other programs give in place of Yule–Walker's."""

    def adjusted() -> ARMA:
        return adjusted_yule_walker(x, p).model.replace(mean=x.mean())

    def rescaled(model: ARMA, power: float = 1, factor: float = 1) -> ARMA:
        return model.replace(sigma2=model.sigma2**power * factor)

    yield from (more or {}).items()
    yield ADJUSTED, lambda: solve(adjusted())
    yield ADJUSTED, lambda: solve(rescaled(adjusted(), 0.5))  # It returns σ.
    factor = len(x) / (len(x) - p - 1)
    yield R_VARIANCE, lambda: solve(rescaled(yule_walker(x, p).model, factor=factor))
    yield LEAST_SQUARES, lambda: solve(regression(x, p)[0])
    yield LIKELIHOOD, lambda: solve(fit(x, (p, 0, 0)).model)
    yield BURG, lambda: solve(burg(x, p).model)
