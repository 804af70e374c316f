"""Turn a worked sheet into the source of an nbgrader assignment."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from course.data.decoding import decode
from course.edition.sheets import as_set
from course.grading.notebooks import named_choice, read_cells
from course.grading.output import write_whole
from course.homework.attachments import data_files
from course.homework.blank import blank_notebook
from course.homework.choosing import chosen_numbers
from course.homework.library import BEGIN, load_sheet, recognise
from course.homework.sheet import Sheet
from course.homework.words import Words


def _label(cell: NotebookNode, name: str, **roles: object) -> NotebookNode:
    plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False, "task": False}
    cell.metadata.nbgrader = nbformat.from_dict(plain | {"grade_id": name} | roles)
    if cell.cell_type == "code":  # it raises until it is solved, and Run All must go on past it
        cell.metadata.tags = [*cell.metadata.get("tags", []), "raises-exception"]
    return cell


def _test_cells(sheet: Sheet, number: int) -> list[NotebookNode]:
    """A test for an exercise, and for each answer in words a task that the teacher marks."""
    answers = sheet.sample.questions[number - 1].answers
    # nbgrader gives a test no points if it writes a warning, as a listed mistake's 0/0 would.
    quiet = 'import warnings\n\nwith warnings.catch_warnings(action="ignore"):'
    code = f"{quiet}\n    sheet.require({number})"
    test = nbformat.v4.new_code_cell(code, id=f"test-{number}")
    points = sum(answer.points for answer in answers.values() if not isinstance(answer, Words))
    cells = [_label(test, f"exercise_{number}", grade=True, locked=True, points=points)]
    for k, (name, answer) in enumerate(answers.items()):
        if isinstance(answer, Words):
            text = f"Your teacher marks `{name}`."
            task = nbformat.v4.new_markdown_cell(text, id=f"words-{number}-{k}")
            cells.append(_label(task, task.id, task=True, locked=True, points=answer.points))
    return cells


def source_notebook(worked: NotebookNode, sheet: Sheet, key: str) -> NotebookNode:
    """The student's copy with the solutions' code put back, and a test after each exercise.

    Written solutions stay out, as nbgrader would release them. The cell with the ID stays free.
    """
    worked = nbformat.v4.upgrade(worked)  # gives every cell an id
    solutions = {cell.id: cell.source for cell in worked.cells if BEGIN in cell.source}
    notebook = blank_notebook(worked, sheet, key or None)
    untested = list(sheet.numbers)
    cells = []
    for index, cell in enumerate(notebook.cells):
        cells.append(cell)
        if cell.id in solutions:
            places = re.findall(r"(?m)^\w+ = \.\.\..*\n?", cell.source)
            cell.source = "".join(f"# {place.strip()}\n" for place in places) + solutions[cell.id]
            _label(cell, f"answer_{index}", solution=True)
        later = "\n".join(other.source for other in notebook.cells[index + 1 :])
        for number in list(untested):
            check = f"sheet.check({number})"
            if check in cell.source and check not in later and cell.cell_type == "code":
                untested.remove(number)
                cells += _test_cells(sheet, number)
    notebook.cells = cells + [cell for number in untested for cell in _test_cells(sheet, number)]
    return notebook


def sheet_of(worked: Path, exercises: Sequence[Path]) -> tuple[Sheet, Path | None]:
    """The sheet as a notebook opens it, and its file if it is a teacher's own."""
    cells = read_cells(worked.read_bytes())
    own = {load_sheet(path): path for path in exercises}
    sheet = recognise(cells.sources, own)
    if sheet is None:
        raise ValueError(f"{worked.name} is no bundled sheet. Name its file with --exercises.")
    return sheet.only(chosen_numbers(sheet, named_choice(cells))), own.get(sheet)


def write_source(worked: Path, course: Path, key: str, sheet: Sheet, file: Path | None) -> Path:
    """Write course/source/SHEET/, and return that folder. No different file is overwritten."""
    notebook = nbformat.reads(decode(worked.read_bytes()).text, as_version=4)
    if sheet.chosen:
        chosen = as_set(
            nbformat.v4.upgrade(notebook), sheet, file.name if file else sheet.name, None
        )
        notebook = nbformat.reads(json.dumps(chosen), as_version=4)
    notebook = source_notebook(notebook, sheet, key)
    folder = course / "source" / sheet.name
    files = {folder / f"{sheet.name}.ipynb": nbformat.writes(notebook).encode()}
    if file:
        files[folder / file.name] = file.read_bytes()
        files |= {folder / name: path.read_bytes() for name, path in data_files(file).items()}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise ValueError(f"{path} exists and is different. Move it away first.")
    for path, content in files.items():
        write_whole(path, content)
    return folder
