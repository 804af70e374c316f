"""The set-ups of Canvas and Moodle that need care, and those that cannot be served."""

from pathlib import Path

import pytest

EXPORT = "Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (77)\n Points Possible,,,,,{}\n"
CANVAS = "--roster export.csv --assignment 'Week 1'"
WORKSHEET = "Identifier,Full name,Status,Group,Grade,Maximum Grade,Feedback comments\n"


def test_of_a_canvas_submission_with_two_files_the_solved_one_counts(desk, sums):
    blank = sums.notebook("a", double="", seven="", square="", nine="")
    desk.put({"in/a_41_1_solved.ipynb": sums.notebook("a"), "in/a_41_2_blank.ipynb": blank})
    desk.grade()
    assert desk.canvas()["41"] == "15"
    desk.put({"again/a_41_3_solved.ipynb": sums.notebook("a", nine="")})
    for path in ("again", "in"):
        desk.grade(path=path)
        assert desk.canvas()["41"] == "7"


@pytest.mark.parametrize(
    ("possible", "cell", "said"),
    [
        ("10", "N/A", "until its grades are posted"),
        ("10", "complete", "as Points"),
        ("0", "", "0 points"),
    ],
)
def test_an_assignment_that_takes_no_points_gets_no_file(desk, sums, possible, cell, said):
    desk.put({"in/a_41_1_s.ipynb": sums.notebook("a1")})
    desk.grade()
    desk.put({"export.csv": f"{EXPORT.format(possible)}a,41,a1,,One,{cell}\n"})
    assert said in desk.grade(CANVAS)
    assert not Path("out/canvas.csv").exists()


def test_anonymous_canvas_files_wait_for_an_export(desk, sums):
    desk.put({"in/anon_Xy1_7_s.ipynb": sums.notebook("a1")})
    assert "There is no canvas.csv: the files are anonymous" in desk.grade()
    desk.put({"export.csv": f"{EXPORT.format(15)}a,41,a1,,One,\n"})
    desk.grade(CANVAS)
    assert desk.canvas()["41"] == "15"


def test_one_members_grade_is_not_sent_to_a_whole_canvas_group(desk, sums):
    desk.put({"in/team7_41_1_s.ipynb": sums.notebook("a1")})
    desk.put({"export.csv": f"{EXPORT.format(15)}a,41,a1,,One,\nb,42,b1,,One,\n"})
    desk.put({"m.csv": "student,exercise,points\na1,,ok\nb1,,3\n"})
    assert "their whole group" in desk.grade(f"{CANVAS} --marks m.csv")
    assert desk.canvas() == {"": "15", "41": "15"}
    desk.grade("--graded-individually")
    assert desk.canvas() == {"": "15", "41": "15", "42": "3"}


def test_advice_is_given_once_and_stays_in_the_report(desk, sums):
    desk.put({"in/a_41_1_s.ipynb": sums.notebook("a")})
    assert ["does not scale it" in desk.grade() for _ in range(2)] == [True, False]
    assert "does not scale it" in desk.text("out/report.html")


@pytest.mark.parametrize("word", ["Participant", "Participante", "Osallistuja"])
def test_moodles_anonymous_participants_stay_apart(desk, sums, word):
    for number, student in enumerate("ab", 5):
        notebook = sums.notebook(student, nine="nine = 9" * (student == "a"))
        desk.put({f"in/{word}_{number}_assignsubmission_file/s.ipynb": notebook})
    desk.put({"w.csv": f"Identifier,Grade,Maximum Grade\n{word} 5,,15.00\n{word} 6,,15.00\n"})
    desk.put({"r.csv": "id,name\na,Student A\nb,Student B\n"})
    for options in ("", "--roster r.csv"):
        desk.grade(f"--moodle w.csv {options}")
        assert [row["Grade"] for row in desk.table("out/moodle.csv")] == ["15", "7"]
        desk.run("gradebook out --out term.csv")
        assert desk.column("total", "term.csv") == {"a": "15", "b": "7"}


def test_a_moodle_scale_gets_no_file(desk, sums):
    desk.put({"in/A_5_assignsubmission_file/s.ipynb": sums.notebook("a")})
    desk.put({"w.csv": 'Identifier,Grade,Scale\nParticipant 5,,"1\n2\n3"\n'})
    assert "graded on a scale" in desk.grade("--moodle w.csv")
    assert not Path("out/moodle.csv").exists()


def test_a_grade_that_moodle_has_rounded_is_corrected_and_never_sent_back(desk, sums):
    def graded(a, b, options=""):
        lines = f"Participant 5,A,,,{a},15,\nParticipant 6,B,,,{b},15,\n"
        desk.put({"w.csv": WORKSHEET + lines})
        return desk.grade(f"--moodle w.csv {options}")

    desk.put({"in/A_5_assignsubmission_file/s.ipynb": sums.notebook("a")})
    desk.put({f"{n}.csv": f"student,exercise,points\nA,,{n}.5\n" for n in (8, 11)})
    graded("", "", "--marks 8.csv")
    assert "tick the box" in graded(9, 4, "--marks 11.csv")
    assert [row["Grade"] for row in desk.table("out/moodle.csv")] == ["11.5", ""]


@pytest.mark.parametrize("folder", ["Default group_", "Default group__"])
def test_moodles_default_group_has_no_number(desk, sums, folder):
    lines = [f"Participant {n},Student {n},,Default group,,30.00,\n" for n in (5, 6)]
    desk.put({f"in/{folder}assignsubmission_file/s.ipynb": sums.notebook("a")})
    desk.put({"w.csv": WORKSHEET + "".join(lines)})
    assert "1 held" in desk.grade("--moodle w.csv")
    desk.put({"m.csv": "student,exercise,points\nDefault group,,ok\n"})
    desk.grade("--moodle w.csv --marks m.csv")
    assert [row["Grade"] for row in desk.table("out/moodle.csv")] == ["30", "30"]


def test_work_that_only_the_worksheet_calls_late_stays_late_without_it(desk, sums):
    desk.put({"in/A_5_assignsubmission_file/s.ipynb": sums.notebook("a")})
    desk.put({"w.csv": f"{WORKSHEET}Participant 5,A,Submitted - 2 days late,,,15.00,\n"})
    for options in ("--moodle w.csv --late-penalty 20", ""):
        desk.grade(options)
        assert desk.column() == {"A": "12"}
