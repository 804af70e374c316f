"""Sealed papers: what they hold, what their process holds, and how they are marked."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from course import ARMA, materials
from course.grading.exam import SEAL, Exam, Paper, choose
from course.grading.limits import Limits
from course.grading.marking import Settings, mark_notebook
from course.grading.papers import _literal, paper_notebook
from course.grading.roster import Person
from course.homework import Choice, Formula, Function, Model, Numbers, Roots, Words, paper
from course.homework.collect import encode
from course.homework.library import BEGIN, BUNDLED

KEY = "a long secret for the tests"
SOLVED = {
    "doubled = ...": "doubled = 2 * q1.a",
    "seven = ...": "seven = 7",
    "return ...": "return x * x",
    "nine = ...": "nine = 9",
}


def code(text):
    return [cell.source for cell in nbformat.reads(text, 4).cells if cell.cell_type == "code"]


def answered(path, changes=SOLVED):
    text = Path(path).read_text(encoding="utf-8")
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture
def exam(desk):
    desk.put({"r.csv": "id,name\na,Student A\nb,<b>Student</b> $B$\nc,Student C"})
    desk.run(f"exam sums.py --roster r.csv --key '{KEY}' --out final")
    return lambda *options: desk.grade(f"--key '{KEY}' --roster r.csv {' '.join(options)}")


def given(student):
    return int(re.search(r"a=(\d+)", answered(f"final/papers/{student}_final.ipynb", {}))[1])


def test_each_student_has_their_own_paper_and_the_teacher_its_key(desk, exam):
    assert len({given(student) for student in "abc"}) == 3
    for student in "abc":
        assert f"Double {given(student)}." in desk.text(f"final/papers/{student}_final.html")
        assert str(2 * given(student)) in desk.text(f"final/keys/{student}_final.html")
        assert str(2 * given(student)) not in desk.text("final/all-papers.html")
        nbformat.validate(nbformat.read(f"final/papers/{student}_final.ipynb", 4))
    assert "<b>Student</b> $B$" in desk.text("final/papers/b_final.html")
    assert desk.table("final/keys/answers.csv")[0]["right"] == str(2 * given("a"))


def test_papers_are_marked_against_the_numbers_that_were_handed_out(desk, exam):
    edited = SOLVED | {f"a={given('b')}": "a=0"}
    desk.put({"in/a.ipynb": answered("final/papers/a_final.ipynb")})
    desk.put({"in/b.ipynb": answered("final/papers/b_final.ipynb", edited)})
    exam()
    assert desk.column() == {"a": "15", "b": "14", "c": "0"}
    assert set(desk.column("homework").values()) == {"final"}
    assert f"Double {given('b')}." in desk.text("out/feedback/b_final.html")


def test_a_classmates_paper_is_held_and_a_changed_seal_is_not_marked(desk, exam):
    theirs = answered("final/papers/a_final.ipynb")
    body = SEAL.search(theirs)[1]
    other = SEAL.search(answered("final/papers/c_final.ipynb"))[1]
    desk.put({"in/b.ipynb": theirs, "in/c.ipynb": theirs.replace(body, other)})
    exam()
    assert desk.column("held")["b"] == "yes"
    assert desk.column("status")["c"] == "unrecognised"


def test_what_is_forgotten_or_edited_is_named(desk, exam):
    desk.put({"in/a.ipynb": answered("final/papers/a_final.ipynb")})
    assert "only the teacher's --key" in desk.run("check in/a.ipynb", fails=True)
    assert "made with another --key" in desk.grade("--key wrong")
    assert "add --exercises sums.py" in desk.run(f"grade in --out new --key '{KEY}'")
    source = Path("sums.py").read_text().replace("10_000", "9_000")
    desk.put({"edited/sums.py": source})
    desk.run(f"grade in --out out --key '{KEY}' --exercises edited/sums.py")
    assert "Question 1 no longer gets the numbers" in desk.column("review")["a"]
    assert desk.column("held")["a"] == "yes"


def test_an_exam_sat_on_paper_is_entered_with_a_marks_file(desk, exam):
    shutil.copytree("final/papers", "in")
    assert "3 held" in exam()
    assert [row["student"] for row in desk.table("out/marks.csv")] == ["a", "b", "c"]
    desk.put({"m.csv": "student,exercise,points\na,4,6\na,2,2\nb,,11\nc,,EX"})
    exam("--marks m.csv")
    assert [row["score"] for row in desk.table("out/grades.csv")] == ["8", "11", ""]
    assert not any(desk.column("held").values())


def test_a_mistyped_key_leaves_a_graded_exam_as_it_was(desk, exam):
    desk.put({"in/a.ipynb": answered("final/papers/a_final.ipynb")})
    exam()
    assert "made with another --key" in desk.grade("--key wrong", fails=True)
    assert "only the teacher's --key" in desk.run("grade in --out out", fails=True)
    assert desk.column()["a"] == "15"
    stored = [path.read_bytes() for path in Path("out").rglob("*") if path.is_file()]
    assert not any(KEY.encode() in content for content in stored)
    desk.put({"m.csv": "student,exercise,points\na,4,6\n"})
    assert "a: 15 -> 13" in desk.run("grade --out out --marks m.csv")


def test_a_printed_paper_has_no_long_data_and_its_key_has_the_function(desk):
    desk.put({"r.csv": "a"})
    said = desk.run("exam sheet_05:6 sheet_01:6 sums.py:3 --roster r.csv --key k --out mid")
    assert "Question 1 has too much data to print" in said
    assert len(re.findall(r"\d\.\d", desk.text("mid/papers/a_mid.html"))) < 20
    key = desk.text("mid/keys/a_mid.html")
    assert "def q2_series(phi, theta, z):" in key
    x, square = re.search(r"# square\((\d+)\) gives (\d+)", key).groups()
    assert int(x) ** 2 == int(square)


def test_unquoted_words_cost_no_other_answer(desk, sums):
    both = '{"one": Number("1", 1), "how": Words("how", points=2)}'
    more = f'@sheet.exercise("Both")\ndef both(draw):\n    return Question("?", answers={both})'
    source = f"{sums.file.read_text()}\nfrom course.homework import Words\n{more}"
    desk.put({"sums.py": source, "r.csv": "id\na"})
    desk.run(f"exam sums.py:both --roster r.csv --key '{KEY}' --out final")
    changes = {"one = ...": "one = 1", "how = ...": "how = I can't say"}
    desk.put({"in/a.ipynb": answered("final/papers/a_final.ipynb", changes)})
    desk.grade(f"--key '{KEY}'")
    assert "So far 1 points; 2 more wait" in desk.column("reason")["a"]


def test_papers_that_are_out_are_never_replaced(desk, exam):
    before = Path("final/keys/a_final.html").read_bytes()
    line = "exam sums.py --roster r.csv --out final --key"
    assert "exists and is different" in desk.run(f"{line} other", fails=True)
    desk.put({"r.csv": "id,name\na,Student A\nd,Student D"})
    desk.run(f"{line} '{KEY}'")
    assert Path("final/keys/a_final.html").read_bytes() == before
    assert Path("final/papers/d_final.ipynb").exists()


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ("sums.py:5", "has exercises 1 to 4, not '5'"),
        ("sums.py:3-2", "not '3-2'"),
        ("sums.py sums.py:seven", "Exercise 2 of sums is chosen twice"),
        ("sheet_99", "no sheet called sheet_99"),
    ],
)
def test_a_mistaken_choice_writes_nothing(desk, sheets, said):
    desk.put({"r.csv": "a"})
    assert said in desk.run(f"exam {sheets} --roster r.csv --key k --out final", fails=True)
    assert not Path("final").exists()


def test_exercises_of_several_sheets_are_renumbered_and_earn_their_points(desk):
    desk.put({"r.csv": "a", "two.py": Path("sums.py").read_text().replace('"sums"', '"two"')})
    sheets = "sheet_01:7 sheet_09:1,6 sums.py:seven two.py:2"
    desk.run(f"exam {sheets} --roster r.csv --key k --out mid --title 'Mid term'")
    assert 'src="data:image/png' in Path("mid/papers/a_mid.html").read_text(encoding="utf-8")
    notebook = nbformat.read("mid/papers/a_mid.ipynb", 4)
    assert "`q1.x` holds" in notebook.cells[2].source
    for sheet, old, new in [("sheet_01", 7, 1), ("sheet_09", 1, 2), ("sheet_09", 6, 3)]:
        worked = code((materials.SOLUTIONS / f"{sheet}.ipynb").read_text(encoding="utf-8"))
        [solution] = [cell for cell in worked if BEGIN in cell and f"check({old})" in cell]
        solution = solution.replace(f"q{old}", f"q{new}").replace(f"sheet.check({old})", "")
        notebook.cells.append(nbformat.v4.new_code_cell(solution))
    notebook.cells.append(nbformat.v4.new_code_cell("seven = 7\nq5_seven = 8\nexam.check()"))
    desk.put({"in/a.ipynb": nbformat.writes(notebook)})
    desk.grade("--key k --exercises two.py")
    [row] = desk.table("out/grades.csv")
    assert (row["status"], row["exercise_5"]) == ("ok", "0")
    assert float(row["score"]) == float(row["max_score"]) - 2


def numbers_in(value):
    return np.array(re.findall(r"-?\d+\.\d+", json.dumps(value)), dtype=float)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_paper_holds_the_data_and_no_right_answer_or_key(name):
    made = Paper(Exam("final", "Final", choose([name])), "a", KEY)
    text = paper_notebook(made, Person("a", "", frozenset()))
    namespace = {}
    for cell in code(text):
        if "plots.show" not in cell:
            exec(cell, namespace)
    shown = []
    for k, question in enumerate(made.questions, 1):
        np.testing.assert_equal(vars(namespace.get(f"q{k}", paper.Given())), question.given)
        shown += [question.text, [encode(value) for value in question.given.values()]]
        shown += [answer.label + answer.instructions for answer in question.answers.values()]
    # Every decimal number on the paper is one that the questions themselves show or give.
    outside_code = [c.source for c in nbformat.reads(text, 4).cells if "plots.show" not in c.source]
    shown.append([answer.form for q in made.questions for answer in q.answers.values()])
    assert set(numbers_in(SEAL.sub("", "".join(outside_code)))) <= set(numbers_in(shown))
    for answer in (a for question in made.questions for a in question.answers.values()):
        for right in numbers_in(encode(answer.right)):
            if abs(right - round(right, 4)) > 1e-9 and right not in numbers_in(shown):
                assert repr(float(right))[:7] not in text
        assert all(mistake.advice not in text for mistake, _ in answer.wrong)
    assert KEY not in text
    assert "homework.sheets" not in text


PROBE = """
import gc, os, pathlib, sys
found = [*sys.modules, *sys.argv, *sys.orig_argv, *os.environ.values()]
files = [path for path in pathlib.Path("../..").rglob("*") if path.is_file()]
found += [path.read_text(errors="replace") for path in files]
gc.unfreeze()
seen, level = {{}}, gc.get_objects()
while new := {{id(item): item for item in level if id(item) not in seen}}:
    seen |= new
    level = gc.get_referents(*new.values())
