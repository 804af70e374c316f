"""A paper and its key as they are printed."""

import base64
import inspect
import io
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from typing import Any

import nbformat
import numpy as np

from course import materials
from course.grading.answer_text import function_text, value_text
from course.grading.exam import Item, Paper
from course.homework.answers import Answer, Formula
from course.homework.collect import encode, unpack
from course.homework.functions import Function, Trial
from course.homework.library import BEGIN, END
from course.homework.words import Words

MOST_PRINTED = 60
"""Nobody computes by hand with more values than this."""


def _pictures(code: str, namespace: dict[str, Any]) -> list[tuple[str, str]]:
    """What a bundled sheet's code draws, as PNG in base 64, with its alt text."""
    import matplotlib.pyplot as plt

    found = []

    def show(alt: str, figure: Any = None) -> None:
        buffer = io.BytesIO()
        (figure or plt).savefig(buffer, dpi=150, format="png", metadata={"Software": None})
        plt.close("all")
        found.append((base64.b64encode(buffer.getvalue()).decode(), alt))

    plt.switch_backend("Agg")
    exec(code.replace("plots.show(", "_show("), namespace | {"_show": show})
    return found


def _data(number: int, text: str, given: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """The given values that a question's text does not show: it names them, or they are many."""
    for name, value in given.items():
        if re.search(rf"\bq{number}\.{name}\b", text) or _size(value) > 24:
            yield f"q{number}.{name}", value


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, list | tuple) else int(np.size(value))


@cache
def _worked(sheet: str) -> list[str]:
    notebook = nbformat.read(materials.SOLUTIONS / f"{sheet}.ipynb", 4)
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def _solution(item: Item, name: str, answer: Function) -> str:
    """The function in a bundled sheet's worked notebook, or the one in the teacher's file."""
    source = "" if item.file else function_text(name, _worked(item.sheet.name))
    if not source:
        with suppress(OSError, TypeError):
            source = textwrap.dedent(inspect.getsource(answer.right))
    return "\n".join(line for line in source.splitlines() if line.strip() not in (BEGIN, END))


def _example(name: str, trials: list[Trial]) -> str:
    """The shortest of the calls on which a function is tried, if it is short."""
    calls = []
    for trial in trials:
        arguments = ", ".join(value_text(encode(a), 6) for a in unpack(trial.arguments))
        calls.append(f"# {name}({arguments}) gives {value_text(encode(trial.right), 6)}")
    return min((call for call in calls if len(call) < 300), key=len, default="")


def _right(answer: Answer) -> str:
    if isinstance(answer, Words):
        return answer.right
    if isinstance(answer, Formula) and callable(answer.right):
        lags = answer.lags[:6]
        values = value_text(encode([answer.right(k) for k in lags]), 6)
        return f"{values} at {answer.variable} = {lags[0]} to {lags[-1]}"
    rights = [answer.right, *answer.also.values()]
    return " or ".join(value_text(encode(r() if callable(r) else r), 6) for r in rights)


@dataclass(frozen=True)
class Printed:
    """A question as the pages show it. `right` has each answer for the teacher to read.

    `data` has the values that are printed beside the text, and `too_long` the sizes of the others.
    """

    title: str
    text: str
    answers: dict[str, Answer]
    right: dict[str, str]
    data: dict[str, str]
    too_long: dict[str, int]
    pictures: list[tuple[str, str]]

    @property
    def points(self) -> float:
        return sum(answer.points for answer in self.answers.values())


def printed(paper: Paper, number: int, drawing: str) -> Printed:
    """One question of a paper. `drawing` is the code for its figure, or ""."""
    item, question = paper.exam.items[number - 1], paper.questions[number - 1]
    right = {}
    for original, name in zip(paper.originals[number - 1].answers, question.answers, strict=True):
        answer = question.answers[name]
        if isinstance(answer, Function):
            example = _example(name, paper.trials(number, original))
            solution = _solution(item, original, answer).replace(original, name)
            right[name] = f"{solution}\n{example}".strip()
        else:
            right[name] = _right(answer)
    data, too_long = {}, {}
    for name, value in _data(number, question.text, question.given):
        if _size(value) > MOST_PRINTED:
            too_long[name] = _size(value)
        else:
            data[name] = value_text(encode(value), 8)
    given = {f"q{k}": SimpleNamespace(**q.given) for k, q in enumerate(paper.questions, 1)}
    pictures = _pictures(drawing, given) if drawing else []
    return Printed(item.title, question.text, question.answers, right, data, too_long, pictures)
