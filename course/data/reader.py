"""Read a series from the user's own file, in five stages.

Decode (`decoding`), find the table (`layout`), reshape it (`reshaping`), choose its rows and
columns (`roles`), and date the values (`dating`, `timeline`). A stage raises ValueError where the
file could mean two things, and adds to `notes` whatever it assumes.
"""

import os
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from course.base.checks import as_count
from course.data.column import listed
from course.data.dating import finest, joined, read_times
from course.data.decoding import read_rows
from course.data.layout import SAMPLE, find_table
from course.data.number_cells import read_numbers
from course.data.reshaping import reshape
from course.data.roles import assign, refuse_panel
from course.data.timeline import in_time_order

MAX_BYTES = 20 * 2**20
"""The largest file that is read. A workbook may unpack to three times as much."""


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    where: Mapping[str | int, str | float] | None = None,
    layout: Literal["wrapped"] | None = None,
    dates: str | int | Sequence[str | int] | bool | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    gaps: Literal["interpolate", "skip", "keep"] | None = None,
    repeats: Literal["mean", "sum", "first", "last"] | None = None,
    rows: tuple[int, int | None] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    """A series from a CSV file, a text file or a workbook of up to 20 MB, oldest value first.

    Usually the path is enough. Where the file could mean two things, or has a gap or a repeated
    date, a ValueError names the place and the argument that settles it. Whatever had to be assumed
    or left out gives a warning. Rows and columns count from 1, as in a spreadsheet.

    - `column`: the name (in any letter case) or number of the column of values.
    - `where`: which rows to read from a table of several series, as in {"country": "Peru"}.
    - `layout`: "wrapped" if one series runs along the lines, several values to each.
    - `dates`: the column of dates, a list such as ["year", "month"], or False to ignore dates.
    - `dayfirst`: whether 01/02/2024 is 1 February. `date_format`: a spelling such as "%Y%j".
    - `decimal`: the decimal mark. `missing`: a code for no value, such as -999, or a list.
    - `gaps`: "keep" them as NaN for an exact fit, "interpolate" along a line, or "skip" them.
    - `repeats`: how to combine rows with the same date.
    - `rows`: the first and last row of data; the last may be None.
    - `delimiter`, `encoding`, `sheet`: for when detection fails, or a workbook has several sheets.

    Days, months, quarters and years written as dates give a PeriodIndex, other regular dates a
    DatetimeIndex with a frequency, and bare years integers. Without dates the index is 1, ..., n.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "sales.csv")
    ...     _ = file.write_text("Monat;Umsatz\\n02.2024;1.310,5\\n01.2024;1.250,0", "utf-8")
    ...     read_series(file).to_dict()
    {Period('2024-01', 'M'): 1250.0, Period('2024-02', 'M'): 1310.5}
    """
    _require_choice("dayfirst", dayfirst, True, False)
    _require_choice("layout", layout, "wrapped")
    _require_choice("decimal", decimal, ".", ",")
    _require_choice("gaps", gaps, "interpolate", "skip", "keep")
    _require_choice("repeats", repeats, "mean", "sum", "first", "last")
    texts = {
        "date_format": date_format,
        "delimiter": delimiter,
        "encoding": encoding,
        "sheet": sheet,
    }
    for name, text in texts.items():
        if not isinstance(text, str | None):
            raise ValueError(f"{name} must be text in quotes, not {text!r}.")
    if not isinstance(where := {} if where is None else where, Mapping):
        raise ValueError(f'where must be like {{"country": "Peru"}}, not {where!r}.')
    codes: list[Any] = [] if missing is None else [missing]
    codes = list(missing) if isinstance(missing, list | tuple) else codes
    if not all(isinstance(code, str | Real) for code in codes):
        raise ValueError(f"missing must be a number, text or a list of them, not {missing!r}.")
    file, span, notes = _readable(path), _span(rows), list[str]()
    found = read_rows(file, encoding=encoding, delimiter=delimiter, sheet=sheet)
    if len(found.sheets) > 1:
        notes.append(
            f"only the first of the sheets {listed(map(repr, found.sheets))} was read; "
            f"sheet={found.sheets[1]!r} reads the next."
        )
    try:
        wrapped = layout == "wrapped"
        table = find_table(
            found, notes, span, bool(delimiter), decimal, column is not None, wrapped
        )
        columns, column = reshape(table, column, where, wrapped, notes)
        what, parts = assign(columns, column, dates, notes)
        labels = [c for c in columns if c is not what and c not in parts]
        if parts:
            when = joined(parts, notes)
            if not date_format and (kept := finest(when, notes)):
                what, when, *labels = (c.take(kept) for c in (what, when, *labels))
            times = read_times(when, dayfirst, date_format, notes)
            if repeats is None:
                refuse_panel(times, labels, where)
        elif date_format:
            raise ValueError("date_format was given, but no dates were found. Pass dates= too.")
        else:
            when, times = what, np.arange(len(what.cells)) + 1
            if table.blank and not what.origins:
                notes.append(
                    f"empty rows were passed over (the first is row {table.blank[0]}). If they "
                    "stand for missing values, write NA in them."
                )
        if not table.delimiter and not any("," in cell for cell in what.cells):
            decimal = "."  # a workbook's numbers arrive with a point, whatever the sheet shows
        others = (cell for c in columns if c.kind == "number" for cell in c.cells[:SAMPLE])
        values = read_numbers(what, decimal, codes, others, table.delimiter == ";", notes)
        series = in_time_order(values, times, what, when, gaps, repeats, notes)
    except ValueError as error:
        sheets = f" Note that {notes[0]}" if len(found.sheets) > 1 else ""
        raise ValueError(f"In {file.name}, {error}{sheets}") from None
    for note in notes:
        warnings.warn(f"In {file.name}, {note}", stacklevel=2)
    if not parts:
        series.index = pd.RangeIndex(1, len(series) + 1)
    labelled = len(parts) == 1 and not (gaps == "skip" and series.index[0] == 1)
    return series.rename(what.name or None).rename_axis(when.name or None if labelled else None)


def _require_choice(name: str, value: Any, *choices: Any) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")


def _span(rows: Any) -> tuple[int, int | None] | None:
    if rows is None:
        return None
    if not isinstance(rows, tuple | list) or len(rows) != 2:
        raise ValueError(f"rows must be the first and the last row, as in (2, 100), not {rows!r}.")
    first = as_count(rows[0], "The first of rows", 1)
    return first, None if rows[1] is None else as_count(rows[1], "The last of rows", first)


def _readable(path: Any) -> Path:
    """The path of a file that exists and is not too large."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f'Give the name of a file, such as "my.csv", not a {type(path).__name__}.')
    if "://" in str(path):
        raise ValueError("read_series reads files on this computer. Download the file first.")
    file = Path(path).expanduser()
    if not os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise ValueError(
            f"There is no file {str(path)[:200]!r}. A name without a folder is looked for in "
            f"{Path.cwd()}: drag your file into JupyterLab's file list to put it there."
        )
    size = file.stat().st_size
    with suppress(zipfile.BadZipFile, OSError), zipfile.ZipFile(file) as workbook:
        size = max(size, sum(part.file_size for part in workbook.infolist()) // 3)
    if size > MAX_BYTES:
        raise ValueError(
            f"{file.name} is too large: the limit is {MAX_BYTES // 2**20} MB, or "
            f"{3 * MAX_BYTES // 2**20} MB for an unpacked workbook. Save only the columns and "
            "rows that you need."
        )
    return file
