"""Move the origin, the horizon and the parameters of a forecast."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course import data
from course.base.checks import Array, as_count, as_series
from course.display import number, subscript
from course.engine.kernels import hankel, toeplitz
from course.inference.preliminary import yule_walker
from course.theory.forecast import Forecast, forecast, truncated_forecast
from course.theory.model import ARMA
from course.widgets.controls import button, choice, slider, switch
from course.widgets.explorer import Explorer
from course.widgets.model_panels import as_model, equation, with_minus_signs
from course.widgets.scene import Handle, Limits, Line, Mark, Panel, Points, Rule, Scene, band

MAX_HORIZON = 24
ORIGINS = 40
"""The origin moves over this many times: the first of a simulation, the last of a given series."""
MAX_USED = 500
MOST_SLIDERS = 4

TRUNCATED: dict[str, Any] = {"color": "green", "shape": "cross", "size": 5, "label": "truncated"}
ACTUAL: dict[str, Any] = {"color": "ink", "width": 1.2, "dashed": True, "label": "what happened"}
ALT = (
    "Left: a series up to the forecast origin, then its forecast inside a prediction interval "
    "that widens. Right: the standard error against the number of steps ahead."
)


def truncated_se(model: ARMA, n: int, steps: int) -> Array:
    """The root mean squared error that the truncated predictor really has, 1 to `steps` ahead."""
    psi, gamma = model.psi(n + steps), model.acvf(n + steps)

    def ahead(values: Array) -> Array:
        return hankel(values[1 : steps + 1], values[steps : steps + n])

    weights = ahead(psi) @ np.triu(toeplitz(model.pi(n - 1)))
    return np.sqrt(
        gamma[0] + np.sum(weights * (weights @ toeplitz(gamma[:n]) - 2 * ahead(gamma)), 1)
    )


def _setting(model: ARMA, origin: int = 37, horizon: int = 18, x: Any = None) -> dict[str, Any]:
    return {"model": model, "origin": origin, "horizon": horizon, "x": x}


def _headline(exact: Forecast, level: float) -> str:
    n, half = len(exact.observed), exact.interval(level)[1] - exact.mean
    digits = max(0, 2 - int(np.floor(np.log10(exact.se[0]) + 1e-9)))
    ends = [
        f"P_{{{n}}}X_{{{n + k + 1}}} = {exact.mean[k]:z.{digits}f} ± {half[k]:.{digits}f}"
        for k in sorted({0, len(half) - 1})
    ]
    return with_minus_signs(" and ".join(ends) + ".")


def _rounded(value: float) -> str:
    """Four significant digits. Unlike a coefficient, an error of 1.00000001 may be shown as 1."""
    return with_minus_signs(number(float(f"{value:.4g}")))


def _coverage(actual: Array, lower: Array, upper: Array) -> str:
    if not actual.size:
        return "The series ends at this origin: move it back to see what happened."
    inside = np.sum((lower[: len(actual)] <= actual) & (actual <= upper[: len(actual)]))
    return f"Inside the interval: {inside} of {len(actual)}."


class ForecastExplorer(Explorer):
    """Exact and truncated forecasts with their intervals, as origin, horizon and model change.

    Without `x` the series is simulated from the model, always from the same shocks. With `x` the
    series stays as it is (its last 500 values are used), and the parameters change the forecast
    only. `model`, `origin` and `horizon` say what is now shown, and `forecast` is the result.

    >>> explorer = ForecastExplorer(ARMA(phi=[0.5]), x=[3, 1, 4])
    >>> explorer.forecast.mean[:2]
    array([2., 1.])
    """

    def __init__(self, model: ARMA | None = None, x: ArrayLike | None = None, *, seed: int = 1):
        if model is None and x is not None:
            raise ValueError("Give the model that is to forecast x, such as fit(x, order).model.")
        model = as_model(model, ARMA(phi=[0.8]))
        if max(model.p, model.q) > MOST_SLIDERS:
            raise ValueError(f"The widget has sliders for orders up to {MOST_SLIDERS}.")
        self._first_seed = self._seed = as_count(seed, "seed", 0, 2**31)

        def sliders(letter: str, values: Array, least: int) -> list[Any]:
            reach = float(np.ceil(np.abs(values).max(initial=2)))
            names = (letter + subscript(j + 1) for j in range(max(len(values), least)))
            return [slider(name, 0.0, -reach, reach, 0.01) for name in names]

        self._phi, self._theta = sliders("φ", model.phi, 2), sliders("θ", model.theta, 1)
        self._level = choice("level", 0.95, [(f"{v:.0%}", v) for v in (0.5, 0.8, 0.95, 0.99)])
        self._truncated, self._reveal = switch("truncated"), switch("what happened")
        self._again = button("New shocks", self._reseed, "Simulate another series")

        given = None if x is None else as_series(x)[-MAX_USED:]
        fish = np.asarray(data.recruitment())
        presets = {
            "AR(1), φ = 0.8": _setting(ARMA([0.8])),
            "AR(1), φ = −0.8": _setting(ARMA([-0.8])),
            "Near a unit root": _setting(ARMA([0.98]), horizon=24),
            "AR(2) with a cycle": _setting(ARMA([1.5, -0.75]), horizon=24),
            "MA(1)": _setting(ARMA(theta=[0.8]), horizon=6),
            "Short past, θ = 0.95": _setting(ARMA([0.5], [0.95]), 3, 8) | {"truncated": True},
            "Recruitment": _setting(yule_walker(fish, 2).model, len(fish) - 24, 24, fish),
        }
        rows = [
            [self._level, self._truncated, self._reveal, self._again],
            [*self._phi, *self._theta],
        ]
        start = _setting(model) if given is None else _setting(model, len(given), x=given)
        super().__init__(rows, start=start, presets=presets)

    def load(self, setting: Any) -> None:
        """Take on a model, a series, an origin and a horizon."""
        self._base, self._x, self._seed = setting["model"], setting["x"], self._first_seed
        for controls, values in (self._phi, self._base.phi), (self._theta, self._base.theta):
            for j, control in enumerate(controls):
                control.value = float(values[j]) if j < len(values) else 0.0
        self._last = ORIGINS if self._x is None else len(self._x)
        self._first = max(1, self._last - ORIGINS + 1)
        self._origin, self._horizon = setting["origin"], setting["horizon"]
        self._level.value, self._reveal.value = 0.95, False
        self._truncated.value = setting.get("truncated", False)
        self._again.disabled = self._x is not None

    @property
    def model(self) -> ARMA:
        """The model that the sliders describe."""
        phi, theta = (np.trim_zeros([c.value for c in cs], "b") for cs in (self._phi, self._theta))
        return self._base.replace(phi=phi, theta=theta)

    @property
    def origin(self) -> int:
        """n, the number of values that the forecast may use."""
        return self._origin

    @property
    def horizon(self) -> int:
        """The number of steps ahead."""
        return self._horizon

    @property
    def series(self) -> Array:
        """The whole series, before and after the origin."""
        if self._x is not None:
            return self._x.copy()
        return self.model.simulate(ORIGINS + MAX_HORIZON, seed=self._seed)

    @property
    def forecast(self) -> Forecast:
        """The exact forecast from the origin to the horizon."""
        return forecast(self.model, self.series[: self._origin], self._horizon)

    def on_drag(self, name: str, x: float, y: float) -> None:
        """Move the origin or the horizon to the nearest whole time that it may take."""
        if name == "origin":
            self._origin = min(max(round(x), self._first), self._last)
        else:
            self._horizon = min(max(round(x) - self._origin, 1), MAX_HORIZON)

    def scene(self) -> Scene:
        """The forecast beside its standard errors."""
        m, n = self.model, self._origin
        if not m.is_stationary:
            status = "This model has no autocovariances to forecast with."
            detail = f"{m.verdict().ar_reason} Move a φ slider."
            return self._framed([], [], (-1, 1), status=status, detail=detail, tone="bad")

        x, exact, spread = self.series, self.forecast, float(np.sqrt(m.acvf(0)[0]))
        marks, errors = self._exact_marks(x, exact, spread)
        h, tone = np.arange(1, self._horizon + 1), "plain"
        first = _rounded(exact.se[0])
        said = [f"The standard error goes from {first} towards √γ(0) = {_rounded(spread)}."]
        if self._truncated.value and m.is_causal and m.is_invertible:
            rough, true_se = truncated_forecast(m, x[:n], len(h)), truncated_se(m, n, len(h))
            marks.append(Points(n + h, rough.mean, **TRUNCATED))
            errors.append(Points(h, true_se, **TRUNCATED))
            said = [
                f"At h = 1 the truncated forecast is {_rounded(rough.mean[0])}, with standard "
                f"error {_rounded(true_se[0])} (exact {first}, infinite past "
                f"{_rounded(rough.se[0])})."
            ]
        elif self._truncated.value:
            said = ["The truncated forecast is drawn only for a causal, invertible model."]
            tone = "warn"
        if not m.is_causal:
            said, tone = ["Not causal: this is the forecast of its causal twin.", *said], "warn"
        if self._reveal.value:
            later = x[n - 1 : n + len(h)]
            marks.append(Line(n + np.arange(len(later)), later, **ACTUAL))
            said.append(_coverage(later[1:], *exact.interval(self._level.value)))
        # The limits do not depend on the origin, so that the picture holds still during a drag.
        reach = max(2.8 * spread, 1.1 * np.abs(x[self._first - 1 :] - m.mean).max())
        ylim = m.mean - 1.3 * reach, m.mean + 1.1 * reach
        status = _headline(exact, self._level.value)
        return self._framed(marks, errors, ylim, status=status, detail=" ".join(said), tone=tone)

    def _exact_marks(
        self, x: Array, exact: Forecast, spread: float
    ) -> tuple[list[Mark], list[Mark]]:
        n, h, level = self._origin, np.arange(1, self._horizon + 1), self._level.value
        # The band and the forecast start from the last observation, which is known exactly.
        t = np.arange(n, n + len(h) + 1)
        mean, low, high = (np.append(x[n - 1], v) for v in (exact.mean, *exact.interval(level)))
        marks: list[Mark] = [
            band(t, low, high, color="orange", label=f"{level:.0%} interval"),
            Rule(y=[self._base.mean], width=1),
            Line(np.arange(self._first, n + 1), x[self._first - 1 : n], label="observed"),
            Line(t, mean, color="orange"),
            Points([n], [x[n - 1]], size=3),
            Points(n + h, exact.mean, color="orange", size=3.5, label="exact"),
        ]
        errors: list[Mark] = [
            Line([0, len(h) + 0.5], [spread] * 2, color="grey", dashed=True, label="√γ(0)"),
            Points(h, exact.se, color="orange", size=3.5, label="exact"),
        ]
        return marks, errors

    def _framed(self, marks: list[Mark], errors: list[Mark], ylim: Limits, **words: Any) -> Scene:
        m, n, h = self.model, self._origin, self._horizon
        rim = 0.06 * (ylim[1] - ylim[0])
        origin = Handle(n, ylim[0] + rim, "origin", color="blue", step=(1, 0), description="origin")
        horizon = Handle(
            n + h, ylim[0] + 2 * rim, "horizon", shape="diamond", step=(1, 0), description="horizon"
        )
        left = Panel(
            "forecast",
            [*marks, Rule([n]), origin, horizon],
            xlabel=f"time t:  drag ● the origin (n = {n}) and ◆ the horizon (h = {h})",
            ylabel="x_{t}",
            xlim=(self._first - 2, self._last + MAX_HORIZON + 2),
            ylim=ylim,
            note="" if marks else "no stationary solution",
        )
        ceiling = 1.15 * max((float(np.max(mark.y)) for mark in errors), default=1.0)
        right = Panel(
            "error",
            errors,
            xlabel="steps ahead h",
            ylabel="standard error",
            xlim=(0, h + 0.5),
            ylim=(0, ceiling),
        )
        return Scene([left, right], alt=ALT, heading=equation(m), widths=(2.2, 1), **words)
