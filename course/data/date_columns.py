"""Which columns say when each value was observed, and in which unit."""

import re
from dataclasses import replace
from itertools import filterfalse
from unicodedata import normalize

import numpy as np

from course.data.column import Column, folded
from course.data.date_cells import month_number
from course.data.years import years_and_parts

_UNITS = {
    "year": {"year", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar"},
    "quarter": {"quarter", "qtr", "quartal", "trimestre", "kwartaal"},
    "month": {"month", "mon", "mo", "mn", "mm", "monat", "mois", "mes", "mese", "maand"},
    "week": {"week", "wk", "ww", "woche", "kw", "semaine", "semana", "settimana"},
    "day of the year": {"doy", "dayofyear", "yday", "jday", "julian", "julianday", "ddd"},
    "day": {"day", "dd", "dy", "dayofmonth", "dateofmonth", "tag", "jour", "dia", "giorno", "dag"},
    "hour": {"hour", "hr", "hh", "stunde", "heure", "hora"},
    "minute": {"minute"},
}
_LARGEST = {"quarter": 4, "month": 12, "week": 53, "day of the year": 366}
_LARGEST |= {"day": 31, "hour": 24, "minute": 59, "year": 9999}
# The units that may follow each, the finest first.
_WITHIN = {"year": ("month", "day of the year", "week", "quarter"), "month": ("day",)}
_WITHIN |= {"day": ("hour",), "day of the year": ("hour",), "hour": ("minute",)}

DATE_NAMES = {"date", "dates", "datum", "fecha", "datetime", "timestamp", "yearmonth", "yyyymm"}
YEAR_NAMES = _UNITS["year"]
TIME_NAMES = DATE_NAMES.union(*_UNITS.values(), {"t", "time", "period", "index", "obs"})
_ROW_NAMES = {"", "unnamed0", "x", "1", "row", "rownames", "index", "id", "no", "nr", "n"}
_WHOLE_YEAR = {"m13", "q05", "a01", "annual", "year", "total", "average", "annualaverage"}
_LOOK = 5000


def plain_time(cell: str) -> float:
    """A time written as a number, or NaN. A spreadsheet may have made 1,950 of a year."""
    if re.fullmatch(r"[12][,' \xa0\u202f]\d{3}(\.0+)?", cell):
        return float(cell[0] + cell[2:5])
    plain = re.fullmatch(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?", cell)
    return float(cell.replace(",", ".")) if plain else np.nan


def _floats(column: Column) -> np.ndarray:
    """The cells that are plain numbers, for a first look at a column."""
    values = np.array([plain_time(cell) for cell in column.cells[:_LOOK]])
    return values[np.isfinite(values)]


def is_row_numbers(column: Column) -> bool:
    values = _floats(column)
    if column.kind != "number" or len(values) < 2 or (values % 1).any():
        return False
    steps = set(np.diff(values))
    counts = steps in ({1}, {-1}) and (values.min() in (0, 1) or column.number == 1)
    return folded(column.name) in _ROW_NAMES and counts and values.min() < 1000


def is_compact(column: Column) -> bool:
    """Whether the cells are dates that pass for numbers: 202401, 20240131, 2024.01, 01.2024."""
    year, month = r"(1[6-9]|2[01])\d\d", r"(0[1-9]|1[0-2])"
    day = r"[0-3]\d([0-2]\d([0-5]\d)?)?"  # with or without the hour and the minute
    october = r"\.1|" * any(cell.endswith(".09") for cell in column.cells[:12])  # its 0 dropped
    pattern = re.compile(rf"{year}(\.{month}|{october}{month}({day})?)|({month}|[1-9])\.{year}")
    years = 0  # which may be stacked among them
    for cell in filterfalse(pattern.fullmatch, column.cells):
        if not re.fullmatch(year, cell):
            return False
        years += 1
    return 2 * years < len(column.cells)


def _unformatted(cell: str) -> str:
    text = normalize("NFKC", cell)
    if re.fullmatch(r"\d(\.\d+)?[eE]\+?\d\d?", text):
        return f"{float(text):.12g}"
    if grouped := re.fullmatch(r"(\d{1,3}([,.' ])\d{3}(?:\2\d{3})?)([.,]\d+)?", text):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return re.sub(r"\.0+$", "", text.replace(",", "."))


def without_number_format(column: Column) -> Column:
    """Times that a spreadsheet has written as 201,501 or 201501.0, as they were. Others stay."""
    if column.kind != "number" or all(_unformatted(cell) == cell for cell in column.cells[:20]):
        return column
    first = replace(column, cells=[_unformatted(cell) for cell in column.cells[:400]])
    is_part = folded(column.name) in TIME_NAMES and named_unit(first)
    if not (is_part or is_compact(first) or years_and_parts(first)):
        return column
    return replace(column, cells=[_unformatted(cell) for cell in column.cells])


def is_named_date(column: Column) -> bool:
    """Whether a heading says that a column holds dates, as "Date" and "Date changed" do."""
    return bool({folded(column.name), folded(column.name.partition(" ")[0])} & DATE_NAMES)


def counts_back(column: Column) -> bool:
    """Whether a column's heading says that it counts the years before some time."""
    words = re.split(r"[\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name).casefold())
    has_unit = {"year", "years", "yr", "yrs", "kyr", "ka", "age", "cal"} & set(words)
    return bool(has_unit and {"bp", "b2k", "bc", "bce", "ago", "before"} & set(words))


def _looks_like_time(column: Column) -> bool:
    """Whether a column of numbers holds years, dates without separators, or a count of steps."""
    values, name = _floats(column), folded(column.name)
    if column.kind != "number" or len(values) < 2:
        return False
    if name in DATE_NAMES | YEAR_NAMES or is_compact(column) or years_and_parts(column):
        return True
    steps = np.diff(values)
    steps *= np.sign(np.sign(steps).sum())
    if np.mean(steps >= 0) < 0.9 or not steps.any():
        return False
    if name in TIME_NAMES or is_named_date(column) or counts_back(column):
        return True
    even = np.mean(np.abs(steps - np.median(steps)) < 0.02) >= 0.6
    years = values.min() >= 1000 and values.max() <= 2200 and even
    counts = not (values % 1).any() and np.mean(steps == 1) >= 0.8
    return column.number <= 2 and bool(years or (counts and column.number == 1))


def part_number(cell: str) -> int | None:
    """The number of a month, quarter, week or the like; -1 if the row is about the whole year.

    >>> [part_number(cell) for cell in ("07", "July", "M07", "Q3", "M13", "7.5")]
    [7, 7, 7, 3, -1, None]
    """
    if folded(cell) in _WHOLE_YEAR:
        return -1
    match = re.fullmatch(r"(?i)(?:[QMW]|Qtr ?)?(\d{1,4})(?:\.0)?", cell)
    return int(match[1]) if match else month_number(cell)


def _parts(column: Column) -> np.ndarray:
    """The first cells as numbers of months or the like, with NaN for those that are none."""
    numbers = {cell: part_number(cell) for cell in set(column.cells[:_LOOK])}
    parts = np.array([numbers[cell] for cell in column.cells[:_LOOK]], dtype=float)
    return np.where(parts < 0, np.nan, parts)


def named_unit(column: Column) -> str | None:
    """The unit of time that a column's heading or spelling shows, if its numbers fit that unit."""
    words = [column.name, *re.split(r"[ _.]", column.name, maxsplit=1)[1:]]  # as in "ISO week"
    units = [unit for word in words for unit, names in _UNITS.items() if folded(word) in names]
    if column.kind == "text" and (spelt := next(filter(part_number, column.cells[:20]), "")):
        letter = spelt[0].upper() if spelt[-1].isdigit() else "M"
        units.insert(0, {"Q": "quarter", "W": "week", "M": "month"}.get(letter, ""))
    for unit in filter(None, units[:1]):
        return unit if np.mean(_parts(column) <= _LARGEST[unit]) >= 0.7 else None
    return None


def unit_after(outer: str, column: Column) -> str:
    """The unit of a column that divides years, months or days, as its name or numbers show."""
    unit, parts = named_unit(column), _parts(column)
    if unit in _WITHIN.get(outer, ()):
        return unit
    if outer != "year":
        return _WITHIN.get(outer, ("",))[0]
    top = np.nanmax(parts, initial=0)
    if unit == "day" or top > 53:
        return "day of the year"
    fours = top == 4 and (np.abs(np.diff(parts)) == 3).any()
    return "week" if top > 13 else "quarter" if fours else "month"


def _counts_within(outer: list[Column], unit: str, column: Column) -> bool:
    """Whether a column with no telling name counts through the times that `outer` gives."""
    parts, same = _parts(column), ~np.any([np.diff(_parts(c)) for c in outer], axis=0)
    steps = np.abs(np.diff(parts))
    if not unit or not same.any() or same.mean() < 0.5 or not (parts <= _LARGEST[unit]).all():
        return False
    moves = steps[same][steps[same] > 0]
    lengths = {"week": 52, "day of the year": 365, "day": 28, "hour": 23}
    completes = same.all() or parts.max() >= lengths.get(unit, _LARGEST[unit])
    a_code = unit == "quarter" and folded(column.name)[:1] not in ("", "q")  # four regions, say
    return bool((moves == 1).sum() >= 0.8 * moves.size and completes and not a_code)


def _with_parts(times: list[Column], unit: str, columns: list[Column]) -> list[Column]:
    """The columns of times, followed by those that divide them further."""
    named = {named_unit(c): c for c in reversed(columns) if c not in times}
    if "day" in named and "month" not in named:
        named.setdefault("day of the year", named["day"])
    if unit == "year" and "week" in named and "day" not in named:
        named.pop("month", None)
    found = next((named[inner] for inner in _WITHIN.get(unit, ()) if inner in named), None)
    # Beside years that never repeat, "mm" is more likely rain than a month.
    yearly = len(times) == 1 and 2 < len(times[0].cells) == len(set(times[0].cells))
    if found and not (yearly and len(set(found.cells)) > 1):
        return _with_parts([*times, found], unit_after(unit, found), columns)
    for column in columns if times[0].kind == "number" else []:
        beside = abs(column.number - times[-1].number) == 1 and column not in times
        if beside and _counts_within(times, inner := unit_after(unit, column), column):
            parts = _with_parts([*times, column], inner, columns)
            keys = set(zip(*(c.cells[:_LOOK] for c in parts), strict=True))
            if len(keys) > len({key[: len(times)] for key in keys}):  # so it does divide them
                return parts
    return times


def _holds_years(column: Column) -> bool:
    years = _parts(column)
    steady = len(years) > 2 and np.mean(np.abs(np.diff(years)) <= 1) >= 0.8
    return bool(steady and np.mean((years >= 1600) & (years <= 2200)) >= 0.9)


def restates(column: Column, when: Column) -> bool:
    """Whether a column of numbers only says the time again: a month, or a year with a fraction."""
    if (name := folded(column.name)) in YEAR_NAMES or (name in TIME_NAMES and named_unit(column)):
        return True
    years, values = _floats(when), _floats(column)
    alike = len(years) == len(values) > 0 and years.min() >= 1000
    return bool(alike and (np.abs(values - years) <= 1).all())


def time_columns(columns: list[Column]) -> list[Column]:
    """The column of dates, or those of year, month and so on; none if there is neither."""
    if dated := [column for column in columns if column.kind == "date"]:
        best = max(dated, key=lambda column: len(set(column.cells[:_LOOK])))
        clocks = [c for c in columns if c.kind == "clock"]
        repeated = len(set(best.cells[:_LOOK])) < len(best.cells[:_LOOK]) / 2
        hours = [c for c in columns if repeated and named_unit(c) == "hour"]
        return [best, *(clocks or hours)[:1]]
    years = [c for c in columns if named_unit(c) == "year"] or list(
        filter(_holds_years, columns[:4])
    )
    if years and len(parts := _with_parts(years[:1], "year", columns)) > 1:
        return parts
    counted = [c for c in columns if _looks_like_time(c) and not is_row_numbers(c)]
    unread = [
        column
        for column in columns
        if column.kind in ("text", "clock")
        and len(set(column.cells[:50])) > 1
        and (folded(column.name) in DATE_NAMES or re.search(r"(19|20)\d\d", column.cells[0]))
    ]
    return (list(filter(is_compact, counted)) or counted or unread)[:1]
