"""Run a reader's cell among the names of its chapter, and say plainly what went wrong."""

import ast
import traceback
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from typing import Any

from course.publish.kernel.earlier import Step, needed

FILE = "<your cell>"

Lost = dict[str, BaseException]
"""The names that earlier cells failed to make, each with the reason."""


class CellError(Exception):
    """A cell failed. The message is for its author."""


def run_cell(code: str, earlier: Sequence[str] = (), before: str = "") -> Any:
    """The value of the cell's last line. `before` is run whole, and the cells `earlier` as needed.

    Each run starts afresh, so that its result does not depend on what the reader tried before.
    """
    names: dict[str, Any] = {"__name__": "__main__", "display": print, "input": _no_input}
    lost: Lost = {}
    try:
        tree = ast.parse(code, FILE)
        lost = _prepare(needed(earlier, tree), names)
        exec(before, names)
        last = tree.body[-1] if tree.body else None
        if not isinstance(last, ast.Expr) or code.rstrip().endswith(";"):
            return exec(compile(tree, FILE, "exec"), names)
        exec(compile(ast.Module(tree.body[:-1], []), FILE, "exec"), names)
        return eval(compile(ast.Expression(last.value), FILE, "eval"), names)
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        raise CellError(_place(error, code) + _explain(error, lost)) from error


def describe(error: BaseException) -> str:
    """An error in a line, with Python's own suggestion if it has one."""
    if isinstance(error, ModuleNotFoundError) and error.name:
        missing = error.name.partition(".")[0]
        return f"This page has numpy and the course's library, but no {missing}."
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    summary = traceback.TracebackException.from_exception(error)
    return "".join(summary.format_exception_only()).strip()


def _no_input(prompt: object = "") -> str:
    raise EOFError("A page cannot wait for typing. Put the value in the code.")


def _prepare(steps: list[Step], names: dict[str, Any]) -> Lost:
    lost: Lost = {}
    for step in steps:
        try:
            with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
                exec(compile(ast.Module([step.statement], []), "<earlier>", "exec"), names)
        except Exception as error:
            # An older value of the same name would give a wrong answer in silence.
            for name in step.writes:
                names.pop(name, None)
            lost |= dict.fromkeys(step.writes, _first_cause(error, lost))
    return lost


def _first_cause(error: BaseException, lost: Lost) -> BaseException:
    return lost.get(error.name or "", error) if isinstance(error, NameError) else error


def _explain(error: BaseException, lost: Lost) -> str:
    cause = _first_cause(error, lost)
    words = describe(cause)
    if isinstance(error, NameError) and cause is not error:
        words = f"{error.name} comes from an earlier cell, which cannot run here.\n{words}"
    if cause is not error or isinstance(cause, ModuleNotFoundError):
        words += "\nDownload the notebook to run this in JupyterLab."
    return words


def _place(error: BaseException, code: str) -> str:
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == FILE]
    number = frames[-1].lineno if frames else getattr(error, "lineno", None)
    lines = code.split("\n")
    if not number or number > len(lines):
        return ""
    return f"Line {number}: {lines[number - 1].strip()}\n"
