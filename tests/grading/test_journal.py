"""What a folder remembers of the teacher's marks and options, and what a run says of them."""

import os
import threading
from pathlib import Path

import pytest

from course.grading.batch import Request, grade_class
from course.grading.ledger import turn_at

HEADER = "student,homework,exercise,points,comment\n"


@pytest.fixture
def give(desk, sums):
    """a has all 15 points, and b has none of the 8 for exercise 4."""
    wrong = sums.notebook("b", key="autumn", nine="nine = 10")
    desk.put({"in/a.ipynb": sums.notebook("a", key="autumn"), "in/b.ipynb": wrong})
    desk.grade("--key autumn")

    def marks(fails=False, **files):
        desk.put({f"{name}.csv": HEADER + rows for name, rows in files.items()})
        options = " ".join(f"--marks {name}.csv" for name in files)
        return desk.run(f"grade --out out {options}", fails)

    return marks


def test_an_appeal_without_the_options_is_marked_on_the_folders(desk, give, marked):
    desk.put({"m.csv": f"{HEADER}b,,4,5.5,\n"})
    said = desk.run("grade in --out out --marks m.csv")
    assert len(marked) == 2
    assert desk.column() == {"a": "15", "b": "12.5"}
    assert "b: 7 -> 12.5 (row 2 of m.csv)" in said
    assert "b 7 12.5 row 2 of m.csv" in desk.text("out/report.html")
    assert desk.column(name="out/grades.earlier-1.csv") == {"a": "15", "b": "7"}


def test_other_numbers_are_refused(desk, sums, give):
    assert "another --key" in desk.grade("--key spring", fails=True)
    desk.put({"late/c.ipynb": sums.notebook("c", key="autumn")})
    assert "another --key" in desk.grade("--key spring", path="late", fails=True)
    desk.put({"sums.py": sums.file.read_text().replace("10_000", "9_000")})
    assert "has changed since" in desk.run("grade in --out out", fails=True)
    assert "Exercise 1 no longer gets the same numbers" in desk.grade(fails=True)
    Path("sums.py").unlink()
    assert "is no longer there" in desk.run("grade in --out out", fails=True)
    assert "No score changed." in desk.run("grade --out out")


