"""Find the table in a file: its delimiter, its heading, and the first and last rows of data."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from course.data.column import Column, folded, shortened
from course.data.date_cells import is_clock, written_date
from course.data.decoding import Rows, read_rows
from course.data.number_cells import decimal_marks, is_missing

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells up to the last that is not empty."""

SAMPLE = 300
MAX_COLUMNS = 1000
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "mean", "average"}


@dataclass(frozen=True)
class Layout:
    """The columns of data. `blank` numbers the empty rows among them."""

    columns: list[Column]
    delimiter: str
    blank: list[int]


def kind_of(cell: str) -> str:
    """What a cell holds: "missing", "number", "date", "clock" or "text"."""
    if is_missing(cell):
        return "missing"
    if decimal_marks(cell):
        return "number"
    return "date" if written_date(cell) else "clock" if is_clock(cell) else "text"


def _numbered(found: Rows) -> list[Row]:
    for cells in found.rows:
        while cells and not cells[-1]:
            cells.pop()
    numbered = enumerate(found.rows, 1)
    return [(number, cells) for number, cells in numbered if cells and cells[0][:3] != "```"]


def _sample(rows: list[Row]) -> list[list[str]]:
    return [cells for _, cells in rows[:: max(1, len(rows) // SAMPLE)]]


def _counts_up(cells: list[str]) -> bool:
    """Whether these are row numbers or years, each one more or each one less than the last."""
    if len(cells) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    return {int(b) - int(a) for a, b in pairwise(cells)} in ({1}, {-1})


def _cuts_numbers(rows: list[Row], mark: str, chosen: bool) -> bool:
    """Whether a comma or a space, taken for the delimiter, really stands inside the numbers."""
    body = [k for k, (_, cells) in enumerate(rows[:SAMPLE]) if decimal_marks(mark.join(cells))]
    numeric = sum(any(map(decimal_marks, cells)) for _, cells in rows[:SAMPLE])
    cut = [k for k in body if len(rows[k][1]) > 1]
    if not cut or len(body) < 0.8 * numeric:
        return False
    heading = rows[body[0] - 1][1] if body[0] else []
    if len(cut) == len(body) and _counts_up([rows[k][1][0] for k in body]):
        return False
    if len(heading) == 1 or (len(cut) < len(body) and len(heading) != 2):
        return True
    if chosen or (len(heading) == 2 and mark == ","):
        return False
    number, cells = rows[cut[0]]
    raise ValueError(
        f"row {number} holds {shortened(mark.join(cells))}, which could be one number or two "
        f'columns. Pass delimiter="\\t" for one number, or delimiter="{mark}" for two columns.'
    )


def _is_spaced(rows: list[Row]) -> bool:
    """Whether lines that have no other delimiter hold columns with spaces between them."""
    sample = [cells for cells in _sample(rows) if not cells[0].startswith("#")]
    lines = [cells[0] for cells in sample if len(cells) == 1 and " " in cells[0]]
    numbered = [line for line in lines if decimal_marks(line.split()[-1].strip('"'))]
    dates = [line for line in numbered if re.search("[a-z]", line) and written_date(line)]
    return len(numbered) - len(dates) > len(sample) / 2


def _load(
    path: Path,
    encoding: str | None,
    delimiter: str | None,
    sheet: str | None,
    decimal: str | None,
    chosen: bool,
) -> tuple[list[Row], str]:
    def split_at(mark: str | None) -> Rows:
        return read_rows(path, encoding=encoding, delimiter=mark, sheet=sheet)

    found = split_at(delimiter)
    rows = _numbered(found)
    if delimiter or not found.delimiter:
        return rows, found.delimiter
    if found.delimiter == ",":
        whole = (
            _numbered(split_at("\t")) if decimal == "," or _cuts_numbers(rows, ",", chosen) else []
        )
        # Quoted decimal commas in a real comma-separated file are no reason to stop splitting.
        if sum(bool(decimal_marks(cells[0])) for cells in _sample(whole)) > len(_sample(whole)) / 2:
            return whole, "\t"
    if _is_spaced(rows) and not _cuts_numbers(spaced := _numbered(split_at(" ")), " ", chosen):
        return spaced, " "
    return rows, found.delimiter


def _column_kinds(rows: list[Row]) -> list[str]:
    sample = _sample(rows)
    sample = [cells for cells in sample if {"number", "date"} & set(map(kind_of, cells))]
    kinds = []
    for k in range(max(map(len, sample), default=0)):
        counts = Counter(kind_of(cells[k]) for cells in sample if k < len(cells))
        del counts["missing"]
        kinds.append(max(counts, key=lambda kind: (counts[kind], kind != "text"), default="text"))
    return kinds


def _body(rows: list[Row], kinds: list[str]) -> tuple[int, int]:
    """The range of the rows that hold data. In doubt a row counts as data, and so gets checked."""
    used = [k for k, kind in enumerate(kinds) if kind in ("number", "date")]

    def cells_of(k: int) -> list[str]:
        return [rows[k][1][j] for j in used if j < len(rows[k][1])]

    def is_sound(k: int, least: int) -> bool:
        found = Counter(map(kind_of, cells_of(k)))
        return found["number"] + found["date"] >= least and not found["text"]

    def is_damaged_data(k: int) -> bool:
        cells = cells_of(k)
        if not cells or cells == ["", "0"] or re.fullmatch(r"[-=_*.]{3,}|#([^A-Z].*)?|", cells[0]):
            return False  # pandas' heading for a series without a name, a rule, or a comment
        if len(kinds) == 1 and k and re.search(r"(^| )[-+]?(inf|\d+[.,]\d+)( |$)", cells[0], re.I):
            return True  # in a lone column, only this tells a spoilt value from a second heading
        digits = sum(map(str.isdigit, cells[0]))
        return kind_of(cells[0]) != "text" or digits > len(cells[0]) / 2 or cells[0][0] == "#"

    everywhere = range(len(rows))
    sound = (k for least in (min(2, len(used)), 1) for k in everywhere if is_sound(k, least))
    first = next(sound, 0)
    if rows[first][1] == ["", "0"] and first + 1 < len(rows):
        first += 1
    while first and rows[first - 1][0] == rows[first][0] - 1 and is_damaged_data(first - 1):
        first -= 1
    last = len(rows)
    while last > first + 1 and not (
        is_damaged_data(last - 1) or "number" in map(kind_of, cells_of(last - 1))
    ):
        last -= 1
    return first, last


def _heading(above: list[Row], body: list[Row]) -> list[str]:
    """The names of the columns, or none if what stands above the data is only a title."""
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    lines = [cells for _, cells in above[-3:] if not re.fullmatch(r"[-=_ ]+", "".join(cells))]
    while len(lines) > 1 and all(re.fullmatch(r"|[(\[].*[)\]]", cell) for cell in lines[-1]):
        lines.pop()  # a row of units under the names
    if not lines:
        return []
    if lines[-1][0] == "#" and len(lines[-1]) == width + 1:
        return lines[-1][1:]  # a heading written as a comment
    if len(lines[-1]) == width - 1 and _counts_up([cells[0] for _, cells in body[:SAMPLE]]):
        return ["", *lines[-1]]  # R's write.table gives its row numbers no heading
    wide = [cells for cells in reversed(lines) if len(cells) >= width]
    return next((cells for cells in wide if len(set(cells)) == len(cells)), wide[0] if wide else [])


def _require_even(body: list[Row], names: list[str], above: list[Row], delimiter: str) -> None:
    """Refuse a row with cells to spare: a number in it may have been cut at its comma."""
    if delimiter not in (",", " "):
        return
    narrow = len(above[-1][1]) if above and delimiter == "," else 0
    width = len(names) or (narrow if narrow > 1 else min(len(cells) for _, cells in body))
    for number, cells in body:
        if len(cells) > width and (names or narrow > 1 or width > 1):
            raise ValueError(
                f"row {number} has {len(cells)} cells where {width} are expected. If a number in "
                "it contains the delimiter, put that number in quotes or save the file with "
                "semicolons; if the rows above are no part of the table, pass rows=(first, last)."
            )


def _refuse_total(body: list[Row]) -> None:
    for cell in body[-1][1]:
        if folded(cell) in _TOTALS and cell not in body[-2][1]:
            raise ValueError(
                f"row {body[-1][0]} is marked {cell!r}, so it is probably no observation. Pass "
                f"rows=({body[0][0]}, {body[-2][0]}) to leave it out."
            )


def _stood_up(rows: list[Row]) -> list[Row]:
    """A series that runs along one row, with or without dates above it, turned into a column."""
    width = len(rows[0][1])
    numbers = sum(kind_of(cell) == "number" for cell in rows[-1][1][:SAMPLE])
    dated = len(rows) == 1 or kind_of(rows[0][1][-1]) == "date" or _counts_up(rows[0][1][1:])
    if len(rows) > 2 or numbers < 3 or not dated:
        return rows
    padded = [cells + [""] * (max(width, len(rows[-1][1])) - len(cells)) for _, cells in rows]
    return [(number, list(cells)) for number, cells in enumerate(zip(*padded, strict=True), 1)]


def find_table(
    path: Path,
    notes: list[str],
    *,
    span: tuple[int, int | None] | None,
    encoding: str | None,
    delimiter: str | None,
    sheet: str | None,
    decimal: str | None,
    chosen: bool,
) -> Layout:
    """The table in a file. `span` gives its rows; `chosen` says that the user named a column."""
    rows, delimiter = _load(path, encoding, delimiter, sheet, decimal, chosen)
    if not rows:
        raise ValueError("the file is empty.")
    rows = _stood_up(rows)
    if max(len(cells) for _, cells in rows) > MAX_COLUMNS:
        raise ValueError(f"the table has more than {MAX_COLUMNS:,} columns, which is the limit.")
    skipped = [row for row in rows if span and row[0] < span[0]]
    if span:
        rows = [row for row in rows if span[0] <= row[0] <= (span[1] or row[0])]
    kinds = _column_kinds(rows)
    if "number" not in kinds:
        shown = f" Row {rows[-1][0]} holds {shortened(' | '.join(rows[-1][1]))}." if rows else ""
        advice = " If the columns are not split correctly, pass delimiter=." if delimiter else ""
        raise ValueError(
            f"no column of numbers was found{' in those rows' if span else ''}.{shown}{advice}"
        )
    first, last = _body(rows, kinds)
    above, body = rows[:first], rows[first:last]
    titles = above or [r for r in skipped if not {"number", "date"} & set(map(kind_of, r[1]))]
    names = _heading(titles, body)
    _require_even(body, names, above, delimiter)
    if not span and len(body) > 1:
        _refuse_total(body)
    if last < len(rows):
        number, cells = rows[last]
        notes.append(f"the text from row {number} on ({shortened(cells[0])}) was left out.")
    numbers, kinds = [number for number, _ in body], _column_kinds(body)
    names += [""] * len(kinds)
    columns = [
        Column(k + 1, names[k], [c[k] if k < len(c) else "" for _, c in body], numbers, kind)
        for k, kind in enumerate(kinds)
    ]
    blank = [
        a + 1 for a, b in pairwise([r[0] for r in above[-1:] if names[0]] + numbers) if b > a + 1
    ]
    return Layout(columns, delimiter, blank if len(blank) < max(len(body) - 1, 2) else [])
