"""`arma-course check`: what the grader would say of one sheet."""

import textwrap
from pathlib import Path
from typing import Any

import click

from course.cli.grading_options import FILE, exercises_option, limit_options
from course.edition.settings import edition_around, read_sheets
from course.grading.intake import single_file
from course.grading.limits import Limits
from course.grading.marking import Settings, mark_notebook
from course.grading.notebooks import named_file, named_key, read_cells
from course.grading.output import as_text
from course.grading.records import Marking
from course.grading.sandbox.supervisor import Sandbox


def _lines(marking: Marking) -> list[str]:
    who = f"ID {marking.variant_id}" if marking.variant_id else "no ID found"
    lines = [f"{marking.title} ({marking.homework}), {who}", ""]
    width = max(len(f"{mark.number}. {mark.title}") for mark in marking.marks)
    for mark in marking.marks:
        title = f"{mark.number}. {mark.title}"
        points = f"{as_text(mark.points):>4} of {as_text(mark.maximum):<4}"
        lines.append(f"{title:<{width}} {points} {mark.status}")
        if mark.status not in ("right", "not answered"):
            for part in mark.feedback.splitlines():
                lines += textwrap.wrap(part, 88, initial_indent=" " * 3, subsequent_indent=" " * 5)
    remarks = [f"{step} failed: {text}" for step, text in marking.errors.items()]
    if marking.stopped:
        remarks.append(marking.reason)
    if marking.other_key:
        remarks.append("The notebook names another course key, so it showed other numbers.")
    if remarks:
        lines += ["", *remarks]
    return [*lines, "", f"Score: {as_text(marking.score)} of {as_text(marking.max_score)}"]


def _own_files(notebook: Path, name: str) -> tuple[Path, ...]:
    """The teacher's exercise files in the edition, or student's copy, that the notebook is in."""
    folder = edition_around(notebook.resolve().parent) or edition_around(Path.cwd())
    sheets = read_sheets(folder) if folder and name else ()
    return tuple(folder / s.source for s in sheets if folder and Path(s.source).name == name)


@click.command()
@click.argument("notebook", metavar="SHEET.ipynb", type=FILE)
@click.option("--key", help="The course key.  [default: the one in the notebook]")
@exercises_option
@limit_options()
def check(notebook: Path, key: str | None, exercises: tuple[Path, ...], **options: Any) -> None:
    """Run a sheet from a clean start and print its score, as the grader would."""
    raw = single_file(notebook).read()
    cells = read_cells(raw)
    key = named_key(cells) if key is None else key
    exercises = exercises or _own_files(notebook, named_file(cells))
    with Sandbox("spawn") as sandbox:  # for one notebook, importing ahead saves nothing
        marking = mark_notebook(raw, Settings(key, exercises, Limits.of(**options)), sandbox)
    if not marking.marks:
        raise ValueError(marking.reason)
    click.echo("\n".join(_lines(marking)))
