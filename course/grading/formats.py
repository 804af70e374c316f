"""Open a graded folder, whichever release wrote it. Nothing is written here."""

import json
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from course.grading.changes import Change, Result, shown
from course.grading.grades_file import read_grades
from course.grading.layouts import Origin, origins_of
from course.grading.ledger import FORMAT, LEDGER, Ledger
from course.grading.marks_file import Line
from course.grading.moodle import read_worksheet
from course.grading.names import id_key, read_number
from course.grading.records import Entry, Marking
from course.grading.rulings import Class, Fact, Force, Ruling, answers_seen, in_force
from course.grading.scoring import choose_copies
from course.grading.tables import read_table


def open_ledger(folder: Path) -> Ledger:
    """The folder's ledger, which is empty if nothing has been graded there."""
    path = folder / LEDGER
    if not path.exists():
        return _without_ledger(folder) if (folder / "grades.csv").exists() else Ledger()
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        fields = json.loads(path.read_bytes())
        version = fields.pop("format")
        fields["entries"] = [
            Entry(**e | {"origin": Origin(**e["origin"]), "marking": Marking.of(e["marking"])})
            for e in fields["entries"]
        ]
        if version == 1:
            return _of_format_1(fields, folder)
        if version == FORMAT:
            fields["journal"] = [
                Ruling(**r | {"fact": Fact(r["fact"]), "force": Force(r["force"])})
                for r in fields["journal"]
            ]
            fields["results"] = [Result(**result) for result in fields["results"]]
            fields["changes"] = [Change(**change) for change in fields["changes"]]
            return Ledger(**fields)
    raise ValueError(
        f"{path} is damaged, or from a later release. Restore it from a backup; or grade into a "
        "new folder, with every --marks file and option that you gave before."
    )


def _from_the_tables(ledger: Ledger, folder: Path) -> None:
    """Earlier releases kept the published scores and Moodle's worksheet in their tables only."""
    with suppress(ValueError):
        for row in read_grades(folder):
            if (status := row.get("status", "")) != "superseded":
                score = shown(row["score"], status, bool(row.get("held")))
                result = Result(row["student"], row["homework"], row.get("file", ""), score)
                penalty = read_number(row.get("late_penalty", "")) or 0.0
                ledger.results.append(replace(result, penalty=penalty))
    with suppress(ValueError):
        ledger.worksheet = asdict(read_worksheet(folder / "moodle.csv"))


def _without_ledger(folder: Path) -> Ledger:
    """Release ebbb64a kept none, but its tables and stored markings hold the same."""
    ledger = Ledger()
    stored = {}
    for path in folder.glob(".markings/*.json"):
        with suppress(ValueError, KeyError, TypeError, AttributeError):
            fields = json.loads(path.read_bytes())
            fields.pop("format")
            m = Marking.of(fields)
            stored[m.homework, id_key(m.variant_id), round(m.score, 2)] = m
    rows = [row for row in read_grades(folder) if row.get("file")]
    for row, origin in zip(rows, origins_of([row["file"] for row in rows]), strict=True):
        key = row["homework"], id_key(row.get("variant_id", "")), read_number(row["score"])
        if key in stored:
            ledger.entries.append(Entry(row["file"], origin, stored[key]))
    sheets = [row["homework"] for row in rows if row["homework"]]
    ledger.homework = max(sorted(set(sheets)), key=sheets.count, default="")
    with suppress(ValueError, IndexError):
        for line in read_table(folder / "canvas.csv", "ID".__eq__).rows[2:]:
            if (grade := read_number(line[-1])) is not None:
                ledger.sent[f"canvas {line[1]}"] = [grade]
    _from_the_tables(ledger, folder)
    return ledger


def _read_again(stored: dict[str, Any], whole: Class) -> list[Ruling]:
    """A row of a marks file, which format 1 kept with the file and the answers that it met."""
    file, seen = stored.pop("file"), stored.pop("answers")
    line = Line(**stored)
    sheet = whole.sheet_of(line)
    if sheet is None:
        return []
    for student in (line.student, file):  # they may have been renamed since
        with suppress(ValueError):
            chooses = student == line.student
            rulings = whole.read(replace(line, student=student), sheet, any_row_chooses=chooses)
            return [replace(ruling, seen=seen or ruling.seen) for ruling in rulings]
    return []  # a faulty row went unnoticed while a later one hid it


def _releases(whole: Class, journal: list[Ruling]) -> list[Ruling]:
    """Points for one exercise used to release a score that was held for its key. It stays so."""
    approvals = []
    for place, history in whole.histories(journal).items():
        ruling, mark = in_force(history), place.row.marking.mark(place.exercise)
        if ruling and mark and place.fact == Fact.POINTS and place.row.marking.other_key:
            part = mark.part(place.answer)
            if ruling.seen == answers_seen(place.row, mark.number) and not (part and part.in_words):
                ruling = replace(ruling, exercise=0, title="", answer="")
                seen = answers_seen(place.row, 0)
                approvals.append(replace(ruling, fact=Fact.APPROVAL, value="ok", seen=seen))
    return approvals


def _of_format_1(fields: dict[str, Any], folder: Path) -> Ledger:
    """Release d3ebe3a kept each marks file's rows, and let only the last row on a place count."""
    files = fields.pop("rulings")
    ledger = Ledger(**fields, sources=dict.fromkeys(files, 0))
    ledger.roster = ledger.choices.pop("roster", None)
    _from_the_tables(ledger, folder)
    whole, journal = Class(ledger.rows()), ledger.journal
    last_row: dict[object, list[int]] = {}  # where in the journal its rulings are, by its place
    for source, rows in files.items():
        for stored in rows:
            rulings = [replace(ruling, source=source) for ruling in _read_again(stored, whole)]
            choose_copies(whole, rulings)
            journal += [ruling for ruling in rulings if ruling.fact == Fact.COPY]
            rulings = [ruling for ruling in rulings if ruling.fact != Fact.COPY]
            if rulings and (place := whole.place(rulings[0])):
                place = place._replace(fact=Fact.POINTS)
                for k in last_row.get(place, []):
                    journal[k] = replace(journal[k], force=Force.ERASED)
                last_row[place] = list(range(len(journal), len(journal) + len(rulings)))
                journal += rulings
    journal += _releases(whole, journal)
    return ledger
