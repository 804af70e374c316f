"""Stage 2: find the table in a file: its delimiter, its heading and its rows of data."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from course.data.column import Column, folded, shortened
from course.data.date_cells import is_clock, written_date
from course.data.decoding import COMMENT, WORD, Rows, lines_of, split
from course.data.headings import Line, column_spans, names_of, place
from course.data.number_cells import decimal_marks, is_missing
from course.data.questions import WRAPPED, Doubt, Notes, Option
from course.data.workbooks import MAX_CELLS
from course.data.years import year_of

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells up to the last that is not empty."""

SAMPLE = 300
MAX_COLUMNS = 16_384
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "mean", "average"}


@dataclass(frozen=True)
class Layout:
    """The rows of data and the names above them. `blank` numbers the empty rows among them."""

    names: list[str]
    rows: list[Row]
    delimiter: str
    blank: list[int]

    @cached_property
    def columns(self) -> list[Column]:
        """The same cells by column."""
        numbers, kinds = [number for number, _ in self.rows], _column_kinds(self.rows)
        kinds += ["text"] * (len(self.names) - len(kinds))
        if len(kinds) * len(numbers) > MAX_CELLS:
            raise ValueError(f"the table spans more than {MAX_CELLS:,} cells, which is the limit.")
        names = self.names + [""] * len(kinds)
        return [
            Column(
                k + 1, names[k], [c[k] if k < len(c) else "" for _, c in self.rows], numbers, kind
            )
            for k, kind in enumerate(kinds)
        ]


def kind_of(cell: str) -> str:
    """What a cell holds: "missing", "number", "date", "clock" or "text"."""
    if is_missing(cell):
        return "missing"
    if decimal_marks(cell):
        return "number"
    return "date" if written_date(cell) else "clock" if is_clock(cell) else "text"


def _numbered(rows: list[list[str]]) -> list[Row]:
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [(k, cells) for k, cells in enumerate(rows, 1) if cells and cells[0][:3] != "```"]


