"""The class list, as any spreadsheet or learning system saves it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from course.base.spelling import fold
from course.grading.layouts import Origin
from course.grading.names import id_key, name_key
from course.grading.sandbox.journal import printable
from course.grading.tables import read_table

# Headers as `_heading` leaves them. The first of these columns that a student has names their row.
_IDS = (
    *("studentid", "studentnumber", "studentno", "sid", "idnumber", "sisuserid", "variantid"),
    *("matrikelnummer", "matrikelnr", "idnummer", "studentnummer", "matricula", "matricola"),
    *("numeroetudiant", "numerodetudiant", "numerodidentification", "numerodeid", "学号"),
    *("numerodeidentificacion", "numerodeidentificacao", "codiceidentificativo", "id", "userid"),
    *("username", "login", "loginid", "sisloginid", "netid", "anmeldename", "benutzername"),
    *("nomdutilisateur", "nombredeusuario", "email"),
)
_STUDENT = ("student", "etudiant", "estudiante", "alumno", "studente", "aluno")
FULL_NAMES = (
    *("fullname", "studentname", "vollstandigername", "nomcomplet", "nombrecompleto"),
    *("nomecompleto", "student", "name", "姓名", "nom", "nombre", "nome", "naam"),
)
_FIRST_NAMES = ("firstname", "givenname", "forename", "first", "vorname", "prenom", "voornaam")
_LAST_NAMES = (
    *("lastname", "surname", "familyname", "last", "nachname", "nomdefamille", "apellidos"),
    *("apellido", "cognome", "sobrenome", "achternaam"),
)
_SECTIONS = ("section", "seccion", "abschnitt", "sezione", "secao", "sectie")
CANVAS_COLUMNS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")


def _heading(cell: str) -> str:
    """A header folded, and in English if it is an address or one of Canvas's."""
    word = fold(cell)
    if re.search(r"[(（]\d+[)）]$|@", cell):  # an assignment, or no header at all
        return word
    if re.search(r"\bSIS\b", cell):
        return "sisloginid" if re.search("login|connex|inicio|anmeld|acces", word) else "sisuserid"
    if re.search(r"(?i)\b(e-?mail\w*|mail|courriel|correo)\b", cell):
        return "email"
    return "student" if word in _STUDENT else "section" if word in _SECTIONS else word


@dataclass(frozen=True, eq=False)
class Person:
    """A row of the roster. `canvas` holds its cells by header, if it is a Canvas gradebook's."""

    id: str
    name: str
    aliases: frozenset[str]
    canvas: dict[str, str] = field(default_factory=dict)

    def owns(self, typed: str) -> bool:
        """Whether an ID is one of this student's: a number, a login or an address."""
        return id_key(typed) in self.aliases


def _only(people: Iterable[Person]) -> Person | None:
    found = set(people)
    return found.pop() if len(found) == 1 else None


class Roster:
    """The students of a class, and ways to find one. An ambiguous search finds nobody.

    `assignments` has the "Points Possible" under each header of a Canvas gradebook.
    """

    def __init__(self, people: list[Person], notes: Iterable[str] = ()) -> None:
        self.assignments: dict[str, str] = {}
        self.people = people
        self.notes = list(notes)
        self._by_id: dict[str, list[Person]] = defaultdict(list)
        self._by_name: dict[object, list[Person]] = defaultdict(list)
        self._by_canvas_id = {person.canvas["ID"]: person for person in people if person.canvas}
        for person in people:
            for alias in person.aliases:
                self._by_id[alias].append(person)
            if words := person.name.split():
                # Canvas joins the words with the surname first, and a surname may have several.
                joined = [fold("".join(words[k:] + words[:k])) for k in range(len(words))]
                for key in (name_key(person.name), *joined):
                    self._by_name[key].append(person)

    def stored(self) -> dict[str, Any]:
        """Plain data, from which `restored` makes the roster again."""
        people = [[p.id, p.name, sorted(p.aliases), p.canvas] for p in self.people]
        return {"people": people, "assignments": self.assignments}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        people = [Person(i, name, frozenset(ids), own) for i, name, ids, own in stored["people"]]
        roster = cls(people)
        roster.assignments = stored["assignments"]
        return roster

    def with_id(self, typed: str) -> Person | None:
        """The student whose ID this is."""
        return _only(self._by_id.get(id_key(typed), ()))

    def _named(self, name: str) -> Person | None:
        return _only(self._by_name.get(name_key(name)) or self._by_name.get(fold(name), ()))

    def sender(self, file: str, origin: Origin) -> Person | None:
        """Who handed a file in, going by its name and not by anything typed in it."""
        if origin.system == "canvas" and self._by_canvas_id:
            return self._by_canvas_id.get(origin.user)
        if origin.system in ("canvas", "moodle"):
            return self._named(origin.name) or self.with_id(origin.name)
        if origin.system == "anonymous":
            return None
        if origin.user and (person := self.with_id(origin.user)):
            return person
        for part in re.sub(r"\.\w{2,5}$", "", file).split("/"):
            part = re.sub(r"(?i)(sheet|homework|hw)[ _-]?\d+|_attempt_.*|\(\d+\)", "", part)
            words = re.split(r"[_ ]+", part)
            spans = [words[i : i + n] for n in (1, 2, 3) for i in range(len(words))]
            found = [self.with_id("_".join(s)) or self._named(" ".join(s)) for s in spans]
            if person := _only(filter(None, found)):
                return person
        return None


