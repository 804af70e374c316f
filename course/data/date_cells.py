"""Dates as people write them. A whole column is read in one way, never cell by cell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from course.base.spacing import find_calendar, merit
from course.data.column import Column, folded
from course.data.questions import Doubt, Notes, Option

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_FILLERS = "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun"
_FILLER = {*_FILLERS.split(), "st", "nd", "rd", "th", "of", "de", *"年月日", *map(folded, "년월일")}
_CLOCK = re.compile(
    r"(?:^|[ T,]+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([AP])\.?M\.?)?"
    r"\s*(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_QUARTER = r"(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kv|kwartaal)"
_NUMBERED = rf"{_QUARTER}\W*0?[1-4]|[1-4](?:st|nd|rd|th|er|e|º)?\W*{_QUARTER}|[hs][12]|[12]h"
_YEAR = r"(?:fy\W*)?(\d{4}[-/]\d\d|\d{4}|\d\d)"
PART_OF_YEAR = re.compile(rf"(?i){_YEAR}\W*({_NUMBERED})|({_NUMBERED})\W*(?:de )?{_YEAR}")
"""A quarter or a half of a year: 2022Q4, 2022T4, 4. Quartal 2022, 4Q22, 2022-H1."""
WEEK = re.compile(r"(?i)([12]\d{3})\W*w(\d\d?)")


class Written(NamedTuple):
    """What a cell says before the order of its parts is known."""

    parts: tuple[int, int, int]
    orders: tuple[str, ...]  # the orders that the parts may be in, such as "dmy"
    short_year: bool = False
    clock: timedelta = timedelta()
    offset: timedelta = timedelta()


def month_number(word: str) -> int | None:
    """3 for "March", "Mar." or "März"."""
    return _MONTHS.get(folded(word))


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day and nothing else."""
    return bool(_CLOCK.fullmatch(cell))


def _clock(match: re.Match[str]) -> tuple[timedelta, timedelta]:
    hour, minute, second = (int(match[k] or 0) for k in (1, 2, 3))
    if match[5]:
        hour = hour % 12 + 12 * (match[5].upper() == "P")
    # This raises if there is no such time of day.
    time(0 if (hour, minute) == (24, 0) else hour, minute, second)
    clock = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{match[4] or 0}"))
    offset = timedelta(hours=int(match[7] or 0), minutes=int(match[8] or 0))
    return clock, -offset if match[6] == "-" else offset


def _with_month_name(month: int, numbers: list[str]) -> Written | None:
    values, long = [int(n) for n in numbers], [len(n) == 4 for n in numbers]
    if len(numbers) == 1 and len(numbers[0]) in (2, 4):
        return Written((values[0], month, 1), ("ymd",), not long[0])
    if len(numbers) == 2 and len(numbers[not long[0]]) in (2, 4):
        return Written((values[0], month, values[1]), ("ymd" if long[0] else "dmy",), not any(long))
    return None


def _all_digits(text: str, numbers: list[str]) -> Written | None:
    shape, values = "".join(str(min(len(n), 9)) for n in numbers), [int(n) for n in numbers]
    if shape in ("41", "42", "14", "24"):
        return Written((max(values), min(values), 1), ("ymd",))
    if text.isdigit() and len(text) in (6, 8, 10, 12):
        clock = timedelta(hours=int(text[8:10] or 0), minutes=int(text[10:] or 0))
        return Written((int(text[:4]), int(text[4:6]), int(text[6:8] or 1)), ("ymd",), clock=clock)
    if not re.fullmatch("4[12][12]|[12][12][24]", shape):
        return None
    orders = ("ymd",) if shape[0] == "4" else ("dmy",) if "." in text else ("dmy", "mdy")
    return Written(
        (values[0], values[1], values[2]), orders + ("ymd",) * (shape == "222"), "4" not in shape
    )


