"""Moodle's offline grading worksheet: read it, match the files to its lines, and fill it in."""

import re
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, replace
from pathlib import Path

from course.base.spelling import fold
from course.grading.names import could_be, name_key, read_number
from course.grading.output import Advice, Cells, Verbatim, some
from course.grading.posting import Posting, Sent
from course.grading.records import Marking, Row
from course.grading.roster import FULL_NAMES
from course.grading.tables import read_table

_GRADE_HEADERS = {"grade", "bewertung", "note", "calificacion", "valutazione", "cijfer", "成绩"}
_GROUPS = ("group", "gruppe", "groupe", "grupo", "gruppo", "groep")
_STATUSES = ("status", "statut", "estado", "stato")
_SCALES = ("scale", "skala", "bareme", "escala", "scala", "schaal")
_COMMENTS = re.compile(r"[ck]omm?ent|feedback|评语")

_OVERRIDE = Advice(
    "moodle.csv corrects grades that Moodle has. If its preview skips them, tick the box that "
    "allows updating records that have been modified more recently."
)
_ZERO = Advice("Some versions of Moodle skip a grade of 0: look for each in its preview.")


@dataclass(frozen=True)
class Worksheet:
    """Moodle's offline grading worksheet. Its headers are translated, so the cells must tell."""

    header: list[str]
    rows: list[list[str]]
    identifier: int
    grade: int
    maximum: int | None
    notes: list[str]

    def cell(self, line: list[str], headers: Container[str]) -> str:
        """A line's cell under the first of these folded headers that there is, or ""."""
        return next((c for h, c in zip(self.header, line, strict=True) if fold(h) in headers), "")

    def name(self, line: list[str]) -> str:
        """The student's name, if the worksheet has it. Moodle puts it after the identifier."""
        k = self.identifier + 1
        guess = k < self.grade and fold(self.header[k]) not in (*_GROUPS, *_STATUSES)
        return self.cell(line, FULL_NAMES) or (line[k] if guess and "@" not in line[k] else "")

    @property
    def decimals(self) -> int:
        """The places to which Moodle has rounded the grades and the maximum."""
        columns = [self.grade] if self.maximum is None else [self.grade, self.maximum]
        found = [re.search(r"[.,](\d+)$", line[k].strip()) for line in self.rows for k in columns]
        return max((len(digits[1]) for digits in found if digits), default=0)


def _participant(cell: str) -> str:
    found = re.fullmatch(r"[^\d@]+(\d+)", cell.strip())
    return found[1] if found else ""


def _is_maximum(cells: list[str]) -> bool:
    """One positive number all the way down."""
    values = set(map(read_number, cells))
    return len(values) == 1 and (values.pop() or 0) > 0


def _grade_columns(header: list[str], columns: list[list[str]]) -> tuple[int | None, int | None]:
    """The columns of the grade and its maximum. Moodle writes them side by side."""
    names = list(map(fold, header))
    # In any language, "Last modified (grade)" is likely to repeat the header.
    echoed = {fold(word) for cell in header for word in re.findall(r"[(（](.+)[)）]", cell)}
    steady = [k for k, cells in enumerate(columns) if k and _is_maximum(cells)]
    grades = [
        *(k for k, name in enumerate(names) if name in echoed),
        *(k for k, name in enumerate(names) if name in _GRADE_HEADERS),
        *(k - 1 for k in reversed(steady)),
    ]
    maxima = [k for k, name in enumerate(names) if "maxim" in name or name == "bestwertung"]
    maxima += [k for k in steady if k - 1 in grades[:1]]
    return next(iter(grades), None), next(iter(maxima), None)


def read_worksheet(path: Path) -> Worksheet:
    """Read the file that Moodle gives under "Download grading worksheet"."""
    table = read_table(path, lambda c: fold(c) in _GRADE_HEADERS or _participant(c), trim=False)
    header = next((list(row) for row in table.rows if sum(map(bool, row)) >= 3), [])
    top = table.rows.index(header) if header else 0
    while header and not header[-1]:
        header.pop()
    below = table.below(top, len(header), 1, prose=True) if header else []
    rows = []
    for index, row in below:
        if any(map(_participant, row)):
            if table.delimiter and len(table.rows[index]) < len(header) - 1:
                raise ValueError(f"{table.where(index)} is cut short. Download it again.")
            rows.append(row)
    columns = [[row[k] for row in rows] for k in range(len(header))] if rows else []
    labelled = [k for k, cells in enumerate(columns) if all(map(_participant, cells))]
    grade, maximum = _grade_columns(header, columns)
    if not labelled or grade is None:
        lacking = "of grades" if labelled else "of identifiers such as 'Participant 123'"
        raise ValueError(
            f"{path.name} is not a Moodle grading worksheet: it has no column {lacking}. "
            "Use the file from 'Download grading worksheet' on the assignment's page."
        )
    if maximum is not None and not _is_maximum(columns[maximum]):
        raise ValueError(
            f"The column {header[maximum]!r} of {path.name} must hold one number in every row. "
            "Set the assignment's grade type to Point, and download the worksheet again."
        )
    return Worksheet(header, rows, labelled[0], grade, maximum, table.notes)


