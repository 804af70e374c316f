"""Additive exponential smoothing: its states, its forecast, and the roots of its ARIMA model."""

import numpy as np
from numpy.typing import ArrayLike

from course import data
from course.base.calendar import timeline
from course.base.checks import as_count, as_number
from course.base.notation import number
from course.display.equation import signed_sum
from course.fitting.smoothing import ETSFit, ets
from course.theory.smoothing import ETS, Form, States, as_form
from course.widgets import model_panels as show
from course.widgets.controls import button, choice, slider, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Line, Mark, Panel, Points, Rule, Scene, Tone, band

SETTINGS = ("trend", "season", "alpha", "beta", "gamma", "phi")
PRESETS = {
    "Simple smoothing": ("N", False, 0.3, 0, 0, 0.9),
    "Holt's trend": ("A", False, 0.3, 0.05, 0, 0.9),
    "Damped trend": ("Ad", False, 0.3, 0.05, 0, 0.9),
    "Holt–Winters": ("A", True, 0.4, 0.02, 0.2, 0.9),
    "Nothing is learnt": ("A", True, 0, 0, 0, 0.9),
    "Too eager": ("A", True, 0.3, 0.25, 0.6, 0.9),
}
LONGEST = 2000


class SmoothingExplorer(Explorer):
    """The additive `model` on the series x, by default the logarithms of the airline series.

    Each weight has a slider. The states at t = 0 are those of the model's maximum likelihood fit,
    and stay the same while a slider moves. `model` is the `ETS` that the controls describe.

    >>> SmoothingExplorer(model="A,N,N", alpha=0.25).model.arma().theta
    array([-0.75])
    """

    def __init__(
        self,
        x: ArrayLike | None = None,
        model: str | None = None,
        period: int | None = None,
        *,
        alpha: float = 0.4,
        beta: float = 0.02,
        gamma: float = 0.2,
        phi: float = 0.9,
        steps: int = 36,
    ) -> None:
        line = timeline(np.log(data.airline()) if x is None else x, at_least=10)
        as_count(line.values.size, "The length of the series", 10, LONGEST)
        self._x = line.values
        self._period = line.period_or(period)
        self._steps = as_count(steps, "steps", 1, 200)
        self._fits: dict[Form, ETSFit] = {}
        form = as_form(model or ("A,A,A" if self._period > 1 else "A,A,N"))
        if form.error == "M":
            raise ValueError("The widget shows additive models. Give it the logarithms instead.")
        self.alpha = slider("level α", 0, 0, 1, 0.01)
        self.beta = slider("slope β", 0, 0, 0.5, 0.01)
        self.gamma = slider("season γ", 0, 0, 1, 0.01)
        self.phi = slider("damping φ", 0.9, 0.5, 0.99, 0.01)
        weights = {"alpha": alpha, "beta": beta, "gamma": gamma, "phi": phi}
        for name, value in weights.items():
            control = getattr(self, name)
            if not control.min <= as_number(value, name) <= control.max:
                raise ValueError(f"{name} must be from {control.min:g} to {control.max:g} here.")
        self.trend = choice("trend", "A", [("none", "N"), ("linear", "A"), ("damped", "Ad")])
        self.season = switch("Season")
        self.season.disabled = self._period == 1
        presets = {name: dict(zip(SETTINGS, row, strict=True)) for name, row in PRESETS.items()}
        super().__init__(
            [
                [self.trend, self.season, button("Best weights", self._take_best)],
                [self.alpha, self.beta, self.gamma, self.phi],
            ],
            start=weights | {"trend": form.trend, "season": form.season == "A"},
            presets={k: row for k, row in presets.items() if self._period > 1 or not row["season"]},
        )

    @property
    def _form(self) -> Form:
        return Form("A", self.trend.value, "A" if self.season.value else "N")

    @property
    def _best(self) -> ETSFit:
        if (form := self._form) not in self._fits:
            self._fits[form] = ets(self._x, str(form), self._period)
        return self._fits[form]

    def _take_best(self) -> None:
        for name in self._form.weights:
            getattr(self, name).value = round(getattr(self._best, name), 2)

    @property
    def model(self) -> ETS:
        """The model that the controls describe now."""
        weights = {name: round(getattr(self, name).value, 12) for name in self._form.weights}
        return ETS(str(self._form), **weights, period=self._best.model.period)

    def scene(self) -> Scene:
        model, form = self.model, self._form
        for name in "beta", "gamma", "phi":
            getattr(self, name).disabled = name not in form.weights
        states = model.filter(self._x, self._best.start)
        rmse, least = _rmse(states), _rmse(self._best.states)
        tone, memory = _memory(model)
        errors = f"One-step RMSE {number(rmse, 3)}; the best weights give {number(least, 3)}."
        return Scene(
            [
                self._forecast_panel(model, states, rmse),
                _state_panel("slope", "b", states, form.trend != "N"),
                _state_panel("season", "s", states, form.season != "N"),
                _roots_panel(model),
            ],
            alt=f"The level, slope, season and forecast of ETS({form}), and its roots. {memory}",
            heading=f"ETS({form}):  {_equivalent(model)}",
            status=memory,
            detail=errors,
            tone=tone,
            layout=["forecast forecast roots"] * 3 + ["slope season roots"] * 2,
            widths=[1, 1, 0.9],
            height=380,
        )

    def _forecast_panel(self, model: ETS, states: States, rmse: float) -> Panel:
        t = np.arange(1, self._x.size + 1)
        future = t[-1] + np.arange(1, self._steps + 1)
        mean = model.means(states.last, self._steps)
        reach = 1.96 * np.sqrt(model.variances(states.last, self._steps, rmse**2))
        low, high = np.nanmin(self._x), np.nanmax(self._x)
        return Panel(
            "forecast",
            [
                band(future, mean - reach, mean + reach, color="orange"),
                Line(t, self._x, color="grey", width=1, label="data"),
                Line(t, states.level, width=2.2, label="level"),
                Line(future, mean, color="orange", label="forecast, 95%"),
            ],
            xlabel="time t",
            ylabel="x_{t}",
            ylim=(low - 0.15 * (high - low), high + 0.5 * (high - low)),
        )


