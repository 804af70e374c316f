"""One exercise as one student gets it."""

import keyword
import re
from collections.abc import Mapping, Sequence
from inspect import cleandoc
from typing import Any

from course.homework import tex
from course.homework.answers import Answer


class Question:
    """The `text` in Markdown and LaTeX, the `answers` by variable name, and `hints` in order.

    `<<name>>` in the text or a hint stands for that entry of `given` or `show`. The student's
    code can also read what is `given`, as `q1.name`; what is in `show` is only for the text.

    >>> from course.homework import Number
    >>> Question("Double $<<a>>$.", given={"a": 1.5}, answers={"q1": Number("$2a$", 3)}).text
    'Double $1.5$.'
    """

    def __init__(
        self,
        text: str,
        *,
        answers: Mapping[str, Answer],
        given: Mapping[str, Any] | None = None,
        show: Mapping[str, Any] | None = None,
        hints: Sequence[str] = (),
    ) -> None:
        self.given = dict(given or {})
        self.answers = dict(answers)
        values = self.given | dict(show or {})
        if not self.answers or not all(isinstance(a, Answer) for a in self.answers.values()):
            raise ValueError("`answers` must map variable names to Number, Choice and the like.")
        for name in (*self.answers, *self.given):
            if not name.isidentifier() or keyword.iskeyword(name):
                raise ValueError(f"{name!r} cannot be the name of a Python variable.")

        def fill(match: re.Match[str]) -> str:
            if match[1] not in values:
                raise ValueError(f"The text has {match[0]}, which is in neither given nor show.")
            return tex.value(values[match[1]])

        texts = [text, hints] if isinstance(hints, str) else [text, *hints]
        self.text, *self.hints = (re.sub(r"<<(\w+)>>", fill, cleandoc(t)) for t in texts)
