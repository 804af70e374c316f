"""How the choice of a model explains itself."""

from typing import Any

import numpy as np

from course.base.checks import as_count
from course.display.cautions import label
from course.display.registry import html, table, text
from course.display.table import Table
from course.fitting.automatic import AutoFit
from course.fitting.preparation import Preparation
from course.fitting.selection import CRITERIA, Selection


@table.register
def preparation_table(steps: Preparation) -> Table:
    """The three choices and their reasons."""
    values = [f"{steps.lam:g}", steps.period, steps.d]
    return Table({"choice": ["λ", "period", "d"], "value": values, "why": steps.reasons})


@table.register
def selection_table(selection: Selection, top: int | None = None) -> Table:
    """The ranking, or its first `top` rows, with how far each fit is behind the best."""
    fits = selection.ranking
    if top is not None:
        fits = fits[: as_count(top, "top", 1)]
    _, d, _ = fits[0].order
    _, D, _, s = fits[0].seasonal
    criterion = CRITERIA[selection.criterion]

    columns: dict[str, list[Any]] = {}
    for name in "pqPQ" if s > 1 else "pq":
        columns[name] = [getattr(f.request.orders, name) for f in fits]
    if len({f.has_mean for f in fits}) > 1:
        columns["drift"] = [f.has_mean for f in fits]
    columns["log L"] = [f.loglik for f in fits]
    for key, name in CRITERIA.items():
        if key != "fpe" or selection.criterion == "fpe":
            columns[name] = [getattr(f, key) for f in fits]
    scores = columns[criterion]
    columns["behind"] = [score - scores[0] for score in scores]

    digits = dict.fromkeys(columns, 2)
    if selection.criterion == "fpe":  # it is in the squared units of the data
        digits["FPE"] = digits["behind"] = max(2, 4 - int(np.log10(scores[0])))
    cautions = ["; ".join(map(label, f.cautions)) for f in fits]
    if any(cautions):
        columns["caution"] = cautions

    differences = f"d = {d}, D = {D}, s = {s}" if s > 1 else f"d = {d}"
    caption = f"{len(selection.fits)} models with {differences}, ranked by {criterion}"
    notes = []
    if selection.left_out:
        notes.append(f"The series is too short for {selection.left_out} larger models.")
    return Table(columns, digits=digits, caption=caption, notes=notes)


@table.register
def choices_table(found: AutoFit) -> Table:
    """Each choice with its reason."""
    period, _ = found.choices["period"]
    hidden = ("D", "P", "Q") if period == 1 else ()
    rows = [
        (name, str(value) if isinstance(value, bool) else f"{value:g}", why)
        for name, (value, why) in found.choices.items()
        if name not in hidden
    ]
    scale = {1.0: "x itself", 0.0: "log x"}.get(found.lam, f"box_cox(x, {found.lam:g})")
    notes = [f"The model is for {scale}. To overrule a choice, pass it: auto_fit(x, d=0)."]
    return Table.from_rows(["choice", "value", "why"], rows, notes=notes)


@text.register
def auto_fit_text(found: AutoFit) -> str:
    """The choices, and then the fit."""
    return f"{found.table()!r}\n\n{found.fit!r}"


@html.register
def auto_fit_html(found: AutoFit) -> str:
    """The same, for a notebook."""
    return found.table()._repr_html_() + found.fit._repr_html_()
