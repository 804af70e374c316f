"""The teacher's last word: lay the rulings in force over the grader's marks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from course.base.spelling import fold
from course.grading.output import as_text, some
from course.grading.records import Mark, Marking, Part, Query, Row
from course.grading.rulings import (
    Class,
    Fact,
    Force,
    Place,
    Ruling,
    answers_seen,
    disputed,
    in_force,
)
from course.homework.answers import NOT_ANSWERED, NOT_YET, PARTLY_RIGHT, RIGHT
from course.homework.words import PENDING


def choose_copies(whole: Class, journal: Sequence[Ruling]) -> None:
    """A file that the teacher has chosen counts, in place of the student's other copies."""
    choices = [ruling for ruling in journal if ruling.fact == Fact.COPY]
    for place, history in whole.histories(choices).items():
        choice, copies = in_force(history), whole.copies(place.row)
        chosen = next((row for row in copies if choice and row.file == choice.value), None)
        if chosen is None:
            continue
        for row in copies:
            if row.superseded != (row is not chosen):
                row.notes = [f"The teacher chose {chosen.file}."]
            row.superseded = row is not chosen
            if row.superseded:
                row.flags, row.in_doubt = [], False


def _blank(like: Marking, own: Marking) -> Marking:
    """A marking with no points, for work that the teacher marks without a notebook."""
    marks = []
    for mark in like.marks:
        parts = [Part(p.name, p.label, "", 0.0, p.maximum, in_words=p.in_words) for p in mark.parts]
        marks.append(
            Mark(mark.number, mark.title, 0.0, mark.maximum, NOT_ANSWERED, "", [], "", parts)
        )
    reason = f"{own.reason} The teacher entered the marks."
    return Marking("entered", reason, like.homework, like.title, marks=marks, exam=like.exam)


def _status(mark: Mark) -> str:
    if mark.pending:
        return PENDING
    return RIGHT if mark.points == mark.maximum else PARTLY_RIGHT if mark.points else NOT_YET


def _with_points(mark: Mark, answer: str, points: float) -> Mark:
    """The mark with the teacher's points, for one answer or for all."""
    part = mark.part(answer)
    if part:
        parts = [replace(p, points=points) if p is part else p for p in mark.parts]
        points = round(sum(p.points or 0 for p in parts), 2)
    else:
        parts = [replace(p, points=p.points or 0.0) for p in mark.parts]
    if mark.overruled is None and not (part and part.in_words):
        mark = replace(mark, overruled=mark.points)
    mark = replace(mark, points=float(points), parts=parts)
    return replace(mark, status=_status(mark))


