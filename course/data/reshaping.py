"""Stage 3: reshape a table whose series runs along its rows into one with a value a row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import isfinite
from typing import Any

from course.data.column import Column, folded
from course.data.date_cells import month_number
from course.data.date_columns import part_number, plain_time, time_columns
from course.data.layout import SAMPLE, Layout, Row, kind_of, times_across
from course.data.questions import WRAPPED, Doubt, Notes, Option, Question
from course.data.roles import matching, select
from course.data.years import with_plain_years

_QUARTER = re.compile(r"(?:q|qtr|quarter|t)0?([1-4])|([1-4])(?:st|nd|rd|th)?(?:q|qtr|quarter)")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def _melted(
    wide: list[Column], times: Sequence[str], labels: list[Column], by_row: bool
) -> list[Column]:
    """The columns `wide` as one of values, followed by one of their `times` and by the labels."""
    n, m = len(wide[0].cells), len(wide)
    down = [k // m if by_row else k % n for k in range(n * m)]
    along = [k % m if by_row else k // n for k in range(n * m)]
    arguments, rows = [c.argument for c in wide], [wide[0].rows[k] for k in down]
    origins = [arguments[j] for j in along]
    values = [wide[j].cells[k] for k, j in zip(down, along, strict=True)]
    kind = max(map(kind_of, times), key=["number", "text", "date"].index)
    heading = {"number": "year", "date": "date"}.get(kind, "")
    return [
        Column(wide[0].number, "", values, rows, "number", origins),
        Column(
            max(c.number for c in wide) + 1, heading, [times[j] for j in along], rows, kind, origins
        ),
        *(label.take(down) for label in labels),
    ]


def _labels(columns: list[Column], wide: list[Column]) -> list[Column]:
    """The columns that name each row: those of text, and any before the wide ones."""
    others = [c for c in columns if c not in wide]
    return [
        replace(c, kind="text") for c in others if c.kind == "text" or c.number < wide[0].number
    ]


def _require_even(times: list[str]) -> None:
    """Refuse to lay rows end to end if their times skip, repeat or fall."""
    steps = {plain_time(b) - plain_time(a) for a, b in pairwise(times)}
    if all(map(isfinite, steps)) and (len(steps) > 1 or min(steps, default=1) <= 0):
        raise ValueError(
            f"the rows begin with times, such as {times[0]!r}, that do not rise evenly, so their "
            "values cannot be laid end to end."
        )


def _from_times_across(columns: list[Column], across: list[int], label: Any) -> list[Column]:
    """A table with a row a series and a column a time. `label` may name the row to read."""
    if label is not None:
        holders = [c for c in columns[: across[0]] if folded(str(label)) in map(folded, c.cells)]
        columns = select(columns, {(holders or columns)[0].number: label})
    wide = [columns[k] for k in across]
    times = [re.sub(r"^[FXYR]* ?(\d{4})(\.0| \[YR.*)?$", r"\1", c.name) for c in wide]
    values, when, *labels = _melted(wide, times, _labels(columns, wide), by_row=False)
    name = next((c.cells[0] for c in labels if len(set(c.cells)) == 1), "")
    return [replace(values, name=name), when, *labels]


def _seasons(columns: list[Column]) -> dict[Column, str]:
    """The columns that are headed by the months or the quarters of a year, and which each is."""
    names = [folded(c.name) for c in columns]
    for letter, numbers, least in [
        ("M", [month_number(name) for name in names], 3),
        ("Q", [int(q[1] or q[2]) if q else None for q in map(_QUARTER.fullmatch, names)], 4),
        ("Q", [_ROMAN.get(name) for name in names], 4),
        ("M", [part_number(name) if name[:1] in "m0123456789" else None for name in names], 12),
    ]:
        found = {c: n for c, n in zip(columns, numbers, strict=True) if n and n > 0}
        if least <= len(set(found.values())) == len(found) and max(found.values()) <= 12:
            return {c: f"{letter}{n:02}" for c, n in found.items()}
    return {}


def _from_seasons(
    columns: list[Column], seasons: dict[Column, str], wrapped: bool, notes: Notes
) -> list[Column]:
    """A table with a row a year and a column for each month or quarter."""
    wide, parts = list(seasons), list(seasons.values())
    plain = [c if c in seasons else with_plain_years(c, notes) for c in columns]
    years = time_columns([c for c in plain if c not in seasons])[:1]
    is_fiscal = years and years[0] not in columns and len(parts) == 12
    turns = sum(a > b for a, b in pairwise(parts))  # one, as in July to June, spans two years
    if not years or years[0].kind != "number" or (turns == 1 and not is_fiscal):
        if wrapped:
            _require_even(years[0].cells if years else [])
            return _melted(wide, parts, [], by_row=True)[:1]
        text = (
            f"the columns from {wide[0].argument} on are parts of a year, but not clearly of which."
        )
        advice = "Pass {} to read along the rows, without dates."
        raise Doubt("layout", text, [replace(WRAPPED, advice=advice)])
    labels = _labels([c for c in plain if c not in years], wide)
    wide = wide if turns == 1 else sorted(wide, key=seasons.__getitem__)
    parts = [seasons[c] for c in wide]
    return _melted(wide, parts, [replace(years[0], name="year"), *labels], by_row=True)


def _or_a_column(text: str, numbers: range) -> Question:
    advice = "If the columns are different series, choose one, as in {}."
    options = (Option(f"Only column {k}", {"column": k}, advice) for k in numbers)
    return Question("column", text, tuple(options))


def _with_seasons_named(table: Layout, letter: str, count: int, notes: Notes) -> Layout:
    """The table under a heading of months or quarters, if its rows are a year and `count` values.

    Such files often give their first and last year above the table, and their code below it.
    """
    full = [row for row in table.rows if len(row[1]) == count + 1]
    if table.names or len(full) < 2 or not re.fullmatch(r"[12]\d{3}", full[0][1][0]):
        return table
    rows: list[Row] = []
    for row in table.rows[table.rows.index(full[0]) :]:
        if not re.fullmatch(r"[12]\d{3}", row[1][0]) or len(row[1]) > count + 1:
            break
        rows.append(row)
    steps = [int(b[0]) - int(a[0]) for (_, a), (_, b) in pairwise(rows)]
    if full[-1] not in rows or 0 in steps or 2 * sum(abs(s) == 1 for s in steps) < len(steps):
        return table
    text = f"rows {rows[0][0]} to {rows[-1][0]} were read as a year and its {count} parts each."
    notes.append(_or_a_column(text, range(2, count + 2)))
    return replace(table, names=["", *(f"{letter}{k + 1}" for k in range(count))], rows=rows)


def _unwrapped(rows: list[Row], notes: Notes) -> Column:
    """All the values in the order of reading, without a time or label that begins each line."""
    starts = Layout([], [(number, cells[:1]) for number, cells in rows], "", []).columns
    steps = Counter(plain_time(b[0]) - plain_time(a[0]) for (_, a), (_, b) in pairwise(rows))
    timed = len(rows) > 2 and max(steps.values()) > 0.6 * steps.total() and time_columns(starts)
    _require_even([cells[0] for _, cells in rows] if timed else [])
    plain = starts and starts[0].kind == "number" and not timed
    skip, label = int(not plain and len(rows[0][1]) > 1), rows[0][1][0]
    if len(rows) > 1 and "text" in [
        c.kind for c in Layout([], rows[:SAMPLE], "", []).columns[skip:2]
    ]:
        raise ValueError("the rows hold labels, so they are not one series along the lines.")
    if skip:
        notes.append(f"the first cell of each row, such as {label!r}, was taken for a label.")
    places = [str(k + 1) for k in range(max(len(cells) for _, cells in rows))]
    values = [cell for _, cells in rows for cell in cells[skip:]]
    numbers = [number for number, cells in rows for _ in cells[skip:]]
    origins = [place for _, cells in rows for place in places[skip : len(cells)]]
    return Column(1, label if skip and len(rows) == 1 else "", values, numbers, "number", origins)


def _is_wrapped(table: Layout, column: Any, notes: Notes) -> bool:
    """Whether the values are all on one line, or fill their lines but for the last."""
    *widths, last = (len(cells) for _, cells in table.rows)
    if not widths and not table.names:
        return sum(kind_of(cell) == "number" for cell in table.rows[0][1][:SAMPLE]) >= 3
    if table.names or column is not None or len(widths) < 2 or {*widths} != {widths[0]}:
        return False
    if last >= widths[0] or {c.kind for c in table.columns} != {"number"}:
        return False
    if wrapped := not time_columns(table.columns):
        text = "the last row is short, so one series was taken to run along the lines."
        notes.append(_or_a_column(text, range(1, widths[0] + 1)))
    return wrapped


def reshape(
    table: Layout, column: Any, where: Mapping[Any, Any], wrapped: bool, notes: Notes
) -> tuple[list[Column], Any]:
    """The rows that `where` asks for, with a time to each, and what is left to pass as `column`.

    A user who names one of the table's own columns gets the table as it stands.
    """
    if column is None:
        table = _with_seasons_named(table, "M", 12, notes)
        table = _with_seasons_named(table, "Q", 4, notes) if wrapped else table
    simple = not (where or any(map(part_number, table.names)))
    if simple and (wrapped or _is_wrapped(table, column, notes)):
        return [_unwrapped(table.rows, notes)], column
    columns, across = select(table.columns, where), times_across(table.names)
    if across and len(table.rows) == 1 and column == 2:
        column = None  # the second row, as if the table were stood on end
    if column is not None and (not across or matching(columns, column, "column")):
        return columns, column
    seasons = _seasons(columns)
    if across:
        columns = _from_times_across(columns, across, column)
    elif seasons:
        columns = _from_seasons(columns, seasons, wrapped, notes)
    elif wrapped:
        times = time_columns(columns[:1])
        _require_even(times[0].cells if times else [])
        wide = [c for c in columns[len(times) :] if c.kind == "number"]
        columns = _melted(wide or columns, ["1"] * len(columns), [], by_row=True)[:1]
    else:
        return columns, None
    return columns, columns[0].number
