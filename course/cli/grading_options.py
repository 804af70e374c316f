"""The options that the grading commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from course import materials
from course.grading.limits import Limits
from course.homework.library import BUNDLED

Command = Callable[..., Any]

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_SECONDS = click.FloatRange(0, 86_400, min_open=True)
_WHOLE = f"Time for a notebook.  [default: {Limits.sheet}, or 10 times --timeout if that is more]"
_OUTPUT = f"What one cell may print.  [default: {Limits.output}]"

key_option = click.option("--key", default="", help="The course key that the sheet was made with.")
exercises_option = click.option(
    "--exercises", type=FILE, multiple=True, help="A .py file with a teacher's own sheet."
)


def worked_notebook(source: str) -> Path:
    """The worked notebook of a bundled sheet, by the sheet's name; or any file."""
    path = materials.SOLUTIONS / f"{source}.ipynb" if source in BUNDLED else Path(source)
    if not path.is_file():
        raise ValueError(f"{source} is neither a file nor one of {BUNDLED[0]} to {BUNDLED[-1]}.")
    return path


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
