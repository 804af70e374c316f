"""The feedback page of a student and the report on a class, as HTML that stands alone."""

import re
import statistics
from collections import Counter
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined

from course.grading.output import as_text
from course.grading.records import Mark, Row

_templates = Environment(
    loader=PackageLoader("course.grading"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["points"] = lambda value: as_text(float(value))

STATUSES = ("right", "partly right", "not yet", "not answered")


def name_pages(rows: list[Row]) -> None:
    """Give each handed-in file a page whose name is safe and distinct on every file system."""
    taken: set[str] = set()
    for row in sorted(rows, key=lambda row: row.superseded):
        if row.file:
            stem = re.sub(r"[\W_]+", "-", row.student)[:40].strip("-") or "student"
            stem += f"_{re.sub(r'[^A-Za-z0-9_]', '-', row.marking.homework)[:40] or 'unmarked'}"
            name, copy = stem, 1
            while name.casefold() in taken:
                copy += 1
                name = f"{stem}_{copy}"
            taken.add(name.casefold())
            row.page = f"feedback/{name}.html"


def feedback_page(row: Row) -> str:
    """For the student: it holds no answers, and nothing about anyone else."""
    return _templates.get_template("feedback.html").render(row=row, marking=row.marking)


@dataclass(frozen=True)
class _Exercise:
    marks: tuple[Mark, ...]

    @property
    def mean(self) -> float:
        return statistics.fmean(mark.points for mark in self.marks)

    @property
    def counts(self) -> list[int]:
        return [sum(mark.status == status for mark in self.marks) for status in STATUSES]


def _summary(rows: list[Row]) -> dict[str, object]:
    scores = [row.marking.score for row in rows]
    made = [
        (name, index, mark.number)
        for index, row in enumerate(rows)
        for mark in row.marking.marks
        for name in mark.mistakes
    ]
    students = Counter(name for name, _ in sorted({(name, index) for name, index, _ in made}))
    return {
        "sheet": rows[0].marking,
        "count": len(rows),
        "mean": statistics.fmean(scores),
        "median": statistics.median(scores),
        "lowest": min(scores),
        "highest": max(scores),
        "exercises": list(map(_Exercise, zip(*(row.marking.marks for row in rows), strict=True))),
        "mistakes": [
            (name, count, sorted({number for other, _, number in made if other == name}))
            for name, count in students.most_common()
        ],
    }


def class_report(rows: list[Row], notes: list[str]) -> str:
    """For the teacher: what needs a look, scores by exercise, mistakes, and every submission."""
    counted = [row for row in rows if row.marking.marks and not row.superseded]
    names = sorted({row.marking.homework for row in counted})
    return _templates.get_template("report.html").render(
        rows=rows,
        notes=notes,
        statuses=STATUSES,
        flagged=[row for row in rows if row.flags],
        sheets=[_summary([r for r in counted if r.marking.homework == name]) for name in names],
    )
