"""Draft a worked notebook from a sheet, and make the student's copy from a worked one."""

import ast
import copy
import inspect
import json
import re
import sys
import tempfile
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.homework.answers import Answer
from course.homework.functions import Function
from course.homework.library import BEGIN, END
from course.homework.sheet import Sheet
from course.homework.variants import FORMAT

_BLOCK = re.compile(rf"^([ \t]*){BEGIN}[ \t]*\n(.*?)^[ \t]*{END}[ \t]*$", re.MULTILINE | re.DOTALL)
_MARKER = re.compile(r"#\s*(BEGIN|END)\s+SOLUTION", re.IGNORECASE)
_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_ID = re.compile(rf"^(STUDENT_ID\s*=\s*)(?:{_QUOTED}|\d+)", re.MULTILINE)
KEY = re.compile(rf"(\bcourse_key\s*=\s*){_QUOTED}")

HOW_TO = """\
Type your ID in the next cell and choose **Run > Run All Cells**: the questions then show your own \
numbers. Put each answer in place of its `...` and run the cell for feedback. Checks and hints \
cost nothing, and you may add cells for your working. Keep four digits as you go; fractions are \
welcome. Only the listed answers are marked: any other question is for you to think about."""

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def _assigned(code: str) -> set[str]:
    """The names that a solution assigns or defines."""
    lines = [line for line in code.splitlines() if not line.lstrip().startswith(("%", "!"))]
    nodes = list(ast.walk(ast.parse(textwrap.dedent("\n".join(lines)))))
    names = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return names | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


def _places(indent: str, solution: str, answers: Mapping[str, Answer]) -> str:
    """What stands in the student's copy for one solution."""
    assigned = _assigned(solution)
    lines = [f"{name} = ...  # {a.form}" for name, a in answers.items() if name in assigned]
    if not lines and re.search(r"^\s*return\b", solution, re.MULTILINE) and indent:
        lines = ["# your code here", "return ..."]
    return "\n".join(indent + line for line in lines or ["...  # your working"])


def is_solution(cell: NotebookNode) -> bool:
    starts = cell.cell_type == "markdown" and cell.source.lstrip().startswith("**Solution")
    return starts or "solution" in cell.metadata.get("tags", [])


def possible_leaks(worked: NotebookNode) -> list[str]:
    """A sentence on each text cell that stays, though it stands in or after a solution."""
    found, solving = [], False
    for number, cell in enumerate(worked.cells, 1):
        text = cell.source.strip()
        if is_solution(cell) or BEGIN in text:
            solving = True
        elif cell.cell_type != "code" and re.match(r"##? ", text):
            solving = False
        elif cell.cell_type == "code":
            solving = solving and ".question(" not in text
        elif text and (solving or re.match(r"(?i)\W*(solution|answer)\b", text)):
            start = textwrap.shorten(text, 50, placeholder=" …")
            found.append(f'Cell {number} goes to the students: "{start}"')
    return found


def blank_notebook(
    worked: NotebookNode, sheet: Sheet, course_key: str | None = None
) -> NotebookNode:
    """The student's copy: no solutions, outputs or ID, and `course_key` if one is given.

    Code between the two marker lines gives way to a place for each answer that it assigns. A
    Markdown cell that begins "**Solution" goes, as does any cell tagged "solution".
    """
    answers = {name: a for q in sheet.sample.questions for name, a in q.answers.items()}
    notebook = copy.deepcopy(worked)
    notebook.metadata.pop("widgets", None)
    cells, keys = [], 0
    for number, cell in enumerate(notebook.cells, 1):
        if is_solution(cell):
            continue
        cells.append(cell)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            cell.metadata.pop("execution", None)
            nested = any(_MARKER.search(code) for _, code in _BLOCK.findall(cell.source))
            if nested or _MARKER.search(_BLOCK.sub("", cell.source)):
                raise ValueError(
                    f"Cell {number} must have its solution between a line {BEGIN} and a line {END}."
                )
            try:
                cell.source = _BLOCK.sub(lambda m: _places(m[1], m[2], answers), cell.source)
            except SyntaxError as error:
                raise ValueError(f"The solution in cell {number} has an error: {error}.") from None
            cell.source = _ID.sub(r'\1""', cell.source)
            if course_key is not None:
                quoted = json.dumps(course_key, ensure_ascii=False)
                cell.source, count = KEY.subn(lambda m, q=quoted: m[1] + q, cell.source)  # type: ignore[misc]
                keys += count
        elif _MARKER.search(cell.source):
            raise ValueError(f'Cell {number} is text: to hide it, begin it with "**Solution.**".')
    if course_key is not None and not keys:
        raise ValueError('To take a key, the call of homework.start needs course_key="".')
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    if names := filled_in(code, sheet):
        raise ValueError(f"No solution between {BEGIN} and {END} assigns {names[0]}.")
    notebook.cells = cells
    return notebook