def _sample(rows: list[Row]) -> list[list[str]]:
    """Rows from all over the table that are no comments. The odd step falls in with no cycle."""
    return [cells for _, cells in rows[:: len(rows) // SAMPLE | 1] if not COMMENT.match(cells[0])]


def _counts_up(cells: list[str]) -> bool:
    """Whether these are row numbers or years, each one more or each one less than the last."""
    if len(cells) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    return {int(b) - int(a) for a, b in pairwise(cells)} in ({1}, {-1})


def _cuts_numbers(rows: list[Row], mark: str, chosen: bool) -> bool:
    """Whether a comma or a space, taken for the delimiter, really stands inside the numbers."""
    rows = [row for row in rows[: 2 * SAMPLE] if not COMMENT.match(row[1][0])][:SAMPLE]
    body = [k for k, (_, cells) in enumerate(rows) if decimal_marks(mark.join(cells))]
    numeric = sum(any(map(decimal_marks, cells)) for _, cells in rows)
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
    raise Doubt(
        "delimiter",
        f"row {number} holds {shortened(mark.join(cells))}, which could be one number or two "
        "columns.",
        [
            Option("One number", {"delimiter": "\t"}, "Pass {} for one number."),
            Option("Two columns", {"delimiter": mark}, "Pass {} for two columns."),
        ],
    )


def _is_spaced(rows: list[Row]) -> bool:
    """Whether lines that have no other delimiter hold columns with spaces between them."""
    spaced = delimited = 0
    for cells in _sample(rows):
        if any(map(decimal_marks, cells)) and not (len(cells) == 1 and " " in cells[0]):
            delimited += 1
        elif len(cells) == 1 and not (re.search("[a-z]", cells[0]) and written_date(cells[0])):
            numbers = [bool(decimal_marks(word.strip('"'))) for word in WORD.findall(cells[0])]
            spaced += len(numbers) > 1 and (numbers[-1] or 2 * sum(numbers) >= len(numbers))
    return spaced > delimited


def _split_again(found: Rows, decimal: str | None, chosen: bool) -> tuple[list[Row], str]:
    """The rows and their delimiter, now that it is known that they hold numbers."""
    rows, delimiter = _numbered(found.rows), found.delimiter
    if delimiter == "," and (decimal == "," or _cuts_numbers(rows, ",", chosen)):
        whole = _numbered(split(found.text, "\t"))
        # Quoted decimal commas in a real comma-separated file are no reason to stop splitting.
        if sum(bool(decimal_marks(cells[0])) for cells in _sample(whole)) > len(_sample(whole)) / 2:
            return whole, "\t"
    if _is_spaced(rows):
        spaced = _numbered(split(found.text, " "))
        if not _cuts_numbers(spaced, " ", chosen):
            return spaced, " "
    return rows, delimiter


def _column_kinds(rows: list[Row]) -> list[str]:
    counts: list[Counter[str]] = []
    for cells in _sample(rows):
        kinds = [kind_of(cell) for cell in cells]
        if "number" in kinds or "date" in kinds:
            counts += [Counter() for _ in kinds[len(counts) :]]
            for count, kind in zip(counts, kinds, strict=False):
                count[kind] += kind != "missing"
    return [max(+n, key=lambda kind: (n[kind], kind != "text"), default="text") for n in counts]


def times_across(cells: list[str]) -> list[int]:
    """The positions of a run of three or more dates or evenly spaced years in a row."""
    named = {k: year_of(cell) for k, cell in enumerate(cells)}
    years = {k: year for k, year in named.items() if year and 1000 <= year < 3000}
    dates = [k for k, cell in enumerate(cells) if kind_of(cell) == "date"]
    steps = [b - a for a, b in pairwise(years.values())]
    even = sum(abs(step) in (1, 5, 10) for step in steps) >= 0.8 * len(steps)
    run = sorted({*years, *dates}) if dates or (even and len({s > 0 for s in steps}) == 1) else []
    others = sum(kind_of(cell) == "number" for k, cell in enumerate(cells) if k not in years)
    return run if len({cells[k] for k in run}) >= 3 and not others else []


def _heading_of_times(rows: list[Row]) -> int | None:
    """The position of a row that has times across it and numbers under them."""
    for k, ((_, cells), _) in enumerate(pairwise(rows[:50])):
        if run := times_across(cells):
            below = [cells for _, cells in rows[k + 1 : k + 50]]
            numbers = (kind_of(c[j]) == "number" for c in below for j in run if j < len(c))
            return k if not times_across(below[0]) and any(numbers) else None
        if sum(kind_of(cell) == "number" for cell in cells[:SAMPLE]) >= 3:
            break
    return None


def _body(rows: list[Row], kinds: list[str]) -> tuple[int, int]:
    """The range of the rows that hold data. In doubt a row counts as data, and so gets checked."""
    used = [k for k, kind in enumerate(kinds) if kind in ("number", "date")]

    def cells_of(k: int) -> list[str]:
        return [rows[k][1][j] for j in used if j < len(rows[k][1])]

    def is_sound(k: int, least: int) -> bool:
        found = Counter(map(kind_of, cells_of(k)))
        sound = found["number"] + found["date"] >= least and not found["text"]
        return sound and not COMMENT.match(rows[k][1][0])

    def is_damaged_data(k: int) -> bool:
        cells = cells_of(k)
        if not cells or cells == ["", "0"] or re.fullmatch(r"[-=_*.]{3,}|", cells[0]):
            return False  # pandas' heading for a series without a name, or a rule
        if len(kinds) == 1 and k and re.search(r"(^| )[-+]?(inf|\d+[.,]\d+)( |$)", cells[0], re.I):
            return True  # in a lone column, only this tells a spoilt value from a second heading
        if len(cells) > 1 and year_of(cells[0]) and kind_of(cells[1]) == "number":
            return True
        digits = sum(map(str.isdigit, cells[0]))
        return kind_of(cells[0]) != "text" or digits > len(cells[0]) / 2 or cells[0][0] == "#"

    def is_data(k: int, below: bool) -> bool:
        found = Counter(map(kind_of, cells_of(k)))
        if COMMENT.match(rows[k][1][0]) or found["text"] > max(1, found["number"] + found["date"]):
            return False
        return is_damaged_data(k) or (below and found["number"] > 0)

    everywhere = range(len(rows))
    sound = (k for least in (min(2, len(used)), 1) for k in everywhere if is_sound(k, least))
    first = next(sound, 0)
    if rows[first][1] == ["", "0"] and first + 1 < len(rows):
        first += 1
    while first and rows[first - 1][0] == rows[first][0] - 1 and is_data(first - 1, False):
        first -= 1
    last = len(rows)
    while last > first + 1 and not is_data(last - 1, True):
        last -= 1
    return first, last


def _without_breaks(body: list[Row], above: list[Row], kinds: list[str], notes: Notes) -> list[Row]:
    """The rows without the comments, remarks and repeats of the heading that stand among them."""
    used = [k for k, kind in enumerate(kinds) if kind in ("number", "date")]
    known = {tuple(cells) for _, cells in above}
    kept: list[Row] = []
    remarks: list[Row] = []
    for row in body:
        number, cells = row
        if used[0] < len(cells) and cells[used[0]][:1].isdigit() and cells[0][:1] != "#":
            kept.append(row)  # nearly every row, so it is settled quickly
            continue
        found = Counter(kind_of(cells[k]) for k in used if k < len(cells))
        words = found["text"] * (len(used) > 1 and not found["number"] + found["date"])
        full = kept and len(cells) == len(kept[-1][1])
        if tuple(cells) in known:
            continue
        if COMMENT.match(cells[0]) or (words and not full):
            remarks.append(row)
        elif words > 1:
            spans = {"above": (body[0][0], kept[-1][0]), "below": (number + 1, body[-1][0])}
            raise Doubt(
                "rows",
                f"row {number} ({shortened(' '.join(cells))}) seems to head another table.",
                [
                    Option(f"The table {side}", {"rows": span}, f"Pass {{}} for the one {side} it.")
                    for side, span in spans.items()
                ],
            )
        else:
            kept.append(row)
    for number, cells in remarks[:1]:
        notes.append(f"the text in row {number} ({shortened(' '.join(cells))}) was left out.")
    return kept or body


def _named(above: list[Row], body: list[Row], lines: list[str]) -> list[str]:
    """The names of the columns. `lines` are those of a file with spaces between its columns."""
    usual = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    filled = [k + 1 for k, kind in enumerate(_column_kinds(body)) if kind != "text"]
    heading: list[Line] = [lines[number - 1] if lines else cells for number, cells in above[-12:]]
    count = int(body[0][1][0]) if _counts_up([cells[0] for _, cells in body[:SAMPLE]]) else None
    # A last column of remarks may have no name, and one of numbers may be mostly empty.
    for width in (usual, *filled[-1:]):
        spans = column_spans([lines[number - 1] for number, _ in body[:SAMPLE] if lines], width)
        if names := names_of(heading, width, spans, count):
            return names
    return []


def _align(body: list[Row], width: int, lines: list[str], notes: Notes) -> None:
    """Move the cells of short rows under their columns, where only spaces mark an empty cell."""
    short = [row for row in body if len(row[1]) < width]
    spans = column_spans([lines[k - 1] for k, c in body if len(c) == width], width) if short else []
    unplaced = []
    for number, cells in short:
        words = zip((word.span() for word in WORD.finditer(lines[number - 1])), cells, strict=False)
        placed = place(list(words), spans)
        if number == body[0][0] and 2 * len(cells) < width and not any(placed[1:]):
            notes.append(f"row {body.pop(0)[0]} is too short for the table, and was left out.")
        elif placed:
            cells[:] = placed[: max(k for k, cell in enumerate(placed) if cell) + 1]
        elif len(cells) > 1 and number < body[-1][0]:
            unplaced.append(number)
    if unplaced:
        notes.append(f"row {unplaced[0]} is short, and its cells were taken for the first columns.")


def _require_even(body: list[Row], width: int, delimiter: str) -> None:
    """Refuse a row with a number to spare: another may have been cut at its comma."""
    for number, cells in body if delimiter in (",", " ") else []:
        if len(cells) > width and decimal_marks(cells[width]):
            raise Doubt(
                "layout",
                f"row {number} has {len(cells)} cells where {width} are expected. If a number in "
                "it contains the delimiter, put that number in quotes or save the file with "
                "semicolons.",
                [WRAPPED],
            )


def _refuse_total(body: list[Row]) -> None:
    for cell in body[-1][1]:
        if folded(cell) in _TOTALS and not any(cell in cells for _, cells in body[:-1]):
            above = {"rows": (body[0][0], body[-2][0])}
            raise Doubt(
                "rows",
                f"row {body[-1][0]} is marked {cell!r}, so it is probably no observation.",
                [Option("Leave it out", above, "Pass {} to leave it out.")],
            )


def find_table(
    found: Rows,
    notes: Notes,
    span: tuple[int, int | None] | None,
    is_split: bool,
    decimal: str | None,
    chosen: bool,
    wrapped: bool,
) -> Layout:
    """The table in a file. `span` gives its rows, and `is_split` says that the delimiter is sure.

    `chosen` says that the user named a column, and `wrapped` that rows may be of any length.
    """
    if is_split or not found.delimiter:
        rows, delimiter = _numbered(found.rows), found.delimiter
    else:
        rows, delimiter = _split_again(found, decimal, chosen or wrapped)
    if not rows:
        raise ValueError("the file is empty.")
    start, end = (span[0], span[1] or rows[-1][0]) if span else (1, rows[-1][0])
    if (across := _heading_of_times(rows)) is not None and not wrapped:
        names, start = rows[across][1], max(start, rows[across][0] + 1)
        body = [row for row in rows if start <= row[0] <= end and len(row[1]) > 1]
        if body:
            return Layout(names, body, delimiter, [])
    skipped = [row for row in rows if row[0] < start]
    rows = [row for row in rows if start <= row[0] <= end]
    if len(rows) > 2 and max(len(cells) for _, cells in rows) > MAX_COLUMNS:
        raise ValueError(f"the table has more than {MAX_COLUMNS:,} columns, which is the limit.")
    kinds = _column_kinds([(number, cells[:MAX_COLUMNS]) for number, cells in rows[:2]] + rows[2:])
    if "number" not in kinds:
        shown = f" Row {rows[-1][0]} holds {shortened(' | '.join(rows[-1][1]))}." if rows else ""
        advice = "If that mark parts the columns, pass {}."
        marks = [mark for mark in ":~^" if mark in shown and delimiter]
        raise Doubt(
            "delimiter",
            f"no column of numbers was found{' in those rows' * bool(span)}.{shown}",
            [Option(f"Split at {mark}", {"delimiter": mark}, advice) for mark in marks],
        )
    first, last = _body(rows, kinds)
    if last < len(rows):
        number, cells = rows[last]
        notes.append(f"the text from row {number} on ({shortened(cells[0])}) was left out.")
    above = rows[:first] or [r for r in skipped if "number" not in map(kind_of, r[1])]
    body = _without_breaks(rows[first:last], above, kinds, notes)
    if len(body[0][1]) > MAX_COLUMNS:
        return Layout([], body, delimiter, [])
    lines = lines_of(found.text) if delimiter == " " else []
    names = _named(above, body, lines)
    if not wrapped:
        narrow = len(above[-1][1]) if first and delimiter == "," else 0
        usual = max(Counter(len(cells) for _, cells in body).items(), key=lambda n: n[::-1])[0]
        width = len(names) or (narrow if narrow > 1 and len(body) > 1 else usual)
        _require_even(body, width, delimiter)
        if lines:
            _align(body, width, lines, notes)
    if not span and len(body) > 1:
        _refuse_total(body)
    numbers = [number for number, _ in rows[max(0, first - any(names[:1])) : last]]
    blank = [a + 1 for a, b in pairwise(numbers) if b > a + 1]
    return Layout(names, body, delimiter, blank if len(blank) < max(len(body) - 1, 2) else [])
