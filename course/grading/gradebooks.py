"""The tables of grades: our own, and those that Canvas and Moodle import."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from course.data.decoding import read_rows
from course.grading.output import as_text
from course.grading.records import Marking, Row
from course.grading.roster import CANVAS_COLUMNS, fold, guess_note

Cells = list[list[object]]

_GRADE_HEADERS = {"grade", "bewertung", "note", "calificacion", "valutazione", "cijfer", "成绩"}


def grades_table(rows: list[Row], usual: Marking | None) -> Cells:
    """grades.csv. An attempt that does not count has no score, so that a column can be summed."""
    sheets = [row.marking.homework for row in rows if row.marking.marks]
    if usual and 2 * sheets.count(usual.homework) <= len(sheets):
        usual = None  # in a mixed folder, nobody can say what a PDF was meant to be
    count = max((len(row.marking.marks) for row in rows), default=0)
    table: Cells = [
        [
            *("student", "file", "homework", "score", "max_score", "status", "reason", "review"),
            *("name", "variant_id", "late", "feedback"),
            *(f"exercise_{number}" for number in range(1, count + 1)),
        ]
    ]
    for row in rows:
        own = row.marking
        sheet = own if own.marks or usual is None else usual
        points = [] if row.superseded else [mark.points for mark in own.marks]
        table.append(
            [
                *(row.student, row.file, sheet.homework, None if row.superseded else own.score),
                *(sheet.max_score, row.status, row.reason, " ".join(row.flags), row.name),
                *(own.variant_id, "yes" if row.origin.late else "", row.page),
                *points,
                *[None] * (count - len(points)),
            ]
        )
    return table


def _grade(rows: list[Row], usual: Marking) -> float | None:
    """A student's grade for the class's sheet. None leaves the decision to the teacher."""
    scores = [row.marking.score for row in rows if row.marking.homework == usual.homework]
    if len(scores) == 1:
        return scores[0]
    return 0.0 if all(row.status == "missing" for row in rows) else None


def _left_blank(names: list[str], file: str) -> list[str]:
    why = "no single readable copy of the sheet"
    return [f"{file} has no grade for {'; '.join(names)}: {why}."] if names else []


def canvas_table(rows: list[Row], usual: Marking, title: str) -> tuple[Cells, list[str]]:
    """The Canvas import file, or no rows if nobody's Canvas ID is known; and notes on it."""
    listed = next((row.person.canvas for row in rows if row.person and row.person.canvas), {})
    both = all(column in listed for column in CANVAS_COLUMNS)  # the SIS pair goes together
    columns = [column for column in CANVAS_COLUMNS if both or not column.startswith("SIS")]
    students: dict[str, dict[str, str]] = {}
    work: dict[str, list[Row]] = defaultdict(list)
    unknown = []
    for row in (row for row in rows if not row.superseded):
        if row.person and row.person.canvas:
            cells = row.person.canvas
        elif row.origin.system == "canvas":
            cells = {"Student": row.name, "ID": row.origin.user}
        else:
            unknown.append(row)
            continue
        students[cells["ID"]] = cells
        work[cells["ID"]].append(row)
    if not students:
        advice = "Anonymous files need Canvas's gradebook export as --roster to give canvas.csv."
        return [], [advice] if any(row.origin.system == "anonymous" for row in rows) else []
    grades = {user: _grade(work[user], usual) for user in students}
    table: Cells = [
        [*columns, title],
        ["Points Possible", *[""] * (len(columns) - 1), usual.max_score],
    ]
    for user, cells in students.items():
        table.append([*(cells.get(column, "") for column in columns), grades[user]])
    blank = [students[user]["Student"] for user, grade in grades.items() if grade is None]
    notes = _left_blank(blank, "canvas.csv")
    if unknown:
        names = "; ".join(dict.fromkeys(row.student for row in unknown))
        notes.append(f"canvas.csv leaves out {names}: no Canvas ID is known.")
    return table, notes


@dataclass(frozen=True)
class Worksheet:
    """Moodle's offline grading worksheet. Its headers are translated, so the cells must tell."""

    header: list[str]
    rows: list[list[str]]
    identifier: int
    grade: int
    maximum: int | None
    notes: list[str]


