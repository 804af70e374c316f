"""Read a series from the user's own file."""

import os
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from course.checks import Array, as_count
from course.data.column import Column
from course.data.layout import SAMPLE, Layout, find_table
from course.data.number_cells import read_numbers
from course.data.roles import assign, read_times
from course.data.timeline import in_time_order

MAX_BYTES = 20 * 2**20
"""The largest file that is read. A workbook may unpack to three times as much."""

_MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, 9999, 99999)


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    dates: str | int | Sequence[str | int] | bool | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: str | float | None = None,
    gaps: Literal["interpolate", "skip", "keep"] | None = None,
    repeats: Literal["mean", "sum", "first", "last"] | None = None,
    rows: tuple[int, int | None] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    """One column of a CSV, TSV, plain text or xlsx file of up to 20 MB, oldest value first.

    Usually the path is enough. Where the file could mean two things, or has a gap or a repeated
    date, a ValueError names the place and the argument that settles it. Whatever had to be assumed
    or left out gives a warning. Rows and columns count from 1, as in a spreadsheet.

    - `column`: the name (in any letter case) or number of the column of values.
    - `dates`: the column of dates, a list such as ["year", "month"], or False to ignore dates.
    - `dayfirst`: whether 01/02/2024 is 1 February. `date_format`: a spelling such as "%Y%j".
    - `decimal`: the decimal mark. `missing`: a code, such as -999, that means no value.
    - `gaps`: "interpolate" along a line, "skip" over them, or "keep" them as NaN.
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
    file, span, notes = _readable(path), _span(rows), list[str]()
    sheets = _sheets(file) if sheet is None else []
    which = (
        f"the first of the sheets {', '.join(map(repr, sheets))} was read; sheet= chooses another."
    )
    if len(sheets) > 1:
        notes.append(f"only {which}")
    try:
        layout = find_table(
            file,
            notes,
            span=span,
            encoding=encoding,
            delimiter=delimiter,
            sheet=sheet,
            decimal=decimal,
            chosen=column is not None,
        )
        what, when = assign(layout.columns, column, dates, notes)
        values = _values(layout, what, decimal, missing, notes)
        if date_format and not when:
            raise ValueError("date_format was given, but no dates were found. Pass dates= too.")
        times = (
            read_times(when, dayfirst, date_format, notes) if when else np.arange(len(values)) + 1
        )
        if layout.blank and not when:
            notes.append(
                f"empty rows were passed over (the first is row {layout.blank[0]}). If they stand "
                "for missing values, write NA in them."
            )
        series = in_time_order(values, times, what, (when or [what])[0], gaps, repeats, notes)
    except ValueError as error:
        message = str(error) if file.name in str(error) else f"In {file.name}, {error}"
        raise ValueError(f"{message} Only {which}" if len(sheets) > 1 else message) from None
    for note in notes:
        warnings.warn(f"In {file.name}, {note}", stacklevel=2)
    if not when:
        series.index = pd.RangeIndex(1, len(series) + 1)
    labelled = len(when) == 1 and not (gaps == "skip" and series.index[0] == 1)
    return series.rename(what.name or None).rename_axis(
        (when[0].name or None) if labelled else None
    )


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


def _sheets(file: Path) -> list[str]:
    """The names of the sheets that are not empty, if the file is a workbook."""
    if not zipfile.is_zipfile(file):
        return []
    from openpyxl import load_workbook

    # A damaged workbook is reported when its rows are read.
    with suppress(Exception), warnings.catch_warnings(action="ignore"), file.open("rb") as stream:
        pages = load_workbook(stream, read_only=True).worksheets
        return [page.title for page in pages if any(map(any, page.iter_rows(values_only=True)))]
    return []


def _values(
    layout: Layout, what: Column, decimal: str | None, missing: str | float | None, notes: list[str]
) -> Array:
    if isinstance(missing, str):
        what = replace(what, cells=["" if cell == missing else cell for cell in what.cells])
    others = (c for col in layout.columns if col.kind == "number" for c in col.cells[:SAMPLE])
    if not layout.delimiter and not any("," in cell for cell in what.cells):
        decimal = "."  # a workbook's numbers arrive with a point, whatever the sheet shows
    values = read_numbers(what, decimal, others, local=layout.delimiter == ";")
    if missing is not None and not isinstance(missing, str):
        values[values == missing] = np.nan
    coded = np.isin(values, _MISSING_CODES)
    rest = values[~coded & ~np.isnan(values)]
    if coded.any() and rest.size and abs(values[coded][0] - rest.mean()) > 2 * np.ptp(rest):
        notes.append(
            f"{what.quote(int(coded.argmax()))}, which was read as a value. If it is a code for "
            f"no value, pass missing={values[coded][0]:g}."
        )
    return values
