"""From markings to rows, gradebooks and pages. No notebook runs here."""

import csv
import io
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from course.grading import grades_file, moodle, pages
from course.grading.canvas import canvas_table
from course.grading.layouts import origin_of
from course.grading.output import csv_text, publish
from course.grading.records import Entry, Mark, Marking, usual_sheet
from course.grading.review import review
from course.grading.roster import read_roster

PDF = Marking("unreadable", "The file is a PDF, not a notebook.")


@pytest.fixture
def rows_of(tmp_path):
    def build(files, roster=None):
        if roster:
            (tmp_path / "roster.csv").write_text(roster, encoding="utf-8")
            roster = read_roster(tmp_path / "roster.csv")
        return review([Entry(name, origin_of(name), m) for name, m in files.items()], roster)

    return build


def test_the_last_attempt_counts_even_if_it_is_worse(rows_of, sums):
    rows = rows_of(
        {
            "HW_a_attempt_2026-01-09-00-00-00_a.ipynb": sums.marking("a", 3),
            "HW_a_attempt_2026-01-02-00-00-00_z.ipynb": sums.marking("a", 15),
        }
    )
    table = grades_file.grades_table(rows, usual_sheet(rows))
    assert [(row[3], row[5]) for row in table[1:]] == [(None, "superseded"), (3, "ok")]
    assert rows[1].flags == ["An earlier attempt scored more: 15."]
    assert "The last of 2 attempts; it counts." in pages.class_report(rows, [])


def test_of_files_that_came_together_the_best_counts(rows_of, sums):
    folder = "Student A_5_assignsubmission_file"
    files = {"a.ipynb": sums.marking("a", 9), "b.ipynb": sums.marking("a", 0), "c.pdf": PDF}
    rows = rows_of({f"{folder}/{name}": marking for name, marking in files.items()})
    assert [(r.file[-7:], r.status) for r in rows if r.marking.marks] == [
        ("b.ipynb", "superseded"),
        ("a.ipynb", "ok"),
    ]
    assert "grade comes from" in rows[-1].flags[-1]


def test_what_needs_a_look(rows_of, sums):
    rows = rows_of(
        {
            "a1.ipynb": sums.marking("a1", 15),
            "b2.ipynb": sums.marking("a1", 15),
            "c3.ipynb": sums.marking("", 1),
            "d4.ipynb": sums.marking("d4", 1, other_key=True),
            "e5.ipynb": sums.marking("e5", 1, homework="sheet_02"),
            "x.ipynb": sums.marking("f6", 1),
            "y.ipynb": sums.marking("stranger", 1),
        },
        "a1\nb2\nc3\nd4\ne5\nf6\ng7\n",
    )
    assert {row.student: " ".join(row.flags) for row in rows} == {
        "a1": "Same variant ID as b2.ipynb.",
        "b2": "The notebook has the ID a1, which belongs to a1; the roster has b2. "
        "Same variant ID as a1.ipynb.",
        "c3": "No student ID could be read.",
        "d4": "The sheet was handed out with another course key: check --key.",
        "e5": "This is sheet_02; most handed in sums.",
        "f6": "",
        "g7": "",
        "stranger": "Not on the roster.",
    }
    table = grades_file.grades_table(rows, usual_sheet(rows))
    assert table[7][:6] == ["g7", "", "sums", 0, 15, "missing"]


def test_the_class_sheet_is_the_one_that_was_worked_on(rows_of, sums):
    scores = {"sheet_01": 0, "sheet_02": 9, "sheet_03": 0}
    rows = rows_of({name: sums.marking("a", score, name) for name, score in scores.items()})
    assert usual_sheet(rows).homework == "sheet_02"


def canvas(rows):
    table, notes = canvas_table(rows, usual_sheet(rows), "Homework 1")
    return csv_text(table).splitlines(), notes


def test_canvas_from_file_names_alone(rows_of, sums):
    rows = rows_of({"studenta_LATE_41_7_s.ipynb": sums.marking("a", 7.5), "b_42_8_s.pdf": PDF})
    lines, notes = canvas(rows)
    assert lines == [
        "Student,ID,Section,Homework 1",
        "Points Possible,,,15",
        "studenta,41,,7.5",
    ]
    assert "set the assignment's maximum to 15" in notes[0]
    assert "no grade for b" in notes[-1]


def test_canvas_with_its_gradebook_as_the_roster(rows_of, sums):
    header = "Student,ID,SIS User ID,SIS Login ID,Section"
    roster = f'{header}\n"A, Student",41,s1,a,One\n"B, Student",42,s2,b,Two\n'
    lines, notes = canvas(rows_of({"astudent_41_7_s.ipynb": sums.marking("s1", 15)}, roster))
    assert lines == [
        f"{header},Homework 1",
        "Points Possible,,,,,15",
        '"A, Student",41,s1,a,One,15',
    ]
    assert notes[-1] == "canvas.csv has no grade for B, Student: nothing was handed in."


