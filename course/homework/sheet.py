"""A sheet of exercises, a student's variant of it, and the judging for notebook and grader."""

import re
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, TypeVar

import numpy as np

from course.homework.answers import NOT_ANSWERED, NOT_YET, PARTLY_RIGHT, RIGHT, Answer, Mark
from course.homework.functions import Function, Trial
from course.homework.question import Question
from course.homework.signs import miscopied
from course.homework.variants import Draw, Redraw, normalise_id, require_format
from course.homework.words import PENDING, Words

T = TypeVar("T")
Builder = Callable[[Draw], Question]

MAX_ATTEMPTS = 500


def _first_fit(make: Callable[[Draw], T], draw: Draw, exercise: str) -> T:
    for _ in range(MAX_ATTEMPTS):
        try:
            return make(draw)
        except Redraw:
            continue
    raise ValueError(
        f"The exercise {exercise} found no numbers in {MAX_ATTEMPTS} attempts. Either a "
        "draw.require never holds, or a mistake gives the same answer as the right one or as "
        "another mistake."
    )


@dataclass(frozen=True)
class Exercise:
    """A titled function from a `Draw` to a `Question`. Its `name` seeds the draw."""

    name: str
    title: str
    build: Builder

    @property
    def is_advanced(self) -> bool:
        """Whether it needs an advanced section. Its author says so as a chapter's heading does."""
        return self.title.endswith("(advanced)")

    def question(self, draw: Draw) -> Question:
        """The question for the next numbers of `draw`, unless they would hide a mistake."""
        start = copy(draw)
        with np.errstate(all="ignore"):  # A wrong method may well divide by zero.
            question = self.build(draw)
        if not isinstance(question, Question):
            raise ValueError(f"The exercise {self.name} must return a Question.")
        draw.require(all(a.separates_mistakes(draw.format) for a in question.answers.values()))
        others = cache(lambda: list(miscopied(self.build, start, question)))

        def with_other_signs(name: str) -> list[tuple[float, Answer]]:
            return [(size, q.answers[name]) for size, q in others() if name in q.answers]

        for name, answer in question.answers.items():
            answer.with_other_signs = partial(with_other_signs, name)
        return question


@dataclass(frozen=True)
class Result:
    """The judgement of one exercise; `parts` has a mark for each of its variables."""

    number: int
    name: str
    title: str
    parts: dict[str, Mark]

    @property
    def points(self) -> float:
        """The points earned."""
        return round(sum(mark.points for mark in self.parts.values()), 2)

    @property
    def maximum(self) -> float:
        """The points on offer."""
        return round(sum(mark.maximum for mark in self.parts.values()), 2)

    @property
    def status(self) -> str:
        """One of "right", "partly right", "not yet", "not answered" and "pending"."""
        statuses = {mark.status for mark in self.parts.values()}
        if PENDING in statuses:
            return PENDING
        if statuses in ({RIGHT}, {NOT_ANSWERED}):
            return statuses.pop()
        return PARTLY_RIGHT if self.points else NOT_YET

    @property
    def remarks(self) -> list[str]:
        """A line of plain text on each part that is not right. It may quote the student."""
        if self.status in (RIGHT, NOT_ANSWERED):
            return [f"{self.status.capitalize()}."]
        wrong = {name: mark for name, mark in self.parts.items() if mark.status != RIGHT}
        return [f"{name}: {m.feedback or 'Not answered.'}" for name, m in wrong.items()]

    @property
    def feedback(self) -> str:
        """The `remarks` as one paragraph."""
        return " ".join(self.remarks)

    @property
    def mistakes(self) -> tuple[str, ...]:
        """The names of the mistakes that were recognised, each once."""
        return tuple(dict.fromkeys(mark.mistake for mark in self.parts.values() if mark.mistake))

    @property
    def mistake(self) -> str | None:
        """The first of `mistakes`, if any."""
        return next(iter(self.mistakes), None)


