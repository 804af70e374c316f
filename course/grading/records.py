"""What grading finds out: about one file, about its place in the class, and about the class."""

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from course.grading.layouts import Origin

if TYPE_CHECKING:
    from course.grading.roster import Person


@dataclass(frozen=True)
class Mark:
    """The result of one exercise."""

    number: int
    title: str
    points: float
    maximum: float
    status: str
    feedback: str
    mistakes: list[str]


@dataclass(frozen=True)
class Marking:
    """The result of one file. It depends on the content alone, not on who handed it in.

    docs/grading-reference.md lists the statuses. `errors` maps "cell 7" to what went wrong there.
    `stopped` says that the notebook did not reach its end. `doubts` are for the teacher alone.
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

    @property
    def score(self) -> float:
        return float(sum(mark.points for mark in self.marks))

    @property
    def max_score(self) -> float:
        return float(sum(mark.maximum for mark in self.marks))


@dataclass(eq=False)
class Row:
    """A row of grades.csv. `flags` say why a human should look; `notes` only inform."""

    file: str
    origin: Origin
    marking: Marking
    student: str
    person: "Person | None" = None
    superseded: bool = False
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    page: str = ""

    @property
    def name(self) -> str:
        return (self.person and self.person.name) or self.origin.name

    @property
    def status(self) -> str:
        return "superseded" if self.superseded else self.marking.status

    @property
    def reason(self) -> str:
        return " ".join([self.marking.reason, *self.notes])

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
    worked = Counter(marking.homework for marking in marked if marking.score)
    return max(
        marked, key=lambda m: (worked[m.homework], counts[m.homework], m.homework), default=None
    )
