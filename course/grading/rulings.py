"""A ruling is one fact that the teacher has laid down about one place in a student's work."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from course.base.spelling import fold
from course.grading.marks_file import Line
from course.grading.names import id_key, name_key, read_number
from course.grading.output import as_text
from course.grading.records import Marking, Row, usual_sheet
from course.grading.sandbox.journal import printable

WITHDRAW = "withdraw"
_WHOLE_SHEET = ("", "all", "total")


class Fact(StrEnum):
    """What a ruling is about. One fact never changes another."""

    POINTS = "points"
    LATE = "late penalty"
    EXCUSAL = "excusal"
    APPROVAL = "approval"
    COMMENT = "comment"
    COPY = "copy that counts"


class Force(StrEnum):
    """What a ruling does to those before it, on the same place and fact."""

    REPLACES = "replaces"
    DISPUTED = "disputed"  # another file of the same run said otherwise
    REPEATS = "repeats"  # it was known already
    ERASED = "erased"  # by an earlier release, which kept one row for each place


@dataclass(frozen=True)
class Ruling:
    """`exercise` is 0 for the whole sheet, and `answer` "" for all. An empty `value` withdraws.

    `owner` has names by which the work is found again, the surest first. A ruling that is `pinned`
    stays with its file; any other goes to the student's copy that counts. `seen` is a digest of
    the answers at the time. `source` is the marks file's path from the graded folder.
    """

    student: str
    owner: list[str]
    pinned: bool
    homework: str
    exercise: int
    title: str
    answer: str
    fact: Fact
    value: str
    seen: str
    where: str
    source: str = ""
    time: str = ""
    force: Force = Force.REPLACES

    @property
    def row(self) -> str:
        """`where`, inside a sentence."""
        return self.where[:1].lower() + self.where[1:]


class Place(NamedTuple):
    """What a ruling is about, among the rows of this run."""

    row: Row
    homework: str
    exercise: int
    answer: str
    fact: Fact


def answers_seen(row: Row, exercise: int) -> str:
    """A digest of the answers to an exercise, or to all for 0. Stored rulings depend on it."""
    marks = [mark for mark in row.marking.marks if exercise in (0, mark.number)]
    text = repr([part.answer for mark in marks for part in mark.parts])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _sender(row: Row) -> list[str]:
    return [f"{row.origin.system} {row.origin.user}"] if row.origin.system else []


def _file(row: Row) -> list[str]:
    """The file under the ID that is typed in it, and then under any ID."""
    return [f"id {row.marking.variant_id} in {row.file}", f"file {row.file}"] if row.file else []


def _student(name: str) -> str:
    return f"student {id_key(name)}"


def _words(name: str) -> str:
    return f"name {' '.join(name_key(name))}"


def _points(cell: str, maximum: float, what: str) -> str:
    points = read_number(cell)
    if points is None:
        raise ValueError(f"the points must be a number, not {printable(cell, 40)!r}")
    if not 0 <= points <= round(maximum, 2):
        raise ValueError(f"{what} has 0 to {as_text(maximum)} points, not {cell}")
    return f"{points:z.10g}"


def _facts(line: Line, maximum: float, what: str, *, whole: bool, late: bool) -> dict[Fact, str]:
    """What the cells `points` and `comment` say, with numbers in one spelling."""
    word = fold(line.points)
    facts = {}
    if late and word == WITHDRAW:
        facts[Fact.LATE] = ""
    elif word == WITHDRAW:
        facts = {Fact.POINTS: "", Fact.APPROVAL: ""} | ({Fact.EXCUSAL: ""} if whole else {})
    elif word == "ok":
        facts = {} if late else {Fact.APPROVAL: "ok"}
    elif whole and word.removeprefix(WITHDRAW) in ("ex", "excused"):
        facts[Fact.EXCUSAL] = "" if word.startswith(WITHDRAW) else "EX"
    elif line.points:
        facts[Fact.LATE if late else Fact.POINTS] = _points(line.points, maximum, what)
    if line.comment:
        comment = "\n".join(line.comment.splitlines())
        facts[Fact.COMMENT] = "" if comment.lower() == WITHDRAW else comment
    return facts


def _exercise(cell: str, sheet: Marking) -> tuple[int, str]:
    """The number of the exercise that a cell names, or 0; and an answer's name, "late" or ""."""
    if fold(cell) in _WHOLE_SHEET:
        return 0, ""
    if fold(cell) == "late":
        return 0, "late"
    number = read_number(cell.lower().removeprefix("exercise").strip("_ "))
    for mark in sheet.marks:
        if number == mark.number or fold(cell) == fold(mark.title):
            only_words = len(mark.parts) == 1 and mark.parts[0].in_words
            return mark.number, mark.parts[0].name if only_words else ""
        if mark.part(cell):
            return mark.number, cell
    span = f"{sheet.marks[0].number} to {sheet.marks[-1].number}"
    raise ValueError(f"{sheet.homework} has exercises {span}, not {printable(cell, 40)!r}")