def _day(text: str) -> Written | None:
    if roman := re.fullmatch(r"(\d{4})\W*(iv|i{1,3})", text):
        text = f"{roman[1]}q{['i', 'ii', 'iii', 'iv'].index(roman[2]) + 1}"
    if part := PART_OF_YEAR.fullmatch(text):
        year, words = part[1] or part[4], part[2] or part[3]
        months = 6 if re.fullmatch(r"[hs]\d|\dh", words) else 3
        first = months * (int(re.sub(r"\D", "", words)) - 1) + 1
        number = int(year[:4]) + 1 if len(year) > 4 else int(year)  # 2016-17 is named by its end
        return Written((number, first, 1), ("ymd",), len(year) == 2)
    if week := WEEK.fullmatch(text):
        monday = date.fromisocalendar(int(week[1]), int(week[2]), 1)
        return Written((monday.year, monday.month, monday.day), ("ymd",))
    if count := re.fullmatch(r"(\d{4})-d?(\d{3})", text):  # a day of the year
        day = date(int(count[1]), 1, 1) + timedelta(int(count[2]) - 1)
        return (
            Written((day.year, day.month, day.day), ("ymd",)) if day.year == int(count[1]) else None
        )
    text = re.sub(r"(?<=^\d{4})[ -]?mm?(?=\d)", "-", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if folded(word) not in _FILLER]
    numbers = re.findall(r"\d+", text)
    if not words:
        return _all_digits(text, numbers)
    month = month_number(words[0]) if len(words) == 1 else None
    return _with_month_name(month, numbers) if month else None


def written_date(cell: str) -> Written | None:
    """The parts of a date, or None if the cell does not look like one.

    >>> written_date("5 March 2021").parts, written_date("2021Q3").parts, written_date("soon")
    ((5, 3, 2021), (2021, 7, 1), None)
    """
    if len(cell) > 60:
        return None
    try:
        if not (clock := _CLOCK.search(cell)):
            return _day(cell.casefold())
        day, (since_midnight, offset) = _day(cell[: clock.start()].casefold()), _clock(clock)
    except (ValueError, OverflowError):
        return None
    return day and day._replace(clock=since_midnight, offset=offset)


def _full_years(years: list[int]) -> list[int]:
    """Two-digit years as a run without jumps of a century, which ends between 1950 and 2049."""
    run = np.unwrap(years, period=100).astype(int)
    return [int(year) for year in run + (1950 + (run.max() - 50) % 100 - run.max())]


def _in_order(written: Sequence[Written], order: str) -> list[datetime] | int:
    """The dates, with doubtful parts taken in this order; or the position of an impossible one."""
    triples = []
    for cell in written:
        own = order if order in cell.orders else cell.orders[0]
        triples.append([cell.parts[own.index(letter)] for letter in "ymd"])
    if short := [k for k, cell in enumerate(written) if cell.short_year]:
        for k, year in zip(short, _full_years([triples[k][0] for k in short]), strict=True):
            triples[k][0] = year
    dates = []
    for k, ((year, month, day), cell) in enumerate(zip(triples, written, strict=True)):
        try:
            dates.append(datetime(year, month, day) + cell.clock)
        except (ValueError, OverflowError):
            return k
    if len({cell.offset for cell in written}) == 1:
        return dates
    # With summer time, hours round the clock are even in UTC, and opening hours on the local clock.
    in_utc = [moment - cell.offset for moment, cell in zip(dates, written, strict=True)]
    return max(dates, in_utc, key=lambda way: merit(find_calendar(np.sort(as_times(way)))))


def as_times(dates: Sequence[datetime]) -> np.ndarray:
    """Dates as a numpy array, which reaches further back than pandas' nanoseconds."""
    return np.array(dates, dtype="datetime64[us]")


def _fullness(dates: list[datetime]) -> float:
    """How well the dates fill a calendar, from 0 to 1; 0 if they are not in order."""
    steps = np.diff(as_times(dates)).astype(np.int64)
    if min((steps < 0).sum(), (steps > 0).sum()) > len(steps) / 20:
        return 0
    return merit(find_calendar(np.unique(as_times(dates))))


