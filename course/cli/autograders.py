"""`arma-course gradescope` and `arma-course nbgrader`: hand a sheet over to another grader."""

from pathlib import Path
from typing import Any

import click

from course.cli.grading_options import (
    exercises_option,
    key_option,
    limit_options,
    worked_notebook,
)
from course.grading.limits import GRADESCOPE_MEMORY, Limits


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
def gradescope(sheet: str, out: Path, key: str, memory: int | None, **options: Any) -> None:
    """Write a Gradescope autograder for SHEET: a name such as sheet_01, or a teacher's .py file."""
    from course.grading.gradescope import write_autograder

    limits = Limits.of(memory=memory or GRADESCOPE_MEMORY, **options)
    write_autograder(sheet, out, key, limits)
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
def nbgrader(worked: str, out: Path, key: str, exercises: tuple[Path, ...]) -> None:
    """Write an nbgrader source folder from WORKED: a name such as sheet_01, or a notebook."""
    from course.grading.nbgrader_source import write_source

    folder = write_source(worked_notebook(worked), out, key, exercises)
    click.echo(f"Wrote {folder}. Next, in {out}: nbgrader generate_assignment {folder.name}")