@pytest.mark.parametrize(
    ("header", "label", "maximum", "grade"),
    [
        (
            "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)",
            "Participant ",
            "100.00",
            "50",
        ),
        (
            "ID,Vollständiger Name,Bewertung,Bestwertung,Zuletzt geändert",
            "Teilnehmer/in",
            '"5,00"',
            '"2,5"',
        ),
        ("Tunniste,Koko nimi,Arvosana,Maksimi,Viimeksi muokattu", "Osallistuja ", "15.00", "7.5"),
    ],
)
def test_moodles_own_worksheet_is_filled_in(rows_of, sums, tmp_path, header, label, maximum, grade):
    lines = [header, f"{label}5,Student A,,{maximum},-", f"{label}55,Student B,3,{maximum},-"]
    (tmp_path / "sheet.csv").write_text("\n".join(lines), encoding="utf-8-sig")
    rows = rows_of(
        {
            "Student A_5_assignsubmission_file/s.ipynb": sums.marking("a", 7.5),
            "Student C_6_assignsubmission_file/s.ipynb": sums.marking("c", 1),
        }
    )
    worksheet = moodle.read_worksheet(tmp_path / "sheet.csv")
    table, notes = moodle.moodle_table(rows, usual_sheet(rows), worksheet)
    lines[1] = f"{label}5,Student A,{grade},{maximum},-"
    assert csv_text(table).lstrip("\ufeff").splitlines() == lines
    assert "no row for Student C" in notes[0]


@pytest.mark.parametrize(
    ("text", "grade", "maximum"),
    [
        ("Identifier,Grade,Last modified (grade)\nParticipant 5,,", 1, None),
        ("Title\nMaximum Grade;Grade;Identifier;\n1E+02;;Participant 5;", 1, 0),
        ("Tunniste,Arvosana,Muokattu (arvosana)\nOsallistuja 5,,-", 1, None),
    ],
)
def test_a_worksheet_that_was_cut_down_or_rearranged(tmp_path, text, grade, maximum):
    (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
    sheet = moodle.read_worksheet(tmp_path / "sheet.csv")
    assert (len(sheet.rows), sheet.grade, sheet.maximum) == (1, grade, maximum)


def test_a_spoilt_maximum_is_not_passed_over(tmp_path):
    text = "Identifier,Grade,Maximum Grade\nParticipant 5,,100\nParticipant 6,,#REF!"
    (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match="must hold one number in every row"):
        moodle.read_worksheet(tmp_path / "sheet.csv")


def test_another_table_is_not_taken_for_a_worksheet(tmp_path):
    (tmp_path / "sheet.csv").write_text("ID,Name\n1,Student A\n", encoding="utf-8")
    with pytest.raises(ValueError, match="not a Moodle grading worksheet"):
        moodle.read_worksheet(tmp_path / "sheet.csv")


@given(st.text('=+-@a(;,\t\n" ', max_size=8), st.sampled_from(",;\t"))
def test_no_cell_starts_a_formula_whatever_the_spreadsheets_delimiter(text, delimiter):
    for row in csv.reader(io.StringIO(csv_text([["a", text]])), delimiter=delimiter):
        for cell in row:
            assert not cell.strip().startswith(("=", "+", "@", "-a", "-("))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.words = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.words += data.split()


def test_a_students_text_stays_text(rows_of):
    text = '"><blink>'
    marks = [Mark(1, "One", 0, 1, "not yet", text, [text])]
    marking = Marking("errors", text, "sums", "Sums", text, marks=marks, errors={text: text})
    rows = rows_of({f"../{text}.ipynb": marking, "b.ipynb": replace(marking, variant_id="../B")})
    pages.name_pages(rows)
    assert [row.page for row in rows] == ["feedback/blink_sums.html", "feedback/B_sums.html"]
    for html in (pages.feedback_page(rows[0]), pages.class_report(rows, [text])):
        assert "blink" not in Page(html).tags
        assert text in Page(html).words


def test_the_report_sums_up_the_attempts_that_count(rows_of, sums):
    def made(student, points, *mistakes):
        marks = [Mark(1, "One", points, 4, "not yet", "", list(mistakes))]
        return replace(sums.marking(student, 0), marks=marks)

    files = {"a_1_1_s": made("a", 4, "old"), "a_1_2_s": made("a", 0, "sign", "lag")}
    rows = rows_of(files | {"b_2_3_s": made("b", 1, "sign"), "c_3_4_s": made("c", 3.5)})
    text = " ".join(Page(pages.class_report(rows, [])).words)
    assert "3 marked, out of 4 points: mean 1.5, median 1, lowest 0, highest 3.5." in text
    assert "In exercises sign 2 1 lag 1 1 All" in text


def test_a_feedback_page_names_no_other_student(rows_of, sums):
    rows = rows_of({"first.ipynb": sums.marking("a", 1), "second.ipynb": sums.marking("a", 1)})
    assert "second" in rows[0].flags[0]
    assert "second" not in pages.feedback_page(rows[0])


def test_a_second_run_keeps_what_the_teacher_edited_and_drops_what_is_stale(tmp_path):
    names = ("grades.csv", "canvas.csv", "feedback/a.html", "feedback/b.html")
    publish(tmp_path, dict.fromkeys(names, "first"))
    for name in ("grades.csv", "feedback/b.html", "mine.csv"):
        (tmp_path / name).write_text("edited")
    publish(tmp_path, dict.fromkeys(names[:2], "second"))
    assert {path.name: path.read_text() for path in tmp_path.rglob("[!.]*.*")} == {
        "grades.csv": "second",
        "canvas.csv": "second",
        "grades.edited-1.csv": "edited",
        "b.html": "edited",
        "mine.csv": "edited",
    }
