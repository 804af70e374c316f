"""The tables of the recursions and the forecasts in `course.theory`."""

import numpy as np

from course.base.calendar import labels
from course.base.checks import Array
from course.base.notation import number, subscript
from course.display.registry import table
from course.display.table import Table
from course.theory.forecast import Forecast
from course.theory.innovations import ARMAInnovations, Innovations
from course.theory.levinson import DurbinLevinson
from course.theory.prediction import Predictor


@table.register
def forecast_table(forecast: Forecast) -> Table:
    """One row for each step, with the 95% prediction interval."""
    lower, upper = forecast.interval()
    columns = {
        "h": range(1, len(forecast.mean) + 1),
        "time": labels(forecast.index),
        "forecast": forecast.mean,
        "se": forecast.se,
        "95% from": lower,
        "to": upper,
    }
    return Table(columns, digits=max(3, 2 - int(np.log10(forecast.se[0] or 1))))


@table.register
def levinson_table(found: DurbinLevinson) -> Table:
    """One row for each n, with the first ten coefficients at most."""
    rows = range(len(found.v))
    columns = {
        f"φₙ{subscript(j)}": [found.phi[n, j] if j <= n else None for n in rows] for j in rows[1:11]
    }
    last = {"φₙₙ": [None, *found.pacf[1:]]} if len(rows) > 11 else {}
    return Table({"n": rows, **columns, **last, "vₙ": found.v}, digits=4)


def _theta_columns(theta: Array) -> dict[str, list[float | None]]:
    """Up to eight columns θ_nj, blank where j > n, without those that are zero throughout."""
    last = min(8, np.flatnonzero(theta.any(axis=0))[-1])
    return {f"θₙ{subscript(j)}": [None] * j + list(theta[j:, j]) for j in range(1, last + 1)}


@table.register
def innovations_table(found: Innovations) -> Table:
    """One row for each n: v_n and the first eight θ_nj."""
    return Table({"n": range(len(found.v)), "vₙ": found.v, **_theta_columns(found.theta)}, digits=4)


@table.register
def predictions_table(found: ARMAInnovations) -> Table:
    """One row for each n = 0, …, len(x)."""
    columns = {
        "n": range(len(found.r)),
        "Xₙ₊₁": found.x,
        "rₙ": found.r,
        **_theta_columns(found.theta),
        "X̂ₙ₊₁": found.predictions,
    }
    return Table(columns, digits=4)


@table.register
def predictor_table(predictor: Predictor) -> Table:
    """The weights, the latest observation first."""
    names = [f"X[n-{j}]" if j else "X[n]" for j in range(len(predictor.weights))]
    notes = [f"mean squared error {number(predictor.mse, 5)}"]
    return Table({"on": names, "weight": predictor.weights}, digits=4, notes=notes)
