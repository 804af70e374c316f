"""An exam, one student's paper, and the seal by which the grader knows a paper again.

A seal names the exam, the student and the exercises, and is signed with the exam's key. With that
key the grader draws the paper anew, so nothing that is written on a paper decides a mark.
"""

import base64
import copy
import hashlib
import hmac
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from course.homework.choosing import chosen_numbers, split_choice
from course.homework.functions import Trial
from course.homework.library import BUNDLED, load_sheet
from course.homework.question import Question
from course.homework.sheet import Result, Sheet
from course.homework.variants import FORMAT, normalise_id, require_format

SEAL = re.compile(r"arma-exam-1\.([\w-]{1,20000}=*)\.([0-9a-f]{32})", re.ASCII)

_OTHER_EXERCISE = re.compile(r"\b([Ee]xercise\s+)(\d+)")
_ADVICE = re.compile(r"\s*Test\s+it\s+on\s[^.]*?exercise\s+(\d+)\.")


class WrongKey(ValueError):
    """A seal that this key did not make."""


@dataclass(frozen=True)
class Item:
    """An exercise of a sheet. `file` is the name of a teacher's file, or "" for a bundled sheet."""

    sheet: Sheet
    number: int
    file: str = ""

    @property
    def name(self) -> str:
        return self.sheet.exercises[self.number - 1].name

    @property
    def title(self) -> str:
        return self.sheet.exercises[self.number - 1].title

    def alone(self) -> Sheet:
        """The sheet cut down to this exercise, which gets the same numbers without the others."""
        sheet = copy.copy(self.sheet)
        sheet.exercises = [self.sheet.exercises[self.number - 1]]
        return sheet


@dataclass(frozen=True)
class Exam:
    """Its `name` identifies it in gradebooks, and with the key it decides the numbers."""

    name: str
    title: str
    items: Sequence[Item]
    format: int = FORMAT


def choose(specifications: Sequence[str]) -> list[Item]:
    """The exercises of whole sheets, such as "quiz.py", and chosen ones, as "sheet_03:1,4-6"."""
    items: list[Item] = []
    sheets: dict[str, tuple[str, Sheet]] = {}
    for text in specifications:
        source, choice = split_choice(text)
        sheet = load_sheet(source)
        place = source if source in BUNDLED else str(Path(source).resolve())
        first, sheet = sheets.setdefault(sheet.name, (place, sheet))
        if first != place:
            raise ValueError(f"Two of the sheets are called {sheet.name}. Rename one.")
        for number in chosen_numbers(sheet, choice):
            item = Item(sheet, number, "" if source in BUNDLED else Path(source).name)
            if item in items:
                raise ValueError(f"Exercise {number} of {sheet.name} is chosen twice.")
            items.append(item)
    return items


@lru_cache(16)
def _secret(key: str, name: str) -> bytes:
    """Slow, against guessing; and never a homework's key, so that no numbers are met twice."""
    return hashlib.pbkdf2_hmac("sha256", key.encode(), f"exam {name}".encode(), 200_000)


def _signature(body: str, key: str, name: str) -> str:
    return hmac.new(_secret(key, name), body.encode(), "sha256").hexdigest()[:32]


def fingerprint(question: Question) -> str:
    """Of the numbers alone, so that a question may be reworded once it is handed out."""

    def numbers(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic) or hasattr(value, "to_numpy"):
            value = np.asarray(value).tolist()
        if isinstance(value, list | tuple):
            return list(map(numbers, value))
        return f"{value:z.6g}" if isinstance(value, int | float) else ""

    found = numbers(list(question.given.values())) or re.findall(r"\d+", question.text)
    return hashlib.sha256(repr(found).encode()).hexdigest()[:6]


