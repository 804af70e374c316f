"""Notebooks for the sheet in sums.py, and a sandbox that the tests share."""

import csv
import json
import shlex
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner

from course.cli import main
from course.grading import store
from course.grading.limits import Limits
from course.grading.marking import Settings, _load_once, mark_notebook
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


@pytest.fixture
def marked(monkeypatch, sandbox):
    """Use the tests' sandbox in place of a pool, and list the notebooks that it is given."""
    seen = []

    def in_turn(tasks, settings, jobs):
        _load_once.cache_clear()  # as in a pool's new processes
        for name, raw in tasks:
            seen.append(raw)
            yield name, mark_notebook(raw, settings, sandbox)

    monkeypatch.setattr(store, "mark_all", in_turn)
    return seen


class Desk:
    """A teacher in a folder of their own, which has sums.py."""

    @staticmethod
    def put(files):
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    @staticmethod
    def run(line, fails=False):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.output

    def grade(self, options="", path="in", out="out", fails=False):
        return self.run(f"grade {path} --out {out} --exercises sums.py {options}", fails)

    @staticmethod
    def table(name):
        with Path(name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def column(self, column="score", name="out/grades.csv", key="student"):
        return {row[key]: row[column] for row in self.table(name)}

    def canvas(self, name="out/canvas.csv"):
        """The last column by Canvas ID, with "Points Possible" under ""."""
        return {row["ID"]: list(row.values())[-1] for row in self.table(name)}

    @staticmethod
    def text(name):
        """What a page says."""
        page = BeautifulSoup(Path(name).read_bytes(), "html.parser")
        for cell in page.find_all("td"):
            cell.append(" ")
        return " ".join(page.body.get_text().split())


@pytest.fixture
def desk(tmp_path, monkeypatch, marked, sums):
    monkeypatch.chdir(tmp_path)
    Desk.put({"sums.py": sums.file.read_bytes()})
    return Desk()