def _find_header(rows: list[list[str]], name: str, id_column: str | None) -> int | None:
    """The header's index, or None for a bare list of IDs. A title may stand above it."""
    wanted = {_heading(id_column)} if id_column else {*_IDS, "student"}
    known = {*wanted, *FULL_NAMES, *_FIRST_NAMES, *_LAST_NAMES}
    headers = [(k, set(map(_heading, row))) for k, row in enumerate(rows[:30])]
    if candidates := [(-len(cells & known), k) for k, cells in headers if cells & wanted]:
        return min(candidates)[1]
    filled = [list(filter(None, row)) for row in rows if any(row)]
    if not filled:
        raise ValueError(f"The roster {name} is empty.")
    if not id_column and max(map(len, filled)) == 1 and fold(filled[0][0]) not in known:
        return None
    shown = printable(", ".join(filled[0]))
    what = f"called {id_column!r}" if id_column else "of student IDs that can be recognised"
    raise ValueError(
        f"The roster {name} has no column {what}; its first row is: {shown}. "
        "Head that column 'Student ID', or name it with --id-column."
    )


def _is_canvas(header: Iterable[str]) -> bool:
    found = set(header)
    named = "student" in found or {"lastname", "firstname"} <= found
    return named and "id" in found and bool(found & {"section", "sisuserid", "sisloginid"})


def _is_assignment(title: str, header: list[str], index: int) -> bool:
    own = ("student", "lastname", "firstname", *map(fold, CANVAS_COLUMNS))
    return bool(title) and _is_canvas(header) and header[index] not in own


def id_column_of(header: list[str]) -> int | None:
    """The column that names the students, in a table other than the roster."""
    headings = list(map(_heading, header))
    order = [*_IDS, "student"] if _is_canvas(headings) else ["student", *_IDS]
    return next((headings.index(word) for word in order if word in headings), None)


def _person(cells: dict[str, str], id_column: str | None, grades: dict[str, str]) -> Person | None:
    def values(headers: Iterable[str]) -> list[str]:
        return [cells[header] for header in headers if cells.get(header)]

    full, first, last = (values(h)[:1] for h in (FULL_NAMES, _FIRST_NAMES, _LAST_NAMES))
    if last and full and not first and last[0] not in full[0]:  # "Nombre" beside "Apellidos"
        first = full
    name = " ".join(first + (last or full) if first else full or last)
    canvas = {}
    if _is_canvas(cells):
        canvas = {column: cells[fold(column)] for column in CANVAS_COLUMNS if fold(column) in cells}
        canvas = grades | {"Student": ", ".join(last + first)} | canvas
        canvas["ID"] = re.sub(r"[.,]0+$", "", canvas["ID"])
        if not canvas["ID"] or canvas["Student"] == "Student, Test":  # Canvas's dummy
            return None
    if id_column:
        ids = values([_heading(id_column)])
    else:
        ids = values(_IDS) + [address.partition("@")[0] for address in values(["email"])]
        ids = ids or values(["student"])
    if not fold("".join(ids) + name):  # a ruled line, say
        return None
    shown = re.sub(r"""^(?:'|=")?(\d+)(?:[.,]0+)?"?$""", r"\1", ids[0] if ids else name)
    return Person(shown, name, frozenset(map(id_key, ids)), canvas)


def read_roster(path: Path, id_column: str | None = None) -> Roster:
    """Read a CSV file or a workbook with a column of IDs, and perhaps names and addresses."""
    known = {*_IDS, *FULL_NAMES, *_FIRST_NAMES, *_LAST_NAMES, _heading(id_column or "id")}
    table = read_table(path, lambda cell: _heading(cell) in known)
    top = _find_header(table.rows, path.name, id_column)
    header = [] if top is None else list(map(_heading, table.rows[top]))
    people: dict[tuple[str, str], Person] = {}
    notes = list(table.notes)
    titles = [] if top is None else table.rows[top]
    columns = {title: k for k, title in enumerate(titles) if _is_assignment(title, header, k)}
    possible = dict.fromkeys(columns, "")
    if top is None:
        rows = [(index, row) for index, row in enumerate(table.rows) if any(row)]
    else:
        needed = [k for k, heading in enumerate(header) if heading in known or titles[k] in columns]
        rows = list(table.below(top, len(header), 1 + max(needed)))
    for index, row in rows:
        row = [printable(" ".join(cell.split())) for cell in row]
        cells = dict(reversed(list(zip(header, row, strict=False))))  # the first of a header counts
        grades = {title: row[k] for title, k in columns.items()}
        person = _person(cells if header else {"id": "".join(row)}, id_column, grades)
        if person is None:
            if not people:  # Canvas's own rows, of which "Points Possible" is the last
                possible |= {title: cell for title, cell in grades.items() if cell}
            continue
        if re.fullmatch(r"\d[.,]\d+E\+\d+", person.id, re.IGNORECASE):
            raise ValueError(
                f"{table.where(index)} has the ID {person.id}: the spreadsheet "
                "has rounded it. Format the column as text and save it again."
            )
        if not person.aliases:
            notes.append(f"{table.where(index)}, {person.name}, has no ID.")
        people.setdefault((id_key(person.id), fold(person.name)), person)
    if not people:
        raise ValueError(f"The roster {path.name} lists no students.")
    twice = [key for key, count in Counter(key for key, _ in people).items() if count > 1]
    if twice:
        raise ValueError(f"The roster {path.name} gives the ID {twice[0]} to two students.")
    roster = Roster(list(people.values()), notes)
    roster.assignments = possible
    return roster
