"""Read a teacher's table strictly, however a spreadsheet saved it. Its cells may hold prose."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from course.base.spelling import fold
from course.data.decoding import read_rows


@dataclass(frozen=True)
class Table:
    """`rows[k]` is row k + 1 of the file. A workbook has the delimiter "".

    `unfinished` says that no line break ends the last row, as when a file has been cut.
    """

    name: str
    rows: list[list[str]]
    delimiter: str
    unfinished: bool
    notes: list[str]

    def where(self, index: int) -> str:
        return f"Row {index + 1} of {self.name}"

    def ends_at(self, index: int) -> bool:
        """Whether the file stops in this row, without a line break."""
        return self.unfinished and index == len(self.rows) - 1

    def below(
        self, top: int, width: int, needed: int, *, prose: bool = False
    ) -> Iterator[tuple[int, list[str]]]:
        """The index and `width` cells of each row under the header in `rows[top]`.

        A row may leave off cells after the first `needed`. Unless there is `prose`, a line in a
        cell that looks like a row is taken for one that a stray quote has swallowed.
        """
        header = list(map(fold, self.rows[top][:width]))
        for index, row in enumerate(self.rows[top + 1 :], top + 1):
            if not any(row) or list(map(fold, row[:width])) == header:
                continue
            if any(row[width:]):
                raise ValueError(
                    f"{self.where(index)} has more cells than the header. Put a text or a number "
                    f"that holds {self.delimiter or ','!r} in double quotes."
                )
            if self.delimiter and len(row) < (width if self.ends_at(index) else needed):
                raise ValueError(
                    f"{self.where(index)} is cut short: it has {len(row)} of the header's {width} "
                    "cells. Complete it or delete it."
                )
            if not prose and any(len(inner) >= max(width, 2) for inner in rows_inside(row)):
                raise ValueError(swallows(self.where(index)))
            yield index, (row + [""] * width)[:width]


def rows_inside(row: list[str]) -> list[list[str]]:
    """The second and later lines of a row's cells, each cut as if it were a row."""
    lines = [line for cell in row for line in cell.splitlines()[1:]]
    return [line.split(delimiter) for line in lines for delimiter in ",;\t|"]


def swallows(where: str) -> str:
    """What to say of a row that has another inside it."""
    return f"{where} has another row inside one of its cells. Is a double quote not closed?"


def _row_with_a_stray_quote(text: str, delimiter: str) -> int | None:
    """The csv module would read on to the next quote, and take whole rows for one cell."""
    mark = re.escape(delimiter)
    cell = re.compile(rf'(?: *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*)({mark}|\r\n?|\n|\Z)')
    index = position = 0
    while position < len(text):
        found = cell.match(text, position)
        if found is None:
            return index
        position = found.end()
        if found[1] != delimiter:
            index += 1
    return None


def read_table(path: Path, expected: Callable[[str], object], *, trim: bool = True) -> Table:
    """The cells, cut at the delimiter that gives the most `expected` ones, such as headers.

    Counting delimiters is not enough: every comment in a table of commas may hold a semicolon.
    """
    readings = [read_rows(path, trim=trim)]
    found = readings[0].delimiter
    for delimiter in ",;\t".replace(found, "") if found else "":
        with suppress(ValueError):
            readings.append(read_rows(path, delimiter=delimiter, trim=trim))
    best = max(readings, key=lambda t: sum(bool(expected(c)) for row in t.rows[:30] for c in row))

    guess = f"{path.name} was read as {best.encoding}. If letters look wrong, save it as CSV UTF-8."
    unfinished = bool(best.text) and not best.text.endswith(("\n", "\r"))
    table = Table(path.name, best.rows, best.delimiter, unfinished, [guess] if best.guessed else [])
    if (index := _row_with_a_stray_quote(best.text, best.delimiter)) is not None:
        raise ValueError(
            f"{table.where(index)} has a double quote that opens a cell and does not close it. "
            'Inside a quoted cell, write a quote twice: "a ""good"" try".'
        )
    return table
