"""Drag the roots of φ(z) and θ(z), and watch everything that follows from them."""

import cmath
from collections.abc import Sequence
from functools import partial

from course.base.checks import as_count
from course.display import number
from course.theory.model import ARMA
from course.widgets import model_panels as show
from course.widgets.controls import button, switch
from course.widgets.explorer import Explorer
from course.widgets.root_plane import Part, Root, RootPlane
from course.widgets.scene import Handle, Mark, Panel, Points, Scene, Text

DEFAULT = ARMA(phi=[1.2, -0.72], theta=[0.5])
PRESETS = {
    "White noise": ARMA(),
    "AR(1)": ARMA(phi=[0.8]),
    "AR(1), alternating": ARMA(phi=[-0.8]),
    "AR(2), real roots": ARMA(phi=[1.3, -0.4]),
    "AR(2), a cycle": ARMA(phi=[1.5, -0.75]),
    "MA(1)": ARMA(theta=[0.8]),
    "MA(2)": ARMA(theta=[-1, 0.6]),
    "ARMA(1,1)": ARMA(phi=[0.8], theta=[0.5]),
    "Random walk": ARMA(phi=[1]),
    "Not causal": ARMA(phi=[2]),
    "Not invertible": ARMA(theta=[2]),
    "Common root": ARMA(phi=[0.4, 0.45], theta=[1, 0.25]),
}
PANELS = {
    "psi": "ψ weights",
    "pi": "π weights",
    "acf": "ACF",
    "pacf": "PACF",
    "spectrum": "spectrum",
    "path": "path",
}
USUAL_PANELS = ("psi", "acf", "pacf", "spectrum", "path")
MOST_ROOTS = 8
STEP = 0.05


