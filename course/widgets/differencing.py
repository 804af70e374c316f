"""Transform and difference a series, and watch its ACF and PACF."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course import data
from course.base.checks import Array, as_count, as_number, as_series, require_varying
from course.display import number
from course.inference.box_cox import box_cox
from course.inference.sample import sample_acf, sample_pacf, white_noise_band
from course.theory.integrated import difference
from course.theory.model import ARMA
from course.widgets import controls
from course.widgets.explorer import Explorer
from course.widgets.scene import Line, Panel, Scene, Stems, Tone, band

LAGS, MAX_D, MAX_LAG, MAX_DRAWN = 36, 3, 24, 2000
LAM_RANGE = (-1.0, 2.0)

PRESETS = {
    "Airline: logarithm": ("airline", 0, 0, 1, False),
    "Airline: lags 12 and 1": ("airline", 0, 1, 12, True),
    "Varve: logarithm, one difference": ("varve", 0, 1, 1, False),
    "Dow Jones: one difference": ("Dow Jones", 1, 1, 1, False),
    "Overshorts: differenced needlessly": ("overshorts", 1, 1, 1, False),
    "Root near −1: the wrong lag": ("root near −1", 1, 1, 1, False),
    "Period 6: the right lag": ("period 6", 1, 1, 6, False),
}
SETTINGS = ("series", "lam", "d", "lag", "extra")


class DifferencingExplorer(Explorer):
    """Move the Box–Cox λ, the number of differences d and their lag, over a bundled series or `x`.

    A tick box adds one more difference at lag 1. `result` is the series that is left.

    >>> DifferencingExplorer(lam=0, d=1, lag=12).result.size
    132
    """

    def __init__(
        self, x: ArrayLike | None = None, *, lam: float = 1, d: int = 0, lag: int = 1
    ) -> None:
        self._data = {} if x is None else {"your series": as_series(x, at_least=10)}
        for values in self._data.values():
            require_varying(values)
        self._data |= {
            "airline": np.asarray(data.airline()),
            "varve": np.asarray(data.varve()),
            "Dow Jones": np.asarray(data.dow_jones()),
            "recruitment": np.asarray(data.recruitment()),
            "overshorts": np.asarray(data.overshorts()),
            "root near −1": ARMA(phi=[-0.99]).simulate(200, seed=1),
            "period 6": ARMA(phi=[1, -0.99]).simulate(200, seed=1),
        }
        if not LAM_RANGE[0] <= as_number(lam, "lam") <= LAM_RANGE[1]:
            raise ValueError(f"lam must be from {LAM_RANGE[0]:g} to {LAM_RANGE[1]:g}, not {lam}.")
        d, lag = as_count(d, "d", 0, MAX_D), as_count(lag, "lag", 1, MAX_LAG)
        first = next(iter(self._data))
        self.series = controls.choice("series", first, list(self._data))
        self.lam = controls.slider("λ", lam, *LAM_RANGE, 0.05)
        self.d = controls.slider("d", d, 0, MAX_D)
        self.lag = controls.slider("lag", lag, 1, MAX_LAG)
        self.extra = controls.switch("one more, at lag 1")
        super().__init__(
            [[self.series, self.extra], [self.lam, self.d, self.lag]],
            start=dict(zip(SETTINGS, (first, lam, d, lag, False), strict=True)),
            presets={name: dict(zip(SETTINGS, row, strict=True)) for name, row in PRESETS.items()},
        )

    def _stages(self) -> list[Array]:
        """The transformed series, and what is left of it after each difference in turn."""
        stages = [box_cox(self._data[self.series.value], round(self.lam.value, 9))]
        for lag in [self.lag.value] * self.d.value + [1] * self.extra.value:
            if stages[-1].size < lag + 4:
                raise ValueError("So many differences at this lag leave too few values.")
            stages.append(difference(stages[-1], 1, lag))
        if np.ptp(stages[-1]) <= 1e-12 * np.abs(stages[0]).max():
            raise ValueError("What is left is constant, so it has no autocorrelations.")
        return stages

    @property
    def result(self) -> Array:
        """The series after the transformation and the differences."""
        return self._stages()[-1]

    def scene(self) -> Scene:
        """The series before and after differencing, above the ACF and PACF of the second."""
        lam, d, lag = round(self.lam.value, 9), self.d.value, self.lag.value
        transform = {0: "log x", 1: "x − 1"}.get(lam, "(x^{λ} − 1)/λ")
        operator = f"(1 − B{_power(lag)}){_power(d)}" * (d > 0)
        operator = "(1 − B)" * self.extra.value + operator
        titles = f"y = {transform}", f"w = {operator}y"
        frame: dict[str, Any] = {"layout": ["series result", "acf pacf"], "height": 320}
        try:
            stages = self._stages()
        except ValueError as error:
            raw = _path("series", self._data[self.series.value], 0, "x, as observed")
            blank = [Panel(name, note="nothing to show") for name in ("result", "acf", "pacf")]
            advice = " Set λ to 1, or lower d or the lag."
            frame |= {"status": "This setting does not work here.", "detail": f"{error}{advice}"}
            return Scene([raw, *blank], alt=f"The series. {error}", tone="bad", **frame)
        y, w = stages[0], stages[-1]
        lags = min(LAGS, w.size // 2)
        rho = sample_acf(w, lags)
        status, tone = _reading(stages, rho)
        panels = [
            _path("series", y, 0, titles[0]),
            _path("result", w, y.size - w.size, titles[1]),
            _correlogram("acf", rho, w.size),
            _correlogram("pacf", sample_pacf(w, lags), w.size),
        ]
        detail = f"w has {w.size} values, standard deviation {number(w.std(), 3)} and lag-1 "
        detail += f"autocorrelation {rho[1]:z.2f}. {_spread(y)}"
        alt = f"The series {titles[0]} and {titles[1]}, with the ACF and PACF of w. {status}"
        return Scene(panels, alt=alt, status=status, detail=detail, tone=tone, **frame)


def _power(k: int) -> str:
    return f"^{{{k}}}" if k > 1 else ""


def _path(name: str, values: Array, lost: int, title: str) -> Panel:
    t = lost + np.arange(1, values.size + 1)
    line = Line(t[-MAX_DRAWN:], values[-MAX_DRAWN:], width=1.3)
    xlabel = "time t" if values.size <= MAX_DRAWN else f"time t (the last {MAX_DRAWN:,})"
    return Panel(name, [line], title=title, xlabel=xlabel)


def _correlogram(name: str, values: Array, n: int) -> Panel:
    h, width = np.arange(1, values.size), white_noise_band(n)
    xlim = 0, values.size
    marks = [band(xlim, -width, width, color="grey"), Stems(h, values[1:])]
    title = f"sample {name.upper()} of w"
    return Panel(name, marks, title=title, xlabel="lag h", xlim=xlim, ylim=(-1.08, 1.08))


def _reading(stages: list[Array], rho: Array) -> tuple[str, Tone]:
    """What an analyst would notice first. The thresholds are rules of thumb."""
    for k, (before, after) in enumerate(pairwise(stage.std() for stage in stages), 1):
        if after > before:
            change = f"from {number(before, 3)} to {number(after, 3)}"
            return f"Difference {k} raised the standard deviation, {change}.", "warn"
    peak = 2 + int(np.argmax(rho[2:]))
    if rho[peak] > max(0.5, rho[peak - 1]):
        return f"The ACF peaks at lag {peak}: a pattern repeats every {peak} steps.", "warn"
    if rho[1:13].min() > 0.25:
        return "The ACF dies out slowly: the level wanders or trends.", "warn"
    return "The ACF dies out quickly: an ARMA model may fit w.", "good"


def _spread(y: Array) -> str:
    """Compare the steps taken from the upper half of the levels with those from the lower half."""
    steps = np.abs(np.diff(y))[np.argsort(y[1:] + y[:-1], kind="stable")]
    low, high = (half.mean() for half in np.array_split(steps, 2))
    if not low:
        return ""
    return f"Steps of y at high levels are {high / low:.1f} times as large as at low levels."
