"""`arma-course sheet`: make the notebooks of a homework sheet."""

import json
import os
from pathlib import Path

import click
import nbformat
from nbformat import NotebookNode

from course.cli.grading_options import as_set_here, worked_notebook
from course.edition.sheets import as_set
from course.homework.attachments import data_files
from course.homework.blank import blank_notebook, draft_notebook, possible_leaks, run_notebook
from course.homework.choosing import chosen_numbers, split_choice
from course.homework.library import load_sheet, recognise, started

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_out = click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The notebook to write.",
)


def _write(notebook: NotebookNode, out: Path) -> None:
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    click.echo(f"Wrote {out}.")


def _read(path: Path) -> NotebookNode:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a Jupyter notebook.") from None


@click.group()
def sheet() -> None:
    """Make the notebooks of a homework sheet."""


@sheet.command()
@click.argument("exercises", type=_FILE)
@_out
def draft(exercises: Path, out: Path) -> None:
    """Start a worked notebook for the sheet in the Python file EXERCISES."""
    if out.exists():
        raise ValueError(f"{out} exists, and may hold your solutions. Choose another name.")
    source = Path(os.path.relpath(exercises, out.parent)).as_posix()
    _write(draft_notebook(load_sheet(exercises), source), out)


@sheet.command()
@click.argument("source", metavar="WORKED")
@_out
@click.option("--key", help="A course key, which gives every student new numbers.")
@click.option("--exercises", type=_FILE, help="Your exercise file, if it is not beside WORKED.")
@click.option("--force", is_flag=True, help="Replace the file at --out.")
def blank(source: str, out: Path, key: str | None, exercises: Path | None, force: bool) -> None:
    """Make the students' copy of WORKED: a name such as sheet_01, or a worked notebook.

    To set only some exercises, list them after a colon: sheet_01:1-3,5.
    """
    source, choice = split_choice(source)
    worked = worked_notebook(source)
    if out.exists() and out.samefile(worked):
        raise ValueError("--out is the worked notebook itself, whose solutions would be lost.")
    if out.exists() and not force:
        raise ValueError(f"{out} exists. Add --force to replace it.")
    notebook = _read(worked)
    sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    opened = dict(map(split_choice, started(sources)))
    files = [name for name in opened if name.endswith(".py")]
    if files and not exercises:
        exercises = worked.parent / files[0]
    found = load_sheet(exercises) if exercises else recognise(sources)
    if found is None:
        raise ValueError(f"{worked} is no bundled sheet. Name its file with --exercises.")
    found = found.only(chosen_numbers(found, next(iter(opened.values()), None)))
    found, key = as_set_here(found, choice, key)
    leaks = possible_leaks(notebook)
    notebook = blank_notebook(notebook, found, key)
    if files and exercises:
        # Students keep the two files side by side, wherever the teacher kept them.
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.source = cell.source.replace(files[0], exercises.name)
    if found.chosen:
        chosen = as_set(notebook, found, exercises.name if exercises else found.name, key=None)
        notebook = nbformat.reads(json.dumps(chosen), as_version=4)
    run_notebook(notebook, (exercises or worked).parent)
    _write(notebook, out)
    if leaks:
        advice = 'To hide a cell, begin it with "**Solution", or tag it "solution".'
        click.echo("\n".join([*leaks, advice]))
    if exercises:
        click.echo(
            f"Hand it out together with {', '.join([exercises.name, *data_files(exercises)])}."
        )
    if key:
        click.echo("Give the same --key when you grade it.")
