"""The `arma-course` command. Each subcommand has a file, imported only when it is run."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from course.cli.lab import lab_options, open_lab

_COMMANDS = {
    "sheet": "sheet:sheet",
    "edition": "edition:edition",
    "start": "start:start",
    "slides": "slides:slides",
    "export": "export:export",
    "check": "check:check",
    "grade": "grade:grade",
    "exam": "exam:exam",
    "gradebook": "gradebook:gradebook",
    "gradescope": "autograders:gradescope",
    "nbgrader": "autograders:nbgrader",
}


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        # On Windows a pipe or a file gets the local code page, which has no ψ and not every name.
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                encoding = stream.encoding if stream.isatty() else "utf-8"
                stream.reconfigure(encoding=encoding, errors="backslashreplace")
        return super().main(*arguments, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name = _COMMANDS[cmd_name].split(":")
        return getattr(import_module(f"course.cli.{module}"), name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (ValueError, OSError) as error:
            raise click.ClickException(str(error)) from error


@click.group(
    "arma-course",
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@lab_options
@click.version_option(package_name="arma-course")
@click.pass_context
def main(context: click.Context, no_browser: bool, port: int | None) -> None:
    """A course on ARMA time series. With no command, open it in JupyterLab."""
    if context.invoked_subcommand is None:
        open_lab(no_browser=no_browser, port=port)
