"""A second run, and an import into Canvas or Moodle, destroy nothing."""

import shutil
from pathlib import Path

import pytest

EXPORT = "Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (77)\n Points Possible,,,,,100.00\n"
WORKSHEET = "Identifier,Full name,Status,Group,Grade,Maximum Grade,Feedback comments\n"
CANVAS = "--roster export.csv --assignment 'Week 1'"


def export(**grades):
    lines = [f"{s},4{n},{s}1,,One,{grade}\n" for n, (s, grade) in enumerate(grades.items(), 1)]
    return {"export.csv": EXPORT + "".join(lines)}


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("[!.]*.*") if path.is_file()}


def visible(folder):
    return {path: raw for path, raw in files(folder).items() if ".markings" not in path.parts}


def test_a_second_sheet_leaves_the_first_ones_results_alone(desk, sums):
    desk.put({"in/a_41_1_s.ipynb": sums.notebook("a")})
    desk.grade()
    first = visible("out")
    second = sums.notebook("a", nine="").replace(b"sums.py", b"two.py")
    two = sums.file.read_text().replace('Sheet("sums"', 'Sheet("two"')
    desk.put({"in/a_41_1_s.ipynb": second, "two.py": two})
    assert "add --exercises two.py" in desk.run("grade in --out out", fails=True)
    for _ in range(2):
        assert f"so these are in {Path('out/two')}" in desk.grade("--exercises two.py")
        assert first.items() <= files("out").items()
        assert desk.column(name="out/two/grades.csv") == {"a": "7"}


def test_a_second_sheet_and_late_work_spare_a_folder_from_release_1_0(desk, sums):
    stored = Path(__file__).parents[1] / "release" / "stored"
    shutil.copytree(stored / "graded", "out")
    first = visible("out")
    desk.put({"in/a.ipynb": sums.notebook("a")})
    desk.grade()
    assert first.items() <= files("out").items()
    late = next(stored.glob("handed_in/*")).read_bytes().replace(b"s001", b"s002")
    desk.put({"more/studentb_42_950_s.ipynb": late})
    desk.grade("--key autumn-26", path="more")
    assert desk.column().keys() == {"studenta", "studentb"}
    assert desk.column()["studenta"] == "19"


@pytest.mark.parametrize("path", ["more", "in"])
def test_another_download_adds_to_the_first(desk, sums, path):
    desk.put({f"in/{s}.ipynb": sums.notebook(s) for s in "ab"})
    desk.grade()
    shutil.rmtree("in")
    desk.put({f"{path}/c.ipynb": sums.notebook("c", nine="")})
    for first in (True, False):
        assert ("kept as they were marked: 2" in desk.grade(path=path)) == first
        assert desk.column() == {"a": "15", "b": "15", "c": "7"}
        assert len(list(Path("out/feedback").iterdir())) == 3


def test_a_withdrawn_file_goes_but_its_grade_can_be_found(desk, sums):
    desk.put({f"in/{s}.ipynb": sums.notebook(s) for s in "ab"})
    desk.grade()
    Path("in/b.ipynb").unlink()
    assert "b: 15 -> nothing (b.ipynb no longer counts)" in desk.grade()
    assert desk.column() == {"a": "15"}
    assert desk.column(name="out/grades.earlier-1.csv") == {"a": "15", "b": "15"}


def test_a_damaged_ledger_stops_the_run(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("a")})
    desk.grade()
    desk.put({"out/.arma-ledger.json": '{"format": 1, "entr'})
    assert "is damaged" in desk.grade(fails=True)
    assert desk.column() == {"a": "15"}


def test_canvas_is_scaled_or_told_the_maximum(desk, sums):
    desk.put({"in/a_41_1_s.ipynb": sums.notebook("a1", square="", nine="")} | export(a=""))
    assert "set the assignment's maximum to 15" in desk.grade()
    assert desk.canvas() == {"": "15", "41": "3"}
    assert "maximum" not in desk.grade(CANVAS)
    assert desk.canvas() == {"": "100", "41": "20"}
    assert list(desk.table("out/canvas.csv")[0])[-1] == "Week 1 (77)"
    desk.grade("--points 5")
    desk.grade()
    assert desk.canvas() == {"": "5", "41": "1"}


