"""Join graded folders, and tables of marks from elsewhere, into the gradebook of a term."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path

from course.grading.formats import open_ledger
from course.grading.grades_file import read_grades
from course.grading.names import id_key, read_number
from course.grading.output import Cells, as_text, csv_text, keep_copy, some, write_whole
from course.grading.outside import EXCUSED, PENDING, read_outside
from course.grading.roster import Roster
from course.grading.tables import read_table
from course.grading.totals import Group, best_total

HELD = "held"
_OWN_COLUMNS = ("total", "max_total", "percent", "dropped")


@dataclass(eq=False)
class Column:
    """A sheet, an exam or a mark from elsewhere. A result is points, or a word that says why not.

    `listed` has the students that its tables know of, with or without work.
    """

    name: str
    maximum: float
    is_homework: bool
    results: dict[str, list[float | str]] = field(default_factory=lambda: defaultdict(list))
    listed: set[str] = field(default_factory=set)

    def result(self, student: str) -> float | str:
        """Nothing handed in is 0. Two results that differ need the teacher."""
        found = set(self.results.get(student, ())) or {0.0}
        return found.pop() if len(found) == 1 else HELD


def _folders(paths: Sequence[Path]) -> list[Path]:
    """Each graded folder once: those given, and those in them."""
    folders = []
    for path in paths:
        found = [table.parent for table in sorted(path.glob("*/grades.csv"))]
        found = [path] * (path / "grades.csv").is_file() + found
        if not found:
            raise ValueError(f"{path} is not a graded folder: it has no grades.csv.")
        folders += found
    return list({folder.resolve(): folder for folder in folders}.values())


def _number(row: dict[str, str], column: str, folder: Path) -> float:
    number = read_number(row[column])
    if number is None or number < 0:
        table = folder / "grades.csv"
        raise ValueError(f"{table} has the {column} {row[column]!r} for {row['student']}.")
    return number


def _result(row: dict[str, str], folder: Path) -> float | str:
    if row.get("held"):
        return HELD
    if row.get("status") in (EXCUSED, PENDING) and not row["score"]:
        return row["status"]
    return _number(row, "score", folder)


class _Term:
    """The columns in the order in which they were read, and each student's ID and name."""

    def __init__(self) -> None:
        self.columns: dict[str, Column] = {}
        self.students: dict[str, tuple[str, str]] = {}
        self.rosters: list[Roster] = []
        self.notes: list[str] = []

    def _student(self, student: str, name: str) -> str:
        key = id_key(student)
        shown, known = self.students.get(key, (student, ""))
        self.students[key] = shown, known or name
        return key

    def _column(self, name: str, maximum: float, is_homework: bool) -> Column:
        if name in ("student", "name", *_OWN_COLUMNS):
            raise ValueError(f"The gradebook has a column {name!r} of its own: rename that mark.")
        column = self.columns.setdefault(name, Column(name, maximum, is_homework))
        if maximum != column.maximum or not maximum:
            both = f"{as_text(column.maximum)} and of {as_text(maximum)}"
            raise ValueError(f"{name} has been marked out of {both}. It needs one maximum.")
        return column

    def add_folder(self, folder: Path) -> None:
        ledger = open_ledger(folder)
        rows = [row for row in read_grades(folder) if row.get("status") != "superseded"]
        if ledger.unreported or len(rows) < len(ledger.results):
            raise ValueError(
                f"{folder / 'grades.csv'} is out of date, or has lost rows. Write it again with: "
                f"arma-course grade --out {folder}"
            )
        self.rosters += [Roster.restored(ledger.roster)] if ledger.roster else []
        exams = {entry.marking.homework for entry in ledger.entries if entry.marking.exam}
        unmarked = ("missing", "unreadable", "unrecognised", "failed")
        marked = [
            row
            for row in rows
            if row.get("status") not in unmarked or read_number(row["score"]) or row.get("held")
        ]
        counts = Counter(row["homework"] for row in marked if read_number(row["score"]) != 0)
        counts = counts or Counter(row["homework"] for row in marked)
        # A stray copy of another sheet makes no column.
        sheets = {name for name, n in counts.items() if name and 2 * n >= max(counts.values())}
        listed = {self._student(row["student"], row.get("name", "")) for row in rows}
        counted = set()
        for row in (row for row in marked if row["homework"] in sheets):
            name, key = row["homework"], id_key(row["student"])
            column = self._column(name, _number(row, "max_score", folder), name not in exams)
            column.results[key].append(_result(row, folder))
            column.listed |= listed
            counted.add(key)
        others = [row for row in rows if id_key(row["student"]) not in counted]
        if unread := [row["student"] for row in others if row.get("status") != "missing"]:
            names = some(unread)
            self.notes.append(f"In {folder}, these handed in a file that does not count: {names}.")

    def add_table(self, path: Path) -> None:
        """Any ID that a folder's roster has for a student will do."""
        marks, notes = read_outside(path)
        self.notes += notes
        for mark in marks:
            student = mark.student
            if id_key(student) not in self.students and self.rosters:
                person = next(filter(None, (r.with_id(student) for r in self.rosters)), None)
                if person is None:
                    raise ValueError(f"{mark.where}: no roster has the student {student!r}.")
                student = person.id
            key, column = self._student(student, ""), self._column(mark.column, mark.maximum, False)
            column.results[key].append(mark.result)
            column.listed.add(key)


