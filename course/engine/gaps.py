"""Series with gaps, in time proportional to their length. Plain twin: `theory.interpolate`.

Put any number in each gap and give the gap an indicator column. With M the differenced, whitened
indicators, regressing on M removes the numbers that were put in, (M′M)⁻¹σ² is the covariance of the
best values for the gaps, and the likelihood of the observed values has a further −½ log det M′M
(Gómez, Maravall and Peña, 1999).

M is dense, but M = L⁻¹C with the banded K = LL′ of `course.engine.banded` and a sparse C. So the
regression of W is the system [K C; C′ 0][λ; u] = [W; 0], whose determinant is ± det K det M′M, and
which is banded once each gap's unknown stands among the times that it touches. A few gaps in
a long series can mostly do without that system: see `course.engine.sparse_gaps`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from course.base.checks import Array
from course.engine.banded import covariance_band, whiten
from course.engine.kernels import banded_solver, linear_filter
from course.engine.sparse_gaps import gap_regression
from course.engine.square_root import filtered

FEW = 12
"""Up to this many gaps, the dense M is quicker: one call then serves many models."""

LONG = 2000
"""From this length on, a series is worth the short cuts for gaps."""


class _Layout(NamedTuple):
    """The order of the unknowns, and where each entry of K and C goes in the system's band."""

    times: np.ndarray
    weights: Array
    of_time: np.ndarray
    of_gap: np.ndarray
    in_k: np.ndarray
    in_c: np.ndarray
    half: int
    slots: np.ndarray


