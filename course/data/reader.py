"""Read a series from the user's own file: `read_series` in a notebook, `read` behind a web page."""

import inspect
import os
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np

from course.base.checks import as_count
from course.data.questions import Arguments, Doubt, Notes, Question, Trial
from course.data.stages import Stages

TRIAL_CELLS = 2_000_000
"""How many cells `read` goes through to try a long list of columns or of groups."""

MAX_BYTES = 20 * 2**20
"""The largest file that is read. A workbook may unpack to three times as much."""

_CHOICES = ("column", "where", "dayfirst", "decimal")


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
) -> Any:
    """A series from a CSV file, a text file or a workbook of up to 20 MB, oldest value first.

    Usually the path is enough. Where the file could mean two things, or has a gap or a repeated
    date, a ValueError names the place and the argument that settles it, which has been tried on
    the file. Whatever had to be assumed or left out gives a warning. Rows and columns count from 1.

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

    Days, months, quarters and years written as dates give a PeriodIndex, other dates a
    DatetimeIndex, and bare years integers. Without dates the index is 1, ..., n. Where there is no
    pandas, the result is a `DatedSeries`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "sales.csv")
    ...     _ = file.write_text("Monat;Umsatz\\n02.2024;1.310,5\\n01.2024;1.250,0", "utf-8")
    ...     read_series(file).to_dict()
    {Period('2024-01', 'M'): 1250.0, Period('2024-02', 'M'): 1310.5}
    """
    asked = _checked({name: value for name, value in locals().items() if name != "path"})
    file = _readable(path)
    reading = _reading(file, asked, is_menu=False)
    said = [_finished(str(question)) for question in reading.questions]
    if reading.series is None:
        raise ValueError(f"In {file.name}, " + " Note that ".join(said))
    for note in reading.messages:
        warnings.warn(f"In {file.name}, {note}", stacklevel=2)
    return reading.series


@dataclass(frozen=True, eq=False)
class Reading:
    """The `series` in a file, with a `sentence` on its calendar; or else the `problem`.

    The options of the `questions` solve the problem, or, if there is none, read the file in another
    way. `notes` say what was assumed, and `messages` do so with the options as advice.
    """

    series: Any = None
    sentence: str = ""
    problem: str | None = None
    questions: tuple[Question, ...] = ()
    notes: tuple[str, ...] = ()
    messages: tuple[str, ...] = ()


def read(path: str | os.PathLike[str], **arguments: Any) -> Reading:
    """`read_series` for a program: it returns its doubts as data, and neither raises nor warns.

    To answer a question, add one option's `arguments` to the others and call again.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "two.csv")
    ...     _ = file.write_text("year,rain,sun\\n2020,5,9\\n2021,7,3", "utf-8")
    ...     [question] = read(file).questions
    ...     read(file, **question.options[1].arguments).series.tolist()
    [9.0, 3.0]
    >>> question.topic, [option.label for option in question.options]
    ('column', ['rain', 'sun'])
    """
    bound = inspect.signature(read_series).bind(path, **arguments)
    bound.apply_defaults()
    try:
        found = _reading(_readable(bound.arguments.pop("path")), _checked(bound.arguments), True)
    except ValueError as error:
        return Reading(problem=str(error))
    questions = [replace(q, text=_sentence(q.text)) for q in found.questions if q.options]
    return replace(found, questions=tuple(questions))


def _reading(file: Path, asked: Arguments, is_menu: bool) -> Reading:
    """One reading, with its questions' options tried. A message needs fewer of them than a menu."""
    stages = Stages(file)
    notes: Notes = list(filter(None, [stages.sheets(asked)]))
    trial = Trial(lambda changed: _is_sound(stages.read(_checked(changed), []).values))

    def sifted(question: Question) -> Question:
        return trial.sifted(question, asked, max(1, TRIAL_CELLS // stages.size) if is_menu else 1)

    try:
        found = stages.read(asked, assumed := Notes())
    except ValueError as error:
        doubt = error.question if isinstance(error, Doubt) else Question("", str(error))
        if not (doubt := sifted(doubt)).options and trial.obstacle and doubt.topic in _CHOICES:
            doubt = replace(doubt, text=f"{doubt.text} With the likeliest choice, {trial.obstacle}")
        others = [sifted(note) for note in notes if isinstance(note, Question)]
        return Reading(problem=_sentence(doubt.text), questions=(doubt, *others))
    notes = [sifted(note) if isinstance(note, Question) else note for note in notes + assumed]
    return Reading(
        found.series(),
        found.calendar.sentence if found.calendar else "Each row is one step, without a date.",
        questions=tuple(note for note in notes if isinstance(note, Question)),
        notes=tuple(_sentence(n.text if isinstance(n, Question) else n) for n in notes),
        messages=tuple(_finished(str(note)) for note in notes),
    )


def _is_sound(values: np.ndarray) -> bool:
    return bool(np.count_nonzero(~np.isnan(values)) >= 2)


def _finished(text: str) -> str:
    return f"{text[:-1]}." if text.endswith(";") else text


def _sentence(text: str) -> str:
    return _finished(text[:1].upper() + text[1:])


def _checked(asked: Arguments) -> Arguments:
    """The arguments of `read_series`, with `where`, `missing` and `rows` in one form each."""
    _require_choice("dayfirst", asked["dayfirst"], True, False)
    _require_choice("layout", asked["layout"], "wrapped")
    _require_choice("decimal", asked["decimal"], ".", ",")
    _require_choice("gaps", asked["gaps"], "interpolate", "skip", "keep")
    _require_choice("repeats", asked["repeats"], "mean", "sum", "first", "last")
    for name in ("date_format", "delimiter", "encoding", "sheet"):
        if not isinstance(asked[name], str | None):
            raise ValueError(f"{name} must be text in quotes, not {asked[name]!r}.")
    where, missing = {} if asked["where"] is None else asked["where"], asked["missing"]
    if not isinstance(where, Mapping):
        raise ValueError(f'where must be like {{"country": "Peru"}}, not {where!r}.')
    codes: list[Any] = [] if missing is None else [missing]
    codes = list(missing) if isinstance(missing, list | tuple) else codes
    if not all(isinstance(code, str | Real) for code in codes):
        raise ValueError(f"missing must be a number, text or a list of them, not {missing!r}.")
    return asked | {"where": where, "missing": codes, "rows": _span(asked["rows"])}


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
