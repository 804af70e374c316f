"""What a run changed: whose score, from what, to what, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from course.grading.names import id_key
from course.grading.output import as_text
from course.grading.records import Row


@dataclass(frozen=True)
class Result:
    """A score as a run published it, with what it rested on. What is not known is None or ""."""

    student: str
    homework: str
    file: str
    shown: str
    content: str = ""
    marked: float | None = None  # the grader's points, before any ruling
    penalty: float = 0.0
    maximum: float | None = None


@dataclass(frozen=True)
class Change:
    student: str
    homework: str
    before: str
    after: str
    why: str
    time: str


def shown(score: str, status: str, held: bool) -> str:
    """A score in a word or two.

    >>> shown("0", "missing", False), shown("", "pending", False), shown("7.5", "ok", True)
    ('0 (missing)', 'pending', '7.5 (held)')
    """
    if held:
        return f"{score or status} (held)"
    return f"{score} (missing)" if status == "missing" else score or status


def result_of(row: Row) -> Result:
    text = shown(as_text(row.score), row.status, row.held)
    if row.pending:
        text = f"{text}, {as_text(row.so_far)} so far"
    homework, maximum = row.marking.homework, row.marking.max_score if row.marking.marks else None
    basis = row.content, row.marked, row.penalty, maximum
    return Result(row.student, homework, row.file, text, *basis)


def _is_rescaled(old: Result, new: Result) -> bool:
    return None not in (old.maximum, new.maximum) and old.maximum != new.maximum


def _why(old: Result | None, new: Result, row: Row, rulings: list[str]) -> str:
    reasons = list(rulings)
    if old is None or not old.file:
        reasons += [f"handed in {new.file}"] if new.file else []
    elif not new.file:
        reasons.append(f"{old.file} is no longer among the files")
    elif old.file != new.file:
        reasons.append(f"{new.file} counts in place of {old.file}")
    elif old.content not in ("", new.content):
        reasons.append(f"{new.file} has changed")
    elif _is_rescaled(old, new):
        reasons.append("run again with other exercises or points")
    elif old.marked not in (None, new.marked):
        reasons.append("run again with another key, exercise file, limit or release")
    if new.penalty != (old.penalty if old else 0):
        reasons.append(f"{as_text(new.penalty) if new.penalty else 'nothing'} off for being late")
    if row.held and not rulings:
        reasons.append(" ".join(row.review))
    return "; ".join(reasons) or "the roster, the other files or the release have changed"


def compare(
    before: Sequence[Result], rows: list[Row], rulings: Mapping[Row, list[str]], time: str
) -> list[Change]:
    """The scores that differ from `before`. `rulings` describes what this run entered for a row."""
    after = {row: result_of(row) for row in rows if not row.superseded}
    left, pairs = list(before), {}
    # A new roster renames a student and a new attempt renames their file, so either may match.
    for key in (
        lambda r: (id_key(r.student), r.file),
        lambda r: r.file or r,
        lambda r: (id_key(r.student), r.homework),
        lambda r: id_key(r.student),
    ):
        unmatched = {key(old): old for old in left}
        for row, new in after.items():
            if row not in pairs and (old := unmatched.pop(key(new), None)):
                pairs[row] = old
                left.remove(old)

    changes = []
    for row, new in after.items():
        old = pairs.get(row)
        was, now = old.shown if old else "nothing", new.shown
        if old and _is_rescaled(old, new):
            was, now = (f"{result.shown} of {as_text(result.maximum)}" for result in (old, new))
        if was in (now, now.partition(",")[0]):  # earlier releases' "pending"
            continue
        if old or row.status != "missing":
            why = _why(old, new, row, rulings.get(row, []))
            changes.append(Change(new.student, new.homework, was, now, why, time))
    for old in left:
        why = f"{old.file} no longer counts" if old.file else "no longer on the roster"
        changes.append(Change(old.student, old.homework, old.shown, "nothing", why, time))
    return changes
