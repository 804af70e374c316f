"""Move the origin, the horizon and the parameters of a forecast."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hankel, toeplitz

from course import data
from course.checks import Array, as_count, as_series
from course.display import equation_text, number, subscript
from course.inference.preliminary import yule_walker
from course.theory.forecast import Forecast, forecast, truncated_forecast
from course.theory.model import ARMA
from course.widgets.controls import button, choice, slider, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Handle, Line, Mark, Panel, Points, Rule, Scene, Tone, band

MAX_HORIZON = 30
ORIGINS = 60
"""The origin moves over this many times: the first of a simulation, the last of a given series."""
MAX_USED = 500
MAX_ORDER = 4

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


def _setting(model: ARMA, origin: int = 40, horizon: int = 15, x: Any = None) -> dict[str, Any]:
    return {"model": model, "origin": origin, "horizon": horizon, "x": x}


class ForecastExplorer(Explorer):
    """Exact and truncated forecasts with their intervals, as origin, horizon and model change.

    Without `x` the series is simulated from the model, always from the same shocks. With `x` the
    series stays as it is (its last 500 values are used), and the parameters change the forecast
    only. `model` is the model now shown, and `forecast` its exact forecast.

    >>> explorer = ForecastExplorer(ARMA(phi=[0.5]), x=[3, 1, 4])
    >>> explorer.forecast.mean[:2]
    array([2., 1.])
    """

    def __init__(self, model: ARMA | None = None, x: ArrayLike | None = None, *, seed: int = 1):
        if model is None and x is not None:
            raise ValueError("Give the model that is to forecast x, such as fit(x, order).model.")
        model = ARMA(phi=[0.8]) if model is None else model
        if not isinstance(model, ARMA):
            raise ValueError("model must be an ARMA, such as ARMA(phi=[0.8]).")
        if max(model.p, model.q) > MAX_ORDER:
            raise ValueError(f"The widget has sliders for orders up to {MAX_ORDER}.")
        self._first_seed = self._seed = as_count(seed, "seed", 0, 2**31)

        def sliders(letter: str, values: Array, least: int) -> list[Any]:
            reach = float(np.ceil(np.abs(values).max(initial=2)))
            names = (letter + subscript(j + 1) for j in range(max(len(values), least)))
            return [slider(name, 0.0, -reach, reach, 0.01) for name in names]

        self.phi, self.theta = sliders("φ", model.phi, 2), sliders("θ", model.theta, 1)
        self.origin = slider("origin n", 1, 1, ORIGINS)
        self.horizon = slider("horizon h", 1, 1, MAX_HORIZON)
        self.level = choice("level", 0.95, [(f"{v:.0%}", v) for v in (0.5, 0.8, 0.95, 0.99)])
        self.truncated, self.reveal = switch("truncated"), switch("what happened")
        self._again = button("New shocks", self._next_seed, "Simulate another series")

        given = None if x is None else as_series(x)[-MAX_USED:]
        fish = data.recruitment().to_numpy()
        presets = {
            "AR(1), φ = 0.8": _setting(ARMA([0.8])),
            "AR(1), φ = −0.8": _setting(ARMA([-0.8])),
            "Near a unit root": _setting(ARMA([0.98]), horizon=30),
            "AR(2) with a cycle": _setting(ARMA([1.5, -0.75]), horizon=30),
            "MA(1)": _setting(ARMA(theta=[0.8]), horizon=6),
            "Short past, θ = 0.95": _setting(ARMA([0.5], [0.95]), 3, 8) | {"truncated": True},
            "Recruitment": _setting(yule_walker(fish, 2).model, len(fish) - 24, 24, fish),
        }
        rows = [
            [self.level, self.truncated, self.reveal, self._again],
            [self.origin, self.horizon, *self.phi, *self.theta],
        ]
        start = _setting(model, 40 if given is None else len(given), x=given)
        super().__init__(rows, start=start, presets=presets)

    def _next_seed(self) -> None:
        self._seed += 1

    def load(self, setting: Any) -> None:
        """Take on a model, a series, an origin and a horizon."""
        self._base, self._x, self._seed = setting["model"], setting["x"], self._first_seed
        for controls, values in (self.phi, self._base.phi), (self.theta, self._base.theta):
            for control, value in zip(
                controls, np.append(values, np.zeros(MAX_ORDER)), strict=False
            ):
                control.value = float(value)
        last = ORIGINS if self._x is None else len(self._x)
        self.origin.min = 1  # a slider refuses, even for a moment, a maximum below its minimum
        self.origin.max, self.origin.min = last, max(1, last - ORIGINS + 1)
        self.origin.value, self.horizon.value = setting["origin"], setting["horizon"]
        self.level.value, self.reveal.value = 0.95, False
        self.truncated.value = setting.get("truncated", False)
        self._again.disabled = self._x is not None

    @property
    def model(self) -> ARMA:
        """The model that the sliders describe."""
        phi, theta = (np.trim_zeros([c.value for c in cs], "b") for cs in (self.phi, self.theta))
        return self._base.replace(phi=phi, theta=theta)

    @property
    def series(self) -> Array:
        """The whole series, before and after the origin."""
        if self._x is not None:
            return self._x.copy()
        return self.model.simulate(ORIGINS + MAX_HORIZON, seed=self._seed)

    @property
    def forecast(self) -> Forecast:
        """The exact forecast from the origin to the horizon."""
        return forecast(self.model, self.series[: self.origin.value], self.horizon.value)

    def on_drag(self, name: str, x: float, y: float) -> None:
        """Move the origin or the horizon to the nearest whole time; the sliders set the limits."""
        if name == "origin":
            self.origin.value = round(x)
        else:
            self.horizon.value = round(x) - self.origin.value

    def _panels(
        self, top: list[Mark], errors: list[Mark], ylim: Any, note: str = ""
    ) -> list[Panel]:
        n, h, (low, high) = self.origin.value, self.horizon.value, ylim
        rim = 0.06 * (high - low)
        handles = [
            Rule([n]),
            Handle(
                n, low + rim, "origin", color="blue", step=(1, 0), description="forecast origin"
            ),
            Handle(
                n + h,
                low + 2.5 * rim,
                "horizon",
                shape="diamond",
                step=(1, 0),
                description="horizon",
            ),
        ]
        xlim = self.origin.min - 2, self.origin.max + MAX_HORIZON + 1
        ceiling = 1.15 * max((np.max(mark.y) for mark in errors), default=1.0)
        return [
            Panel(
                "forecast",
                [*top, *handles],
                xlabel="time t: drag ● the origin and ◆ the horizon",
                ylabel="x_{t}",
                xlim=xlim,
                ylim=ylim,
                note=note,
            ),
            Panel(
                "error",
                errors,
                xlabel="steps ahead h",
                ylabel="root mean squared error",
                xlim=(0, h + 0.5),
                ylim=(0, ceiling),
            ),
        ]

    def scene(self) -> Scene:
        """The forecast beside its standard errors."""
        m, n, steps = self.model, self.origin.value, self.horizon.value
        heading = (
            equation_text(m.phi, m.theta, m.sigma2, m.mean).replace("[", "_{").replace("]", "}")
        )
        frame: dict[str, Any] = {"alt": ALT, "heading": heading, "widths": (2.2, 1), "height": 330}
        if not m.is_stationary:
            panels = self._panels([], [], (-1, 1), "no stationary solution")
            detail = f"{m.verdict().ar_reason} Move a φ slider."
            status = "This model has no autocovariances to forecast with."
            return Scene(panels, status=status, detail=detail, tone="bad", **frame)

        x, exact, h = self.series, self.forecast, np.arange(1, steps + 1)
        (lower, upper), spread = exact.interval(self.level.value), np.sqrt(m.acvf(0)[0])
        first, t, actual = self.origin.min - 1, np.arange(1, len(x) + 1), x[n : n + steps]
        # The band and the forecast start from the last observation, which is known exactly.
        ahead, mean, low, high = (
            n + np.r_[0, h],
            *(np.r_[x[n - 1], v] for v in (exact.mean, lower, upper)),
        )
        marks: list[Mark] = [
            band(ahead, low, high, color="orange", label=f"{self.level.value:.0%} interval"),
            Rule(y=[m.mean], width=1),
            Line(t[first:n], x[first:n], label="observed", width=1.6),
            Line(ahead, mean, color="orange"),
            Points([n], [x[n - 1]], size=3),
            Points(n + h, exact.mean, color="orange", size=3, label="exact"),
        ]
        errors: list[Mark] = [
            Line([0, steps + 0.5], [spread] * 2, color="grey", dashed=True, label="√γ(0)"),
            Points(h, exact.se, color="orange", size=3.5, label="exact"),
        ]
        detail = (
            f"The standard error goes from {number(exact.se[0])} towards √γ(0) = {number(spread)}."
        )
        tone: Tone = "plain"
        if not m.is_causal:
            detail, tone = f"Not causal: the forecast is that of its causal twin. {detail}", "warn"
        if self.truncated.value and not (m.is_causal and m.is_invertible):
            detail, tone = (
                f"{detail} Only a causal, invertible model has a truncated forecast.",
                "warn",
            )
        elif self.truncated.value:
            rough, true_se = truncated_forecast(m, x[:n], steps), truncated_se(m, n, steps)
            style: dict[str, Any] = {"color": "green", "shape": "cross", "label": "truncated"}
            marks.append(Points(n + h, rough.mean, **style))
            errors.append(Points(h, true_se, **style))
            detail = (
                f"One step ahead the truncated forecast is {number(rough.mean[0])}. Its root mean "
                f"squared error is {number(true_se[0])}, against {number(exact.se[0])} for the exact "
                f"one and {number(rough.se[0])} from the infinite past."
            )
        if self.reveal.value:
            later = slice(n - 1, n + steps)
            marks.append(
                Line(t[later], x[later], color="ink", width=1.2, dashed=True, label="what happened")
            )
            inside = np.sum((lower[: len(actual)] <= actual) & (actual <= upper[: len(actual)]))
            detail += (
                f" Of the {len(actual)} values that followed, {inside} fell inside the interval."
                if len(actual)
                else " The series ends at this origin: move it back to see what happened."
            )
        status = "  and  ".join(
            f"P_{{{n}}}X_{{{n + k}}} = {number(round(exact.mean[k - 1], 12))} ± {number(upper[k - 1] - exact.mean[k - 1])}"
            for k in sorted({1, steps})
        )
        # The limits do not depend on the origin, so that the picture holds still during a drag.
        reach = max(3.2 * spread, 1.1 * np.abs(x[first:] - m.mean).max())
        panels = self._panels(marks, errors, (m.mean - 1.3 * reach, m.mean + 1.1 * reach))
        return Scene(panels, status=status, detail=detail, tone=tone, **frame)
