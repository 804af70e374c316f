"""Stage 6: put the values on their calendar, and deal with repeats and gaps as the user asked."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course.base.checks import Array
from course.base.dated import new_series, state_holidays
from course.base.rhythms import DAY, WEEKDAYS, Monthly
from course.base.spacing import LEAST_FILL, MAX_FILLED, Calendar, find_calendar, some
from course.data.column import Column
from course.data.questions import Doubt, Notes, Option

LONGEST_HOLIDAY = 6
"""The most open days in a row for which a business is taken to have been on holiday."""

HOLIDAY_SHARE = 0.1
"""The largest share of the open days of a long series that may be holidays."""

_GAP_OPTIONS = (
    Option(
        "Keep them as gaps",
        {"gaps": "keep"},
        'Pass {} to get NaN there: fit(x, order, gaps="keep") then fits exactly to the values that '
        "you have.",
    ),
    Option(
        "Fill them in along a line",
        {"gaps": "interpolate"},
        "Pass {} to fill in along a straight line.",
    ),
    Option("Leave those times out", {"gaps": "skip"}, "Pass {} to leave those times out."),
)
_COMBINED = {"mean": np.mean, "sum": np.sum, "first": lambda v: v[0], "last": lambda v: v[-1]}


@dataclass(frozen=True, eq=False)
class Found:
    """The `values` at the `times`, on their `calendar`. With none, the rows are just numbered."""

    values: Array
    times: np.ndarray
    calendar: Calendar | None = None
    frequency: str = ""
    has_holidays: bool = False  # which have no row
    name: str | None = None
    time_name: str | None = None

    @property
    def has_times(self) -> bool:
        """Whether the times come from the file."""
        return self.calendar is not None

    def series(self) -> Any:
        """A pandas Series, or without pandas a `DatedSeries`."""
        series = new_series(self.values, self.times, self.frequency, self.name, self.time_name)
        if self.calendar and self.has_holidays and not self.calendar.strays.size:
            state_holidays(series, self.calendar.rhythm.seasons, self.calendar.holes)
        return series


@dataclass(frozen=True)
class _Rows:
    """Rows in order of time. `k` is the place of each among the cells of its column."""

    times: np.ndarray
    values: Array
    k: np.ndarray

    def __getitem__(self, chosen: Any) -> "_Rows":
        return _Rows(self.times[chosen], self.values[chosen], self.k[chosen])


def _repeated(times: np.ndarray, when: Column) -> Doubt:
    """The question about the first time that comes again, in the order of the file."""
    _, firsts, group = np.unique(times, return_index=True, return_inverse=True)
    second = int(np.flatnonzero(firsts[group] != np.arange(len(times)))[0])
    first, rows = firsts[group[second]], when.rows
    problem = f"{when.quote(second)}, the same time as row {rows[first]}."
    is_rising = (times[1:] >= times[:-1]).all()
    is_whole = first == 0 and 2 < second < len(times) - 1 and rows[second - 1] < rows[second]
    if is_whole and not is_rising:
        tables = [
            Option(
                "The first table",
                {"rows": (rows[0], rows[second - 1])},
                "Pass {} for the first table.",
            ),
            Option("The rest", {"rows": (rows[second], rows[-1])}, "Pass {} for the rest."),
        ]
        return Doubt("rows", f"{problem} The times begin again there.", tables)
    advice = 'Pass {} to combine such rows, or else "sum", "first" or "last".'
    options = [Option(f"Take the {how}", {"repeats": how}, advice) for how in _COMBINED]
    if is_rising:
        advice = "If each row is a step of its own, pass {}."
        options.append(Option("Each row is a step of its own", {"dates": False}, advice))
    return Doubt("repeats", problem, options)


def _combined(rows: _Rows, repeats: str) -> _Rows:
    _, starts, counts = np.unique(rows.times, return_index=True, return_counts=True)
    combined = rows[starts]
    for j in np.flatnonzero(counts > 1):
        group = rows.values[starts[j] : starts[j] + counts[j]]
        if (seen := group[~np.isnan(group)]).size:
            combined.values[j] = _COMBINED[repeats](seen)  # type: ignore[operator]
    return combined


def _without_empty_ends(rows: _Rows, what: Column, when: Column | None, notes: Notes) -> _Rows:
    present = np.flatnonzero(~np.isnan(rows.values))
    if not present.size:
        raise ValueError(f"column {what.argument} holds no values.")
    kept = rows[present[0] : present[-1] + 1]
    if unused := len(rows.k) - len(kept.k):
        first, last = (when.cells[k] if when else f"row {what.rows[k]}" for k in kept.k[[0, -1]])
        notes.append(
            f"there are values only from {first} to {last}, so {unused} of the times at the ends "
            "went unused."
        )
    return kept


def _has_only_holidays(calendar: Calendar) -> bool:
    """Whether the holes are few and short, in a week that has closed days."""
    if not (calendar.is_working_week and calendar.missing):
        return False
    is_short = np.diff(calendar.ticks).max() - 1 <= LONGEST_HOLIDAY
    return bool(is_short) and calendar.missing <= 3 + HOLIDAY_SHARE * len(calendar.ticks)


def _uneven(rows: _Rows, calendar: Calendar | None, when: Column) -> Doubt:
    steps = np.diff(rows.times).astype(float)
    worst = 1 + np.abs(steps - np.median(steps)).argmax()
    k = int(rows.k[calendar.placed.argmin() if calendar and calendar.strays.size else worst])
    text = f"the times are not evenly spaced: {when.quote(k)}, which is out of step."
    options = (
        when.way_round([k]) if calendar and calendar.fill < LEAST_FILL < calendar.adjacent else []
    )
    if calendar and calendar.strays.size:
        options = when.way_round(sorted(rows.k[~calendar.placed].tolist()))
    elif calendar:
        text += f" {_sparseness(calendar).capitalize()}"
    advice = "Pass {} to treat each row as one step all the same."
    options.append(Option("Treat each row as one step", {"gaps": "skip"}, advice))
    if calendar and _will_do(calendar, "keep") and 3 * calendar.fill >= 1:
        options.append(_GAP_OPTIONS[0])
    return Doubt(
        "gaps", f"{text} An ARMA model needs equal steps. Look for a mistyped date.", options
    )


def _sparseness(calendar: Calendar) -> str:
    return f"the dates are irregular: on an even grid, {1 - calendar.fill:.0%} would be gaps."


def _refuse_gaps(rows: _Rows, calendar: Calendar, what: Column, when: Column | None) -> None:
    empty, k = rows.k[np.isnan(rows.values)], rows.k[calendar.placed]
    missing = f"{len(empty) + calendar.missing:,} missing in all"
    # A series that is mostly gaps, or mostly made up, is no remedy.
    options = _GAP_OPTIONS if 3 * (len(k) - len(empty)) >= calendar.size else _GAP_OPTIONS[-1:]
    if empty.size:
        place = f"row {what.rows[empty[0]]} has no value in column {what.origin(empty[0])}"
        raise Doubt("gaps", f"{place} ({missing}).", options)
    if when and calendar.missing and not _has_only_holidays(calendar):
        j = np.flatnonzero(np.diff(calendar.ticks) > 1)[0]
        raise Doubt(
            "gaps",
            f"there is a gap: {when.quote(k[j])}, and the next time is {when.cells[k[j + 1]]!r} "
            f"in row {when.rows[k[j + 1]]} ({missing}).",
            options,
        )


def _remarks(calendar: Calendar, gaps: str | None) -> Notes:
    """What the calendar assumes."""
    read_as = f"the dates were read as trading days ({calendar.rhythm.words})"
    notes: Notes = [] if calendar.is_regular else [_sparseness(calendar)]
    if gaps is None and calendar.missing:
        notes.append(
            f"{read_as}, and those that are absent as holidays ({calendar.missing} in all, the "
            f"first on {some(calendar.holes[:1])}). auto_fit and seasonal models leave gaps there."
        )
    if (strays := calendar.strays).size:
        day = WEEKDAYS[(strays[0].astype(np.int64) // DAY + 3) % 7]
        notes.append(
            f"{read_as}, though some fall on a closed day ({strays.size} in all, the first on "
            f"{day} {some(strays[:1])})."
        )
    return notes


def _stamps(calendar: Calendar) -> tuple[np.ndarray, str]:
    """The time of each step, and the whole period that it stands for, if any."""
    rhythm, each = calendar.rhythm, np.arange(calendar.size, dtype=np.int64)
    if calendar.is_by_days:
        days = calendar.at(each).astype("M8[D]").astype("M8[us]")
        return days, "" if calendar.is_working_week else "D"
    if isinstance(rhythm, Monthly) and len(rhythm.days) == 1 and rhythm.step in (1, 3, 12):
        return rhythm.months(calendar.ticks[0] + each), {1: "M", 3: "Q", 12: "Y"}[rhythm.step]
    return calendar.steps, ""


def _on_calendar(
    rows: _Rows, calendar: Calendar, gaps: str | None
) -> tuple[Array, np.ndarray, str]:
    times, frequency = _stamps(calendar)
    values = np.full(calendar.size, np.nan)
    values[calendar.positions] = rows.values[calendar.placed]
    seen = np.flatnonzero(~np.isnan(values))
    if gaps == "interpolate":
        values = np.interp(np.arange(len(values)), seen, values[seen])
    elif gaps != "keep":
        times, values = times[seen], values[seen]
    if (strays := rows[~calendar.placed & ~np.isnan(rows.values)]).k.size:
        places = np.searchsorted(times, strays.times)
        times = np.insert(times, places, strays.times)
        values = np.insert(values, places, strays.values)
    return values, times, frequency


def in_time_order(
    values: Array,
    times: np.ndarray,
    what: Column,
    when: Column | None,
    gaps: str | None,
    repeats: str | None,
    notes: Notes,
) -> Found:
    """The series, oldest value first. `when` holds its times, unless they only count the rows."""
    rows = _Rows(times, values, np.arange(len(values)))[np.argsort(times, kind="stable")]
    if when and (times[1:] > times[:-1]).any() and (times[1:] < times[:-1]).any():
        notes.append(f"the rows are not in order of column {when.argument}, and were sorted.")
    if when and (rows.times[1:] == rows.times[:-1]).any():
        if repeats is None:
            raise _repeated(times, when)
        rows = _combined(rows, repeats)
    rows = _without_empty_ends(rows, what, when, notes)
    # A market's holidays may be listed without a value, so skipping comes before the calendar.
    rows = rows[~np.isnan(rows.values)] if gaps == "skip" else rows
    calendar = find_calendar(rows.times)
    if not (calendar and _will_do(calendar, gaps)):
        if gaps != "skip":
            raise _uneven(rows, calendar, when or what)
        return Found(rows.values, np.arange(1, len(rows.k) + 1))
    if gaps is None:
        _refuse_gaps(rows, calendar, what, when)
    values, times, frequency = _on_calendar(rows, calendar, gaps)
    if not when:
        return Found(values, np.arange(1, len(values) + 1))
    notes += _remarks(calendar, gaps)
    is_closed_up = gaps in (None, "skip") and _has_only_holidays(calendar)
    return Found(values, times, calendar, frequency, is_closed_up)


def _will_do(calendar: Calendar, gaps: str | None) -> bool:
    """Whether the rows may go on this calendar. One who asks for gaps may have many."""
    if calendar.strays.size and not calendar.is_working_week:
        return False
    has_room = calendar.fill >= LEAST_FILL and calendar.size <= MAX_FILLED
    return calendar.is_regular or (gaps in ("keep", "interpolate") and has_room)
