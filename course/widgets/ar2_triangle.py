"""The triangle of causal AR(2) models, with a point (φ₁, φ₂) to drag through it."""

import cmath

import numpy as np

from course.base.checks import as_count
from course.display import number
from course.theory.model import ARMA
from course.widgets import model_panels as show
from course.widgets.controls import button, slider
from course.widgets.explorer import Explorer
from course.widgets.scene import Handle, Line, Panel, Points, Scene, Text, band

PRESETS = {
    "Two positive roots": (1.3, -0.4),
    "Roots of both signs": (0.5, 0.25),
    "Two negative roots": (-1.3, -0.4),
    "Repeated root": (1.0, -0.25),
    "Slow cycle": (1.5, -0.75),
    "Fast cycle": (-0.5, -0.8),
    "Unit root": (1.5, -0.5),
    "Not causal": (1.0, 0.75),
}
WIDE, HIGH = 2.4, 1.4
SNAP = 0.021
LAGS, LENGTH = 16, 150


class AR2Triangle(Explorer):
    """The plane of (φ₁, φ₂), with the roots, ACF and a path of the AR(2) model at one point.

    The model is causal inside the triangle φ₁ + φ₂ < 1, φ₂ − φ₁ < 1, φ₂ > −1, and its roots are
    complex below the parabola φ₁² + 4φ₂ = 0. Drag or click to move the point; it snaps to the
    sides of the triangle.

    >>> triangle = AR2Triangle()
    >>> triangle.drag("phi", 1.3, -0.4)
    >>> triangle.model.ar_roots.real
    array([1.25, 2.  ])
    """

    def __init__(self, model: ARMA | None = None, *, seed: int = 1) -> None:
        self._given = show.as_model(model, ARMA(phi=PRESETS["Slow cycle"]))
        if self._given.p > 2 or self._given.q:
            order = f"ARMA({self._given.p},{self._given.q})"
            raise ValueError(f"The triangle shows AR(2) models, not {order}. Try RootExplorer.")
        phi1, phi2 = np.append(self._given.phi, [0, 0])[:2]
        if abs(phi1) > WIDE or abs(phi2) > HIGH:
            raise ValueError(f"The picture has room for |φ₁| ≤ {WIDE} and |φ₂| ≤ {HIGH} only.")
        self._seed = as_count(seed, "seed", maximum=2**32 - 1)
        self._phi1 = slider("φ₁", 0, -WIDE, WIDE, 0.01)
        self._phi2 = slider("φ₂", 0, -HIGH, HIGH, 0.01)
        super().__init__(
            [[self._phi1, self._phi2, button("New noise", self._reseed)]],
            start={"_phi1": phi1, "_phi2": phi2, "_seed": seed},
            presets={name: {"_phi1": a, "_phi2": b} for name, (a, b) in PRESETS.items()},
        )

    @property
    def model(self) -> ARMA:
        """The model that the widget shows now."""
        return self._given.replace(phi=np.round([self._phi1.value, self._phi2.value], 12))

    def on_drag(self, name: str, x: float, y: float) -> None:
        x, y = round(x, 2), round(y, 2)
        sides = [-1, round(1 - abs(x), 2)] if abs(x) <= 2 else []
        self._phi1.value = x
        self._phi2.value = next((side for side in sides if abs(y - side) < SNAP), y)

    def scene(self) -> Scene:
        model = self.model
        status = model.verdict().headline.replace("; invertible", "")
        return Scene(
            [
                _triangle_panel(*model.phi),
                _roots_panel(model),
                show.correlation_panel(model, "acf", LAGS),
                show.path_panel(model, LENGTH, self._seed),
            ],
            alt="The triangle of causal AR(2) models, with complex roots below a parabola. A point "
            f"marks {model!r}, whose roots, ACF and path stand beside it. {status}",
            heading=show.equation(model),
            status=status,
            detail=show.with_minus_signs(f"{_place(model)} {_roots_in_words(model)}"),
            tone=show.verdict_tone(model),
            layout=["triangle roots acf", "triangle path path"],
            widths=[2.3, 0.9, 1.1],
            height=350,
        )


def _triangle_panel(phi1: float, phi2: float) -> Panel:
    inner, whole = np.linspace(-2, 2, 41), np.linspace(-WIDE, WIDE, 49)
    marks = [
        band(inner, -(inner**2) / 4, 1 - abs(inner), color="blue"),
        band(inner, -1, -(inner**2) / 4, color="green"),
        Line(whole, -(whole**2) / 4, color="green", dashed=True, label="φ_{1}^{2} + 4φ_{2} = 0"),
        Line([-2, 0, 2, -2], [-1, 1, -1, -1], color="ink"),
        Text(0, 0.25, "real roots"),
        Text(0, -0.55, "complex roots"),
        Text(0.7, 0.55, "φ_{1} + φ_{2} = 1", anchor="start"),
        Text(-0.7, 0.55, "φ_{2} − φ_{1} = 1", anchor="end"),
        Text(0, -1.17, "φ_{2} = −1"),
        Handle(phi1, phi2, "phi", description="The point (φ₁, φ₂)", anywhere=True),
    ]
    return Panel(
        "triangle",
        marks,
        title="Causal inside the triangle",
        xlabel="φ_{1}",
        ylabel="φ_{2}",
        xlim=(-WIDE, WIDE),
        ylim=(-HIGH, HIGH),
    )


def _roots_panel(model: ARMA) -> Panel:
    z = model.ar_roots
    extent = float(np.clip(1.25 * abs(z).max(initial=0), 2.4, 6))
    marks = [
        *show.unit_circle(),
        Points(z.real, z.imag, shape="cross", size=5.5),
        *show.multiplicities(list(z), 0.4j * extent, "blue"),
    ]
    limits = -extent, extent
    return Panel(
        "roots", marks, title="Roots z", xlabel="real part", xlim=limits, ylim=limits, equal=True
    )


def _place(model: ARMA) -> str:
    """Which of the three conditions fail."""
    phi1, phi2 = model.phi
    conditions = [
        ("φ_{1} + φ_{2}", phi1 + phi2, 1, "below"),
        ("φ_{2} − φ_{1}", phi2 - phi1, 1, "below"),
        ("φ_{2}", phi2, -1, "above"),
    ]
    failures = [
        f"{name} = {number(round(value, 12))} is not {side} {bound}"
        for name, value, bound, side in conditions
        if round(value, 12) * bound >= 1
    ]
    return f"{' and '.join(failures)}." if failures else "All three conditions hold."


def _roots_in_words(model: ARMA) -> str:
    roots = model.ar_roots
    if not model.is_causal:
        return model.verdict().ar_reason
    if len(roots) < 2:
        return f"With φ_{{2}} = 0 this is {'an AR(1) model' if roots.size else 'white noise'}."
    if roots[0].imag:
        return (
            f"The roots are complex, with modulus {number(abs(roots[0]))}: the ACF is a damped "
            f"wave of period {number(cmath.tau / abs(cmath.phase(roots[0])), 3)}."
        )
    if roots[0] == roots[1]:
        return f"On the parabola the two roots meet, here at {number(roots[0])}."
    return (
        f"The roots are real, {number(roots[0])} and {number(roots[1])}: the ACF is a sum of two "
        "geometric decays."
    )
