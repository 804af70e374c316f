"""A table of marks from elsewhere, such as a project or an exam on paper."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from course.base.spelling import fold
from course.grading.names import id_key, read_number
from course.grading.output import as_text
from course.grading.roster import id_column_of
from course.grading.sandbox.journal import printable
from course.grading.tables import read_table

EXCUSED, PENDING = "excused", "pending"

_SCORES = ("score", "points", "mark", "grade")
_MAXIMA = ("maxscore", "outof", "maximum", "max")
_NAMES = ("homework", "sheet", "assignment")
_OUT_OF = re.compile(r"(?i)(.*?[^\s(])[\s(]*(?:/|\bout of)\s*(\d+(?:[.,]\d+)?)\s*\)?")


@dataclass(frozen=True)
class Entered:
    """One student's `result` in one column of the gradebook: points, EXCUSED or PENDING."""

    where: str
    student: str
    column: str
    result: float | str
    maximum: float


def _is_heading(cell: str) -> bool:
    known = fold(cell) in (*_SCORES, *_MAXIMA) or id_column_of([cell]) is not None
    return known or bool(_OUT_OF.fullmatch(cell))


def _position(header: list[str], headings: tuple[str, ...], where: str) -> int | None:
    found = [k for k, cell in enumerate(header) if fold(cell) in headings]
    if len(found) > 1:
        raise ValueError(f"{where} has both {header[found[0]]} and {header[found[1]]}: keep one.")
    return found[0] if found else None


def _marks_in(header: list[str], row: list[str], path: Path) -> Iterator[tuple[str, str, str]]:
    """The name, the points and the maximum of each mark in a row, as they were typed."""
    score, maximum, name = (_position(header, h, path.name) for h in (_SCORES, _MAXIMA, _NAMES))
    if score is not None and maximum is not None:
        yield (name is not None and row[name]) or path.stem, row[score], row[maximum]
        return
    for heading, cell in zip(header, row, strict=True):
        if found := _OUT_OF.fullmatch(heading):
            yield path.stem if fold(found[1]) in _SCORES else found[1], cell, found[2]


def _result(cell: str, maximum: float, where: str) -> float | str:
    if not cell:
        return PENDING
    if fold(cell) in ("ex", "excused"):
        return EXCUSED
    points = read_number(cell)
    if points is None or not 0 <= points <= maximum:
        span = f"0 to {as_text(maximum)}"
        raise ValueError(f"{where}: give points from {span}, or EX, not {printable(cell, 40)!r}.")
    if maximum >= 1000 and re.fullmatch(r"[1-9][.,]\d{3}", cell):
        raise ValueError(f"{where}: write {cell} without a mark between the thousands.")
    return points


def read_outside(path: Path) -> tuple[list[Entered], list[str]]:
    """Every mark in the table, and notes. An empty cell is a mark that is still to come."""
    table = read_table(path, _is_heading)
    for top, header in enumerate(table.rows[:30]):  # noqa: B007 (it is used below)
        who = id_column_of(header)
        if who is not None and any(_marks_in(header, header, path)):
            break
    else:
        raise ValueError(
            f"{path.name} is no table of marks. It needs a column 'student', and either a column "
            "for each mark with its maximum, such as 'project / 30', or 'score' and 'max_score'."
        )
    header = list(header)
    while not header[-1]:
        header.pop()
    needed = 1 + max(k for k, cell in enumerate(header) if _is_heading(cell))

    marks: dict[tuple[str, str], Entered] = {}
    for index, row in table.below(top, len(header), needed):
        where, student = table.where(index), printable(row[who])
        if not student:
            raise ValueError(f"{where} names no student.")
        for name, cell, out_of in _marks_in(header, row, path):
            maximum = read_number(out_of)
            if maximum is None or maximum <= 0:
                raise ValueError(f"{where}: the maximum must be above 0, not {out_of[:40]!r}.")
            mark = Entered(where, student, printable(name), _result(cell, maximum, where), maximum)
            first = marks.setdefault((id_key(student), name), mark)
            if first.result != mark.result:
                raise ValueError(f"{where} gives {student} a second mark for {name}.")
    if not marks:
        raise ValueError(f"{path.name} has no rows under its header.")
    return list(marks.values()), table.notes
