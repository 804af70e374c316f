"""The AR(1) likelihood beside the two sums of squares, as the series grows."""

import numpy as np

from course.base.checks import Array, as_count, as_number
from course.display import Table
from course.fitting.estimation import fit
from course.theory.model import ARMA
from course.widgets.controls import button, slider, steps
from course.widgets.explorer import Explorer
from course.widgets.scene import Handle, Line, Panel, Points, Rule, Scene, Tone

LENGTHS = (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
DROP = 1.92
"""Half the 95% point of χ² with one degree of freedom."""
FLOOR = -8.0


def sums_of_squares(x: Array, phi: Array) -> tuple[Array, Array]:
    """S_c = Σ_{t≥2} (x_t − φx_{t−1})² and S = S_c + (1 − φ²)x₁², at each φ."""
    conditional = x[1:] @ x[1:] - 2 * phi * (x[1:] @ x[:-1]) + phi**2 * (x[:-1] @ x[:-1])
    return conditional, conditional + (1 - phi**2) * x[0] ** 2


def profile_loglik(x: Array, phi: Array) -> Array:
    """log L at each φ, with σ² at its best value S/n; NaN unless |φ| < 1."""
    phi = np.where(np.abs(phi) < 1, phi, np.nan)
    n, ss = len(x), sums_of_squares(x, phi)[1]
    return (np.log(1 - phi**2) - n * np.log(2 * np.pi * ss / n) - n) / 2


class LikelihoodExplorer(Explorer):
    """Three estimates of φ from n values of a simulated AR(1) whose mean is known to be 0.

    Lengthen the series, drag a trial φ along the likelihood, or drag the first value, which is
    all that the three methods disagree about. `x` is the series and `estimates` maps "mle", "uls"
    and "css" to their estimates. The least squares ones are not held within (−1, 1).

    >>> w = LikelihoodExplorer(phi=0.5, n=1000)
    >>> [round(value, 1) for value in w.estimates.values()]
    [0.5, 0.5, 0.5]
    """

    def __init__(self, phi: float = 0.8, n: int = 20, seed: int = 2) -> None:
        phi, n = as_number(phi, "phi"), as_count(n, "n", LENGTHS[0], LENGTHS[-1])
        if abs(phi) > 0.99:
            raise ValueError(f"phi must lie from -0.99 to 0.99, not {phi:g}.")
        self._seed = as_count(seed, "seed", 0, 2**31)
        self._phi = slider("true φ", phi, -0.99, 0.99, 0.01)
        self._n = steps("n", n, sorted({*LENGTHS, n}))
        self._first: float | None = None  # in standard deviations; None leaves it as simulated
        self._trial: float | None = None  # None follows the true φ

        def setting(phi: float, n: int, first: float | None = None, seed: int = 2) -> dict:
            return {"_phi": phi, "_n": n, "_first": first, "_seed": seed, "_trial": None}

        super().__init__(
            [[self._phi, self._n, button("New noise", self._reseed)]],
            start=setting(phi, n, seed=seed),
            presets={
                "A short series": setting(0.8, 10, seed=5),
                "A long series": setting(0.8, 500),
                "An unusual first value": setting(0.8, 20, first=-4),
                "Near a unit root": setting(0.98, 15, seed=1),
                "White noise": setting(0.0, 50),
            },
        )

    def _reseed(self) -> None:
        super()._reseed()
        self._first = None

    @property
    def _sd(self) -> float:
        return float((1 - self._phi.value**2) ** -0.5)

    @property
    def x(self) -> Array:
        """The series. A longer one begins with the same values."""
        x = ARMA(phi=[self._phi.value]).simulate(LENGTHS[-1], self._seed)[: self._n.value]
        if self._first is not None:
            x[0] = self._first * self._sd
        return x

    @property
    def estimates(self) -> dict[str, float]:
        """φ̂ by maximum likelihood, and by unconditional and conditional least squares."""
        x = self.x
        products = x[1:] @ x[:-1]
        return {
            "mle": float(fit(x, (1, 0, 0), mean=False).model.phi[0]),
            "uls": float(products / (x[1:-1] @ x[1:-1])),
            "css": float(products / (x[:-1] @ x[:-1])),
        }

    def on_drag(self, name: str, x: float, y: float) -> None:
        if name == "first":
            self._first = y / self._sd
        else:
            self._trial = float(np.clip(round(x, 2), -0.99, 0.99))

    def scene(self) -> Scene:
        x, found, true = self.x, self.estimates, self._phi.value
        trial = true if self._trial is None else self._trial
        shown = [true - 0.5, true + 0.5, *(v + s for v in found.values() for s in (-0.1, 0.1))]
        limits = max(min(*shown, trial), -1.6), min(max(*shown, trial), 1.6)
        # More points near ±1, where the likelihood plunges.
        grid = np.append(np.linspace(*limits, 300), np.tanh(np.linspace(-12, 12, 120)))
        grid = np.sort(grid[(limits[0] <= grid) & (grid <= limits[1])])
        conditional, unconditional = sums_of_squares(x, np.array(trial))
        loglik = profile_loglik(x, np.array(trial))
        status, detail, tone = _verdict(found, len(x))
        methods = ["likelihood", "unconditional", "conditional"]
        return Scene(
            [
                _likelihood_panel(x, grid, found["mle"], true, trial),
                _sums_panel(x, grid, found, true, trial),
                self._series_panel(x),
            ],
            alt="The log-likelihood of an AR(1) against φ, with a single peak, beside the "
            "conditional and unconditional sums of squares, two parabolas, and the series.",
            heading=f"At the trial φ = {trial:z.2f}:  log L = {loglik:.2f},  "
            f"S = {unconditional:.2f},  S_{{c}} = {conditional:.2f}",
            status=status,
            detail=detail,
            tone=tone,
            table=Table({"method": methods, "estimate": found.values()}),
            layout=["likelihood sums series", "likelihood sums table"],
            widths=[4, 4, 3],
            height=350,
        )

    def _series_panel(self, x: Array) -> Panel:
        n, reach = len(x), 4.5 * self._sd
        step, description = (0, self._sd / 4), "the first value of the series"
        marks = [
            Rule(y=[0], dashed=False, width=1),
            Line(np.arange(1, n + 1), x, color="ink", width=1.2),
            Handle(1, x[0], "first", color="purple", step=step, description=description),
        ]
        xlim = (1 - 0.08 * n, 1.03 * n)
        return Panel(
            "series", marks, title="Drag x_{1}", xlabel="t", xlim=xlim, ylim=(-reach, reach)
        )


def _likelihood_panel(x: Array, grid: Array, best: float, true: float, trial: float) -> Panel:
    def height(phi: Array | float) -> Array:
        return profile_loglik(x, np.asarray(phi)) - profile_loglik(x, np.array(best))

    level = max(float(height(trial)), FLOOR)
    marks = [
        Rule(x=[true], label="true φ"),
        Rule(y=[-DROP], dashed=False, width=1, label="95% cut"),
        Line(grid, height(grid)),
        Points([best], [0], size=5, label="maximum"),
        Handle(
            trial,
            level,
            "trial",
            hollow=True,
            step=(0.01, 0),
            description="the trial φ",
            anywhere=True,
        ),
    ]
    title, xlim = "log L, less its maximum", (grid[0], grid[-1])
    return Panel("likelihood", marks, title=title, xlabel="φ", xlim=xlim, ylim=(FLOOR, 0.8))


def _sums_panel(x: Array, grid: Array, found: dict[str, float], true: float, trial: float) -> Panel:
    conditional, unconditional = sums_of_squares(x, grid)
    least = (
        sums_of_squares(x, np.array(found["css"]))[0],
        sums_of_squares(x, np.array(found["uls"]))[1],
    )
    marks = [
        Rule(x=[true]),
        Rule(x=[trial], color="orange", dashed=False, width=1),
        Rule(x=[-1, 1], color="red", dashed=False, width=1, label="|φ| = 1"),
        Line(grid, unconditional, color="purple", label="unconditional S"),
        Line(grid, conditional, color="green", dashed=True, label="conditional S_{c}"),
        Points([found["uls"]], [least[1]], color="purple", shape="diamond", size=5),
        Points([found["css"]], [least[0]], color="green", shape="square", size=5),
    ]
    return Panel("sums", marks, title="Sums of squares", xlabel="φ", xlim=(grid[0], grid[-1]))


def _verdict(found: dict[str, float], n: int) -> tuple[str, str, Tone]:
    if abs(found["uls"]) >= 1:  # it is always the larger of the two in size
        which = "Both sums of squares are" if abs(found["css"]) >= 1 else "S is"
        reason = "The likelihood cannot follow: its term ½ log(1 − φ²) falls to −∞ at ±1."
        return f"{which} least beyond |φ| = 1, where no causal AR(1) exists.", reason, "warn"
    gap, se = np.ptp(list(found.values())), np.sqrt((1 - found["mle"] ** 2) / n)
    status = f"The three estimates lie within {gap:.3f}; the standard error is {se:.3f}."
    if gap < se / 4:
        return status, "The choice of method hardly matters here.", "good"
    return status, "They differ only in what they make of x_{1}, and here that matters.", "plain"
