"""Write an exam: a notebook and a page to print for each student, and the teacher's keys."""

import re
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from tqdm import tqdm

from course import materials
from course.grading import pages
from course.grading.exam import Exam, Item, Paper
from course.grading.output import csv_text, write_whole
from course.grading.printed import printed
from course.grading.roster import Person, Roster
from course.homework.blank import KERNEL, empty_answers
from course.homework.paper import form_of
from course.homework.words import Words

_HOW_TO = """\
Choose **Run > Run All Cells** first. Put each answer in place of its `...`, and run its cell: it \
tells you whether the answer has a form that can be marked, and not whether it is right. You may \
add cells for your working. Only the listed answers are marked, against the numbers as they were \
handed to you. Save this notebook, and hand it in."""

_FOLDED = {"jupyter": {"source_hidden": True}}


def _literal(value: Any) -> str:
    """A given value as Python code."""
    kind = type(value).__name__
    if isinstance(value, np.generic):
        return _literal(value.item())
    if isinstance(value, np.ndarray):
        return f"np.array({_literal(value.tolist())})"
    if isinstance(value, list | tuple):
        inner = ", ".join(map(_literal, value))
        if all(isinstance(item, int | float) for item in value) and len(inner) > 70:
            inner = "\n" + textwrap.indent(textwrap.fill(inner, 88), " " * 8) + "\n    "
        return f"[{inner}]" if isinstance(value, list) else f"({inner}{',' * bool(value)})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, float) and not np.isfinite(value):
        return f'float("{value}")'
    if value is None or isinstance(value, int | float | complex | str | range):
        return repr(value)
    if kind == "ARMA":
        parts = (f"{n}={_literal(getattr(value, n))}" for n in ("phi", "theta", "sigma2", "mean"))
        return f"ARMA({', '.join(parts)})"
    if kind == "Series":
        index, dated = value.index, type(value.index).__name__
        labels = _literal(index.tolist() if index.dtype.kind in "iuf" else list(map(str, index)))
        if dated in ("PeriodIndex", "DatetimeIndex"):
            labels = f"pd.{dated}({labels}, freq={index.freqstr!r})"
        return f"pd.Series({_literal(value.tolist())}, index={labels}, name={value.name!r})"
    raise ValueError(f"A paper can hold numbers, text, arrays, series and models, not a {kind}.")


@cache
def _handout(sheet: str) -> list[str]:
    path = materials.NOTEBOOKS / "homework" / f"{sheet}.ipynb"
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def _drawing(paper: Paper, item: Item) -> str:
    """The code with which a bundled sheet draws the figure of a question, or ""."""
    if item.file:
        return ""
    cells, opening = _handout(item.sheet.name), f"q{item.number} = sheet.question({item.number})"
    code = next((cell.removeprefix(opening).strip() for cell in cells if opening in cell), "")
    if "plots.show" not in code:
        return ""
    imports = "\n".join(re.findall(r"(?m)^(?:import|from) .*", cells[0]))
    imports = re.sub(r"(?m)\bhomework, |, homework\b|^from course import homework$", "", imports)
    return f"{imports}\n\n{paper.reworded(item, code)}"


def _data(number: int, given: dict[str, Any]) -> str:
    lines = "".join(f"    {name}={_literal(value)},\n" for name, value in given.items())
    names = ", ".join(f"q{number}.{name}" for name in given)
    imports = "import pandas as pd\n" * ("pd." in lines)
    return f"# Run this cell for {names}\n{imports}q{number} = paper.Given(\n{lines})"


def _points(points: float) -> str:
    return f"{points:g} point{'s' * (points != 1)}"


def _plain(text: str) -> str:
    """Text that Markdown and MathJax leave alone."""
    entities = "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in text)
    return f'<span class="mathjax_ignore tex2jax_ignore">{entities}</span>'


