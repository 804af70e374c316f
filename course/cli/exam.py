"""`arma-course exam`: a sealed paper for each student."""

import re
from pathlib import Path

import click

from course.cli.grading_options import FILE
from course.edition.settings import edition_around, key_in
from course.grading.exam import Exam, choose
from course.grading.papers import write_exam
from course.grading.roster import read_roster
from course.homework.library import BUNDLED

_SAFE_KEY_LENGTH = 16


@click.command()
@click.argument("sheets", metavar="SHEET...", nargs=-1, required=True)
@click.option("--roster", required=True, type=FILE, help="The class list, as CSV or a workbook.")
@click.option("--id-column", metavar="HEADER", help="The roster's column of student IDs.")
@click.option("--key", required=True, help="A long secret. Not the homework's key, which is known.")
@click.option(
    "--out",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for papers/ and keys/.",
)
@click.option("--name", help="Its column in the gradebook.  [default: the name of DIR]")
@click.option("--title", help="The heading of the papers.  [default: from its name]")
def exam(
    sheets: tuple[str, ...],
    roster: Path,
    id_column: str | None,
    key: str,
    out: Path,
    name: str | None,
    title: str | None,
) -> None:
    """Write each student a paper with their own numbers, and you a key to each.

    A SHEET is sheet_03 or your own quiz.py, whole or in part: sheet_03:1,4-6.
    """
    if not key.strip():
        raise ValueError("An exam needs a --key that the students cannot guess.")
    if (edition := edition_around(Path.cwd())) and key == key_in(edition):
        raise ValueError("That is your edition's key, which every student has. Choose another.")
    name = name or re.sub(r"[^A-Za-z0-9_-]+", "-", out.resolve().name)[:60].strip("-_") or "exam"
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name) or name in BUNDLED:
        raise ValueError(f"Give the exam a --name of its own in letters and digits, not {name!r}.")
    people, items = read_roster(roster, id_column), choose(sheets)
    made = Exam(name, title or re.sub("[_-]+", " ", name).capitalize(), items)
    notes = write_exam(made, people, key, out)
    if len(key) < _SAFE_KEY_LENGTH:
        notes.append("This key is short. Whoever guesses it can work out every answer.")
    own = "".join(f" --exercises {file}" for file in sorted({i.file for i in items} - {""}))
    click.echo(f"Papers for {name}: {len(people.people)}. Questions on each: {len(items)}.")
    for part, purpose in {
        "papers": "a notebook and a page for each student: give each only their own",
        "all-papers.html": "all the pages, to print at once",
        "keys": "the right answers: keep these to yourself",
    }.items():
        click.echo(f"  {out / part!s:<{len(str(out)) + 17}} {purpose}")
    click.echo(
        "\n".join([*notes, f"Grade the notebooks with the same --key{' and' * bool(own)}{own}."])
    )