found += [ascii(item) for item in seen.values() if type(item) in (str, bytes, float)]
pathlib.Path({record!r}).write_text("\\n".join(found), errors="replace")
"""


def test_the_process_of_a_paper_holds_no_answer_exercise_or_key(tmp_path, sums, sandbox):
    """One probe lists all that a process holds. In a homework's it finds all three."""
    exercises, record = tmp_path / "sums.py", tmp_path / "found"
    exercises.write_text(sums.file.read_text().replace('+ 5", 9,', '+ 5", 9.87654321,'))
    probe, settings = (
        PROBE.format(record=str(record)),
        Settings(KEY, (exercises,), Limits(cell=250)),
    )
    secrets = ["9.87654321", "a half for a double", KEY]

    assert mark_notebook(sums.notebook(middle=probe), settings, sandbox).status == "ok"
    assert all(secret in record.read_text() for secret in secrets)

    made = Paper(Exam("final", "Final", choose([str(exercises), "sheet_01:1"])), "a", KEY)
    cells = [*code(paper_notebook(made, Person("a", "", frozenset()))), probe]
    record.unlink()
    assert mark_notebook(sums.of(cells), settings, sandbox).status == "ok"
    found = record.read_text()
    drawn_with = made._variants[0].course_key
    assert not [secret for secret in (*secrets, drawn_with, str(exercises)) if secret in found]
    assert not re.search(r"(?m)^course\.homework\.sheets", found)