class Class:
    """The rows of a class, and how a line of a marks file or a stored ruling finds its own."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self.usual = usual_sheet(rows)
        self.sheets = {fold(row.marking.homework): row.marking for row in rows if row.marking.marks}
        self._index: dict[str, list[Row]] = defaultdict(list)
        self._of_student: dict[object, list[Row]] = defaultdict(list)
        for row in rows:
            aliases = row.person.aliases if row.person else ()
            names = [*_sender(row), *_file(row), _student(row.student)]
            names += [f"alias {alias}" for alias in aliases]
            names += [_words(row.name)] if name_key(row.name) else []
            for name in names:
                self._index[name].append(row)
            self._of_student[row.person or row.owner, row.marking.homework].append(row)

    def copies(self, row: Row) -> list[Row]:
        """The student's copies of this row's sheet."""
        return self._of_student.get((row.person or row.owner, row.marking.homework), [row])

    def _on_sheet(self, name: str, homework: str) -> list[Row]:
        """The copies of a sheet under a name in the index; failing those, what stands for one."""
        rows = self._index.get(name, [])
        found = [row for row in rows if row.marking.homework == homework]
        return found or [row for row in rows if not row.marking.marks][:1]

    def _known_as(self, who: str) -> str:
        """The name in the index for what a teacher has typed, or ""."""
        file = f"file {who.removeprefix(chr(39))}"
        names = [_student(who), file, f"alias {id_key(who)}", _words(who)]
        return next((name for name in names if name in self._index), "")

    def knows(self, name: str) -> bool:
        """Whether a student or a sheet here goes by this name."""
        return bool(self._known_as(name)) or fold(name) in self.sheets

    def _find(self, who: str, homework: str) -> tuple[Row, bool]:
        """The row that a teacher means, and whether they named it by its file."""
        if not who:
            raise ValueError("no student is named")
        name = self._known_as(who)
        if not name:
            raise ValueError(f"grades.csv has no student {printable(who, 60)!r}")
        by_file = name.startswith("file ")
        found = [row for row in self._on_sheet(name, homework) if by_file or not row.superseded]
        if not found:
            raise ValueError(f"{who} handed in no copy of {homework}")
        if len(found) > 1:
            files = " or ".join(row.file for row in found[:4])
            raise ValueError(f"{who} has {len(found)} files: put {files} in the student column")
        return found[0], by_file

    def sheet_of(self, line: Line) -> Marking | None:
        """A marking of the sheet that a line is about, if that sheet is here."""
        return self.sheets.get(fold(line.homework)) if line.homework else self.usual

    def read(self, line: Line, sheet: Marking, *, any_row_chooses: bool = False) -> list[Ruling]:
        """The rulings in a line, or a ValueError that says what is wrong with it."""
        row, by_file = self._find(line.student, sheet.homework)
        sheet = row.marking if row.marking.marks else sheet
        number, answer = _exercise(line.exercise, sheet)
        mark = sheet.mark(number)
        part = mark.part(answer) if mark else None
        if mark is None:
            facts = _facts(line, sheet.max_score, "the sheet", whole=not answer, late=bool(answer))
        else:
            what = answer or f"exercise {number}"
            facts = _facts(line, (part or mark).maximum, what, whole=False, late=False)

        pinned = by_file and len(self._on_sheet(_student(row.student), sheet.homework)) > 1
        followed = [*_sender(row), *_file(row)[:1], _student(row.student)]
        followed.append(f"alias {id_key(row.student)}")
        common = row.student, _file(row) if pinned else followed, pinned, sheet.homework
        place = number, mark.title if mark else "", answer
        seen = answers_seen(row, number)
        rulings = [Ruling(*common, *place, *fact, seen, line.where) for fact in facts.items()]

        if by_file and len(self.copies(row)) > 1:
            settles = any(map(facts.get, (Fact.POINTS, Fact.APPROVAL, Fact.EXCUSAL)))
            chooses = any_row_chooses or (settles and not (part and part.in_words))
            if chooses or (facts.get(Fact.POINTS) == "" and not number):
                file = row.file if chooses else ""
                rulings.append(Ruling(*common, 0, "", "", Fact.COPY, file, "", line.where))
        return rulings

    def place(self, ruling: Ruling) -> Place | None:
        """Where a ruling belongs today; None while its student or its file is not here."""
        for name in ruling.owner:
            if found := self._on_sheet(name, ruling.homework):
                break
        else:
            return None
        row = next((row for row in found if not row.superseded), found[0])
        if ruling.fact == Fact.COPY:
            row = self.copies(row)[0]
        elif row.superseded and not ruling.pinned:
            row = next((copy for copy in self.copies(row) if not copy.superseded), row)
        # The teacher may have put the sheet's exercises in another order.
        titled = [mark.number for mark in row.marking.marks if mark.title == ruling.title]
        number = titled[0] if len(titled) == 1 else ruling.exercise
        return Place(row, ruling.homework, number, ruling.answer, ruling.fact)

    def histories(self, journal: Iterable[Ruling]) -> dict[Place, list[Ruling]]:
        """The rulings on each place, oldest first."""
        found = defaultdict(list)
        for ruling in journal:
            if place := self.place(ruling):
                found[place].append(ruling)
        return dict(found)


def in_force(history: list[Ruling]) -> Ruling | None:
    """The last ruling that replaced those before it, unless that is a withdrawal."""
    last = next((r for r in reversed(history) if r.force == Force.REPLACES), None)
    return last if last and last.value else None


def disputed(history: list[Ruling]) -> list[Ruling]:
    """The last word of each file in a dispute that is still open."""
    words: dict[str, Ruling] = {}
    for ruling in history:
        if ruling.force == Force.REPLACES:
            words.clear()
        elif ruling.force == Force.DISPUTED:
            words[ruling.source] = ruling
    return list(words.values())
