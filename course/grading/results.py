"""The files of a graded folder, as text, and the remarks that go with them."""

import itertools
from collections import Counter
from pathlib import Path

from course.grading import pages
from course.grading.canvas import canvas_table
from course.grading.changes import Change
from course.grading.grades_file import grades_table
from course.grading.ledger import Ledger
from course.grading.marks_file import open_marks
from course.grading.moodle import Worksheet, moodle_table
from course.grading.output import Advice, Cells, csv_text, is_edited
from course.grading.records import Marking, Row, usual_sheet
from course.grading.roster import Roster
from course.grading.rulings import Class, Fact, Force, Ruling, in_force


def _hidden(whole: Class, journal: list[Ruling], entered: list[Ruling]) -> list[str]:
    """A note on each new ruling that does not show in the score, since a wider one stands."""
    histories, notes = whole.histories(journal), []
    for place, rulings in whole.histories(entered).items():
        if place.fact not in (Fact.POINTS, Fact.LATE) or in_force(rulings) is None:
            continue
        sheet = place._replace(exercise=0, answer="", fact=Fact.POINTS)
        wider = [sheet._replace(fact=Fact.EXCUSAL), sheet, sheet._replace(exercise=place.exercise)]
        for other in wider:
            if other != place and (over := in_force(histories.get(other, []))):
                notes.append(
                    f"{rulings[-1].where} is kept, but does not change the score of "
                    f"{place.row.student} until you withdraw the {other.fact} in {over.row}."
                )
                break
    return notes


def remarks(whole: Class, ledger: Ledger, entered: list[Ruling]) -> list[str]:
    """Notes on the class, and on the rulings that this run has entered."""
    rows, notes = whole.rows, []
    if count := len({(r.source, r.where) for r in entered if r.force != Force.REPEATS}):
        notes.append(f"Rows of marks entered: {count}.")
        notes.append(
            Advice("The folder keeps your marks, so a marks file need be given only once.")
        )
    notes += _hidden(whole, ledger.journal, entered)
    notes += [f"{row.student}: {query.about}" for row in rows for query in row.queries]
    if other_keys := sum(row.marking.other_key and row.held for row in rows):
        notes.append(f"Check --key: {other_keys} of the files were made with another course key.")
    reasons = Counter(row.marking.reason for row in rows if row.status == "unrecognised")
    notes += [f"Not marked ({count}): {reason}" for reason, count in reasons.most_common(3)]
    if late := sum(row.origin.late and not row.superseded for row in rows):
        percent = ledger.choices.get("late_penalty")
        cost = f"the penalty is {percent:g}%" if percent else "there is no --late-penalty"
        notes.append(Advice(f"Handed in late: {late}; {cost}."))
    return notes


def _not_given(folder: Path, ledger: Ledger) -> list[str]:
    """A note on each of the folder's own marks files that was saved after it was last given."""
    return [
        f"{path} has been edited: to enter it, give it with --marks."
        for path in sorted(folder.glob("marks*.csv"))
        if is_edited(folder, path.name)
        and ledger.sources.get(path.name) not in (0, path.stat().st_mtime_ns)
    ]


def _imports(
    rows: list[Row],
    usual: Marking,
    ledger: Ledger,
    roster: Roster | None,
    worksheet: Worksheet | None,
) -> tuple[dict[str, Cells], list[str]]:
    """The files for Canvas and Moodle. `roster` and `worksheet` are those of this very run."""
    chosen, sent = ledger.choices, ledger.sent
    title, points = chosen.get("assignment", usual.homework), chosen.get("points")
    individually = bool(chosen.get("graded_individually"))
    known = Roster.restored(ledger.roster) if ledger.roster else None
    canvas, notes = canvas_table(rows, usual, title, known, points, sent, individually)
    tables = {"canvas.csv": canvas}
    if canvas and known and known.assignments and roster is None:
        fresh = "Give a fresh export, or grades entered in Canvas since then go unseen."
        notes.append(Advice(f"The last run's --roster is used. {fresh}"))
    if worksheet:
        tables["moodle.csv"], more = moodle_table(rows, usual, worksheet, points, sent)
        notes += more
    elif any(row.origin.system == "moodle" for row in rows):
        notes.append(Advice("To get moodle.csv, give a fresh grading worksheet with --moodle."))
    if len({row.marking.homework for row in rows} - {""}) > 1:
        notes += [f"{n} has the grades for {usual.homework} only." for n in tables if tables[n]]
    return tables, notes


def texts(
    rows: list[Row],
    ledger: Ledger,
    folder: Path,
    changes: list[Change] | None,
    notes: list[str],
    roster: Roster | None,
    worksheet: Worksheet | None,
) -> dict[str, str]:
    """Each file's text by its name. This adds to `notes`, and to the grades that were sent."""
    pages.name_pages(rows)
    usual = usual_sheet(rows)
    tables = {"grades.csv": grades_table(rows, usual)}
    if usual:
        ledger.homework = usual.homework
        imports, more = _imports(rows, usual, ledger, roster, worksheet)
        tables |= imports
        notes += more
    notes += _not_given(folder, ledger)
    # A marks file that the teacher has begun to fill in is theirs, and is never written again.
    names = itertools.chain(["marks.csv"], (f"marks-{n}.csv" for n in itertools.count(2)))
    tables[next(name for name in names if not is_edited(folder, name))] = open_marks(rows)

    files = {
        "report.html": pages.class_report(rows, notes, changes, ledger.changes, ledger.journal)
    }
    files |= {name: csv_text(table) for name, table in tables.items() if table}
    if words := pages.words_page(rows):
        files["words.html"] = words
    return files | {row.page: pages.feedback_page(row) for row in rows if row.page}
