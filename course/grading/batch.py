"""Grade a class: from a folder or a zip to a folder of results.

A run adds to the folder's ledger in memory, works out every score from that, and only then
writes. So a run that is refused changes nothing, and a dry run is the same but for the last step.
"""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from course.base.spelling import fold
from course.edition.settings import Edition
from course.grading import results
from course.grading.changes import Change, compare, result_of
from course.grading.choices import MARKING, SET_BY_EDITION, Choices
from course.grading.formats import open_ledger
from course.grading.intake import Submission, open_submissions
from course.grading.journal import enter
from course.grading.ledger import Ledger, turn_at
from course.grading.marks_file import read_marks
from course.grading.moodle import read_worksheet
from course.grading.output import Advice, keep_copy, path_from, publish, some
from course.grading.records import Entry, Row, usual_sheet
from course.grading.regrading import never_on_other_numbers, require_same_exercises
from course.grading.roster import read_roster
from course.grading.rulings import Class, Fact, Force, Ruling
from course.grading.scoring import apply_rulings, choose_copies
from course.grading.store import Store, digest_of, mark_files
from course.homework.library import BUNDLED, load_sheet

Files = list[Submission]


@dataclass(frozen=True)
class Request:
    """What the teacher asks for. Without a `path`, no notebook is run.

    The `edition` settles what neither the `choices` nor the folder's earlier ones do.
    """

    path: Path | None
    out: Path
    choices: Choices = field(default_factory=Choices)
    roster: Path | None = None
    moodle: Path | None = None
    marks: Sequence[Path] = ()
    jobs: int | None = None
    dry_run: bool = False
    edition: Edition | None = None

    @property
    def own_files(self) -> list[Path]:
        tables = [path for path in (self.roster, self.moodle, *self.marks) if path]
        return [*tables, *(self.choices.exercises or ())]


@dataclass
class Graded:
    """What to tell the teacher. `changes` is None for a folder's first run."""

    folder: Path
    rows: list[Row] = field(default_factory=list)
    changes: list[Change] | None = None
    notes: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    reused: int = 0


def _open_download(request: Request, path: Path, earlier: Ledger) -> AbstractContextManager[Files]:
    """The teacher's own files are no submissions, even when a run does not name them."""
    out = request.out
    ignored = [*request.own_files, *(out / name for name in earlier.sources)]
    if out.resolve().is_relative_to(path.resolve()):
        ignored.append(out)
    return open_submissions(path, ignored)


def _take_download(request: Request, files: Files, graded: Graded, stack: ExitStack) -> Ledger:
    """The ledger with the download in it. Another sheet's files go to a folder of their own."""
    out, ledger = request.out, open_ledger(request.out)
    source = digest_of(os.fsencode((request.path or out).resolve()))

    def mark(choices: Choices) -> list[Entry]:
        settings = choices.completed(request.edition).settings
        store = Store(out / ".markings", settings, read_only=request.dry_run)
        entries, graded.reused = mark_files(files, source, settings, store, request.jobs)
        return entries

    choices = request.choices.recall(ledger.choices, out)
    fresh = mark(choices)
    if request.choices.exercises is None:
        require_same_exercises(fresh, ledger)

    usual = usual_sheet([Row(entry.file, entry.origin, entry.marking, "") for entry in fresh])
    if usual and ledger.homework not in ("", usual.homework) and not ledger.has_just(fresh):
        graded.folder = folder = out / usual.homework
        graded.notes.append(f"{out} holds another sheet's results, so these are in {folder}.")
        if not request.dry_run:
            stack.enter_context(turn_at(folder))
        ledger, first = open_ledger(folder), choices
        passed_on = set(MARKING) - set(SET_BY_EDITION if request.edition else ())
        inherited = {k: v for k, v in first.remembered(folder).items() if k in passed_on}
        choices = request.choices.recall(inherited | ledger.choices, folder)
        if choices.settings != first.settings:
            fresh = mark(choices)

    markings = [entry.marking for entry in fresh]
    if request.edition and request.choices.key is None and request.choices.sheet is None:
        graded.notes += choices.departures(request.edition)
    # The edition's other sheets are not remembered: they may change without harm to this one.
    choices = choices.completed(request.edition, {marking.homework for marking in markings})
    remembered = choices.remembered(graded.folder) | {"key": choices.settings.key}
    other_key = remembered["key"] != ledger.choices.get("key")
    # An exam's key is a secret, and so may be a key that fits nothing here.
    fitting = sum(m.fits for m in markings) > sum(m.other_key for m in markings)
    if not fitting or any(marking.exam for marking in markings):
        del remembered["key"]
    fresh, notes = never_on_other_numbers(fresh, ledger, graded.folder, other_key=other_key)
    graded.notes += notes
    ledger.choices |= remembered
    outdated = ledger.take_in(fresh)
    if kept := len(ledger.entries) - len(fresh) + len(outdated):
        graded.notes.append(
            Advice(f"Files of an earlier download, kept as they were marked: {kept}.")
        )
    if outdated:
        names = some([entry.file for entry in outdated])
        graded.notes.append(f"Passed over, since another download has replaced them: {names}.")
    return ledger


