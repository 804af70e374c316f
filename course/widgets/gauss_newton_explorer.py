"""Gauss–Newton one step at a time, on the curve or the contours of the sum of squares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course import book, data
from course.base.checks import Array, as_series
from course.display import Table, coefficient_names, number
from course.inference.iterations import Iterations
from course.inference.newton import gauss_newton
from course.inference.residuals import conditional_residuals, residual_slopes
from course.widgets.clock import Clock
from course.widgets.controls import button, choice, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import Area, Handle, Line, Mark, Panel, Points, Rule, Scene, Tone
from course.widgets.scene import contours as level_curves

ORDERS = {"MA(1)": (0, 1), "AR(1)": (1, 0), "ARMA(1,1)": (1, 1)}
REACH = 1.15
"""The axes go a little beyond ±1, so that a start can be bad."""
MAX_LENGTH = 5000
ROWS = 10
TOLERANCE = 1e-4

ALT = (
    "Left: the conditional sum of squares, the iterates so far, and the quadratic that the next "
    "step minimises. Middle: the residuals at the present iterate. Right: a table of the iterates."
)


def _setting(order: tuple[int, int], start: ArrayLike, **switches: bool) -> dict[str, Any]:
    return {"order": order, "start": start, "halving": False, "compare": False} | switches


def _sum_text(ss: float) -> str:
    return "overflow" if ss == np.inf else f"{ss:.3f}" if 1 <= ss < 1e5 else number(ss)


class GaussNewtonExplorer(Explorer):
    """Drag the start, then step, go back or play, and watch Gauss–Newton minimise S_c.

    `x` is a series with mean zero, by default the differences of the log varves. `order` is
    (0, 1), (1, 0) or (1, 1). `run` is the whole search from the present start, and `step` the
    number of the iterate that is shown.

    >>> GaussNewtonExplorer().run.path[:2, 0].round(4)
    array([-0.1   , -0.4648])
    """

    def __init__(
        self,
        x: ArrayLike | None = None,
        order: tuple[int, int] = (0, 1),
        start: ArrayLike | None = None,
    ) -> None:
        self._is_varve = x is None
        self._x = (
            np.diff(np.log(np.asarray(data.varve()))) if x is None else as_series(x, at_least=4)
        )
        if len(self._x) > MAX_LENGTH:
            raise ValueError(f"The widget takes up to {MAX_LENGTH:,} values. Use part of x.")
        if np.shape(order) != (2,) or tuple(order) not in ORDERS.values():
            raise ValueError(f"order must be (0, 1), (1, 0) or (1, 1), not {order!r}.")
        if start is None:
            start = [-0.1] if sum(order) == 1 else [-0.5, -0.3]
        start = gauss_newton(self._x, order, start, max_steps=0).path[0]
        self.step, self._start_at = 0, {"φ₁": -0.5, "θ₁": -0.1}
        self._grids: dict[tuple[int, int], tuple[Array, Array]] = {}
        self._searched: tuple[Any, Iterations] | None = None

        self._order = choice("model", (0, 1), list(ORDERS.items()))
        self._halving, self._compare = switch("halve bad steps"), switch("book's path")
        for control in self._order, self._halving:
            control.observe(lambda _: self._rewind(), "value")
        self._clock = Clock(self._forward, 900)
        self._play = button("Play", self._toggle, "Take the steps one after another")
        self._play.layout.width = "4.5em"
        controls = [
            self._order,
            button("Back", lambda: self._move(-1), "Undo the last step"),
            button("Step", lambda: self._move(1), "Go to the minimum of the quadratic"),
            *(self._play, self._halving, self._compare, self._clock),
        ]
        presets = {
            "The book's start": _setting((0, 1), [-0.1], compare=True),
            "A distant start": _setting((0, 1), [0.6]),
            "Not invertible": _setting((0, 1), [-1.02]),
            "AR(1): one step": _setting((1, 0), [0.5]),
            "Two parameters": _setting((1, 1), [-0.5, -0.3]),
            "On the ridge": _setting((1, 1), [0.0, 0.0]),
            "On the ridge, halving": _setting((1, 1), [0.0, 0.0], halving=True),
        }
        super().__init__([controls], start=_setting((order[0], order[1]), start), presets=presets)

    def load(self, setting: Any) -> None:
        """Take on an order, a start and the two switches."""
        self._order.value = setting["order"]
        self._halving.value, self._compare.value = setting["halving"], setting["compare"]
        self._start_at |= zip(self._names, setting["start"], strict=True)
        self._rewind()

    @property
    def _names(self) -> list[str]:
        return coefficient_names(*self._order.value)

    @property
    def run(self) -> Iterations:
        """Every iterate from the present start, shown yet or not."""
        key = self._order.value, [self._start_at[s] for s in self._names], self._halving.value
        if self._searched is None or self._searched[0] != key:
            found = gauss_newton(self._x, key[0], key[1], tolerance=TOLERANCE, halving=key[2])
            self._searched = key, found
        return self._searched[1]

    def _rewind(self) -> None:
        self.step, self._clock.playing = 0, False

    def _move(self, by: int) -> None:
        self._clock.playing = False
        self.step = min(max(self.step + by, 0), len(self.run.path) - 1)

    def _forward(self) -> None:
        self.step = min(self.step + 1, len(self.run.path) - 1)
        self._clock.playing = self.step < len(self.run.path) - 1

    def _toggle(self) -> None:
        if self.step == len(self.run.path) - 1:
            self.step = 0
        self._clock.toggle()

    def on_drag(self, name: str, x: float, y: float) -> None:
        """Move the start, to two decimals, and go back to iterate 0."""
        self._start_at |= zip(self._names, (round(x, 2), round(y, 2)), strict=False)
        self._rewind()

    def _residuals(self, beta: Array) -> Array:
        return conditional_residuals(self._x, *np.split(beta, [self._order.value[0]]))

    def _grid(self) -> tuple[Array, Array]:
        """Values of one coefficient, and S_c at each of them or at each pair of them."""
        order = self._order.value
        if order not in self._grids:
            if order == (1, 1):  # the residuals are linear in φ, so two runs serve a whole row
                at = np.linspace(-REACH, REACH, 231)
                ss = np.empty((len(at), len(at)))
                for j, theta in enumerate(at):
                    a, b = (self._residuals(np.array([phi, theta])) for phi in (0, 1))
                    ss[j] = a @ a + 2 * at * (a @ (b - a)) + at**2 * ((b - a) @ (b - a))
                ss[np.abs(at) > 1] = np.nan
            else:
                at = np.linspace(-REACH, REACH, 461)
                ss = np.array([np.sum(self._residuals(np.array([b])) ** 2) for b in at])
            self._grids[order] = at, ss
        return self._grids[order]

    def _curve(self, z: Array, d: Array, target: Array) -> Panel:
        (at, ss), run, j = self._grid(), self.run, self.step
        low = np.nanmin(ss)
        usual = max(1.25 * (self._x @ self._x), 1.5 * low)
        high = np.clip(1.15 * run.ss[0], usual, 2.2 * usual)
        floor = low - 0.14 * (high - low)

        def quadratic(beta: Array) -> Array:
            move = beta - run.path[j, 0]
            return z @ z - 2 * move * (z @ d) + move**2 * np.sum(d**2)

        # Points above the panel rest on its top edge, so that a bad path stays in view.
        path = run.path[: j + 1, 0], np.minimum(run.ss[: j + 1], high - 0.03 * (high - low))
        marks: list[Mark] = [
            Rule([-1, 1], width=1),
            Line(at, np.minimum(ss, 10 * high), label="S_{c}"),
            Line(at, quadratic(at), color="orange", dashed=True, label="quadratic Q"),
            Line(*path, color="ink", width=1),
            Points(*path, color="ink"),
            Points(target, quadratic(target), color="orange", hollow=True, size=5, label="next"),
        ]
        if self._shows_book:
            theirs = book.printed("ss-varve-table", "theta")[: j + 1]
            heights = [np.sum(self._residuals(np.array([theta])) ** 2) for theta in theirs]
            marks.append(Points(theirs, heights, color="green", shape="cross", label="book"))
        rest = floor + 0.05 * (high - low)
        marks += [
            Line([path[0][0]] * 2, [rest, path[1][0]], color="grey", width=1),
            self._handle(run.path[0, 0], rest, (0.02, 0)),
        ]
        label = f"{self._names[0]}: drag ◆ the start"
        limits: dict[str, Any] = {"xlim": (-REACH, REACH), "ylim": (floor, high)}
        return Panel("surface", marks, xlabel=label, ylabel="sum of squares", **limits)

    def _map(self, z: Array, d: Array, target: Array) -> Panel:
        (at, ss), path = self._grid(), self.run.path[: self.step + 1]
        levels = np.nanmin(ss) * np.array([1.01, 1.04, 1.1, 1.2, 1.35, 1.6, 2, 3, 5, 10])
        marks: list[Mark] = [
            level_curves(at, at, ss, levels, color="blue", label="S_{c}"),
            Line([-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1], color="grey", width=1),
            Line([-1, 1], [1, -1], color="purple", dashed=True, label="ridge θ = −φ"),
        ]
        if np.isfinite(target).all():
            # The contour of Q through the iterate, kept from shrinking to a point near the end.
            least = np.sum((z - d @ (target - path[-1])) ** 2)
            bends, axes = np.linalg.eigh(d.T @ d)
            turn = np.linspace(0, 2 * np.pi, 181)
            radii = np.sqrt(max(z @ z - least, 0.01 * least) / bends)
            ellipse = target[:, None] + axes * radii @ np.array([np.cos(turn), np.sin(turn)])
            marks += [
                Area(*ellipse, color="orange", opacity=0.12),
                Line(*ellipse, color="orange", dashed=True, label="quadratic Q"),
                Line(*np.c_[path[-1], target], color="orange", width=1),
                Points(*target[:, None], color="orange", hollow=True, size=5, label="next"),
            ]
        marks += [Line(*path.T, color="ink"), Points(*path.T, color="ink")]
        marks.append(self._handle(path[0, 0], path[0, 1], (0.02, 0.02)))
        limits: dict[str, Any] = {"xlim": (-REACH, REACH), "ylim": (-REACH, REACH)}
        return Panel("surface", marks, xlabel="φ₁: drag ◆ the start", ylabel="θ₁", **limits)

    def _handle(self, x: float, y: float, step: tuple[float, float]) -> Handle:
        about = "starting value"
        return Handle(x, y, "start", shape="diamond", step=step, anywhere=True, description=about)

    @property
    def _shows_book(self) -> bool:
        return bool(self._compare.value and not self._compare.disabled)

    def _table(self) -> Table:
        run, rows = self.run, np.arange(max(0, self.step + 1 - ROWS), self.step + 1)
        columns: dict[str, Any] = {"j": rows} | dict(
            zip(self._names, run.path[rows].T, strict=True)
        )
        columns["S_{c}"] = [_sum_text(s) for s in run.ss[rows]]
        if self._shows_book:
            columns["book"] = book.printed("ss-varve-table", "theta")[rows[0] : rows[-1] + 1]
        return Table(columns, digits=dict.fromkeys(self._names, 4))

    def _verdict(self, promised: float, target: Array) -> tuple[str, str, Tone]:
        run, j = self.run, self.step
        beta, now = run.path[j], number(run.ss[j], 5)
        if j == len(run.path) - 1:
            status, _, detail = run.message.replace("S_c", "S_{c}").partition(": ")
            errors = zip(self._names, beta, run.se, strict=True)
            if run.converged:
                detail += " " + ", ".join(f"{s} = {b:.3f} (se {se:.3f})" for s, b, se in errors)
                return f"{status}:", f"{detail}.", "good"
            return f"{status}:", detail, "bad"
        if "θ₁" in self._names and abs(beta[-1]) > 1:
            detail = (
                f"Each residual inherits {number(abs(beta[-1]), 3)} times the error of the last, "
                f"so they explode: S_{{c}} = {now}. The quadratic holds over a tiny range only."
            )
            return "Not invertible.", detail, "bad"
        after = number(run.ss[j + 1], 5) if np.isfinite(run.ss[j + 1]) else "too large to compute"
        place = ", ".join(f"{s} = {b:.3f}" for s, b in zip(self._names, target, strict=True))
        detail = f"Q is least at {place}, where it promises {number(promised, 5)}."
        halved = not np.allclose(target, run.path[j + 1])
        if not halved and run.ss[j + 1] <= run.ss[j]:
            return f"Iterate {j}: S_{{c}} = {now}.", f"{detail} S_{{c}} there is {after}.", "plain"
        why = "The step goes beyond where Q resembles S_{c}."
        if len(beta) == 2 and abs(beta.sum()) < 0.25:
            why = "Near the ridge φ and θ have almost the same effect, so Q is a long, flat trough."
        if halved:
            return "This step is too long, and gets halved.", f"{why} {detail}", "warn"
        return "The next step will go uphill.", f"{why} {detail} S_{{c}} there is {after}.", "warn"

    def scene(self) -> Scene:
        """The sum of squares with its quadratic, the residuals, and the table so far."""
        (p, _), beta = self._order.value, self.run.path[self.step]
        self._compare.disabled = not self._is_varve or self._order.value != (0, 1)
        self._play.description = "Pause" if self._clock.playing else "Play"
        with np.errstate(all="ignore"):  # a bad start is meant to overflow
            z = self._residuals(beta)
            d = residual_slopes(self._x, z, p, beta[p:])
            target = beta * np.nan
            if np.isfinite(self.run.ss[self.step]) and np.linalg.cond(d.T @ d) <= 1e13:
                target = beta + np.linalg.solve(d.T @ d, d.T @ z)
            surface = (self._curve if len(beta) == 1 else self._map)(z, d, target)
            status, detail, tone = self._verdict(np.sum((z - d @ (target - beta)) ** 2), target)
        reach = 1.5 * np.abs(self._x).max()
        residuals = Panel(
            "residuals",
            [Line(np.arange(p, len(self._x)) + 1, z.clip(-2 * reach, 2 * reach), width=0.8)],
            title="residuals" + (", off the scale" if not np.abs(z).max() < reach else ""),
            xlabel="time t",
            ylabel="z_{t}",
            ylim=(-reach, reach),
        )
        return Scene(
            [surface, residuals],
            table=self._table(),
            widths=(1.65, 1.1, 1),
            height=350,
            alt=ALT,
            status=status,
            detail=detail,
            tone=tone,
        )
