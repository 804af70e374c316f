"""How an estimator varies from sample to sample: by the residual bootstrap, or by simulation.

The bootstrap is that of Shumway & Stoffer, *Time Series Analysis and Its Applications*, section
3.6 ("Bootstrapping an AR(1)"), carried over to any ARMA through the innovations algorithm.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from course.base.checks import Array, as_count, random_stream
from course.display.cautions import replicate_notes
from course.display.fit import METHODS
from course.display.progress import progress_bar
from course.engine.banded import colour
from course.engine.batch import TOGETHER
from course.engine.repeat import repeat
from course.fitting.estimation import fit
from course.fitting.fitted import Fit
from course.fitting.replicates import Bootstrap, Replicates
from course.theory.model import ARMA, as_model
from course.theory.simulation import Noise

MAX_REPLICATES = 1_000_000


def rebuild(model: ARMA, shocks: Array) -> Array:
    """The series whose standardised innovations (X_t − X̂_t)/√r_{t−1} are the rows of `shocks`.

    For an AR(1), X₁ = μ + e₁/√(1 − φ²) and X_t = μ + φ(X_{t−1} − μ) + e_t.

    >>> rebuild(ARMA(phi=[0.6], mean=10), np.array([[0.8, 1.0, 0.0]]))
    array([[11.  , 11.6 , 10.96]])
    """
    return colour(model.phi, model.theta, shocks) + model.mean


def bootstrap(
    fitted: Fit,
    replicates: int = 1000,
    seed: Any = None,
    *,
    hold_first: bool = False,
    progress: bool = True,
) -> Bootstrap:
    """Resample the residuals of a fit, rebuild a series from them, fit it again, and repeat.

    The residuals are the standardised innovations, drawn with replacement. With `hold_first`,
    every series begins with the first observation (the first p, if p > 1), and only the later
    residuals are drawn. If the fit has no mean, their average is subtracted first. Each
    series gets the regressors and the gaps of the data, and is fitted as they were.

    A run of over a second shows a progress bar unless `progress` is false. Interrupting it returns
    the replicates so far.

    >>> f = fit(ARMA(phi=[0.6]).simulate(400, seed=1), (1, 0, 0), method="yule-walker")
    >>> b = bootstrap(f, replicates=2000, seed=1)
    >>> b.phi.shape, b.se.round(2)
    ((2000, 1), array([0.04]))
    """
    if not isinstance(fitted, Fit):
        kind = type(fitted).__name__
        raise ValueError(f"bootstrap needs the result of course.fit(x, order), not a bare {kind}.")
    model, n, rng = fitted.model, len(fitted.residuals), random_stream(seed)
    if not all(factor.is_causal for factor in fitted.factors):
        raise ValueError("The fitted model is not causal, so it cannot generate series.")
    residuals = fitted.residuals[np.isfinite(fitted.residuals)]
    held, pool = np.split(residuals, [max(model.p, 1) if hold_first else 0])
    if not fitted.has_mean:  # or the series would have a mean that no refit could take out
        pool = pool - pool.mean()

    def draw(rows: int) -> Array:
        drawn = pool.take(rng.randint(len(pool), size=(rows, n - len(held))))
        return rebuild(model, np.c_[np.tile(held, (rows, 1)), drawn] if hold_first else drawn)

    title = f"Bootstrap of {METHODS[fitted.method]}, n = {fitted.n}"
    return Bootstrap(
        model, **_refit(fitted, draw, n, replicates, progress), description=title, fitted=fitted
    )


def sampling_distribution(
    model: ARMA,
    n: int,
    replicates: int = 1000,
    seed: Any = None,
    *,
    method: str = "mle",
    noise: Noise = "gaussian",
    mean: bool = True,
    progress: bool = True,
) -> Replicates:
    """Simulate series of length n from a known model, and fit its order to each by `method`.

    `noise` is a name or a function, as in `ARMA.simulate`; `method` and `mean` are as in `fit`.
    Long runs behave as in `bootstrap`.

    >>> s = sampling_distribution(ARMA(phi=[0.6]), 400, 2000, seed=1, method="yule-walker")
    >>> s.se.round(2)  # √((1 − φ²)/n) = 0.04
    array([0.04])
    """
    if not isinstance(noise, str) and not callable(noise):
        raise ValueError('noise must be "gaussian", "laplace" or a function (rng, size).')
    model, rng = as_model(model), random_stream(seed)
    # Fitting one series first refuses a wrong method or too short a length, in fit's own words.
    like = fit(model.simulate(n, 0, noise=noise), (model.p, 0, model.q), method, mean)
    # Stretches of one long path are independent when the model forgets what lies between them.
    width = n + model.q + model.memory // 3

    def draw(rows: int) -> Array:
        path = model.simulate(rows * width if rows > 1 else n, rng, noise=noise)
        return path.reshape(rows, -1)[:, :n]

    title = f"Sampling distribution of {METHODS[method]}, n = {n}"
    return Replicates(model, **_refit(like, draw, width, replicates, progress), description=title)


def _refit(
    like: Fit, draw: Callable[[int], Array], length: int, count: int, progress: bool
) -> dict[str, Any]:
    """The estimates from `count` drawn series of differences, each fitted as `like` was."""
    (p, _, q), k, missing = like.order, len(like.coefficients), np.isnan(like.request.values)
    is_plain = k == p + q and not like.beta.size and not missing.any()
    general: dict[str, Any] = {
        "seasonal": like.seasonal,
        "regressors": like.regressors,
        "gaps": "keep",
        "information": "expected",
    }

    def estimate(w: Array) -> Array:
        if is_plain:
            f = fit(w, (p, 0, q), like.method, like.has_mean)
        else:
            x = np.where(missing, np.nan, like.series_from(w))
            f = fit(x, like.order, like.method, like.has_mean, **general)
        return np.array([*f.coefficients, f.model.mean, f.model.sigma2, *f.beta])

    batch = TOGETHER.get(like.method) if is_plain and not q else None
    together = (lambda block: batch(block, p, like.has_mean)) if batch else None
    shape = as_count(count, "replicates", 2, MAX_REPLICATES), k + 2 + len(like.beta)
    with progress_bar(count, "Replicates", progress) as report:
        table, tried = repeat(draw, length, shape, estimate, together, report)
    if len(table) < 2:
        raise ValueError("Almost none of the series could be fitted. Try a lower order.")
    phi, theta, seasonal, rest, beta = np.split(table, [p, p + q, k, k + 2], axis=1)
    found = {"phi": phi, "theta": theta, "seasonal": seasonal, "beta": beta}
    notes = replicate_notes(count, tried, len(table))
    return found | {"mean": rest[:, 0], "sigma2": rest[:, 1], "notes": notes}
