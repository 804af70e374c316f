"""`arma-course grade`: a whole class in one command."""

import math
from collections import Counter
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from course.cli.grading_options import FILE, exercises_option, limit_options
from course.edition.settings import Edition, edition_around, read_edition
from course.grading.batch import Graded, Request, grade_class
from course.grading.changes import result_of
from course.grading.choices import Choices
from course.grading.formats import open_ledger
from course.homework.choosing import split_choice, with_choice
from course.homework.library import BUNDLED, load_sheet

_WRITTEN = {
    "grades.csv": "a row for each submission",
    "canvas.csv": "to import into Canvas's gradebook",
    "moodle.csv": "to upload as Moodle's grading worksheet",
    "marks": "what waits for you: fill it in, and give it with --marks",
    "words.html": "the answers in words, side by side",
    "feedback": "a page for each student",
}


def _list_files(graded: Graded) -> None:
    out, flagged = graded.folder, sum(bool(row.review) for row in graded.rows)
    purposes = _WRITTEN | {"report.html": f"start here; submissions that need a look: {flagged}"}
    for name in [*graded.files, "feedback"]:
        purpose = purposes.get(name, _WRITTEN["marks"])
        click.echo(f"  {out / name!s:<{len(str(out)) + 13}} {purpose}")


def _summarise(graded: Graded, dry_run: bool) -> None:
    statuses = Counter("held" if row.held else row.status for row in graded.rows)
    click.echo(", ".join(f"{count} {status}" for status, count in statuses.most_common()) + ".")
    if graded.reused:
        click.echo(f"Unchanged since an earlier run, and not run again: {graded.reused}.")
    if graded.changes is not None:
        click.echo(
            f"Scores changed: {len(graded.changes)}." if graded.changes else "No score changed."
        )
    for change in graded.changes or []:
        click.echo(f"  {change.student}: {change.before} -> {change.after} ({change.why})")
    if dry_run and graded.changes is None:
        for row in (row for row in graded.rows if not row.superseded):
            click.echo(f"  {row.student}: {result_of(row).shown}")
    if not dry_run:
        _list_files(graded)
    for note in graded.notes:
        click.echo(note)
    if dry_run:
        click.echo("This was a dry run: nothing was written.")


def _own_files(choices: Choices, out: Path, edition: Edition | None) -> dict[str, Path]:
    """The teacher's exercise files that this run knows of, by the names of their sheets."""
    known = choices.recall(open_ledger(out).choices, out).completed(edition)
    return {load_sheet(file).name: file for file in known.exercises or ()}


def _with_sheets(
    choices: Choices, texts: tuple[str, ...], out: Path, edition: Edition | None
) -> Choices:
    """A teacher's own sheet goes by its name, or by its file, which then needs no --exercises."""
    files = {path.resolve(): path for path in choices.exercises or ()}
    sheets = []
    for source, choice in map(split_choice, texts):
        if source.endswith(".py"):
            files[Path(source).resolve()] = Path(source)
        elif source not in BUNDLED:
            source = str(_own_files(choices, out, edition).get(source, source))
        sheet = load_sheet(source if choice is None else f"{source}:{choice}")
        sheets.append(with_choice(sheet.name, sheet))
    return replace(choices, exercises=tuple(files.values()) or None, sheet=sheets)


@click.command()
@click.argument("path", required=False, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--out",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the results. It remembers your marks and options.",
)
@click.option("--key", help="The course key that the sheet was made with.")
@exercises_option
@click.option(
    "--sheet",
    "sheets",
    metavar="NAME:1-3",
    multiple=True,
    help="The exercises that were set.  [default: those that the notebooks name]",
)
@click.option(
    "--from",
    "source",
    metavar="EDITION",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Your edition, for a new folder's --key, --exercises and --sheet.  "
    "[default: the one you are in]",
)
@click.option("--roster", type=FILE, help="The class list, as CSV or a workbook.")
@click.option("--id-column", metavar="HEADER", help="The roster's column of student IDs.")
@click.option("--moodle", type=FILE, help="Moodle's grading worksheet, to be filled in.")
@click.option("--assignment", metavar="TITLE", help="Its title in Canvas.  [default: sheet's name]")
@click.option(
    "--points",
    type=click.FloatRange(0, 1e6, min_open=True),
    metavar="N",
    help="Its points in Canvas.  [default: the roster's, or the sheet's]",
)
@click.option(
    "--graded-individually/--graded-together",
    default=None,
    help="Whether the members of a Canvas group have grades of their own.  [default: together]",
)
@click.option("--marks", type=FILE, multiple=True, help="Your own points and comments.")
@click.option(
    "--late-penalty",
    type=click.FloatRange(0, 100),
    metavar="PERCENT",
    help="The share of its score that late work loses.",
)
@click.option(
    "--due",
    type=click.DateTime(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M"]),
    metavar='"YYYY-MM-DD HH:MM"',
    help="The last minute in which an attempt from Blackboard is on time.",
)
@limit_options()
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Cores to use.  [default: all]")
@click.option("--dry-run", is_flag=True, help="Say what would change, and write nothing.")
def grade(
    path: Path | None,
    out: Path,
    exercises: tuple[Path, ...],
    sheets: tuple[str, ...],
    source: Path | None,
    roster: Path | None,
    moodle: Path | None,
    marks: tuple[Path, ...],
    due: datetime | None,
    jobs: int | None,
    dry_run: bool,
    **options: Any,
) -> None:
    """Grade a folder or zip of notebooks, plain or from Canvas, Moodle or Blackboard.

    Without PATH no notebook is run: that enters --marks in a folder that has been graded.
    """
    last_second = int(f"{due:%Y%m%d%H%M}59") if due else None
    choices = Choices(exercises=exercises or None, due=last_second, **options)
    source = source or edition_around(Path.cwd())
    edition = read_edition(source) if source and path else None
    if sheets:
        choices = _with_sheets(choices, sheets, out, edition)
    if choices.id_column and not roster:
        raise click.UsageError("--id-column needs --roster.")
    if math.isnan((choices.points or 0) + (choices.late_penalty or 0)):
        raise click.UsageError("--points and --late-penalty must be numbers.")
    request = Request(path, out, choices, roster, moodle, marks, jobs, dry_run, edition)
    try:
        graded = grade_class(request)
    except KeyboardInterrupt:
        click.echo("Interrupted. Run the same command again to go on from here.", err=True)
        raise SystemExit(130) from None
    _summarise(graded, dry_run)
