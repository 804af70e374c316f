"""The bridge to the browser: a scene goes out as JSON, and gestures come back as messages."""

import json
from collections.abc import Callable
from html import escape
from math import floor, log10
from typing import Any

import numpy as np
import traitlets

from course.widgets.linked import STATIC, Linked, joined
from course.widgets.scene import Limits, Mark, Panel, Scene

DRAWING = STATIC / "link.js", STATIC / "panels.js", STATIC / "scenes.js"
"""The scripts that a widget needs to draw scenes."""


class Chart(Linked):
    """Draws scenes as SVG, and hands each gesture to `on_gesture`."""

    _esm = joined(*DRAWING, STATIC / "chart.js")
    _css = joined(STATIC / "chart.css")
    scene = traitlets.Unicode("null").tag(sync=True)

    def __init__(self, scene: Scene, on_gesture: Callable[[dict[str, Any]], None]) -> None:
        super().__init__(scene=to_json(scene))
        self._on_gesture = on_gesture

    def receive(self, message: dict[str, Any], *buffers: memoryview) -> None:
        self._on_gesture(message)


def to_json(scene: Scene) -> str:
    """The scene as `scenes.js` reads it."""
    table = None if scene.table is None else scene.table._repr_html_()
    content = vars(scene) | {
        "panels": [_panel(panel) for panel in scene.panels],
        "layout": scene.grid(),
        "widths": scene.shares(),
        "table": table,
    }
    return json.dumps(content, separators=(",", ":"), default=lambda value: value.tolist())


def to_html(scene: Scene) -> str:
    """A figure without handles, for `fillWithFigures` in `parts.js` to draw."""
    return f'<div class="arma-figure" data-scene="{escape(to_json(scene))}"></div>'


def _panel(panel: Panel) -> dict[str, Any]:
    xlim, ylim = panel.limits()
    return vars(panel) | {
        "marks": [_mark(mark, xlim, ylim) for mark in panel.marks],
        "xlim": xlim,
        "ylim": ylim,
        "xticks": None if panel.xticks is None else list(panel.xticks.items()),
        "yticks": None if panel.yticks is None else list(panel.yticks.items()),
        "whole": panel.counts_along_x(),
    }


def _mark(mark: Mark, xlim: Limits, ylim: Limits) -> dict[str, Any]:
    kind = type(mark).__name__.lower()
    return vars(mark) | {"kind": kind, "x": _numbers(mark.x, xlim), "y": _numbers(mark.y, ylim)}


def _numbers(values: Any, limits: Limits) -> list[float | None]:
    """The values as a list, with None for NaN and infinity, which JSON lacks.

    A curve is rounded to far below a pixel, since its other digits would be half of the message.
    """
    array = np.asarray(values, dtype=float).ravel()
    if not np.abs(array).max(initial=0) < 1e100:
        return np.ma.masked_invalid(array).tolist()
    span = abs(limits[1] - limits[0])
    if array.size > 2 and 1e-12 < span < 1e12:
        array = array.round(5 - floor(log10(span)))
    return array.tolist()