class _Scoring:
    """The rulings on one row."""

    def __init__(self, row: Row, histories: dict[Place, list[Ruling]], sheet: Marking) -> None:
        self.row = row
        # Single answers come before their exercise, and exercises before the whole sheet.
        order = sorted(histories, key=lambda place: (not place.exercise, not place.answer))
        self.histories = {place: histories[place] for place in order}
        self.standing = {place: r for place in order if (r := in_force(histories[place]))}
        self.seen = {place: answers_seen(row, place.exercise) for place in order}
        self.sheet = row.marking if row.marking.marks else sheet
        self.settled = False

    def _put(self, mark: Mark) -> None:
        marks = [mark if old.number == mark.number else old for old in self.row.marking.marks]
        self.row.marking = replace(self.row.marking, marks=marks)

    def _maximum(self, place: Place) -> float:
        """The points on offer at a place: none, if the sheet no longer has it."""
        if not place.exercise:
            return self.sheet.max_score
        mark = self.sheet.mark(place.exercise)
        found = mark.part(place.answer) if mark and place.answer else mark
        return found.maximum if found else 0.0

    def _ask(self, place: Place, about: str, *, holds: bool) -> None:
        mark = self.sheet.mark(place.exercise)
        exercise = mark.called(place.answer) if mark else place.answer
        if not self.row.superseded:
            self.row.queries.append(Query(exercise, self._maximum(place), about, holds))

    def _is_current(self, place: Place) -> bool:
        """Whether the answers are those that the teacher saw, or has approved since."""
        approval = place._replace(fact=Fact.APPROVAL)
        places = [place, approval, approval._replace(exercise=0, answer="")]
        return any(p in self.standing and self.standing[p].seen == self.seen[p] for p in places)

    def _points(self, place: Place, ruling: Ruling) -> None:
        row, points, maximum = self.row, float(ruling.value), self._maximum(place)
        if not maximum or points > round(maximum, 2):
            about = f"The sheet no longer has room for the {ruling.value} in {ruling.row}."
            self._ask(place, f"{about} Give other points, or withdraw them.", holds=True)
            return
        mark = row.marking.mark(place.exercise)
        if mark is None:
            row.total = points
            added = as_text(row.marking.score)
            row.notes.append(f"The teacher set the score; the marks add up to {added}.")
        else:
            self._put(_with_points(mark, place.answer, points))
        part = mark.part(place.answer) if mark else None
        if not self._is_current(place):
            about = f"The answers have changed since you marked them in {ruling.row}."
            self._ask(place, f"{about} Give new points, or ok to keep these.", holds=False)
        elif mark is None:
            self.settled = True
        elif not (part and part.in_words) and not row.marking.other_key:
            self.settled = True  # under another key, the other exercises are marked wrongly

    def _comment(self, place: Place, texts: list[str]) -> None:
        if mark := self.row.marking.mark(place.exercise):
            self._put(replace(mark, comments=mark.comments + texts))
        else:
            self.row.comments += texts

    def apply(self) -> None:
        row = self.row
        facts = {place.fact for place in self.standing}
        if not row.marking.marks and facts & {Fact.POINTS, Fact.EXCUSAL}:
            row.marking = _blank(self.sheet, row.marking)
        for place, history in self.histories.items():
            ruling, rivals = self.standing.get(place), disputed(history)
            if place.fact == Fact.COMMENT:  # two markers' comments are both shown
                shown = rivals or ([ruling] if ruling else [])
                self._comment(place, [r.value for r in shown if r.value])
                continue
            if rivals:
                said = " and ".join(f"{r.value or 'none'} in {r.row}" for r in rivals)
                self._ask(
                    place, f"The marks files disagree on the {place.fact}: {said}.", holds=True
                )
            if ruling is None:
                continue
            if place.fact == Fact.POINTS:
                self._points(place, ruling)
            elif place.fact == Fact.LATE:
                row.penalty_set = float(ruling.value)
            elif place.fact == Fact.EXCUSAL:
                row.excused = self.settled = True
            elif place.fact == Fact.APPROVAL and not place.exercise:
                self.settled |= self._is_current(place)
        if self.settled:
            row.settled, row.flags, row.in_doubt = row.flags, [], False


def apply_rulings(whole: Class, journal: Sequence[Ruling], late_percent: float) -> list[str]:
    """Change the rows as the journal says, take off the late penalty, and return notes."""
    choose_copies(whole, journal)
    histories = whole.histories(journal)
    by_row: dict[Row, dict[Place, list[Ruling]]] = defaultdict(dict)
    sheets: dict[Row, Marking] = {}
    idle = [r for r in journal if r.value and whole.place(r) is None]
    for place, history in histories.items():
        sheet = whole.sheets.get(fold(place.homework))
        # A row without a notebook can stand for one sheet only.
        if sheet and sheets.setdefault(place.row, sheet) is sheet:
            by_row[place.row][place] = history
        else:
            idle += history
    for row, own in by_row.items():
        _Scoring(row, own, sheets[row]).apply()

    for row in whole.rows:
        if row.total is None and not row.superseded:
            usual = row.marking.score * late_percent / 100 if row.origin.late else 0.0
            penalty = usual if row.penalty_set is None else row.penalty_set
            row.penalty = round(min(penalty, row.marking.score), 2)

    notes = [
        f"{history[-1].where} does not count: an earlier release let a later row erase the "
        f"{place.fact}. Give that row again in a new file, or withdraw it."
        for place, history in histories.items()
        if place.fact in (Fact.POINTS, Fact.LATE, Fact.EXCUSAL)
        and all(r.force == Force.ERASED for r in history)
    ]
    if idle:
        names = some([ruling.student for ruling in idle])
        notes.append(f"Your marks for {names} are kept, but that work is not here now.")
    return notes
