"""A scene as a PNG, for GitHub, static pages and notebooks that have not been run."""

import re
import textwrap
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course.plots.figure import BLUE, GREEN, GREY, ORANGE, PURPLE
from course.widgets.scene import (
    Area,
    Bars,
    Handle,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
    Scene,
    Stems,
    Text,
)

WIDTH = 900
"""The width at which the picture is shown, in pixels."""

# The light theme of chart.css.
COLORS = {
    "blue": BLUE,
    "orange": ORANGE,
    "green": GREEN,
    "purple": PURPLE,
    "red": "#c62828",
    "grey": GREY,
    "ink": "#212121",
}
TONES = {"plain": "ink", "good": "green", "warn": "orange", "bad": "red"}
MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "cross": "X"}
POINT = 0.72  # points in a pixel, at 100 pixels to the inch
LINE = 21  # the height of a line of text, in pixels
MINUS = re.compile(r"(?<![\w)-])-(?=\d)|(?<=\de)-(?=\d)")  # a hyphen that stands for one
STYLE = {"font.size": 10, "axes.spines.top": False, "axes.spines.right": False}


def to_png(scene: Scene) -> bytes:
    """The picture's bytes. The user's own matplotlib settings neither affect it nor change."""
    buffer = BytesIO()
    with style.context(["default", STYLE]):
        to_figure(scene).savefig(buffer, format="png", dpi=130, metadata={"Software": None})
    return buffer.getvalue()


def to_figure(scene: Scene) -> Figure:
    """The scene drawn by matplotlib, with one axes for each panel, labelled with its name."""
    above = [(line, "ink", "normal") for line in textwrap.wrap(scene.heading, 130)]
    below = [(line, TONES[scene.tone], "bold") for line in textwrap.wrap(scene.status, 100)]
    below += [(line, "ink", "normal") for line in textwrap.wrap(scene.detail, 118)]
    top, bottom = LINE * len(above) + 6, LINE * len(below) + 6
    middle = scene.height + 30
    height = top + middle + bottom
    figure = Figure(figsize=(WIDTH / 100, height / 100))
    figure.set_layout_engine("constrained", rect=(0, bottom / height, 1, middle / height))
    for lines, start in ((above, height - 4), (below, bottom - 4)):
        for k, (line, color, weight) in enumerate(lines):
            y = (start - LINE * k) / height
            figure.text(0.01, y, _typeset(line), va="top", color=COLORS[color], weight=weight)
    grid: Any = scene.grid()
    axes = figure.subplot_mosaic(grid, width_ratios=scene.shares())
    for panel in scene.panels:
        _draw_panel(axes[panel.name], panel)
    if scene.table is not None:
        axes["table"].axis("off")
        figure.draw_without_rendering()  # the layout decides how wide the table may be
        _draw_table(axes["table"], repr(scene.table), WIDTH * axes["table"].get_position().width)
    return figure


def _draw_table(ax: Axes, text: str, width: float) -> None:
    longest = max(map(len, text.splitlines()), default=1)
    size = float(np.clip(width * POINT / (0.62 * longest), 7, 10))
    columns = int(width * POINT / (0.61 * size))
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, columns)]
    # Spaces stand in for the three characters of markup, so that the columns stay in line.
    padded = re.sub(r"\S*[_^]\{", r"   \g<0>", "\n".join(lines))
    words = ax.text(0, 1, _typeset(padded), va="top", family="monospace", size=size)
    words.set(in_layout=False, linespacing=1.5)


def _typeset(text: str) -> str:
    def script(match: re.Match[str]) -> str:
        return rf"${match[1]}{{\mathregular{{{match[2]}}}}}$"

    text = MINUS.sub("−", text)
    return re.sub(r"([_^])\{((?:[^\W_]|[-+−,|*])+)\}", script, text.replace("$", r"\$"))


def _draw_panel(ax: Axes, panel: Panel) -> None:
    xlim, ylim = panel.limits()
    ax.set(xlim=xlim, ylim=ylim, xlabel=_typeset(panel.xlabel), ylabel=_typeset(panel.ylabel))
    ax.set_title(_typeset(panel.title), loc="left", size=10, weight="bold")
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5], integer=panel.counts_along_x()))
    ax.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5], min_n_ticks=3))
    for axis, ticks, (low, high) in (
        (ax.xaxis, panel.xticks, xlim),
        (ax.yaxis, panel.yticks, ylim),
    ):
        if ticks is not None:
            inside = [at for at in ticks if low <= at <= high]
            axis.set_ticks(inside, [_typeset(ticks[at]) for at in inside])
    if panel.equal:
        ax.set_aspect("equal")
    if ylim[0] < 0 < ylim[1] and panel.marks:
        ax.axhline(0, color="#bdbdbd", linewidth=0.8, zorder=0)
    for layer, mark in enumerate(panel.marks):
        _draw_mark(ax, mark, 1 + layer / 1000)
    if ax.get_legend_handles_labels()[0]:
        legend = ax.legend(fontsize=8.5, framealpha=0.85, edgecolor="none", loc="best")
        legend.set_in_layout(False)
    if panel.note:
        note = _typeset(textwrap.fill(panel.note, 26))
        ax.text(0.5, 0.5, note, ha="center", va="center", transform=ax.transAxes, in_layout=False)
    if not panel.marks:
        ax.set(xticks=[], yticks=[])


def _draw_mark(ax: Axes, mark: Mark, layer: float) -> None:
    x, y = (np.asarray(values, dtype=float).ravel() for values in (mark.x, mark.y))
    look: dict[str, Any] = {"color": COLORS[mark.color], "alpha": mark.opacity, "zorder": layer}
    label = _typeset(mark.label)
    if isinstance(mark, Line | Rule):
        look |= {"linewidth": mark.width * POINT, "linestyle": "--" if mark.dashed else "-"}
    if isinstance(mark, Points | Handle):
        look |= {"marker": MARKERS[mark.shape], "linestyle": "", "markeredgewidth": 1.4}
        look |= {"markerfacecolor": "none"} if mark.hollow else {}
    match mark:
        case Line():
            ax.plot(x, y, label=label, **look)
        case Points():
            ax.plot(x, y, markersize=1.7 * mark.size * POINT, label=label, **look)
        case Handle():
            at = np.clip(x, *ax.get_xlim()), np.clip(y, *ax.get_ylim())
            ax.plot(*at, markersize=9, clip_on=False, label=label, **look)
        case Stems():
            ax.vlines(x, 0, y, linewidth=1.4, **look)
            ax.plot(x, y, "o", markersize=3.5, label=label, **look)
        case Bars():
            ax.bar(x, y, mark.width, label=label, **look)
        case Area():
            ax.fill(x, y, linewidth=0, label=label, **look)
        case Rule():
            rules = [ax.axvline(at, **look) for at in x] + [ax.axhline(at, **look) for at in y]
            for rule in rules[:1]:
                rule.set_label(label)
        case Text():
            side = {"start": "left", "middle": "center", "end": "right"}[mark.anchor]
            words = _typeset(mark.text)
            ax.text(x[0], y[0], words, ha=side, va="center", size=9, clip_on=True, **look)
