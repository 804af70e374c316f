"""The sheet as a student uses it in a notebook."""

import copy
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from course.base.checks import as_count
from course.homework import views
from course.homework.answers import RIGHT
from course.homework.collect import collect
from course.homework.library import load_sheet
from course.homework.sheet import Sheet, Variant
from course.homework.variants import normalise_id, require_format
from course.homework.words import Words


@dataclass
class _Run:
    """What a grader has laid down for this process, and what the notebook last said of itself."""

    sheet: Sheet | None = None
    course_key: str = ""
    student_id: str | None = None
    claimed_key: str | None = None
    format: int = 1
    variants: dict[tuple[str, int], Variant] = field(default_factory=dict)


_run = _Run()


def _display(view: object) -> None:
    if _run.sheet:
        return
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        ipython.display.display(view)
    else:
        print(view)


class Given(SimpleNamespace):
    """A question's numbers and data, by name."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(
            f"This question gives {', '.join(vars(self)) or 'nothing'}, not {name}."
        )

    def _ipython_display_(self) -> None:
        """Show nothing more when a cell ends in `sheet.question(1)`."""


class Homework:
    """One student's sheet. It reads the answers from the notebook's variables."""

    def __init__(self, variant: Variant, namespace: Mapping[str, Any]) -> None:
        self._variant = variant
        self._namespace = namespace

    def __repr__(self) -> str:
        return f"<{self._variant.sheet.name}: use question(n), check(n) and score()>"

    def _number(self, number: int) -> int:
        return as_count(number, "The exercise's number", 1, len(self._variant.questions))

    def _values(self, number: int | None) -> dict[str, Any]:
        return {r["id"]: collect(r, self._namespace) for r in self._variant.requests(number)}

    def question(self, number: int) -> Given:
        """Show a question with its hints folded, and return a copy of its numbers and data."""
        question = self._variant.questions[self._number(number) - 1]
        _display(views.question(number, question, self._variant.student_id))
        return Given(**copy.deepcopy(question.given))

    def check(self, number: int) -> None:
        """Show feedback on the answers to one exercise. Checking costs no points."""
        if not _run.sheet:
            values = self._values(self._number(number))
            _display(views.feedback(self._variant.judge(values, number)[0], values))

    def score(self) -> None:
        """Show the points for the answers as they stand now."""
        if not _run.sheet:
            _display(views.score(self._variant.judge(self._values(None))))

    def require(self, number: int) -> None:
        """Raise AssertionError with the feedback unless an exercise is right, as nbgrader needs."""
        if _run.sheet:
            return
        [result] = self._variant.judge(self._values(self._number(number)), number)
        answers = self._variant.questions[number - 1].answers
        judged = [m for name, m in result.parts.items() if not isinstance(answers[name], Words)]
        if any(mark.status != RIGHT for mark in judged):
            raise AssertionError(result.feedback)


def start(
    name: str | os.PathLike[str],
    student_id: str | int = "",
    *,
    course_key: str = "",
    format: int = 1,
) -> Homework:
    """Open a bundled sheet, or a teacher's .py file, with the numbers for this ID.

    >>> sheet = start("sheet_01", "Student-A")
    These are the numbers for student-a. If you change the ID, run all cells again.
    >>> sheet.check(1)
    Not answered: 0 of 2 points.
    """
    require_format(format)
    if _run.sheet:
        variant = graded_variant(_run.sheet, student_id, format)
    else:
        variant = load_sheet(name).variant(student_id, course_key, trials="notebook", format=format)
    _run.format = int(variant.format)
    _run.student_id, _run.claimed_key = variant.student_id, str(course_key)[:200]
    _display(views.welcome(variant.student_id))
    return Homework(variant, sys._getframe(1).f_globals)


def prepare(sheet: Sheet, course_key: str = "") -> None:
    """For a grader: make `start` use this sheet and key, and show and check nothing from now on."""
    global _run
    _run = _Run(sheet, course_key)


def graded_variant(sheet: Sheet, student_id: str | int, format: int) -> Variant:
    """For a grader: the variant under its key, drawn once for the notebook and for itself."""
    which = normalise_id(student_id), max(format, sheet.format)
    if which not in _run.variants:
        _run.variants[which] = sheet.variant(student_id, _run.course_key, format=format)
    return _run.variants[which]


def identity(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """For a grader: the normalised ID of the run so far, and the notebook's key and format."""
    student_id = _run.student_id
    if student_id is None:
        try:
            student_id = normalise_id(namespace.get("STUDENT_ID", ""))
        except ValueError:
            student_id = ""
    return {"student_id": student_id, "course_key": _run.claimed_key, "format": _run.format}
