"""The gradebook of a term. Its sums are worked by hand."""

import json
from pathlib import Path

import pytest

HEADER = "student,name,homework,score,max_score,status,held"


def graded(folder, homework, maximum, **results):
    lines = [HEADER]
    for student, result in results.items():
        score, status, held = result if isinstance(result, tuple) else (result, "ok", "")
        lines.append(f"{student},,{homework},{score},{maximum},{status},{held}")
    return {f"{folder}/grades.csv": "\n".join(lines)}


@pytest.fixture
def term(desk):
    marking = {"status": "ok", "reason": "", "homework": "final", "marks": [], "exam": True}
    ledger = {
        "format": 1,
        "rulings": {},
        "entries": [{"file": "", "origin": {}, "marking": marking}],
    }
    desk.put(
        graded("g/1", "sheet_01", 20, a=20, b=(0, "missing", ""), c=("", "excused", ""))
        | graded("g/2", "sheet_02", 10, a=4, b=5, c=5)
        | graded("g/3", "sheet_03", 10, a=8, c=10)
        | graded("g/4", "final", 50, a=10, b=40, c=25)
        | {"g/4/.arma-ledger.json": json.dumps(ledger)}
    )

    def totals(options="", column="total"):
        desk.run(f"gradebook g --out term.csv {options}")
        return desk.column(column, "term.csv")

    return totals


def test_a_row_a_student_and_a_column_a_sheet(desk, term):
    assert term() == {"a": "42", "b": "45", "c": "40"}
    assert Path("term.csv").read_text().splitlines()[::3] == [
        "student,name,sheet_01,sheet_02,sheet_03,final,total,max_total,percent,dropped",
        "c,,excused,5,10,25,40,70,57.14,",
    ]


def test_the_lowest_share_is_dropped_but_never_an_exam(term):
    assert term("--drop-lowest 1", "dropped") == {"a": "sheet_02", "b": "sheet_01", "c": "sheet_02"}
    assert term("--drop-lowest 1") == {"a": "38", "b": "45", "c": "35"}
    assert term("--drop-lowest 2")["c"] == "35"  # the last sheet stays


def test_weights(term):
    shares = "--weight 'sheet_*=40' --weight final=60"
    assert term(f"{shares} --drop-lowest 1") == {"a": "48", "b": "58", "c": "70"}
    assert term("--weight final=2")["a"] == "52"  # (100 + 40 + 80 + 2 × 20) / 5


@pytest.mark.parametrize("result", [("", "pending", ""), (9, "ok", "yes")])
def test_an_open_mark_is_no_zero_and_leaves_no_total(desk, term, result):
    desk.put(graded("g/2", "sheet_02", 10, a=result, b=5))
    assert term("--drop-lowest 1")["a"] == ""
    assert desk.column("sheet_02", "term.csv")["a"] in ("pending", "held")


def test_sections_are_joined_and_two_results_for_one_student_are_not_guessed_at(desk, term):
    desk.put(graded("g/5", "sheet_03", 10, a=9, b=7, c=(0, "missing", "")))
    assert term(column="sheet_03") == {"a": "held", "b": "7", "c": "10"}


def test_a_table_that_a_spreadsheet_has_saved_again_still_joins(desk):
    desk.put(graded("one", "sheet_01", 20, **{"007": 3, "'=1+1": 1}))
    desk.put(
        {"two/grades.csv": "student;homework;score;max_score\r\n7;quiz;2,5;4".encode("utf-16")}
    )
    desk.run("gradebook one two --out term.csv")
    assert desk.column("total", "term.csv") == {"007": "5.5", "'=1+1": "1"}