def _without_download(request: Request) -> Ledger:
    ledger, given = open_ledger(request.out), request.choices.remembered(request.out)
    if idle := [name for name in MARKING if name in given]:
        raise ValueError(f"--{idle[0].replace('_', '-')} needs the folder or zip of notebooks.")
    ledger.choices |= given
    return ledger


def _other_sheets(out: Path) -> set[str]:
    """The sheets that a marks file for the whole term may also speak of."""
    names = set(BUNDLED)
    for table in [*out.resolve().parent.glob("*/grades.csv"), *out.glob("*/grades.csv")]:
        with suppress(ValueError, OSError):
            names.add(open_ledger(table.parent).homework)
    return set(map(fold, names - {""}))


def _described(entered: list[Ruling], whole: Class) -> dict[Row, list[str]]:
    """For each row, the rulings of this run that may have changed its score."""
    described = defaultdict(list)
    for place, rulings in whole.histories(entered).items():
        for ruling in rulings:
            if ruling.force != Force.REPEATS and ruling.fact != Fact.COMMENT:
                for row in whole.copies(place.row) if ruling.fact == Fact.COPY else [place.row]:
                    described[row].append(ruling.row)
    return {row: list(dict.fromkeys(rows)) for row, rows in described.items()}


def _write(graded: Graded, ledger: Ledger, texts: dict[str, str]) -> None:
    """The ledger goes first: from it, the next run finishes what an interrupted one began."""
    folder = graded.folder
    if len(graded.changes or []) > ledger.unreported and (folder / "grades.csv").exists():
        graded.notes.append(
            f"The table before is kept as {keep_copy(folder / 'grades.csv', 'earlier')}."
        )
    ledger.unreported = len(graded.changes or [])
    ledger.save(folder)
    copies = publish(folder, texts)
    graded.notes += [f"A file that had been edited is kept as {copy}." for copy in copies]
    ledger.unreported = 0
    ledger.advised += [note for note in graded.notes if isinstance(note, Advice)]
    ledger.save(folder)


def grade_class(request: Request) -> Graded:
    """Mark what is not yet marked, enter the teacher's marks, and write all results."""
    path, out = request.path, request.out
    if path and path.resolve() == out.resolve():
        raise ValueError("The results need a folder of their own: choose another --out.")
    earlier = open_ledger(out)
    if path is None and not earlier.entries:
        raise ValueError(f"Nothing has been graded in {out}: name a folder or zip of notebooks.")
    # A fault in one of the teacher's files stops the run here, and not once for each student.
    own = [load_sheet(str(file.resolve())).name for file in request.choices.exercises or ()]
    marks = [read_marks(file) for file in request.marks]
    id_column = request.choices.id_column or earlier.choices.get("id_column")
    roster = read_roster(request.roster, id_column) if request.roster else None
    worksheet = read_worksheet(request.moodle) if request.moodle else None

    graded = Graded(out, notes=list(roster.notes if roster else []))
    with ExitStack() as stack:
        files = stack.enter_context(_open_download(request, path, earlier)) if path else []
        if path and not files and roster is None:
            raise ValueError(f"There are no files in {path}.")
        if not request.dry_run:
            stack.enter_context(turn_at(out))
        if path:
            ledger = _take_download(request, files, graded, stack)
        else:
            ledger = _without_download(request)
        folder = graded.folder
        ledger.roster = roster.stored() if roster else ledger.roster
        ledger.worksheet = asdict(worksheet) if worksheet else ledger.worksheet

        entered: list[Ruling] = []
        if marks:
            whole = Class(ledger.rows())
            choose_copies(whole, ledger.journal)
            others = _other_sheets(out) | set(map(fold, own))
            entered, notes = enter(marks, ledger.journal, whole, folder, ledger.sources, others)
            ledger.journal += entered
            graded.notes += notes
        ledger.sources |= {path_from(folder, p): p.stat().st_mtime_ns for p in request.own_files}

        whole = Class(ledger.rows())
        graded.rows = rows = whole.rows
        graded.notes += apply_rulings(whole, ledger.journal, ledger.choices.get("late_penalty", 0))
        graded.notes += results.remarks(whole, ledger, entered)
        if ledger.results:
            now = datetime.now().astimezone().isoformat(" ", "seconds")
            changes = compare(ledger.results, rows, _described(entered, whole), now)
            graded.changes = ledger.changes[len(ledger.changes) - ledger.unreported :] + changes
            ledger.changes += changes
        ledger.results = [result_of(row) for row in rows if not row.superseded]

        texts = results.texts(rows, ledger, folder, graded.changes, graded.notes, roster, worksheet)
        graded.files = [name for name in texts if "/" not in name]
        graded.notes = [note for note in graded.notes if note not in ledger.advised]
        if not request.dry_run:
            _write(graded, ledger, texts)
    return graded