def _groups(
    columns: list[Column], weights: Mapping[str, float], drops: Mapping[str, int]
) -> list[Group]:
    """Each weight with the columns that share it. A column that none names has a weight of 1."""
    if unknown := drops.keys() - weights.keys():
        raise ValueError(f"--drop-lowest names {min(unknown)!r}, which is the name of no --weight.")
    left = [column.name for column in columns]
    kept = frozenset(column.name for column in columns if not column.is_homework)
    if not weights:
        return [Group(left, 1, by_points=True, kept=kept)]
    groups = []
    for pattern in sorted(weights, key=lambda pattern: pattern not in left):
        names = [name for name in left if name == pattern or fnmatchcase(name, pattern)]
        if not names:
            known = ", ".join(column.name for column in columns)
            raise ValueError(f"The weight for {pattern!r} fits no sheet of its own among {known}.")
        group = Group(names, weights[pattern], kept=kept)
        if pattern in drops:
            group = replace(group, drops=drops[pattern], kept=frozenset())
        groups.append(group)
        left = [name for name in left if name not in names]
    groups += [Group([name], 1, kept=kept) for name in left if name in kept]
    if sheets := [name for name in left if name not in kept]:
        groups.append(Group(sheets))
    if all(group.weight == 0 for group in groups):
        raise ValueError("At least one weight must be more than 0.")
    return groups


def _require_room(groups: list[Group], drop: int) -> None:
    for group in groups:
        if group.drops and group.drops >= len(group.names):
            names = ", ".join(group.names)
            raise ValueError(f"Cannot drop {group.drops} of {names}: one of them must stay.")
    sheets = sum(len(set(group.names) - group.kept) for group in groups if group.weight != 0)
    if drop and drop >= sheets:
        raise ValueError(f"Cannot drop {drop} of {sheets} sheets. An exam is never dropped.")


def _totals(scores: dict[str, tuple[float, float]], groups: list[Group], drop: int) -> list[object]:
    """The cells of `_OWN_COLUMNS`."""
    best = best_total(scores, groups, drop)
    if best is None:
        return [None] * 4
    percent, dropped = best
    total, maximum = percent, 100.0
    if groups[0].by_points:
        kept = [score for name, score in scores.items() if name not in dropped]
        total, maximum = sum(points for points, _ in kept), sum(top for _, top in kept)
    return [total, maximum, percent, " ".join(dropped)]


def term_table(
    paths: Sequence[Path], weights: Mapping[str, float], drop: int, drops: Mapping[str, int]
) -> tuple[Cells, list[str]]:
    """A row for each student, and notes. Nobody has a total while one of their marks is open.

    `drop` is the number of drops for the term, and `drops` has those of single weights.
    """
    paths = [path.parent if path.name == "grades.csv" else path for path in paths]
    term = _Term()
    for folder in _folders([path for path in paths if path.is_dir()]):
        term.add_folder(folder)
    for path in (path for path in paths if not path.is_dir()):
        term.add_table(path)
    columns, notes = list(term.columns.values()), term.notes
    if not columns:
        raise ValueError("Nothing has been marked in these folders.")
    for column in columns:
        if odd := [who for key, (who, _) in term.students.items() if key not in column.listed]:
            notes.append(
                f"Not listed for {column.name}, and given 0 there: {some(odd)}. If two IDs are one "
                "student's, grade each sheet with the same --roster."
            )

    groups = _groups(columns, weights, drops)
    _require_room(groups, drop)
    sizes = [len(group.names) if group.weight is None else group.weight for group in groups]
    for group, size in zip(groups, sizes, strict=True) if weights else ():
        notes.append(f"{as_text(100 * size / sum(sizes))}% of the total: {', '.join(group.names)}.")
    if drop and all(len(set(g.names) - g.kept) < 2 or g.drops is not None for g in groups):
        notes.append('Nothing can be dropped until two sheets share a weight, as in "sheet_*=40".')

    table: Cells = [["student", "name", *term.columns, *_OWN_COLUMNS]]
    waiting = []
    for key, (student, name) in sorted(term.students.items(), key=lambda s: s[1][0].casefold()):
        results = {column: column.result(key) for column in columns}
        scores = {c.name: (r, c.maximum) for c, r in results.items() if not isinstance(r, str)}
        unsettled = [column.name for column, r in results.items() if r in (PENDING, HELD)]
        if unsettled:
            waiting.append(f"{student} ({', '.join(unsettled)})")
        totals = [None] * 4 if unsettled else _totals(scores, groups, drop)
        table.append([student, name, *results.values(), *totals])
    if waiting:
        notes.append(
            f"No total yet for {some(waiting)}: a mark is pending or held, or they have two. "
            "Settle it with --marks in that sheet's folder, or in your own table."
        )
    return table, notes


def write_term(table: Cells, out: Path) -> list[str]:
    """Write the table, and return notes. An earlier gradebook is kept; no other file is touched."""
    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise ValueError(f"The gradebook is CSV, which spreadsheets open: call it {out.stem}.csv.")
    content, notes = csv_text(table).encode(), []
    if out.exists() and out.read_bytes() not in (content, b""):
        top = read_table(out, _OWN_COLUMNS.__contains__).rows[:30]
        if not any(set(_OWN_COLUMNS) <= set(row) for row in top):
            raise ValueError(f"{out} exists and is not a gradebook. Choose another --out.")
        notes.append(f"The earlier gradebook is kept as {keep_copy(out, 'earlier')}.")
    write_whole(out, content)
    return notes
