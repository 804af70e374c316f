"""The exercises that can be practised, by chapter, and a fresh problem from one of them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from course.edition.settings import NAME, edition_around, read_sheets
from course.homework.answers import Answer, Choice, Formula, Model, Numbers, Roots
from course.homework.library import BUNDLED, load_sheet
from course.homework.question import Question
from course.homework.sheet import Sheet

Topic = int | str | Iterable[int | str]

TYPED = (Numbers, Roots, Choice, Model, Formula)

COURSE_KEY = "\0practice"
"""Nobody can type this key, so no ID makes practice draw a student's homework."""


@dataclass(frozen=True)
class Skill:
    """Exercise `number` of a sheet. Progress is kept under `key`, which outlives a renumbering."""

    sheet: str
    number: int
    key: str
    title: str

    def question(self, label: str) -> Question:
        """The exercise with the numbers that this label draws."""
        return offered()[self.sheet].question(self.number, label, COURSE_KEY)


def asked(question: Question) -> dict[str, Answer]:
    """The answers that fit a box. A function would have to be run, and words need a reader."""
    return {name: a for name, a in question.answers.items() if isinstance(a, TYPED)}


def offered() -> dict[str, Sheet]:
    """By name, the sheets of the edition that we stand in, or else all the bundled ones."""
    if folder := edition_around(Path.cwd()):
        return _of_edition(folder, (folder / NAME).read_bytes())
    return {name: load_sheet(name) for name in BUNDLED}


@cache
def _of_edition(folder: Path, _settings: bytes) -> dict[str, Sheet]:
    """An edition that sets no sheet with a box to fill can still practise ours."""
    sheets = read_sheets(folder)
    usable = [s.sheet for s in sheets if (s.is_bundled and not s.sheet.chosen) or _skills(s.sheet)]
    return {sheet.name: sheet for sheet in usable or map(load_sheet, BUNDLED)}


def is_bundled(sheet: str) -> bool:
    """Whether the exercises are our own, and so have a worked solution to show."""
    return sheet in BUNDLED and offered()[sheet].exercises is load_sheet(sheet).exercises


def skills(sheet: str) -> tuple[Skill, ...]:
    """The exercises of a sheet that are set, and ask for something to type."""
    return _skills(offered()[sheet])


@cache
def _skills(sheet: Sheet) -> tuple[Skill, ...]:
    typed = [n for n in sheet.numbers if asked(sheet.sample.questions[n - 1])]
    exercises = {n: sheet.exercises[n - 1] for n in typed}
    return tuple(
        Skill(sheet.name, n, f"{sheet.name}/{e.name}", e.title) for n, e in exercises.items()
    )


def chapter(sheet: str) -> str:
    """The number of the chapter that a sheet goes with. A teacher's sheet keeps its name.

    >>> chapter("sheet_03"), chapter("sheet_00")
    ('3', '0b')
    """
    return (sheet.removeprefix("sheet_").lstrip("0") or "0b") if sheet in BUNDLED else sheet


def heading(sheet: str) -> str:
    """A chapter's number and title."""
    title = offered()[sheet].title
    return f"{chapter(sheet)}. {title}" if sheet in BUNDLED else title


def sheets_for(topic: Topic) -> list[str]:
    """The sheets that a topic names: a chapter's number, words of its title, or a list.

    >>> sheets_for([3, "bootstrap"])
    ['sheet_03', 'sheet_10']
    """
    several = isinstance(topic, Iterable) and not isinstance(topic, str)
    sheets = offered()
    found: set[str] = set()
    for item in list(topic) if several else [topic]:  # type: ignore[arg-type]
        words = str(item).strip().casefold()
        if str(item) in sheets:
            matches = [str(item)]
        elif number := re.fullmatch(r"(?:sheet|chapter)?[ _]?(\d{1,3})b?", words):
            matches = [name for name in sheets if name == f"sheet_{int(number[1]):02}"]
        else:
            spelt = words.replace("psi", "ψ").replace("-", "–")
            titles = {name: sheet.title.casefold() for name, sheet in sheets.items()}
            matches = [name for name, t in titles.items() if words and (words in t or spelt in t)]
        if not matches:
            listed = "; ".join(map(heading, sheets))
            raise ValueError(f"There is no practice for {item!r}. The chapters are {listed}.")
        found.update(matches)
    if not found:
        raise ValueError("The list of chapters is empty.")
    return [name for name in sheets if name in found]