def filled_in(code: str, sheet: Sheet) -> list[str]:
    """The answers for which the code has no empty place."""

    def is_empty(name: str) -> bool:
        emptied = rf"def {name}\(.*(\n([ \t)].*)?)*?\n[ \t]+(return )?"
        return bool(re.search(rf"^[ \t]*({name} = |{emptied})\.\.\.", code, re.MULTILINE))

    return [name for name in sheet.answer_names if not is_empty(name)]


def _unsolved(answers: Mapping[str, Answer]) -> str:
    """Code with marker lines round a place for each answer."""
    blocks = [
        f"def {name}({', '.join(inspect.signature(answer.right).parameters)}):\n"
        f"    {BEGIN}\n    return ...\n    {END}\n"
        for name, answer in answers.items()
        if isinstance(answer, Function)
    ]
    if lines := [f"{name} = ..." for name, a in answers.items() if not isinstance(a, Function)]:
        blocks.append("\n".join([BEGIN, *lines, END]))
    return "\n\n".join(blocks)


def empty_answers(answers: Mapping[str, Answer]) -> str:
    """The code that a student finds in place of these answers."""
    return _BLOCK.sub(lambda m: _places(m[1], m[2], answers), _unsolved(answers))


def draft_notebook(sheet: Sheet, source: str) -> NotebookNode:
    """A worked notebook with the solutions still to write. `source` is what `start` will load."""
    set_up = (
        'STUDENT_ID = "student-a"  # type your ID between the quotes\n\n'
        f'sheet = homework.start({json.dumps(source)}, STUDENT_ID, course_key="", format={FORMAT})'
    )
    cells = [
        new_markdown_cell(f"# {sheet.title}\n\n{HOW_TO}"),
        new_code_cell(f"import numpy as np\n\nfrom course import ARMA, homework\n\n{set_up}"),
    ]
    pairs = zip(sheet.exercises, sheet.sample.questions, strict=True)
    for number, (exercise, question) in enumerate(pairs, 1):
        cells += [
            new_markdown_cell(f"## {number}. {exercise.title}"),
            new_code_cell(f"q{number} = sheet.question({number})"),
            new_markdown_cell("**Solution.** "),
            new_code_cell(f"{_unsolved(question.answers)}\n\nsheet.check({number})"),
        ]
    cells += [new_markdown_cell("## Your score"), new_code_cell("sheet.score()")]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def run_notebook(notebook: NotebookNode, folder: Path) -> None:
    """Store a notebook's outputs, so that its questions can be read before it is run."""
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    metadata = copy.deepcopy(notebook.metadata)
    options: dict[str, Any] = {"record_timing": False, "store_widget_state": False}
    client = NotebookClient(notebook, kernel_name="python3", timeout=300, **options)
    try:
        with tempfile.TemporaryDirectory() as sockets:
            if sys.platform != "win32":  # Private sockets in place of TCP ports.
                client.km = client.create_kernel_manager()
                client.km.transport, client.km.ip = "ipc", str(Path(sockets, "kernel"))
            client.execute(cwd=str(folder))
    except CellExecutionError as error:
        raise ValueError(
            f"The blank sheet stops with {error.ename}: {error.evalue}. Does a cell outside the "
            "solution markers need something that is defined inside them?"
        ) from None
    notebook.metadata = metadata
