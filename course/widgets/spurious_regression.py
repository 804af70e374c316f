"""Two series that have nothing to do with each other, and what least squares makes of them."""

from functools import lru_cache

import numpy as np

from course.base.checks import Array, as_count, as_number
from course.widgets.controls import button, slider, steps, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Bars, Line, Panel, Points, Rule, Scene

PRESETS = {
    "Two random walks": {"phi_y": 1, "phi_r": 1, "differences": False},
    "Their differences": {"phi_y": 1, "phi_r": 1, "differences": True},
    "Two white noises": {"phi_y": 0, "phi_r": 0, "differences": False},
    "Stationary, but slow": {"phi_y": 0.8, "phi_r": 0.8, "differences": False},
    "A white regressor": {"phi_y": 0.8, "phi_r": 0, "differences": False},
    "A zigzag regressor": {"phi_y": 0.8, "phi_r": -0.8, "differences": False},
}
SIZES = (50, 100, 200, 500, 1000)
PAIRS = 400
EDGE = 16
"""The histogram ends here, and its outermost bars hold all that lies beyond."""


class SpuriousRegression(Explorer):
    """The regression of one AR(1) on another that is independent of it, in 400 such pairs.

    `phi_y` and `phi_r` are their coefficients, and 1 makes a random walk. One pair, `y` and `r`, is
    drawn; the histogram holds the `t_ratios` of all. The shocks stay the same as a control moves.

    >>> white = SpuriousRegression(0, 0)
    >>> bool(np.mean(abs(white.t_ratios) > 1.96) < 0.1)
    True
    """

    def __init__(self, phi_y: float = 1, phi_r: float = 1, n: int = 100, *, seed: int = 1) -> None:
        start = {"phi_y": as_number(phi_y, "phi_y"), "phi_r": as_number(phi_r, "phi_r")}
        if max(map(abs, start.values())) > 1:
            raise ValueError("phi_y and phi_r must lie between −1 and 1.")
        n = as_count(n, "n", 20, SIZES[-1])
        seed = as_count(seed, "seed", maximum=2**32 - 1)
        self.phi_y = slider("φ of Y", 0, -1, 1, 0.05)
        self.phi_r = slider("φ of r", 0, -1, 1, 0.05)
        self.n = steps("n", n, sorted({*SIZES, n}))
        self.differences = switch("Difference both")
        super().__init__(
            [
                [self.differences, button("Next pair", self._next_pair)],
                [self.phi_y, self.phi_r, self.n],
            ],
            start=start | {"n": n, "differences": False, "_seed": seed, "_pair": 0},
            presets=PRESETS,
        )

    @property
    def y(self) -> Array:
        """The series that is regressed, in the pair that is drawn."""
        return self._series()[0][:, self._pair]

    @property
    def r(self) -> Array:
        """Its regressor."""
        return self._series()[1][:, self._pair]

    @property
    def t_ratios(self) -> Array:
        """Each pair's slope over the standard error that least squares reports."""
        return _regress(*self._series())[1]

    def _next_pair(self) -> None:
        self._pair: int = (self._pair + 1) % PAIRS

    def _series(self) -> tuple[Array, Array]:
        """All the Y and all the r, with a column for each pair."""
        y = _paths(self.phi_y.value, self.n.value, self._seed, 0)
        r = _paths(self.phi_r.value, self.n.value, self._seed, 1)
        if self.differences.value:
            return np.diff(y, axis=0), np.diff(r, axis=0)
        return y, r

    def scene(self) -> Scene:
        slopes, ratios = _regress(*self._series())
        y, r, ratio = self.y, self.r, ratios[self._pair]
        mark = "∇" if self.differences.value else ""
        time = np.arange(1, len(y) + 1)
        paths = [
            Line(time, y, width=1.4, label=f"{mark}Y"),
            Line(time, r, width=1.4, label=f"{mark}r", color="orange", dashed=True),
        ]
        ends = np.array([r.min(), r.max()])
        fitted = y.mean() + slopes[self._pair] * (ends - r.mean())
        scatter = [Points(r, y, size=2.2, opacity=0.6), Line(ends, fitted, color="ink")]

        share = np.mean(abs(ratios) > 1.96)
        status = f"Least squares finds a relation in {share:.0%} of {PAIRS} unrelated pairs."
        detail = f"It should be 5%. This pair has a t-ratio of {ratio:.1f}.".replace("of -", "of −")
        return Scene(
            [
                _histogram(ratios, ratio),
                Panel("path", paths, title=f"Pair {self._pair + 1}", xlabel="time t"),
                Panel("scatter", scatter, title="Its line", xlabel=f"{mark}r", ylabel=f"{mark}Y"),
            ],
            alt=f"Two unrelated series, their regression, and a histogram of t-ratios. {status}",
            status=status,
            detail=detail,
            tone="warn" if share > 0.1 else "plain",
            layout=["path scatter ratios"],
            widths=[1.2, 0.9, 1.1],
            height=300,
        )


@lru_cache(maxsize=4)
def _paths(phi: float, n: int, seed: int, stream: int) -> Array:
    """X_t = φX_{t−1} + Z_t from X_0 = 0, in each column. A larger n continues the same series."""
    x = np.random.RandomState([seed, stream]).standard_normal((n, PAIRS))
    for t in range(1, n):
        x[t] += phi * x[t - 1]
    return x


def _regress(y: Array, r: Array) -> tuple[Array, Array]:
    """The least-squares slope of each column of y on that of r, and its usual t-ratio."""
    y = y - y.mean(axis=0)
    r = r - r.mean(axis=0)
    squares = np.sum(r**2, axis=0)
    slope = np.sum(r * y, axis=0) / squares
    variance = np.sum((y - slope * r) ** 2, axis=0) / (len(y) - 2)
    return slope, slope / np.sqrt(variance / squares)


def _histogram(ratios: Array, drawn: float) -> Panel:
    edges = np.arange(-EDGE, EDGE + 1.0)
    counts = np.histogram(np.clip(ratios, -EDGE, EDGE), edges)[0]
    grid = np.linspace(-4, 4, 81)
    normal = np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi)
    marks = [
        Bars(edges[:-1] + 0.5, counts / PAIRS, width=1),
        Line(grid, normal, color="ink", width=1.5, label="promised"),
        Rule(x=[-1.96, 1.96]),
        Points(
            [np.clip(drawn, -EDGE, EDGE)], [0], color="orange", shape="diamond", label="this pair"
        ),
    ]
    return Panel(
        "ratios",
        marks,
        title=f"All {PAIRS} pairs",
        xlabel="t-ratio",
        ylabel="share",
        xlim=(-EDGE - 1, EDGE + 1),
        ylim=(-0.02, 0.55),
    )
