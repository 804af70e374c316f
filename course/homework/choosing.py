"""Some of a sheet's exercises, written as in "sheet_03:1,4-6"."""

import re
from collections.abc import Sequence

from course.base.spelling import fold
from course.homework.sheet import Sheet


def split_choice(text: str) -> tuple[str, str | None]:
    """The sheet's name or file, and what follows its colon.

    >>> split_choice("sheet_03:1,4-6"), split_choice("C:/quiz.py")
    (('sheet_03', '1,4-6'), ('C:/quiz.py', None))
    >>> split_choice("a:1"), split_choice("C:quiz.py")
    (('a', '1'), ('C:quiz.py', None))
    """
    split = re.fullmatch(
        r"(.+):([^:/\\]*)(?<!\.py)(?<!\.ipynb)", text
    )  # not at the colon of a drive
    return (split[1], split[2]) if split else (text, None)


def chosen_numbers(sheet: Sheet, choice: str | None) -> list[int]:
    """The exercises that a list of numbers, ranges, names or titles means; all, if it is None."""
    if choice is None:
        return list(range(1, len(sheet.exercises) + 1))
    return [number for part in choice.split(",") for number in _numbers(sheet, part.strip())]


def _numbers(sheet: Sheet, part: str) -> list[int]:
    count = len(sheet.exercises)
    if span := re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", part):
        first, last = int(span[1]), int(span[2] or span[1])
        if 1 <= first <= last <= count:
            return list(range(first, last + 1))
    for number, exercise in enumerate(sheet.exercises, 1):
        if not span and fold(part) in (fold(exercise.name), fold(exercise.title)):
            return [number]
    raise ValueError(f"{sheet.name} has exercises 1 to {count}, not {part!r}.")


def with_choice(source: str, sheet: Sheet) -> str:
    """A sheet's name or file, followed by its chosen exercises unless that is all of them."""
    return f"{source}:{spelt(sheet.numbers)}" if sheet.chosen else source


def spelt(numbers: Sequence[int]) -> str:
    """Rising numbers, with each run as a range.

    >>> spelt([1, 2, 3, 5])
    '1-3,5'
    """
    starts = [n for n in numbers if n - 1 not in numbers]
    ends = [n for n in numbers if n + 1 not in numbers]
    return ",".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))
