"""How an estimator varies from sample to sample: by the residual bootstrap, or by simulation.

The bootstrap is that of Shumway & Stoffer, *Time Series Analysis and Its Applications*, section
3.6 ("Bootstrapping an AR(1)"), carried over to any ARMA through the innovations algorithm.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from scipy.linalg import toeplitz

from course.checks import Array, as_count, random_stream
from course.display.progress import progress_bar
from course.inference.batch import TOGETHER
from course.inference.estimation import fit
from course.inference.fitted import METHODS, Fit
from course.inference.replicates import Bootstrap, Replicates
from course.theory.likelihood import cholesky_band
from course.theory.model import ARMA, as_model
from course.theory.simulation import Noise

BLOCK = 50_000
"""Series are made in blocks of about this many values, whatever the number of replicates."""

MAX_REPLICATES = 1_000_000

Result = TypeVar("Result", bound=Replicates)


def rebuild(model: ARMA, shocks: Array) -> Array:
    """The series whose standardised innovations (X_t − X̂_t)/√r_{t−1} are the rows of `shocks`.

    For an AR(1), X₁ = μ + e₁/√(1 − φ²) and X_t = μ + φ(X_{t−1} − μ) + e_t. In general W = Le with
    the banded factor L of `course.theory.likelihood`, and X follows from W.

    >>> rebuild(ARMA(phi=[0.6], mean=10), np.array([[0.8, 1.0, 0.0]]))
    array([[11.  , 11.6 , 10.96]])
    """
    from scipy.signal import lfilter

    n, ar = shocks.shape[1], np.append(1.0, -model.phi)
    diagonals = cholesky_band(model.phi[None], model.theta[None], n)[0].T
    w = diagonals[0] * shocks
    for h in range(1, len(diagonals)):
        w[:, h:] += (diagonals[h] * shocks)[:, : n - h]
    if model.p:  # the first p values of W are X itself, so the last line must give them back
        w[:, : model.p] = w[:, : model.p] @ np.triu(toeplitz(ar[:-1]))
    x = lfilter([1.0], ar, w)
    x += model.mean
    return x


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
    series is fitted by the method of `fitted`; for d > 0 these are series of differences.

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
    model, n, rng = fitted.model, fitted.n, random_stream(seed)
    if not model.is_causal:
        raise ValueError("The fitted model is not causal, so it cannot generate series.")
    held, pool = np.split(fitted.residuals, [max(model.p, 1) if hold_first else 0])
    if not fitted.has_mean:  # or the series would have a mean that no refit could take out
        pool = pool - pool.mean()

    def draw(rows: int) -> Array:
        drawn = pool.take(rng.randint(len(pool), size=(rows, len(pool))))
        return rebuild(model, np.c_[np.tile(held, (rows, 1)), drawn] if hold_first else drawn)

    estimates = _estimates(draw, n, replicates, model, fitted.method, fitted.has_mean)
    title = f"Bootstrap of {METHODS[fitted.method]}, n = {n}"
    return _collect(Bootstrap, estimates, replicates, model, title, progress)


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
    fit(model.simulate(n, 0, noise=noise), (model.p, 0, model.q), method, mean)
    # Stretches of one long path are independent when the model forgets what lies between them.
    width = n + model.q + model.memory // 3

    def draw(rows: int) -> Array:
        path = model.simulate(rows * width if rows > 1 else n, rng, noise=noise)
        return path.reshape(rows, -1)[:, :n]

    estimates = _estimates(draw, width, replicates, model, method, mean)
    title = f"Sampling distribution of {METHODS[method]}, n = {n}"
    return _collect(Replicates, estimates, replicates, model, title, progress)


def _estimates(
    draw: Callable[[int], Array], width: int, count: int, model: ARMA, method: str, mean: bool
) -> Iterator[Array]:
    """Rows (φ̂, θ̂, μ̂, σ̂²): a block at a time where the method allows, else one at a time."""

    def alone(x: Array) -> Array:
        try:
            m = fit(x, (model.p, 0, model.q), method, mean).model
        except ValueError:
            return np.full((1, model.p + model.q + 2), np.nan)
        return np.array([[*m.phi, *m.theta, m.mean, m.sigma2]])

    rows = max(1, BLOCK // width)
    for done in range(0, count, rows):
        block = draw(min(rows, count - done))
        if model.q or method not in TOGETHER:
            yield from map(alone, block)
            continue
        with np.errstate(all="ignore"):
            together = TOGETHER[method](block, model.p, mean)
        for k in np.flatnonzero(np.isnan(together).any(axis=1)):
            together[k] = alone(block[k])[0]
        yield together


def _collect(
    kind: type[Result], estimates: Iterator[Array], count: int, model: ARMA, title: str, bar: bool
) -> Result:
    count = as_count(count, "replicates", 2, MAX_REPLICATES)
    table, done, notes = np.empty((count, model.p + model.q + 2)), 0, []
    try:
        with progress_bar(count, "Replicates", bar) as report:
            for rows in estimates:
                table[done : done + len(rows)] = rows
                done += len(rows)
                report(done)
    except KeyboardInterrupt:
        if done < 2:
            raise
        notes.append(f"Interrupted after {done:,} of {count:,} replicates.")
    kept = table[:done][np.isfinite(table[:done]).all(axis=1)]
    if len(kept) < 2:
        raise ValueError("Almost none of the series could be fitted. Try a lower order.")
    if len(kept) < done:
        notes.append(f"{done - len(kept):,} series had no estimate, and are left out.")
    phi, theta, rest = np.split(kept, [model.p, -2], axis=1)
    return kind(model, phi, theta, rest[:, 0], rest[:, 1], title, tuple(notes))
