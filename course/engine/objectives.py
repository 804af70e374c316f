"""What each fitting method minimises, written as a sum of squares.

Each objective takes K models (phi is (K, p), theta is (K, q)) and a stack of series (rows, n), and
returns errors of shape (rows, K, length) that are linear in the series. So the errors of x − β′r
are those of x less β times those of the regressors, and the best β is a regression coefficient. A
mean is the case of one column of ones. Plain twins: `reduced_likelihood`, `conditional_residuals`
and `generalised_least_squares`.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from course.base.checks import Array
from course.engine.banded import whiten
from course.engine.factors import Orders
from course.engine.gaps import Gaps
from course.engine.kernels import linear_filter

Objective = Callable[[Array, Array, Array], Array]

BACKCASTS = 500
"""How many values before the first are backcast: the M of Box and Jenkins."""

MAX_NUMBERS = 100_000  # errors in one call: enough to share numpy's overhead, few enough to cache


def _unconditional(phi: Array, theta: Array, series: Array) -> Array:
    """S = Σ (X_t − X̂_t)²/r_{t−1}."""
    return whiten(phi, theta, series)[0]


def _conditional(x: Array, phi: Array, theta: Array) -> Array:
    w = np.convolve(x, np.append(1.0, -phi), mode="valid")
    return linear_filter([1.0], np.append(1.0, theta), w) if len(theta) else w


def backcast_shocks(x: Array, phi: Array, theta: Array) -> Array:
    """E(Z_t | x₁, …, x_n) for t = −M + 1, …, n, whose squares add up to S. The mean is zero.

    The reversed series obeys the same model, so forecasting it extends x into the past. The usual
    recursion then starts so long before t = 1 that its zeros are forgotten. A pass that starts
    from forecasts, not from the end of the data, is better, so the passes go to and fro. See Box,
    Jenkins & Reinsel, *Time Series Analysis: Forecasting and Control*, chapter 7.

    >>> backcast_shocks(np.array([2.0, 3.0]), np.array([0.5]), np.array([]))[-3:]
    array([0.75, 1.5 , 2.  ])
    """
    ar, ma, room = np.append(1, -phi), np.append(1, theta), np.zeros(BACKCASTS)
    shocks = linear_filter(ar, ma, np.append(room, x[::-1]))
    for series in (x, x[::-1], x, x[::-1], x):
        beyond = linear_filter(ma, ar, np.append(shocks, room))[-BACKCASTS:]
        shocks = linear_filter(ar, ma, np.append(beyond[::-1], series))
    return shocks


def _model_by_model(shocks: Callable[[Array, Array, Array], Array]) -> Objective:
    return lambda phi, theta, series: np.array(
        [[shocks(x, *model) for model in zip(phi, theta, strict=True)] for x in series]
    )


OBJECTIVES: dict[str, Objective] = {
    "mle": _unconditional,
    "uls": _unconditional,
    "css": _model_by_model(_conditional),
    "backcast": _model_by_model(backcast_shocks),
}


class Collinear(Exception):
    """The row `args[0]` adds nothing to the regressors before it. Row 0 is the series."""


def _regress(errors: Array) -> tuple[Array, Array]:
    """For each model, what the other rows leave of the first, and their coefficients."""
    if len(errors) == 1:
        return errors[0], np.zeros((errors.shape[1], 0))
    if len(errors) == 2:
        beta = (np.vecdot(errors[0], errors[1]) / np.vecdot(errors[1], errors[1]))[:, None]
        return errors[0] - beta * errors[1], beta
    design = errors[1:].swapaxes(0, 1)
    gram = design @ design.mT + 1e-300 * np.eye(len(errors) - 1)
    betas: np.ndarray = np.linalg.solve(gram, design @ errors[0, :, :, None])
    return errors[0] - (betas.mT @ design)[:, 0], betas[:, :, 0]


class Problem:
    """The errors of one method on one series, as a function of the coefficients alone.

    `rows` holds the differenced series and then its regressors. They are made orthonormal, so that
    a search sees the same numbers whatever their units and origin. A row of which no more than
    its `floor` is left raises `Collinear`.
    """

    def __init__(
        self, method: str, orders: Orders, rows: Array, floor: Array, gaps: Gaps | None
    ) -> None:
        self.method, self.orders, self.gaps = method, orders, gaps
        length = rows.shape[1]
        self.n = length - (len(gaps.at) if gaps else 0)
        self.rows = gaps.filled(np.zeros(0), np.zeros(0), rows) if gaps else rows.copy()
        self._weights = np.zeros((len(rows), len(rows)))  # rows = weights @ self.rows
        for j in [*range(1, len(rows)), 0]:
            row, earlier = self.rows[j], slice(1, j or None)
            for _ in range(min(2, len(self.rows[earlier]))):  # a second pass removes rounding
                share = self.rows[earlier] @ row / length
                row -= share @ self.rows[earlier]
                self._weights[j, earlier] += share
            self._weights[j, j] = size = np.sqrt(row @ row / length)
            if size <= floor[j]:
                raise Collinear(j)
            row /= size
        self.block = max(1, MAX_NUMBERS // (length * (1 + (max(orders.degrees) + len(rows)) // 16)))

    def filled(self, coefficients: Array) -> "Problem":
        """The problem without gaps, in which this model's best values stand for observations."""
        (phi,), (theta,) = self.orders.multiply(coefficients[None])
        whole = copy(self)
        if self.gaps:
            whole.rows = self.gaps.filled(phi, theta, self.rows)
            whole.gaps, whole.n = None, self.gaps.n
        return whole

    def _errors(self, coefficients: Array) -> Array:
        phi, theta = self.orders.multiply(coefficients)
        if self.method != "mle":
            return _regress(OBJECTIVES[self.method](phi, theta, self.rows))[0]
        if self.gaps:
            whitened, logdet = self.gaps.whiten(phi, theta, self.rows)
        else:
            whitened, root_r = whiten(phi, theta, self.rows)
            logdet = 2 * np.log(root_r).sum(axis=1)
        # The likelihood is greatest where S · (r_0 ⋯ r_{n−1})^{1/n} is least.
        errors = _regress(whitened)[0]
        errors *= np.exp(logdet / (2 * self.n))[:, None]
        return errors

    def errors(self, coefficients: Array) -> Array:
        """For each row of coefficients, errors whose sum of squares is to be made least."""
        if len(coefficients) <= self.block:
            return self._errors(coefficients)
        starts = range(0, len(coefficients), self.block)
        return np.concatenate([self._errors(coefficients[i : i + self.block]) for i in starts])

    def height(self, coefficients: Array) -> Array:
        """For "mle", −log L at each row of coefficients and its best β and σ², less a constant."""
        blocks = np.array_split(coefficients, -(-len(coefficients) // self.block))
        return np.concatenate(
            [self.n / 2 * np.log(np.vecdot(e, e)) for e in map(self._errors, blocks)]
        )

    def solution(self, coefficients: Array) -> tuple[Array, float]:
        """The best β at these coefficients, and the sum of squares there, in the data's units."""
        phi, theta = self.orders.multiply(coefficients[None])
        if self.gaps:
            whitened = self.gaps.whiten(phi, theta, self.rows)[0]
        else:
            whitened = OBJECTIVES[self.method](phi, theta, self.rows)
        (errors,), (beta,) = _regress(whitened)
        scale, weights = self._weights[0, 0], self._weights
        if beta.size:
            beta = np.linalg.solve(weights[1:, 1:].T, weights[0, 1:] + scale * beta)
        return beta, max(errors @ errors, 1e-30 * self.n) * scale**2
