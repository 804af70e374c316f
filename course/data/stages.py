"""One reading of a file, stage by stage.

Decode (`decoding`), find the table (`layout`), reshape it (`reshaping`), choose its rows and
columns (`roles`), date the rows (`dating`), and put them on their calendar (`timeline`). A stage
raises `Doubt` where the file could mean two things, and adds to its notes whatever it assumes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from course.base.checks import Array
from course.data.column import Column, listed
from course.data.date_columns import without_number_format
from course.data.dating import finest, joined, read_times
from course.data.decoding import Rows, read_rows
from course.data.layout import SAMPLE, Layout, find_table
from course.data.number_cells import read_numbers
from course.data.questions import Arguments, Notes, Option, Question
from course.data.reshaping import reshape
from course.data.roles import assign, pick, refuse_panel
from course.data.timeline import Found, in_time_order
from course.data.years import with_parts_spelt, with_plain_years

_OF_ONE_SHEET = ("column", "where", "layout", "dates", "rows")


@dataclass(frozen=True)
class Chosen:
    """The column of values, that of their `times` if there is one, and the table's others."""

    what: Column
    when: Column | None
    times: np.ndarray
    labels: list[Column]
    time_name: str


class Stages:
    """Reads a file again with other arguments, redoing only the stages that they touch."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.size = 1  # roughly, the cells of the table
        self._latest: dict[str, tuple[str, Any, Notes]] = {}

    def sheets(self, asked: Arguments) -> Question | None:
        """The other sheets of a workbook, unless one was asked for."""
        if len(sheets := self._rows(asked).sheets) < 2:
            return None
        afresh = {name: None for name in _OF_ONE_SHEET if asked[name]}
        options = (Option(s, {"sheet": s} | afresh, "{} reads the next.") for s in sheets[1:])
        text = f"only the first of the sheets {listed(map(repr, sheets))} was read;"
        return Question("sheet", text, tuple(options))

    def read(self, asked: Arguments, notes: Notes) -> Found:
        """The series that these arguments of `read_series` give."""
        found = self._rows(asked)
        stage = self._stager(asked, notes, "encoding", "delimiter", "sheet", "rows", "decimal")
        table = stage(_table, ("layout",), found, asked["column"] is not None)
        self.size = max(self.size, len(table.rows) * len(table.rows[0][1]))
        chosen = stage(_chosen, ("column", "where", "dates", "dayfirst", "date_format"), table)
        if chosen.when and asked["repeats"] is None:
            refuse_panel(chosen.times, chosen.labels, asked["where"])
        values = stage(_values, ("missing",), table, chosen)
        series = in_time_order(
            values, chosen.times, chosen.what, chosen.when, asked["gaps"], asked["repeats"], notes
        )
        time_name = chosen.time_name if series.has_times else ""
        return replace(series, name=chosen.what.name or None, time_name=time_name or None)

    def _rows(self, asked: Arguments) -> Rows:
        stage = self._stager(asked, [])
        found: Rows = stage(_decoded, ("encoding", "delimiter", "sheet"), self.file)
        return found

    def _stager(self, asked: Arguments, notes: Notes, *names: str) -> Callable[..., Any]:
        """Runs stages in turn. Each depends on the arguments named for it and for those before."""
        key = [asked[name] for name in names]

        def stage(work: Callable[..., Any], own: tuple[str, ...], *inputs: Any) -> Any:
            key.extend([asked[name] for name in own] + [x for x in inputs if isinstance(x, bool)])
            if self._latest.get(work.__name__, ("",))[0] != repr(key):
                said: Notes = []
                self._latest[work.__name__] = repr(key), work(asked, said, *inputs), said
            _, result, said = self._latest[work.__name__]
            notes.extend(said)
            return result

        return stage


def _decoded(asked: Arguments, notes: Notes, file: Path) -> Rows:
    return read_rows(
        file, encoding=asked["encoding"], delimiter=asked["delimiter"], sheet=asked["sheet"]
    )


def _table(asked: Arguments, notes: Notes, found: Rows, has_column: bool) -> Layout:
    is_split, wrapped = bool(asked["delimiter"]), asked["layout"] == "wrapped"
    return find_table(found, notes, asked["rows"], is_split, asked["decimal"], has_column, wrapped)


def _chosen(asked: Arguments, notes: Notes, table: Layout) -> Chosen:
    wrapped, date_format = asked["layout"] == "wrapped", asked["date_format"]
    columns, column = reshape(table, asked["column"], asked["where"], wrapped, notes)
    if not date_format:
        values = None if column is None else pick(columns, column, "column")
        columns = [
            c if c is values else with_plain_years(without_number_format(c), notes) for c in columns
        ]
    dates = True if date_format and asked["dates"] is None else asked["dates"]
    what, parts = assign(columns, column, dates, notes)
    labels = [c for c in columns if c is not what and c not in parts]
    if not parts:
        if table.blank and not what.origins:
            notes.append(
                f"empty rows were passed over (the first is row {table.blank[0]}). If they "
                "stand for missing values, write NA in them."
            )
        return Chosen(what, None, np.arange(len(what.cells)) + 1, labels, "")
    when = joined(parts, notes)
    if not date_format:
        when = with_parts_spelt(when, what, notes)
        if kept := finest(when, notes):
            what, when, *labels = (c.take(kept) for c in (what, when, *labels))
    times = read_times(when, asked["dayfirst"], date_format, notes)
    return Chosen(what, when, times, labels, when.name if len(parts) == 1 else "")


def _values(asked: Arguments, notes: Notes, table: Layout, chosen: Chosen) -> Array:
    what, decimal = chosen.what, asked["decimal"]
    if not table.delimiter and not any("," in cell for cell in what.cells):
        decimal = "."  # a workbook's numbers arrive with a point, whatever the sheet shows
    columns = [what, *chosen.labels, *filter(None, [chosen.when])]
    others = (cell for c in columns if c.kind == "number" for cell in c.cells[:SAMPLE])
    return read_numbers(what, decimal, asked["missing"], others, table.delimiter == ";", notes)