class Gaps:
    """The gaps of a series that is differenced at each of `lags`. `missing` marks them."""

    def __init__(self, missing: np.ndarray, lags: tuple[int, ...]) -> None:
        self.missing, self.at, self.delta = missing, np.flatnonzero(missing), np.ones(1)
        for lag in lags:
            self.delta = np.pad(self.delta, (0, lag)) - np.pad(self.delta, (lag, 0))
        self.n = len(missing) - sum(lags)
        self._layouts: dict[tuple[int, int], _Layout] = {}

    @property
    def are_sparse(self) -> bool:
        """Whether the series is long, and the gaps too few to move the estimates far."""
        return self.n >= LONG and len(self.at) <= self.n / 8

    def _differenced(self, numbers: Array) -> Array:
        """The differences of series that have these numbers in the gaps, and zeros elsewhere."""
        lost = len(self.delta) - 1
        w = np.zeros((len(numbers), self.n + 2 * lost))
        for j in np.flatnonzero(self.delta):
            w[:, self.at + j] += self.delta[j] * numbers
        return w[:, lost : lost + self.n]

    def _layout(self, p: int, width: int) -> _Layout:
        # For each gap, the differences that it enters and p more, and its weight in each.
        times = self.at[:, None] + np.arange(1 - len(self.delta), p + 1)
        in_c = (times >= 0) & (times < self.n)
        weights = np.pad(self.delta, (0, p)) * in_c
        keys = np.append(np.arange(self.n), times.mean(axis=1))
        of_time, of_gap = np.split(keys.argsort(kind="stable").argsort(), [self.n])
        later = np.arange(self.n)[:, None] + np.arange(width)
        in_k = later < self.n
        i = of_time[np.append(later[in_k], times[in_c])]
        j = np.append(of_time[in_k.nonzero()[0]], of_gap[in_c.nonzero()[0]])
        half = int(np.abs(i - j).max())
        slots = np.array([j, i]) * (3 * half + 1) + 2 * half + np.array([i - j, j - i])
        return _Layout(times, weights, of_time, of_gap, in_k, in_c, half, slots)

    def _system(self, phi: Array, theta: Array) -> tuple[Callable[[Array, Array], Array], Array]:
        """A function from both parts of the right side to u, and the sizes of the pivots."""
        p, ar = len(phi), np.append(1.0, -phi)
        (band,), starts = covariance_band(phi[None], theta[None], self.n)
        start = starts.get(0, np.eye(min(p, self.n)))
        if (key := (p, band.shape[1])) not in self._layouts:
            self._layouts[key] = self._layout(*key)
        times, weights, of_time, of_gap, in_k, in_c, half, slots = self._layouts[key]
        c = linear_filter(ar, [1.0, 0.0], weights)
        c = np.where(times < p, weights, c)
        for gap in np.flatnonzero(times[:, 0] < p) if starts else ():
            is_early = in_c[gap] & (times[gap] < p)
            early = times[gap, is_early]
            c[gap, is_early] = start[np.ix_(early, early)] @ weights[gap, is_early]
        matrix = np.zeros((self.n + len(self.at), 3 * half + 1))
        matrix.ravel()[slots] = np.append(band[in_k], c[in_c])
        solver, pivots = banded_solver(matrix)

        def solve(w: Array, lower: Array) -> Array:
            right = np.zeros((len(lower), len(matrix)))
            right[:, of_gap] = lower
            if w.size:
                later = linear_filter(ar, [1.0, 0.0], w)[:, p:]
                right[:, of_time] = np.hstack([w[:, :p] @ start.T, later])
            return solver(right)[:, of_gap]

        return solve, pivots

    def are_determined(self) -> bool:
        """False if the differences cannot tell the gaps apart, as when every January is one."""
        none = np.zeros(0)
        if self.are_sparse and gap_regression(
            none, none, np.zeros((0, self.n)), self.delta, self.at
        ):
            return True
        return bool(self._system(none, none)[1].min() > 1e-11)

    def filled(self, phi: Array, theta: Array, w: Array) -> Array:
        """The rows of differences with the best values in the gaps."""
        found = self.are_sparse and gap_regression(phi, theta, w, self.delta, self.at)
        excess = found[0] if found else self.excess(phi, theta, w, 0)[0]
        return w - self._differenced(excess)

    def excess(self, phi: Array, theta: Array, w: Array, last: int) -> tuple[Array, Array]:
        """How far each row's numbers in the gaps exceed the best ones; `last` variances over σ²."""
        solve, count = self._system(phi, theta)[0], len(self.at)
        variances, block = np.zeros(last), max(1, 1_000_000 // (self.n + count))
        for i in range(0, last, block):
            units = np.eye(min(block, last - i), count, count - last + i)
            variances[i : i + block] = -np.vecdot(solve(np.zeros(0), units), units)
        return solve(w, np.zeros((len(w), count))), variances

    def whiten(self, phi: Array, theta: Array, w: Array) -> tuple[Array, Array]:
        """For K models, the errors (rows, K, n) once the gaps are filled, and log det K det M′M."""
        if len(self.at) <= (2 if self.are_sparse else FEW):
            return self._whiten_together(phi, theta, w)
        errors, logdet = np.empty((len(w), len(phi), self.n)), np.empty(len(phi))
        for k in range(len(phi)):
            errors[:, k, None], logdet[k, None] = self._whiten_one(phi[k], theta[k], w)
        return errors, logdet

    def _whiten_one(self, phi: Array, theta: Array, w: Array) -> tuple[Array, Array]:
        if found := self.are_sparse and gap_regression(phi, theta, w, self.delta, self.at):
            errors, root_r = whiten(phi[None], theta[None], w - self._differenced(found[0]))
            return errors, found[1] + 2 * np.log(root_r).sum(axis=1)
        if len(self.at) <= FEW:
            return self._whiten_together(phi[None], theta[None], w)
        solve, pivots = self._system(phi, theta)
        filled = w - self._differenced(solve(w, np.zeros((len(w), len(self.at)))))
        return whiten(phi[None], theta[None], filled)[0], np.log(pivots).sum(keepdims=True)

    def _whiten_together(self, phi: Array, theta: Array, w: Array) -> tuple[Array, Array]:
        both, root_r = whiten(phi, theta, np.vstack([self._differenced(np.eye(len(self.at))), w]))
        logdet = 2 * np.log(root_r).sum(axis=1)
        for j in range(len(self.at)):  # Gram–Schmidt, in every model at once
            square = np.vecdot(both[j], both[j])
            both[j + 1 :] -= (np.vecdot(both[j + 1 :], both[j]) / square)[..., None] * both[j]
            logdet += np.log(square)
        return both[len(self.at) :], logdet

    def innovations(self, phi: Array, theta: Array, w: Array) -> tuple[Array, Array]:
        """Each row's scaled errors in predicting from the observed past, and their r; else NaN."""
        return filtered(phi, theta, w, self.delta, self.missing)