class Paper:
    """One student's questions, numbered from 1. It is collected and judged as a `Variant` is."""

    def __init__(self, exam: Exam, student_id: str, key: str) -> None:
        self.exam, self.student_id, self._key = exam, normalise_id(student_id), key
        secret = _secret(key, exam.name).hex()
        self._variants = [
            i.alone().variant(student_id, secret, format=exam.format) for i in exam.items
        ]
        self.originals = [variant.questions[0] for variant in self._variants]
        self.questions: list[Question] = []
        self._names: list[dict[str, str]] = []  # from each name on its sheet to that on the paper
        for item, question in zip(exam.items, self.originals, strict=True):
            self._add(item, copy.copy(question))

    def reworded(self, item: Item, text: str) -> str:
        """A text or code of an exercise, with the numbers that exercises have on this paper."""
        items = enumerate(self.exam.items, 1)
        places = {str(other.number): k for k, other in items if other.sheet is item.sheet}
        text = _ADVICE.sub(lambda m: m[0] * (m[1] in places), text)
        text = re.sub(r"\bq(\d+)(?=[._][A-Za-z])", lambda m: f"q{places.get(m[1], m[1])}", text)
        return _OTHER_EXERCISE.sub(lambda m: f"{m[1]}{places.get(m[2], m[2])}", text)

    def _add(self, item: Item, question: Question) -> None:
        number = len(self.questions) + 1
        taken = {new for names in self._names for new in names.values()}
        names = {old: self.reworded(item, old) for old in question.answers}
        for old in names:
            while names[old] in taken:
                names[old] = f"q{number}_{names[old]}"
            taken.add(names[old])
        answers = {names[old]: copy.copy(answer) for old, answer in question.answers.items()}
        for answer in answers.values():
            answer.label = self.reworded(item, answer.label)
        question.text, question.answers = self.reworded(item, question.text), answers
        question.hints = []
        self.questions.append(question)
        self._names.append(names)

    def loose_ends(self) -> list[str]:
        """A sentence on each question that speaks of an exercise which is not on the paper."""
        chosen = {(item.sheet, item.number) for item in self.exam.items}
        return [
            f"Question {k} speaks of exercise {number} of {item.sheet.name}, which is left out."
            for k, (item, own) in enumerate(zip(self.exam.items, self.originals, strict=True), 1)
            for _, number in _OTHER_EXERCISE.findall(_ADVICE.sub("", own.text))
            if (item.sheet, int(number)) not in chosen
        ]

    def requests(self) -> list[dict[str, Any]]:
        """What to collect: names, and arguments for functions. It may be seen by the notebook."""
        return [
            request | {"id": f"{k}:{request['id']}", "name": names[request["name"]]}
            for k, (variant, names) in enumerate(zip(self._variants, self._names, strict=True), 1)
            for request in variant.requests()
        ]

    def trials(self, number: int, name: str) -> list[Trial]:
        """The calls on which a question's function is tried, by its name on the sheet."""
        return self._variants[number - 1].trials(1, name)

    def own_values(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The collected values of variables, by their names on the paper."""
        return {r["name"]: values.get(r["id"]) for r in self.requests() if "args" not in r}

    def judge(self, values: Mapping[str, Any]) -> list[Result]:
        results = []
        for k, (variant, names) in enumerate(zip(self._variants, self._names, strict=True), 1):
            own = {i.partition(":")[2]: v for i, v in values.items() if i.startswith(f"{k}:")}
            [result] = variant.judge(own)
            parts = {names[old]: mark for old, mark in result.parts.items()}
            results.append(replace(result, number=k, parts=parts))
        return results

    @property
    def seal(self) -> str:
        exam = self.exam
        pairs = zip(exam.items, self.originals, strict=True)
        items = [[i.sheet.name, i.file, i.name, fingerprint(question)] for i, question in pairs]
        fields = [exam.name, exam.title, exam.format, self.student_id, items]
        body = base64.urlsafe_b64encode(json.dumps(fields, separators=(",", ":")).encode()).decode()
        return f"arma-exam-1.{body}.{_signature(body, self._key, exam.name)}"


def open_seal(seal: str, key: str, own: Sequence[Sheet]) -> tuple[Paper, list[str]]:
    """The paper that has this seal, and a doubt for each question whose numbers have changed."""
    _, body, signature = seal.split(".")
    try:
        name, title, format, student_id, listed = json.loads(base64.urlsafe_b64decode(body))
        genuine = hmac.compare_digest(signature, _signature(body, key, str(name)))
    except (ValueError, TypeError, RecursionError):
        genuine = False
    if not genuine and not key:
        raise WrongKey("This is an exam paper, which only the teacher's --key can mark.")
    if not genuine:
        raise WrongKey("This exam paper was made with another --key, or its seal was changed.")
    require_format(format)
    items = []
    for sheet_name, file, exercise, _ in listed:
        found = (sheet for sheet in own if sheet.name == sheet_name)
        sheet = next(found, None) if file else load_sheet(sheet_name)
        if sheet is None:
            raise ValueError(f"The paper has a teacher's own exercises: add --exercises {file}.")
        names = [each.name for each in sheet.exercises]
        if exercise not in names:
            raise ValueError(f"The paper has the exercise {exercise}, which {sheet_name} has not.")
        items.append(Item(sheet, names.index(exercise) + 1, file))
    paper = Paper(Exam(name, title, items, format), student_id, key)
    return paper, [
        f"Question {k} no longer gets the numbers that were on the paper. Was it edited?"
        for k, (question, entry) in enumerate(zip(paper.originals, listed, strict=True), 1)
        if fingerprint(question) != entry[3]
    ]
