"""How the scores of forecasting methods look."""

import numpy as np

from course.display.registry import table
from course.display.table import Table
from course.fitting.evaluation import Evaluation


def _decimals(scores: dict[str, float]) -> int:
    """Enough for three digits of the least score."""
    return max(0, 2 - int(np.floor(np.log10(min(scores.values()) or 1))))


@table.register
def scores_table(found: Evaluation) -> Table:
    """One row for each method, the least mean absolute error first."""
    rows = []
    for name in sorted(found.mae, key=found.mae.__getitem__):
        mase = None if np.isnan(found.mase[name]) else found.mase[name]
        share = None if np.isnan(found.coverage[name]) else f"{found.coverage[name]:.0%}"
        rows.append((name, found.mae[name], found.rmse[name], mase, share))

    first = found.origins[0]
    notes = [
        f"The {name} benchmark is left out: it fails on the first {first} values. {reason}"
        for name, reason in found.left_out.items()
    ]
    if found.period > 1 and first < 3 * found.period:
        notes.append(
            f"The first origin has only {first} values, under three seasons. A seasonal "
            "model may do much better on the whole series: try fewer origins or steps."
        )
    count, steps = next(iter(found.errors.values())).shape
    ahead = "1 step" if steps == 1 else f"1 to {steps} steps"
    origins = "1 origin" if count == 1 else f"{count} origins"
    return Table.from_rows(
        ["method", "MAE", "RMSE", "MASE", f"inside {100 * found.level:g}% interval"],
        rows,
        digits={"MAE": _decimals(found.mae), "RMSE": _decimals(found.mae), "MASE": 2},
        caption=f"Forecasts {ahead} ahead from {origins}",
        notes=notes,
    )


def by_step(found: Evaluation) -> Table:
    """The root mean squared error of each method at each horizon."""
    columns = {
        name: np.ma.sqrt(np.ma.masked_invalid(errors**2).mean(axis=0)).tolist()
        for name, errors in found.errors.items()
    }
    steps = range(1, len(next(iter(columns.values()))) + 1)
    return Table({"h": steps, **columns}, digits=_decimals(found.mae), caption="RMSE by horizon")
