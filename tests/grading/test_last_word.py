"""Marks files, answers in words, late work, and what the pages show of them."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from course.grading.answer_text import value_text
from course.grading.gradescope import results
from course.grading.marking import Settings, mark_notebook
from course.grading.marks_file import read_marks
from course.grading.nbgrader_source import source_notebook
from course.homework import load_sheet, start
from course.homework.blank import draft_notebook
from course.homework.library import BUNDLED
from course.homework.typeset import markdown

HEADER = "student,homework,exercise,points,comment\n"
WORDS = """
from course.homework import Words

@sheet.exercise("Why")
def why(draw):
    return Question("Why is $3 + 4$ odd?", answers={"why": Words("it", "Odd plus even.", points=3)})

@sheet.exercise("Both")
def both(draw):
    answers = {"one": Number("1", 1), "how": Words("how", points=2)}
    return Question("Find 1, and say how.", answers=answers)
"""


@pytest.fixture
def pair(desk, sums):
    wrong = sums.notebook("007", seven="seven = 8.125", nine="nine = 10")
    desk.put({"in/a.ipynb": sums.notebook("a"), "in/b.ipynb": wrong})


def test_a_mark_shows_everywhere_and_survives_every_regrade(desk, sums, pair):
    desk.put({"appeal.csv": f'{HEADER}7,sums,4,6.5,"A slip, <b>only</b>"\n'})
    desk.put({"more.csv": f"{HEADER}a,sums,2,0,\na,sheet_03,1,1,\n"})
    for options in ("--marks appeal.csv", "", "--timeout 9"):
        desk.grade(options)
        assert desk.column() == {"007": "11.5", "a": "15"}
        assert desk.column("exercise_4")["007"] == "6.5"
        for page in ("out/report.html", "out/feedback/007_sums.html"):
            assert "A slip, <b>only</b>" in desk.text(page)
            assert "in place of 0" in desk.text(page)
    assert "other sheets, passed over: 1" in desk.grade("--marks more.csv")
    assert desk.column() == {"007": "11.5", "a": "13"}
    desk.put(
        {
            "more.csv": f"{HEADER}a,sums,2,withdraw,",
            "in/b.ipynb": sums.notebook("007", nine="nine = 11"),
        }
    )
    desk.grade("--marks more.csv")
    assert desk.column() == {"007": "13.5", "a": "15"}
    assert "The answers have changed since you marked them" in desk.column("review")["007"]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("nobody,sums,1,1,", "grades.csv has no student 'nobody'"),
        (",sums,1,1,", "no student is named"),
        ("a,sums,2,2.5,", "exercise 2 has 0 to 2 points, not 2.5"),
        ("a,sums,2,-1,", "exercise 2 has 0 to 2 points, not -1"),
        ("a,sums,,16,", "the sheet has 0 to 15 points, not 16"),
        ("a,sums,2,nan,", "the points must be a number, not 'nan'"),
        ("a,sums,5,1,", "sums has exercises 1 to 4, not '5'"),
        ("a,sumz,1,1,", "there is no sheet 'sumz' here"),
        ("a,sums,1,0.5,", "it contradicts row 2 of m.csv"),
    ],
)
def test_a_faulty_row_is_named_and_changes_nothing(desk, pair, row, said):
    desk.grade()
    desk.put({"m.csv": f"{HEADER}a,sums,1,0,\n\n{row}\n"})
    assert f"Row 4 of m.csv: {said}." in desk.grade("--marks m.csv", fails=True)
    desk.grade()
    assert desk.column() == {"007": "5", "a": "15"}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Student;Homework;Exercise;Points;Comment;;\r\n7;sums;4;6,5;Très bien;;\r\n;;;;;;",
            "cp1252",
        ),
        ("Appeals\n\npoints\tstudent\texercise\tcomment\n6.50\t'007\t4.0\tTrès bien", "utf-16"),
        (
            'sep=,\nstudent,exercise,points,comment,by\n007,exercise_4,"6,5",Très bien,me',
            "utf-8-sig",
        ),
        ("", "xlsx"),
    ],
)
def test_a_marks_file_as_any_spreadsheet_saves_it(desk, pair, text, encoding):
    if text:
        desk.put({"m": text.encode(encoding)})
    else:
        book = Workbook()
        book.active.append(HEADER.strip().split(","))
        book.active.append([7, "sums", 4, 6.5, "Très bien"])
        book.save("m")
    assert ("was read as cp1252" in desk.grade("--marks m")) == (encoding == "cp1252")
    assert (desk.column()["007"], desk.column("comment")["007"]) == ("11.5", "4: Très bien")


@pytest.mark.parametrize(
    ("text", "said"),
    [("a,sums,1,1,", "needs a header"), (f"{HEADER}a,sums,1,0,5,Good", "Row 2 .* more cells")],
)
def test_a_marks_file_that_could_be_misread_is_refused(tmp_path, text, said):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(ValueError, match=said):
        read_marks(tmp_path / "m.csv")


def test_semicolons_in_every_comment_are_no_delimiter(tmp_path):
    (tmp_path / "m.csv").write_text(HEADER + "a,sums,1,1,Right; but terse\n" * 9)
    assert {line.comment for line in read_marks(tmp_path / "m.csv").lines} == {"Right; but terse"}


def test_work_without_a_notebook_is_marked_or_excused(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a"), "in/b.pdf": b"%PDF-1.7", "r.csv": "a\nb\nc\nd"})
    desk.put({"m.csv": f"{HEADER}b,,2,2,\nb,,4,7,\nc,,,EX,Ill\nd,,,,Where is it?"})
    desk.grade("--roster r.csv --marks m.csv")
    assert desk.column() == {"a": "15", "b": "9", "c": "", "d": "0"}
    assert list(desk.column("status").values()) == ["ok", "entered", "excused", "missing"]


def test_of_a_students_two_files_the_one_that_is_named_counts(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a"), "in/a_2.ipynb": sums.notebook("a", nine="")})
    desk.put({"r.csv": "a", "m.csv": f"{HEADER}a,,,ok,"})
    assert "a has 2 files" in desk.grade("--roster r.csv --marks m.csv", fails=True)
    desk.put({"m.csv": f"{HEADER}a_2.ipynb,,,ok,"})
    desk.grade("--roster r.csv --marks m.csv")
    assert desk.column(key="file") == {"a.ipynb": "", "a_2.ipynb": "7"}
    assert not any(desk.column("held", key="file").values())


def test_late_work_loses_its_share_unless_the_teacher_says_otherwise(desk, sums):
    names = {
        "a": "a_41_1_s.ipynb",
        "b": "b_LATE_42_2_s.ipynb",
        "c": "c_LATE_43_3_s.ipynb",
        "d": "late/d.ipynb",
        "e": "HW_e_attempt_2026-01-09-23-59-30_s.ipynb",
        "f": "HW_f_attempt_2026-01-10-00-00-01_s.ipynb",
    }
    desk.put({f"in/{name}": sums.notebook(student) for student, name in names.items()})
    desk.put({"m.csv": f"{HEADER}c,,late,0,Extension\na,,late,1,\nd,,4,3,"})
    desk.grade("--late-penalty 20 --due '2026-01-09 23:59' --marks m.csv")
    desk.grade()
    assert desk.column() == {"a": "14", "b": "12", "c": "15", "d": "8", "e": "15", "f": "12"}
    assert desk.canvas()["42"] == "12"
    assert "add up to 15, less 3 for being late" in desk.text("out/feedback/b_sums.html")
    desk.grade("--late-penalty 0")
    assert desk.column()["b"] == "15"


def test_a_late_copy_of_the_same_name_does_not_push_out_the_first(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a", nine=""), "late/a.ipynb": sums.notebook("a")})
    for path in ("in", "late", "in"):
        desk.grade("--late-penalty 20", path=path)
    assert desk.column(key="file") == {"a.ipynb": "7", "late/a.ipynb": "12"}
    assert [row["student"] for row in desk.table("out/marks.csv")] == ["late/a.ipynb", "a.ipynb"]


def test_a_feedback_page_shows_the_question_and_the_students_answer(desk, pair):
    desk.grade()
    page = desk.text("out/feedback/007_sums.html")
    number = load_sheet("sums.py").variant("007").questions[0].given["a"]
    for shown in (f"Double {number}.", "What is 3 + 4?", "8.125", "def square(x): return x**2"):
        assert shown in page


def test_words_are_pending_until_the_file_that_the_grader_made_is_filled_in(desk, sums):
    essay = "=Odd <i>and</i> even.\n" + "More. " * 300
    answers = {
        "a": f"why = {essay!r}\none = 1\nhow = 'I counted.'",
        "b": "",
        "c": "why = 'It's so'",
    }
    desk.put({"sums.py": sums.file.read_text() + WORDS})
    for n, (student, cell) in enumerate(answers.items(), 1):
        desk.put({f"in/{student}_4{n}_{n}_s.ipynb": sums.notebook(student, middle=cell)})
    desk.grade()
    assert desk.column() == {"a": "", "b": "15", "c": ""}
    assert desk.column("status") == {"a": "pending", "b": "ok", "c": "pending"}
    assert desk.canvas() == {"": "21", "42": "15"}
    page = desk.text("out/words.html")
    for shown in (" ".join(essay.split()), "why = 'It's so'", "Odd plus even.", "I counted."):
        assert shown in page
    feedback = desk.text("out/feedback/a_sums.html")
    assert "16 of 21 so far" in feedback
    assert "Odd plus even" not in feedback

    desk.run("gradebook out --out term.csv")
    assert desk.column("sums", "term.csv") == {"a": "pending", "b": "15", "c": "pending"}

    form = Path("out/marks.csv").read_text(encoding="utf-8-sig")
    assert [(r["student"], r["exercise"]) for r in desk.table("out/marks.csv")] == [
        *(("a", "5"), ("c", "5"), ("a", "how"))
    ]
    filled = form.replace("a,sums,5,,", "a,sums,5,2.5,Good").replace("how,,", "how,2,")
    desk.put({"out/marks.csv": filled})
    for _ in range(2):
        desk.grade("--marks out/marks.csv")
        assert desk.column() == {"a": "20.5", "b": "15", "c": ""}
        assert Path("out/marks.csv").read_bytes() == filled.encode()
        assert [row["student"] for row in desk.table("out/marks-2.csv")] == ["c"]


def test_marking_words_settles_no_doubt(desk, sums):
    notebook = sums.notebook("a", key="other", middle="why = 'So.'")
    desk.put({"sums.py": sums.file.read_text() + WORDS, "in/a.ipynb": notebook})
    desk.put({"m.csv": f"{HEADER}a,sums,5,3,"})
    desk.grade("--marks m.csv")
    assert desk.column("held") == {"a": "yes"}


def test_words_in_the_notebook_and_in_other_graders(desk, sums, sandbox, capsys, monkeypatch):
    desk.put({"sums.py": sums.file.read_text() + WORDS})
    sheet = start("sums.py", "a")
    for name, value in {"one": 1, "how": "I counted."}.items():
        monkeypatch.setitem(globals(), name, value)
    sheet.check(6)
    sheet.require(6)
    assert "Pending: 1 of 3 points so far." in capsys.readouterr().out
    notebook = sums.notebook(middle="one, how = 1, 'I counted.'")
    marking = mark_notebook(notebook, Settings(exercises=(Path("sums.py"),)), sandbox)
    last = results(marking, set())["tests"][-1]
    assert (last["score"], last["max_score"], last["status"]) == (1, 1, "passed")


def test_in_nbgrader_words_are_tasks_with_their_own_points(desk, sums):
    from nbgrader.nbgraderformat import MetadataValidator

    desk.put({"sums.py": sums.file.read_text() + WORDS})
    sheet = load_sheet("sums.py")
    notebook = source_notebook(draft_notebook(sheet, "sums.py"), sheet, "")
    MetadataValidator().validate_nb(notebook)
    roles = [cell.metadata.get("nbgrader", {}) for cell in notebook.cells]
    assert [role["points"] for role in roles if role.get("task")] == [3, 2]
    assert sum(role.get("points", 0) for role in roles) == 21
    assert "Odd plus even" not in str(notebook)


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
        lambda inner: (
            st.lists(inner, max_size=4)
            | st.dictionaries(st.sampled_from(["complex", "model", "other"]), inner)
        ),
        max_leaves=8,
    )
)
def test_whatever_a_notebook_hands_back_can_be_shown(value):
    assert value_text(value).isprintable()


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_question_is_typeset(name):
    for question in load_sheet(name).sample.questions:
        for text in (question.text, *(answer.label for answer in question.answers.values())):
            assert not set(markdown(text)) & set("$\\\ue000"), text


def test_a_comment_alone_releases_no_held_score(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a", key="other"), "m.csv": f"{HEADER}a,,,,See me."})
    assert "1 held" in desk.grade("--marks m.csv")
    assert (desk.column("held"), desk.column("comment")) == ({"a": "yes"}, {"a": "See me."})


@pytest.mark.parametrize(
    "literal", ['"{}"', "'''{}'''", 'r"{}"', '(\n    "{}"\n    ""\n)'], ids=range(4)
)
def test_words_arrive_as_typed_and_are_typeset(desk, sums, literal):
    typed = r"$\theta$, $\frac12$, $\nu + \xi$ and $\underline\rho$ in C:\temp"
    desk.put({"sums.py": sums.file.read_text() + WORDS})
    desk.put({"in/a.ipynb": sums.notebook("a", middle=f"why = {literal.format(typed)}")})
    desk.grade()
    assert desk.table("out/marks.csv")[0]["about"] == typed
    for page in ("out/words.html", "out/feedback/a_sums.html"):
        assert "<mi>θ</mi>" in Path(page).read_text(encoding="utf-8")


def test_the_report_has_the_checked_part_of_an_exercise_whose_words_are_pending(desk, sums):
    desk.put({"sums.py": sums.file.read_text() + WORDS})
    for student, one in {"a": 1, "b": 1, "c": 5}.items():
        desk.put(
            {f"in/{student}.ipynb": sums.notebook(student, middle=f"one = {one}\nhow = 'So.'")}
        )
    desk.grade()
    report = desk.text("out/report.html")
    assert "6. Both: the checked part 0.7 / 1 2 0 1 0" in report
    assert "6. Both: in words (3 pending)" in report
