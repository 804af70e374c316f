"""What grading finds out: about one file, about its place in the class, and about the class."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, Self

from course.grading.layouts import Origin
from course.grading.roster import Person


@dataclass(frozen=True)
class Part:
    """One variable of an exercise. `points` is None while words wait for the teacher.

    A wrong answer that no known mistake explains has its `working`: "" if it was only typed in.
    """

    name: str
    label: str
    answer: str
    points: float | None
    maximum: float
    feedback: str = ""
    in_words: bool = False
    model_answer: str = ""
    working: str | None = None


@dataclass(frozen=True)
class Mark:
    """The result of one exercise. `overruled` holds the points that the teacher has replaced.

    `numbers` is a digest of the numbers that the question gave, or "" if that is not known.
    """

    number: int
    title: str
    points: float
    maximum: float
    status: str
    feedback: str
    mistakes: list[str]
    question: str = ""
    parts: list[Part] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    overruled: float | None = None
    numbers: str = ""

    def part(self, name: str) -> Part | None:
        return next((part for part in self.parts if part.name == name), None)

    def called(self, name: str) -> str:
        """How a marks file names one of its answers, or for "" the whole exercise."""
        return name if name and len(self.parts) > 1 else str(self.number)

    @property
    def pending(self) -> float:
        """The points on offer for answers that the teacher has still to read."""
        return float(sum(part.maximum for part in self.parts if part.points is None))


@dataclass(frozen=True)
class Marking:
    """The result of one file. It depends on the content alone, not on who handed it in.

    docs/grading-reference.md lists the statuses. `errors` maps "cell 7" to what went wrong there.
    `stopped` says that the notebook did not reach its end. `doubts` are for the teacher alone.
    `other_file` is the exercise file that the notebook opens, if another was used in its place.
    `chosen` lists the exercises that were marked, as in "1-3", unless that is all of them.
    """

    status: str
    reason: str
    homework: str = ""
    title: str = ""
    variant_id: str = ""
    other_key: bool = False
    marks: list[Mark] = field(default_factory=list)
    errors: dict[str, str] = field(default_factory=dict)
    stopped: bool = False
    doubts: list[str] = field(default_factory=list)
    exam: bool = False
    other_file: str = ""
    chosen: str = ""

    @classmethod
    def of(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        marks = [
            Mark(**mark | {"parts": [Part(**part) for part in mark.get("parts", [])]})
            for mark in fields["marks"]
        ]
        return replace(cls(**fields), marks=marks)

    def mark(self, number: int) -> Mark | None:
        return next((mark for mark in self.marks if mark.number == number), None)

    @property
    def fits(self) -> bool:
        """Whether the notebook was marked, and with the key that it was handed out with."""
        return bool(self.marks) and not self.other_key

    @property
    def score(self) -> float:
        return float(sum(mark.points for mark in self.marks))

    @property
    def max_score(self) -> float:
        return float(sum(mark.maximum for mark in self.marks))

    @property
    def pending(self) -> float:
        return sum(mark.pending for mark in self.marks)


@dataclass(frozen=True)
class Entry:
    """A handed-in file. `source` is equal for the files of one folder or zip.

    `content` is a digest of the file, or "" if that is not known.
    """

    file: str
    origin: Origin
    marking: Marking
    source: str = ""
    content: str = ""


@dataclass(frozen=True)
class Query:
    """A question about the teacher's own marks, at `exercise` as a marks file names it."""

    exercise: str
    maximum: float
    about: str
    holds: bool


@dataclass(eq=False)
class Row:
    """A row of grades.csv. `flags` say why a human should look; `notes` only inform.

    A row is `in_doubt` until the teacher has `settled` its flags. `marked` has the grader's points.
    `total`, `excused`, `penalty_set` and `comments` are the teacher's word on the whole sheet.
    """

    file: str
    origin: Origin
    marking: Marking
    student: str
    person: Person | None = None
    superseded: bool = False
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    page: str = ""
    content: str = ""
    marked: float = 0.0
    group: bool = False
    in_doubt: bool = False
    queries: list[Query] = field(default_factory=list)
    settled: list[str] = field(default_factory=list)
    penalty: float = 0.0
    penalty_set: float | None = None
    total: float | None = None
    excused: bool = False
    comments: list[str] = field(default_factory=list)

    def hold(self, why: str) -> None:
        self.flags.append(why)
        self.in_doubt = True

    @property
    def held(self) -> bool:
        """Whether the score must stay out of every import file and total."""
        return self.in_doubt or any(query.holds for query in self.queries)

    @property
    def review(self) -> list[str]:
        """Every reason for a human to look."""
        return self.flags + [query.about for query in self.queries]

    @property
    def name(self) -> str:
        return (self.person and self.person.name) or self.origin.name

    @property
    def pending(self) -> float:
        decided = self.superseded or self.excused or self.total is not None
        return 0.0 if decided else self.marking.pending

    @property
    def so_far(self) -> float:
        """The score, but for what is pending."""
        return max(self.marking.score - self.penalty, 0.0) if self.total is None else self.total

    @property
    def score(self) -> float | None:
        return None if self.superseded or self.excused or self.pending else self.so_far

    @property
    def status(self) -> str:
        if self.superseded or self.excused:
            return "superseded" if self.superseded else "excused"
        return "pending" if self.pending else self.marking.status

    @property
    def reason(self) -> str:
        settled = [f"Settled: {flag}" for flag in self.settled]
        waiting = f"So far {self.so_far:g} points; {self.pending:g} more wait to be marked."
        return " ".join(
            [self.marking.reason, *[waiting] * bool(self.pending), *self.notes, *settled]
        )

    @property
    def owner(self) -> object:
        """Equal for the rows of one student, as far as that is known."""
        if self.origin.system:
            return self.origin.system, self.origin.user
        return self.person or self


def usual_sheet(rows: list[Row]) -> Marking | None:
    """A marking of the sheet that most of the class handed in, if any sheet was recognised."""
    marked = [row.marking for row in rows if row.marking.marks and not row.superseded]
    counts = Counter(marking.homework for marking in marked)
    # Those who zip their whole folder hand in every sheet, but have worked on only some.
    worked = Counter(marking.homework for marking in marked if marking.score or marking.pending)
    choices = Counter((marking.homework, marking.chosen) for marking in marked)

    def commonness(m: Marking) -> tuple[int, int, str, int, float]:
        alike = choices[m.homework, m.chosen]
        return worked[m.homework], counts[m.homework], m.homework, alike, m.max_score

    return max(marked, key=commonness, default=None)