def test_real_folders_and_one_from_release_1_0(desk, sums):
    old = Path(__file__).parents[1] / "release" / "stored" / "graded"
    desk.put({"in/a.ipynb": sums.notebook("s001"), "in/b.ipynb": sums.notebook("s002", nine="")})
    desk.grade()
    desk.run(f"gradebook '{old}' out --out term.csv")
    assert desk.column("total", "term.csv") == {"s001": "34", "s002": "7"}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("g --out g/1/grades.csv", "is not a gradebook"),
        (". --out t.csv", "is not a graded folder"),
        ("g --out t.xlsx", "is CSV"),
        ("g --out t.csv --weight quiz=1", "fits no sheet"),
        ("g --out t.csv --weight final", "in the form midterm=40"),
        ("g --out t.csv --drop-lowest 3", "Cannot drop 3 of 3"),
    ],
)
def test_mistaken_commands_get_a_sentence(desk, term, options, said):
    assert said in desk.run(f"gradebook {options}", fails=True)


def test_a_drop_never_takes_a_weights_last_member(desk, term):
    shares = "--weight sheet_01=30 --weight 'sheet_0[23]=10' --weight final=60"
    assert term(f"{shares} --drop-lowest 2", "dropped")["b"] == "sheet_03"
    assert term(f"{shares} --drop-lowest 2")["b"] == "53"  # 0.3 × 0 + 0.1 × 50 + 0.6 × 80


def test_a_weight_may_have_drops_of_its_own(desk, term):
    desk.put({"quizzes.csv": "student,quiz_1 / 5,quiz_2 / 5\na,1,5\nb,0,0\nc,EX,2\n"})
    shares = "quizzes.csv --weight 'sheet_*=50' --weight 'quiz_*=50' --weight final=0"
    drops = "--drop-lowest 'sheet_*=2' --drop-lowest 'quiz_*=1'"
    assert term(f"{shares} {drops}") == {"a": "100", "b": "25", "c": "70"}


@pytest.mark.parametrize(
    "table",
    [
        "student,project / 30\na,30\nb,7.5\nc,EX\n",
        "Projects\n\nName;Student ID;Points (out of 30);Remark\nA;a;30;Good\nB;B;7,5;\nC;c;ex;\n",
        "student,score,max_score\na,30,30\nb,7.5,30\nc,excused,30\n",
    ],
)
def test_marks_from_elsewhere_count_and_are_never_dropped(desk, term, table):
    desk.put({"project.csv": table})
    assert term("project.csv") == {"a": "72", "b": "52.5", "c": "40"}
    assert term("project.csv --drop-lowest 1", "dropped")["b"] == "sheet_01"


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("a,31\n", "Row 2 of p.csv: give points from 0 to 30"),
        ("a,B+\n", "not 'B+'"),
        ("a,7,5\n", "Row 2 of p.csv has more cells"),
        ("a,7\na,8\n", "Row 3 of p.csv gives a a second mark"),
        ("a,7\nb", "Row 3 of p.csv is cut short"),
        ('a,"7\nb,8\n', "Row 2 of p.csv has a double quote"),
        (",7\n", "names no student"),
    ],
)
def test_a_faulty_table_from_elsewhere_is_refused(desk, term, rows, said):
    desk.put({"p.csv": f"student,project / 30\n{rows}"})
    assert said in desk.run("gradebook g p.csv --out term.csv", fails=True)


def test_a_table_from_elsewhere_is_matched_through_the_roster(desk, sums):
    desk.put({"in/a.ipynb": sums.notebook("7"), "r.csv": "id,email\n7,a@uni.example\n8,\n"})
    desk.grade("--roster r.csv")
    desk.put({"p.csv": "email,project / 5\na@uni.example,5\n8,\n"})
    desk.run("gradebook out p.csv --out term.csv")
    assert desk.column("total", "term.csv") == {"7": "20", "8": ""}
    desk.put({"p.csv": "student,project / 5\n9,5\n"})
    assert "no roster has the student '9'" in desk.run(
        "gradebook out p.csv --out t.csv", fails=True
    )
    table = Path("out/grades.csv")
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:-1]))
    assert "has lost rows" in desk.run("gradebook out --out t.csv", fails=True)


def test_an_earlier_gradebook_is_kept(desk, term):
    term()
    term("--drop-lowest 1")
    assert desk.column("total", "term.earlier-1.csv")["a"] == "42"


def test_a_student_whom_one_sheet_does_not_list_is_named(desk, term):
    assert "given 0 there: b." in desk.run("gradebook g --out term.csv")
