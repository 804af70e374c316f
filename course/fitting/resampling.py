"""How an estimator varies from sample to sample: by the residual bootstrap, or by simulation.

The bootstrap is that of Shumway & Stoffer, *Time Series Analysis and Its Applications*, section
3.6 ("Bootstrapping an AR(1)"), carried over to any ARMA through the innovations algorithm.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from course.base.checks import Array, as_count, random_stream
from course.base.limits import MAX_REPLICATES
from course.base.progress import progress_bar
from course.engine.banded import colour
from course.engine.batch import TOGETHER
from course.engine.repeat import repeat
from course.fitting.estimation import fit
from course.fitting.fitted import Fit
from course.fitting.replicates import Bootstrap, Replicates
from course.fitting.request import METHODS
from course.theory.model import ARMA, as_model
from course.theory.simulation import Noise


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
    model = fitted.model
    n = len(fitted.residuals)
    rng = random_stream(seed)
    if not all(factor.is_causal for factor in fitted.factors):
        raise ValueError("The fitted model is not causal, so it cannot generate series.")
    residuals = fitted.residuals[np.isfinite(fitted.residuals)]
    held, pool = np.split(residuals, [max(model.p, 1) if hold_first else 0])
    if not fitted.has_mean:  # or the series would have a mean that no refit could take out
        pool = pool - pool.mean()

    def draw(rows: int) -> Array:
        shocks = pool.take(rng.randint(len(pool), size=(rows, n - len(held))))
        if hold_first:
            shocks = np.hstack([np.tile(held, (rows, 1)), shocks])
        return rebuild(model, shocks)

    title = f"Bootstrap of {METHODS[fitted.method]}, n = {fitted.n}"
    found = _refit(fitted, draw, n, replicates, progress)
    return Bootstrap(model, description=title, fitted=fitted, **found._asdict())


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
    model = as_model(model)
    rng = random_stream(seed)
    # Fitting one series first refuses a wrong method or too short a length, in fit's own words.
    like = fit(model.simulate(n, 0, noise=noise), (model.p, 0, model.q), method, mean)
    # Stretches of one long path are independent when the model forgets what lies between them.
    width = n + model.q + model.memory // 3

    def draw(rows: int) -> Array:
        path = model.simulate(rows * width if rows > 1 else n, rng, noise=noise)
        return path.reshape(rows, -1)[:, :n]

    title = f"Sampling distribution of {METHODS[method]}, n = {n}"
    found = _refit(like, draw, width, replicates, progress)
    return Replicates(model, description=title, **found._asdict())


class _Refits(NamedTuple):
    """The fields of `Replicates` that come from the refits."""

    phi: Array
    theta: Array
    seasonal: Array
    mean: Array
    sigma2: Array
    beta: Array
    notes: tuple[str, ...]


def _refit(
    like: Fit, draw: Callable[[int], Array], length: int, count: int, progress: bool
) -> _Refits:
    """The estimates from `count` drawn series of differences, each fitted as `like` was."""
    count = as_count(count, "replicates", 2, MAX_REPLICATES)
    orders = like.request.orders
    is_plain = not (orders.P or orders.Q or like.beta.size or like.request.gap_count)
    one_at_a_time = partial(_refit_plain if is_plain else _refit_general, like)
    many_at_once = None
    if is_plain and orders.q == 0 and like.method in TOGETHER:
        many_at_once = partial(_refit_autoregressions, like)

    k = orders.size
    with progress_bar(count, "Replicates", progress) as report:
        shape = count, k + 2 + len(like.beta)
        table, tried = repeat(draw, length, shape, one_at_a_time, many_at_once, report)
    if len(table) < 2:
        raise ValueError("Almost none of the series could be fitted. Try a lower order.")

    notes = []
    if tried < count:
        notes.append(f"Interrupted after {tried:,} of {count:,} replicates.")
    if len(table) < tried:
        notes.append(f"{tried - len(table):,} series had no estimate, and are left out.")
    phi, theta, Phi, Theta = orders.split(table[:, :k])
    return _Refits(
        phi=phi,
        theta=theta,
        seasonal=np.hstack([Phi, Theta]),
        mean=table[:, k],
        sigma2=table[:, k + 1],
        beta=table[:, k + 2 :],
        notes=tuple(notes),
    )


def _row(f: Fit) -> Array:
    """One replicate: the coefficients, μ, σ² and β."""
    return np.array([*f.coefficients, f.model.mean, f.model.sigma2, *f.beta])


def _refit_plain(like: Fit, w: Array) -> Array:
    """With no season, regressor or gap, the differences w can be fitted as they are."""
    p, _, q = like.order
    return _row(fit(w, (p, 0, q), like.method, like.has_mean))


def _refit_autoregressions(like: Fit, block: Array) -> Array:
    """`_refit_plain` for each row of the block, in one go."""
    return TOGETHER[like.method](block, like.model.p, like.has_mean)


def _refit_general(like: Fit, w: Array) -> Array:
    """Rebuild the series from its differences w, with the regressors and the gaps of the data."""
    x = like.series_from(w)
    x[np.isnan(like.request.values)] = np.nan
    refitted = fit(
        x,
        like.order,
        like.method,
        like.has_mean,
        seasonal=like.seasonal,
        regressors=like.regressors,
        gaps="keep",
        information="expected",  # the cheaper kind: a replicate's own errors are not used
    )
    return _row(refitted)
