"""`arma-course gradescope` and `arma-course nbgrader`: hand a sheet over to another grader."""

from pathlib import Path
from typing import Any

import click

from course.cli.grading_options import (
    as_set_here,
    exercises_option,
    key_option,
    limit_options,
    worked_notebook,
)
from course.grading.limits import GRADESCOPE_MEMORY, Limits
from course.homework.choosing import split_choice, with_choice
from course.homework.library import load_sheet


@click.command()
@click.argument("sheet")
@click.option(
    "--out",
    metavar="FILE.zip",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The zip to write.",
)
@key_option
@limit_options(GRADESCOPE_MEMORY)
def gradescope(sheet: str, out: Path, key: str | None, memory: int | None, **options: Any) -> None:
    """Write a Gradescope autograder for SHEET: a name such as sheet_01, or a teacher's .py file."""
    from course.grading.gradescope import write_autograder

    limits = Limits.of(memory=memory or GRADESCOPE_MEMORY, **options)
    source, choice = split_choice(sheet)
    chosen, key = as_set_here(load_sheet(source), choice, key)
    write_autograder(with_choice(source, chosen), out, key or "", limits)
    click.echo(f"Upload {out} under Configure Autograder.")
    if limits.memory > GRADESCOPE_MEMORY:
        needed = limits.memory + 768 - GRADESCOPE_MEMORY
        click.echo(f"A container has 768 MB by default: in the settings, give it {needed} or more.")


@click.command()
@click.argument("worked")
@click.option(
    "--out",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The nbgrader course's folder.",
)
@key_option
@exercises_option
def nbgrader(worked: str, out: Path, key: str | None, exercises: tuple[Path, ...]) -> None:
    """Write an nbgrader source folder from WORKED: a name such as sheet_01, or a notebook."""
    from course.grading.nbgrader_source import sheet_of, write_source

    source, choice = split_choice(worked)
    path = worked_notebook(source)
    sheet, file = sheet_of(path, exercises)
    sheet, key = as_set_here(sheet, choice, key)
    folder = write_source(path, out, key or "", sheet, file)
    click.echo(f"Wrote {folder}. Next, in {out}: nbgrader generate_assignment {folder.name}")
