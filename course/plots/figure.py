"""The look that all figures share, and their display with alt text."""

from base64 import b64encode
from io import BytesIO
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, PURPLE, GREY = "#0b66b3", "#d55e00", "#00865f", "#a3529b", "#6b6b6b"
"""Colours that stay apart for colour-blind readers."""

STYLE: dict[Any, Any] = {
    "font.size": 12,
    "axes.titlesize": 12,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
WIDTH, PIXELS_PER_INCH = 10.0, 96


def panels(columns: int = 1, rows: int = 1, height: float = 3.0, **options: Any) -> tuple[Any, Any]:
    """A figure as wide as the page and its axes, as from `plt.subplots`; `height` is a row's."""
    options = {"figsize": (WIDTH, height * rows), "layout": "constrained", **options}
    with plt.rc_context(STYLE):
        figure, axes = plt.subplots(rows, columns, **options)
    for ax in figure.axes:
        ax.set_prop_cycle(color=[BLUE, ORANGE, GREEN, PURPLE, GREY])
        ax.tick_params(labelsize=11)
    return figure, axes


def axes_or_new(ax: Axes | None) -> Axes:
    """The given axes, or those of a new figure."""
    return panels()[1] if ax is None else ax


def show(alt: str, figure: Figure | None = None) -> None:
    """Display the current figure in the notebook, with `alt` for those who cannot see it."""
    from IPython.display import display

    figure = figure or plt.gcf()
    png = BytesIO()
    with plt.rc_context(STYLE):
        figure.savefig(png, format="png", dpi=1.25 * PIXELS_PER_INCH, metadata={"Software": None})
    plt.close(figure)
    display(
        {"image/png": b64encode(png.getvalue()).decode(), "text/plain": f"Figure: {alt}"},
        metadata={"image/png": {"alt": alt, "width": int(figure.get_figwidth() * PIXELS_PER_INCH)}},
        raw=True,
    )