def test_canvas_keeps_excusals_and_grades_entered_by_hand(desk, sums):
    desk.put(
        {f"in/{s}_4{n}_{n}_s.ipynb": sums.notebook(f"{s}1") for n, s in enumerate("abc", 1)}
        | {"in/d_44_4_s.pdf": b"%PDF-1.7"}
        | export(a="", b="EX", c="85.00", d="60", e="EX", f="")
    )
    assert "no grade for b; c: Canvas has an excusal or another grade" in desk.grade(CANVAS)
    assert desk.canvas() == {"": "100", "41": "100"}
    # What the last import put there is the grader's own, and may be corrected.
    desk.put({"in/a_41_9_s.ipynb": sums.notebook("a1", square="", nine="")} | export(a="100.00"))
    desk.grade(CANVAS)
    assert desk.canvas()["41"] == "20"


def test_a_mark_in_doubt_is_held_until_it_is_settled(desk, sums):
    notebooks = {"a": "a1", "b": "a1", "team7": "c1", "d": "d1", "e": "typo"}
    desk.put(
        {
            f"in/{name}_4{n}_{n}_s.ipynb": sums.notebook(typed, key="old" if name == "d" else "")
            for n, (name, typed) in enumerate(notebooks.items(), 1)
        }
        | export(a="", b="", c="", d="", e="", mate="")
    )
    assert "no grade for b; c; d: in doubt" in desk.grade(CANVAS)
    assert desk.canvas() == {"": "100", "41": "100", "45": "100"}
    assert [row["student"] for row in desk.table("out/marks.csv")] == ["b1", "c1", "d1"]
    rows = "b1,,,0,Copied\nc1,,,ok,\nmate1,,,15,With team 7\n"
    desk.put({"mine.csv": f"student,homework,exercise,points,comment\n{rows}"})
    desk.grade(f"{CANVAS} --marks mine.csv")
    assert desk.canvas() == {"": "100", "42": "0"} | dict.fromkeys(["41", "43", "45", "46"], "100")
    assert [student for student, held in desk.column("held").items() if held] == ["d1"]


def test_a_forgotten_key_puts_nothing_into_canvas(desk, sums):
    desk.put({"in/a_41_1_s.ipynb": sums.notebook("a", key="autumn")})
    assert "Check --key" in desk.grade()
    assert desk.canvas() == {"": "15"}
    desk.grade("--key autumn")
    assert desk.canvas() == {"": "15", "41": "15"}


def test_moodle_gets_its_comments_and_its_grades_back_as_they_were(desk, sums):
    comments = ["- too short", "=good; +1", "  @A:\r\nsee me ", "'quoted"]
    lines = [
        f'Participant {n},=Name{n},,,{n % 2 * "9"},30.00,"{c}"' for n, c in enumerate(comments)
    ]
    desk.put(
        {f"in/Name{n}_{n}_assignsubmission_file/s.ipynb": sums.notebook(f"s{n}") for n in (1, 2)}
        | {"sheet.csv": WORKSHEET + "\n".join(lines)}
    )
    desk.grade("--moodle sheet.csv")
    table = desk.table("out/moodle.csv")
    assert [row["Feedback comments"] for row in table] == comments
    assert [row["Grade"] for row in table] == ["", "9", "30", "9"]
    assert table[0]["Full name"] == "'=Name0"


@pytest.mark.parametrize(("group", "settled"), [("Owls", ["", "30", "30"]), ("", ["", "", ""])])
def test_a_moodle_groups_number_is_not_taken_for_a_students(desk, sums, group, settled):
    people = [(5, "Student A", ""), (6, "Student B", group), (7, "Student C", group)]
    lines = [f"Participant {n},{name},,{own},,30," for n, name, own in people]
    desk.put(
        {
            "in/Owls_5_assignsubmission_file/s.ipynb": sums.notebook("b"),
            "sheet.csv": WORKSHEET + "\n".join(lines),
            "mine.csv": "student,exercise,points\nOwls,,ok",
        }
    )
    desk.grade("--moodle sheet.csv")
    assert [row["Grade"] for row in desk.table("out/moodle.csv")] == ["", "", ""]
    assert desk.column("held") == {"Owls": "yes"}
    desk.grade("--moodle sheet.csv --marks mine.csv")
    assert [row["Grade"] for row in desk.table("out/moodle.csv")] == settled


def test_a_forgotten_roster_parts_no_student_from_their_marks(desk, sums):
    desk.put({"r.csv": "id,email\n7,a@uni.example\n8,b@uni.example"})
    desk.put(
        {"in/s.ipynb": sums.notebook("a@uni.example"), "m.csv": "student,exercise,points\n8,,3"}
    )
    desk.grade("--roster r.csv --marks m.csv")
    assert "No score changed." in desk.grade()
    assert desk.column() == {"7": "15", "8": "3"}
