"""The marks file: read the teacher's, and draw one up for what is still open."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from course.base.spelling import fold
from course.grading.names import id_key
from course.grading.output import Cells
from course.grading.records import Row
from course.grading.tables import read_table, rows_inside

COLUMNS = ("student", "homework", "exercise", "points", "comment")


@dataclass(frozen=True)
class Line:
    """A row of a marks file, as it was typed.

    `inside` has what would be the student and the sheet of each further line in its cells.
    `ends_in` is the column in which the file stops, if it does so here without a line break.
    """

    where: str
    student: str
    homework: str
    exercise: str
    points: str
    comment: str
    inside: tuple[str, ...] = ()
    ends_in: str = ""


@dataclass(frozen=True)
class MarksFile:
    """The rows that have points or a comment, and notes on the reading."""

    path: Path
    lines: list[Line]
    notes: list[str]


def read_marks(path: Path) -> MarksFile:
    """A title may stand above the header."""
    table = read_table(path, lambda cell: fold(cell) in COLUMNS)
    folded = [list(map(fold, row)) for row in table.rows[:30]]
    top = next((k for k, row in enumerate(folded) if {"student", "points"} <= set(row)), None)
    if top is None or "exercise" not in folded[top]:
        raise ValueError(f"{path.name} needs a header with the columns {', '.join(COLUMNS)}.")
    header = [{"comments": "comment", "sheet": "homework"}.get(h, h) for h in folded[top]]
    if twice := [column for column in COLUMNS if header.count(column) > 1]:
        raise ValueError(f"{path.name} has two columns called {twice[0]}.")
    while not header[-1]:
        header.pop()
    needed = 1 + max(header.index(column) for column in COLUMNS[:4] if column in header)
    splits_decimals = table.delimiter == "," and ",points,comment," in f",{','.join(header)},"

    lines = []
    for index, row in table.below(top, len(header), needed, prose=True):
        cells = dict(zip(header, row, strict=True))
        student, homework, exercise, points, comment = (cells.get(c, "") for c in COLUMNS)
        where = table.where(index)
        if splits_decimals and points.isdigit() and comment.isdigit():
            raise ValueError(
                f"{where}: is that {points}.{comment} points, or {points} with the comment "
                f"{comment}? Write {points}.{comment}, or put a word in the comment."
            )
        others = [inner for inner in rows_inside(row) if len(inner) >= needed]
        naming = [k for k, column in enumerate(header) if column in ("student", "homework")]
        inside = tuple(inner[k].strip(' "') for inner in others for k in naming)
        if points or comment or inside:
            ends_in = header[-1] if table.ends_at(index) else ""
            lines.append(Line(where, student, homework, exercise, points, comment, inside, ends_in))
    return MarksFile(path, lines, table.notes)


def open_marks(rows: list[Row]) -> Cells:
    """A marks file with an empty row for each mark in doubt, and for each answer that waits."""
    copies = Counter((id_key(r.student), r.marking.homework) for r in rows if not r.superseded)

    def line(row: Row, exercise: str, maximum: float, about: str) -> list[object]:
        homework = row.marking.homework
        who = row.file if copies[id_key(row.student), homework] > 1 else row.student
        return [who, homework, exercise, "", "", maximum, " ".join(about.split())]

    doubts, words = [], []
    for row in rows:
        asked = {query.exercise for query in row.queries}
        doubts += [line(row, query.exercise, query.maximum, query.about) for query in row.queries]
        if row.in_doubt and "" not in asked:
            doubts.append(line(row, "", row.marking.max_score, " ".join(row.flags)))
        for mark in row.marking.marks if row.pending else []:
            for part in mark.parts:
                exercise = mark.called(part.name)
                if part.points is None and exercise not in asked:
                    words.append(
                        (mark.number, part.name, line(row, exercise, part.maximum, part.answer))
                    )
    words.sort(key=lambda word: word[:2])
    lines = doubts + [cells for *_, cells in words]
    return [[*COLUMNS, "out_of", "about"], *lines] if lines else []
