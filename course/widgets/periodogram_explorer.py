"""The periodogram of a simulated series under a bandwidth slider, over the true spectrum."""

from functools import lru_cache
from math import ceil, floor
from typing import Any

import numpy as np

from course import ARMA, periodogram
from course.base.checks import Array, as_count
from course.display import number
from course.inference.periodogram import Periodogram
from course.widgets import model_panels as show
from course.widgets.controls import button, slider, steps, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Handle, Line, Mark, Panel, Points, Scene, band

PRESETS = {
    "White noise": ARMA(),
    "AR(1)": ARMA(phi=[0.8]),
    "MA(1), a trough": ARMA(theta=[0.9]),
    "AR(2), a broad peak": ARMA(phi=[1, -0.6]),
    "AR(2), a sharp peak": ARMA(phi=[1.4, -0.96]),
    "Two close peaks, and leakage": ARMA(phi=[2.7607, -3.8106, 2.6535, -0.9238]),
    "Seasonal AR": ARMA(phi=[0] * 11 + [0.8]),
}
SIZES = (100, 200, 500, 1000, 2000)
WIDEST = 40
TAPER = 0.1


class PeriodogramExplorer(Explorer):
    """The periodogram of `n` values of a model, each averaged with `m` neighbours on either side.

    Behind it is the true spectrum, and beside it this sample's error at every m. Tick boxes switch
    the log scale, the 95% intervals and a 10% taper. A larger n continues the same series, `x`.
    `estimate` is the periodogram that is drawn.

    >>> PeriodogramExplorer(ARMA(phi=[0.8]), n=100, m=2).estimate.bandwidth
    0.05
    """

    def __init__(
        self,
        model: ARMA | None = None,
        n: int = 200,
        *,
        m: int = 0,
        log: bool = True,
        seed: int = 1,
    ) -> None:
        self.model = show.as_model(model, PRESETS["AR(2), a broad peak"])
        if not self.model.is_stationary:
            raise ValueError(f"The model has no spectrum. {self.model.verdict().ar_reason}")
        n, m = as_count(n, "n", SIZES[0], 5000), as_count(m, "m", 0, WIDEST)
        seed = as_count(seed, "seed", maximum=2**32 - 1)
        self.m, self.n = slider("m", m, 0, WIDEST), steps("n", n, sorted({*SIZES, n}))
        self.log_scale, self.interval = switch("Log scale"), switch("95% intervals")
        self.taper = switch("Taper")
        boxes = {"log_scale": bool(log), "interval": False, "taper": False}
        super().__init__(
            [
                [self.log_scale, self.interval, self.taper, button("New sample", self._reseed)],
                [self.m, self.n],
            ],
            start={"model": self.model, "m": m, "n": n, "_seed": seed} | boxes,
            presets={name: {"model": preset} for name, preset in PRESETS.items()},
        )

    @property
    def x(self) -> Array:
        """The simulated series that the widget shows now."""
        return self.model.simulate(self.n.value, self._seed)

    @property
    def estimate(self) -> Periodogram:
        """The periodogram of `x`, smoothed and tapered as the controls say."""
        return periodogram(self.x, self.m.value, taper=TAPER * self.taper.value)

    def on_drag(self, name: str, x: float, y: float) -> None:
        self.m.value = round(x)

    def scene(self) -> Scene:
        p, m = self.estimate, self.m.value
        errors = _errors(self.model, self.n.value, self._seed, TAPER * self.taper.value)
        best = int(errors.argmin())
        status = "The raw periodogram."
        if m:
            status = f"Means of {2 * m + 1} ordinates: bandwidth {number(p.bandwidth, 3)}."
        df = float(np.median(p.df))
        detail = (
            f"With {number(df, 3)} degrees of freedom, a value scatters by about "
            f"{np.sqrt(2 / df):.0%} of its mean, whatever n is. This sample is off by a typical "
            f"factor of {errors[m]:.2f}; the least is {errors[best]:.2f}, at m = {best}."
        )
        return Scene(
            [self._spectrum_panel(p), _error_panel(errors, m), show.series_panel(self.x, "Series")],
            alt=f"The periodogram of {self.n.value} values of {self.model!r}, over the true "
            f"spectrum. {status} {detail}",
            heading=show.equation(self.model),
            status=status,
            detail=detail,
            layout=["spectrum error", "spectrum path"],
            widths=[2, 1],
            height=330,
        )

    def _spectrum_panel(self, p: Periodogram) -> Panel:
        peaks = np.abs(np.angle(self.model.ar_roots)) / (2 * np.pi)
        grid = np.union1d(np.linspace(0, 0.5, 241), peaks)
        truth = _spectrum(self.model, grid)
        raw = periodogram(self.x, taper=TAPER * self.taper.value).power
        # The limits ignore m, so that the axes stand still while it moves.
        top = max(truth.max(), raw.max())
        bottom = max(min(truth.min(), np.quantile(raw, 0.02)), 1e-10 * top)
        axes: dict[str, Any] = {"ylim": (0, 1.05 * top)}
        if self.log_scale.value:
            low, high = np.log10(bottom) - 0.3, np.log10(top) + 0.3
            powers = range(ceil(low), floor(high) + 1, 1 + int(high - low) // 8)
            axes = {"ylim": (low, high), "yticks": {k: f"{10.0**k:g}" for k in powers}}

        def height(power: Array) -> Array:
            return np.log10(np.maximum(power, 1e-3 * bottom)) if self.log_scale.value else power

        marks: list[Mark] = []
        if self.interval.value:
            marks.append(band(p.frequency, *map(height, p.interval()), label="95% intervals"))
        if p.m:
            dots = Points(p.frequency, height(raw), color="grey", size=1.6, label="raw")
            marks.append(dots)
        marks += [
            Line(grid, height(truth), color="orange", width=2.5, dashed=True, label="true S(ν)"),
            Line(
                p.frequency,
                height(p.power),
                width=2 if p.m else 1.2,
                label="smoothed" if p.m else "raw",
            ),
        ]
        xlabel = "frequency ν, in cycles per observation"
        return Panel("spectrum", marks, title="Power", xlabel=xlabel, xlim=(0, 0.5), **axes)


def _spectrum(model: ARMA, frequency: Array) -> Array:
    """S(ν) = 2π f(2πν), which the periodogram estimates."""
    return 2 * np.pi * model.spectrum(2 * np.pi * frequency)


@lru_cache(maxsize=8)
def _errors(model: ARMA, n: int, seed: int, taper: float) -> Array:
    """For each m, the geometric mean of the factor between the estimate and the truth."""
    x = model.simulate(n, seed)
    estimates = [periodogram(x, m, taper=taper) for m in range(WIDEST + 1)]
    truth = _spectrum(model, estimates[0].frequency)
    seen = truth > 1e-20 * truth.max()  # an MA root on the circle makes the spectrum 0
    ratios = np.array([p.power[seen] for p in estimates]) / truth[seen]
    return np.exp(np.abs(np.log(ratios)).mean(axis=1))


def _error_panel(errors: Array, m: int) -> Panel:
    handle = Handle(m, errors[m], "m", step=(1, 0), anywhere=True, description="Half-width m")
    return Panel(
        "error",
        [Line(np.arange(errors.size), errors, color="ink", width=1.5), handle],
        title="Typical factor off the truth",
        xlabel="half-width m",
        xlim=(0, WIDEST),
        ylim=(1, 1.1 * errors.max()),
    )
