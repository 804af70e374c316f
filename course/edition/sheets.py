"""A sheet's notebook as an edition sets it: with the course key and the chosen exercises."""

import json
import re
from pathlib import Path

import nbformat

from course import materials
from course.edition.cells import ID_LINE, Cell, Notebook, new_text_cell, parse, text_of, with_text
from course.edition.settings import Edition, SetSheet
from course.homework.blank import (
    KEY,
    blank_notebook,
    draft_notebook,
    filled_in,
    is_solution,
    possible_leaks,
    run_notebook,
)
from course.homework.choosing import spelt, split_choice, with_choice
from course.homework.library import BEGIN, START, started
from course.homework.sheet import Sheet

_NOTICE = "chosen-exercises"


def code_of(cells: list[Cell]) -> str:
    return "\n".join(text_of(cell) for cell in cells if cell["cell_type"] == "code")


def as_set(notebook: Notebook, sheet: Sheet, source: str, key: str | None) -> Notebook:
    """The notebook with only the sheet's chosen exercises, opening `source` with this key."""
    cells = []
    is_kept = True
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown" and (
            found := re.match(r"##? +(\d+\. )?", text_of(cell))
        ):
            is_kept = not (sheet.chosen and found[1]) or int(found[1][:-2]) in sheet.numbers
        if is_kept and cell.get("id") != _NOTICE:
            cells.append(
                _code_as_set(cell, sheet, source, key) if cell["cell_type"] == "code" else cell
            )

    code = code_of(cells)
    if key and not KEY.search(code):
        raise ValueError(
            f'To take a key, the notebook of {source} needs course_key="" in its start.'
        )
    shown = set(map(int, re.findall(r"\bsheet\.question\((\d+)\)", code)))
    if unwanted := shown - set(sheet.numbers):
        raise ValueError(
            f"Exercise {min(unwanted)} of {source} cannot be left out. In its notebook, begin it "
            f'with a cell that has the heading "## {min(unwanted)}. Its title".'
        )
    if shown and (lacking := set(sheet.numbers) - shown):
        raise ValueError(
            f"The notebook of {source} lacks exercise {min(lacking)}. If you have just chosen it, "
            f"run arma-course edition again. To leave it out, set {source}:{spelt(sorted(shown))}."
        )
    if sheet.chosen:
        listed = spelt(sheet.numbers).replace(",", ", ").replace("-", " to ")
        notice = f"The exercises set from this sheet are: {listed}. Your score is out of those."
        cells.insert(1, new_text_cell(_NOTICE, notice))
    return notebook | {"cells": cells}


def _code_as_set(cell: Cell, sheet: Sheet, source: str, key: str | None) -> Cell:
    text = START.sub(lambda m: m[0].replace(m[1], with_choice(source, sheet)), text_of(cell))
    if key is not None:
        text = KEY.sub(lambda m: m[1] + json.dumps(key, ensure_ascii=False), text)
    if sheet.chosen and "sheet.score()" in text:  # the stored score is out of all the exercises
        cell = cell | {"outputs": []}
    return with_text(cell, text)


def read(path: Path) -> Notebook:
    """The notebook in a file, or a ValueError that names the file."""
    if (notebook := parse(path.read_bytes())) is None:
        raise ValueError(f"{path} cannot be read as a notebook.")
    return notebook


def is_worked(notebook: Notebook) -> bool:
    """Whether it holds solutions."""
    return BEGIN in code_of(notebook["cells"])


def bundled_sheet(each: SetSheet, key: str) -> Notebook:
    """Our own blank notebook, as it is set."""
    return as_set(read(materials.NOTEBOOKS / each.notebook), each.sheet, each.source, key)


def students_sheet(edition: Edition, each: SetSheet) -> tuple[Notebook, list[str]]:
    """The one notebook in which students meet a sheet, and notes. It never holds a solution."""
    path = edition.folder / each.notebook
    if each.is_bundled and not path.is_file():
        return bundled_sheet(each, edition.key), []
    source = Path(each.source).name
    if not path.is_file():
        path = worked_path(edition, each) or path
    notebook = read(path) if path.is_file() else draft_notebook(each.sheet.only(None), source)
    whole = nbformat.reads(json.dumps(notebook), as_version=4)
    if not is_worked(notebook):
        notebook = as_set(notebook, each.sheet, source, edition.key)
        code = code_of(notebook["cells"])
        if names := filled_in(code, each.sheet):
            raise ValueError(
                f"{path} holds answers, which students would get: {', '.join(names)}. Put ... back "
                "in their place; or move the notebook away, and run arma-course edition again."
            )
        has_id = any(typed.strip("\"'") for _, typed in ID_LINE.findall(code))
        if not has_id and not any(map(is_solution, whole.cells)):
            return notebook, []
    try:
        blank = as_set(blank_notebook(whole, each.sheet), each.sheet, source, edition.key)
        node = nbformat.reads(json.dumps(blank), as_version=4)
        run_notebook(node, path.parent)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    leaks = [
        f'{path.name}: {leak} To hide it, tag it "solution".' for leak in possible_leaks(whole)
    ]
    return json.loads(nbformat.writes(node)), leaks


def worked_path(edition: Edition, each: SetSheet) -> Path | None:
    """The worked notebook of a sheet. A teacher's is the one beside its file that opens it."""
    if each.is_bundled:
        name = f"{each.source}.ipynb"
        own = edition.folder / "solutions" / name
        return own if own.is_file() else materials.SOLUTIONS / name
    exercises = edition.folder / each.source
    for path in [exercises.with_suffix(".ipynb"), *sorted(exercises.parent.glob("*.ipynb"))]:
        notebook = parse(path.read_bytes()) if path.is_file() else None
        if notebook and is_worked(notebook):
            opened = started(map(text_of, notebook["cells"]))
            if exercises.name in [Path(split_choice(name)[0]).name for name in opened]:
                return path
    return None
