"""Put values in order of time, and deal with repeated dates and gaps as the user asked."""

import numpy as np
import pandas as pd

from course.base.checks import Array
from course.data.column import Column
from course.data.spacing import Grid, grid_of

MAX_FILLED = 2_000_000
"""The longest series that filling in gaps may produce."""

_GAP_CHOICES = (
    'Pass gaps="keep" to get NaN there: fit(x, order, gaps="keep") then fits exactly to the values '
    'that you have. Or pass gaps="interpolate" to fill in along a straight line, or gaps="skip" to '
    "close up the gaps."
)


def _without_repeats(table: pd.DataFrame, when: Column, repeats: str | None) -> pd.DataFrame:
    again = table["time"].duplicated()
    if not again.any():
        return table
    if repeats is None:
        second = table["k"][again].min()
        first = table["k"][table["time"] == table["time"][second]].min()
        problem = f"{when.quote(second)}, the same time as row {when.rows[first]}."
        times = table.sort_values("k")["time"]
        rows, whole = when.rows, 2 < second < len(times) - 1 and first == 0
        if whole and rows[second - 1] < rows[second] and not times.is_monotonic_increasing:
            raise ValueError(
                f"{problem} The times begin again there: pass rows=({rows[0]}, {rows[second - 1]}) "
                f"for the first table, or rows=({rows[second]}, {rows[-1]}) for the rest."
            )
        raise ValueError(
            f'{problem} Pass repeats="mean", "sum", "first" or "last" to combine such rows.'
            + " If each row is a step of its own, pass dates=False." * times.is_monotonic_increasing
        )
    groups = table.groupby("time", as_index=False)
    combined = groups.agg(k=("k", "first"), value=("value", repeats))
    # A sum of nothing is not 0.
    combined.loc[groups["value"].count()["value"] == 0, "value"] = np.nan
    return combined


def _without_empty_ends(
    table: pd.DataFrame, what: Column, when: Column, notes: list[str]
) -> pd.DataFrame:
    present = np.flatnonzero(table["value"].notna())
    if not present.size:
        raise ValueError(f"column {what.argument} holds no values.")
    kept = table.iloc[present[0] : present[-1] + 1]
    if len(kept) < len(table):
        ends = kept["k"].iloc[[0, -1]]
        first, last = (f"row {what.rows[k]}" if when is what else when.cells[k] for k in ends)
        notes.append(
            f"there are values only from {first} to {last}, so {len(table) - len(kept)} of the "
            "times at the ends went unused."
        )
    return kept


def _refuse_gaps(table: pd.DataFrame, grid: Grid, what: Column, when: Column) -> None:
    empty, k = table["k"][table["value"].isna()], table["k"].to_numpy()
    missing = f"{len(empty) + grid.positions[-1] + 1 - len(k):,} missing in all"
    if len(empty):
        raise ValueError(
            f"row {what.rows[empty.iloc[0]]} has no value in column {what.origin(empty.iloc[0])} "
            f"({missing}). {_GAP_CHOICES}"
        )
    if grid.gaps.size:
        before, after = k[grid.gaps[0]], k[grid.gaps[0] + 1]
        raise ValueError(
            f"there is a gap: {when.quote(before)}, and the next time is {when.cells[after]!r} in "
            f"row {when.rows[after]} ({missing}). {_GAP_CHOICES}"
        )


def _uneven(table: pd.DataFrame, when: Column) -> ValueError:
    steps = table["time"].diff().iloc[1:]
    usual = steps.median()
    k = table["k"].iloc[1 + int((steps - usual).abs().to_numpy().argmax())]
    return ValueError(
        f"the times are not evenly spaced: {when.quote(k)}, which is out of step. An ARMA model "
        'needs equal steps. Pass gaps="skip" to treat each row as one step all the same.'
    )


def in_time_order(
    values: Array,
    times: np.ndarray,
    what: Column,
    when: Column,
    gaps: str | None,
    repeats: str | None,
    notes: list[str],
) -> pd.Series:
    """The series, oldest value first, on an evenly spaced index."""
    table = pd.DataFrame({"time": times, "value": values, "k": np.arange(len(values))})
    if not (table["time"].is_monotonic_increasing or table["time"].is_monotonic_decreasing):
        notes.append(f"the rows are not in order of column {when.argument}, and were sorted.")
    table = _without_repeats(table.sort_values("time", kind="stable"), when, repeats)
    table = _without_empty_ends(table, what, when, notes)
    # A market's holidays may be listed without a value, so skipping comes before the spacing.
    table = table.dropna() if gaps == "skip" else table
    grid = grid_of(table["time"].to_numpy())
    if gaps == "skip" and (grid is None or (grid.gaps.size and grid.positions[-1] >= MAX_FILLED)):
        return pd.Series(table["value"].to_numpy(), pd.RangeIndex(1, len(table) + 1))
    if grid is None:
        raise _uneven(table, when)
    if gaps is None:
        _refuse_gaps(table, grid, what, when)
    if grid.holidays and gaps != "skip":
        notes.append(
            f"the dates were read as trading days, and the weekdays that are absent as holidays "
            f"({len(grid.holidays)} in all, the first on {grid.holidays[0]})."
        )
    if grid.weekends:
        day = f"{pd.Timestamp(grid.weekends[0]).day_name()} {grid.weekends[0]}"
        notes.append(
            "the dates were read as trading days, though some fall on a weekend "
            f"({len(grid.weekends)} in all, the first on {day})."
        )
    length = int(grid.positions[-1]) + 1
    if length > max(MAX_FILLED, len(table)):
        raise ValueError(
            f"filling in the gaps would make {length:,} values, and the limit is {MAX_FILLED:,}. "
            f"Look for a mistyped date in column {when.argument}."
        )
    if gaps == "skip" and grid.gaps.size:
        return pd.Series(table["value"].to_numpy(), grid.index(length)[grid.positions])
    series = pd.Series(table["value"].to_numpy(), grid.positions).reindex(range(length))
    return (series.interpolate() if gaps == "interpolate" else series).set_axis(grid.index(length))
