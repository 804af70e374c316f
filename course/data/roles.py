"""Stage 4: choose the rows, the column that holds the series, and the columns that date it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any
from unicodedata import normalize

import numpy as np

from course.data.column import Column, did_you_mean, folded, listed, shortened
from course.data.date_columns import (
    DATE_NAMES,
    TIME_NAMES,
    YEAR_NAMES,
    is_row_numbers,
    named_unit,
    plain_time,
    restates,
    time_columns,
)
from course.data.questions import WRAPPED, Doubt, Notes, Option, Question


def _choices(columns: Sequence[Column]) -> str:
    return listed(column.argument for column in columns)


def matching(columns: list[Column], wanted: Any, argument: str) -> list[Column]:
    """The columns with this name, in any letter case, or with this number, counted from 1."""
    if isinstance(wanted, str):
        return [c for c in columns if c.name == wanted] or [
            c for c in columns if c.name and folded(c.name) == folded(wanted)
        ]
    if isinstance(wanted, Integral) and not isinstance(wanted, bool):
        return [c for c in columns if c.number == wanted] or matching(columns, str(wanted), "")
    raise ValueError(f"{argument}= takes a column's name or its number, not {wanted!r}.")


def pick(columns: list[Column], wanted: Any, argument: str) -> Column:
    """The one column with this name or number, or failing that with this word in its name."""
    found = matching(columns, wanted, argument)
    if not found and isinstance(wanted, str) and folded(wanted):
        found = [c for c in columns if folded(wanted) in map(folded, c.name.split())]
    if len(found) > 1:
        options = [
            Option(f"Column {c.number}", {argument: c.number}, f"Pass {{}} for number {j}.")
            for j, c in enumerate(found[:12] if argument != "where" else [], 1)
        ]
        raise Doubt(argument, f"{len(found)} columns are called {wanted!r}.", options)
    if not found:
        raise ValueError(
            f"there is no column {wanted!r}. For {argument}=, choose from {_choices(columns)}, "
            f"or give a number, counting from 1.{did_you_mean(wanted, [c.name for c in columns])}"
        )
    return found[0]


def _loosely(label: str) -> str | float:
    """A label as a number, or without its letter case and a full stop at its end."""
    number = plain_time(label)
    return normalize("NFKC", label).casefold().rstrip(".") if np.isnan(number) else number


def select(columns: list[Column], where: Mapping[Any, Any]) -> list[Column]:
    """The columns with only those rows that hold what `where` asks for."""
    for key, wanted in where.items():
        column = pick(columns, key, "where")
        counts, text = Counter(column.cells), str(wanted).strip()
        labels, loose = list(counts), _loosely(text)
        same = {label for label in labels if _loosely(label) == loose}
        if counts[text]:  # a rare other spelling is a slip, but a common one another label
            same = {label for label in same if label == text or 2 * counts[label] < counts[text]}
        if not same:
            raise ValueError(
                f"no row has {wanted!r} in column {column.argument}, which holds "
                f"{listed(map(shortened, labels))}.{did_you_mean(wanted, labels[:5000])}"
            )
        positions = [k for k, cell in enumerate(column.cells) if cell in same]
        label = column if named_unit(column) else replace(column, kind="text")  # even a number
        columns = [(label if c is column else c).take(positions) for c in columns]
    return columns


def _series_among(columns: list[Column], times: list[Column]) -> Column:
    """The one column of numbers that neither dates nor labels the rows."""
    numeric = [c for c in columns if c.kind == "number"]
    if len(numeric) == 1 and all(c.kind != "text" or not any(c.cells) for c in columns):
        if folded(numeric[0].name) in DATE_NAMES | YEAR_NAMES:
            raise Doubt(
                "column",
                f"the only numbers are those of column {numeric[0].argument}.",
                [numeric[0].option("column", "If they really are the series, pass {}.")],
            )
        return numeric[0]
    free = [c for c in numeric if c not in times and (c is columns[-1] or not is_row_numbers(c))]
    free = [c for c in free if not (times and restates(c, times[0]))] or free
    if len(free) == 1:
        return free[0]
    found = (
        f"columns {_choices(free)} all hold numbers"
        if free
        else "no column clearly holds the series"
    )
    likely = [c for c in free if folded(c.name) in ("value", "obsvalue", "close")]
    likely += [c for c in free if len(set(c.cells)) > 1]
    halves = len(free) == len(columns) == 2 and all(map(str.isdigit, free[1].cells))
    unnamed = len(free) > 1 and len(numeric) == len(columns) and not any(c.name for c in times)
    names = Counter(c.name for c in columns)
    options = [
        (c if names[c.name] == 1 else replace(c, name="")).option("column")
        for c in dict.fromkeys([*likely, *free] or columns[::-1])
    ]
    if halves:
        advice = "If they are the halves of one number, pass {}."
        options.append(Option("They are the halves of one number", {"decimal": ","}, advice))
    if unnamed and len(times) < 2:
        options.append(WRAPPED)
    raise Doubt("column", f"{found}.", options)


def assign(
    columns: list[Column], column: Any, dates: Any, notes: Notes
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
        value = _series_among(columns, times)
        times = [c for c in times if c is not value]
    unread = [c for c in others if c.kind != "number" and folded(c.name) in TIME_NAMES]
    if dates is None and unread and not times:
        text = (
            f"{unread[0].quote(0)}, which is not a full date, so the rows were taken in the order "
            "of the file."
        )
        confirm = Option("That order is right", {"dates": False}, "Pass {} to confirm that.")
        notes.append(Question("dates", text, (confirm,)))
    if dates is True and not times:
        text = f"no dates were found. For dates=, choose from {_choices(others)}."
        raise Doubt("dates", text, [c.option("dates", "Pass {}, for one.") for c in others])
    return value, [] if dates is False else times


def refuse_panel(times: np.ndarray, labels: list[Column], where: Mapping[Any, Any]) -> None:
    """Ask for `where` if times repeat because the table holds several series, one under another."""
    if len(np.unique(times)) == len(times):
        return
    stamps, chosen = times.tolist(), dict(where)
    originals = {c.number: c for c in labels}
    telling_columns: list[Column] = []
    while len(set(stamps)) < len(stamps):
        # A label of a series is one that tells rows apart, and goes with most of the times.
        commonest = {c: Counter(c.cells).most_common(1)[0] for c in labels}
        enough = max(2, len(set(stamps)) / 2)
        labels = [c for c in labels if commonest[c][1] < len(stamps)]
        telling = {
            c: len(set(zip(stamps, c.cells, strict=True)))
            for c in labels
            if commonest[c][1] >= enough
            and (c.kind == "text" or 2 * len(set(c.cells)) <= len(stamps))
        }
        best = max(telling, key=lambda c: (telling[c], c.kind == "text"), default=None)
        if best is None or telling[best] < 1.1 * len(set(stamps)):
            break
        label = commonest[best][0]
        chosen[best.name or best.number] = label
        telling_columns.append(originals[best.number])
        positions = [k for k, cell in enumerate(best.cells) if cell == label]
        stamps, labels = [stamps[k] for k in positions], [c.take(positions) for c in labels]
    if not telling_columns:
        return
    first, keys = telling_columns[0], [c.name or c.number for c in telling_columns]
    usual = tuple(chosen[key] for key in keys)
    groups = dict.fromkeys([usual, *zip(*(c.cells for c in telling_columns), strict=True)])
    options = [
        Option(", ".join(group), {"where": chosen | dict(zip(keys, group, strict=True))})
        for group in groups
    ]
    is_yearly = times.dtype.kind == "i" and np.isin(np.diff(times), (0, 1)).all()
    count = len(set(first.cells))
    if is_yearly and count in (4, 12) and first.cells[count:] == first.cells[:-count]:
        advice = "If they are the seasons of one, pass {}."
        options.append(Option("They are the seasons of one series", {"dates": False}, advice))
    held = listed(map(shortened, dict.fromkeys(first.cells)))
    raise Doubt(
        "where", f"there are several series: column {first.argument} holds {held}.", options
    )
