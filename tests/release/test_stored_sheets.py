"""What students and teachers stored with release d3ebe3a opens whole and scores the same.

students.jsonl has, for three students on each sheet, a digest of each exercise's numbers and the
answers that the release called right. filled_sheets.zip has the code of filled-in sheets.
"""

import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from click.testing import CliRunner

from course.cli import main
from course.homework import load_sheet
from course.homework.collect import encode
from course.practising.progress import Progress
from tests.homework.test_sheets import rounded

STORED = Path(__file__).with_name("stored_d3ebe3a")
STUDENTS = list(map(json.loads, (STORED / "students.jsonl").read_text("utf-8").splitlines()))
FILLED = {
    p.name: p.read_text("utf-8") for p in zipfile.Path(STORED / "filled_sheets.zip").iterdir()
}


def assert_as_stored(sheet, stored):
    variant = sheet.variant(stored["id"], stored["key"], format=2)
    for question, digest in zip(variant.questions, stored["given"], strict=True):
        given = json.dumps([rounded(encode(value), 8) for value in question.given.values()])
        assert hashlib.sha256(given.encode()).hexdigest()[:12] == digest
    answers = {name: a for question in variant.questions for name, a in question.answers.items()}
    for name, typed in stored["answers"].items():
        assert answers[name].mark(typed).status == "right", name


@pytest.mark.parametrize("stored", STUDENTS, ids=lambda s: f"{s['sheet']}-{s['id'][-4:]}")
def test_a_student_keeps_their_numbers_and_their_marks(stored):
    assert_as_stored(load_sheet(stored["sheet"]), stored)


def test_a_teachers_copy_of_a_bundled_exercise_file_gives_the_same_numbers():
    stored = next(student for student in STUDENTS if student["sheet"] == "sheet_07")
    assert_as_stored(load_sheet(str(STORED / "own_sheet.py")), stored)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", FILLED)
def test_a_filled_in_sheet_runs_and_still_earns_every_point(name, monkeypatch, capsys):
    monkeypatch.setattr(plt.Figure, "savefig", lambda *_, **__: None)
    exec(compile(FILLED[name], name, "exec"), {})
    plt.close("all")
    total = load_sheet(name.removesuffix(".py")).max_points
    assert f"Score: {total:g} of {total:g} points" in capsys.readouterr().out


def test_practice_progress_opens_and_goes_on(tmp_path):
    path = Path(shutil.copy(STORED / "practice-progress.json", tmp_path))
    Progress(path).add("sheet_15/peak", right=True)
    progress = Progress(path)
    skills = "sheet_01/read_off", "sheet_03/ar_form", "sheet_15/peak"
    counts = [(progress[skill].tried, progress[skill].streak) for skill in skills]
    assert counts == [(2, 2), (2, 0), (2, 2)]
    assert not progress.notice


def test_a_working_copy_keeps_the_students_work_and_takes_our_changes(tmp_path):
    shutil.unpack_archive(STORED / "working_copy.zip", tmp_path)
    result = CliRunner().invoke(main, ["start", str(tmp_path)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    assert 'STUDENT_ID = \\"s001\\"' in (tmp_path / "homework/sheet_01.ipynb").read_text("utf-8")
    ours = Path(__file__).parents[2] / "notebooks" / "glossary.ipynb"
    assert json.loads((tmp_path / "glossary.ipynb").read_bytes()) == json.loads(ours.read_bytes())
