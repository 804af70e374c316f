"""Years that are not plain numbers: 2016-17, FY2017, 2021 (est), 44 BC, and 2010.1 or 201513."""

import re
from dataclasses import replace

import numpy as np

from course.data.column import Column
from course.data.date_cells import written_date
from course.data.number_cells import decimal_marks, read_numbers
from course.data.questions import Doubt, Notes, Option

_SPAN = re.compile(r"(?:[A-Z]Y ?)?((?:[12]\d)?\d\d) ?[-/–] ?((?:[12]\d)?\d\d)")
_YEAR = re.compile(
    r"(?i)(?:[a-z]y|year|yr|[xy]|ad)?[ -]?(\d{1,4})(?:\.0)? ?"
    r"(?:(?P<before>b\.?c\.?e?\.?)|a\.?d\.?|ce|[abefpr]|jj00"
    r"|(?:est|prov|prel|proj|rev|forecast|actual|budget)[a-z]*\.?|[年년г]\.?)?"
)
_REMARK = re.compile(r"\s*(?:[*†‡¹²³]+|[(\[][^()\[\]]*[)\]])$")
_PART = re.compile(r"(?i)(1[6-9]\d\d|2[01]\d\d)([-./ ]?[mp]?)(\d{1,3})")


def _in_full(year: int) -> int:
    return year if year > 100 else 1950 + (year - 50) % 100


def year_of(cell: str) -> int | None:
    """The year that a label names. One that spans two calendar years is named by the second."""
    bare = _REMARK.sub("", cell)
    if span := _SPAN.fullmatch(bare):
        second = int(span[1]) + 1
        return _in_full(second) if (second - int(span[2])) % 100 == 0 else None
    if not (found := _YEAR.fullmatch(bare)) or (re.search("[A-Za-z]", cell) and written_date(cell)):
        return None
    if len(found[1]) == 2 and bare[1:2] in "Yy":  # FY17
        return _in_full(int(found[1]))
    if len(found[1]) < 4 and not re.search("(?i)b.?c|a.?d|ce", bare):
        return None
    return 1 - int(found[1]) if found["before"] else int(found[1])


def with_plain_years(column: Column, notes: Notes) -> Column:
    """A column of years without their prefixes, suffixes and spans. Any other is left as it is."""
    if year_of(column.cells[0]) is None or all(map(str.isdigit, column.cells)):
        return column
    known = {cell: year_of(cell) for cell in set(column.cells)}
    years = np.array([known[cell] for cell in column.cells], float)
    steps = np.abs(np.diff(years[~np.isnan(years)]))
    is_steady = steps.any() and (np.mean(steps <= 1) >= 0.6 or np.ptp(steps) <= 1)
    spelt = [
        k
        for k, cell in enumerate(column.cells)
        if known[cell] and not re.fullmatch(r"[\d.]+", cell)
    ]
    if np.isnan(years).mean() > 0.1 or not is_steady or not spelt:
        return column
    notes.append(f"{column.quote(spelt[0])}, which was read as the year {years[spelt[0]]:.0f}.")
    cells = [cell if known[cell] is None else str(known[cell]) for cell in column.cells]
    return replace(column, cells=cells, kind="number")


def calendar_years(years: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """The calendar year of each month or week, if the years run from July to June or the like.

    Such a year shows itself by a count that begins again within it. It is named by its end.
    """
    counted = parts > 0
    year, part = years[counted], parts[counted]
    steps = np.diff(part) * (np.diff(year) == 0)
    way = 1 if (steps == 1).sum() >= (steps == -1).sum() else -1
    turns = np.flatnonzero(way * steps < -2)
    if not turns.size or (steps == way).sum() < 0.7 * np.count_nonzero(steps):
        return years
    runs = [part[year == year[k]][::way] for k in turns]
    start = min(run[0] for run in runs)
    if any(run[-1] >= start for run in runs):
        return years
    return years - (parts >= start)


def years_and_parts(column: Column) -> tuple[np.ndarray, np.ndarray] | None:
    """The two numbers in cells such as 2010.1 or 201501, if the second counts through the first."""
    if not all(map(_PART.fullmatch, column.cells)):
        return None
    found = [m for cell in column.cells if (m := _PART.fullmatch(cell))]
    years, parts = (np.array([int(m[j]) for m in found]) for j in (1, 3))
    if found[0][2] == ".":  # a spreadsheet makes 2010.1 of 2010.10
        around = np.pad(parts, 1)
        parts[(abs(around[:-2] - 10 * parts) == 1) | (abs(around[2:] - 10 * parts) == 1)] *= 10
    steps, turns = np.abs(np.diff(parts)), np.diff(years) != 0
    counts = (~turns).any() and np.mean(steps[~turns] == 1) >= 0.7
    return (years, parts) if counts and parts.min() >= 1 and (turns.any() or found[0][2]) else None


def _are_summaries(what: Column, years: np.ndarray, parts: np.ndarray) -> bool:
    """Whether the thirteenth value of each year is the sum or the mean of the others."""
    words = [cell for cell in set(what.cells) if not decimal_marks(cell)]
    try:
        values = read_numbers(what, None, words, (), False, [])
    except ValueError:  # a later stage asks about the numbers
        return True
    misses = []
    for k in np.flatnonzero(parts == 13):
        months = values[(years == years[k]) & (parts < 13)]
        if len(months) == 12 and months.std() > 0:
            miss = min(abs(values[k] - months.sum()) / 12, abs(values[k] - months.mean()))
            misses.append(miss / months.std())
    return not misses or bool(np.median(misses) < 0.2)


def with_parts_spelt(when: Column, what: Column, notes: Notes) -> Column:
    """Cells such as 2010.1 as quarters, months, weeks or days, whichever their count shows."""
    if (found := years_and_parts(when)) is None:
        return when
    years, parts = found
    top, has_turned = parts.max(), np.ptp(years) > 0
    if top == 13 and has_turned and not _are_summaries(what, years, parts):
        advice = "If a year has 13 steps, and the oldest comes first, pass {}."
        steps = Option("A year has 13 steps", {"dates": False}, advice)
        text = f"{when.quote(int(parts.argmax()))}, which is neither a month nor the year's total."
        raise Doubt("dates", text, [steps] if when.could_count_steps else [])
    if top == 4 and has_turned:
        spelling = "{}-Q{}"
    elif top <= 13:
        spelling = "{}-{:02}" if top > 2 or not has_turned else "{}-H{}"
    else:
        spelling = "{}-W{:02}" if top <= 53 else "{}-D{:03}"
    if (top < 11 and spelling == "{}-{:02}") or (13 < top < 52 and has_turned):
        return when  # too little to show what is counted
    pairs = zip(years, parts, strict=True)
    cells = [str(y) if p == 13 == top else spelling.format(y, p) for y, p in pairs]
    if top not in (12, 13) and cells[0] != when.cells[0]:
        notes.append(f"{when.quote(0)}, which was read as {cells[0]}.")
    return replace(when, cells=cells, kind="date")
