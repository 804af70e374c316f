"""How the estimates and the searches of `course.inference` look."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from course.base.calendar import labels
from course.base.notation import coefficient_names, number, order_name
from course.display.registry import table, text
from course.display.table import Table
from course.inference.box_cox import BackTransformed
from course.inference.decomposition import Decomposition
from course.inference.estimate import Estimate
from course.inference.iterations import Ending, Iterations, Stop
from course.inference.periodogram import Periodogram

Columns = dict[str, Iterable[Any]]


@table.register
def estimate_table(found: Estimate) -> Table:
    """The coefficients with their standard errors and 95% intervals."""
    m = found.model
    columns: Columns = {"": coefficient_names(m.p, m.q), "estimate": found.coefficients}
    if found.covariance is not None:
        lower, upper = found.interval()
        columns |= {"se": found.se, "95% from": lower, "to": upper}
    caption = f"{order_name(m.p, m.q)} by {found.method}, n = {found.n}"
    rest = f"mean = {number(m.mean, 5)}, σ² = {number(m.sigma2, 5)}"
    return Table(columns, digits=4, caption=caption, notes=[rest, *found.notes, *found.warnings])


@table.register
def iterations_table(run: Iterations) -> Table:
    """One row for each iterate, with the message below."""
    names = coefficient_names(run.model.p, run.model.q)
    columns: Columns = {"j": range(len(run.path)), **dict(zip(names, run.path.T, strict=True))}
    columns |= {"S_c": run.ss} if run.stop.conditional else {"S": run.ss, "ℓ": run.criterion}
    digits = dict.fromkeys(columns, 4) | {"ℓ": 6}
    return Table(columns, digits=digits, caption=run.method, notes=[run.message])


@text.register
def stop_text(stop: Stop) -> str:
    """Why a search stopped, and what is wrong with its last model."""
    j = stop.step
    lost = "where S_c overflows" if stop.conditional else "outside the causal and invertible models"
    endings = {
        Ending.SETTLED: (
            f"Converged: step {j} moved no coefficient by as much as {stop.tolerance:g}."
        ),
        Ending.NO_MINIMUM: f"Stopped at step {j} on a maximum or a saddle, which is level too.",
        Ending.STUCK: f"Not converged: step {j} was tiny, but only because S_c is so steep here.",
        Ending.MOVING: f"Not converged: still moving after {j} steps.",
        Ending.SINGULAR: (
            f"Stopped at iterate {j}: the matrix to invert is singular, so no step exists."
        ),
        Ending.DIVERGED: f"Diverged: step {j} landed {lost}.",
        Ending.CANNOT_START: f"No step was taken: the start lies {lost}.",
    }
    sentences = [endings[stop.ending]]
    if not stop.model.is_causal:
        sentences.append("The last iterate is not causal.")
    if not stop.model.is_invertible:
        growth = ", so its residuals grow geometrically" if stop.conditional else ""
        sentences.append(f"The last iterate is not invertible{growth}.")
    if stop.factors_nearly_cancel:
        sentences.append(
            "An AR and an MA factor nearly cancel, so the data hardly tell them apart."
        )
    return " ".join(sentences)


@table.register
def back_transformed_table(forecast: BackTransformed) -> Table:
    """Median, mean and 95% bounds at each time."""
    lower, upper = forecast.interval()
    columns = {
        "h": range(1, len(lower) + 1),
        "time": labels(forecast.index),
        "median": forecast.median,
        "mean": forecast.mean,
        "95% from": lower,
        "to": upper,
    }
    digits = 2 - int(np.floor(np.log10(upper[0] - lower[0] or 1)))
    return Table(columns, digits=max(digits, 0))


@table.register
def decomposition_table(parts: Decomposition) -> Table:
    """The seasonal effects, under the trend's formula."""
    trend = ", ".join(f"{c:z.4g}" for c in parts.polynomial.coef)
    columns: Columns = {"season": range(1, parts.effects.size + 1), "effect": parts.effects}
    return Table(columns, caption=f"Trend: coefficients of 1, t, … are {trend}")


@table.register
def periodogram_table(found: Periodogram) -> Table:
    """The five highest peaks, with their 95% intervals."""
    top = found.peaks()
    lower, upper = found.interval()
    heights: Columns = {"power": found.power[top], "95% from": lower[top], "to": upper[top]}
    decimals = max(0, 3 - int(np.floor(np.log10(found.power.max() or 1))))
    if not decimals:
        heights = {name: [round(value) for value in column] for name, column in heights.items()}
    smoothing = f"averaged over {2 * found.m + 1} frequencies" if found.m else "not smoothed"
    return Table(
        {"frequency": found.frequency[top], "period": 1 / found.frequency[top], **heights},
        digits={"frequency": 4, "period": 2, **dict.fromkeys(heights, decimals)},
        caption=f"Highest peaks of the periodogram of {found.n} values, {smoothing}",
    )
