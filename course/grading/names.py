"""Compare names and IDs as learning systems and spreadsheets respell them."""

import re
import unicodedata
from difflib import SequenceMatcher

from course.base.spelling import fold
from course.homework.variants import normalise_id

_GROUP = re.compile(r"(group|groupe|gruppe|grupo|gruppo|groep|team|equipe|equipo|homework)\d+$")


def id_key(text: str) -> str:
    """Spreadsheets turn 00123 into 123 or 123.0, and protect it as '00123 or ="00123"."""
    text = normalise_id(text[:200]).removeprefix("'")
    number = re.fullmatch(r'(?:=")?0*(\d+)(?:[.,]0+)?"?', text)
    return number[1] if number else text


def name_key(name: str) -> tuple[str, ...]:
    """The words of a name, whatever their order."""
    return tuple(sorted(filter(None, map(fold, re.split(r"[\s,_]+", name)))))


def could_be(in_file: str, listed: str) -> bool:
    """Whether the name in a file's name could be a spelling of a listed one.

    >>> could_be("astudent", "Student A"), could_be("team4", "Student A")
    (True, False)
    """
    given, words = fold(in_file), name_key(listed)
    if not given or not words or given == fold(listed):
        return True
    if looks_like_group(given):
        return False
    alike = SequenceMatcher(None, sorted(given), sorted("".join(words))).ratio() > 0.85
    return alike or any(len(word) > 2 and word in given for word in words)


def looks_like_group(name: str) -> bool:
    """Whether it is numbered as the systems number groups: "Group 2", "Homework 1"."""
    return bool(_GROUP.search(fold(name)))


def read_number(cell: str) -> float | None:
    """The number in a cell, with a decimal point or comma, or None.

    >>> read_number("1,5"), read_number("1E+02"), read_number("EX")
    (1.5, 100.0, None)
    """
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace("−", "-")
    valid = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", text)
    return float(text.replace(",", ".")) if valid else None
