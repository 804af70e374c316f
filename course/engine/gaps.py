"""Series with gaps, in time proportional to their length. Plain twin: `theory.interpolate`.

Put any number in each gap and give the gap an indicator column. With M the differenced, whitened
indicators, regressing on M removes the numbers that were put in, (M′M)⁻¹σ² is the covariance of the
best values for the gaps, and the likelihood of the observed values has a further −½ log det M′M
(Gómez, Maravall and Peña, 1999).

M is dense, but M = L⁻¹C with the banded K = LL′ of `course.engine.banded` and a sparse C. So the
regression of W is the system [K C; C′ 0][λ; u] = [W; 0], whose determinant is ± det K det M′M, and
which is banded once each gap's unknown stands among the times that it touches.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from course.base.checks import Array
from course.engine.banded import covariance_band, whiten

FEW = 12
"""Up to this many gaps, the dense M is quicker: one call then serves many models."""


class Gaps:
    """The gaps of a series that is differenced at each of `lags`. `missing` marks them."""

    def __init__(self, missing: np.ndarray, lags: tuple[int, ...]) -> None:
        from scipy.sparse import csr_array

        self.missing, self.at, self.delta = missing, np.flatnonzero(missing), np.ones(1)
        for lag in lags:
            self.delta = np.pad(self.delta, (0, lag)) - np.pad(self.delta, (lag, 0))
        self.n = len(missing) - sum(lags)
        times, weights = self._reach(0)
        gap, j = weights.nonzero()
        shape = self.n, len(self.at)
        self.indicators = csr_array((weights[gap, j], (times[gap, j], gap)), shape=shape)
        self._layouts: dict[tuple[int, int], Any] = {}

    def _reach(self, p: int) -> tuple[np.ndarray, Array]:
        """For each gap, the differences that it enters and p more, and its weight in each."""
        times = self.at[:, None] + np.arange(1 - len(self.delta), p + 1)
        return times, np.pad(self.delta, (0, p)) * (times >= 0) * (times < self.n)

    def _layout(self, p: int, width: int) -> Any:
        """The order of the unknowns, and where each entry of K and C goes in LAPACK's band."""
        times, weights = self._reach(p)
        keys = np.append(np.arange(self.n), times.mean(axis=1))
        of_time, of_gap = np.split(keys.argsort(kind="stable").argsort(), [self.n])
        later = np.arange(self.n)[:, None] + np.arange(width)
        in_k, in_c = later < self.n, (times >= 0) & (times < self.n)
        i = of_time[np.append(later[in_k], times[in_c])]
        j = np.append(of_time[in_k.nonzero()[0]], of_gap[in_c.nonzero()[0]])
        half = int(np.abs(i - j).max())
        slots = np.array([j, i]) * (3 * half + 1) + 2 * half + np.array([i - j, j - i])
        return times, weights, of_time, of_gap, in_k, in_c, half, slots

    def _system(self, phi: Array, theta: Array) -> tuple[Callable[[Array, Array], Array], Array]:
        """A function from both parts of the right side to u, and the sizes of the pivots."""
        from scipy.linalg.lapack import dgbtrf, dgbtrs
        from scipy.signal import lfilter

        p, ar = len(phi), np.append(1.0, -phi)
        band = covariance_band(phi[None], theta[None], self.n)[0]
        if (key := (p, band.shape[1])) not in self._layouts:
            self._layouts[key] = self._layout(*key)
        times, weights, of_time, of_gap, in_k, in_c, half, slots = self._layouts[key]
        c = np.where(times < p, weights, lfilter(ar, [1.0, 0.0], weights))
        matrix = np.zeros((self.n + len(self.at), 3 * half + 1))
        matrix.ravel()[slots] = np.append(band[in_k], c[in_c])
        lu, pivots, _ = dgbtrf(matrix.T, half, half, overwrite_ab=1)

        def solve(w: Array, lower: Array) -> Array:
            right = np.zeros((len(lower), len(matrix)))
            right[:, of_gap] = lower
            if w.size:
                right[:, of_time] = np.hstack([w[:, :p], lfilter(ar, [1.0, 0.0], w)[:, p:]])
            return dgbtrs(lu, half, half, right.T, pivots, overwrite_b=1)[0].T[:, of_gap]

        return solve, np.abs(lu[2 * half])

    def are_determined(self) -> bool:
        """False if the differences cannot tell the gaps apart, as when every January is one."""
        return bool(self._system(np.zeros(0), np.zeros(0))[1].min() > 1e-11)

    def filled(self, phi: Array, theta: Array, w: Array) -> tuple[Array, float]:
        """The rows of differences with the best values in the gaps, and log det K det M′M."""
        solve, pivots = self._system(phi, theta)
        excess = solve(w, np.zeros((len(w), len(self.at))))
        return w - (self.indicators @ excess.T).T, np.log(pivots).sum()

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
        if len(self.at) > FEW:
            errors, logdet = np.empty((len(w), len(phi), self.n)), np.empty(len(phi))
            for k in range(len(phi)):
                filled, logdet[k] = self.filled(phi[k], theta[k], w)
                errors[:, k] = whiten(phi[k, None], theta[k, None], filled)[0][:, 0]
            return errors, logdet
        both, root_r = whiten(phi, theta, np.vstack([self.indicators.T.toarray(), w]))
        logdet = 2 * np.log(root_r).sum(axis=1)
        for j in range(len(self.at)):  # Gram–Schmidt, in every model at once
            square = np.vecdot(both[j], both[j])
            both[j + 1 :] -= (np.vecdot(both[j + 1 :], both[j]) / square)[..., None] * both[j]
            logdet += np.log(square)
        return both[len(self.at) :], logdet

    def innovations(self, phi: Array, theta: Array, w: Array) -> tuple[Array, Array]:
        """Each row's scaled errors in predicting from the observed past, and their r; else NaN.

        This is Kalman's filter. Its state is the ARMA's, followed by the latest errors in the
        numbers that stand in the gaps. A gap among the values that differencing loses has an
        infinite variance, `diffuse`, and costs the first later value that reveals it.
        """
        from scipy.linalg import solve_discrete_lyapunov
        from scipy.sparse import csr_array

        m, lost = max(len(phi), len(theta) + 1), len(self.delta) - 1
        shock = np.pad(np.append(1.0, theta), (0, m + lost - len(theta) - 1))
        seen, noise = np.append(np.eye(1, m), self.delta[1:]), np.outer(shock, shock)
        move, cov = np.zeros((2, m + lost, m + lost))
        move[:m, :m], move[m:, m:] = np.eye(m, k=1), np.eye(lost, k=-1)
        move[: len(phi), 0] = phi
        cov[:m, :m] = solve_discrete_lyapunov(move[:m, :m], noise[:m, :m])
        moves: list[Any] = [move, move.copy()]
        moves[1][m : m + 1] = -seen
        moves = [csr_array(a) for a in moves] if m + lost > 60 else moves
        diffuse = np.diag(np.append(np.zeros(m), self.missing[:lost][::-1]))
        state, unrevealed = np.zeros((m + lost, len(w))), self.missing[:lost].sum()
        errors, r = np.full(w.shape, np.nan), np.full(self.n, np.nan)
        for t, is_gap in enumerate(self.missing[lost:].tolist()):
            if not is_gap:
                error, link = w[:, t] - seen @ state, cov @ seen
                variance = seen @ link
                if unrevealed and (infinite := seen @ diffuse @ seen) > 1e-7:
                    gain, unrevealed = diffuse @ seen / infinite, unrevealed - 1
                    diffuse = diffuse - infinite * np.outer(gain, gain)
                    cov = cov + np.outer(variance * gain - link, gain)
                else:
                    gain, errors[:, t], r[t] = link / variance, error / variance**0.5, variance
                state, cov = state + gain[:, None] * error, cov - gain[:, None] * link
            step = moves[is_gap]
            state, cov = step @ state, step @ (step @ cov).T + noise
            state[m : m + 1] += is_gap * w[:, t]
            diffuse = step @ (step @ diffuse).T if unrevealed else diffuse
        return errors, r
