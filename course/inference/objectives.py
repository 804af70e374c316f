"""What each fitting method minimises, written as a sum of squares.

Each function takes K models (phi is (K, p), theta is (K, q)) and a stack of series (rows, n), and
returns errors of shape (rows, K, length) that are linear in the series.
"""

from collections.abc import Callable

import numpy as np

from course.checks import Array
from course.inference.residuals import conditional_residuals
from course.theory.likelihood import whiten

Objective = Callable[[Array, Array, Array], Array]

BACKCASTS = 500
"""How many values before the first are backcast: the M of Box and Jenkins."""


def _likelihood(phi: Array, theta: Array, series: Array) -> Array:
    """The likelihood is greatest where S · (r_0 ⋯ r_{n−1})^{1/n} is least."""
    errors, root_r = whiten(phi, theta, series)
    errors *= np.exp(np.log(root_r).sum(axis=1, keepdims=True) / series.shape[1])
    return errors


def _unconditional(phi: Array, theta: Array, series: Array) -> Array:
    """S = Σ (X_t − X̂_t)²/r_{t−1}."""
    return whiten(phi, theta, series)[0]


def backcast_shocks(x: Array, phi: Array, theta: Array) -> Array:
    """E(Z_t | x₁, …, x_n) for t = −M + 1, …, n, whose squares add up to S. The mean is zero.

    The reversed series obeys the same model, so forecasting it extends x into the past. The usual
    recursion then starts so long before t = 1 that its zeros are forgotten. A pass that starts
    from forecasts, not from the end of the data, is better, so the passes go to and fro. See Box,
    Jenkins & Reinsel, *Time Series Analysis: Forecasting and Control*, chapter 7.

    >>> backcast_shocks(np.array([2.0, 3.0]), np.array([0.5]), np.array([]))[-3:]
    array([0.75, 1.5 , 2.  ])
    """
    from scipy.signal import lfilter

    ar, ma, room = np.append(1, -phi), np.append(1, theta), np.zeros(BACKCASTS)
    shocks = lfilter(ar, ma, np.append(room, x[::-1]))
    for series in (x, x[::-1], x, x[::-1], x):
        beyond = lfilter(ma, ar, np.append(shocks, room))[-BACKCASTS:]
        shocks = lfilter(ar, ma, np.append(beyond[::-1], series))
    return shocks


def _model_by_model(shocks: Callable[[Array, Array, Array], Array]) -> Objective:
    return lambda phi, theta, series: np.array(
        [[shocks(x, *model) for model in zip(phi, theta, strict=True)] for x in series]
    )


OBJECTIVES: dict[str, Objective] = {
    "mle": _likelihood,
    "uls": _unconditional,
    "css": _model_by_model(conditional_residuals),
    "backcast": _model_by_model(backcast_shocks),
}


def without_mean(errors: Array) -> tuple[Array, Array]:
    """The errors at each model's best mean, and those means.

    `errors` holds the errors of x and, if a mean is fitted, those of a series of ones. The errors
    of x − μ are the first less μ times the second, so the best μ is a regression coefficient.
    """
    if len(errors) == 1:
        return errors[0], np.zeros(errors.shape[1])
    of_x, of_ones = errors
    mean = np.vecdot(of_x, of_ones) / np.vecdot(of_ones, of_ones)
    return of_x - mean[:, None] * of_ones, mean