def _rmse(states: States) -> float:
    return float(np.sqrt(np.nanmean(states.errors**2)))


def _state_panel(name: str, letter: str, states: States, present: bool) -> Panel:
    if not present:
        return Panel(name, title=name.capitalize(), note=f"This model has no {name}.")
    values = getattr(states, name)
    marks = [Rule(y=0, width=1), Line(np.arange(1, len(values) + 1), values, width=1.5)]
    return Panel(name, marks, title=f"{name.capitalize()} {letter}_{{t}}", xlabel="time t")


def _roots_panel(model: ETS) -> Panel:
    """Inverse roots, since a weight near 1 sends a root far out."""
    arma = model.arma()
    differences = [np.exp(2j * np.pi * np.arange(lag) / lag) for lag in model.lags]
    ar, ma = np.concatenate([arma.phi, *differences]), 1 / arma.ma_roots
    marks: list[Mark] = show.unit_circle(shade_outside=True)
    for look, z in zip(show.LOOKS.values(), (ar, ma), strict=True):
        marks.append(Points(z.real, z.imag, size=5, **look))
    return Panel(
        "roots",
        marks,
        title="Inverse roots: AR ×, MA ○",  # a legend inside would look like two more roots
        xlabel="real part",
        ylabel="imaginary part",
        xlim=(-1.25, 1.25),
        ylim=(-1.25, 1.25),
        equal=True,
    )


def _equivalent(model: ETS) -> str:
    """The ARIMA equation, with a long MA side only named."""
    arma = model.arma()
    left = "".join(f"(1 − {number(phi)}B)" for phi in arma.phi)
    left += "".join("(1 − B)" if lag == 1 else f"(1 − B^{{{lag}}})" for lag in model.lags)
    left = left.replace("(1 − B)(1 − B)", "(1 − B)²")
    if arma.q > 2:
        return f"{left}X_{{t}} is an MA({arma.q})"
    terms = [(theta, f"e_{{t−{j}}}") for j, theta in enumerate(arma.theta.round(12), 1)]
    return show.with_minus_signs(f"{left}X_{{t}} = {signed_sum([(1, 'e_{t}'), *terms])}")


def _memory(model: ETS) -> tuple[Tone, str]:
    """What the largest inverse MA root says about how the start is forgotten."""
    largest = np.abs(1 / model.arma().ma_roots).max(initial=0)
    if largest > 1 + 1e-4:
        return "bad", "An inverse MA root is outside the circle: old errors grow, and do not fade."
    if largest > 1 - 1e-4:
        return "warn", "An MA root is on the circle: some state keeps its starting value for ever."
    if largest == 0:
        return "good", "There is no MA root: only the latest values count."
    return "good", f"Invertible: the weight of the past fades like {number(largest, 4)}^{{j}}."
