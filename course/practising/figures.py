"""The figures of the worked sheets as scenes, which a browser draws without matplotlib."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.inference.sample import bartlett_band, sample_acf, sample_pacf, white_noise_band
from course.theory.model import ARMA
from course.widgets import scene
from course.widgets.model_panels import CORRELATION
from course.widgets.scene import Color, Line, Mark, Panel, Scene, Stems

COLORS: tuple[Color, ...] = "blue", "orange", "green", "purple", "grey"
ROW_HEIGHT = 190


@dataclass
class Axes:
    """Stands in for matplotlib's axes, and collects what is drawn on them."""

    panel: Panel

    def add(self, marks: list[Mark], **labels: Any) -> "Axes":
        """Draw the marks, and set those of the panel's fields that are given."""
        given = {name: value for name, value in labels.items() if value}
        self.panel = replace(self.panel, marks=[*self.panel.marks, *marks], **given)
        return self


class Plots:
    """Stands in for the part of `course.plots` that the worked sheets use, and keeps `scenes`."""

    def __init__(self) -> None:
        self.scenes: list[Scene] = []
        self._grid = np.empty((0, 0), dtype=object)

    def panels(self, columns: int = 1, rows: int = 1, **_: Any) -> tuple[None, Any]:
        """Begin a figure. Its size is the page's affair."""
        grid = [[Axes(Panel(f"r{i}c{j}")) for j in range(columns)] for i in range(rows)]
        self._grid = np.array(grid, dtype=object)
        return None, self._grid.squeeze()[()]

    def series(
        self,
        x: ArrayLike,
        *,
        ax: Axes | None = None,
        title: str = "",
        xlabel: str = "time t",
        ylabel: str = "x_{t}",
        label: str = "",
    ) -> Axes:
        """x against t = 1, …, n."""
        ax, values = ax or self.panels()[1], np.asarray(x, dtype=float)
        color = COLORS[len(ax.panel.marks) % len(COLORS)]
        line = Line(np.arange(1, len(values) + 1), values, width=1.4, color=color, label=label)
        return ax.add([line], title=title, xlabel=xlabel, ylabel=ylabel)

    def stems(
        self, values: ArrayLike, first: int = 0, *, ax: Axes | None = None, **labels: Any
    ) -> Axes:
        """One stem for each value, at lags `first`, `first` + 1, …."""
        stems = Stems(first + np.arange(np.size(values)), values)
        return (ax or self.panels()[1]).add([stems], **{"xlabel": "lag h", **labels})

    def acf(self, source: Any, lags: int = 20, *, band: str | None = "white", **where: Any) -> Axes:
        """The ACF of a model, or the sample ACF of a series with its 95% band."""
        if isinstance(source, ARMA):
            return self.stems(source.acf(lags), ylabel="ACF", **CORRELATION, **where)
        rho, n = sample_acf(source, lags), len(source)
        ax = self.stems(rho, ylabel="sample ACF", **CORRELATION, **where)
        if band is None:
            return ax
        widths = bartlett_band(rho, n)[1:] if band == "bartlett" else white_noise_band(n)
        return ax.add([_band(widths, lags)])

    def pacf(self, source: Any, lags: int = 20, **where: Any) -> Axes:
        """The PACF of a model from lag 1, or the sample PACF of a series with its 95% band."""
        if isinstance(source, ARMA):
            return self.stems(source.pacf(lags)[1:], 1, ylabel="PACF", **CORRELATION, **where)
        alpha = sample_pacf(source, lags)[1:]
        ax = self.stems(alpha, 1, ylabel="sample PACF", **CORRELATION, **where)
        return ax.add([_band(white_noise_band(len(source)), lags)], xlim=(0, lags + 0.7))

    def show(self, alt: str) -> None:
        """End the figure. Where the page is too narrow, each column's panels stay together."""
        layout = [" ".join(ax.panel.name for ax in row) for row in self._grid]
        panels = [ax.panel for ax in self._grid.T.flat]
        height = 60 + ROW_HEIGHT * len(layout)
        self.scenes.append(Scene(panels, alt=alt, layout=layout, height=height))


def _band(widths: ArrayLike, lags: int) -> Mark:
    """A band of these half-widths at lags 1, …, lags, in steps."""
    edges = np.repeat(np.arange(lags + 1) + 0.5, 2)[1:-1]
    high = np.repeat(np.broadcast_to(widths, lags), 2)
    return scene.band(edges, -high, high, color="grey", opacity=0.25)