class Sheet:
    """A homework sheet. Its `name` identifies it in notebooks and gradebooks, and seeds its draws.

    >>> from course.homework import Number
    >>> sheet = Sheet("sums", "Sums")
    >>> @sheet.exercise("Doubling")
    ... def doubling(draw):
    ...     a = draw.integer(1, 9)
    ...     return Question("Double <<a>>.", given={"a": a}, answers={"q1": Number("2a", 2 * a)})
    >>> variant = sheet.variant("student-a")
    >>> variant.judge({"q1": 2 * variant.questions[0].given["a"]})[0].status
    'right'
    """

    def __init__(self, name: str, title: str, *, format: int = 1) -> None:
        require_format(format)
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
            raise ValueError(f"Name a sheet with letters, digits, _ and - only, not {name!r}.")
        self.name = name
        self.title = title
        self.format = format
        self.exercises: list[Exercise] = []
        self.chosen: tuple[int, ...] = ()

    @property
    def numbers(self) -> list[int]:
        """The numbers of the exercises that are set: the `chosen` ones, or else all."""
        return list(self.chosen or range(1, len(self.exercises) + 1))

    def only(self, numbers: Iterable[int] | None) -> "Sheet":
        """The sheet with these exercises set, or all. They keep their numbers and their draws."""
        part = copy(self)
        chosen = tuple(sorted(set(numbers or ())))
        part.chosen = chosen if len(chosen) < len(self.exercises) else ()
        part.__dict__.pop("sample", None)
        return part

    def exercise(self, title: str) -> Callable[[Builder], Builder]:
        """A decorator that adds a function from a `Draw` to a `Question` as the next exercise."""
        if not isinstance(title, str):
            raise ValueError('Give the exercise a title: @sheet.exercise("Title").')

        def add(build: Builder) -> Builder:
            if any(exercise.name == build.__name__ for exercise in self.exercises):
                raise ValueError(f"{self.name} has two exercises called {build.__name__}.")
            self.exercises.append(Exercise(build.__name__, title, build))
            self.__dict__.pop("sample", None)
            return build

        return add

    def variant(
        self,
        student_id: str | int,
        course_key: str = "",
        *,
        trials: str = "grading",
        format: int = 1,
    ) -> "Variant":
        """This student's questions. `trials` names the set of inputs for their functions.

        `format` is that of the student's notebook. One older than the sheet means the sheet's own.
        """
        require_format(format)
        if not isinstance(course_key, str):
            raise ValueError(f"The course key must be text in quotes, not {course_key!r}.")
        return Variant(self, normalise_id(student_id), course_key, trials, max(format, self.format))

    def question(self, number: int, student_id: str | int, course_key: str = "") -> Question:
        """One question of a variant in the newest format, without drawing the others."""
        exercise = self.exercises[number - 1]
        draw = Draw(course_key, normalise_id(student_id), self.name, exercise.name)
        return _first_fit(exercise.question, draw, exercise.name)

    @cached_property
    def sample(self) -> "Variant":
        """The variant of a student who has typed no ID."""
        return self.variant("")

    @property
    def answer_names(self) -> list[str]:
        """The variables and functions that hold the answers."""
        return [name for n in self.numbers for name in self.sample.questions[n - 1].answers]

    @property
    def max_points(self) -> float:
        """The points on offer."""
        questions = (self.sample.questions[n - 1] for n in self.numbers)
        return sum(a.points for q in questions for a in q.answers.values())


class Variant:
    """One student's questions, what to collect from their notebook, and how to judge it."""

    def __init__(
        self, sheet: Sheet, student_id: str, course_key: str, trials: str, format: int
    ) -> None:
        self.sheet = sheet
        self.student_id = student_id
        self.course_key = course_key
        self.format = format
        self._trial_set = trials
        self._trials: dict[str, list[Trial]] = {}
        self.questions = [self._drawn(e.question, e.name) for e in sheet.exercises]
        names = [name for question in self.questions for name in question.answers]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"Two exercises of {sheet.name} have an answer called {repeated[0]}.")

    def _drawn(self, make: Callable[[Draw], T], exercise: str, *more: str) -> T:
        labels = self.course_key, self.student_id, self.sheet.name, exercise, *more
        return _first_fit(make, Draw(*labels, format=self.format), exercise)

    def trials(self, number: int, name: str) -> list[Trial]:
        """The calls on which the function `name` of exercise `number` is tried."""
        answer = self.questions[number - 1].answers[name]
        if isinstance(answer, Function) and name not in self._trials:
            exercise = self.sheet.exercises[number - 1].name
            self._trials[name] = self._drawn(answer.draw_trials, exercise, self._trial_set, name)
        return self._trials.get(name, [])

    def _numbers(self, number: int | None) -> list[int]:
        return [number] if number else self.sheet.numbers

    def requests(self, number: int | None = None) -> list[dict[str, Any]]:
        """What to `collect` for one exercise or all, as JSON: variables first, then calls."""
        variables: list[dict[str, Any]] = []
        calls = []
        for n in self._numbers(number):
            for name, answer in self.questions[n - 1].answers.items():
                trials = self.trials(n, name)
                words = {"words": True} if isinstance(answer, Words) else {}
                variables += [] if trials else [{"id": name, "name": name, **words}]
                for k, trial in enumerate(trials):
                    calls.append({"id": f"{name}/{k}", "name": name, "args": trial.arguments})
        return variables + calls

    def judge(self, values: Mapping[str, Any], number: int | None = None) -> list[Result]:
        """A result for one exercise or all, from the collected value of each request's id."""
        values = values if isinstance(values, Mapping) else {}
        results = []
        for n in self._numbers(number):
            parts = {}
            for name, answer in self.questions[n - 1].answers.items():
                if isinstance(answer, Function):
                    trials = self.trials(n, name)
                    outcomes = [values.get(f"{name}/{k}") for k in range(len(trials))]
                    parts[name] = answer.mark_calls(trials, outcomes)
                else:
                    parts[name] = answer.mark(values.get(name))
            exercise = self.sheet.exercises[n - 1]
            results.append(Result(n, exercise.name, exercise.title, parts))
        return results
