"""The sample ACF and PACF beside the true ones, with sliders for the coefficients and for n."""

from math import ceil, comb

import numpy as np

from course.base.checks import Array, as_count
from course.display import order_name, subscript
from course.theory.model import ARMA
from course.widgets import model_panels as show
from course.widgets.controls import button, slider
from course.widgets.explorer import Explorer
from course.widgets.scene import Scene

PRESETS = {
    "White noise": ARMA(),
    "AR(1)": ARMA(phi=[0.8]),
    "AR(1), alternating": ARMA(phi=[-0.8]),
    "AR(2), real roots": ARMA(phi=[0.5, 0.25]),
    "AR(2), a cycle": ARMA(phi=[1.5, -0.75]),
    "MA(1)": ARMA(theta=[0.8]),
    "MA(2)": ARMA(theta=[-1, 0.6]),
    "ARMA(1,1)": ARMA(phi=[0.8], theta=[0.5]),
    "Nearly cancelling": ARMA(phi=[0.8], theta=[-0.7]),
    "Random walk": ARMA(phi=[1]),
}
HIGHEST_ORDER = 6


class Correlogram(Explorer):
    """The ACF and PACF of a model and of `n` values simulated from it.

    The shocks stay the same while a coefficient moves, and a larger n continues the same series.
    There are sliders for two AR and two MA coefficients, or for as many as the model has.
    `pacf=False` leaves the PACF out.

    >>> correlogram = Correlogram(ARMA(theta=[0.8]), n=50)
    >>> correlogram.preset("AR(2), a cycle").model.phi, len(correlogram.x)
    (array([ 1.5 , -0.75]), 50)
    """

    def __init__(
        self,
        model: ARMA | None = None,
        n: int = 200,
        *,
        pacf: bool = True,
        lags: int = 20,
        seed: int = 1,
    ) -> None:
        given = show.as_model(model, PRESETS["AR(2), a cycle"])
        if max(given.p, given.q) > HIGHEST_ORDER:
            raise ValueError(
                f"There is room for {HIGHEST_ORDER} AR and {HIGHEST_ORDER} MA sliders. For a "
                "larger model use plots.acf and plots.pacf."
            )
        self._lags, n = as_count(lags, "lags", 2, 100), as_count(n, "n", 20, 10_000)
        self._seed = as_count(seed, "seed", maximum=2**32 - 1)
        self._kinds = ["acf", "pacf"] if pacf else ["acf"]
        self._phi, self._theta = _sliders("φ", given.phi), _sliders("θ", given.theta)
        self._n = slider("n", n, 20, max(n, 2000), 10)
        super().__init__(
            [[self._n, button("New sample", self._reseed)], [*self._phi, *self._theta]],
            start={"model": given, "_n": n, "_seed": seed},
            presets={name: {"model": preset} for name, preset in PRESETS.items()},
        )

    @property
    def model(self) -> ARMA:
        """The model that the sliders describe now."""
        phi, theta = (
            np.trim_zeros([round(control.value, 12) for control in controls], "b")
            for controls in (self._phi, self._theta)
        )
        return self._loaded.replace(phi=phi, theta=theta)

    @property
    def x(self) -> Array:
        """The simulated series that the widget shows now."""
        return show.path_of(self.model, self._n.value, self._seed)

    def load(self, setting: dict) -> None:
        self._loaded: ARMA = setting["model"]
        for controls, values in (self._phi, self._loaded.phi), (self._theta, self._loaded.theta):
            for j, control in enumerate(controls):
                control.value = values[j] if j < len(values) else 0
        super().load({name: value for name, value in setting.items() if name != "model"})

    def scene(self) -> Scene:
        model = self.model
        x = show.path_of(model, self._n.value, self._seed)
        lags = min(self._lags, len(x) - 1)
        status, detail = _reading(model, "pacf" in self._kinds)
        names = " and ".join(map(str.upper, self._kinds))
        title = f"{len(x)} values{show.start_of(model)}"
        return Scene(
            [
                *(show.sample_panel(x, model, kind, lags) for kind in self._kinds),
                show.series_panel(x, title),
            ],
            alt=f"Sample {names} as bars and the true values as diamonds, for {len(x)} values "
            f"of {model!r}. {status} {detail}",
            heading=show.equation(model),
            status=status,
            detail=show.with_minus_signs(detail),
            tone="plain" if (tone := show.verdict_tone(model)) == "good" else tone,
            widths=[1, 1, 0.75] if "pacf" in self._kinds else [1, 1],
            height=300,
        )


def _sliders(letter: str, values: Array) -> list:
    """Sliders that reach the given values, and every causal or invertible model of their order."""
    order = max(len(values), 2)
    limits = [max(comb(order, j + 1), ceil(abs(values[j : j + 1]).sum())) for j in range(order)]
    return [slider(letter + subscript(j), 0, -top, top, 0.01) for j, top in enumerate(limits, 1)]


def _reading(model: ARMA, with_pacf: bool) -> tuple[str, str]:
    """The name of the model, and the pattern to look for."""
    verdict = model.verdict()
    if not verdict.stationary:
        return verdict.headline, f"{verdict.ar_reason} There is no true ACF to estimate."
    if not (verdict.causal and verdict.invertible):
        reason = verdict.ma_reason if verdict.causal else verdict.ar_reason
        return verdict.headline, f"{reason} The correlations exist all the same."
    reduced = model.reduced()
    cancelled = ", once a common factor cancels" * bool(verdict.common_roots.size)
    name, pattern = order_name(reduced.p, reduced.q), signature(reduced.p, reduced.q)
    if not with_pacf:
        pattern = "the ACF tails off" if reduced.p else f"the ACF cuts off after lag {reduced.q}"
    return f"{name}{cancelled}.", f"In theory {pattern}. The sample strays less as n grows."


def signature(p: int, q: int) -> str:
    """What the true ACF and PACF of a model of this order look like."""
    if p and q:
        return "both the ACF and the PACF tail off"
    if p:
        return f"the PACF cuts off after lag {p} and the ACF tails off"
    if q:
        return f"the ACF cuts off after lag {q} and the PACF tails off"
    return "the ACF and the PACF are zero from lag 1 on"