def test_points_for_one_exercise_release_no_score_on_another_keys_numbers(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a", key="autumn"), "m.csv": f"{HEADER}a,,4,3,\n"})
    assert "1 held" in desk.grade("--marks m.csv")


def test_points_excusal_and_comment_are_separate_facts(desk, give):
    give(one="a,,,EX,Ill.\nb,,4,6,First.\n")
    give(two="a,,,,Get well.\nb,,4,,Second.\n")
    assert desk.column() == {"a": "", "b": "13"}
    assert "until you withdraw the excusal in row 2 of one.csv" in give(three="a,,,9,\nb,,4,7,\n")
    assert desk.column("comment") == {"a": "Get well.", "b": "4: Second."}
    give(four="a,,,withdraw EX,\nb,,4,,withdraw\n")
    assert (desk.column(), desk.column("comment")["b"]) == ({"a": "9", "b": "14"}, "")
    give(five="a,,,withdraw,\nb,,4,withdraw,\n")
    assert desk.column() == {"a": "15", "b": "7"}


def test_a_row_that_has_gone_from_its_file_stays_in_force(desk, give):
    give(m="b,,4,6,\n")
    assert "no longer has some of its rows for b" in give(m="a,,4,1,\n")
    assert "m.csv has no points or comments" in give(m="")
    assert desk.column() == {"a": "8", "b": "13"}


def test_two_markers_who_disagree_are_named_and_the_place_waits(desk, give):
    files = {"one": "b,,4,2,Fair.\na,,4,7,\n", "two": "b,,4,0,Poor.\na,,4,7.0,\n"}
    for _ in range(2):
        assert "2 in row 2 of one.csv and 0 in row 2 of two.csv" in give(**files)
        assert (desk.column(), desk.column("held")) == (
            {"a": "14", "b": "7"},
            {"a": "", "b": "yes"},
        )
    assert desk.column("comment")["b"] == "4: Fair. 4: Poor."
    assert [(row["student"], row["exercise"]) for row in desk.table("out/marks.csv")] == [
        ("b", "4")
    ]
    give(**files, decision="b,,4,2,\n")
    assert (desk.column()["b"], desk.column("held")["b"]) == ("9", "")


def test_an_old_row_does_not_undo_an_appeal_but_a_new_file_can(desk, give):
    give(first="b,,4,2,\n")
    give(appeal="b,,4,5,\n")
    assert "the last word is row 2 of appeal.csv" in give(first="b,,4,2,\na,,1,0,\n")
    give(downloaded_again="b,,4,2,\na,,1,0,\n")
    assert desk.column() == {"a": "14", "b": "12"}
    give(undo="b,,4,2,\n")
    assert desk.column()["b"] == "9"


def test_changed_answers_stay_flagged_until_the_teacher_looks(desk, sums, give):
    give(m="b,,4,1.5,\n")
    desk.put({"in/b.ipynb": sums.notebook("b", key="autumn", nine="nine = 11")})
    desk.grade()
    for files in ({"m": 'b,sums,4,"1,5",\n'}, {"copy": "B,,Nine,1.50,\n"}):
        assert "The answers have changed" in give(**files)
    assert "The answers have changed" not in give(seen="b,,4,ok,\n")
    assert desk.column()["b"] == "8.5"


def test_marks_wait_for_a_file_that_has_gone_and_follow_a_new_roster(desk, give):
    give(m="b,,4,6,\n")
    os.renames("in/b.ipynb", "aside/b.ipynb")
    assert "Your marks for b are kept" in desk.grade()
    os.renames("aside/b.ipynb", "in/b.ipynb")
    desk.put({"r.csv": "id,login\n1,a\n2,b\n"})
    desk.grade("--roster r.csv")
    assert desk.column() == {"1": "15", "2": "13"}


def test_a_notebook_that_has_become_unreadable_keeps_its_marks(desk, give):
    desk.put({"in/b.ipynb": Path("in/b.ipynb").read_bytes()[:99]})
    assert "Left as marked before: b.ipynb. The file is truncated" in desk.grade()
    assert desk.column() == {"a": "15", "b": "7"}


def test_a_form_that_was_filled_in_and_not_given_is_named(desk, give):
    desk.put({"out/marks.csv": f"{HEADER}b,,4,1,\n"})
    assert "marks.csv has been edited: to enter it" in desk.grade()
    assert "has been edited" not in desk.grade("--marks out/marks.csv")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ('a,,1,1,"Good\nb,,4,2,Copied\n', "Row 2 of m.csv has a double quote"),
        ('a,,1,1,"Good\nb,,4,2,"Copied"\n', "Row 2 of m.csv has a double quote"),
        ('a,,1,1,"Good\nb,,4,2,Copied"\n', "Row 2 of m.csv has another row inside"),
        ("a,,1,1,\nb,,4,3,5\n", "Row 3 of m.csv: is that 3.5 points"),
        ("a,,1,1,\nb,,4\n", "Row 3 of m.csv is cut short"),
        ("a,,1,1,\nb,,4,1", "Row 3 of m.csv is cut short"),
    ],
)
def test_a_row_that_could_be_misread_stops_the_run(desk, give, rows, said):
    assert said in give(m=rows, fails=True)
    assert desk.column() == {"a": "15", "b": "7"}


def test_a_comment_may_have_lines_and_commas(desk, give):
    give(m='a,,,,"Good.\nTry (1,0,0), (0,1,1), or ""both""."\n')
    assert 'Good. Try (1,0,0), (0,1,1), or "both".' in desk.text("out/feedback/a_sums.html")


def test_a_first_dry_run_gives_the_scores_and_makes_no_folder(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a")})
    assert "  a: 15\n" in desk.grade("--dry-run")
    assert not Path("out").exists()


def test_a_second_run_waits_its_turn_and_sees_the_firsts_marks(desk, give):
    desk.put({"one.csv": f"{HEADER}a,,4,1,\n", "two.csv": f"{HEADER}b,,4,2,\n"})
    requests = [Request(None, Path("out"), marks=[Path(name)]) for name in ("one.csv", "two.csv")]
    runs = [threading.Thread(target=grade_class, args=[request]) for request in requests]
    with turn_at(Path("out")):
        for run in runs:
            run.start()
            run.join(0.3)
        assert desk.column() == {"a": "15", "b": "7"}
    for run in runs:
        run.join()
    assert desk.column() == {"a": "8", "b": "9"}
