"""A GARCH(1,1) at one point of the (α, β) plane."""

from math import inf
from typing import Any

import numpy as np

from course.base.checks import Array, as_count, as_number, random_stream
from course.inference.sample import sample_acf, white_noise_band
from course.theory.garch import drive, kurtosis, model_of_squares
from course.widgets.controls import button, slider
from course.widgets.explorer import Explorer
from course.widgets.scene import Area, Handle, Line, Mark, Panel, Scene, Stems, Tone, band

LENGTH = 1000
LAGS = 30
SEED = 9
"""With this noise the sample ACF of the squares is near the model's. Most fall below it."""
HIGHEST = 0.99
"""The greatest α + β on offer."""


class GarchExplorer(Explorer):
    """Move α and β of a GARCH(1,1) with normal noise, whose ω keeps the long-run variance at 1.

    `alpha` and `beta` are the coefficients, and `x` and `volatility` the simulated Z_t and σ_t.

    >>> w = GarchExplorer(alpha=0, beta=0)
    >>> set(w.volatility.tolist())
    {1.0}
    """

    def __init__(self, alpha: float = 0.1, beta: float = 0.85, *, seed: int = SEED) -> None:
        alpha, beta = as_number(alpha, "alpha"), as_number(beta, "beta")
        if min(alpha, beta) < 0 or round(alpha + beta, 9) > HIGHEST:
            raise ValueError(f"alpha and beta must be 0 or more, with a sum of at most {HIGHEST}.")
        self._seed = as_count(seed, "seed", 0, 2**31)
        self._alpha = slider("α", alpha, 0, HIGHEST, 0.01)
        self._beta = slider("β", beta, 0, HIGHEST, 0.01)
        # The slider that is moved pushes the other one down, to stay inside the triangle.
        self._alpha.observe(lambda _: self._give_way(self._beta, self.alpha), "value")
        self._beta.observe(lambda _: self._give_way(self._alpha, self.beta), "value")

        def setting(alpha: float, beta: float, seed: int = SEED) -> dict[str, float]:
            return {"_alpha": alpha, "_beta": beta, "_seed": seed}

        super().__init__(
            [[self._alpha, self._beta, button("New noise", self._reseed)]],
            start=setting(alpha, beta, seed),
            presets={
                "Independent noise": setting(0, 0),
                "ARCH(1)": setting(0.5, 0),
                "Like oil": setting(0.06, 0.93),
                "Quick to react": setting(0.25, 0.65),
                "Infinite kurtosis": setting(0.4, 0.55),
            },
        )

    def _give_way(self, other: Any, taken: float) -> None:
        with self.changing():
            other.value = min(other.value, round(HIGHEST - taken, 9))

    @property
    def alpha(self) -> float:
        """The weight of the last squared shock."""
        return float(self._alpha.value)

    @property
    def beta(self) -> float:
        """The weight of the last variance."""
        return float(self._beta.value)

    @property
    def x(self) -> Array:
        """The simulated Z_t. The noise ε_t stays the same as α and β move."""
        return self._path()[0]

    @property
    def volatility(self) -> Array:
        """The σ_t of the simulation."""
        return np.sqrt(self._path()[1])

    def _path(self) -> tuple[Array, Array]:
        noise = random_stream(self._seed).standard_normal(LENGTH)
        omega = 1 - self.alpha - self.beta
        return drive(noise, omega, np.array([self.alpha]), np.array([self.beta]))

    def on_drag(self, name: str, x: float, y: float) -> None:
        x, y = max(x, 0), max(y, 0)
        excess = max(x + y - HIGHEST, 0) / 2
        alpha = float(np.clip(round(x - excess, 2), 0, HIGHEST))
        self._alpha.value = alpha
        self._beta.value = max(min(round(y - excess, 2), round(HIGHEST - alpha, 2)), 0)

    def scene(self) -> Scene:
        z, variance = self._path()
        reach = 1.96 * np.sqrt(variance)
        t = np.arange(1, LENGTH + 1)
        limit = max(6.0, 1.05 * np.abs(z).max())
        path = [
            band(t, -reach, reach, color="orange", label="± 1.96 σ_{t}", opacity=0.35),
            Line(t, z, color="ink", width=0.7),
        ]
        status, detail, tone = self._words()
        return Scene(
            [
                self._plane_panel(),
                self._acf_panel("acf", "ACF of Z_{t}", z, np.zeros(LAGS)),
                self._acf_panel("squares", "ACF of Z_{t}^{2}", z**2, self._acf_of_squares()),
                Panel("path", path, title="Z_{t}", xlabel="t", ylim=(-limit, limit)),
            ],
            alt="A point in the triangle of α and β; a path with calm and wild spells inside a "
            "band that follows them; its flat ACF; and the slowly fading ACF of its squares.",
            heading=f"σ_{{t}}^{{2}} = {1 - self.alpha - self.beta:.2f} + {self.alpha:.2f} "
            f"Z_{{t−1}}^{{2}} + {self.beta:.2f} σ_{{t−1}}^{{2}}",
            status=status,
            detail=detail,
            tone=tone,
            layout=["plane path path", "plane acf squares"],
            widths=[4, 3, 3],
            height=420,
        )

    def _plane_panel(self) -> Panel:
        edge = np.linspace(0, 3**-0.5, 40)  # on (α + β)² + 2α² = 1 the fourth moment is lost
        height = np.sqrt(np.maximum(1 - 2 * edge**2, 0)) - edge
        marks = [
            Area([0, *edge], [0, *height], color="green", label="finite kurtosis"),
            Line([0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], color="grey", width=1.2),
            Handle(
                self.alpha,
                self.beta,
                "point",
                step=(0.01, 0.01),
                description="α and β",
                anywhere=True,
            ),
        ]
        span = (-0.06, 1.06)
        return Panel(
            "plane", marks, title="Drag α and β", xlabel="α", ylabel="β", xlim=span, ylim=span
        )

    def _acf_of_squares(self) -> Array | None:
        if kurtosis(self.alpha, self.beta) == inf:
            return None
        return model_of_squares(np.array([self.alpha]), np.array([self.beta])).acf(LAGS)[1:]

    def _acf_panel(self, name: str, title: str, x: Array, theory: Array | None) -> Panel:
        lags = np.arange(1, LAGS + 1)
        noise = white_noise_band(LENGTH)
        marks: list[Mark] = [
            band([0, LAGS + 1], -noise, noise, color="grey"),
            Stems(lags, sample_acf(x, LAGS)[1:], label="sample"),
        ]
        if theory is not None:
            marks.append(Line(lags, theory, color="orange", label="model"))
        return Panel(name, marks, title=title, xlabel="lag", xlim=(0, LAGS + 1), ylim=(-0.25, 0.75))

    def _words(self) -> tuple[str, str, Tone]:
        if self.alpha == 0:
            detail = "With α = 0 the variance never hears of a shock, whatever β is."
            return "Independent normal noise.", detail, "plain"
        persistence = self.alpha + self.beta
        half_life = np.log(0.5) / np.log(persistence)
        status = f"α + β = {persistence:.2f}: a rise in variance halves in {half_life:.1f} steps."
        if (tails := kurtosis(self.alpha, self.beta)) == inf:
            detail = "The kurtosis is infinite, so the squares have no variance and no true ACF."
            return status, detail, "warn"
        return status, f"The kurtosis is {tails:.1f}, where a normal variable has 3.", "plain"
