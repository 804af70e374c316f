"""The options that the grading commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from course import materials
from course.edition.settings import edition_around, key_in, read_sheets
from course.grading.limits import Limits
from course.homework.choosing import chosen_numbers, with_choice
from course.homework.library import BUNDLED
from course.homework.sheet import Sheet

Command = Callable[..., Any]

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_SECONDS = click.FloatRange(0, 86_400, min_open=True)
_WHOLE = f"Time for a notebook.  [default: {Limits.sheet}, or 10 times --timeout if that is more]"
_OUTPUT = f"What one cell may print.  [default: {Limits.output}]"

key_option = click.option(
    "--key", help="The course key that the sheet was made with.  [default: your edition's]"
)
exercises_option = click.option(
    "--exercises", type=FILE, multiple=True, help="A .py file with a teacher's own sheet."
)


def worked_notebook(source: str) -> Path:
    """The worked notebook of a bundled sheet, by the sheet's name; or any file."""
    path = materials.SOLUTIONS / f"{source}.ipynb" if source in BUNDLED else Path(source)
    if not path.is_file():
        raise ValueError(f"{source} is neither a file nor one of {BUNDLED[0]} to {BUNDLED[-1]}.")
    return path


def as_set_here(sheet: Sheet, choice: str | None, key: str | None) -> tuple[Sheet, str | None]:
    """The sheet with its chosen exercises, and the key. The edition here has the defaults."""
    if choice is not None:
        sheet = sheet.only(chosen_numbers(sheet, choice))
    if folder := edition_around(Path.cwd()):
        for each in read_sheets(folder) if choice is None else ():
            if each.sheet.name == sheet.name and each.sheet.chosen:
                sheet = sheet.only(each.sheet.numbers)
                click.echo(f"From your edition: {with_choice(sheet.name, sheet)}.")
        if key is None and (key := key_in(folder) or None):
            click.echo(f'From your edition: the key "{key}".')
    return sheet, key


def limit_options(memory: int = Limits.memory) -> Callable[[Command], Command]:
    """Adds the arguments of `Limits.of`, which are None unless they are given."""
    options = [
        ("--timeout", _SECONDS, "SECONDS", f"Time for one cell.  [default: {Limits.cell}]"),
        ("--sheet-timeout", _SECONDS, "SECONDS", _WHOLE),
        ("--memory", click.IntRange(256), "MB", f"Memory for a notebook.  [default: {memory}]"),
        ("--max-output", click.IntRange(1), "MB", _OUTPUT),
    ]

    def add(command: Command) -> Command:
        for name, kind, unit, text in reversed(options):
            command = click.option(name, type=kind, metavar=unit, help=text)(command)
        return command

    return add
