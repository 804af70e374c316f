"""Decide which column holds the series and which say when each value was observed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from numbers import Integral
from typing import Any

import numpy as np

from course.data.column import Column, folded
from course.data.date_cells import month_number, not_a_date, read_dates, read_formatted

_PARTS = {
    "year": {"year", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar"},
    "quarter": {"quarter", "qtr", "quartal", "trimestre"},
    "month": {"month", "mon", "mo", "mm", "monat", "mois", "mes", "mese", "maand"},
    "day": {"day", "dd", "tag", "jour", "dia", "giorno", "dag"},
    "hour": {"hour", "hr", "stunde", "heure", "hora"},
}
_DATE_NAMES = {"date", "dates", "datum", "fecha", "datetime", "timestamp", "yearmonth", "yyyymm"}
_TIME_NAMES = _DATE_NAMES.union(*_PARTS.values(), {"t", "time", "period", "week", "index", "obs"})
_ROW_NAMES = {"", "unnamed0", "x", "1", "row", "rownames", "index", "id", "no", "nr", "n"}
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")


def _choices(columns: Sequence[Column]) -> str:
    return ", ".join(column.argument for column in columns[:12]) + ", ..." * (len(columns) > 12)


def pick(columns: list[Column], wanted: Any, argument: str) -> Column:
    """The column with this name, in any letter case, or with this number, counted from 1."""
    if isinstance(wanted, str):
        found = [c for c in columns if c.name == wanted] or [
            c for c in columns if c.name and folded(c.name) == folded(wanted)
        ]
    elif isinstance(wanted, Integral) and not isinstance(wanted, bool):
        found = [c for c in columns if c.number == wanted] or [
            c for c in columns if c.name == str(wanted)
        ]
    else:
        raise ValueError(f"{argument}= takes a column's name or its number, not {wanted!r}.")
    if len(found) > 1:
        numbers = " or ".join(f"{argument}={column.number}" for column in found)
        raise ValueError(f"{len(found)} columns are called {wanted!r}. Pass {numbers}.")
    if not found:
        close = get_close_matches(str(wanted), [column.name for column in columns], 1)
        raise ValueError(
            f"there is no column {wanted!r}. For {argument}=, choose from {_choices(columns)}, "
            "or give a number, counting from 1." + "".join(f" Did you mean {c!r}?" for c in close)
        )
    return found[0]


def _plain(cell: str) -> float:
    """A time written as a number, or NaN. A spreadsheet may have made 1,950 of a year."""
    if re.fullmatch(r"[12][,' \xa0\u202f]\d{3}(\.0+)?", cell):
        return float(cell[0] + cell[2:5])
    plain = re.fullmatch(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?", cell)
    return float(cell.replace(",", ".")) if plain else np.nan


def _floats(column: Column) -> np.ndarray:
    """The cells that are plain numbers, for a first look at a column."""
    values = np.array([_plain(cell) for cell in column.cells[:5000]])
    return values[np.isfinite(values)]


def _is_row_numbers(column: Column) -> bool:
    values = _floats(column)
    if column.kind != "number" or len(values) < 2 or (values % 1).any():
        return False
    steps = set(np.diff(values))
    counts = steps in ({1}, {-1}) and (values.min() in (0, 1) or column.number == 1)
    return folded(column.name) in _ROW_NAMES and counts and values.min() < 1000


def _is_compact(column: Column) -> bool:
    """Whether the cells are dates that pass for numbers: 202401, 20240131, 2024.01, 01.2024."""
    year, month = r"(1[6-9]|2[01])\d\d", r"(0[1-9]|1[0-2])"
    pattern = re.compile(rf"{year}(\.{month}|{month}([0-3]\d)?)|({month}|[1-9])\.{year}")
    return all(map(pattern.fullmatch, column.cells))


def _looks_like_time(column: Column) -> bool:
    """Whether a column of numbers holds years, dates without separators, or a count of steps."""
    values, name = _floats(column), folded(column.name)
    if column.kind != "number" or len(values) < 2:
        return False
    if name in _DATE_NAMES | _PARTS["year"] or _is_compact(column):
        return True
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    if np.mean(steps >= 0) < 0.9 or not steps.any():
        return False
    if name in _TIME_NAMES:
        return True
    even = np.mean(np.abs(steps - np.median(steps)) < 0.02) >= 0.6
    years = values.min() >= 1000 and values.max() <= 2200 and even
    counts = not (values % 1).any() and np.mean(steps == 1) >= 0.8
    return column.number <= 2 and bool(years or (counts and column.number == 1))


def time_columns(columns: list[Column]) -> list[Column]:
    """The column of dates, or those of year, month and so on; none if there is neither."""
    dated = [column for column in columns if column.kind == "date"]
    if dated:
        best = max(dated, key=lambda column: len(set(column.cells[:5000])))
        clocks = [column for column in columns if column.kind == "clock"]
        return [best, *clocks[:1]]
    parts = {
        part: column
        for part, names in _PARTS.items()
        for column in reversed(columns)
        if folded(column.name) in names
    }
    for needed in ("year month day hour", "year month day", "year month", "year quarter"):
        if all(part in parts for part in needed.split()):
            return [parts[part] for part in needed.split()]
    counted = [c for c in columns if _looks_like_time(c) and not _is_row_numbers(c)]
    unread = [
        column
        for column in columns
        if column.kind in ("text", "clock")
        and len(set(column.cells[:50])) > 1
        and (folded(column.name) in _DATE_NAMES or re.search(r"(19|20)\d\d", column.cells[0]))
    ]
    return (counted or unread)[:1]


def assign(
    columns: list[Column], column: Any, dates: Any, notes: list[str]
) -> tuple[Column, list[Column]]:
    """The column of values and the columns of times, as the user chose or as the file shows."""
    value = None if column is None else pick(columns, column, "column")
    others = [c for c in columns if c is not value]
    if dates is None or isinstance(dates, bool):
        times = time_columns(others)
    else:
        wanted = dates if isinstance(dates, list | tuple) else [dates]
        times = [pick(columns, each, "dates") for each in wanted]
    if value is None:
        numeric = [c for c in columns if c.kind == "number"]
        if len(numeric) == 1 and _alone(columns):
            if folded(numeric[0].name) in _DATE_NAMES | _PARTS["year"]:
                raise ValueError(
                    f"the only numbers are those of column {numeric[0].argument}. If they really "
                    f"are the series, pass column={numeric[0].argument}."
                )
            return numeric[0], [t for t in times if t is not numeric[0] and dates is not False]
        free = [
            c for c in numeric if c not in times and (c is columns[-1] or not _is_row_numbers(c))
        ]
        free = [c for c in free if folded(c.name) not in _PARTS["year"] or len(free) == 1]
        if len(free) != 1:
            found = (
                f"columns {_choices(free)} all hold numbers"
                if free
                else "no column clearly holds the series"
            )
            example = (free or columns[::-1])[0].argument
            halves = len(free) == len(columns) == 2 and all(map(str.isdigit, free[1].cells))
            hint = ' If they are the halves of one number, pass decimal=",".' * halves
            raise ValueError(f"{found}. Choose one, as in column={example}.{hint}")
        value = free[0]
    unread = [c for c in others if c.kind != "number" and folded(c.name) in _TIME_NAMES]
    if dates is None and unread and not times:
        notes.append(
            f"{unread[0].quote(0)}, which is not a full date, so the rows were taken in the order "
            "of the file. Pass dates=False to confirm that."
        )
    if dates is True and not times:
        raise ValueError(f"no dates were found. For dates=, choose from {_choices(others)}.")
    return value, [] if dates is False else times


def _alone(columns: list[Column]) -> bool:
    """Whether the one column of numbers has nothing but dates or empty columns beside it."""
    return all(c.kind != "text" or not any(c.cells) for c in columns)


def _part(column: Column) -> list[int]:
    """A column of years, quarters, months, days or hours as whole numbers."""
    numbers = []
    for k, cell in enumerate(column.cells):
        match = re.fullmatch(r"(?:[QqMm]|Qtr)?(\d{1,4})(?:\.0)?", cell)
        if (number := int(match[1]) if match else month_number(cell)) is None:
            raise not_a_date(column, k)
        numbers.append(number)
    return numbers


def _joined(columns: list[Column]) -> Column:
    """Year, month and so on, or a date and a time of day, as one column of dates."""
    first, second = columns[:2]
    if first.kind == "date":
        return replace(
            first, cells=[f"{a} {b}" for a, b in zip(first.cells, second.cells, strict=True)]
        )
    quarters = folded(second.name) in _PARTS["quarter"] or second.cells[0][:1] in ("Q", "q")
    pattern = (
        "{:04}-Q{}"
        if quarters
        else "".join(["{:04}", "-{:02}", "-{:02}", " {:02}:00"][: len(columns)])
    )
    return replace(
        first, cells=[pattern.format(*row) for row in zip(*map(_part, columns), strict=True)]
    )


def _from_numbers(column: Column, notes: list[str]) -> np.ndarray:
    """Whole numbers as they are, or the dates that the numbers stand for."""
    if _is_compact(column):
        return read_dates(column, None, notes)
    values = np.array([_plain(cell) for cell in column.cells])
    if (bad := ~(np.abs(values) < 1e14)).any():
        raise not_a_date(column, int(bad.argmax()))
    low, high = values.min(), values.max()
    if folded(column.name) in _DATE_NAMES | {"time", "month"} and low >= 10_000 and high < 80_000:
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
    # Any other times with fractions only put the rows in order and show up the gaps.
    steps = np.diff(np.unique(values))
    positions = (values - low) / (np.median(steps) if steps.size else 1)
    counts = np.cumsum(np.round(np.diff(np.sort(positions), prepend=0))).astype(np.int64)
    return 1 + counts[np.argsort(np.argsort(values, kind="stable"))]


def read_times(
    columns: list[Column], dayfirst: bool | None, date_format: str | None, notes: list[str]
) -> np.ndarray:
    """The times of the rows, as datetimes or as whole numbers."""
    column = _joined(columns) if len(columns) > 1 else columns[0]
    if date_format:
        return read_formatted(column, date_format)
    if len(columns) == 1 and column.kind == "number":
        return _from_numbers(column, notes)
    return read_dates(column, dayfirst, notes)
