"""Stage 5: date each row, from one column of dates or numbers or from several of their parts."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import takewhile

import numpy as np

from course.base.spacing import find_calendar
from course.data.column import Column, folded
from course.data.date_cells import PART_OF_YEAR, WEEK, not_a_date, read_dates, read_formatted
from course.data.date_columns import (
    counts_back,
    is_compact,
    is_named_date,
    named_unit,
    part_number,
    plain_time,
    unit_after,
)
from course.data.questions import Notes, Option, Question
from course.data.years import calendar_years

_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_SPELLINGS = {"quarter": "-Q{}", "month": "-{:02}", "day": "-{:02}", "week": "-W{:02}"}
_SPELLINGS |= {"day of the year": "-D{:03}", "hour": " {:02}:00", "minute": ":{:02}"}


def joined(columns: list[Column], notes: Notes) -> Column:
    """Year, month and so on, or a date and a time of day, as one column of dates."""
    first, *others = columns
    if not others:
        return first
    if others[0].kind == "clock":
        return replace(first, cells=list(map("{} {}".format, first.cells, others[0].cells)))
    units = ["day" if first.kind == "date" or is_compact(first) else "year"]
    cells = first.cells if units == ["day"] else _years(first, others[0], notes)
    for column in others:
        units.append(unit_after(units[-1], column))
        if not units[-1]:
            raise ValueError(f"column {column.argument} cannot divide a {units[-2]} any further.")
        spell, cut = _SPELLINGS[units[-1]].format, -3 if units[-1] == "minute" else None
        pairs = zip(cells, _numbers(column), strict=True)
        cells = [cell if n < 0 else cell[:cut] + spell(n) for cell, n in pairs]
    if None in map(named_unit, others):
        notes.append(
            f"columns {', '.join(c.argument for c in columns)} were read as {', '.join(units)}."
        )
    return replace(first, cells=cells, kind="date")


def _years(years: Column, parts: Column, notes: Notes) -> list[str]:
    named = np.array(_numbers(years))
    found = calendar_years(named, np.array(_numbers(parts)))
    if (moved := np.flatnonzero(found != named)).size:
        notes.append(
            f"the years of column {years.argument} do not begin in January. Each was taken to be "
            f"named after its end, so row {years.rows[moved[0]]} lies in {found[moved[0]]}."
        )
    return [f"{year:04}" for year in found]


def _numbers(column: Column) -> list[int]:
    known = {cell: n for cell in set(column.cells) if (n := part_number(cell)) is not None}
    for k, cell in enumerate(column.cells):
        if cell not in known:
            raise not_a_date(column, k)
    return [known[cell] for cell in column.cells]


def finest(when: Column, notes: Notes) -> list[int] | None:
    """The rows with the shortest periods, if years, quarters and months are stacked."""
    yearly = re.compile(r"(?i)(?=.)([12]\d{3})?(\W*(?:total|annual|average)\b)*").fullmatch
    if not (
        when.kind == "date" or is_compact(when) or any(map(PART_OF_YEAR.fullmatch, when.cells))
    ):
        return None
    levels = [
        0 if yearly(cell) else 1 if PART_OF_YEAR.fullmatch(cell) else 2 for cell in when.cells
    ]
    if len(counts := Counter(levels)) < 2:
        return None
    offers = []
    for level in sorted(counts)[:-1]:
        first, last = levels.index(level), len(levels) - 1 - levels[::-1].index(level)
        if last - first + 1 == counts[level] and not when.origins:
            rows, name = (when.rows[first], when.rows[last]), ("years", "quarters")[level]
            offers.append(Option(f"The {name}", {"rows": rows}, f"Pass {{}} for the {name}."))
    shortest = max(counts)
    text = (
        f"column {when.argument} mixes periods of different lengths, and only the shortest, such "
        f"as {when.cells[levels.index(shortest)]!r}, were read."
    )
    notes.append(Question("rows", text, tuple(offers)))
    return [k for k, level in enumerate(levels) if level == shortest]


def _from_weeks(weeks: list[tuple[int, int]], column: Column, notes: Notes) -> np.ndarray:
    """The first day of each week. Weeks begin on Monday, or on Sunday if that fits the 53rd."""

    def start(year: int, week: int, weekday: int) -> date:
        fourth = date(year, 1, 4)  # which the first week holds, in both calendars
        return fourth + timedelta(7 * (week - 1) - (fourth.weekday() - weekday) % 7)

    def impossible(weekday: int) -> list[int]:
        ends = ((start(y, w, weekday), start(y + 1, 1, weekday), w) for y, w in weeks)
        return [k for k, (day, end, week) in enumerate(ends) if day >= end or not week]

    days = {
        w: np.array([start(*week, w) for week in weeks], "M8[D]")
        for w in (0, 6)
        if not impossible(w)
    }
    if not days:
        raise not_a_date(column, impossible(0)[0])
    weekday = min(days, key=lambda w: (np.diff(np.unique(days[w])).astype(np.int64) > 7).sum())
    if weekday:
        notes.append(
            "the weeks were read as beginning on Sunday, as in American health statistics."
        )
    return days[weekday].astype("M8[us]")


def _from_numbers(column: Column, notes: Notes) -> np.ndarray:
    """Whole numbers as they are, or the dates that the numbers stand for."""
    if is_compact(column):
        cells = [f"{cell}0" if cell.endswith(".1") else cell for cell in column.cells]
        return read_dates(replace(column, cells=cells), None, notes)
    values = np.array([plain_time(cell) for cell in column.cells])
    if (bad := ~(np.abs(values) < 1e14)).any():
        raise not_a_date(column, int(bad.argmax()))
    if counts_back(column):
        notes.append(f"column {column.argument} counts back in time, so its largest came first.")
        values = -values
    low, high = values.min(), values.max()
    is_named = is_named_date(column) or folded(column.name) in ("time", "month", "week")
    if is_named and low >= 10_000 and high < 80_000:
        times = _SPREADSHEET_EPOCH + np.round(values * 86_400).astype("timedelta64[s]")
        notes.append(
            f"{column.quote(0)}, which was read as a spreadsheet's number for "
            f"{times[0].astype('datetime64[D]')}."
        )
        return times
    if low >= 1e8:  # seconds or milliseconds since 1970
        return np.round(values * (1e3 if high > 1e11 else 1e6)).astype("datetime64[us]")
    if not (values % 1).any():
        return values.astype(np.int64)
    months = (values - 1970) * 12  # R writes January 1950 as 1950 and February as 1950.083
    for shift in (0, 0.5):
        if low >= 1000 and np.abs(months - shift - np.round(months - shift)).max() < 0.07:
            return np.round(months - shift).astype("datetime64[M]").astype("datetime64[us]")
    if low >= 1000 and (calendar := find_calendar(np.unique(values))) and calendar.period > 1:
        return values
    # Any other times with fractions only put the rows in order and show up the gaps.
    steps = np.diff(np.unique(values))
    positions = (values - low) / (np.median(steps) if steps.size else 1)
    counts = np.cumsum(np.round(np.diff(np.sort(positions), prepend=0))).astype(np.int64)
    return 1 + counts[np.argsort(np.argsort(values, kind="stable"))]


def read_times(
    column: Column, dayfirst: bool | None, date_format: str | None, notes: Notes
) -> np.ndarray:
    """The times of the rows, as datetimes or as numbers."""
    if date_format:
        return read_formatted(column, date_format)
    if column.kind == "number":
        return _from_numbers(column, notes)
    weeks = list(takewhile(bool, map(WEEK.fullmatch, column.cells)))
    if len(weeks) == len(column.cells):
        return _from_weeks([(int(w[1]), int(w[2])) for w in weeks if w], column, notes)
    return read_dates(column, dayfirst, notes)
