"""What users stored with release ebbb64a opens whole, scores the same and resumes."""

import csv
import shutil
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner

from course.cli import main

STORED = Path(__file__).with_name("stored")
GRADE = "grade handed_in --out graded --key autumn-26 --roster roster.csv --jobs 1"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


def command(line):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_filled_in_sheet_runs_and_its_typed_numbers_score_the_same(capsys):
    notebook = nbformat.read("handed_in/studenta_41_901_sheet_01.ipynb", 4)
    namespace = {}
    for cell in notebook.cells:
        if cell.cell_type == "code" and "plots.show" not in cell.source:
            exec(cell.source, namespace)
    shown = capsys.readouterr().out
    assert "Likely mistake: the ACVF for the ACF." in shown
    assert "Score: 19 of 20 points" in shown


def test_a_teachers_own_sheet_is_handed_out_and_marked_as_before():
    command("sheet blank quiz.ipynb --key autumn-26 --out handout.ipynb")
    handout, filled = (nbformat.read(name, 4) for name in ("handout.ipynb", "quiz_filled.ipynb"))
    assert [cell.id for cell in handout.cells] == [cell.id for cell in filled.cells]
    assert command("check quiz_filled.ipynb --exercises quiz.py").endswith("Score: 4 of 4\n")


def test_a_graded_folder_resumes_with_the_same_grades():
    before = table("graded/grades.csv")
    files = set(Path("graded").rglob("[!.]*.*"))
    command(GRADE)
    for old, new in zip(before, table("graded/grades.csv"), strict=True):
        assert list(new)[: len(old) - 7] == list(old)[:-7]  # all but the exercises keep their place
        assert {column: new[column] for column in old} == old
    assert files <= set(Path("graded").rglob("*"))
    assert not list(Path("graded").rglob("*.edited-*"))
    assert "Student A,41,s001,a,One,19" in Path("graded/canvas.csv").read_text(encoding="utf-8")
    assert "not run again: 1" in command(GRADE)
