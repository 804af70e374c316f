"""Where an edition meets the grader, and the teacher changes things in mid-term."""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner

from course.cli import main
from course.homework import load_sheet
from course.homework.blank import blank_notebook, draft_notebook

SETTINGS = """\
key = "k1"
chapters = ["01_arma_processes"]
sheets = ["sheet_01:2-3", "à moi/a.py", "à moi/b.py:1"]
"""

EXERCISES = """\
import numpy as np
from course.homework import Number, Question, Sheet

sheet = Sheet("NAME", "Sums")

@sheet.exercise("A sum")
def total(draw):
    k = draw.integer(2, 900)
    answers = {"q1_sum": Number("s", k + np.loadtxt("tables/NAME.csv").sum())}
    return Question("Add <<k>> to the table.", given={"k": k}, answers=answers)

@sheet.exercise("A double")
def double(draw):
    k = draw.integer(2, 900)
    return Question("Double <<k>>.", given={"k": k}, answers={"q2_double": Number("d", 2 * k)})
"""
SOLUTION = 'q1_sum = q1.k + np.loadtxt("tables/NAME.csv").sum()'


def run(*words, code=0):
    words = [*words[0].split(), *words[1:]]
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def change(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    if Path(path).suffix == ".ipynb":
        old, new = json.dumps(old)[1:-1], json.dumps(new)[1:-1]
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")


def hand_in(folder, name, student):
    """The first exercise is solved."""
    Path("..", folder).mkdir(exist_ok=True)
    path = shutil.copy(f"../élève/à moi/{name}.ipynb", f"../{folder}/{student}.ipynb")
    change(path, 'STUDENT_ID = ""', f'STUDENT_ID = "{student}"')
    change(path, "q1_sum = ...", SOLUTION.replace("NAME", name))


def scores(folder):
    with Path(folder, "grades.csv").open(encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        return {r["student"]: f"{r['score']}/{r['max_score']}{r['held']}" for r in rows}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    home = tmp_path_factory.mktemp("term")
    own = home / "été 27" / "à moi"
    (own / "tables").mkdir(parents=True)
    (own.parent / "course.toml").write_text(SETTINGS, encoding="utf-8")
    for name in "ab":
        (own / "tables" / f"{name}.csv").write_text("1\n2\n")
        (own / f"{name}.py").write_text(EXERCISES.replace("NAME", name))
        sheet = load_sheet(own / f"{name}.py")
        blank = blank_notebook(draft_notebook(sheet, f"{name}.py"), sheet)
        nbformat.write(blank, own / f"{name}.ipynb")
    run("edition", str(own.parent))
    run("start", str(home / "élève"), "--from", str(own.parent))
    return home


@pytest.fixture(autouse=True)
def inside(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "home") / "été 27")


@pytest.mark.parametrize("source", ["", "--from ."])
def test_a_graded_sheet_keeps_its_terms_whatever_becomes_of_the_edition(source):
    hand_in("in", "a", "s1")
    hand_in("late", "a", "s2")
    run(f"grade ../in --out ../g {source}")
    Path("../appeal.csv").write_text("student,exercise,points\ns1,2,0.5\n")
    assert "s1: 1 -> 1.5" in run(f"grade --out ../g --marks ../appeal.csv {source}")
    change("course.toml", "k1", "k2")
    change("course.toml", "a.py", "a.py:1")
    change("à moi/b.py", "Sums", "Next week's sums")
    told = run(f"grade ../late --out ../g {source}")
    assert scores("../g") == {"s1": "1.5/2", "s2": "1/2"}
    assert '--key "k2"' in told and "--sheet a:1" in told


def test_a_score_that_is_out_of_fewer_points_is_a_change():
    hand_in("in", "a", "s1")
    run("grade ../in --out ../g")
    assert "s1: 1 of 2 -> 1 of 1 (run again with other" in run("grade ../in --out ../g --sheet a:1")


def test_changed_data_mark_nobody_until_the_teacher_says_so():
    hand_in("in", "a", "s1")
    run("grade ../in --out ../g")
    change("à moi/tables/a.csv", "2", "5")
    assert "in its data" in run("grade ../in --out ../g", code=1)
    run("grade ../in --out ../g --exercises", "à moi/a.py")


def test_a_second_sheet_in_the_same_folder_is_graded_as_the_edition_sets_it():
    hand_in("in", "a", "s1")
    run("grade ../in --out ../g")
    change("course.toml", "k1", "k2")
    run("start ../élève --from .")
    hand_in("next", "b", "s1")
    run("grade ../next --out ../g")
    assert (scores("../g"), scores("../g/b")) == ({"s1": "1/2"}, {"s1": "1/1"})


def test_a_student_is_told_of_a_new_key_and_keeps_their_work():
    path = Path("../élève/à moi/a.ipynb")
    change(path, "q1_sum = ...", "q1_sum = 77")
    assert "key has changed" not in run("start ../élève --from .")
    change("course.toml", "k1", "k2")
    assert "key has changed" in run("start ../élève --from .")
    assert all(words in path.read_text(encoding="utf-8") for words in ("q1_sum = 77", "k2"))


def test_check_finds_the_teachers_file_in_a_students_copy(monkeypatch):
    hand_in("élève/à moi", "a", "s1")
    monkeypatch.chdir("..")
    assert "Score: 1 of 2" in run("check", "élève/à moi/s1.ipynb")


def test_what_a_teacher_typed_into_a_sheet_does_not_travel():
    change("à moi/a.ipynb", 'STUDENT_ID = ""', 'STUDENT_ID = "prof"')
    change("à moi/a.ipynb", "q1_sum = ...", "q1_sum = 77")
    assert "holds answers, which students would get: q1_sum" in run("export zip s.zip", code=1)
    change("à moi/a.ipynb", "q1_sum = 77", "q1_sum = ...")
    notebook = nbformat.read("à moi/a.ipynb", 4)
    for text in "**Solution.** Hush.", "It follows.":
        notebook.cells.append(nbformat.v4.new_markdown_cell(text))
    nbformat.write(notebook, "à moi/a.ipynb")
    assert 'goes to the students: "It follows."' in run("export zip s.zip")
    with zipfile.ZipFile("s.zip") as archive:
        given = archive.read("à moi/a.ipynb")
    assert b"Hush" not in given and b"prof" not in given


def test_the_teacher_is_told_of_data_that_the_grader_will_lack():
    Path("rain.csv").write_text("1\n")
    change("à moi/a.ipynb", "q1_sum = ...", 'open("../rain.csv"), "tables/a.csv"\nq1_sum = ...')
    told = run("edition .")
    assert "opens rain.csv, which the grader will not have" in told and "opens a.csv" not in told


def test_other_graders_get_the_editions_key_and_exercises():
    run("gradescope sheet_01 --out auto.zip")
    with zipfile.ZipFile("auto.zip") as archive:
        config = json.loads(archive.read("autograder.json"))
    assert (config["key"], config["sheet"]) == ("k1", "sheet_01:2-3")
    for text, numbers in ("sheet_01", "23"), ("sheet_01:1,4", "14"):
        run(f"nbgrader {text} --out {numbers}")
        cells = nbformat.read(f"{numbers}/source/sheet_01/sheet_01.ipynb", 4).cells
        assert "".join(cell.id[5:] for cell in cells if cell.id.startswith("test-")) == numbers
        assert any('course_key="k1"' in cell.source for cell in cells)


def test_an_exam_needs_its_own_key_and_that_stays_behind():
    Path("roster.csv").write_text("student\ns1\n")
    line = "exam --roster roster.csv --out data/exam --key"
    assert "every student has" in run(f"{line} k1", "à moi/a.py:2", code=1)
    run(f"{line} hush-hush", "à moi/a.py:2")
    Path("../in").mkdir()
    shutil.copy(next(Path("data/exam/papers").glob("*.ipynb")), "../in")
    run("grade ../in --out data/marks --key hush-hush")
    assert scores("data/marks") == {"s1": "0/1yes"}  # held, as nothing is answered
    assert "hush" not in Path("data/marks/.arma-ledger.json").read_text(encoding="utf-8")
    run("export zip s.zip")
    with zipfile.ZipFile("s.zip") as archive:
        assert not [name for name in archive.namelist() if name.startswith("data/")]


def test_a_listed_notebook_reaches_students_through_the_zip():
    nbformat.write(nbformat.v4.new_notebook(), "lab.ipynb")
    shutil.copy("à moi/a.ipynb", "old.ipynb")
    change("course.toml", "key =", 'files = ["lab.ipynb", "old.ipynb"]\nkey =')
    assert "only if sheets lists it: old.ipynb" in run("export zip ../s.zip")
    run("start ../élève --from ../s.zip")
    assert Path("../élève/lab.ipynb").is_file() and not Path("../élève/old.ipynb").exists()
