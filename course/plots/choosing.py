"""How a model is chosen and tested: the search over orders, and the rolling origin."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from course.fitting.automatic import AutoFit
from course.fitting.evaluation import Evaluation
from course.fitting.fitted import Fit
from course.fitting.selection import Selection
from course.plots.figure import BLUE, ORANGE, axes_or_new

FAR_BEHIND = 10
"""A model this far behind the best is drawn white."""


def search(result: Selection | AutoFit, *, ax: Axes | None = None, title: str = "") -> Axes:
    """How far each order is behind the best, for a result of `select_order` or `auto_fit`.

    The chosen order has a frame, and one that was never fitted is blank. Where an order was
    fitted with and without a drift, the better is shown.
    """
    if isinstance(result, AutoFit):
        selection, chosen = result.candidates, result.fit
    elif isinstance(result, Selection):
        selection, chosen = result, result.best
    else:
        raise ValueError("plots.search draws a result of select_order or auto_fit.")
    seasonal = any(f.seasonal[0] or f.seasonal[2] for f in selection.ranking)

    def place(f: Fit) -> tuple[tuple[int, ...], tuple[int, ...]]:
        p, _, q = f.order
        P, _, Q, _ = f.seasonal
        return ((P, Q), (p, q)) if seasonal else ((p,), (q,))

    least = getattr(selection.best, selection.criterion)
    behind = {place(f): getattr(f, selection.criterion) - least for f in selection.ranking[::-1]}
    rows = sorted({row for row, _ in behind})
    columns = sorted({column for _, column in behind})
    grid = np.array([[behind.get((row, column), np.nan) for column in columns] for row in rows])

    ax = axes_or_new(ax)
    ax.imshow(grid, cmap="Blues_r", vmin=-FAR_BEHIND, vmax=FAR_BEHIND, aspect="auto")
    for (row, column), value in behind.items():
        ax.text(columns.index(column), rows.index(row), f"{value:.1f}", ha="center", va="center")
    row, column = place(chosen)
    corner = columns.index(column) - 0.48, rows.index(row) - 0.48
    ax.add_patch(Rectangle(corner, 0.96, 0.96, fill=False, linewidth=2))
    ax.set_xticks(range(len(columns)), [", ".join(map(str, column)) for column in columns])
    ax.set_yticks(range(len(rows)), [", ".join(map(str, row)) for row in rows])
    name = selection.criterion.upper().replace("AICC", "AICc")
    ax.set_title(title or f"{name}, less the smallest")
    ax.set(xlabel="$p$, $q$" if seasonal else "$q$", ylabel="$P$, $Q$" if seasonal else "$p$")
    return ax


def origins(scores: Evaluation, *, ax: Axes | None = None, title: str = "") -> Axes:
    """One row for each origin of a `rolling_origin`: the values fitted, and those forecast."""
    if not isinstance(scores, Evaluation):
        raise ValueError("plots.origins draws a result of rolling_origin.")
    steps = next(iter(scores.errors.values())).shape[1]
    rows = np.arange(1, len(scores.origins) + 1)
    fitted: dict[str, Any] = {"facecolor": BLUE, "alpha": 0.45}
    scored: dict[str, Any] = {"facecolor": ORANGE, "hatch": "///", "edgecolor": "white"}

    ax = axes_or_new(ax)
    ax.barh(rows, scores.origins, 0.7, left=0.5, **fitted)
    ax.barh(rows, steps, 0.7, left=scores.origins + 0.5, **scored)
    key = [Patch(label="fitted", **fitted), Patch(label="forecast, and scored", **scored)]
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1, 1))
    ax.set(title=title, xlabel="time $t$", ylabel="origin", ylim=(len(rows) + 0.6, 0.4))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax
