"""The local level model, and its Kalman filter and smoother, in single numbers (chapter 18).

    X_t = L_t + e_t,        Var(e_t) = R, the noise
    L_t = L_{t−1} + w_t,    Var(w_t) = Q, the level's step

Nothing is known of the level before the first observation, so its variance starts infinite.
`course.theory.state_space` does the same for a state of several numbers.
"""

from typing import NamedTuple

import numpy as np

from course.base.checks import Array


class Levels(NamedTuple):
    """An estimate of the level at each time, and its mean squared error."""

    mean: Array
    variance: Array


def filter_level(x: Array, Q: float | Array, R: float | Array) -> tuple[Levels, Levels]:
    """The level predicted from the values before t, and the level updated with x_t too.

    NaN in x is a gap. If Q and R are arrays, each row of the results has one entry for each pair.

    >>> predicted, updated = filter_level(np.array([10.0, 16.0, np.nan]), Q=2, R=2)
    >>> updated.mean, updated.variance
    (array([10., 14., 14.]), array([2.        , 1.33333333, 3.33333333]))
    """
    m = np.zeros(np.shape(Q))
    C = np.full(np.shape(Q), np.inf)
    rows = []
    for value in x:
        # Predict: the level is expected to stay, and is less certain by one step.
        a = m
        P = C + Q
        if np.isnan(value):
            C = P
        else:
            # Update. The gain is P/(P + R), written so that an infinite P gives 1.
            K = 1 / (1 + R / P)
            m = a + K * (value - a)
            C = K * R
        rows.append((a, P, m, C))
    a, P, m, C = np.swapaxes(rows, 0, 1)
    return Levels(a, P), Levels(m, C)


def smooth_level(updated: Levels, Q: float) -> Levels:
    """The level at each time given the whole series, by one pass backwards through the filter.

    >>> _, updated = filter_level(np.array([10.0, 16.0]), Q=2, R=2)
    >>> smooth_level(updated, Q=2).mean
    array([12., 14.])
    """
    m, C = updated
    with np.errstate(divide="ignore"):
        J = 1 / (1 + Q / C)  # C/(C + Q), which is 1 where C is infinite
    mean = m.copy()
    variance = C.copy()
    for t in reversed(range(len(m) - 1)):
        mean[t] = m[t] + J[t] * (mean[t + 1] - m[t])
        variance[t] = J[t] * Q + J[t] ** 2 * variance[t + 1]
    return Levels(mean, variance)


def steady_gain(q: float) -> float:
    """The gain α at which the filter settles when Q/R = q: the root in [0, 1] of α² = q(1 − α).

    >>> steady_gain(0.5)
    0.5
    """
    return float((np.sqrt(q**2 + 4 * q) - q) / 2)
