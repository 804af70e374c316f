"""What a widget shows, as plain data: a scene holds panels, and a panel holds marks.

The browser (`chart`) and matplotlib (`picture`) both draw from this one description. In any text,
`_{...}` is a subscript and `^{...}` a superscript; everything else is shown as typed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array
from course.display import Table

Color = Literal["blue", "orange", "green", "purple", "red", "grey", "ink"]
Shape = Literal["circle", "square", "diamond", "triangle", "cross"]
Tone = Literal["plain", "good", "warn", "bad"]
Limits = tuple[float, float]

NOTHING: Array = np.empty(0)


@dataclass(frozen=True, eq=False)
class Mark:
    """Something drawn at `x`, `y`. With a `label` it gets an entry in the panel's legend."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    color: Color = "blue"
    label: str = ""
    opacity: float = 1.0

    def extent(self) -> tuple[ArrayLike, ArrayLike]:
        """The x and y values that automatic limits must take in."""
        return self.x, self.y


@dataclass(frozen=True, eq=False)
class Line(Mark):
    """A line through the points. NaN breaks it."""

    _: KW_ONLY
    width: float = 2.0
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Points(Mark):
    """A symbol at each point; `size` is its radius in pixels."""

    _: KW_ONLY
    shape: Shape = "circle"
    size: float = 4.0
    hollow: bool = False


@dataclass(frozen=True, eq=False)
class Stems(Mark):
    """A dot at each point, on a stalk from zero."""

    def extent(self) -> tuple[ArrayLike, ArrayLike]:
        return self.x, np.append(self.y, 0)


@dataclass(frozen=True, eq=False)
class Bars(Mark):
    """Bars from zero, centred on `x`; `width` is in the units of x."""

    _: KW_ONLY
    width: float = 0.8
    opacity: float = 0.55

    def extent(self) -> tuple[ArrayLike, ArrayLike]:
        return np.add.outer(self.x, [-self.width / 2, self.width / 2]), np.append(self.y, 0)


@dataclass(frozen=True, eq=False)
class Area(Mark):
    """A filled polygon with corners at the points."""

    _: KW_ONLY
    opacity: float = 0.18


@dataclass(frozen=True, eq=False)
class Rule(Mark):
    """Lines across the whole panel: upright ones at `x`, level ones at `y`."""

    x: ArrayLike = ()
    y: ArrayLike = ()
    _: KW_ONLY
    color: Color = "grey"
    width: float = 1.5
    dashed: bool = True


@dataclass(frozen=True, eq=False)
class Text(Mark):
    """Words at a point."""

    text: str
    _: KW_ONLY
    color: Color = "ink"
    anchor: Literal["start", "middle", "end"] = "middle"


@dataclass(frozen=True, eq=False)
class Handle(Mark):
    """A point that mouse, finger and arrow keys move. Beyond the limits it rests on the edge.

    `name` is unique in the scene and comes back in `Explorer.on_drag`. An arrow key moves it by
    `step` (x, y), and five times as far with Shift. `description` is for screen readers. With
    `anywhere`, a press anywhere in the panel brings the handle there.
    """

    x: float
    y: float
    name: str
    _: KW_ONLY
    color: Color = "orange"
    shape: Shape = "circle"
    hollow: bool = False
    step: tuple[float, float] = (0.05, 0.05)
    description: str = ""
    anywhere: bool = False
    selected: bool = False


def band(
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    color: Color = "blue",
    label: str = "",
    opacity: float = 0.18,
) -> Area:
    """The area between two curves, or two numbers, over `x`."""
    x, low, high = np.broadcast_arrays(x, low, high)
    corners = np.append(x, x[::-1]), np.append(low, high[::-1])
    return Area(*corners, color=color, label=label, opacity=opacity)


def contours(
    x: ArrayLike,
    y: ArrayLike,
    z: ArrayLike,
    levels: ArrayLike,
    *,
    color: Color = "grey",
    label: str = "",
    width: float = 1.2,
) -> Line:
    """The level curves of `z[j, i]`, the height at `x[i]`, `y[j]`, as one broken line."""
    from contourpy import contour_generator

    tracer = contour_generator(x, y, np.ma.masked_invalid(z), line_type="Separate")
    gap = np.full((1, 2), np.nan)
    curves: list = [curve for level in np.atleast_1d(levels) for curve in tracer.lines(level)]
    points = np.vstack([gap, *(part for curve in curves for part in (curve, gap))])
    return Line(points[:, 0], points[:, 1], color=color, label=label, width=width)


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. Limits left out follow the marks: fix them where there are handles.

    `equal` gives both axes one scale. `xticks` and `yticks` map positions to their labels.
    `note` is written across the panel, to say why there is nothing to draw.
    """

    name: str
    marks: Sequence[Mark] = ()
    _: KW_ONLY
    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    xlim: Limits | None = None
    ylim: Limits | None = None
    xticks: Mapping[float, str] | None = None
    yticks: Mapping[float, str] | None = None
    equal: bool = False
    note: str = ""

    def limits(self) -> tuple[Limits, Limits]:
        """The ranges of x and y that are drawn."""
        return self.xlim or self._span(0, 0.03), self.ylim or self._span(1, 0.07)

    def _span(self, axis: int, margin: float) -> Limits:
        values = np.concatenate([NOTHING, *(np.ravel(m.extent()[axis]) for m in self.marks)])
        values = values[np.abs(values) < 1e300]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        flat = high - low <= 1e-9 * abs(high)
        pad = (abs(high) / 2 or 1.0) if flat else margin * (high - low)
        return low - pad, high + pad

    def counts_along_x(self) -> bool:
        """Whether x is a lag or a step, so that ticks belong on whole numbers only."""
        return any(
            isinstance(m, Stems) or (np.size(m.x) > 1 and np.asarray(m.x).dtype.kind in "iu")
            for m in self.marks
            if not isinstance(m, Rule | Area)
        )


@dataclass(frozen=True, eq=False)
class Scene:
    """Everything that a widget shows at one moment.

    `alt` says what the picture shows, for readers who cannot see it. `heading` is one line above
    the panels. Below them come `status` in bold, marked with its `tone`, and then `detail`.
    `layout` has one string of panel names for each row, such as `["roots acf", "roots table"]`,
    where "table" places the table; without it all stand side by side. `widths` are the columns'
    shares, and `height` is that of all rows together, in pixels. Where that would leave a panel
    too narrow, the browser uses fewer columns, and fills them in the order of `panels`.
    """

    panels: Sequence[Panel]
    _: KW_ONLY
    alt: str
    heading: str = ""
    status: str = ""
    detail: str = ""
    tone: Tone = "plain"
    table: Table | None = None
    layout: Sequence[str] = ()
    widths: Sequence[float] = ()
    height: int = 320

    def __getitem__(self, name: str) -> Panel:
        return {panel.name: panel for panel in self.panels}[name]

    def grid(self) -> list[list[str]]:
        """The name in each cell of the layout, row by row."""
        names = [panel.name for panel in self.panels] + ["table"] * (self.table is not None)
        rows = [row.split() for row in self.layout] or [names]
        if {name for row in rows for name in row} != set(names):
            raise ValueError(f"The layout {list(self.layout)} must place exactly these: {names}.")
        return rows

    def shares(self) -> list[float]:
        """The relative width of each column."""
        return list(self.widths) or [1.0] * len(self.grid()[0])

    def handles(self) -> dict[str, Handle]:
        """The draggable points, by name."""
        return {m.name: m for panel in self.panels for m in panel.marks if isinstance(m, Handle)}
