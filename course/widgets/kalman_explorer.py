"""The Kalman filter of a local level, half a step at a time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course import data
from course.base.checks import Array, as_count, as_number, as_series, require_varying
from course.fitting.local_level import local_level, profile_loglik
from course.theory.local_level import Levels, filter_level, smooth_level, steady_gain
from course.widgets.controls import button, steps, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Handle, Line, Mark, Panel, Points, Rule, Scene, band

RATIOS = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)


class KalmanExplorer(Explorer):
    """Step through predict and update on the Nile or on `x`, at the signal-to-noise ratio q = Q/R.

    R is the noise variance that `local_level` estimates. `t` counts the steps from 1, `x` is the
    series with NaN for the values removed, and `gain` is K_t.

    >>> w = KalmanExplorer(q=1, t=2)
    >>> round(w.gain, 3)
    0.667
    """

    def __init__(self, x: ArrayLike | None = None, *, q: float = 0.1, t: int = 2) -> None:
        self._whole = as_series(data.nile() if x is None else x, at_least=10, gaps="keep")
        n = as_count(len(self._whole), "The length of the series", 10, 1000)
        require_varying(self._whole)
        if np.isnan(self._whole[0]):
            raise ValueError("The filter starts from the first value, which is missing.")
        if as_number(q, "q") < 0:
            raise ValueError(f"q is a ratio of variances, and cannot be {q:g}.")
        fitted = local_level(self._whole)
        self._R = max(fitted.noise_variance, fitted.level_variance / RATIOS[-1])
        self._q = steps("q = Q/R", q, sorted({*RATIOS, q}))
        self._smoother = switch("smoother")
        self.t = as_count(t, "t", 2, n)
        self._is_updated = False
        self._removed: frozenset[int] = frozenset()

        def setting(q: float, t: int, removed: range = range(0), smoother: bool = False) -> Any:
            return {
                "_q": q,
                "t": t,
                "_is_updated": t == n,
                "_removed": frozenset(removed),
                "_smoother": smoother,
            }

        hole = range(n // 5 + 1, 2 * n // 5 + 1)
        remove = button("Remove or restore", self.toggle, "Make a gap of the value at time t")
        super().__init__(
            [
                [button("Back", self.back), button("Step", self.step), remove],
                [self._q, self._smoother],
            ],
            start=setting(q, t),
            presets={
                "The whole series": setting(0.1, n),
                "A level that never moves": setting(0.0, n),
                "Trust every value": setting(100.0, n),
                "A long gap": setting(0.1, n, hole),
                "The smoother in a gap": setting(0.1, n, hole, smoother=True),
            },
        )

    @property
    def x(self) -> Array:
        """The series that the filter sees."""
        x = self._whole.copy()
        x[[t - 1 for t in self._removed]] = np.nan
        return x

    @property
    def gain(self) -> float:
        """K_t, which is 0 at a gap."""
        return float(self._gains(self._run()[0])[self.t - 1])

    def step(self) -> None:
        """Go on from predict to update, or from update to the next predict."""
        with self.changing():
            if not self._is_updated:
                self._is_updated = True
            elif self.t < len(self._whole):
                self.t += 1
                self._is_updated = False

    def back(self) -> None:
        """Undo one `step`."""
        with self.changing():
            if self._is_updated:
                self._is_updated = False
            elif self.t > 2:
                self.t -= 1
                self._is_updated = True

    def toggle(self) -> None:
        """Remove the value at time t, or put it back."""
        with self.changing():
            self._removed ^= {self.t}

    def on_drag(self, name: str, x: float, y: float) -> None:
        self.t = int(np.clip(round(x), 2, len(self._whole)))
        self._is_updated = True

    def on_delete(self, name: str) -> None:
        self.toggle()

    def _run(self) -> tuple[Levels, Levels]:
        return filter_level(self.x, self._q.value * self._R, self._R)

    def _gains(self, predicted: Levels) -> Array:
        return np.where(np.isnan(self.x), 0, 1 / (1 + self._R / predicted.variance))

    def scene(self) -> Scene:
        predicted, updated = self._run()
        alpha = steady_gain(self._q.value)
        heading = f"K settles at α = {alpha:.2f}"
        if np.nanstd(self.x) > 0:
            [loglik], _ = profile_loglik(self.x, np.array([alpha]))
            heading += f",  profile log L = {loglik:.1f}".replace("-", "−")
        status, detail = self._words(predicted, updated)
        return Scene(
            [
                self._series_panel(predicted, updated),
                self._belief_panel(predicted, updated),
                self._gain_panel(predicted, alpha),
            ],
            alt="A noisy series with the filtered level and its band; the predicted, observed and "
            "updated level at one time as three bell curves; and the gain, which soon settles.",
            heading=heading,
            status=status,
            detail=detail,
            layout=["series belief", "series gain"],
            widths=[4, 3],
            height=360,
        )

    def _span(self) -> tuple[float, float]:
        margin = 1.5 * self._R**0.5
        return np.nanmin(self._whole) - margin, np.nanmax(self._whole) + margin

    def _series_panel(self, predicted: Levels, updated: Levels) -> Panel:
        x, t = self.x, self.t
        times = np.arange(1, len(x) + 1)
        latest = updated if self._is_updated else predicted
        level = np.append(updated.mean[: t - 1], latest.mean[t - 1])
        reach = 1.96 * np.sqrt(np.append(updated.variance[: t - 1], latest.variance[t - 1]))
        seen = t if self._is_updated else t - 1
        gone = np.isnan(x)
        marks: list[Mark] = [
            band(times[:t], level - reach, level + reach),
            Points(times[:seen], x[:seen], color="ink", size=2.5, label="seen"),
            Points(times[seen:], x[seen:], color="grey", size=2.5, opacity=0.45),
            Line(times[:t], level, label="filtered level, 95%"),
        ]
        if self._removed:
            lost = self._whole[gone]
            marks.append(Points(times[gone], lost, color="red", shape="cross", label="removed"))
        if self._smoother.value:
            smoothed = smooth_level(updated, self._q.value * self._R)
            reach = 1.96 * np.sqrt(smoothed.variance)
            marks.append(band(times, smoothed.mean - reach, smoothed.mean + reach, color="green"))
            marks.append(Line(times, smoothed.mean, color="green", dashed=True, label="smoothed"))
        marks.append(
            Handle(t, level[-1], "time", step=(1, 0), description="the time t", anywhere=True)
        )
        xlim = (-0.02 * len(x), 1.02 * len(x))
        return Panel(
            "series", marks, title="Drag t", xlabel="t", ylabel="x", xlim=xlim, ylim=self._span()
        )

    def _belief_panel(self, predicted: Levels, updated: Levels) -> Panel:
        k = self.t - 1
        grid = np.linspace(*self._span(), 400)

        def bell(mean: float, variance: float) -> Array:
            """Scaled so that the curve of one observation has the height 1."""
            return np.exp(-((grid - mean) ** 2) / (2 * variance)) * np.sqrt(self._R / variance)

        before = bell(predicted.mean[k], predicted.variance[k])
        after = bell(updated.mean[k], updated.variance[k])
        marks = [Line(grid, before, color="purple", dashed=True, label="predicted")]
        if self._is_updated and not np.isnan(self.x[k]):
            marks.append(Line(grid, bell(self.x[k], self._R), color="grey", label="seen"))
            marks.append(Line(grid, after, width=2.5, label="updated"))
        return Panel(
            "belief",
            marks,
            title=f"The level at t = {self.t}",
            xlabel="level",
            ylabel="relative density",
            xlim=self._span(),
            ylim=(0, 1.1 * max(after.max(), 1)),
        )

    def _gain_panel(self, predicted: Levels, alpha: float) -> Panel:
        gains = self._gains(predicted)[: self.t if self._is_updated else self.t - 1]
        times = np.arange(1, len(gains) + 1)
        marks = [
            Rule(y=[alpha], label="α"),
            Line(times, gains, width=1),
            Points(times, gains, size=2),
        ]
        xlim = (0, len(self._whole) + 1)
        return Panel(
            "gain",
            marks,
            title="The gain",
            xlabel="t",
            ylabel="K_{t}",
            xlim=xlim,
            ylim=(-0.05, 1.05),
        )

    def _words(self, predicted: Levels, updated: Levels) -> tuple[str, str]:
        k = self.t - 1
        a, P = predicted.mean[k], predicted.variance[k]
        if not self._is_updated:
            C, Q = updated.variance[k - 1], self._q.value * self._R
            return (
                f"Predict, t = {self.t}: the level is expected to stay at {a:.5g}.",
                f"Its variance grows by Q: P = {C:.5g} + {Q:.5g} = {P:.5g}.",
            )
        if np.isnan(value := self.x[k]):
            return (
                f"No update at t = {self.t}: there is nothing to learn from.",
                f"The level stays at {a:.5g}, and its variance at {P:.5g}.",
            )
        return (
            f"Update, t = {self.t}: the level moves {self.gain:.0%} of the way from {a:.5g} to "
            f"the value {value:.5g}, and is now {updated.mean[k]:.5g}.",
            f"K = P/(P + R) = {P:.5g}/({P:.5g} + {self._R:.5g}). "
            f"The variance falls to {updated.variance[k]:.5g}.",
        )
