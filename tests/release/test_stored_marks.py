"""Graded folders and an exam of release d3ebe3a open whole, with the same scores.

The quiz has marks from three files, comments, an excusal, late work and work without a notebook.
s008 was given 4 points, which that release lost to a later comment: the score stays as released.
"""

import csv
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from course.cli import main

STORED = Path(__file__).with_name("stored_d3ebe3a") / "grading"
QUIZ = "--out graded/quiz --key autumn-26 --exercises quiz.py --jobs 1"
SECRET = "--key 'four long secret words'"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


def command(line, fails=False):
    result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert bool(result.exit_code) == fails, result.output
    return result.output


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def assert_as_stored(name):
    """Every cell but the sentences, which may be reworded."""
    for old, new in zip(table(STORED / name), table(name), strict=True):
        columns = old.keys() - {"reason", "review"}
        assert {c: new[c] for c in columns} == {c: old[c] for c in columns}


@pytest.mark.parametrize("path", ["handed_in", "late"])
def test_the_quiz_is_graded_again_without_its_marks_files(path):
    for name in ("appeals.csv", "comments.csv", "graded/quiz/marks.csv", "roster.csv"):
        Path(name).unlink()
    command(f"grade {path} {QUIZ}")
    assert_as_stored("graded/quiz/grades.csv")
    assert_as_stored("graded/quiz/canvas.csv")
    assert not list(Path("graded").rglob("*.edited-*"))


def test_the_exam_is_graded_again():
    command(f"grade sat --out graded/midterm {SECRET} --exercises quiz.py --jobs 1")
    assert_as_stored("graded/midterm/grades.csv")


def test_a_longer_roster_adds_papers_to_the_exam():
    with Path("exam_roster.csv").open("a") as roster:
        roster.write("s004,Student D\n")
    command(f"exam quiz.py:1-3 {SECRET} --roster exam_roster.csv --out midterm")
    assert Path("midterm/papers/s004_midterm.ipynb").exists()
    for paper in STORED.glob("midterm/papers/*.ipynb"):
        assert Path("midterm/papers", paper.name).read_bytes() == paper.read_bytes()
    answers = table(STORED / "midterm/keys/answers.csv")
    assert table("midterm/keys/answers.csv")[: len(answers)] == answers


def test_the_gradebook_is_the_same():
    command("gradebook graded --out term.csv")
    assert_as_stored("term.csv")


def test_a_run_without_the_key_that_the_folder_never_knew_is_refused():
    assert "another --key" in command(
        "grade late --out graded/quiz --exercises quiz.py", fails=True
    )
    assert_as_stored("graded/quiz/grades.csv")


def test_its_marks_files_change_nothing_when_given_again_and_the_lost_points_are_named():
    files = ("graded/quiz/marks.csv", "appeals.csv", "comments.csv")
    for marks in (" --marks ".join(files), *reversed(files)):
        said = command(f"grade --out graded/quiz --marks {marks}")
        assert "No score changed." in said
        assert "Row 7 of appeals.csv does not count" in said
    assert_as_stored("graded/quiz/grades.csv")
    Path("again.csv").write_text("student,exercise,points\ns008,3,4\n")
    assert "s008: 3 -> 7" in command("grade --out graded/quiz --marks again.csv")
