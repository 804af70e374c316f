"""The look of a state-space model, of its filter and smoother, and of a fitted local level."""

from typing import Any

import numpy as np

from course.base.calendar import labels
from course.display.registry import table
from course.display.table import Table
from course.fitting.local_level import LocalLevel
from course.theory.state_space import Filtered, Smoothed, StateSpace


@table.register
def model_table(model: StateSpace) -> Table:
    """One row for each entry of the state."""
    return Table(
        {"state": range(1, len(model.g) + 1), "F": model.F, "Q": model.Q, "g": model.g},
        caption="S[t] = F S[t-1] + w[t], Cov(w) = Q;  X[t] = μ + g′S[t] + e[t], Var(e) = R",
        notes=[f"μ = {model.mean:.4g}, R = {model.R:.4g}"],
    )


@table.register
def filter_table(run: Filtered) -> Table:
    """One row for each step."""
    columns: dict[str, Any] = {
        "time": labels(run.index),
        "predicted": run.predicted,
        "innovation": ["gap" if np.isnan(u) else u for u in run.innovations],
        "its variance": run.variances,
        "gain": run.gains,
        "updated": run.updated,
    }
    return Table(columns, notes=[f"log-likelihood {run.loglik:.3f}"])


@table.register
def smoother_table(run: Smoothed) -> Table:
    """The signal at each time, and the state behind it."""
    return Table(
        {"time": labels(run.index), "signal": run.signal, "se": run.se, "state": run.states}
    )


@table.register
def level_table(fitted: LocalLevel) -> Table:
    """The two variances, and what they make of the filter."""
    notes = [f"log-likelihood {fitted.loglik:.2f}; the gain settles at α = {fitted.alpha:.3f}."]
    if fitted.alpha < 1e-4:
        notes.append(
            "The level's variance is estimated as 0, so the forecast is the plain mean. In a short "
            "series that often happens although the level does move."
        )
    if fitted.alpha > 1 - 1e-4:
        notes.append(
            "The noise variance is estimated as 0, so this is a random walk. If the series has a "
            "trend or a cycle, it needs a larger model."
        )
    variances = [f"{fitted.level_variance:.5g}", f"{fitted.noise_variance:.5g}"]
    return Table(
        {"": ["the level's steps, Q", "the noise, R"], "variance": variances},
        caption="Local level",
        notes=notes,
    )
