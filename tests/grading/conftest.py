"""Notebooks for the sheet in sums.py, and a sandbox that the tests share."""

import json
from pathlib import Path

import pytest

from course.grading.limits import Limits
from course.grading.marking import Settings, mark_notebook
from course.grading.records import Mark, Marking
from course.grading.sandbox.supervisor import Sandbox


class Sums:
    """Builds submissions. A keyword replaces that cell; `middle` runs between 3 points and 12."""

    file = Path(__file__).with_name("sums.py")

    @staticmethod
    def cells(student="student-a", key="", **changes):
        cells = {
            "first": "from course import homework",
            "start": f"STUDENT_ID = {student!r}\n"
            f"sheet = homework.start('sums.py', STUDENT_ID, course_key={key!r})",
            "double": "q1 = sheet.question(1)\ndoubled = 2 * q1.a\nsheet.check(1)",
            "seven": "seven = 7\nsheet.check(2)",
            "middle": "",
            "square": "def square(x):\n    return x**2\nsheet.check(3)",
            "nine": "nine = 9\nsheet.check(4)",
            "last": "sheet.score()",
        }
        return list((cells | changes).values())

    @staticmethod
    def of(cells):
        listed = [{"cell_type": "code", "source": source} for source in cells]
        return json.dumps({"cells": listed, "nbformat": 4}).encode()

    def notebook(self, *arguments, **changes):
        return self.of(self.cells(*arguments, **changes))

    @staticmethod
    def marking(student, score, homework="sums", **fields):
        """A result out of 15, for tests that run no notebook."""
        marks = [Mark(1, "All", score, 15, "partly right", "Look again.", [])]
        return Marking("ok", "Every cell ran.", homework, "Sums", student, marks=marks, **fields)


@pytest.fixture(scope="session")
def sums():
    return Sums()


@pytest.fixture(scope="session")
def sandbox():
    with Sandbox() as shared:
        yield shared


@pytest.fixture
def mark(sandbox, sums):
    def run(raw, *, sandbox=sandbox, key="", **limits):
        return mark_notebook(raw, Settings(key, (sums.file,), Limits(**limits)), sandbox)

    return run
