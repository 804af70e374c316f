"""Grade a class: from a folder or a zip to a folder of results."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from course.grading import gradebooks, pages
from course.grading.intake import Submission, open_submissions
from course.grading.marking import Settings
from course.grading.output import OutputFolder, csv_text
from course.grading.pool import Task, cores, mark_all
from course.grading.records import Marking, Row, usual_sheet
from course.grading.review import review
from course.grading.roster import Roster
from course.grading.store import Store
from course.homework.library import load_sheet


@dataclass(frozen=True)
class Graded:
    """The rows, remarks for the teacher, the gradebooks written, and how many files were reused."""

    rows: list[Row]
    notes: list[str]
    gradebooks: list[str]
    reused: int


def _mark_files(
    files: list[Submission], settings: Settings, store: Store, jobs: int
) -> tuple[list[Marking], int]:
    """Each file's marking, and the number of them that an earlier run had stored."""
    markings: dict[str, Marking] = {}
    digests: list[str] = []
    copies: Counter[str] = Counter()  # of the notebooks that are under way
    stored = set()

    def tasks() -> Iterator[Task]:
        for file in files:
            try:
                raw = file.read()
                digest = store.digest(raw)
            except ValueError as error:
                digest = str(error)
                markings[digest] = Marking("unreadable", str(error))
            digests.append(digest)
            if digest not in markings and (earlier := store.load(digest)):
                markings[digest] = earlier
                stored.add(digest)
            if digest in markings:
                bar.update()
                continue
            copies[digest] += 1
            if copies[digest] == 1:
                yield digest, raw

    with (
        tqdm(total=len(files), desc="Grading", unit="file") as bar,
        closing(mark_all(tasks(), settings, jobs)) as results,
    ):
        for digest, marking in results:
            store.save(digest, marking)
            markings[digest] = marking
            bar.update(copies.pop(digest))
    return [markings[digest] for digest in digests], sum(d in stored for d in digests)


def grade_class(
    path: Path,
    out: Path,
    settings: Settings,
    *,
    roster: Roster | None = None,
    worksheet: gradebooks.Worksheet | None = None,
    assignment: str | None = None,
    jobs: int | None = None,
    ignore: tuple[Path, ...] = (),
) -> Graded:
    """Mark what is not yet marked, and write all results. Files in `ignore` are the teacher's."""
    if path.resolve() == out.resolve():
        raise ValueError("The results need a folder of their own: choose another --out.")
    for file in settings.exercises:
        load_sheet(str(file.resolve()))  # a fault in it stops the run here, not once a student
    skipped = (*ignore, *settings.exercises, *([out] if _inside(out, path) else []))
    with open_submissions(path, skipped) as files:
        if not files and roster is None:
            raise ValueError(f"There are no files in {path}.")
        folder = OutputFolder(out)
        store = Store(out / ".markings", settings)
        markings, reused = _mark_files(files, settings, store, jobs or cores())
    rows = review(((f.file, f.origin, m) for f, m in zip(files, markings, strict=True)), roster)
    pages.name_pages(rows)
    usual = usual_sheet(rows)
    notes = list(roster.notes if roster else [])
    if other_keys := sum(row.marking.other_key for row in rows):
        notes.append(f"Check --key: {other_keys} of the files were made with another course key.")
    tables = {"grades.csv": gradebooks.grades_table(rows, usual)}
    if usual:
        tables["canvas.csv"], more = gradebooks.canvas_table(
            rows, usual, assignment or usual.homework
        )
        notes += more
    if usual and worksheet:
        tables["moodle.csv"], more = gradebooks.moodle_table(rows, usual, worksheet)
        notes += more
    elif usual and any(row.origin.system == "moodle" for row in rows):
        notes.append("To get a file for Moodle, add its grading worksheet with --moodle.")
    if usual and len({row.marking.homework for row in rows} - {""}) > 1:
        imports = [name for name in ("canvas.csv", "moodle.csv") if tables.get(name)]
        notes += [f"{name} has the grades for {usual.homework} only." for name in imports]
    written = [name for name, table in tables.items() if table]
    for name in written:
        folder.write(name, csv_text(tables[name]))
    for row in rows:
        if row.page:
            folder.write(row.page, pages.feedback_page(row))
    folder.write("report.html", pages.class_report(rows, notes))
    folder.finish()
    notes += [f"A file that had been edited is kept as {copy}." for copy in folder.kept]
    return Graded(rows, notes, written, reused)


def _inside(inner: Path, outer: Path) -> bool:
    return inner.resolve().is_relative_to(outer.resolve())
