"""A linear model with a hidden state, and the Kalman filter and smoother (chapter 18).

    S_t = F S_{t−1} + w_t,      Cov(w_t) = Q
    X_t = μ + g′S_t + e_t,      Var(e_t) = R

The filter is the plain twin of the likelihood with gaps in `course.engine.gaps`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_coefficients, as_count, as_number
from course.base.matrices import as_covariance, as_square
from course.base.shown import Shown
from course.theory.forecast import MAX_STEPS, Forecast
from course.theory.model import ARMA, causal_form

MAX_ENTRIES = 50_000_000
"""The filter keeps a covariance matrix for every time: at most this many numbers in all."""


@dataclass(frozen=True, repr=False, eq=False)
class Filtered(Shown):
    """Every step of the Kalman filter. Row t of each array is for the time `index[t]`.

    The state is `predicted` from the values before t, and `updated` with x_t as well. The
    innovation u_t, NaN at a gap, has the variance v_t, and moves the state by the gain times u_t.
    """

    index: Any
    predicted: Array
    predicted_covariance: Array
    innovations: Array
    variances: Array
    gains: Array
    updated: Array
    updated_covariance: Array

    @property
    def loglik(self) -> float:
        """log L = −½ Σ (log 2πv_t + u_t²/v_t), over the times with an observation."""
        seen = ~np.isnan(self.innovations)
        u = self.innovations[seen]
        v = self.variances[seen]
        return float(-np.sum(np.log(2 * np.pi * v) + u**2 / v) / 2)


@dataclass(frozen=True, repr=False, eq=False)
class Smoothed(Shown):
    """The `states` given the whole series; and the `signal` μ + g′S_t, with its standard error."""

    index: Any
    states: Array
    covariance: Array
    signal: Array
    se: Array


class StateSpace(Shown):
    """The model S_t = F S_{t−1} + w_t, X_t = mean + g′S_t + e_t, with Cov(w_t) = Q, Var(e_t) = R.

    Before any data, S_1 has the mean `start` and the covariance matrix `start_covariance`. By
    default those are the stationary ones. A state that wanders has none: give it a variance far
    above the series', if nothing is known. With a state of one number, plain numbers will do.

    >>> noisy_ar1 = StateSpace(F=0.5, g=1, Q=3, R=4)
    >>> noisy_ar1.filter([6, np.nan]).updated.ravel()
    array([3. , 1.5])
    """

    def __init__(
        self,
        F: ArrayLike,
        g: ArrayLike,
        Q: ArrayLike,
        R: float = 0.0,
        *,
        mean: float = 0.0,
        start: ArrayLike | None = None,
        start_covariance: ArrayLike | None = None,
    ) -> None:
        self.g = as_coefficients(g, "g")
        size = as_count(len(self.g), "The length of g", 1, 500)
        self.F = as_square(F, "F", size)
        self.Q = as_covariance(Q, "Q", size)
        self.R = as_number(R, "R")
        if self.R < 0:
            raise ValueError(f"R is a variance, and cannot be {self.R:g}.")
        self.mean = as_number(mean, "mean")
        self.start = np.zeros(size) if start is None else as_coefficients(start, "start")
        if len(self.start) != size:
            raise ValueError(f"start must have {size} entries, as g has.")
        if start_covariance is None:
            self.start_covariance = stationary_covariance(self.F, self.Q)
        else:
            self.start_covariance = as_covariance(start_covariance, "start_covariance", size)

    @classmethod
    def from_arma(cls, model: ARMA) -> "StateSpace":
        """An ARMA model, with X_t − μ first in a state of max(p, q + 1) numbers.

        Each later entry is what the past has already added to a value still to come.

        >>> StateSpace.from_arma(ARMA(phi=[0.5], theta=[0.4])).F
        array([[0.5, 1. ],
               [0. , 0. ]])
        """
        model = causal_form(model)
        size = max(model.p, model.q + 1)
        F = np.eye(size, k=1)
        F[: model.p, 0] = model.phi
        loading = np.zeros(size)  # w_t is the shock Z_t times (1, θ₁, θ₂, …)
        loading[0] = 1
        loading[1 : model.q + 1] = model.theta
        Q = model.sigma2 * np.outer(loading, loading)
        return cls(F, np.eye(size)[0], Q, mean=model.mean)

    def filter(self, x: ArrayLike) -> Filtered:
        """Run the Kalman filter through x, in which NaN is a gap."""
        line = timeline(x)
        return self._filter(line.values, line.index)

    def _filter(self, x: Array, index: Any) -> Filtered:
        F, g, Q, R = self.F, self.g, self.Q, self.R
        as_count(len(x), f"With a state of {len(g)}, the length", 1, MAX_ENTRIES // F.size)
        a = self.start
        P = self.start_covariance
        rows: list[tuple] = []
        for value in x:
            # Update: the state moves by the gain times the surprise. A gap teaches nothing.
            u = value - self.mean - g @ a
            v = float(g @ P @ g + R)
            if np.isnan(value):
                K = np.zeros_like(g)
                m = a
            else:
                _require_doubt(v, len(rows))
                K = P @ g / v
                m = a + K * u
            C = P - v * np.outer(K, K)
            rows.append((a, P, u, v, K, m, C))
            # Predict the next state.
            a = F @ m
            P = F @ C @ F.T + Q
        return Filtered(index, *map(np.array, zip(*rows, strict=True)))

    def smooth(self, x: ArrayLike) -> Smoothed:
        """The state at each time given all of x: m_t + C_t F′r_t.

        r_t gathers the innovations after time t, each over its variance, and N_t = Cov(r_t).
        This form needs no inverse of P_t, which an ARMA model's does not have.
        """
        F, g = self.F, self.g
        run = self.filter(x)
        states = run.updated.copy()
        covariance = run.updated_covariance.copy()
        r = np.zeros(len(g))
        N = np.zeros(F.shape)
        for t in reversed(range(len(states))):
            C = run.updated_covariance[t]
            states[t] += C @ F.T @ r
            covariance[t] -= C @ F.T @ N @ F @ C
            L = F - F @ np.outer(run.gains[t], g)  # carries the error of a_t on to a_{t+1}
            r = L.T @ r
            N = L.T @ N @ L
            if not np.isnan(run.innovations[t]):
                r += g * run.innovations[t] / run.variances[t]
                N += np.outer(g, g) / run.variances[t]
        se = np.sqrt(np.maximum(covariance @ g @ g, 0))
        return Smoothed(run.index, states, covariance, self.mean + states @ g, se)

    def loglik(self, x: ArrayLike) -> float:
        """The Gaussian log-likelihood of the observed values of x."""
        return self.filter(x).loglik

    def forecast(self, x: ArrayLike, steps: int = 1) -> Forecast:
        """The next values of x, which the filter treats as one more gap."""
        line = timeline(x)
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        run = self._filter(np.append(line.values, np.full(steps, np.nan)), None)
        mean = self.mean + run.predicted[-steps:] @ self.g
        se = np.sqrt(np.maximum(run.variances[-steps:], 0))
        return Forecast(mean, se, line.future(steps), line.values, line.index)


def stationary_covariance(F: Array, Q: Array) -> Array:
    """The P with P = FPF′ + Q, which is Q + FQF′ + F²QF′² + ….

    >>> stationary_covariance(np.array([[0.5]]), np.array([[3.0]]))
    array([[4.]])
    """
    if np.abs(np.linalg.eigvals(F)).max() > 1 - 1e-8:
        raise ValueError(
            "F has an eigenvalue of modulus 1 or more, so the state has no stationary start. "
            "Give start_covariance: a large one, if nothing is known of the first state."
        )
    P = Q
    power = F
    for _ in range(40):  # each round doubles the number of terms in the sum
        P = P + power @ P @ power.T
        power = power @ power
    return P


def _require_doubt(v: float, position: int) -> None:
    if not 0 < v < np.inf:
        raise ValueError(
            f"The prediction of the value at position {position} has the variance {v:g}, so it "
            "has no density. Give R or Q some variance, or make start_covariance less extreme."
        )