@pytest.mark.parametrize(
    ("answer", "fine", "unfit"),
    [
        (Numbers("", 2.5), [2.5, 7, "1/3"], [[1, 2], "half"]),
        (Numbers("", [1, 2]), [[1, 2], [5, 6, 7], np.ones(2)], [[[1, 2], [3, 4]], [1, ...], 1]),
        (Numbers("", np.eye(2)), [np.eye(2), np.ones((3, 3))], [[1, 2]]),
        (Roots("", [2, 3]), [[2, 3], [1j]], [ARMA()]),
        (Choice("", "AR", options=["AR", "MA"]), ["AR", "ma"], ["ARMA", ["AR", "MA"]]),
        (Model("", ARMA([0.5])), [ARMA([0.5]), ARMA(theta=[1])], [0.5]),
        (Formula("", "2^j", variable="j"), ["2^j", "j + 1"], ["2^k"]),
        (Function("", lambda x: x, trials=dict), [lambda x: x, lambda y: 0], [3, lambda: 0]),
        (Words(""), ["Because."], [3]),
    ],
)
def test_a_paper_tells_the_form_and_not_whether_it_is_right(answer, fine, unfit):
    def said(value):
        namespace = {"Paper": paper.Paper, "forms": {1: {"x": paper.form_of(answer)}}, "x": value}
        return str(eval("Paper('', forms).check(1)", namespace))

    assert all(said(value).endswith(": The form is fine.") for value in fine)
    assert all("cannot be marked yet" in said(value) for value in unfit)
    assert said(...) == "x: Not answered."


def test_a_teachers_data_survive_being_written_out():
    series = pd.Series([1.5, np.nan], pd.period_range("2020-01", periods=2, freq="M"), name="y")
    values = [series, ARMA([0.5], [0.2], 2, 1), ("a b " * 40,), {"k": np.arange(60) / 7}]
    read = eval(_literal(values), {"np": np, "pd": pd, "ARMA": ARMA})
    pd.testing.assert_series_equal(read[0], series)
    assert encode(read[1]) == encode(values[1])
    np.testing.assert_equal(read[2:], values[2:])
    with pytest.raises(ValueError, match="not a function"):
        _literal(lambda: 1)
