"""A multiplicative seasonal ARMA model: its rings of roots, ACF, PACF and a path."""

from dataclasses import replace

import numpy as np

from course import ARMA, B
from course.base.checks import ComplexArray, as_count, as_number
from course.display import number
from course.widgets import model_panels as show
from course.widgets.controls import button, slider, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Mark, Panel, Points, Scene

SETTINGS = ("phi", "theta", "Phi", "Theta", "period")
PRESETS = {
    "Seasonal AR": (0, 0, 0.8, 0, 12),
    "Seasonal MA": (0, 0, 0, 0.8, 12),
    "Seasonal AR with an MA(1)": (0, 0.5, 0.8, 0, 12),
    "AR times seasonal AR": (0.6, 0, 0.7, 0, 12),
    "Airline, after differencing": (0, -0.4, 0, -0.56, 12),
    "Quarterly": (0.5, 0, 0.8, 0, 4),
    "Nearly fixed season": (0, 0, 0.99, -0.6, 12),
    "Seasonal random walk": (0, 0, 1, 0, 12),
}
LONGEST_PERIOD = 24
SEASONS = 3  # the correlograms reach this many seasons back, and the lags just beyond


class SeasonalExplorer(Explorer):
    """The model (1 − φB)(1 − ΦBˢ)X_t = (1 + θB)(1 + ΘBˢ)Z_t, with a slider for each letter.

    The coefficients run from −1 to 1, and s is `period`. The path has `n` values, and its shocks
    stay the same while a slider moves. `sample=True` starts with the path's own ACF and PACF
    beside the true ones. `model` is the ARMA model with the factors multiplied out.

    >>> SeasonalExplorer(theta=0.5, Phi=0, Theta=0.8, period=4).model
    X[t] = Z[t] + 0.5 Z[t-1] + 0.8 Z[t-4] + 0.4 Z[t-5],  Z[t] ~ WN(0, 1)
    """

    def __init__(
        self,
        *,
        phi: float = 0,
        theta: float = 0,
        Phi: float = 0.8,
        Theta: float = 0,
        period: int = 12,
        n: int = 144,
        sample: bool = False,
        seed: int = 1,
    ) -> None:
        start = dict(zip(SETTINGS, (phi, theta, Phi, Theta), strict=False))
        for name, value in start.items():
            if abs(as_number(value, name)) > 1:
                raise ValueError(f"{name} must be from −1 to 1, not {value}.")
        period = as_count(period, "period", 2, LONGEST_PERIOD)
        self._n, seed = as_count(n, "n", 20, 5000), as_count(seed, "seed", maximum=2**32 - 1)
        coefficients = [slider(letter, 0, -1, 1, 0.01) for letter in "φθΦΘ"]
        self.phi, self.theta, self.Phi, self.Theta = coefficients
        self.period = slider("period s", period, 2, LONGEST_PERIOD)
        self.sample, self.inverse = switch("Sample ACF"), switch("Inverse roots")
        view = {"sample": bool(sample), "inverse": False, "_seed": seed}
        super().__init__(
            [
                [self.period, self.sample, self.inverse, button("New noise", self._reseed)],
                coefficients,
            ],
            start=start | {"period": period} | view,
            presets={name: dict(zip(SETTINGS, row, strict=True)) for name, row in PRESETS.items()},
        )

    def _values(self) -> tuple[float, float, float, float, int]:
        sliders = self.phi, self.theta, self.Phi, self.Theta
        phi, theta, Phi, Theta = (round(control.value, 12) for control in sliders)
        return phi, theta, Phi, Theta, self.period.value

    @property
    def model(self) -> ARMA:
        """The model that the sliders describe now, multiplied out."""
        phi, theta, Phi, Theta, s = self._values()
        ar, ma = (1 - phi * B) * (1 - Phi * B**s), (1 + theta * B) * (1 + Theta * B**s)
        return ARMA.from_polynomials(ar, ma)

    def scene(self) -> Scene:
        phi, theta, Phi, Theta, s = self._values()
        model = self.model
        path = show.path_panel(model, self._n, self._seed)
        x = np.asarray(path.marks[0].y)
        t = np.arange(s, x.size + 1, s)
        same_season = Points(t, x[t - 1], color="orange")
        title = f"{path.title}, with a dot at t = {s}, {2 * s}, …"
        panels = [
            self._roots_panel(model),
            self._correlogram(model, x, "acf"),
            self._correlogram(model, x, "pacf"),
            replace(path, marks=[*path.marks, same_season], title=title),
        ]
        heading = f"{_factors(-phi, -Phi, s)}X_{{t}} = {_factors(theta, Theta, s)}Z_{{t}}"
        status = f"ARMA({bool(phi):d}, {bool(theta):d}) × ({bool(Phi):d}, {bool(Theta):d})_{{{s}}}"
        detail = show.with_minus_signs(f"{self._rings()} {self._pattern(model)}".strip())
        return Scene(
            panels,
            alt=f"The roots, ACF, PACF and a path of the seasonal model {model!r}. {detail}",
            heading=heading,
            status=f"{status}. {model.verdict().headline}",
            detail=detail,
            tone=show.verdict_tone(model),
            layout=["roots acf pacf"] * 2 + ["path path path"],
            widths=[0.8, 1, 1],
            height=365,
        )

    def _roots_panel(self, model: ARMA) -> Panel:
        inverse = self.inverse.value
        ar, ma = (1 / z if inverse else z for z in (model.ar_roots, model.ma_roots))
        reach = _reach(np.append(ar, ma))
        extent = float(np.clip(1.1 * reach.max(initial=1), 1.25, 2.75))
        marks: list[Mark] = show.unit_circle(shade_outside=inverse)
        for (part, look), z in zip(show.LOOKS.items(), (ar, ma), strict=True):
            marks.append(Points(z.real, z.imag, size=5, label=part.upper(), **look))
        hidden = int((reach > extent).sum())
        title = "Inverse roots 1/z" if inverse else "Roots z"
        return Panel(
            "roots",
            marks,
            title=title + f" ({hidden} out of view)" * bool(hidden),
            xlabel="real part",
            ylabel="imaginary part",
            xlim=(-extent, extent),
            ylim=(-extent, extent),
            equal=True,
        )

    def _correlogram(self, model: ARMA, x: np.ndarray, name: str) -> Panel:
        s = self.period.value
        lags = max(SEASONS * s + s // 3 + 1, 12)
        if self.sample.value:
            panel = show.sample_panel(x, model, name, min(lags, x.size - 1))
        else:
            panel = show.correlation_panel(model, name, lags)
        ticks = {float(h): str(h) for h in range(0, lags + 1, s)}
        return replace(panel, xticks=ticks)

    def _rings(self) -> str:
        _, _, Phi, Theta, s = self._values()
        radii = [
            f"{s} {part} roots on a ring of radius {number(abs(value) ** (-1 / s))}"
            for part, value in (("AR", Phi), ("MA", Theta))
            if value
        ]
        if not radii:
            return "With Φ = Θ = 0 there is no season."
        if Phi == -Theta:
            return "With Θ = −Φ the two rings coincide, and the seasonal factors cancel."
        return f"The season puts {' and '.join(radii)}."

    def _pattern(self, model: ARMA) -> str:
        """What to look for in the correlograms."""
        phi, theta, Phi, Theta, s = self._values()
        if not model.is_stationary:
            return "An AR root lies on the unit circle, so shocks never fade: difference first."
        if Phi == -Theta:
            return ""
        if phi == -theta:
            if Phi and Theta:
                return f"The ACF and the PACF both tail off over lags {s}, {2 * s}, …."
            spike, tail = ("PACF", "ACF") if Phi else ("ACF", "PACF")
            return f"The {spike} has one spike, at lag {s}; the {tail} tails off season by season."
        rho = [number(value, 2) for value in model.acf(s + 1).round(12)]
        if not phi and s > 2:  # with an AR factor, or with s = 2, neighbouring lobes overlap
            product = f"ρ(1)ρ({s}) = {rho[s + 1]}"
            return f"Each seasonal spike has two side lobes: ρ({s - 1}) = ρ({s + 1}) = {product}."
        return f"The ordinary ACF is echoed on both sides of lag {s}, where ρ({s}) = {rho[s]}."


def _reach(z: ComplexArray) -> np.ndarray:
    """Half the side of the smallest square about 0 that holds each point."""
    return np.maximum(abs(z.real), abs(z.imag))


def _factors(ordinary: float, seasonal: float, s: int) -> str:
    """(1 + ordinary B)(1 + seasonal Bˢ), without the factors that are 1."""
    terms = (ordinary, "B"), (seasonal, f"B^{{{s}}}")
    return "".join(
        f"(1 {'−' if c < 0 else '+'} {f'{number(abs(c))} ' * (abs(c) != 1)}{power})"
        for c, power in terms
        if c
    )