def paper_notebook(paper: Paper, person: Person) -> str:
    """The questions, the data and a place for each answer."""
    listed = [{name: form_of(a) for name, a in q.answers.items()} for q in paper.questions]
    forms = "".join(f"    {k}: {own!r},\n" for k, own in enumerate(listed, 1))
    set_up = (
        "# This cell says whose paper it is. Run it, and do not change it.\n"
        "import numpy as np\n\nfrom course import ARMA\nfrom course.homework import paper\n\n"
        f'exam = paper.Paper("{paper.seal}", {{\n{forms}}})'
    )
    total = sum(a.points for question in paper.questions for a in question.answers.values())
    who = _plain(f"{person.name}, {person.id}" if person.name else person.id)
    cells = [
        new_markdown_cell(f"# {_plain(paper.exam.title)}\n\n{who} · {_points(total)}\n\n{_HOW_TO}"),
        new_code_cell(set_up, metadata=_FOLDED | {"deletable": False}),
    ]
    for k, (item, question) in enumerate(zip(paper.exam.items, paper.questions, strict=True), 1):
        wanted = "\n".join(
            f"- `{name}`: {answer.label} ({answer.instructions}). *{_points(answer.points)}*"
            for name, answer in question.answers.items()
        )
        text = f"## {k}. {item.title}\n\n{question.text}\n\n**Your answers**\n\n{wanted}"
        cells.append(new_markdown_cell(text))
        code = [_data(k, question.given) if question.given else "", _drawing(paper, item)]
        cells += [
            new_code_cell(source, metadata=_FOLDED if source.count("\n") > 15 else {})
            for source in filter(None, code)
        ]
        # Words get a cell each, so that a stray quote in them costs no other answer.
        others = {name: a for name, a in question.answers.items() if not isinstance(a, Words)}
        words = [{name: a} for name, a in question.answers.items() if name not in others]
        for answers in filter(None, [others, *words]):
            cells.append(new_code_cell(f"{empty_answers(answers)}\n\nexam.check({k})"))
    cells += [new_markdown_cell("## Before you hand in"), new_code_cell("exam.check()")]
    for k, cell in enumerate(cells):
        cell.id = f"cell-{k}"
    metadata = {"kernelspec": KERNEL, "arma_course": {"seal": paper.seal}}
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n"


def _require_same_paper(path: Path, paper: Paper) -> None:
    """Equal seals mean the same student, exercises, numbers and key."""
    if path.exists() and paper.seal.encode() not in path.read_bytes():
        raise ValueError(f"{path} exists and is different. Choose another --out.")


def write_exam(exam: Exam, roster: Roster, key: str, out: Path) -> list[str]:
    """Write out/papers/ and out/keys/, and return notes. A student's files are written once."""
    files: dict[str, str] = {}
    everyone, notes, taken = [], list(roster.notes), set[str]()
    answers: list[list[object]] = [["student", "exercise", "answer", "right", "points"]]
    for person in tqdm(roster.people, desc="Writing", unit="paper"):
        paper, name = Paper(exam, person.id, key), pages.file_stem(person.id, exam.name, taken)
        _require_same_paper(out / f"papers/{name}.ipynb", paper)
        files[f"papers/{name}.ipynb"] = paper_notebook(paper, person)
        numbered = enumerate(exam.items, 1)
        questions = [printed(paper, k, _drawing(paper, item)) for k, item in numbered]
        copy = person, questions
        for folder in ("papers", "keys"):
            page = pages.render("paper.html", exam=exam, copies=[copy], is_key=folder == "keys")
            files[f"{folder}/{name}.html"] = page
        everyone.append(copy)
        notes += paper.loose_ends()
        for k, question in enumerate(questions, 1):
            for variable, answer in question.answers.items():
                right = question.right[variable]
                answers.append([person.id, k, variable, right, float(answer.points)])
            if question.too_long:
                left = "only its figure" if question.pictures else "none"
                notes.append(f"Question {k} has too much data to print: the page has {left}.")

    there = [name for name in files if (out / name).exists()]
    if worded := sum((out / name).read_bytes() != files[name].encode() for name in there):
        notes.append(
            f"{worded} files are worded otherwise today, with the same numbers, and stay as they "
            "were. To have them anew, move them away."
        )
    files = {name: text for name, text in files.items() if name not in there}
    files["keys/answers.csv"] = csv_text(answers)
    for name, is_key in (("all-papers.html", False), ("keys/all-keys.html", True)):
        files[name] = pages.render("paper.html", exam=exam, copies=everyone, is_key=is_key)
    for name, text in files.items():
        write_whole(out / name, text.encode())
    return list(dict.fromkeys(notes))
