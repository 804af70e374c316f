"""One resample built value by value, then hundreds, against the truth and the normal curve."""

from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from course.base.checks import Array, as_count, as_number, random_stream
from course.display import Table
from course.engine.batch import TOGETHER
from course.engine.kernels import linear_filter
from course.fitting.estimation import fit
from course.fitting.fitted import Fit
from course.fitting.resampling import rebuild
from course.theory.model import ARMA
from course.theory.simulation import NOISES, Draw
from course.widgets.clock import Clock
from course.widgets.controls import button, choice, slider, steps, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Bars, Line, Mark, Panel, Points, Rule, Scene, Tone

SHOCKS: dict[str, Draw] = {
    "Laplace": NOISES["laplace"],
    "Gaussian": NOISES["gaussian"],
    "skewed": lambda rng, size: rng.exponential(size=size) - 1,
}
LENGTHS = (25, 50, 100, 200, 400)
MAX_RESAMPLES = 2000
TRUE_SERIES, RUN_IN = 4000, 200

ALT = (
    "Left: an AR(1) series with a resample growing over it, and below it the residuals that are "
    "drawn from. Middle: the histogram of the bootstrap errors, with the true distribution of the "
    "error and the normal approximation. Right: the bias and the standard error of all three."
)


class World(NamedTuple):
    """All that follows from the controls. `picks[b, t]` is the residual that resample b takes."""

    fitted: Fit
    picks: np.ndarray
    resamples: Array
    estimates: Array
    true_errors: Array


def _estimates(series: Array) -> Array:
    return TOGETHER["yule-walker"](series, 1, True)[:, 0]