class RootExplorer(Explorer):
    """The roots of a model, to be dragged about the complex plane.

    Conjugates move together. A root snaps to the real axis, to the unit circle and to other
    roots; a double real root can be pulled off the axis as a pair. Arrow keys move the chosen
    root and Delete removes it. Tick boxes choose among the panels "psi", "pi", "acf", "pacf",
    "spectrum" and "path", and `panels` are ticked at first. `inverse` starts with 1/z in place of
    each root z. The path has `n` values.

    >>> explorer = RootExplorer(ARMA(phi=[0.8]))
    >>> explorer.drag("ar1", -2, 0)
    >>> explorer.model
    X[t] = -0.5 X[t-1] + Z[t],  Z[t] ~ WN(0, 1)
    """

    def __init__(
        self,
        model: ARMA | None = None,
        *,
        panels: Sequence[str] = USUAL_PANELS,
        inverse: bool = False,
        lags: int = 16,
        n: int = 150,
        seed: int = 1,
    ) -> None:
        ticked = [panels] if isinstance(panels, str) else list(panels)
        if not ticked or not set(ticked) <= set(PANELS):
            raise ValueError(f"panels must name some of {list(PANELS)}, not {panels!r}.")
        self._order = list(dict.fromkeys([*ticked, *PANELS]))
        self._boxes = {name: switch(label) for name, label in PANELS.items()}
        self._lags, self._n = as_count(lags, "lags", 2, 100), as_count(n, "n", 10, 5000)
        self._seed = as_count(seed, "seed", maximum=2**32 - 1)
        self._inverse = switch("Inverse roots")
        self._inverse.observe(lambda _: self._fit_view(), "value")
        parts: tuple[Part, Part] = "ar", "ma"
        adders = [
            button(
                f"+ {part.upper()}{' pair' * pair}",
                partial(self._add, part, pair),
                f"Add {'a conjugate pair of roots' if pair else 'a real root'}",
            )
            for part in parts
            for pair in (False, True)
        ]
        remove = button("Remove", self._remove, "Remove the chosen root (Delete)")
        view = {"inverse": bool(inverse), "seed": seed, "panels": ticked}
        super().__init__(
            [
                [*adders, remove, button("New noise", self._reseed)],
                [*self._boxes.values(), self._inverse],
            ],
            start={"model": show.as_model(model, DEFAULT), **view},
            presets={name: {"model": preset} for name, preset in PRESETS.items()},
        )

    @property
    def model(self) -> ARMA:
        """The model that the widget shows now."""
        return self._plane.model

    @property
    def panels(self) -> list[str]:
        """The names of the panels that are ticked now."""
        return [name for name in self._order if self._boxes[name].value]

    def load(self, setting: dict) -> None:
        ticked = setting.get("panels", self.panels)
        for name, box in self._boxes.items():
            box.value = name in ticked
        self._plane = RootPlane(setting["model"])
        self._chosen: Root | None = next(iter(self._plane.roots), None)
        self._hint = ""
        self._seed = setting.get("seed", self._seed)
        self._inverse.value = setting.get("inverse", self._inverse.value)
        self._fit_view()

    def on_grab(self, name: str) -> None:
        self._chosen, self._hint = self._plane.named()[name], ""

    def on_drag(self, name: str, x: float, y: float) -> None:
        self._move(name, complex(x, y), 0.04 * self._extent, 0.014 * self._extent)

    def on_nudge(self, name: str, right: int, up: int) -> None:
        start = self._plane.point(self._plane.named()[name])
        # A root beyond the edge is drawn on it, and moves from there.
        x, y = (min(max(t, -self._extent), self._extent) for t in (start.real, start.imag))
        to = complex(x + right * STEP, y + up * STEP)
        if abs(to) < STEP / 2:  # hop over the origin, where no root can be
            to += complex(right, up) / abs(complex(right, up) or 1) * STEP
        # Half a step: one press always frees a root from what it has snapped to.
        self._move(name, to, STEP / 2, STEP / 2)

    def on_release(self, name: str) -> None:
        self._plane.drop(self._plane.named()[name])

    def on_delete(self, name: str) -> None:
        self.on_grab(name)
        self._remove()

    def _move(self, name: str, to: complex, reach: float, circle_reach: float) -> None:
        self.on_grab(name)
        root = self._plane.named()[name]
        self._plane.move(root, to, reach, circle_reach)
        if root.mate is None and abs(to.imag) > 1.9 * reach:
            self._hint = (
                "A single root stays real, since complex roots come in conjugate pairs. Add a "
                f"pair, or lay this root on another {root.part.upper()} root and pull them off "
                "the axis together."
            )

    def _add(self, part: Part, pair: bool) -> None:
        if len(self._plane.of(part)) + 1 + pair > MOST_ROOTS:
            self._hint = f"There is room for {MOST_ROOTS} {part.upper()} roots. Remove one first."
            return
        if pair:
            places = [
                0.8 + 1.2j,
                -0.8 + 1.2j,
                1.6j,
                1.6 + 0.8j,
                -1.6 + 0.8j,
                1.5 + 1.5j,
                -1.5 + 1.5j,
            ]
        else:
            places = [2, -2, 1.6, -1.6, 1.25, -1.25, 2.2, -2.2, 1.8, -1.8, 1.4, -1.4]

        def room(z: complex) -> float:
            return min([0.3, *(abs(z - root.z) for root in self._plane.roots)])

        self._chosen, self._hint = self._plane.add(part, complex(max(places, key=room))), ""

    def _remove(self) -> None:
        self._hint = "" if self._chosen else "There is no root to remove."
        if self._chosen:
            self._plane.remove(self._chosen)
            self._chosen = next(reversed(self._plane.named().values()), None)

    def _fit_view(self) -> None:
        """Set the scale. It stays as it is during a drag, or the root would run from the mouse."""
        self._plane.inverse = self._inverse.value
        points = map(self._plane.point, self._plane.roots)
        farthest = max((max(abs(z.real), abs(z.imag)) for z in points), default=0)
        self._extent = min(max(1.2 * farthest, 1.5 if self._plane.inverse else 2.4), 6)

    def scene(self) -> Scene:
        model, lags, verdict = self.model, self._lags, self.model.verdict()
        makers = {
            "psi": lambda: show.psi_panel(model, lags),
            "pi": lambda: show.pi_panel(model, lags),
            "acf": lambda: show.correlation_panel(model, "acf", lags),
            "pacf": lambda: show.correlation_panel(model, "pacf", lags),
            "spectrum": lambda: show.spectrum_panel(model),
            "path": lambda: show.path_panel(model, self._n, self._seed),
        }
        panels = self.panels
        columns = (len(panels) + 1) // 2
        cells = panels + panels[-1:]  # the last panel takes up any spare cell
        beside = ", beside its " + ", ".join(PANELS[name] for name in panels) if panels else ""
        return Scene(
            [self._roots_panel(), *(makers[name]() for name in panels)],
            alt=f"The roots of {model!r} and the unit circle{beside}. {verdict.headline}",
            heading=show.equation(model),
            status=verdict.headline,
            detail=self._hint or show.with_minus_signs(self._explanation()),
            tone=show.verdict_tone(model),
            layout=[" ".join(["roots", *cells[k : k + columns]]) for k in (0, columns)],
            widths=[0.62 * max(columns, 1), *[1] * columns],
            height=350,
        )

    def _roots_panel(self) -> Panel:
        plane, extent = self._plane, self._extent
        marks: list[Mark] = show.unit_circle(shade_outside=plane.inverse)
        place = complex(0, -1 - 0.08 * extent)
        if all(abs(plane.point(root) - place) > 0.35 * extent for root in plane.roots):
            marks.append(Text(place.real, place.imag, "unit circle", color="grey"))
        for part, look in show.LOOKS.items():
            marks.append(Points([], [], label=part.upper(), **look))
            offset = extent * (0.1 + (0.14j if part == "ar" else -0.14j))
            points = [plane.point(root) for root in plane.of(part)]
            marks += show.multiplicities(points, offset, look["color"])
        for name, root in plane.named().items():
            z, chosen = plane.point(root), root is self._chosen
            words = f"{'Inverse ' * plane.inverse}{root.part.upper()} root"
            marks.append(
                Handle(
                    z.real,
                    z.imag,
                    name,
                    description=words,
                    selected=chosen,
                    **show.LOOKS[root.part],
                )
            )
        return Panel(
            "roots",
            marks,
            title="Inverse roots 1/z" if plane.inverse else "Roots z: drag them",
            xlabel="real part",
            ylabel="imaginary part",
            xlim=(-extent, extent),
            ylim=(-extent, extent),
            equal=True,
        )

    def _explanation(self) -> str:
        """The reasons for what is amiss; when nothing is, the facts of the chosen root."""
        verdict, root = self.model.verdict(), self._chosen
        if root is None:
            return "With no roots, X is white noise. Add a root with the buttons above."
        fine = [verdict.ar_reason] * verdict.causal + [verdict.ma_reason] * verdict.invertible
        sentences = [reason for reason in verdict.reasons if reason not in fine]
        if sentences:
            flipped = self._plane.inverse and len(fine) < 2
            return " ".join(sentences + ["(The picture shows 1/z for each root z.)"] * flipped)
        z = complex(round(root.z.real, 9), abs(round(root.z.imag, 9)))
        name, where = root.part.upper(), "Every root lies outside the unit circle"
        where += ", so every inverse root lies inside." if self._plane.inverse else "."
        if not z.imag:
            return f"{where} The chosen {name} root is {number(z)}, with inverse {number(1 / z)}."
        pair = f"±{number(z)}" if not z.real else number(z).replace(" + ", " ± ")
        facts = f"{where} The {name} roots {pair} have modulus {number(abs(z))}"
        period = number(cmath.tau / cmath.phase(z), 3)
        effect = "give a damped cycle" if root.part == "ar" else "weaken cycles"
        return f"{facts} and {effect} of period {period}."