def _choose(column: Column, readings: dict[str, list[datetime]]) -> list[datetime]:
    """The one reading that makes sense: the only possible one, or the only evenly spaced one."""
    usual = [dates for order, dates in readings.items() if order != "ymd"] or [readings["ymd"]]
    candidates = list(readings.values())
    if len(candidates) > 1:
        # Months with a hole in them, read as days, would leave most of each year empty.
        full = [(_fullness(dates), dates in usual, dates) for dates in candidates]
        best = max(share for share, _, _ in full)
        even = [(plain, dates) for share, plain, dates in full if best >= 0.7 and share > best / 2]
        candidates = [d for plain, d in even if plain] or [d for _, d in even] or usual
    if candidates[0] == candidates[-1]:
        return candidates[0]
    k, pair = next((k, p) for k, p in enumerate(zip(*candidates, strict=True)) if p[0] != p[1])
    day_first, month_first = (f"{moment.day} {moment:%B}" for moment in pair)
    raise Doubt(
        "dayfirst",
        f"{column.quote(k)}, which could be {day_first} or {month_first}.",
        [
            Option(day, {"dayfirst": is_first}, f"Pass {{}} for {day}.")
            for day, is_first in [(day_first, True), (month_first, False)]
        ],
    )


def not_a_date(column: Column, k: int) -> Doubt:
    """The error for a cell that should hold a date.

    A few odd cells are totals, remarks or slips. Only dates that are all foreign may be ignored.
    """
    text = f"{column.quote(k)}, which is not a date that can be read like the others."
    sample = column.cells[:: len(column.cells) // 200 + 1]
    if 2 * sum(bool(written_date(cell)) or cell.isdigit() for cell in sample) >= len(sample):
        return Doubt("dates", f"{text} Correct the cell, or delete its row.", column.way_round([k]))
    advice = "If the rows are evenly spaced with the oldest first, pass {}."
    in_order = Option("Take the rows in order, without dates", {"dates": False}, advice)
    return Doubt(
        "dates",
        f"{text} Correct the cells, or give their spelling as date_format=.",
        [in_order] if column.could_count_steps else [],
    )


def read_formatted(column: Column, date_format: str) -> np.ndarray:
    """The column read with a format of `datetime.strptime`."""
    dates = []
    for k, cell in enumerate(column.cells):
        try:
            moment = datetime.strptime(cell, date_format)
        except (ValueError, re.error):
            raise ValueError(
                f"{column.quote(k)}, which does not fit date_format={date_format!r}."
            ) from None
        dates.append(moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment)
    return as_times(dates)


def read_dates(column: Column, dayfirst: bool | None, notes: Notes) -> np.ndarray:
    """The column as times. Whatever had to be assumed is added to `notes`."""
    with suppress(ValueError):  # most long files are in ISO form, which is quick to read
        dates = [datetime.fromisoformat(cell) for cell in column.cells]
        if not any(moment.tzinfo for moment in dates):
            return as_times(dates)
    written = []
    for k, cell in enumerate(column.cells):
        if (parts := written_date(cell)) is None:
            raise not_a_date(column, k)
        written.append(parts)
    if dayfirst is not None:
        order = "dmy" if dayfirst else "mdy"
        written = [w._replace(orders=(order,)) if "mdy" in w.orders else w for w in written]
    orders = [order for order in ("dmy", "mdy", "ymd") if any(order in w.orders for w in written)]
    doubtful = [o for o in orders if any(o in w.orders and len(w.orders) > 1 for w in written)]
    tried = {order: _in_order(written, order) for order in doubtful or orders[:1]}
    readings = {order: dates for order, dates in tried.items() if isinstance(dates, list)}
    if not readings:
        raise not_a_date(column, max(k for k in tried.values() if isinstance(k, int)))
    dates = _choose(column, readings)
    if short := [k for k, cell in enumerate(written) if cell.short_year]:
        notes.append(
            f"{column.quote(short[0])}, with a two-digit year. It was read as "
            f"{dates[short[0]].date()}; if that is wrong, write the years in full."
        )
    return as_times(dates)
