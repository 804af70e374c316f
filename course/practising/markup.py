"""The parts of a problem as HTML. Mathematics stays TeX, which the browser typesets."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import numpy as np

from course.homework.answers import (
    NOT_ANSWERED,
    RIGHT,
    Answer,
    Formula,
    Mark,
    Model,
    Numbers,
    Roots,
)
from course.homework.typeset import markdown, tex_span
from course.practising.replay import shown
from course.practising.worked import Solution
from course.widgets.chart import to_html
from course.widgets.scene import Scene

_LINK = re.compile(r"(`[^`]*`|\$\$.+?\$\$|\$.+?\$)|\[([^]]*)\]\([^)]*\)", re.DOTALL)


def prose(text: str, inline: bool = False) -> str:
    """The course's own Markdown, never a student's text.

    A link keeps only its words, since it would lead from the sheet's folder.

    >>> prose("See [chapter 3](../03.ipynb) on `f[0](x)`.")
    '<p>See chapter 3 on <code>f[0](x)</code>.</p>'
    """
    return markdown(_LINK.sub(lambda found: found[1] or found[2], text), inline, tex_span)


def phrase(text: str) -> str:
    """Markdown that stands inside a line."""
    return prose(text, inline=True)


def figures(scenes: Iterable[Scene]) -> str:
    """Figures for the browser to draw."""
    return "".join(map(to_html, scenes))


def box(answer: Answer) -> list[str]:
    """A box's label, the form and accuracy that the question states, and its placeholder."""
    form = re.sub(r',? (each )?in quotes|"', "", answer.instructions)
    if isinstance(answer, Model):
        return [phrase(answer.label), phrase(form), "phi=[…], theta=[…], sigma2=…, mean=…"]
    several = isinstance(answer, Roots) or np.ndim(answer.right)
    return [phrase(answer.label), phrase(form), "…, …" if several else ""]


def verdict(answer: Answer, mark: Mark, value: Any) -> str:
    """What is said under a box, as plain text. It shows how wrong numbers were read."""
    if mark.status == NOT_ANSWERED:
        return "○ Not answered."
    if mark.status == RIGHT:
        return f"✓ Right. {mark.feedback}".strip()
    read = shown(value) if isinstance(answer, Numbers | Roots) else None
    return f"✗ {mark.feedback}" + (f" (Read as {read}.)" if read else "")


def result(value: Any) -> str:
    """An answer of the worked solution in full, as it could be typed."""
    return (shown(value, items=100) or str(value)).replace('"', "")


def answers_alone(answers: Iterable[Answer]) -> str:
    """For a sheet whose worked solution is not at hand."""
    items = []
    for answer in answers:
        text = answer.right
        if isinstance(answer, Formula) and not isinstance(text, str):
            values = result(answer._key(text)[:4])
            text = f"a formula with the values {values}, … from {answer.lags[0]} on"
        items.append(f"<li>{phrase(answer.label)}: <code>{escape(result(text))}</code></li>")
    return f'<h3>Answers</h3><ul class="results">{"".join(items)}</ul>'


def solution(worked: Solution, answers: Mapping[Answer, Any]) -> str:
    """The reasoning, then the working with the problem's numbers, then the answers."""
    working = []
    for line, notes in worked.lines:
        indent = len(line) - len(line.lstrip())
        working.append(f"<code>{escape(line) or ' '}</code>")
        working += [f'<samp style="margin-left:{indent + 2}ch">{escape(n)}</samp>' for n in notes]
    printed = f"<pre>{escape(worked.printed)}</pre>" if worked.printed else ""
    results = "".join(
        f"<li>{phrase(answer.label)}: <code>{escape(result(value))}</code></li>"
        for answer, value in answers.items()
    )
    return (
        f"<h3>Solution</h3>{prose(worked.reasons)}"
        f'<h3>With your numbers</h3><div class="working">{"".join(working)}</div>'
        f'{printed}{figures(worked.figures)}<h3>Answers</h3><ul class="results">{results}</ul>'
    )
