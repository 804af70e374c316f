"""The feedback page of a student and the report on a class, as HTML that stands alone."""

import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from course.grading.output import as_text
from course.grading.records import Mark, Part, Row
from course.homework.paper import form_of
from course.homework.typeset import markdown

_templates = Environment(
    loader=PackageLoader("course.grading"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["points"] = lambda value: as_text(float(value))
_templates.filters["markdown"] = lambda text, inline=False: Markup(markdown(text, inline))
_templates.filters["form"] = form_of

STATUSES = ("right", "partly right", "not yet", "not answered")


def render(template: str, **values: object) -> str:
    """A page from one of the templates."""
    return _templates.get_template(template).render(**values)


def file_stem(student: str, sheet: str, taken: set[str]) -> str:
    """A name that is safe on every file system, and distinct there from those `taken`."""
    stem = re.sub(r"[\W_]+", "-", student)[:40].strip("-") or "student"
    stem += f"_{re.sub(r'[^A-Za-z0-9_]', '-', sheet)[:40] or 'unmarked'}"
    name, copy = stem, 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem}_{copy}"
    taken.add(name.casefold())
    return name


def name_pages(rows: list[Row]) -> None:
    """Give a page to each handed-in file, and to work that the teacher marked without one."""
    taken: set[str] = set()
    for row in sorted(rows, key=lambda row: row.superseded):
        if row.file or row.marking.marks:
            row.page = f"feedback/{file_stem(row.student, row.marking.homework, taken)}.html"


def feedback_page(row: Row) -> str:
    """For the student: their questions, answers and marks, and nothing about anyone else."""
    return render("feedback.html", row=row, marking=row.marking)


def words_page(rows: list[Row]) -> str:
    """For the teacher: the class's answers to each question in words; or "" if there is none."""
    questions: dict[tuple[str, int, str], list[tuple[Row, Mark, Part]]] = defaultdict(list)
    for row in (row for row in rows if not row.superseded):
        for mark in row.marking.marks:
            for part in (part for part in mark.parts if part.in_words):
                questions[row.marking.homework, mark.number, part.name].append((row, mark, part))
    return render("words.html", questions=sorted(questions.items())) if questions else ""


@dataclass(frozen=True)
class _Exercise:
    marks: tuple[Mark, ...]

    @property
    def mean(self) -> float:
        return statistics.fmean([m.points for m in self.marks if not m.pending] or [0])

    @property
    def pending(self) -> int:
        return sum(bool(mark.pending) for mark in self.marks)

    @property
    def counts(self) -> list[int]:
        return [sum(mark.status == status for mark in self.marks) for status in STATUSES]


def _summary(rows: list[Row]) -> dict[str, object]:
    scores = [row.score for row in rows if row.score is not None]
    by_number = defaultdict(list)
    for mark in (mark for row in rows for mark in row.marking.marks):
        by_number[mark.number].append(mark)
    made = [
        (name, index, mark.number)
        for index, row in enumerate(rows)
        for mark in row.marking.marks
        for name in mark.mistakes
    ]
    students = Counter(name for name, _ in sorted({(name, index) for name, index, _ in made}))
    return {
        "sheet": rows[0].marking,
        "scores": scores,
        "pending": len(rows) - len(scores),
        "mean": statistics.fmean(scores or [0]),
        "median": statistics.median(scores or [0]),
        "exercises": [_Exercise(tuple(marks)) for marks in by_number.values()],
        "mistakes": [
            (name, count, sorted({number for other, _, number in made if other == name}))
            for name, count in students.most_common()
        ],
    }


def _is_ruled(row: Row) -> bool:
    whole = row.comments or row.settled or row.excused or row.penalty or row.total is not None
    return bool(whole) or any(m.comments or m.overruled is not None for m in row.marking.marks)


def class_report(rows: list[Row], notes: list[str]) -> str:
    """For the teacher: what needs a look, scores by exercise, mistakes, and every submission."""
    counted = [row for row in rows if row.marking.marks and not (row.superseded or row.excused)]
    names = sorted({row.marking.homework for row in counted})
    return render(
        "report.html",
        rows=rows,
        notes=notes,
        statuses=STATUSES,
        flagged=[row for row in rows if row.flags],
        ruled=[row for row in rows if _is_ruled(row)],
        sheets=[_summary([r for r in counted if r.marking.homework == name]) for name in names],
    )