class BootstrapExplorer(Explorer):
    """Bootstrap the Yule–Walker estimate of an AR(1) with μ = 50 and σ² = 8.

    The shocks, and the order in which residuals are drawn, stay the same while φ and n move.
    `noise` is "Laplace", "Gaussian" or "skewed". `fitted` is the fit to the series shown, and
    `estimates` holds φ̂* of each finished resample.

    >>> len(BootstrapExplorer(resamples=200).estimates)
    200
    """

    def __init__(
        self,
        phi: float = 0.95,
        n: int = 100,
        noise: str = "Laplace",
        *,
        resamples: int = 0,
        seed: int = 1,
    ) -> None:
        if not abs(as_number(phi, "phi")) <= 0.99:
            raise ValueError(f"phi must lie from -0.99 to 0.99, not {phi}.")
        if noise not in list(SHOCKS):
            raise ValueError(f"noise must be one of {list(SHOCKS)}, not {noise!r}.")
        lengths = sorted({*LENGTHS, as_count(n, "n", 10, LENGTHS[-1])})
        self._phi, self._n = slider("φ", 0.0, -0.99, 0.99, 0.01), steps("n", n, lengths)
        self._noise, self._hold = choice("shocks", noise, list(SHOCKS)), switch("hold x₁")
        self._n.observe(lambda _: self._stop(), "value")
        self._seed = as_count(seed, "seed", 0, 2**31)
        self._count = self._built = 0  # finished resamples, and values of the unfinished one
        self._known: tuple[Any, World] | None = None
        self._shocks: dict[str, Array] = {}
        self._uniform = random_stream(0).random_sample((MAX_RESAMPLES, LENGTHS[-1]))

        self._clock = Clock(lambda: self._extend(1 + self._n.value // 150), 70)
        self._play = button("Build one", self._clock.toggle, "Watch one resample being built")
        self._play.layout.width = "6.5em"
        buttons = [
            button("Next value", self._next, "Draw one residual and add one value"),
            self._play,
            button("Add 200", self._add, "Draw 200 whole resamples"),
            button("New data", self._reseed, "Simulate another series from the true model"),
        ]

        def setting(phi: float, n: int, noise: str, count: int) -> dict[str, Any]:
            values = {"_phi": phi, "_n": n, "_noise": noise, "_count": count}
            return values | {"_hold": False, "_seed": seed}

        presets = {
            "The book's example": setting(0.95, 100, "Laplace", 200),
            "Far from the boundary": setting(0.3, 200, "Gaussian", 1000),
            "Short and skewed": setting(0.6, 25, "skewed", 1000),
            "Almost a unit root": setting(0.99, 50, "Gaussian", 1000),
        }
        start = setting(phi, n, noise, as_count(resamples, "resamples", 0, MAX_RESAMPLES))
        rows = [[*buttons, self._clock], [self._phi, self._n, self._noise, self._hold]]
        super().__init__(rows, start=start, presets=presets)

    def load(self, setting: Any) -> None:
        """Take on a setting, and drop any unfinished resample."""
        super().load(setting)
        self._stop()

    def _stop(self) -> None:
        self._built, self._clock.playing = 0, False

    def _extend(self, values: int) -> None:
        self._built += values
        if self._built >= self._n.value or self._count == MAX_RESAMPLES:
            self._count = min(self._count + 1, MAX_RESAMPLES)
            self._stop()

    def _next(self) -> None:
        self._clock.playing = False
        self._extend(1)

    def _add(self) -> None:
        self._count = min(self._count + 200, MAX_RESAMPLES)
        self._stop()

    @property
    def fitted(self) -> Fit:
        """The Yule–Walker fit to the series shown."""
        return self._world().fitted

    @property
    def estimates(self) -> Array:
        """φ̂* of each finished resample."""
        return self._world().estimates[: self._count].copy()

    def _world(self) -> World:
        phi, n, noise = self._phi.value, self._n.value, self._noise.value
        key = phi, n, noise, self._hold.value, self._seed
        if self._known is None or self._known[0] != key:
            x = ARMA([phi], sigma2=8, mean=50).simulate(n, self._seed, noise=SHOCKS[noise])
            fitted, held = fit(x, (1, 0, 0), "yule-walker"), int(self._hold.value)
            picks = held + (self._uniform[:, :n] * (n - held)).astype(int)
            picks[:, :held] = 0
            resamples = rebuild(fitted.model, fitted.residuals[picks])
            world = World(fitted, picks, resamples, _estimates(resamples), self._true_errors())
            self._known = key, world
        return self._known[1]

    def _true_errors(self) -> Array:
        """φ̂ − φ for many series from the true model, always from the same shocks."""
        phi, noise, width = self._phi.value, self._noise.value, RUN_IN + LENGTHS[-1]
        if noise not in self._shocks:
            drawn = SHOCKS[noise](random_stream(1), TRUE_SERIES * width)
            self._shocks = {noise: drawn.reshape(TRUE_SERIES, width)}
        z = self._shocks[noise][:, : RUN_IN + self._n.value].copy()
        z[:, 0] /= np.sqrt(1 - phi**2)
        return _estimates(linear_filter([1.0], [1.0, -phi], z)[:, RUN_IN:]) - phi

    def _series_panels(self, world: World) -> list[Panel]:
        x, e, n = world.fitted.x, world.fitted.residuals, self._n.value
        t = np.arange(1, n + 1)
        series: list[Mark] = [Line(t, x, color="grey", width=1.3, label="data")]
        pool: list[Mark] = [Points(t, e, color="grey", size=2, hollow=True)]
        row, length = (self._count, self._built) if self._built else (self._count - 1, n)
        resample = world.resamples[max(row, 0)]
        if row >= 0:
            used = world.picks[row, :length]
            series.append(Line(t[:length], resample[:length], label=f"resample {row + 1}"))
            pool.append(Points(used + 1, e[used], size=3, label="drawn"))
        if self._built:
            mark: dict[str, Any] = {"color": "orange", "shape": "diamond", "size": 5.5}
            series.append(Points([length], [resample[length - 1]], **mark))
            pool.append(Points([used[-1] + 1], [e[used[-1]]], label="just now", **mark))
        # The limits take in the whole resample, so that the picture holds still while it grows.
        low, high = min(x.min(), resample.min()), max(x.max(), resample.max())
        ylim = low - 0.08 * (high - low), high + 0.08 * (high - low)
        return [
            Panel("series", series, ylabel="x_{t}", xlim=(0, n + 1), ylim=ylim),
            Panel(
                "residuals",
                pool,
                title="residuals",
                xlabel="time t",
                ylabel="e_{t}",
                xlim=(0, n + 1),
            ),
        ]

    def _histogram(self, world: World, errors: Array) -> Panel:
        estimate, normal = world.fitted.model.phi[0], NormalDist(0, world.fitted.se[0])
        tails = np.quantile(
            np.append(world.true_errors, world.estimates - estimate), [0.003, 0.997]
        )
        low, high = min(tails[0], -3.3 * normal.stdev), max(tails[1], 3.3 * normal.stdev)
        edges, width = np.linspace(low, high, 31, retstep=True)
        middles, fine = edges[:-1] + width / 2, np.linspace(low, high, 150)

        def density(values: Array, at_least: int = 0) -> Array:
            return np.histogram(values, edges)[0] / (max(len(values), at_least) * width)

        # Until there are 50, each resample is a brick of the same size, so the pile visibly grows.
        bars, truth = density(errors, 50), density(world.true_errors)
        marks: list[Mark] = [
            Rule([0], width=1),
            Bars(middles, bars, width=0.92 * width, label="bootstrap"),
            Line(middles, truth, color="ink", label="truth"),
            Line(fine, [normal.pdf(v) for v in fine], color="orange", dashed=True, label="normal"),
        ]
        top = 1.1 * max(bars.max(), truth.max(), normal.pdf(0))
        label = "error of the estimate of φ"
        return Panel(
            "errors", marks, xlabel=label, ylabel="density", xlim=(low, high), ylim=(0, top)
        )

    def _narration(self, world: World) -> tuple[str, str]:
        """The draw just made, and the arithmetic that turns it into the next value."""
        m, t, which = world.fitted.model, self._built, f"Resample {self._count + 1}"
        k, x = world.picks[self._count, t - 1], world.resamples[self._count]
        mu, phi, e = f"{m.mean:.2f}", m.phi[0], f"{world.fitted.residuals[k]:.2f}"
        if t == 1 and self._hold.value:
            return f"{which} starts at the first observation.", f"x*_{{1}} = x_{{1}} = {x[0]:.2f}"
        terms = f"{mu} + {phi:.3f} × ({x[t - 2]:.2f} − {mu}) + ({e})"
        if t == 1:
            terms = f"{mu} + ({e})/√(1 − {abs(phi):.3f}²)"
        drew = f"{which}, value {t}: drew e_{{{k + 1}}} = {e}."
        return drew, f"x*_{{{t}}} = {terms} = {x[t - 1]:.2f}"

    def _verdict(self, world: World, errors: Array) -> tuple[str, str, Tone]:
        m = world.fitted.model
        if self._built:
            return *self._narration(world), "plain"
        if not self._count:
            advice = "Press Next value a few times, then Build one, then Add 200."
            return "No resamples yet.", advice, "plain"
        if self._count < 50:
            last = world.estimates[self._count - 1]
            error = f"{last:.3f} − {m.phi[0]:.3f} = {errors[-1]:.3f}"
            detail = f"Its error, {error}, is one brick of the histogram."
            return f"Resample {self._count} gives the estimate {last:.3f}.", detail, "plain"
        half, bias = 1.96 * world.fitted.se[0], world.true_errors.mean()
        low, high = m.phi[0] - np.quantile(errors, [0.975, 0.025])
        status = (
            f"95% intervals: bootstrap (basic) {low:.2f} to {high:.2f}, "
            f"normal {m.phi[0] - half:.2f} to {m.phi[0] + half:.2f}."
        )
        if abs(bias) < 0.4 * world.true_errors.std():
            return (
                status,
                "The true bias is small beside the spread, so the normal curve will do.",
                "good",
            )
        detail = f"The normal curve fails: it misses the true bias of {bias:.3f}."
        if errors.mean() / bias < 0.75:
            detail += " The bootstrap finds too little of it, as the fitted model has less memory."
        elif max(high, -low) > 1:
            detail += " The bootstrap sees it, but its interval reaches values that are not causal."
        return status, detail, "warn"

    def scene(self) -> Scene:
        """The resample in the making, and the three accounts of the error."""
        world = self._world()
        estimate, truth = world.fitted.model.phi[0], world.true_errors
        errors = self.estimates - estimate
        self._play.description = "Pause" if self._clock.playing else "Build one"
        ours = [errors.mean(), errors.std(ddof=1)] if self._count > 1 else [None, None]
        rows = [
            ["truth", truth.mean(), truth.std()],
            ["bootstrap", *ours],
            ["normal", 0.0, world.fitted.se[0]],
        ]
        full = ", the most that the widget holds" if self._count == MAX_RESAMPLES else ""
        notes = [f"True φ: {self._phi.value:.2f}", f"Estimate: {estimate:.3f}"]
        notes.append(f"Resamples: {self._count:,}{full}")
        status, detail, tone = self._verdict(world, errors)
        return Scene(
            [*self._series_panels(world), self._histogram(world, errors)],
            table=Table.from_rows(["", "bias", "se"], rows, notes=notes),
            layout=["series errors table", "residuals errors table"],
            widths=(1.65, 1.65, 1),
            height=320,
            alt=ALT,
            status=status,
            detail=detail,
            tone=tone,
        )
