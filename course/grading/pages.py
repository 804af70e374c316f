"""The feedback page of a student and the report on a class, as HTML that stands alone."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from course.grading.changes import Change
from course.grading.output import as_text
from course.grading.records import Mark, Part, Row
from course.grading.rulings import Force, Ruling
from course.grading.working import shape
from course.homework.answers import NOT_ANSWERED, NOT_YET, PARTLY_RIGHT, RIGHT
from course.homework.paper import form_of
from course.homework.typeset import markdown, words

_templates = Environment(
    loader=PackageLoader("course.grading"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["points"] = lambda value: as_text(float(value))
_templates.filters["markdown"] = lambda text, inline=False: Markup(markdown(text, inline))
_templates.filters["words"] = lambda text: Markup(words(text))
_templates.filters["form"] = form_of

STATUSES = (RIGHT, PARTLY_RIGHT, NOT_YET, NOT_ANSWERED)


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
    for row in (row for row in rows if not row.superseded and row.marking.status != "entered"):
        for mark in row.marking.marks:
            for part in (part for part in mark.parts if part.in_words):
                questions[row.marking.homework, mark.number, part.name].append((row, mark, part))
    return render("words.html", questions=sorted(questions.items())) if questions else ""


@dataclass(frozen=True)
class _Line:
    """A line of the scores by exercise. `results` has the points and status of those marked."""

    title: str
    maximum: float
    results: list[tuple[float, str]]
    pending: int = 0

    @property
    def mean(self) -> float:
        return statistics.fmean([points for points, _ in self.results])

    @property
    def counts(self) -> list[int]:
        return [sum(own == status for _, own in self.results) for status in STATUSES]


def _result(parts: list[Part]) -> tuple[float, str]:
    points = sum(part.points or 0 for part in parts)
    if all(part.points == part.maximum for part in parts):
        return points, RIGHT
    if points:
        return points, PARTLY_RIGHT
    return points, NOT_YET if any(part.answer for part in parts) else NOT_ANSWERED


def _lines(marks: list[Mark]) -> list[_Line]:
    """An exercise's line; or while its words are pending, one for them and one for the rest."""
    first = marks[0]
    title = f"{first.number}. {first.title}"
    if not any(mark.pending for mark in marks):
        return [_Line(title, first.maximum, [(mark.points, mark.status) for mark in marks])]
    lines = []
    for in_words, which in ((False, "the checked part"), (True, "in words")):
        groups = [[part for part in mark.parts if part.in_words == in_words] for mark in marks]
        groups = [parts for parts in groups if parts]
        done = [parts for parts in groups if all(part.points is not None for part in parts)]
        if groups:
            maximum = sum(part.maximum for part in groups[0])
            pending = len(groups) - len(done)
            lines.append(_Line(f"{title}: {which}", maximum, list(map(_result, done)), pending))
    return lines


@dataclass(frozen=True)
class _Unforeseen:
    """The students who reached a wrong answer by the same code, which no known mistake explains."""

    mark: Mark
    part: Part
    rows: list[Row]


def _unforeseen(rows: list[Row]) -> list[_Unforeseen]:
    """The commonest first. Answers that were only typed in have nothing in common, and go last."""
    groups: dict[tuple[int, str, str], _Unforeseen] = {}
    for row in rows:
        for mark in row.marking.marks:
            for part in mark.parts:
                if part.working is not None:
                    key = mark.number, part.name, shape(part.working)
                    groups.setdefault(key, _Unforeseen(mark, part, [])).rows.append(row)
    return sorted(groups.values(), key=lambda g: (not g.part.working, -len(g.rows), g.mark.number))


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
        "exercises": [line for marks in by_number.values() for line in _lines(marks)],
        "unforeseen": _unforeseen(rows),
        "mistakes": [
            (name, count, sorted({number for other, _, number in made if other == name}))
            for name, count in students.most_common()
        ],
    }


def _is_ruled(row: Row) -> bool:
    whole = row.comments or row.settled or row.excused or row.penalty or row.total is not None
    return bool(whole) or any(m.comments or m.overruled is not None for m in row.marking.marks)


def class_report(
    rows: list[Row],
    notes: list[str],
    changes: Sequence[Change] | None = None,
    every_change: Sequence[Change] = (),
    journal: Sequence[Ruling] = (),
) -> str:
    """For the teacher: what changed, what needs a look, scores, mistakes, and every submission.

    `changes` are this run's, or None on a folder's first, and come last in `every_change`.
    """
    counted = [row for row in rows if row.marking.marks and not (row.superseded or row.excused)]
    names = sorted({row.marking.homework for row in counted})
    return render(
        "report.html",
        rows=rows,
        notes=notes,
        statuses=STATUSES,
        flagged=[row for row in rows if row.review],
        changes=changes,
        earlier=every_change[: len(every_change) - len(changes or ())],
        journal=[ruling for ruling in journal if ruling.force != Force.REPEATS],
        ruled=[row for row in rows if _is_ruled(row)],
        sheets=[_summary([r for r in counted if r.marking.homework == name]) for name in names],
    )
