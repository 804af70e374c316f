"""grades.csv, the table of a graded folder."""

from dataclasses import replace
from pathlib import Path

from course.grading.output import Cells
from course.grading.records import Marking, Row
from course.grading.tables import read_table


def grades_table(rows: list[Row], usual: Marking | None) -> Cells:
    """What does not count, or not yet, has no score, so that a column can be summed."""
    sheets = [row.marking.homework for row in rows if row.marking.marks]
    if usual and 2 * sheets.count(usual.homework) <= len(sheets):
        usual = None  # in a mixed folder, nobody can say what a PDF was meant to be
    count = max((len(row.marking.marks) for row in rows), default=0)
    table: Cells = [
        [
            *("student", "file", "homework", "score", "max_score", "status", "reason", "review"),
            *("name", "variant_id", "late", "feedback"),
            *(f"exercise_{number}" for number in range(1, count + 1)),
            *("held", "late_penalty", "comment"),
        ]
    ]
    for row in rows:
        own = row.marking
        sheet = own if own.marks or usual is None else usual
        points = [None if row.superseded or mark.pending else mark.points for mark in own.marks]
        comments = [f"{mark.number}: {text}" for mark in own.marks for text in mark.comments]
        table.append(
            [
                *(row.student, row.file, sheet.homework, row.score, sheet.max_score, row.status),
                *(row.reason, " ".join(row.review), row.name, own.variant_id),
                *("yes" if row.origin.late else "", row.page),
                *points,
                *[None] * (count - len(points)),
                *("yes" if row.held else "", row.penalty or None),
                " ".join([*row.comments, *comments]),
            ]
        )
    return table


def read_grades(folder: Path) -> list[dict[str, str]]:
    """The rows of a folder's grades.csv, even if a spreadsheet has saved it since."""
    path = folder / "grades.csv"
    needed = {"student", "homework", "score", "max_score"}
    table = replace(read_table(path, needed.__contains__), name=str(path))
    top = next((k for k, row in enumerate(table.rows) if needed <= set(row)), None)
    if top is None:
        raise ValueError(f"{path} is not the grader's table: it lacks one of {sorted(needed)}.")
    header = table.rows[top]
    rows = table.below(top, len(header), 1 + max(map(header.index, needed)), prose=True)
    return [dict(zip(header, row, strict=True)) for _, row in rows]