def _matches(rows: list[Row], sheet: Worksheet) -> dict[Row, tuple[list[list[str]], bool]]:
    """For each file, the lines that it is for, and whether it is a group's.

    A group's file has the group's number, which may be that of an unrelated participant too.
    """
    numbered = {_participant(line[sheet.identifier]): line for line in sheet.rows}
    groups = defaultdict(list)
    for member in sheet.rows:
        groups[fold(sheet.cell(member, _GROUPS))].append(member)
    groups.pop("", None)
    found = {}
    for row in (row for row in rows if row.origin.system == "moodle" and not row.superseded):
        name, line = row.origin.name, numbered.get(row.origin.user)
        if fold(name) in groups:
            found[row] = groups[fold(name)], True
        elif line is None:
            found[row] = [], False
        elif could_be(name, sheet.name(line)) or could_be(name, line[sheet.identifier]):
            found[row] = [line], False
        else:
            found[row] = [], True
    return found


def consult_worksheet(rows: list[Row], sheet: Worksheet) -> None:
    """Take in what only the worksheet tells: which files are a group's, and which were late."""
    for row, (lines, group) in _matches(rows, sheet).items():
        if group and lines:
            row.hold(f"This is the work of a group: {some([sheet.name(line) for line in lines])}.")
        elif group:
            row.hold(f"The worksheet has someone else under {row.origin.user}. Is it a group's?")
        if any(re.search(r"\blate\b", sheet.cell(line, _STATUSES)) for line in lines):
            row.origin = replace(row.origin, late=True)


def moodle_table(
    rows: list[Row],
    usual: Marking,
    sheet: Worksheet,
    points: float | None = None,
    sent: Sent | None = None,
) -> tuple[Cells, list[str]]:
    """The worksheet with grades scaled to its maximum, or no rows; and notes on it."""
    if any(fold(heading) in _SCALES for heading in sheet.header):
        return [], [
            "There is no moodle.csv: the assignment is graded on a scale, and Moodle would skip "
            "or misread points. Set its grade type to Point, or enter the grades by hand."
        ]
    if sheet.maximum is None and points is None:
        return [], [
            "There is no moodle.csv: the worksheet has no maximum grade, as with a scale. If the "
            "assignment is graded in points, give its maximum with --points."
        ]
    decimals = sheet.decimals
    posting = Posting("moodle", usual, {} if sent is None else sent, 0.5 * 10**-decimals)
    notes = list(sheet.notes)
    matches = _matches(rows, sheet)
    if not matches:
        notes.append("moodle.csv has no grades from the files: Moodle names them differently.")
    work: dict[str, list[Row]] = defaultdict(list)
    for row, (lines, _) in matches.items():
        for line in lines:
            work[line[sheet.identifier]].append(row)
    # A student with no file of their own, whom the teacher has marked, is found by their name.
    namesakes = defaultdict(list)
    for line in sheet.rows:
        namesakes[name_key(sheet.name(line))].append(line[sheet.identifier])
    for row in (row for row in rows if row.marking.marks and not row.file):
        if row.name and len(found := namesakes[name_key(row.name)]) == 1:
            work[found[0]] = [row]
        else:
            posting.leave_out(row.student, "the worksheet has no single line with that name")
    if lost := [row.origin.name for row, (lines, _) in matches.items() if not lines]:
        notes.append(f"The worksheet has no row for {some(lost)}. Is it this assignment's?")

    # Moodle imports any comment that has changed, even by an apostrophe that guards a formula.
    last = len(sheet.header) - 1
    comments = {k for k, h in enumerate(sheet.header) if _COMMENTS.search(fold(h))} or {last}
    table: Cells = [list(sheet.header)]
    for line in sheet.rows:
        cells: list[object] = [Verbatim(c) if k in comments else c for k, c in enumerate(line)]
        if (
            decimals < 2
        ):  # sent back, the 9 that stands for 8.5 would replace it; a blank is skipped
            cells[sheet.grade] = ""
        if own := work.get(line[sheet.identifier]):
            top = "" if sheet.maximum is None else line[sheet.maximum]
            user = _participant(line[sheet.identifier])
            maximum = read_number(top) or points or usual.max_score
            if grade := posting.grade(user, own, maximum, line[sheet.grade]):
                cells[sheet.grade] = grade.replace(".", ",") if "," in top else grade
                if read_number(line[sheet.grade]) not in (None, float(grade)):
                    notes.append(_OVERRIDE)
                if float(grade) == 0:
                    notes.append(_ZERO)
        table.append(cells)
    return table, [*dict.fromkeys(notes), *posting.notes]
