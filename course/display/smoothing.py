"""How decompositions, smoothing models and combined forecasts look."""

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import as_given, labels
from course.base.notation import number
from course.display.registry import table
from course.display.table import Table
from course.fitting.combination import Combination
from course.fitting.smoothing import ETSFit
from course.inference.components import Components
from course.theory.smoothing import States

LETTERS = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ"}


def _decimals(values: ArrayLike) -> int:
    """Enough decimals to show the spread of these values to three digits, and at least two."""
    spread = np.nanstd(np.asarray(values)) or 1
    return int(np.clip(2 - np.floor(np.log10(spread)), 2, 12))


@table.register
def components_table(parts: Components) -> Table:
    """One row for each time."""
    columns = {
        "time": labels(as_given(parts.x).index),
        "x": parts.x,
        "trend": parts.trend,
        "season": parts.season,
        "remainder": parts.remainder,
    }
    digits = dict.fromkeys(columns, _decimals(parts.x))
    if parts.multiplicative:
        digits |= {"season": 3, "remainder": 3}
    sign = "×" if parts.multiplicative else "+"
    caption = f"{parts.method}, period {parts.period}: x = trend {sign} season {sign} remainder"
    return Table(columns, digits=digits, caption=caption)


@table.register
def states_table(states: States) -> Table:
    """One row for each time, with the states that the model has."""
    columns = {
        "time": labels(as_given(states.x).index),
        "x": states.x,
        "forecast": states.predictions,
        "error": states.errors,
        "level": states.level,
    }
    if states.form.trend != "N":
        columns["slope"] = states.slope
    if states.form.season != "N":
        columns["season"] = states.season
    digits = dict.fromkeys(columns, _decimals(states.x))
    if states.form.season == "M":
        digits["season"] = 3
    return Table(columns, digits=digits)


@table.register
def ets_table(fit: ETSFit) -> Table:
    """The weights, with the last states and the criteria below."""
    form, last = fit.model.form, fit.states.last
    rows = [
        (LETTERS[name], getattr(fit, name), "estimated" if name in fit.estimated else "given")
        for name in form.weights
    ]
    states = f"last level {number(last.level, 5)}"
    if form.trend != "N":
        states += f", slope {number(last.slope, 3)}"
    notes = [states]
    if form.season != "N":
        effects = ", ".join(number(effect, 3) for effect in last.season[:12])
        notes.append(f"next seasonal effects {effects}{', …' if len(last.season) > 12 else ''}")
    share = " of the forecast" if form.error == "M" else ""
    notes.append(
        f"σ = {number(fit.sigma2**0.5, 3)}{share}, log-likelihood {fit.loglik:.2f}, "
        f"AICc {fit.aicc:.2f}"
    )
    caption = f"{fit.name}, n = {fit.n}"
    if form.season != "N":
        caption += f", period {fit.model.period}"
    if fit.candidates:
        caption += f": the least AICc of {len(fit.candidates)} models"
    return Table.from_rows(
        ["weight", "value", ""], rows, caption=caption, notes=[*notes, *fit.notes]
    )


@table.register
def combination_table(forecast: Combination) -> Table:
    """The forecast and its 95% interval, and then each member's."""
    lower, upper = forecast.interval()
    columns = {
        "h": range(1, len(lower) + 1),
        "time": labels(forecast.index),
        "forecast": forecast.mean,
        "95% from": lower,
        "to": upper,
    }
    members = {name: member.median for name, member in forecast.members.items()}
    digits = int(np.clip(2 - np.floor(np.log10(upper[0] - lower[0] or 1)), 0, 12))
    caption = f"The mean of {len(members)} forecasts"
    return Table(columns | members, digits=digits, caption=caption, notes=forecast.notes)