def _participant(cell: str) -> str:
    found = re.fullmatch(r"[^\d@]+(\d+)", cell)
    return found[1] if found else ""


def _is_maximum(cells: list[str]) -> bool:
    """One positive number all the way down."""
    numbers = {cell.replace(",", ".") for cell in cells}
    if not all(re.fullmatch(r"\d+(\.\d+)?([eE][+-]?\d+)?", number) for number in numbers):
        return False
    return len(values := set(map(float, numbers))) == 1 and min(values) > 0


def _grade_columns(header: list[str], columns: list[list[str]]) -> tuple[int | None, int | None]:
    """The columns of the grade and its maximum. Moodle writes them side by side."""
    names = list(map(fold, header))
    # In any language, "Last modified (grade)" is likely to repeat the header.
    echoed = {fold(word) for cell in header for word in re.findall(r"[(（](.+)[)）]", cell)}
    steady = [k for k, cells in enumerate(columns) if k and _is_maximum(cells)]
    grades = [
        *(k for k, name in enumerate(names) if name in echoed),
        *(k for k, name in enumerate(names) if name in _GRADE_HEADERS),
        *(k - 1 for k in reversed(steady)),
    ]
    maxima = [k for k, name in enumerate(names) if "maxim" in name or name == "bestwertung"]
    maxima += [k for k in steady if k - 1 in grades[:1]]
    return next(iter(grades), None), next(iter(maxima), None)


def read_worksheet(path: Path) -> Worksheet:
    """Read the file that Moodle gives under "Download grading worksheet"."""
    table = read_rows(path)
    header = next((list(row) for row in table.rows if sum(map(bool, row)) >= 3), [])
    below = table.rows[table.rows.index(header) :] if header else []
    rows = [row for row in below if row != header and any(map(_participant, row))]
    while header and not header[-1]:
        header.pop()
    rows = [(row + [""] * len(header))[: len(header)] for row in rows]
    columns = [[row[k] for row in rows] for k in range(len(header))] if rows else []
    labelled = [k for k, cells in enumerate(columns) if all(map(_participant, cells))]
    grade, maximum = _grade_columns(header, columns)
    if not labelled or grade is None:
        lacking = "of grades" if labelled else "of identifiers such as 'Participant 123'"
        raise ValueError(
            f"{path.name} is not a Moodle grading worksheet: it has no column {lacking}. "
            "Use the file from 'Download grading worksheet' on the assignment's page."
        )
    if maximum is not None and not _is_maximum(columns[maximum]):
        raise ValueError(
            f"The column {header[maximum]!r} of {path.name} must hold one number in every row. "
            "Set the assignment's grade type to Point, and download the worksheet again."
        )
    notes = [guess_note(path, table.encoding)] if table.guessed else []
    if maximum is None:
        notes.append(f"{path.name} gives no maximum grade, so moodle.csv has the sheet's points.")
    return Worksheet(header, rows, labelled[0], grade, maximum, notes)


def moodle_table(rows: list[Row], usual: Marking, sheet: Worksheet) -> tuple[Cells, list[str]]:
    """The worksheet with grades scaled to its maximum, and all else as it was; and notes on it."""
    work: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.origin.system == "moodle" and not row.superseded:
            work[row.origin.user].append(row)
    notes = list(sheet.notes)
    if not work:
        notes.append("moodle.csv has no grades: the files are not named as Moodle names them.")
    table: Cells = [list(sheet.header)]
    blank = []
    for cells in map(list, sheet.rows):
        if own := work.pop(_participant(cells[sheet.identifier]), None):
            if (grade := _grade(own, usual)) is None:
                blank.append(own[0].name)
            else:
                top = str(usual.max_score) if sheet.maximum is None else cells[sheet.maximum]
                scaled = as_text(grade / usual.max_score * float(top.replace(",", ".")))
                cells[sheet.grade] = scaled.replace(".", ",") if "," in top else scaled
        table.append(list(cells))
    if work:
        names = "; ".join(own[0].name for own in work.values())
        notes.append(f"The worksheet has no row for {names}. Is it this assignment's?")
    return table, notes + _left_blank(blank, "moodle.csv")
